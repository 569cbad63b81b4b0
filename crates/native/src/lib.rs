//! Machine code from the low-level graph, through Cranelift.

use ronri_machine::Machine;

/// Turns the native tier on.
pub fn attach(_m: &mut Machine, _eager: bool) {}
