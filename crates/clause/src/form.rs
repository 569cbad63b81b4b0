//! The normal form. A variable is defined by its first occurrence on each path, and is
//! never assigned again before backtracking.

use crate::expression::Var;
use crate::operation::{Label, Op, Term};
use crate::profile::Profile;
use fixedbitset::FixedBitSet;
use ronri_term::Atom;

/// Where a variable is whenever the tiers may meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    Register(usize),
    /// A slot of the frame, for a variable that is live across a call.
    Slot(usize),
}

/// A clause, ready for either tier.
#[derive(Debug)]
pub struct Form {
    pub head: Vec<Term>,
    /// The variable that is defined on entry as the choice point that a cut goes back to.
    pub barrier: Option<Var>,
    pub ops: Vec<Op>,
    /// Before each operation, the variables that are defined and will be used.
    pub live: Vec<FixedBitSet>,
    pub homes: Vec<Home>,
    /// How many slots the frame has, if the clause has one.
    pub slots: Option<usize>,
    /// The first register that no variable and no argument uses.
    pub free_register: usize,
    /// The variables that occur only once.
    pub void: FixedBitSet,
    /// The module whose dialect the arithmetic follows.
    pub module: Atom,
    pub profile: Profile,
    /// Whether it ends with an output in the first register.
    pub returns: bool,
}

impl Form {
    /// Whether a variable holds a choice point to cut back to.
    pub fn is_mark(&self, var: Var) -> bool {
        self.barrier == Some(var) || self.ops.contains(&Op::Mark(var))
    }

    /// The variables in registers that are live before an operation, each with its register.
    pub fn live_registers(&self, at: Label) -> impl Iterator<Item = (Var, usize)> {
        self.live[at].ones().filter_map(|var| match self.homes[var] {
            Home::Register(register) => Some((var, register)),
            Home::Slot(_) => None,
        })
    }

    /// The variables in the frame that are live before an operation, each with its slot.
    pub fn live_slots(&self, at: Label) -> impl Iterator<Item = (Var, usize)> {
        self.live[at].ones().filter_map(|var| match self.homes[var] {
            Home::Slot(slot) => Some((var, slot)),
            Home::Register(_) => None,
        })
    }
}
