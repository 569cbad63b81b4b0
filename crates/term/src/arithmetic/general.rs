//! Functions on numbers of any type. Mixed operands are widened: integer, rational, float.

use super::float::{self, checked, to_float};
use super::function::{Binary, Unary};
use super::operand::{Context, bits, undefined, zero_divisor};
use super::random::Random;
use super::{big, rational};
use crate::number::EXACT;
use crate::{Dialect, Number, Result};
use dashu_base::{BitTest, Sign};
use dashu_int::IBig;
use dashu_ratio::RBig;
use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

fn ring<T: Add<Output = T> + Sub<Output = T> + Mul<Output = T>>(function: Binary, a: T, b: T) -> T {
    match function {
        Binary::Add => a + b,
        Binary::Subtract => a - b,
        _ => a * b,
    }
}

fn is_nan(number: &Number) -> bool {
    matches!(number, Number::Float(value) if value.is_nan())
}

/// Whichever operand stands to the other in this order. Of equal values a float wins.
fn extreme(wanted: Ordering, keep_nan: bool, a: Number, b: Number) -> Number {
    let first = match (a.compare(&b), &a, &b) {
        (None, ..) => is_nan(&a) == keep_nan,
        (Some(Ordering::Equal), Number::Float(a), Number::Float(b)) => a.total_cmp(b) == wanted,
        (Some(Ordering::Equal), ..) => matches!(a, Number::Float(_)),
        (Some(order), ..) => order == wanted,
    };
    if first { a } else { b }
}

fn sign(number: &Number) -> i64 {
    let of = |sign| if sign == Sign::Negative { -1 } else { 1 };
    match number {
        Number::Int(value) => value.signum(),
        Number::Float(value) => i64::from(*value > 0.0) - i64::from(*value < 0.0),
        Number::Big(value) => of(value.sign()),
        Number::Rational(value) => of(value.numerator().sign()),
    }
}

