//! What a declaration adds to a store.

use super::clause::{Clause, Origin};
use super::directory::Directory;
use ronri_clause::declaration::{Interval, Plan};
use ronri_term::{Cell, StoredTerm};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The least number of erasures between two purges.
pub(super) const PURGE_STEP: usize = 16;
/// The most facts that are kept for reuse, and the most keys that an index has room for at first.
pub(super) const MAX_SPARE: usize = 1 << 16;
/// How many purged clauses that are not flat are kept for reuse.
const MAX_OTHERS: usize = 2 * PURGE_STEP;

/// The clauses that a `known` predicate may have, by their cells. They hold the code of their copies.
#[derive(Default)]
pub(crate) struct KnownClauses(FxHashMap<Box<[Cell]>, Clause>);

impl KnownClauses {
    pub fn clauses(&self) -> impl Iterator<Item = Clause> {
        self.0.values().copied()
    }

    pub fn get(&self, cells: &[Cell]) -> Option<Clause> {
        self.0.get(cells).copied()
    }

    pub fn add(&mut self, cells: &[Cell], is_rule: bool) {
        self.0.entry(cells.into()).or_insert_with(|| Clause::new(cells, is_rule, Origin::Asserted));
    }
}

impl Drop for KnownClauses {
    fn drop(&mut self) {
        self.clauses().for_each(Clause::free);
    }
}

pub(crate) struct Special {
    pub directory: Directory,
    pub plan: Arc<Plan>,
    pub known: KnownClauses,
    /// `Place-Statements`, for messages. It also keeps the atoms of the plan.
    pub source: StoredTerm,
    pub(super) purge_step: usize,
    pub(super) most_spare: usize,
    others: Vec<Clause>,
}

impl Special {
    pub fn new(plan: Plan, known: KnownClauses, source: StoredTerm, count: usize) -> Box<Special> {
        let declaration = &plan.declaration;
        let purge_step = match declaration.interval {
            Interval::Short => 16 * PURGE_STEP,
            Interval::Normal => 2 * PURGE_STEP,
            Interval::Long => 1,
        };
        let saves = declaration.saves_space || declaration.interval == Interval::Long;
        let expected = declaration.max.filter(|_| !declaration.saves_space).unwrap_or(0).max(count);
        Box::new(Special {
            directory: Directory::new(&plan.shape, expected),
            plan: Arc::new(plan),
            known,
            source,
            purge_step,
            most_spare: if saves { purge_step } else { MAX_SPARE },
            others: Vec::new(),
        })
    }

    pub(super) fn take_spare(&mut self, length: usize) -> Option<Clause> {
        let at = self.others.iter().rposition(|clause| clause.cells().len() == length)?;
        Some(self.others.swap_remove(at))
    }

    pub(super) fn keep_spare(&mut self, clause: Clause) {
        if self.others.len() < MAX_OTHERS.min(self.most_spare) {
            self.others.push(clause)
        } else {
            clause.free()
        }
    }
}

impl Drop for Special {
    fn drop(&mut self) {
        self.others.drain(..).for_each(Clause::free);
    }
}
