//! Handing the records of dead predicates to new ones, while atoms are reclaimed.
//!
//! An undefined predicate does not keep its own name alive. It is dead if nothing else keeps that name or
//! its module's, since no goal, clause or code can then lead to it. Whatever points at a predicate marks
//! those two atoms, so the marks alone decide. Its bases and versions have the same name, and go with it.

use crate::linkage::{Code, Definition, Entry, Instruction, Predicate, Properties};
use crate::machine::Machine;
use crate::program::{Program, VACANT};
use crate::shared::Shared;
use crate::update::cursor_owner;
use fixedbitset::FixedBitSet;
use ronri_clause::Op;
use ronri_term::{Atom, atom};
use rustc_hash::FxHashSet;

impl Predicate {
    /// Whether a new record of the same name would do as well.
    fn is_blank(&self) -> bool {
        let store = self.store.borrow();
        matches!(self.definition(), Definition::Undefined)
            && self.properties() == Properties::default()
            && self.meta_declaration.borrow().is_none()
            && self.selections.borrow().is_empty()
            && store.owned().next().is_none()
            && store.special.is_none()
            && !store.is_dormant()
    }
}

impl Program {
    /// A callee may have been imported under another name than the clause has for it.
    fn mark_callees(&self, code: &Code, mark: &mut dyn FnMut(Atom)) {
        for op in code.form.iter().flat_map(|form| &form.ops) {
            if let Op::Call(callee, _) | Op::Execute(callee, _) = op {
                self.numbered[callee.id].mark_atoms(mark);
            }
        }
        for instruction in code.instructions.get().into_iter().flatten() {
            if let Instruction::Call(callee, _) | Instruction::Execute(callee) = instruction {
                callee.get().mark_atoms(mark);
            }
        }
    }
}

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

    /// Marks the names of the predicates that must keep their records. `used` has the entries on the stack.
    pub(crate) fn mark_predicates(&self, used: &FxHashSet<Shared<Entry>>, mark: &mut dyn FnMut(Atom)) {
        let program = &self.program;
        // A module that has not been set up has these as its bases.
        [atom::USER, atom::SYSTEM, VACANT.name()].into_iter().for_each(&mut *mark);
        for predicate in program.numbered.iter().filter(|it| program.keeps_records || !it.is_blank()) {
            predicate.mark_atoms(mark);
            if let Definition::Imported(source) = predicate.definition() {
                source.mark_atoms(mark);
            }
        }
        program.codes.iter().for_each(|code| program.mark_callees(code, mark));
        let entries = used.iter().chain(program.retired_selections.iter().flatten());
        (entries.filter_map(|entry| entry.owner()))
            .chain(program.codes.iter().map(|code| code.predicate))
            .chain(self.choice.chain().filter_map(cursor_owner))
            .chain(self.backtrace.iter().map(|caller| caller.predicate))
            .chain(program.dissolved.iter().chain(program.hidden.by_shape.values()).copied())
            .chain(self.tables.predicates_in_use())
            .for_each(|predicate| predicate.mark_atoms(mark));
        program.hidden.by_clauses.values().copied().for_each(mark);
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
