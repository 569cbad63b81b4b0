//! The costly functions of big integers. Each uses the methods of `limbs` at the sizes at which those are
//! quickest, and the general library at all others.

use super::limbs;
use dashu_base::{BitTest, DivRem};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::{IBig, Sign, UBig};
use smallvec::{SmallVec, smallvec};
use std::fmt::Write;

type Room = SmallVec<[u64; 64]>;

/// Whether one operand is long enough to repay a copy of the result, and the other is not too long.
fn suits(a: usize, b: usize) -> bool {
    a.max(b) >= 16 && a.min(b) > 0 && limbs::is_quick(a.min(b))
}

pub(super) fn product(a: &IBig, b: &IBig) -> IBig {
    let ((first_sign, first), (second_sign, second)) = (a.as_sign_words(), b.as_sign_words());
    if !suits(first.len(), second.len()) {
        return a * b;
    }
    let mut room: Room = smallvec![0; first.len() + second.len()];
    limbs::multiply(&mut room, first, second);
    IBig::from_parts(first_sign * second_sign, UBig::from_words(&room))
}

/// The quotient rounded towards zero, and the remainder. The divisor is not zero.
pub(super) fn division(a: &IBig, b: &IBig) -> (IBig, IBig) {
    let ((sign, run), (other_sign, divisor)) = (a.as_sign_words(), b.as_sign_words());
    if !suits((run.len() + 1).saturating_sub(divisor.len()), divisor.len()) {
        return a.div_rem(b);
    }
    let mut room: Room = smallvec![0; run.len() + 1];
    let (quotient, remainder) = if let &[limb] = divisor {
        let remainder = limbs::divide(&mut room, run, limb);
        (&room[..], remainder.into())
    } else {
        limbs::divide_long(&mut room, run, divisor, true);
        (&room[divisor.len()..], UBig::from_words(&room[..divisor.len()]))
    };
    (IBig::from_parts(sign * other_sign, UBig::from_words(quotient)), IBig::from_parts(sign, remainder))
}

pub(super) fn power(base: &IBig, exponent: usize) -> IBig {
    if exponent < 2 || base.bit_len().saturating_mul(exponent) < 2048 {
        return base.pow(exponent);
    }
    if let Some(twos @ 1..) = base.trailing_zeros() {
        return power(&(base >> twos), exponent) << (twos * exponent);
    }
    let root = power(base, exponent / 2);
    let square = product(&root, &root);
    if exponent % 2 == 1 { product(&square, base) } else { square }
}

/// The modulus is above one.
pub(super) fn modular_power(base: UBig, exponent: &UBig, modulus: UBig) -> IBig {
    let length = modulus.as_words().len();
    if length < 16 || !limbs::gains_by_lanes(length) {
        return ConstDivisor::new(modulus).reduce(base).pow(exponent).residue().into();
    }
    let (mut whole, mut parts) = (vec![0; 2 * length], vec![0; 2 * length + 1]);
    // Without a factor, the value is squared.
    let mut multiply = |value: &mut [u64], factor: Option<&[u64]>| {
        limbs::multiply(&mut whole, value, factor.unwrap_or(value));
        limbs::divide_long(&mut parts, &whole, modulus.as_words(), true);
        value.copy_from_slice(&parts[..length]);
    };
    let padded = |value: UBig| [value.as_words(), &vec![0; length - value.as_words().len()]].concat();
    let (mut value, mut powers) = (padded(UBig::ONE), vec![padded(base % &modulus)]);
    // The exponent is taken four bits at a time, or one if it is too short to repay the table.
    let width = if exponent.bit_len() < 64 { 1 } else { 4 };
    for at in 1..(1 << width) - 1 {
        let mut next = powers[at - 1].clone();
        multiply(&mut next, Some(&powers[0]));
        powers.push(next);
    }
    for at in (0..exponent.bit_len()).step_by(width).rev() {
        (0..width).for_each(|_| multiply(&mut value, None));
        let digit: usize = (0..width).map(|bit| usize::from(exponent.bit(at + bit)) << bit).sum();
        if digit > 0 {
            multiply(&mut value, Some(&powers[digit - 1]));
        }
    }
    UBig::from_words(&value).into()
}

