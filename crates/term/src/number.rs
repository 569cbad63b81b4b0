//! A number outside the heap. `Big` never fits an `i64`, and `Rational` is in lowest terms and never whole.
//! Its type does not keep it so, because the one that does would reduce it again each time it is read.

use dashu_int::{IBig, UBig};
use dashu_ratio::{RBig, Relaxed};
use std::cmp::Ordering;

/// The greatest integer up to which every one is a float.
pub const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;

/// The value of an arithmetic expression.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Int(i64),
    Float(f64),
    Big(Box<IBig>),
    Rational(Box<Relaxed>),
}

/// Where floats stand among the other numbers. It belongs to the engine and not to a module,
/// because an ordered set must mean the same to the library and to its caller.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum NumberOrder {
    /// Every float precedes every integer, as ISO has it.
    #[default]
    FloatsFirst,
    /// By value, and a float first only when the values are equal.
    ByValue,
}

impl From<IBig> for Number {
    fn from(value: IBig) -> Number {
        i64::try_from(&value).map_or_else(|_| Number::Big(Box::new(value)), Number::Int)
    }
}

impl From<RBig> for Number {
    fn from(value: RBig) -> Number {
        let (numerator, denominator) = value.into_parts();
        Number::from_coprime(numerator, denominator)
    }
}

impl std::ops::Neg for Number {
    type Output = Number;

    fn neg(self) -> Number {
        match self {
            Number::Int(value) => {
                value.checked_neg().map_or_else(|| (-IBig::from(value)).into(), Number::Int)
            }
            Number::Float(value) => Number::Float(-value),
            Number::Big(value) => (-*value).into(),
            Number::Rational(value) => Number::Rational(Box::new(-*value)),
        }
    }
}

impl Number {
    /// The fraction with these parts, which have no common factor.
    pub fn from_coprime(numerator: IBig, denominator: UBig) -> Number {
        if denominator.is_one() || numerator.is_zero() {
            return numerator.into();
        }
        Number::Rational(Box::new(Relaxed::from_parts(numerator, denominator)))
    }

    /// The exact value in lowest terms, unless this is an infinity or not a number.
    pub fn to_rational(&self) -> Option<Relaxed> {
        match self {
            Number::Int(value) => Some((*value).into()),
            Number::Float(value) => RBig::try_from(*value).ok().map(RBig::relax),
            Number::Big(value) => Some((**value).clone().into()),
            Number::Rational(value) => Some((**value).clone()),
        }
    }

    /// Compares exact values. Only a float that is not a number has no order.
    #[inline]
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        match (self, other) {
            (Number::Int(a), Number::Int(b)) => Some(a.cmp(b)),
            (Number::Float(a), Number::Float(b)) => a.partial_cmp(b),
            (Number::Int(a), Number::Float(b)) if a.unsigned_abs() <= EXACT => (*a as f64).partial_cmp(b),
            (Number::Float(a), Number::Int(b)) if b.unsigned_abs() <= EXACT => a.partial_cmp(&(*b as f64)),
            _ => self.compare_wide(other),
        }
    }

    fn compare_wide(&self, other: &Number) -> Option<Ordering> {
        match (self, other) {
            (Number::Big(a), Number::Big(b)) => Some(a.cmp(b)),
            (Number::Big(a), Number::Int(b)) => Some((**a).cmp(&IBig::from(*b))),
            (Number::Int(a), Number::Big(b)) => Some(IBig::from(*a).cmp(b)),
            (Number::Float(a), _) if !a.is_finite() => a.partial_cmp(&0.0),
            (_, Number::Float(b)) if !b.is_finite() => 0.0.partial_cmp(b),
            _ => Some(self.to_rational()?.cmp(&other.to_rational()?)),
        }
    }
}

/// A number that needs no allocation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scalar {
    Int(i128),
    Float(f64),
}

impl Scalar {
    #[inline(always)]
    pub fn of(number: &Number) -> Option<Scalar> {
        match number {
            Number::Int(value) => Some(Scalar::Int((*value).into())),
            Number::Float(value) => Some(Scalar::Float(*value)),
            Number::Big(value) => i128::try_from(&**value).ok().map(Scalar::Int),
            Number::Rational(_) => None,
        }
    }

    /// The order of two values, if it is plain to see.
    #[inline(always)]
    pub fn compare(self, other: Scalar) -> Option<Ordering> {
        match (self, other) {
            (Scalar::Int(a), Scalar::Int(b)) => Some(a.cmp(&b)),
            (Scalar::Int(a), _) | (_, Scalar::Int(a)) if a.unsigned_abs() > EXACT.into() => None,
            _ => self.widened()?.partial_cmp(&other.widened()?),
        }
    }

    /// The nearest float, unless this is an integer beyond a word.
    #[inline(always)]
    pub(crate) fn widened(self) -> Option<f64> {
        match self {
            Scalar::Int(value) => i64::try_from(value).ok().map(|value| value as f64),
            Scalar::Float(value) => Some(value),
        }
    }
}

impl From<Scalar> for Number {
    #[inline(always)]
    fn from(scalar: Scalar) -> Number {
        match scalar {
            Scalar::Int(value) => i64::try_from(value).map_or_else(|_| IBig::from(value).into(), Number::Int),
            Scalar::Float(value) => Number::Float(value),
        }
    }
}
