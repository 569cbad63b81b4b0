//! Exponentiation: `**`, `^` and `powm`. The size of an exact result is checked before it is computed.

use super::big;
use super::float::{checked, to_float};
use super::function::Binary;
use super::operand::{Context, undefined, zero_divisor};
use crate::{Dialect, Error, Number, Result};
use dashu_base::{BitTest, EstimatedLog2, Sign};
use dashu_int::{IBig, UBig};
use dashu_ratio::Relaxed;

/// The most products of two machine words that one `powm` may need, since it cannot be interrupted.
const MAX_WORD_PRODUCTS: usize = 1 << 36;

/// The root of a natural number, if it is one.
fn exact_root(value: &UBig, degree: &UBig) -> Option<UBig> {
    if *value <= UBig::ONE {
        return Some(value.clone());
    }
    let degree = usize::try_from(degree).ok().filter(|&degree| degree < value.bit_len())?;
    Some(value.nth_root(degree)).filter(|root| root.pow(degree) == *value)
}

impl Context<'_> {
    pub(super) fn power(&mut self, function: Binary, base: Number, exponent: Number) -> Result<Number> {
        let is_integer = |number: &Number| matches!(number, Number::Int(_) | Number::Big(_));
        if matches!((&base, &exponent), (Number::Float(_), _) | (_, Number::Float(_))) {
            return self.float_power(&base, &exponent);
        }
        if is_integer(&base) && is_integer(&exponent) {
            let iso = self.dialect == Dialect::Iso;
            let fractional = exponent.compare(&Number::Int(0)).is_some_and(|order| order.is_lt())
                && !matches!(base, Number::Int(-1..=1));
            if (iso && function == Binary::Power) || (!iso && fractional && !self.heap.prefers_rationals) {
                return self.float_power(&base, &exponent);
            } else if iso && fractional {
                return Err(self.float_required(&base));
            }
        }
        let (base, exponent) = (self.rational(base)?, self.rational(exponent)?);
        self.rational_power(base, exponent)
    }

    /// The error for zero to a negative power.
    fn pole(&self) -> Error {
        if self.dialect == Dialect::Iso { undefined() } else { zero_divisor() }
    }

    fn float_power(&self, base: &Number, exponent: &Number) -> Result<Number> {
        let (x, y) = (to_float(base)?, to_float(exponent)?);
        if x == 0.0 && y < 0.0 {
            return Err(self.pole());
        }
        // Converting a large exponent loses its parity, which decides the sign.
        let odd = match exponent {
            Number::Int(value) => value & 1 == 1,
            Number::Big(value) => value.bit(0),
            _ => false,
        };
        checked(if odd { x.powf(y).copysign(x) } else { x.powf(y) }, &[x, y])
    }

    /// An exact power if there is one, and else a float.
    fn rational_power(&self, base: Relaxed, exponent: Relaxed) -> Result<Number> {
        let (sign, numerator) = base.numerator().clone().into_parts();
        let (direction, count) = exponent.numerator().clone().into_parts();
        let degree = exponent.denominator();
        if base.is_zero() && direction == Sign::Negative {
            return Err(self.pole());
        } else if sign == Sign::Negative && !degree.bit(0) {
            return Err(undefined());
        }
        let sign = if count.bit(0) { sign } else { Sign::Positive };
        let roots = if degree.is_one() {
            Some((numerator, base.denominator().clone()))
        } else {
            exact_root(&numerator, degree).zip(exact_root(base.denominator(), degree))
        };
        let Some((above, below)) = roots else {
            let magnitude =
                to_float(&base.canonicalize().into())?.abs().powf(to_float(&exponent.canonicalize().into())?);
            return checked(if sign == Sign::Negative { -magnitude } else { magnitude }, &[]);
        };
        let (above, below) = (self.natural_power(above, &count)?, self.natural_power(below, &count)?);
        let (above, below) = if direction == Sign::Negative { (below, above) } else { (above, below) };
        Ok(Number::from_coprime(IBig::from_parts(sign, above), below))
    }

    fn natural_power(&self, base: UBig, exponent: &UBig) -> Result<UBig> {
        if base <= UBig::ONE {
            return Ok(if exponent.is_zero() { UBig::ONE } else { base });
        }
        let exponent = usize::try_from(exponent).unwrap_or(usize::MAX);
        self.room_for((f64::from(base.log2_bounds().1) * exponent as f64) as usize)?;
        Ok(big::power(&base.into(), exponent).into_parts().1)
    }

    pub(super) fn modular_power(
        &mut self,
        base: Number,
        exponent: Number,
        modulus: Number,
    ) -> Result<Number> {
        let (base, exponent, modulus) =
            (self.natural(base)?, self.natural(exponent)?, self.positive(modulus)?);
        if modulus.is_one() {
            return Ok(Number::Int(0));
        }
        let words = modulus.as_words().len();
        if exponent.bit_len().saturating_mul(words).saturating_mul(words) > MAX_WORD_PRODUCTS {
            return Err(Error::resource("time").with_message("the exponent and modulus are too large"));
        }
        Ok(big::modular_power(base, &exponent, modulus).into())
    }
}
