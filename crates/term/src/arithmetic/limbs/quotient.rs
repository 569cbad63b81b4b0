//! Long division by Barrett's method: a block of the quotient is estimated by multiplying with a reciprocal of
//! the divisor. That pays only where products run on lanes, and most of all for a divisor that comes again.

use super::lanes::Lanes;
use super::product::{multiply, multiply_low};
use super::school;
use super::sum::change;
use std::cell::RefCell;

/// With fewer limbs in the quotient or the divisor, a reciprocal costs more than it saves in one division.
const MIN_LIMBS: usize = 28;
/// The same for a reciprocal that has been kept.
const MIN_LIMBS_WHEN_KEPT: usize = 11;
/// How often a divisor is used before it gets a whole reciprocal. A quotient and its remainder make two.
const USES: usize = 2;

/// The last divisor. Modular arithmetic and the writing of digits use one many times.
#[derive(Default)]
struct Kept {
    divisor: Vec<u64>,
    uses: usize,
    reciprocal: Vec<u64>,
    scratch: Vec<u64>,
}

thread_local! {
    static KEPT: RefCell<Kept> = RefCell::default();
}

/// Divides by two limbs or more. The room is one limb longer than the longer operand. It gets the remainder,
/// if that is wanted, in as many limbs as the divisor has, and the quotient above that.
pub(crate) fn divide_long(out: &mut [u64], run: &[u64], divisor: &[u64], wants_remainder: bool) {
    out[..run.len()].copy_from_slice(run);
    out[run.len()..].fill(0);
    let size = divisor.len().min(out.len() - divisor.len());
    if size < MIN_LIMBS_WHEN_KEPT || Lanes::detect().is_none() {
        return school::divide_long(out, divisor, wants_remainder);
    }
    KEPT.with_borrow_mut(|kept| {
        if kept.divisor != divisor {
            divisor.clone_into(&mut kept.divisor);
            kept.reciprocal.clear();
            kept.uses = 0;
        }
        kept.uses += 1;
        // Short quotients would never repay a reciprocal of the whole divisor.
        if kept.reciprocal.is_empty() && kept.uses > USES && 2 * size >= divisor.len() {
            kept.reciprocal = reciprocal(divisor, divisor.len() + 2, &mut kept.scratch);
        }
        if kept.reciprocal.is_empty() {
            divide_once(out, divisor, &mut kept.scratch)
        } else {
            divide_in_blocks(out, divisor, &kept.reciprocal, &mut kept.scratch)
        }
    })
}

/// Divides a run whose top limb is zero, in place.
fn divide_once(run: &mut [u64], divisor: &[u64], scratch: &mut Vec<u64>) {
    let digits = run.len() - divisor.len();
    if digits.min(divisor.len()) < MIN_LIMBS {
        return school::divide_long(run, divisor, true);
    }
    // At least two blocks, so that the division which gives the reciprocal is smaller than this one.
    let block = digits.div_ceil(digits.div_ceil(divisor.len()).max(2));
    let reciprocal = reciprocal(divisor, block, scratch);
    divide_in_blocks(run, divisor, &reciprocal, scratch);
}

/// About B^(n + block + 1) over a divisor of n limbs, with B = 2^64. It has three limbs more than a block,
/// and needs only the divisor's top limbs.
fn reciprocal(divisor: &[u64], block: usize, scratch: &mut Vec<u64>) -> Vec<u64> {
    let top = &divisor[divisor.len().saturating_sub(block + 2)..];
    let mut power = vec![0; top.len() + block + 3];
    power[top.len() + block + 1] = 1;
    divide_once(&mut power, top, scratch);
    power.drain(..top.len());
    power
}

/// Each factor of an estimate has a limb more than the block needs, so the estimate is out by one at most.
fn divide_in_blocks(run: &mut [u64], divisor: &[u64], reciprocal: &[u64], scratch: &mut Vec<u64>) {
    let (length, most) = (divisor.len(), reciprocal.len() - 3);
    let mut at = run.len() - length;
    scratch.resize(scratch.len().max(length + 3 * most.min(at) + 6), 0);
    while at > 0 {
        let block = most.min(at);
        at -= block;
        let window = &mut run[at..at + length + block];
        let (estimate, multiple) = scratch.split_at_mut(2 * block + 5);
        multiply(estimate, &reciprocal[most - block..], &window[length - 2..]);
        let (digits, multiple) =
            (&mut estimate[block + 3..2 * block + 4], &mut multiple[..length + block + 1]);
        multiply_low(multiple, length + 1, divisor, digits);
        // The remainder is near zero, so one more limb than the divisor has holds its sign.
        let rest = &mut window[..=length];
        change::<true>(rest, &multiple[..=length]);
        while rest[length].cast_signed() < 0 {
            change::<false>(rest, divisor);
            change::<true>(digits, &[1]);
        }
        while rest[length] != 0 || school::compare(&rest[..length], divisor).is_ge() {
            change::<true>(rest, divisor);
            school::increment(digits);
        }
        window[length..].copy_from_slice(&digits[..block]);
    }
}
