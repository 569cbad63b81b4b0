//! The places that a loop's next round can start at.

use super::Procedure;
use crate::graph::{BlockId, Reg};

/// The start of the predicate that is being lowered.
#[derive(Clone, Copy)]
pub(super) struct Loop<'a> {
    pub procedure: &'a Procedure,
    pub header: BlockId,
    pub arguments: &'a [Reg],
    /// Its place in the lowerer's list of later rounds.
    pub index: usize,
}

/// The copy of a loop for its later rounds.
#[derive(Clone)]
pub(super) struct LaterRounds {
    pub header: BlockId,
    pub arguments: Vec<Reg>,
    /// Which arguments hold the bits of a float.
    pub unboxed: Vec<bool>,
}
