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
    let mut out = String::with_capacity(text.len() + text.len() / 3);
    for (index, character) in text.char_indices() {
        if start < index && index < end && (end - index).is_multiple_of(size) {
            out.push(separator);
        }
        out.push(character);
    }
    out
}

/// Puts a point before the last digits of an integer's text.
pub(super) fn with_point(mut integer: String, decimals: usize) -> String {
    if decimals > 0 {
        let start = usize::from(integer.starts_with('-'));
        if let missing @ 1.. = (start + decimals + 1).saturating_sub(integer.len()) {
            integer.insert_str(start, &"0".repeat(missing));
        }
        integer.insert(integer.len() - decimals, '.');
    }
    integer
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

/// A float's size in units of its last decimal, with halves rounded to even, if words suffice for that.
fn units(value: f64, decimals: usize) -> Option<u64> {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    const BIAS: u64 = f64::MAX_EXP as u64 - 1 + FRACTION_BITS as u64;
    let (bits, scale) = (value.abs().to_bits(), 10_u64.checked_pow(decimals.try_into().ok()?)?);
    // The size is the mantissa over two to this power.
    let shift = BIAS.checked_sub(bits >> FRACTION_BITS).filter(|shift| (1..128).contains(shift))?;
    let scaled = u128::from(bits & ((1 << FRACTION_BITS) - 1) | 1 << FRACTION_BITS) * u128::from(scale);
    u64::try_from((scaled + (1 << (shift - 1)) - 1 + (scaled >> shift & 1)) >> shift).ok()
}

/// As C's `%.Nf`.
pub(super) fn fixed(value: f64, decimals: usize) -> String {
    if let Some(units) = units(value, decimals) {
        let mut text = String::with_capacity(24);
        text.extend([if value.is_sign_negative() { "-" } else { "" }, itoa::Buffer::new().format(units)]);
        return with_point(text, decimals);
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fixed_decimals_are_those_of_the_standard_library() {
        let (mut random, mut quick) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..200_000 {
            // Short mantissas make exact halves common.
            let mantissa = (random.i64(..) >> random.u32(10..64)) as f64;
            let (value, decimals) =
                (mantissa * 2_f64.powi(random.i32(-90..10) / random.i32(1..9)), random.usize(..22));
            assert_eq!(fixed(value, decimals), format!("{value:.decimals$}"));
            quick += usize::from(units(value, decimals).is_some());
        }
        assert!(quick > 100_000, "most take the short way, but only {quick} did");
    }
}
