//! The type that describes a built-in predicate. `#[builtin]` makes one from a function.

use crate::machine::Machine;
use ronri_term::{Cell, Result};

/// Whether a deterministic built-in succeeded.
pub type Outcome = Result<bool>;

/// How a control built-in goes on.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    True,
    False,
    /// Continues as this goal, called in the caller's module.
    Call(Cell),
    /// Continues as the built-in's first argument, with this many of the others added to it.
    Apply {
        extra: usize,
    },
}

impl From<bool> for Step {
    #[inline]
    fn from(succeeded: bool) -> Step {
        if succeeded { Step::True } else { Step::False }
    }
}

/// What a built-in demands of an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// It must be bound.
    In,
    /// It is unified with a result.
    Out,
    Any,
}

#[derive(Clone, Copy)]
pub enum Body {
    /// Deterministic, and run in the middle of a clause.
    Plain(fn(&mut Machine) -> Outcome),
    /// Reached by a call, so it may push choice points and frames or continue as another goal.
    Control(fn(&mut Machine) -> Result<Step>),
}

pub struct Builtin {
    pub name: &'static str,
    /// Each argument's name and mode.
    pub parameters: &'static [(&'static str, Mode)],
    pub documentation: &'static str,
    /// Programs cannot redefine it.
    pub iso: bool,
    /// It has no side effects.
    pub pure: bool,
    pub body: Body,
}

/// Every built-in that is linked into the program.
#[allow(unsafe_code)]
#[linkme::distributed_slice]
pub static BUILTINS: [&'static Builtin];
