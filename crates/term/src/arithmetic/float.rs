//! Functions on floats, and conversions. An infinity or a NaN comes out only if one went in.

use super::function::{Real, Rounding};
use super::operand::{Context, undefined, zero_divisor};
use crate::{Dialect, Error, Number, Result};
use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::{RBig, Relaxed};

/// The nearest float, or a float overflow.
#[inline]
pub fn to_float(number: &Number) -> Result<f64> {
    let nearest = match number {
        Number::Int(value) => return Ok(*value as f64),
        Number::Float(value) => return Ok(*value),
        Number::Big(value) => value.to_f64().value(),
        Number::Rational(value) => value.to_f64().value(),
    };
    if nearest.is_finite() { Ok(nearest) } else { Err(Error::evaluation("float_overflow")) }
}

/// The integer equal to a whole float.
pub(super) fn to_integer(whole: f64) -> Result<Number> {
    if whole.abs() < i64::MAX as f64 {
        return Ok(Number::Int(whole as i64));
    }
    RBig::try_from(whole).map(Number::from).map_err(|_| undefined())
}

/// The result of an operation on these operands, or the exception that it stands for.
#[inline]
pub(super) fn checked(result: f64, operands: &[f64]) -> Result<Number> {
    if result.is_nan() && !operands.iter().any(|operand| operand.is_nan()) {
        Err(undefined())
    } else if result.is_infinite() && operands.iter().all(|operand| operand.is_finite()) {
        Err(Error::evaluation("float_overflow"))
    } else {
        Ok(Number::Float(result))
    }
}

pub(super) fn divide(a: f64, b: f64) -> Result<Number> {
    if b == 0.0 && a != 0.0 && a.is_finite() { Err(zero_divisor()) } else { checked(a / b, &[a, b]) }
}

/// A logarithm, also of an integer too large for a float.
pub(super) fn logarithm(number: &Number, log: fn(f64) -> f64) -> Result<f64> {
    const KEPT_BITS: usize = 1000;
    let (scaled, shift) = match number {
        Number::Big(value) if value.bit_len() > KEPT_BITS => {
            let shift = value.bit_len() - KEPT_BITS;
            ((&**value >> shift).to_f64().value(), shift)
        }
        _ => (to_float(number)?, 0),
    };
    if scaled <= 0.0 {
        return Err(undefined());
    }
    Ok(if shift == 0 { log(scaled) } else { log(scaled) + shift as f64 * log(2.0) })
}

#[inline]
pub(super) fn operation(function: Real) -> fn(f64) -> f64 {
    match function {
        Real::Log => f64::ln,
        Real::Log2 => f64::log2,
        Real::Log10 => f64::log10,
        Real::Sqrt => f64::sqrt,
        Real::Exp => f64::exp,
        Real::Sin => f64::sin,
        Real::Cos => f64::cos,
        Real::Tan => f64::tan,
        Real::Cot => |x| x.tan().recip(),
        Real::Asin => f64::asin,
        Real::Acos => f64::acos,
        Real::Atan => f64::atan,
        Real::Acot => |x| x.recip().atan(),
        Real::Sinh => f64::sinh,
        Real::Cosh => f64::cosh,
        Real::Tanh => f64::tanh,
        Real::Asinh => libm::asinh,
        Real::Acosh => libm::acosh,
        Real::Atanh => libm::atanh,
        Real::Acoth => |x| libm::atanh(x.recip()),
        Real::Erf => libm::erf,
        Real::Erfc => libm::erfc,
        Real::LogGamma => libm::lgamma,
    }
}

/// Whether a function is defined at a point. Where its value is not a number, this need not know.
#[inline]
pub(super) fn is_in_domain(function: Real, x: f64) -> bool {
    !match function {
        Real::Cot => x == 0.0,
        Real::Atanh | Real::Acoth => x.abs() == 1.0,
        Real::Acosh => x < 1.0,
        Real::LogGamma => x <= 0.0 && x.fract() == 0.0,
        _ => false,
    }
}

pub(super) fn real(function: Real, number: &Number) -> Result<Number> {
    if matches!(function, Real::Log | Real::Log2 | Real::Log10) {
        return logarithm(number, operation(function)).map(Number::Float);
    }
    let x = to_float(number)?;
    if is_in_domain(function, x) { checked(operation(function)(x), &[x]) } else { Err(undefined()) }
}

#[inline]
pub(super) fn rounded(function: Rounding, dialect: Dialect, x: f64) -> f64 {
    match function {
        Rounding::Truncate => x.trunc(),
        Rounding::Ceiling => x.ceil(),
        Rounding::Floor => x.floor(),
        Rounding::Nearest if dialect == Dialect::Iso && x.fract() == -0.5 => x.ceil(),
        Rounding::Nearest => x.round(),
    }
}

impl Context<'_> {
    /// Lets an integer through where ISO asks for a float, if the dialect does.
    pub(super) fn whole(&mut self, integer: Number) -> Result<Number> {
        if self.dialect == Dialect::Iso { Err(self.float_required(&integer)) } else { Ok(integer) }
    }

    pub(super) fn rounding(&mut self, function: Rounding, number: Number) -> Result<Number> {
        let halves_go_up = self.dialect == Dialect::Iso;
        match number {
            Number::Float(x) => to_integer(rounded(function, self.dialect, x)),
            Number::Rational(x) => Ok(Number::from(match function {
                Rounding::Truncate => x.trunc(),
                Rounding::Ceiling => x.ceil(),
                Rounding::Floor => x.floor(),
                Rounding::Nearest if halves_go_up => {
                    (*x + Relaxed::from_parts(IBig::ONE, UBig::from(2u8))).floor()
                }
                Rounding::Nearest => x.round(),
            })),
            integer => self.whole(integer),
        }
    }
}
