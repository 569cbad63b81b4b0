//! The text of atoms, strings and numbers, such that the lexer reads each back as it was.

use crate::characters::{CONTROL_ESCAPES, Class, class, is_alphanumeric};
use ronri_term::Number;
use ronri_term::arithmetic::push_decimal;
use std::fmt::Write;

/// Whether an atom reads back only if it is in quotes.
pub fn needs_quotes(name: &str) -> bool {
    match name.chars().next().map(class) {
        Some(Class::Small) => !name.chars().all(is_alphanumeric),
        Some(Class::Symbol) => {
            name == "." || name.starts_with("/*") || name.chars().any(|next| class(next) != Class::Symbol)
        }
        _ => !matches!(name, "[]" | "{}" | "!" | ";"),
    }
}

pub(crate) fn push_escape(out: &mut String, character: char) {
    match CONTROL_ESCAPES.iter().find(|escape| escape.1 == character) {
        Some(escape) => out.extend(['\\', escape.0]),
        None => _ = write!(out, "\\x{:X}\\", character as u32),
    }
}

pub(super) fn push_quoted(out: &mut String, text: &str, quote: char) {
    out.push(quote);
    for character in text.chars() {
        if character == quote || character == '\\' {
            out.extend(['\\', character]);
        } else if character.is_control() || matches!(character, '\u{2028}' | '\u{2029}' | '\u{feff}') {
            push_escape(out, character);
        } else {
            out.push(character);
        }
    }
    out.push(quote);
}

/// A number as `write/1` shows it. A float has the fewest digits that read back exactly.
pub fn number_text(number: &Number) -> String {
    let mut text = String::new();
    push_number(&mut text, number);
    text
}

pub(super) fn push_number(out: &mut String, number: &Number) {
    _ = match number {
        Number::Int(value) => out.write_str(itoa::Buffer::new().format(*value)),
        Number::Float(value) => push_float(out, *value),
        Number::Big(value) => return push_decimal(out, value),
        Number::Rational(value) => write!(out, "{}r{}", value.numerator(), value.denominator()),
    };
}

fn push_float(out: &mut String, value: f64) -> std::fmt::Result {
    if value.is_nan() {
        out.write_str("1.5NaN")
    } else if value.is_infinite() {
        out.write_str(if value < 0.0 { "-1.0Inf" } else { "1.0Inf" })
    } else if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
        write!(out, "{value:?}")
    } else {
        let text = format!("{value:e}");
        let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let point = if digits.contains('.') { "" } else { ".0" };
        write!(out, "{digits}{point}e{}{exponent}", if exponent.starts_with('-') { "" } else { "+" })
    }
}
