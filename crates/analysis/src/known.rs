//! What is kept of a predicate once it has been read.

use crate::program::{Clause, Predicate, PredicateId};
use crate::table::Row;
use ronri_clause::{Callee, Op, Term};
use rustc_hash::FxHashMap;
use std::cell::Cell as Mutable;
use std::rc::Rc;

/// Sets of arguments, one bit each. They only grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Needs {
    pub ground: u64,
    /// These are called or asserted, so the downward pass must keep their shape.
    pub shaped: u64,
}

pub(crate) type KnownPredicates = FxHashMap<PredicateId, Rc<Known>>;

/// What an operation calls, and with which arguments.
pub(crate) fn called(op: &Op) -> Option<(&Callee, &[Term])> {
    match op {
        Op::Builtin(callee, terms) | Op::Call(callee, terms) | Op::Execute(callee, terms) => {
            Some((callee, terms))
        }
        _ => None,
    }
}

pub(crate) struct Known {
    pub id: PredicateId,
    pub predicate: Predicate,
    /// What stands in for its clauses, if anything.
    pub row: Option<Row>,
    pub clauses: Vec<Clause>,
    pub needs: Mutable<Needs>,
}

impl Known {
    pub fn callees(&self) -> impl Iterator<Item = PredicateId> {
        let forms = self.clauses.iter().filter_map(|clause| match clause {
            Clause::Form(form) => Some(form),
            Clause::Cells { .. } => None,
        });
        forms.flat_map(|form| &form.ops).filter_map(called).map(|(callee, _)| callee.id)
    }
}
