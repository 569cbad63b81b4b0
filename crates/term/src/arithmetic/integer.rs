//! Functions of two integers. Bit operations see a negative integer in two's complement.

use super::big;
use super::function::Integral;
use super::operand::{Context, zero_divisor};
use crate::{Number, Result};
use dashu_base::{BitTest, Gcd, Sign};
use dashu_int::IBig;

/// The quotient rounded down, and the remainder that goes with it. The divisor is not zero.
pub fn floor_division(dividend: IBig, divisor: &IBig) -> (IBig, IBig) {
    let (quotient, remainder) = big::division(&dividend, divisor);
    if !remainder.is_zero() && remainder.sign() != divisor.sign() {
        (quotient - IBig::ONE, remainder + divisor)
    } else {
        (quotient, remainder)
    }
}

impl Context<'_> {
    pub(super) fn integral(&mut self, function: Integral, a: Number, b: Number) -> Result<Number> {
        let (a, b) = match function {
            Integral::Bit => (self.natural(a)?.into(), self.natural(b)?.into()),
            _ => (self.integer(a)?, self.integer(b)?),
        };
        Ok(Number::from(match function {
            Integral::Quotient | Integral::Remainder | Integral::FloorQuotient | Integral::Modulo
                if b.is_zero() =>
            {
                return Err(zero_divisor());
            }
            Integral::Quotient => big::division(&a, &b).0,
            Integral::Remainder => big::division(&a, &b).1,
            Integral::FloorQuotient => floor_division(a, &b).0,
            Integral::Modulo => floor_division(a, &b).1,
            Integral::Gcd | Integral::Lcm if a.is_zero() && b.is_zero() => IBig::ZERO,
            Integral::Gcd => a.gcd(b).into(),
            Integral::Lcm => {
                self.room_for(a.bit_len() + b.bit_len())?;
                let (rest, _) = big::division(&a, &(&a).gcd(&b).into());
                big::product(&rest, &b).into_parts().1.into()
            }
            Integral::ShiftLeft => self.shift(a, b)?,
            Integral::ShiftRight => self.shift(a, -b)?,
            Integral::And => a & b,
            Integral::Or => a | b,
            Integral::Xor => a ^ b,
            Integral::Bit => u8::from(usize::try_from(b).is_ok_and(|index| a.bit(index))).into(),
        }))
    }

    /// Shifts left, or right by a negative distance.
    fn shift(&self, value: IBig, distance: IBig) -> Result<IBig> {
        let (direction, distance) = distance.into_parts();
        let distance = usize::try_from(distance).unwrap_or(usize::MAX);
        if direction == Sign::Negative || value.is_zero() {
            let enough = value.bit_len() + 1;
            return Ok(value >> distance.min(enough));
        }
        self.room_for(distance.saturating_add(value.bit_len()))?;
        Ok(value << distance)
    }
}
