//! What goals may do, and how they can end.

use crate::state::Holds;

/// What a goal may do besides binding its arguments.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Effects {
    pub impure: bool,
    /// It overwrites part of a term.
    pub assigns: bool,
    /// It may hold attributed variables that were not in its arguments.
    pub delays: bool,
}

impl Effects {
    pub const IMPURE: Effects = Effects { impure: true, assigns: false, delays: false };
    pub const ALL: Effects = Effects { impure: true, assigns: true, delays: true };

    pub fn include(&mut self, other: Effects) {
        self.impure |= other.impure;
        self.assigns |= other.assigns;
        self.delays |= other.delays;
    }
}

/// What some goal of the program may do, and every other must therefore allow for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct World {
    /// A variable may be bound by a goal that does not mention it.
    pub escapes: bool,
    /// A binding may run a goal.
    pub wakes: bool,
    pub assigns: bool,
    /// A term may have changed when backtracking comes back to it.
    pub permanent: bool,
    /// A woken goal or a cleanup may change a term.
    pub volatile: bool,
    /// Any clause may be asserted.
    pub asserts: bool,
    /// Any predicate may be called.
    pub open: bool,
}

/// How a goal can end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Outcome {
    pub succeeds: bool,
    /// It may succeed more than once.
    pub many: bool,
    /// It may fail without having succeeded.
    pub fails: bool,
}

impl Outcome {
    pub const ONCE: Outcome = Outcome { succeeds: true, many: false, fails: false };
    pub const FAIL: Outcome = Outcome { succeeds: false, many: false, fails: true };
    pub const ANY: Outcome = Outcome { succeeds: true, many: true, fails: true };

    /// The outcome of this goal, which can succeed, and then another.
    pub fn then(self, next: Outcome) -> Outcome {
        Outcome { succeeds: next.succeeds, many: self.many || next.many, fails: self.fails || next.fails }
    }
}

impl From<Holds> for Outcome {
    fn from(holds: Holds) -> Outcome {
        Outcome { succeeds: holds != Holds::Never, many: false, fails: holds != Holds::Always }
    }
}
