//! What is kept of the place where an exception was raised, and of the clauses that were waiting.

use crate::linkage::{Code, Predicate};
use crate::shared::Shared;
use crate::store::Origin;
use ronri_clause::Op;

/// A clause that was waiting for a call to return.
#[derive(Clone, Copy, PartialEq)]
pub struct Caller {
    pub predicate: Shared<Predicate>,
    pub origin: Origin,
}

/// What is known of the place where the last exception was raised.
#[derive(Clone, Copy)]
pub(crate) enum Raised {
    Unknown,
    /// The address of an instruction, or of a part of an operation in a normal form.
    At(usize),
    /// The number of a plain built-in that native code called.
    InBuiltin(usize),
}

fn spans<T>(items: &[T], address: usize) -> bool {
    let range = items.as_ptr_range();
    (range.start.addr()..range.end.addr()).contains(&address)
}

impl Code {
    pub(crate) fn may_have_raised(&self, raised: Raised) -> bool {
        let ops = self.form.as_ref().map_or(&[][..], |form| &form.ops);
        match raised {
            Raised::Unknown => false,
            Raised::At(address) => {
                spans(ops, address) || self.instructions.get().is_some_and(|it| spans(it, address))
            }
            Raised::InBuiltin(id) => {
                ops.iter().any(|op| matches!(op, Op::Builtin(callee, _) if callee.id == id))
            }
        }
    }

    pub(crate) fn caller(&self) -> Caller {
        Caller {
            predicate: self.predicate.source.map_or(self.predicate, |source| source.0),
            origin: self.origin,
        }
    }
}
