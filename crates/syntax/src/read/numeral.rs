//! The tokens that are numbers. Each takes the longest prefix that is valid, so `0xg` is `0` then `xg`.

use super::lexer::{Kind, Lexer};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use ronri_term::{Dialect, Number};

/// The number that `number_codes/2` finds in a text: layout, a sign, one token and nothing more.
pub fn parse_number(text: &str, dialect: Dialect) -> Option<Number> {
    let mut lexer = Lexer::new(text, 0, dialect, true);
    let mut token = lexer.token();
    let sign = if token.kind == Kind::Name { &text[token.start..token.end] } else { "" };
    if sign == "-" || (sign == "+" && dialect == Dialect::Swi) {
        token = lexer.token();
        if token.spaced && dialect == Dialect::Swi {
            return None;
        }
    }
    (token.kind == Kind::Number && token.end == text.len())
        .then(|| if sign == "-" { -lexer.number } else { lexer.number })
}

/// The value of valid digits, among which may be group separators.
fn magnitude(digits: &str, radix: u32) -> UBig {
    let digits: String = digits.chars().filter(char::is_ascii_alphanumeric).collect();
    UBig::from_str_radix(&digits, radix).unwrap_or_default()
}

#[inline]
fn integer(digits: &str, radix: u32) -> Number {
    i64::from_str_radix(digits, radix)
        .map_or_else(|_| IBig::from(magnitude(digits, radix)).into(), Number::Int)
}

impl<'a> Lexer<'a> {
    #[inline]
    fn digit_at(&self, ahead: usize, radix: u32) -> bool {
        char::from(self.byte(ahead)).is_digit(radix)
    }

    #[inline]
    fn plain_digits(&mut self, radix: u32) {
        while self.digit_at(0, radix) {
            self.offset += 1;
        }
    }

    /// Digits, in groups such as `1_000` where the dialect has them.
    #[inline]
    fn digits(&mut self, radix: u32) -> &'a str {
        let start = self.offset;
        self.plain_digits(radix);
        while self.dialect == Dialect::Swi && self.byte(0) == b'_' {
            let gap = 1 + self.rest().bytes().skip(1).take_while(u8::is_ascii_whitespace).count();
            if !self.digit_at(gap, radix) {
                break;
            }
            self.offset += gap;
            self.plain_digits(radix);
        }
        &self.text[start..self.offset]
    }

    /// The length of the `e` and sign that start an exponent, if one is next.
    fn exponent_mark(&self) -> Option<usize> {
        let length = 1 + usize::from(matches!(self.byte(1), b'+' | b'-'));
        (matches!(self.byte(0), b'e' | b'E') && self.digit_at(length, 10)).then_some(length)
    }

    #[inline]
    pub(super) fn numeral(&mut self) -> Kind {
        let start = self.offset;
        let digits = self.digits(10);
        let swi = self.dialect == Dialect::Swi;
        let radix = match (self.byte(0), digits) {
            (b'.', _) if self.digit_at(1, 10) => return self.float(start),
            (b'e' | b'E', _) if swi && self.exponent_mark().is_some() => return self.float(start),
            (b'r', _) if self.digit_at(1, 10) => return self.rational(start, digits),
            (b'\'', "0") => return self.character_code(),
            (b'\'', _) if swi => digits.parse().ok().filter(|radix| (2..=36).contains(radix)),
            (b'b', "0") => Some(2),
            (b'o', "0") => Some(8),
            (b'x', "0") => Some(16),
            _ => None,
        };
        self.number = match radix {
            Some(radix) if self.digit_at(1, radix) => {
                self.offset += 1;
                integer(self.digits(radix), radix)
            }
            _ => integer(digits, 10),
        };
        Kind::Number
    }

    fn character_code(&mut self) -> Kind {
        let quote = self.offset;
        let lone_quote = self.byte(1) == b'\'' && self.byte(2) != b'\'' && self.dialect == Dialect::Iso;
        self.offset += 1;
        self.number = match self.quoted_character(b'\'') {
            Ok(Some(character)) if !lone_quote => Number::Int(character as i64),
            Err(message) => return self.invalid(quote + 1, message),
            // No character follows, so the quote opens an atom.
            Ok(_) => {
                self.offset = quote;
                Number::Int(0)
            }
        };
        Kind::Number
    }

    fn rational(&mut self, start: usize, numerator: &str) -> Kind {
        self.offset += 1;
        let denominator = magnitude(self.digits(10), 10);
        if denominator.is_zero() {
            return self.invalid(start, "a rational number cannot have the denominator 0");
        }
        self.number = RBig::from_parts(magnitude(numerator, 10).into(), denominator).into();
        Kind::Number
    }

    fn float(&mut self, start: usize) -> Kind {
        if self.byte(0) == b'.' {
            self.offset += 1;
            self.plain_digits(10);
        }
        for (name, value) in [("1.0Inf", f64::INFINITY), ("1.5NaN", f64::NAN)] {
            if self.text[start..].starts_with(name) {
                (self.offset, self.number) = (start + name.len(), Number::Float(value));
                return Kind::Number;
            }
        }
        if let Some(length) = self.exponent_mark() {
            self.offset += length;
            self.plain_digits(10);
        }
        match self.text[start..self.offset].parse::<f64>() {
            Ok(value) if value.is_finite() => self.number = Number::Float(value),
            Ok(_) => return self.invalid(start, "this number is too large for a float"),
            Err(_) => return self.invalid(start, "a float cannot have digit groups"),
        }
        Kind::Number
    }
}
