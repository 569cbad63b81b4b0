//! Products: by the school method, on lanes, and for long factors by Karatsuba's splitting.

use super::lanes::Lanes;
use super::school;
use super::sum::{add, change, lanes_for};

/// The most rows of a product for which the school method beats the general library.
const MAX_SCHOOL_ROWS: usize = 32;
/// The same for lanes. Beyond it the library's transforms are quicker.
const MAX_LANE_ROWS: usize = 24_000;
/// The fewest products of two limbs that repay the change to digits and back.
const MIN_LANE_WORK: usize = 100;
/// From this many rows on, three products of halves beat one of the whole.
const MIN_SPLIT_ROWS: usize = 160;

/// Whether the methods here are the quickest for a product with this many rows, or a quotient whose digits
/// or divisor are this many.
#[inline]
pub(crate) fn is_quick(rows: usize) -> bool {
    rows <= MAX_SCHOOL_ROWS || gains_by_lanes(rows)
}

/// Whether a product of two factors of this length is made on lanes.
#[inline]
pub(crate) fn gains_by_lanes(length: usize) -> bool {
    (MIN_LANE_WORK.isqrt()..=MAX_LANE_ROWS).contains(&length) && Lanes::detect().is_some()
}

/// The room is as long as both factors, of which neither is empty.
#[inline(always)]
pub(crate) fn multiply(out: &mut [u64], a: &[u64], b: &[u64]) {
    let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    if let &[factor] = short
        && let Some((factor, lanes)) = u32::try_from(factor).ok().zip(lanes_for(long))
    {
        lanes.scale(out, long, factor)
    } else if short.len() < 3 || long.len() * short.len() < MIN_LANE_WORK {
        school::multiply(out, long, short)
    } else {
        multiply_long(out, long, short)
    }
}

/// Like `multiply`, but only so many of the lowest limbs need be right.
#[inline]
pub(super) fn multiply_low(out: &mut [u64], wanted: usize, long: &[u64], short: &[u64]) {
    match Lanes::detect().filter(|_| long.len().max(short.len()) <= Lanes::MAX_FACTOR) {
        Some(lanes) => lanes.multiply(&mut out[..wanted], long, short),
        None => multiply(out, long, short),
    }
}

#[inline(never)]
fn multiply_long(out: &mut [u64], long: &[u64], short: &[u64]) {
    let half = long.len().div_ceil(2);
    let ((low, high), can_split) = (long.split_at(half), short.len() > half);
    if can_split && short.len() >= MIN_SPLIT_ROWS {
        let (short_low, short_high) = short.split_at(half);
        let (lowest, highest) = out.split_at_mut(2 * half);
        multiply(lowest, low, short_low);
        multiply(highest, high, short_high);
        let mut room = vec![0; 4 * (half + 1)];
        let (sums, middle) = room.split_at_mut(2 * (half + 1));
        let (first, second) = sums.split_at_mut(half + 1);
        add(first, low, high);
        add(second, short_low, short_high);
        multiply(middle, first, second);
        change::<true>(middle, lowest);
        change::<true>(middle, highest);
        change::<false>(&mut out[half..], middle);
    } else if long.len() > Lanes::MAX_FACTOR {
        let (lowest, rest) = out.split_at_mut(half + short.len());
        multiply(lowest, low, short);
        rest.fill(0);
        let mut highest = vec![0; high.len() + short.len()];
        multiply(&mut highest, high, short);
        change::<false>(&mut out[half..], &highest);
    } else if let Some(lanes) = Lanes::detect() {
        lanes.multiply(out, long, short)
    } else {
        school::multiply(out, long, short)
    }
}
