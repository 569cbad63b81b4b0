//! Calling and updating a table of facts without leaving native code. The arguments are in the registers,
//! and a step that gives nothing has done nothing.

use crate::dispatch::unify_head;
use crate::linkage::{Definition, Predicate};
use crate::machine::Machine;
use crate::search::Arguments;
use crate::shared::Shared;
use crate::store::{Clause, Found, Origin, Placement};
use ronri_clause::declaration::Plan;
use ronri_term::Result;
use std::sync::Arc;

/// Where native code finds a predicate's store.
pub struct FactTable {
    pub store: usize,
    /// Whether its first clauses are facts of constants.
    pub is_flat: bool,
    /// The plan of its special store, and the addresses of the directory and of the single clause's words.
    pub special: Option<(Arc<Plan>, [usize; 2])>,
}

impl Machine {
    /// The store of a predicate that is selected from by its store. The compiler is told when its
    /// definition or its declaration changes.
    pub fn fact_table(&mut self, predicate: Shared<Predicate>) -> Option<FactTable> {
        let is_own = matches!(predicate.definition(), Definition::Clauses) && !predicate.properties().tabled;
        if !is_own || predicate.is_compiled_whole() {
            return None;
        }
        self.note_native_source(predicate);
        let (address, mut store) = (predicate.store.as_ptr() as usize, predicate.store.borrow_mut());
        let (single, is_flat) = (store.single_address(), store.clauses().take(32).all(Clause::is_flat));
        let special =
            store.special.as_mut().map(|it| (it.plan.clone(), [&raw mut it.directory as usize, single]));
        Some(FactTable { store: address, is_flat, special })
    }

    #[inline(always)]
    fn unify_fact(&mut self, predicate: Shared<Predicate>, fact: Clause) -> Result<bool> {
        unify_head(&mut self.heap, fact, predicate.arity(), |_, index| self.registers[index])
    }

    #[inline(always)]
    pub(crate) fn call_facts(&mut self, predicate: Shared<Predicate>) -> Result<Option<bool>> {
        if predicate.has_rules() {
            return Ok(None);
        }
        match self.open_call(predicate)? {
            Found::Clause(fact) => self.unify_fact(predicate, fact).map(Some),
            found => Ok(Some(matches!(found, Found::Present))),
        }
    }

    #[inline(always)]
    pub(crate) fn next_fact(&mut self, predicate: Shared<Predicate>) -> Result<Option<bool>> {
        if predicate.has_rules() {
            return Ok(None);
        }
        self.advance_cursor(predicate).map_or(Ok(false), |fact| self.unify_fact(predicate, fact)).map(Some)
    }

    #[inline(always)]
    pub(crate) fn assert_fact(&mut self, predicate: Shared<Predicate>, first: bool) -> Result<()> {
        self.scratch.clear();
        self.scratch.extend(self.registers[..predicate.arity()].iter().map(|&cell| self.heap.deref(cell)));
        let placement = if first { Placement::First } else { Placement::Last };
        self.add_gathered(predicate, false, placement, Origin::Asserted).map(drop)
    }

    /// Retracts the one fact that may match, or with `once` the first that does.
    #[inline(always)]
    pub(crate) fn retract_fact(&mut self, predicate: Shared<Predicate>, once: bool) -> Result<Option<bool>> {
        if predicate.has_rules() {
            return Ok(None);
        }
        let arguments: Arguments = self.registers[..predicate.arity()].iter().copied().collect();
        let (only, opened, filter) = self.open_search(predicate, &arguments);
        let mut cursor = opened;
        let mut fact = only.or_else(|| cursor.take(&filter));
        while let Some(candidate) = fact
            && let Some(_) = cursor.seek(&filter)
        {
            if !once {
                return Ok(None);
            }
            let (mark, boundary) =
                (self.heap.trail_top, std::mem::replace(&mut self.heap.boundary, usize::MAX));
            let unified = self.unify_fact(predicate, candidate);
            self.heap.boundary = boundary;
            if unified? {
                return self.finish_retract(predicate, candidate, cursor.passed_since(opened));
            }
            self.heap.undo_to(mark);
            fact = cursor.take(&filter);
        }
        match fact {
            Some(last) if self.unify_fact(predicate, last)? => {
                self.finish_retract(predicate, last, cursor.passed_since(opened))
            }
            _ => Ok(Some(false)),
        }
    }

    #[inline(always)]
    fn finish_retract(
        &mut self,
        predicate: Shared<Predicate>,
        fact: Clause,
        passed: usize,
    ) -> Result<Option<bool>> {
        self.retract(predicate, fact)?;
        if predicate.store.borrow_mut().note_passed(passed) {
            self.purge(predicate);
        }
        Ok(Some(true))
    }
}
