//! What a program knows of the hidden predicates that stand for its meta-calls: how to find an equal one,
//! and what they have cost.

use crate::linkage::Predicate;
use crate::shared::Shared;
use ronri_term::{Atom, Cell, Functor};
use rustc_hash::FxHashMap;

/// What a predicate costs besides its clauses, in cells of a clause.
const OVERHEAD: usize = 32;

/// What a hidden predicate is made for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Budget {
    Source,
    Asserted,
    /// A goal that is built at run time.
    Shape,
}

impl Budget {
    fn cells(self) -> usize {
        if self == Budget::Source { 1 << 22 } else { 1 << 17 }
    }
}

#[derive(Default)]
pub(crate) struct Shape {
    /// The module, and then the body in prefix order. A module stands as a functor without arguments.
    pub functors: Vec<Functor>,
    pub arguments: Vec<Cell>,
}

/// The atoms in the keys are kept by the clauses that were made from them.
#[derive(Default)]
pub(crate) struct Hidden {
    pub by_clauses: FxHashMap<Box<[Cell]>, (Atom, Budget)>,
    pub by_shape: FxHashMap<Box<[Functor]>, Shared<Predicate>>,
    /// Scratch space, which spares each call an allocation.
    pub shape: Shape,
    /// The names that the clause being compiled has been given, which its code must keep.
    pub named: Vec<Atom>,
    spent: [usize; 3],
    /// How many names have been given out.
    pub count: usize,
}

impl Hidden {
    pub(crate) fn is_spent(&self, budget: Budget) -> bool {
        self.spent[budget as usize] >= budget.cells()
    }

    pub(crate) fn add(&mut self, key: &[Cell], name: Atom, budget: Budget) {
        self.spent[budget as usize] += key.len() + OVERHEAD;
        self.by_clauses.insert(key.into(), (name, budget));
    }

    /// Gives back what some predicates have cost. None of them may have a shape.
    pub(crate) fn remove(&mut self, is_dead: impl Fn(Atom) -> bool) {
        for (key, (_, budget)) in self.by_clauses.extract_if(|_, (name, _)| is_dead(*name)) {
            self.spent[budget as usize] -= key.len() + OVERHEAD;
        }
    }
}