/// Appends an integer's decimal digits, after its sign.
pub fn push_decimal(out: &mut String, value: &IBig) {
    /// The most digits of a part that the library writes.
    const PART: usize = 300;
    let length = value.as_sign_words().1.len();
    if length < 64 || !limbs::is_quick(length / 2 + 1) {
        _ = write!(out, "{value}");
        return;
    }
    let digits = (value.bit_len() as f64 * std::f64::consts::LOG10_2) as usize + 2;
    let halvings = digits.div_ceil(PART).next_power_of_two().ilog2() as usize;
    let width = digits.div_ceil(1 << halvings);
    let mut powers = vec![IBig::from(10).pow(width)];
    (1..halvings).for_each(|at| powers.push(product(&powers[at - 1], &powers[at - 1])));
    // All parts of one size are divided together, so that they share the divisor's reciprocal.
    let parts = powers.iter().rev().fold(vec![value.clone() * value.sign()], |parts, power| {
        parts.iter().flat_map(|part| <[IBig; 2]>::from(division(part, power))).collect()
    });
    out.extend((value.sign() == Sign::Negative).then_some('-'));
    for (at, part) in parts.iter().skip_while(|part| part.is_zero()).enumerate() {
        _ = write!(out, "{part:0width$}", width = if at == 0 { 0 } else { width });
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use fastrand::Rng;

    /// Limbs at the edges make the rare carries common, and runs of one limb make them travel far.
    pub fn random_integer(random: &mut Rng, length: usize) -> IBig {
        let (repeats, mut limb) = ([0, 0, 200, 255][random.usize(..4)], random.u64(..));
        let next = |_| {
            limb = match random.u8(..8) {
                _ if random.u8(..) < repeats => limb,
                0 => 0,
                1 | 2 => u64::MAX - random.u64(..2),
                3 => 1 << random.u32(..64),
                4 => random.u64(..100),
                _ => random.u64(..) >> (random.u32(..2) * random.u32(..64)),
            };
            limb
        };
        let magnitude = IBig::from(UBig::from_words(&(0..length).map(next).collect::<Vec<_>>()));
        if random.bool() { -magnitude } else { magnitude }
    }

    fn up_to(random: &mut Rng, most: usize) -> IBig {
        let length = random.usize(1..=most) >> (random.u32(..2) * random.u32(..8));
        random_integer(random, length.max(1))
    }

    #[test]
    fn products_and_quotients_agree_with_the_library() {
        let mut random = Rng::with_seed(2);
        for (most, count) in [(40, 30_000), (400, 3000), (4000, 100), (30_000, 4)] {
            for _ in 0..count {
                let b = up_to(&mut random, most);
                // A divisor that comes again is given a reciprocal.
                for _ in 0..random.usize(1..6) {
                    let (a, rest) = (up_to(&mut random, most), up_to(&mut random, most));
                    let multiple = &a * &b;
                    assert_eq!(product(&a, &b), multiple, "{a} * {b}");
                    let dividend = multiple + if random.bool() { rest } else { random.i8(-1..=1).into() };
                    if !b.is_zero() {
                        assert_eq!(division(&dividend, &b), (&dividend).div_rem(&b), "{dividend} / {b}");
                    }
                }
            }
        }
    }

    #[test]
    fn powers_agree_with_the_library() {
        let mut random = Rng::with_seed(3);
        for _ in 0..300 {
            let (base, exponent) = (up_to(&mut random, 4), random.usize(..500));
            assert_eq!(power(&base, exponent), base.pow(exponent));
            let [base, exponent, modulus] = [80, 3, 50].map(|most| up_to(&mut random, most).into_parts().1);
            let modulus = modulus + 2_u8;
            let expected = ConstDivisor::new(modulus.clone()).reduce(base.clone()).pow(&exponent).residue();
            assert_eq!(modular_power(base, &exponent, modulus), expected.into());
        }
    }

    #[test]
    fn decimal_digits_agree_with_the_library() {
        let mut random = Rng::with_seed(4);
        let round =
            (1200..5000).step_by(97).flat_map(|zeros| [-1, 0, 1].map(|it| IBig::from(10).pow(zeros) + it));
        for value in round.chain((0..200).map(|_| up_to(&mut random, 2000))) {
            let mut text = String::new();
            push_decimal(&mut text, &value);
            assert_eq!(text, value.to_string());
        }
    }
}
