//! Fixed-point decimal numbers as COBOL stores them: binary, packed and display.

use ronri_builtins::decimal::Decimal;
use ronri_term::{Error, Number, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    /// COMP: two's complement, the high byte first.
    Binary,
    /// COMP-3: two digits a byte, and the sign in the last half.
    Packed,
    /// A character a digit. The last one of a negative number is marked.
    Display,
}

const DISPLAY_MINUS: u8 = 0x40;
const PACKED_PLUS: u8 = 0xc;
const PACKED_MINUS: u8 = 0xd;
const PACKED_UNSIGNED: u8 = 0xf;

#[derive(Clone, Copy)]
pub struct Numeric {
    pub usage: Usage,
    /// All of them, on both sides of the point.
    pub digits: usize,
    pub scale: usize,
    pub is_signed: bool,
}

impl Usage {
    pub fn named(name: &str) -> Option<Usage> {
        match name {
            "binary" => Some(Usage::Binary),
            "packed" => Some(Usage::Packed),
            "display" => Some(Usage::Display),
            _ => None,
        }
    }

    pub fn max_digits(self) -> usize {
        if self == Usage::Binary { 18 } else { 38 }
    }
}

impl Numeric {
    pub fn size(self) -> usize {
        match (self.usage, self.digits) {
            (Usage::Binary, ..=2) => 1,
            (Usage::Binary, ..=4) => 2,
            (Usage::Binary, ..=9) => 4,
            (Usage::Binary, _) => 8,
            (Usage::Packed, digits) => digits / 2 + 1,
            (Usage::Display, digits) => digits,
        }
    }

    fn picture(self) -> String {
        let nines = |count: usize| if count == 0 { String::new() } else { format!("9({count})") };
        let (sign, point) = (if self.is_signed { "S" } else { "" }, if self.scale > 0 { "V" } else { "" });
        format!("PIC {sign}{}{point}{}", nines(self.digits - self.scale), nines(self.scale))
    }

    pub fn store(self, number: &Number, bytes: &mut [u8]) -> Result<()> {
        let units = Decimal::from_number(number).and_then(|it| it.units(self.digits, self.scale));
        let units = units.and_then(|it| i128::try_from(it).ok()).filter(|&it| self.is_signed || it >= 0);
        let refusal =
            || Error::representation("decimal_digits").with_message(format!("it is {}", self.picture()));
        self.store_units(units.ok_or_else(refusal)?, bytes);
        Ok(())
    }

    pub fn store_units(self, units: i128, bytes: &mut [u8]) {
        let mut rest = units.unsigned_abs();
        let mut digit = || {
            let last = (rest % 10) as u8;
            rest /= 10;
            last
        };
        match self.usage {
            Usage::Binary => bytes.copy_from_slice(&units.to_be_bytes()[size_of::<i128>() - self.size()..]),
            Usage::Packed => {
                let plus = if self.is_signed { PACKED_PLUS } else { PACKED_UNSIGNED };
                let mut sign = Some(if units < 0 { PACKED_MINUS } else { plus });
                for byte in bytes.iter_mut().rev() {
                    *byte = sign.take().unwrap_or_else(&mut digit) | digit() << 4;
                }
            }
            Usage::Display => {
                bytes.iter_mut().rev().for_each(|byte| *byte = b'0' + digit());
                bytes[self.digits - 1] |= if units < 0 { DISPLAY_MINUS } else { 0 };
            }
        }
    }

    pub fn load(self, bytes: &[u8]) -> Result<Number> {
        let refusal = || {
            let message = format!("the bytes {bytes:02X?} are no number of {}", self.picture());
            Error::representation("decimal_digits").with_message(message)
        };
        Ok(Decimal::scaled(self.load_units(bytes).ok_or_else(refusal)?, self.scale))
    }

    fn load_units(self, bytes: &[u8]) -> Option<i128> {
        let (&last, others) = bytes.split_last()?;
        let (digits, is_negative): (Vec<u8>, _) = match self.usage {
            Usage::Binary => {
                let start = -i128::from(self.is_signed && bytes[0] >= 0x80);
                return Some(bytes.iter().fold(start, |units, &byte| units << 8 | i128::from(byte)));
            }
            Usage::Packed if last & 0xf < 0xa => return None,
            Usage::Packed => {
                let digits = others.iter().flat_map(|byte| [byte >> 4, byte & 0xf]).chain([last >> 4]);
                (digits.collect(), matches!(last & 0xf, 0xb | PACKED_MINUS))
            }
            Usage::Display => {
                let is_negative = self.is_signed && last & DISPLAY_MINUS != 0;
                let last = if is_negative { last ^ DISPLAY_MINUS } else { last };
                (others.iter().chain([&last]).map(|byte| byte.wrapping_sub(b'0')).collect(), is_negative)
            }
        };
        let append =
            |units: i128, digit: u8| units.checked_mul(10)?.checked_add(digit.into()).filter(|_| digit < 10);
        digits.into_iter().try_fold(0, append).map(|units| if is_negative { -units } else { units })
    }
}
