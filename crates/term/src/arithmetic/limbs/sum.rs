//! Sums and differences, on lanes where the runs are long enough to gain by them.

use super::lanes::Lanes;
use super::school;

const MIN_LANE_LIMBS: usize = 12;

#[inline(always)]
pub(super) fn lanes_for(run: &[u64]) -> Option<Lanes> {
    if run.len() < MIN_LANE_LIMBS { None } else { Lanes::detect() }
}

/// The room is one limb longer than the longer operand.
#[inline]
pub(crate) fn add(out: &mut [u64], long: &[u64], short: &[u64]) {
    match lanes_for(long) {
        Some(lanes) => lanes.combine::<false>(out, Some(long), short),
        None => out[long.len()] = school::combine(out, long, short, u64::carrying_add).into(),
    }
}

/// The room is one limb longer than the greater operand.
#[inline]
pub(crate) fn subtract(out: &mut [u64], greater: &[u64], less: &[u64]) {
    match lanes_for(greater) {
        Some(lanes) => lanes.combine::<true>(out, Some(greater), less),
        None => out[greater.len()] = school::combine(out, greater, less, u64::borrowing_sub).into(),
    }
}

/// Adds to a run or subtracts from it, and drops whatever goes beyond it.
#[inline]
pub(super) fn change<const SUBTRACTS: bool>(run: &mut [u64], by: &[u64]) {
    if let Some(lanes) = lanes_for(run) {
        return lanes.combine::<SUBTRACTS>(run, None, by);
    }
    let (step, mut carry) = (if SUBTRACTS { u64::borrowing_sub } else { u64::carrying_add }, false);
    for (at, limb) in run.iter_mut().enumerate() {
        (*limb, carry) = step(*limb, by.get(at).copied().unwrap_or(0), carry);
    }
}
