//! Numbers with a given count of decimals, in groups of digits, or with an exponent.

use dashu_int::IBig;
use dashu_ratio::Relaxed;

/// No float has more digits than this that are not zero.
const FLOAT_DIGITS: usize = 1100;

/// How the digits before the point are set apart.
#[derive(Clone, Copy)]
pub(super) struct Groups {
    pub size: usize,
    pub separator: char,
}

/// Puts separators into the first run of digits in a text.
pub(super) fn grouped(text: &str, Groups { size, separator }: Groups) -> String {
    let start = usize::from(text.starts_with('-'));
    let end = start + text[start..].bytes().take_while(u8::is_ascii_digit).count();
    let mut out = String::new();
    for (index, character) in text.char_indices() {
        if start < index && index < end && (end - index).is_multiple_of(size) {
            out.push(separator);
        }
        out.push(character);
    }
    out
}

/// Puts a point before the last digits of an integer's text.
pub(super) fn with_point(integer: String, decimals: usize) -> String {
    if decimals == 0 {
        return integer;
    }
    let (sign, digits) = integer.split_at(usize::from(integer.starts_with('-')));
    let digits = "0".repeat((decimals + 1).saturating_sub(digits.len())) + digits;
    let (whole, fraction) = digits.split_at(digits.len() - decimals);
    format!("{sign}{whole}.{fraction}")
}

/// An integer or rational, exactly, with halves rounded away from zero.
pub(super) fn exact_fixed(value: Relaxed, decimals: usize) -> String {
    if value.denominator().is_one() {
        return with_point(value.numerator().to_string() + &"0".repeat(decimals), decimals);
    }
    with_point((value * IBig::from(10).pow(decimals)).round().to_string(), decimals)
}

fn special(value: f64) -> Option<String> {
    (!value.is_finite()).then(|| value.to_string().to_lowercase())
}

/// As C's `%.Nf`.
pub(super) fn fixed(value: f64, decimals: usize) -> String {
    let computed = decimals.min(FLOAT_DIGITS);
    special(value).unwrap_or_else(|| format!("{value:.computed$}") + &"0".repeat(decimals - computed))
}

/// The digits and the exponent of a finite float.
fn split(value: f64, decimals: usize) -> (String, i32) {
    let computed = decimals.min(FLOAT_DIGITS);
    let text = format!("{value:.computed$e}");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (digits.to_owned() + &"0".repeat(decimals - computed), exponent.parse().unwrap_or(0))
}

/// As C's `%.Ne`.
pub(super) fn scientific(value: f64, decimals: usize) -> String {
    special(value).unwrap_or_else(|| {
        let (digits, exponent) = split(value, decimals);
        format!("{digits}e{exponent:+03}")
    })
}

/// As C's `%.Ng`.
pub(super) fn general(value: f64, precision: usize) -> String {
    let trimmed = |text: &str| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }.to_owned()
    };
    special(value).unwrap_or_else(|| {
        let decimals = precision.clamp(1, FLOAT_DIGITS) - 1;
        let (digits, exponent) = split(value, decimals);
        match decimals.checked_add_signed(-exponent as isize) {
            Some(decimals) if exponent >= -4 => trimmed(&fixed(value, decimals)),
            _ => format!("{}e{exponent:+03}", trimmed(&digits)),
        }
    })
}
