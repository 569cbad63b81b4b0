//! Exact decimal numbers, the form in which COBOL and SQL keep amounts.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use ronri_term::Number;
use std::fmt;

/// A count of units of the last decimal place. That place is not 0 unless it is the ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decimal {
    units: IBig,
    scale: usize,
}

/// No number is written with an exponent beyond this, which bounds the work that a short text can ask for.
const MAX_EXPONENT: usize = 1000;

fn power_of_ten(exponent: usize) -> UBig {
    UBig::from(10u8).pow(exponent)
}

impl Decimal {
    /// A number whose expansion ends. A float stands for the shortest digits that read as it.
    pub fn from_number(number: &Number) -> Option<Decimal> {
        if let Number::Float(value) = number {
            return Decimal::parse(&format!("{value:e}"));
        }
        let (numerator, denominator) = number.to_rational()?.into_parts();
        let twos = denominator.trailing_zeros()?;
        let odd = &denominator >> twos;
        let estimate = ((odd.bit_len() - 1) as f64 / 5f64.log2()) as usize;
        let fives = (estimate..=estimate + 1).find(|&count| UBig::from(5u8).pow(count) == odd)?;
        let scale = twos.max(fives);
        Some(Decimal { units: numerator * (power_of_ten(scale) / denominator), scale })
    }

    /// Reads such text as `-12.50` or `1.25e3`.
    pub fn parse(text: &str) -> Option<Decimal> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let exponent = exponent.parse::<isize>().ok().filter(|it| it.unsigned_abs() <= MAX_EXPONENT)?;
        let (sign, unsigned) = mantissa.split_at(usize::from(mantissa.starts_with(['-', '+'])));
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        if whole.is_empty() || !whole.bytes().chain(fraction.bytes()).all(|it| it.is_ascii_digit()) {
            return None;
        }
        let digits = format!("{whole}{fraction}");
        let significant = digits.trim_end_matches('0');
        if significant.is_empty() {
            return Some(Decimal { units: IBig::ZERO, scale: 0 });
        }
        let units: IBig = format!("{sign}{significant}").parse().ok()?;
        let shift = exponent + whole.len() as isize - significant.len() as isize;
        Some(match usize::try_from(shift) {
            Ok(zeros) => Decimal { units: units * power_of_ten(zeros), scale: 0 },
            Err(_) => Decimal { units, scale: shift.unsigned_abs() },
        })
    }

    /// The number that is so many units of a decimal place.
    pub fn scaled(units: impl Into<IBig>, scale: usize) -> Number {
        RBig::from_parts(units.into(), power_of_ten(scale)).into()
    }

    /// An integer, or else a rational.
    pub fn to_number(&self) -> Number {
        Decimal::scaled(self.units.clone(), self.scale)
    }

    /// The number in units of a decimal place, if it is a whole number of them with at most so many digits.
    pub fn units(&self, digits: usize, scale: usize) -> Option<IBig> {
        let units = &self.units * power_of_ten(scale.checked_sub(self.scale)?);
        ((&units).unsigned_abs() < power_of_ten(digits)).then_some(units)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = (&self.units).unsigned_abs().to_string();
        let padded = "0".repeat((self.scale + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = padded.split_at(padded.len() - self.scale);
        let sign = if self.units < IBig::ZERO { "-" } else { "" };
        write!(out, "{sign}{whole}{}{fraction}", if fraction.is_empty() { "" } else { "." })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_and_numbers_agree() {
        let cases =
            [("-12.50", "-12.5"), ("1.25e3", "1250"), ("+8e-3", "0.008"), ("-0.00", "0"), ("100", "100")];
        for (text, plain) in cases {
            let decimal = Decimal::parse(text).unwrap();
            assert_eq!(decimal.to_string(), plain);
            assert_eq!(Decimal::from_number(&decimal.to_number()), Some(decimal));
        }
        for scale in 0..200 {
            let decimal = Decimal::from_number(&Decimal::scaled(UBig::ONE << scale, scale)).unwrap();
            assert_eq!(decimal.scale, scale);
        }
    }

    #[test]
    fn what_has_no_decimal_form_is_refused() {
        assert!(["", "-", "1_0", "NaN", "1e9999", "1.2.3"].iter().all(|text| Decimal::parse(text).is_none()));
        let third = RBig::from_parts(1.into(), 3u8.into()).into();
        assert!([third, Number::Float(f64::INFINITY)].iter().all(|it| Decimal::from_number(it).is_none()));
    }
}
