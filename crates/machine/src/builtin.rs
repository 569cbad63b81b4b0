//! The type that describes a built-in predicate. `#[builtin]` makes one from a function.

use ronri_term::{Cell, Result, Tag};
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

/// A `bool` or a `Step` in one word, so that a result of it comes back in registers.
pub struct Packed<T>(u64, PhantomData<T>);

/// No term has a header's tag, so the steps without a goal do.
#[inline(always)]
const fn step_word(number: usize) -> u64 {
    (number as u64) << 3 | Tag::Header as u64
}

impl From<bool> for Packed<bool> {
    #[inline(always)]
    fn from(succeeded: bool) -> Packed<bool> {
        Packed(succeeded.into(), PhantomData)
    }
}

impl From<Packed<bool>> for bool {
    #[inline(always)]
    fn from(packed: Packed<bool>) -> bool {
        packed.0 != 0
    }
}

impl From<Step> for Packed<Step> {
    #[inline(always)]
    fn from(step: Step) -> Packed<Step> {
        let word = match step {
            Step::False => step_word(0),
            Step::True => step_word(1),
            Step::Apply { extra } => step_word(2 + extra),
            Step::Call(goal) => goal.bits(),
        };
        Packed(word, PhantomData)
    }
}

impl From<Packed<Step>> for Step {
    #[inline(always)]
    fn from(packed: Packed<Step>) -> Step {
        match (Cell::from_bits(packed.0), packed.0 as usize >> 3) {
            (goal, _) if goal.tag() != Tag::Header => Step::Call(goal),
            (_, number @ 2..) => Step::Apply { extra: number - 2 },
            (_, number) => (number == 1).into(),
        }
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
