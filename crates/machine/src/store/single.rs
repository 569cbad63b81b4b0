//! The store for `max=1`: a word for each argument, which native code reads and writes in place of the list.
//!
//! The first of them also says whether the clause exists. After the arguments comes a word that native code
//! sets when it retracts. The machine settles the list from the words before it looks at the list, and
//! mirrors the list in the words after it has changed it.

use super::Store;
use super::clause::{Filter, Origin};
use ronri_clause::declaration::Shape;
use ronri_term::{Cell, Tag};

/// The first word while there is no clause.
pub const VACANT: Cell = Cell::pointer(0, Tag::List);
/// The first word while only the list knows.
const ELSEWHERE: Cell = Cell::pointer(0, Tag::Struct);
const UNCHANGED: Cell = Cell::int(0);

impl Store {
    fn is_single(&self) -> bool {
        self.special.as_ref().is_some_and(|special| special.plan.shape == Shape::Single)
    }

    pub fn single_address(&mut self) -> usize {
        self.single.as_mut_ptr() as usize
    }

    /// The arguments of the one clause, if the words have it.
    pub fn single_fact(&self) -> Option<&[Cell]> {
        self.single.first().filter(|first| first.is_immediate()).map(|_| &self.single[..self.arity])
    }

    /// How many clauses there are, settled or not.
    #[inline(always)]
    pub fn current_count(&self) -> usize {
        match self.single.first() {
            Some(&first) if first != ELSEWHERE => usize::from(first != VACANT),
            _ => self.count,
        }
    }

    /// Brings the list up to date with what native code has done to the words.
    #[inline(always)]
    pub fn settle(&mut self) {
        if self.single.first().is_some_and(|&first| first != ELSEWHERE) {
            self.settle_single();
        }
    }

    fn settle_single(&mut self) {
        let retracted = std::mem::replace(&mut self.single[self.arity.max(1)], UNCHANGED) != UNCHANGED;
        if retracted && let Some(clause) = { self.clauses().next() } {
            self.erase(clause);
        }
        if self.count == 0 && self.single[0] != VACANT {
            let words = std::mem::take(&mut self.single);
            let clause = self.make(&words[..self.arity], false, Origin::Asserted);
            self.single = words;
            self.insert_beside_any_cursor(clause);
        }
    }

    /// Makes the words say what the list has. The store must be settled.
    pub(super) fn mirror(&mut self) {
        if !self.is_single() {
            return self.single.first_mut().into_iter().for_each(|first| *first = ELSEWHERE);
        }
        if self.single.is_empty() {
            self.single = vec![UNCHANGED; self.arity.max(1) + 1].into();
        }
        match self.all.open(self.generation).take(&Filter::NONE) {
            None => self.single[0] = VACANT,
            Some(clause) if clause.is_flat() => {
                self.single[0] = Cell::NIL;
                self.single[..self.arity].copy_from_slice(clause.cells());
            }
            Some(_) => self.single[0] = ELSEWHERE,
        }
    }
}
