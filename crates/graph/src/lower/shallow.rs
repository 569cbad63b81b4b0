//! What lowering keeps while bindings may have to be undone without a choice point.

use crate::graph::{BlockId, Reg};

/// An attempt that can be undone.
pub(super) struct Shallow {
    /// Where to go, with everything undone, if it fails.
    pub next: BlockId,
    /// Where to go, with everything undone, if only the bytecode tier can settle it.
    pub doubt: Option<BlockId>,
    pub heap: Reg,
    pub trail: Reg,
    /// Registers from this one on were made during the attempt.
    pub first_own: Reg,
    /// Whether the newest choice point is for this very attempt, so that ordinary trailing is enough.
    pub has_choice: bool,
    /// The variables that are bound and not yet trailed.
    pub untrailed: Vec<Reg>,
    /// Whether a binding may have been put on the trail.
    pub trailed: bool,
}

impl Shallow {
    pub fn has_doubt(&self) -> bool {
        self.doubt.is_some()
    }

    pub fn has_bound(&self) -> bool {
        self.trailed || !self.untrailed.is_empty()
    }

    /// Whether a register outlives a failure that may undo a binding made by now.
    pub fn may_undo_under(&self, reg: Reg) -> bool {
        self.has_bound() && reg < self.first_own
    }
}
