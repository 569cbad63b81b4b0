//! What the machine is to do next: within a run, on a supervisor's order, and at the end of a query.

use crate::linkage::{Entry, Instruction, Predicate};
use crate::shared::Shared;
use ronri_term::{Atom, Cell, StoredTerm};

/// What the machine does next.
#[derive(Clone, Copy)]
pub(crate) enum Next {
    /// The arguments are in the registers.
    Call(Shared<Predicate>),
    Run(Shared<Instruction>),
    Proceed,
    Backtrack,
    /// Runs an entry's native code.
    Native(Shared<Entry>),
    /// Looks for a handler for the ball.
    Unwind,
    Succeed,
    Fail,
    /// The status is a whole word, as the other payloads are, so that this type travels in registers.
    Halt(i64),
}

/// What a supervisor wants of the running goal.
#[derive(Clone, Copy, Debug)]
pub enum Order {
    Continue,
    /// Fail back to the choice point with this mark. No `catch/3` sees that, and no cleanup may be newer.
    Abandon(Cell),
    /// Call this predicate without arguments first, in this module. The order is dropped unless the
    /// machine is about to make a call.
    Insert(Atom, Atom),
}

/// How a query ended.
#[derive(Debug)]
pub enum Ending {
    True,
    False,
    /// An exception that nothing caught.
    Error(StoredTerm),
    Halt(i32),
}
