//! Handing the records of dead predicates to new ones, while atoms are reclaimed.
//!
//! An undefined predicate does not keep its own name alive. It is dead if nothing else keeps that name or
//! its module's, since no goal, clause or code can then lead to it. Whatever points at a predicate marks
//! those two atoms, so the marks alone decide. Its bases and versions have the same name, and go with it.

use crate::linkage::{Entry, Predicate};
use crate::machine::Machine;
use crate::marking::Unreached;
use crate::shared::Shared;
use crate::update::cursor_owner;
use fixedbitset::FixedBitSet;
use ronri_term::{Atom, atom};
use rustc_hash::FxHashSet;

impl Machine {
    /// Frees the erased clauses of undefined predicates, which no update will come to purge.
    pub(crate) fn purge_undefined(&mut self) {
        for id in 0..self.program.numbered.len() {
            let predicate = self.program.numbered[id];
            if !predicate.is_defined() && predicate.store.borrow().erased.len() > 0 {
                self.purge(predicate);
            }
        }
    }

    /// Marks the names of the predicates that the computation refers to. `used` has the entries on the stack.
    pub(crate) fn mark_predicates_in_use(&self, used: &FxHashSet<Shared<Entry>>, mark: &mut dyn FnMut(Atom)) {
        let program = &self.program;
        let entries = used.iter().chain(program.retired_selections.iter().flatten());
        (entries.filter_map(|entry| entry.owner()))
            .chain(self.choice.chain().filter_map(cursor_owner))
            .chain(self.backtrace.iter().map(|caller| caller.predicate))
            .chain(program.dissolved.iter().chain(program.hidden.by_shape.values()).copied())
            .chain(self.tables.predicates_in_use())
            .for_each(|predicate| predicate.mark_atoms(mark));
    }

    /// Undefines the hidden predicates that nothing leads to. Their records go the next time.
    pub(crate) fn wipe_hidden(&mut self, unreached: &Unreached) {
        self.program.hidden.remove(|name| unreached.has(atom::SYSTEM, name));
        let is_dead = |it: &Shared<Predicate>| unreached.has(it.module, it.functor.name());
        let dead: Vec<_> = self.program.numbered.iter().copied().filter(is_dead).collect();
        // Their callers' present code does not call them, and need not be compiled again.
        dead.iter().for_each(|predicate| drop(predicate.callers.take()));
        dead.into_iter().filter(|it| it.source.is_none()).for_each(|predicate| _ = self.wipe(predicate));
    }

    /// Frees the record of each predicate whose name or module is not among the marked atoms.
    pub(crate) fn recycle_predicates(&mut self, marks: &FixedBitSet) {
        let is_dead = |it: &Predicate| {
            !(marks[it.module.index() as usize] && marks[it.functor.name().index() as usize])
        };
        let dead: Vec<_> = self.program.numbered.iter().copied().filter(|it| is_dead(it)).collect();
        if dead.is_empty() {
            return;
        }
        let entries = dead.iter().filter_map(|predicate| predicate.entries.get()).flatten();
        self.with_compiler(|compiler, _| entries.for_each(|&entry| compiler.forget(entry)));
        for (_, owners) in &mut self.sampling.stretches {
            owners.take_if(|owners| owners.iter().any(|owner| is_dead(owner)));
        }
        self.tables.drop_groups(is_dead, self.choice);
        self.program.vacate(is_dead);
    }
}
