//! Arithmetic on magnitudes, as runs of 64-bit limbs from the least significant on. Each function writes
//! to room that its caller gives it, so that a result can be made where it is to stay.

#[cfg_attr(not(target_arch = "x86_64"), path = "no_lanes.rs")]
mod lanes;
mod product;
mod quotient;
mod school;
mod sum;

pub(super) use product::{gains_by_lanes, is_quick, multiply};
pub(super) use quotient::divide_long;
pub(super) use school::{compare, divide, increment};
pub(super) use sum::{add, subtract};