impl Context<'_> {
    pub(super) fn unary(&mut self, random: &mut Random, function: Unary, x: Number) -> Result<Number> {
        let count = |count: usize| Number::Int(count as i64);
        Ok(match (function, x) {
            (Unary::Identity, x) => x,
            (Unary::Negate, x) => -x,
            (Unary::Absolute, Number::Float(x)) => Number::Float(x.abs()),
            (Unary::Absolute, x) if sign(&x) < 0 => -x,
            (Unary::Absolute, x) => x,
            (Unary::Sign, Number::Float(x)) => Number::Float(if x == 0.0 { x } else { x.signum() }),
            (Unary::Sign, x) => Number::Int(sign(&x)),
            (Unary::Successor, x) => (self.integer(x)? + IBig::ONE).into(),
            (Unary::Complement, x) => (!self.integer(x)?).into(),
            (Unary::HighestBit, x) => count(self.positive(x)?.bit_len() - 1),
            (Unary::LowestBit, x) => count(self.positive(x)?.trailing_zeros().unwrap_or_default()),
            (Unary::CountBits, x) => count(self.natural(x)?.count_ones()),
            (Unary::Random, Number::Int(bound @ 1..)) => Number::Int(random.below_word(bound as u64) as i64),
            (Unary::Random, x) => IBig::from(random.below(&self.positive(x)?)).into(),
            (Unary::Float, x) => Number::Float(to_float(&x)?),
            (Unary::Integer, Number::Float(x)) => float::to_integer(x.round())?,
            (Unary::Integer, Number::Rational(x)) => x.round().into(),
            (Unary::Integer, x) => x,
            (Unary::IntegerPart, Number::Float(x)) => Number::Float(x.trunc()),
            (Unary::IntegerPart, Number::Rational(x)) => x.trunc().into(),
            (Unary::IntegerPart, x) => self.whole(x)?,
            (Unary::FractionalPart, Number::Float(x)) => Number::Float(libm::modf(x).0),
            (Unary::FractionalPart, Number::Rational(x)) => Number::Rational(Box::new(x.fract())),
            (Unary::FractionalPart, x) => self.whole(x).map(|_| Number::Int(0))?,
            (Unary::Rationalize, Number::Float(x)) if x.fract() != 0.0 => {
                RBig::simplest_from_f64(x).ok_or_else(undefined)?.into()
            }
            (Unary::Rational | Unary::Rationalize, Number::Float(x)) => {
                RBig::try_from(x).map_err(|_| undefined())?.into()
            }
            (Unary::Rational | Unary::Rationalize, x) => x,
            (Unary::Numerator, x) => self.rational(x)?.into_parts().0.into(),
            (Unary::Denominator, x) => IBig::from(self.rational(x)?.into_parts().1).into(),
        })
    }

    pub(super) fn binary(&mut self, function: Binary, a: Number, b: Number) -> Result<Number> {
        match function {
            Binary::Add | Binary::Subtract | Binary::Multiply => self.ring_operation(function, a, b),
            Binary::Divide => self.divide(a, b),
            Binary::RationalDivide => self.divide_exactly(a, b),
            Binary::Power | Binary::ExactPower => self.power(function, a, b),
            Binary::Min | Binary::MinNumber => Ok(extreme(Ordering::Less, function == Binary::Min, a, b)),
            Binary::Max | Binary::MaxNumber => Ok(extreme(Ordering::Greater, function == Binary::Max, a, b)),
            Binary::Compare => {
                Ok(a.compare(&b).map_or(Number::Float(f64::NAN), |order| Number::Int(order as i64)))
            }
            Binary::Atan2 => {
                let (y, x) = (to_float(&a)?, to_float(&b)?);
                if y == 0.0 && x == 0.0 && self.dialect == Dialect::Iso {
                    return Err(undefined().with_message("the swi dialect defines atan2(0, 0)"));
                }
                Ok(Number::Float(y.atan2(x)))
            }
            Binary::LogBase => {
                let base = float::logarithm(&a, f64::log2)?;
                float::divide(float::logarithm(&b, f64::log2)?, base)
            }
            Binary::CopySign => Ok(Number::Float(to_float(&a)?.copysign(to_float(&b)?))),
            Binary::NextToward => {
                let (from, toward) = (to_float(&a)?, to_float(&b)?);
                checked(libm::nextafter(from, toward), &[from])
            }
        }
    }

    fn ring_operation(&mut self, function: Binary, a: Number, b: Number) -> Result<Number> {
        match (&a, &b) {
            (Number::Float(_), _) | (_, Number::Float(_)) => {
                let (a, b) = (to_float(&a)?, to_float(&b)?);
                checked(ring(function, a, b), &[a, b])
            }
            (Number::Rational(_), _) | (_, Number::Rational(_)) => {
                self.room_for(bits(&a) + bits(&b))?;
                let (a, b) = (self.rational(a)?, self.rational(b)?);
                Ok(match function {
                    Binary::Add => rational::sum(a, b),
                    Binary::Subtract => rational::sum(a, -b),
                    _ => rational::product(a, b),
                })
            }
            _ => {
                if function == Binary::Multiply {
                    self.room_for(bits(&a) + bits(&b))?;
                    return Ok(big::product(&self.integer(a)?, &self.integer(b)?).into());
                }
                Ok(ring(function, self.integer(a)?, self.integer(b)?).into())
            }
        }
    }

    fn divide(&mut self, a: Number, b: Number) -> Result<Number> {
        match (&a, &b) {
            (Number::Float(_), _) | (_, Number::Float(_)) => float::divide(to_float(&a)?, to_float(&b)?),
            (Number::Rational(_), _) | (_, Number::Rational(_)) => self.divide_exactly(a, b),
            (_, Number::Int(0)) => Err(zero_divisor()),
            _ if self.dialect == Dialect::Swi && self.heap.prefers_rationals => self.divide_exactly(a, b),
            (&Number::Int(a), &Number::Int(b)) if a.unsigned_abs().max(b.unsigned_abs()) <= EXACT => {
                let whole = self.dialect == Dialect::Swi && a % b == 0;
                // An integer zero has no sign, and adding 0.0 keeps its quotient from getting one.
                Ok(if whole { Number::Int(a / b) } else { Number::Float(a as f64 / b as f64 + 0.0) })
            }
            _ => {
                let (a, b) = (self.integer(a)?, self.integer(b)?);
                if self.dialect == Dialect::Swi
                    && let (quotient, remainder) = big::division(&a, &b)
                    && remainder.is_zero()
                {
                    return Ok(quotient.into());
                }
                checked(dashu_ratio::Relaxed::from_parts_signed(a, b).to_f64().value(), &[])
            }
        }
    }

    fn divide_exactly(&mut self, a: Number, b: Number) -> Result<Number> {
        self.room_for(bits(&a) + bits(&b))?;
        let (a, b) = (self.rational(a)?, self.rational(b)?);
        if b.is_zero() { Err(zero_divisor()) } else { Ok(rational::product(a, rational::reciprocal(b))) }
    }
}
