//! The school methods, a limb at a time.

use std::cmp::Ordering;

fn halves(wide: u128) -> (u64, u64) {
    ((wide >> 64) as u64, wide as u64)
}

/// Neither has a leading zero, or they have one length.
pub(crate) fn compare(a: &[u64], b: &[u64]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// Combines limbs pairwise with a carry, the shorter run padded with zeros, and gives the last carry.
#[inline(always)]
pub(super) fn combine(
    out: &mut [u64],
    long: &[u64],
    short: &[u64],
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> bool {
    let ((paired, rest), mut carry) = (out.split_at_mut(short.len()), false);
    // Within a block the carry stays in the processor's flag.
    let ((blocks, last), (longs, _), (shorts, _)) =
        (paired.as_chunks_mut::<4>(), long.as_chunks::<4>(), short.as_chunks::<4>());
    let done = 4 * blocks.len();
    for ((out, a), b) in blocks.iter_mut().zip(longs).zip(shorts) {
        (0..4).for_each(|at| (out[at], carry) = step(a[at], b[at], carry));
    }
    for ((out, &a), &b) in last.iter_mut().zip(&long[done..]).zip(&short[done..]) {
        (*out, carry) = step(a, b, carry);
    }
    for (out, &a) in rest.iter_mut().zip(&long[short.len()..]) {
        (*out, carry) = step(a, 0, carry);
    }
    carry
}

/// The room is as long as both operands.
#[inline(always)]
pub(super) fn multiply(out: &mut [u64], long: &[u64], short: &[u64]) {
    out[long.len()] = row(out, long, short[0], |_, limb, _| (limb, false));
    for (at, &factor) in short.iter().enumerate().skip(1) {
        out[at + long.len()] = row(&mut out[at..], long, factor, u64::carrying_add);
    }
}

/// Combines limbs with those of a multiple of a run, and gives the limb that is carried out.
#[inline(always)]
fn row(
    out: &mut [u64],
    run: &[u64],
    factor: u64,
    step: impl Fn(u64, u64, bool) -> (u64, bool) + Copy,
) -> u64 {
    let ((blocks, last), (runs, rest)) = (out[..run.len()].as_chunks_mut::<4>(), run.as_chunks::<4>());
    let carry = blocks.iter_mut().zip(runs).fold(0, |carry, (out, run)| block(out, run, factor, carry, step));
    (last.iter_mut().zip(rest))
        .fold(carry, |carry, (out, &limb)| block(std::array::from_mut(out), &[limb], factor, carry, step))
}

/// A part of a row. Multiplying disturbs the processor's carry flag, so it is all done before any adding.
#[inline(always)]
fn block<const N: usize>(
    out: &mut [u64; N],
    run: &[u64; N],
    factor: u64,
    mut high: u64,
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> u64 {
    let (mut products, mut carry) = ([(0, 0); N], false);
    (0..N).for_each(|at| products[at] = run[at].carrying_mul(factor, 0));
    for (low, next) in &mut products {
        (*low, carry) = low.carrying_add(std::mem::replace(&mut high, *next), carry);
    }
    high += u64::from(std::mem::take(&mut carry));
    (0..N).for_each(|at| (out[at], carry) = step(out[at], products[at].0, carry));
    high + u64::from(carry)
}

/// The limb at a position of a run that is shifted up.
#[inline(always)]
fn shifted(run: &[u64], at: usize, shift: u32) -> u128 {
    (run[at] << shift | at.checked_sub(1).map_or(0, |below| run[below] >> 1 >> (63 - shift))).into()
}

/// Divides by two limbs or more, by Knuth's algorithm D, but shifts only the limbs that estimate a digit.
/// The run's top limb is zero. It becomes the remainder, if that is wanted, with the quotient above it.
pub(super) fn divide_long(out: &mut [u64], divisor: &[u64], wants_remainder: bool) {
    let (length, shift) = (divisor.len(), divisor[divisor.len() - 1].leading_zeros());
    let (first, second) = (shifted(divisor, length - 1, shift), shifted(divisor, length - 2, shift));
    for at in (0..out.len() - length).rev() {
        let window = &mut out[at..=at + length];
        let top = |back| shifted(window, length - back, shift);
        let (high, middle, low) = (top(0), top(1), top(2));
        let mut digit = if high < first { ((high << 64 | middle) / first) as u64 } else { u64::MAX };
        let mut rest = (high << 64 | middle) - u128::from(digit) * first;
        while rest >> 64 == 0 && u128::from(digit) * second > (rest << 64 | low) {
            (digit, rest) = (digit - 1, rest + first);
        }
        // With this much left of the top limbs, the others cannot make the digit too large.
        let is_sure = || (rest << 64 | low).wrapping_sub(u128::from(digit) * second) >> 64 != 0;
        let must_subtract = digit != 0 && (wants_remainder || at > 0 || !is_sure());
        if must_subtract && row(window, divisor, digit, u64::borrowing_sub) > window[length] {
            digit -= 1;
            row(window, divisor, 1, u64::carrying_add);
        }
        window[length] = digit;
    }
}

/// Divides by a limb that is not zero, and gives the remainder. The room is one limb longer than the run.
///
/// With B = 2^64 and the divisor d shifted up to its top bit, B² = (B + inverse)·d + excess. So the top limb u
/// of a remainder of three can be replaced by u·excess, for u·(B + inverse) more in the quotient. Each limb
/// then waits for one multiplication, where reducing the remainder fully would make it wait for two.
pub(crate) fn divide(out: &mut [u64], run: &[u64], divisor: u64) -> u64 {
    if divisor.is_power_of_two() {
        return shift_down(out, run, divisor.ilog2());
    }
    let shift = divisor.leading_zeros();
    let divisor = divisor << shift;
    let inverse = ((u128::from(!divisor) << 64 | u128::from(u64::MAX)) / u128::from(divisor)) as u64;
    let excess = inverse.wrapping_mul(divisor).wrapping_neg();
    let (length, spilled) = (run.len(), |limb: u64| limb >> 1 >> (63 - shift));
    let out = &mut out[..=length];
    (out[0], out[length]) = (run[0] << shift, spilled(run[length - 1]));
    for (out, pair) in out[1..].iter_mut().zip(run.windows(2)) {
        *out = pair[1] << shift | spilled(pair[0]);
    }

    // The two limbs of the quotient above the present one may still grow.
    let (mut high, mut low, mut upper, mut lower) = (out[length], out[length - 1], 0, 0);
    for at in (0..length - 1).rev() {
        let (gain_high, gain_low) = halves(u128::from(high) * u128::from(inverse));
        let rest = u128::from(low) << 64 | u128::from(out[at]);
        let (rest, overflow) = rest.overflowing_add(u128::from(high) * u128::from(excess));
        let (middle, first) = gain_high.carrying_add(high, overflow);
        let (middle, second) = middle.overflowing_add(lower);
        settle(out, at + 2, upper, u64::from(first) + u64::from(second));
        (high, low) = halves(rest);
        high = high.wrapping_sub(std::hint::select_unpredictable(overflow, divisor, 0));
        (upper, lower) = (middle, gain_low);
    }
    let is_over = high >= divisor;
    let rest = u128::from(if is_over { high - divisor } else { high }) << 64 | u128::from(low);
    let last = (rest / u128::from(divisor)) as u64;
    let (lowest, carry) = last.overflowing_add(lower);
    settle(out, 1, upper, u64::from(is_over) + u64::from(carry));
    out[0] = lowest;
    low.wrapping_sub(last.wrapping_mul(divisor)) >> shift
}

/// Like `divide`, by two to a power.
fn shift_down(out: &mut [u64], run: &[u64], shift: u32) -> u64 {
    for (out, pair) in out.iter_mut().zip(run.windows(2)) {
        *out = pair[0] >> shift | pair[1] << 1 << (63 - shift);
    }
    (out[run.len() - 1], out[run.len()]) = (run[run.len() - 1] >> shift, 0);
    run[0] & ((1 << shift) - 1)
}

/// Writes a sum as a limb, and carries into those above it.
#[inline(always)]
fn settle(out: &mut [u64], at: usize, limb: u64, more: u64) {
    let carry;
    (out[at], carry) = limb.overflowing_add(more);
    if carry {
        increment(&mut out[at + 1..]);
    }
}

/// Adds one to a run that has room for it.
#[cold]
pub(crate) fn increment(run: &mut [u64]) {
    for limb in run {
        *limb = limb.wrapping_add(1);
        if *limb != 0 {
            return;
        }
    }
}
