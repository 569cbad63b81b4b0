//! The type that describes a built-in predicate. `#[builtin]` makes one from a function.

use ronri_term::{Cell, Result};
use std::marker::PhantomData;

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

/// A function from the machine to a `Result<T>`. Its type is hidden, so that a program can hold
/// built-ins without knowing the machine that holds the program. Only `Function::new` makes one.
#[derive(Clone, Copy)]
pub struct Function<T>(pub(crate) fn(), pub(crate) PhantomData<fn() -> T>);

#[derive(Clone, Copy)]
pub enum Body {
    /// Deterministic, and run in the middle of a clause.
    Plain(Function<bool>),
    /// Reached by a call, so it may push choice points and frames or continue as another goal.
    Control(Function<Step>),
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
