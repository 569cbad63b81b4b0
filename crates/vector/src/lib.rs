//! Search on SIMD lanes.
//!
//! A `Plan` is a goal and the clauses that it reaches, copied out of the machine. A `Part` is a stretch of
//! its search tree. The caller runs a part in short turns, and between them looks for interrupts, takes the
//! harvest, and splits work off for idle threads.

mod harvest;

pub use harvest::{Answers, Demand, Harvest, Progress, Statistics};

use ronri_machine::Machine;
use ronri_term::{Atom, Cell, Result};

/// A goal that is ready for lanes. It is `Send + Sync`, cheap to clone, and does not refer to the machine.
#[derive(Clone)]
pub enum Plan {}

impl Plan {
    /// Gives nothing if the goal has attributed variables, is cyclic, or is too large to copy, and an error
    /// if `RONRI_SIMD` names no kernel of this processor. It binds nothing and runs no Prolog, so libraries
    /// must be loaded already. It takes from tens of microseconds to a few milliseconds, which a tiny goal
    /// does not repay.
    pub fn compile(
        _m: &mut Machine,
        _module: Atom,
        _template: Cell,
        _goal: Cell,
        _demand: Demand,
    ) -> Result<Option<Plan>> {
        Ok(None)
    }

    /// Whether lanes are expected to beat native code.
    pub fn gains(&self) -> bool {
        match *self {}
    }

    /// The kernels in use: `avx512`, `avx2` or `scalar`.
    pub fn kernel(&self) -> &'static str {
        match *self {}
    }

    /// The whole search.
    pub fn start(&self) -> Part {
        match *self {}
    }
}

/// A stretch of a search, in Prolog's order. It is `Send`, and its memory is bounded.
pub enum Part {}

impl Part {
    /// Works for a turn, which is well under a millisecond as a rule.
    pub fn run(&mut self) -> Progress {
        match *self {}
    }

    /// Takes what has been found so far. It comes after every earlier harvest of this part.
    pub fn harvest(&mut self) -> Harvest {
        match *self {}
    }

    /// Gives away the rightmost pending work: all of the new part comes after all that is left of this
    /// one, and before whatever was split off earlier. If it gives nothing, it may after another turn.
    pub fn split(&mut self) -> Option<Part> {
        match *self {}
    }
}
