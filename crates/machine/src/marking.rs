//! Marking the atoms that a program's modules, predicates and code hold. What a hidden predicate holds
//! counts only if something leads to its name, since nothing else can call it.

use crate::linkage::{Code, Definition, Instruction, Predicate, Properties};
use crate::program::{Program, VACANT};
use fixedbitset::FixedBitSet;
use ronri_clause::Op;
use ronri_term::{Atom, atom, stored_atoms};
use rustc_hash::FxHashMap;

type Mark<'a> = &'a mut dyn FnMut(Atom);

/// The names of the hidden predicates that have not been reached, each with the atoms that it holds.
pub(crate) struct Unreached(FxHashMap<Atom, Vec<Atom>>);

impl Unreached {
    pub fn has(&self, module: Atom, name: Atom) -> bool {
        module == atom::SYSTEM && self.0.contains_key(&name)
    }

    /// Marks the atoms that `visit` finds, or sets them aside if their owner is hidden.
    fn mark_for(&mut self, owner: &Predicate, mark: Mark, visit: impl FnOnce(Mark)) {
        match (owner.module == atom::SYSTEM).then(|| self.0.get_mut(&owner.functor.name())).flatten() {
            Some(held) => visit(&mut |atom| held.push(atom)),
            None => visit(mark),
        }
    }

    /// Takes out those that the marks lead to. What the others hold is marked too, since they still exist.
    pub fn finish_marking(&mut self, marks: &mut FixedBitSet) {
        let mut later: Vec<_> = self.0.keys().copied().filter(|name| marks[name.index() as usize]).collect();
        while let Some(atom) = later.pop() {
            marks.insert(atom.index() as usize);
            later.extend(self.0.remove(&atom).into_iter().flatten());
        }
        self.0.values().flatten().for_each(|atom| marks.insert(atom.index() as usize));
    }
}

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

    fn mark_contents(&self, mark: Mark) {
        self.mark_atoms(mark);
        if let Definition::Imported(source) = self.definition() {
            source.mark_atoms(mark);
        }
        self.meta_declaration.borrow().iter().for_each(|head| stored_atoms(head.cells(), &mut *mark));
        let store = self.store.borrow();
        store.mark_declared_atoms(mark);
        for clause in store.owned() {
            stored_atoms(clause.cells(), &mut *mark);
            clause.origin().file().into_iter().for_each(&mut *mark);
        }
    }
}

impl Program {
    pub(crate) fn mark_atoms(&self, mark: Mark) -> Unreached {
        // A module that has not been set up has the first two as its bases.
        [atom::USER, atom::SYSTEM, VACANT.name()].into_iter().for_each(&mut *mark);
        let modules = self.modules.iter().flat_map(|(&name, module)| module.base.into_iter().chain([name]));
        modules.for_each(&mut *mark);
        let hidden = self.hidden.by_clauses.values().filter(|_| !self.keeps_records);
        let mut unreached = Unreached(hidden.map(|&(name, _)| (name, Vec::new())).collect());
        for predicate in self.numbered.iter().filter(|it| self.keeps_records || !it.is_blank()) {
            unreached.mark_for(predicate, mark, |mark| predicate.mark_contents(mark));
        }
        for code in &self.codes {
            unreached.mark_for(&code.predicate, mark, |mark| self.mark_code(code, mark));
        }
        unreached
    }

    fn mark_code(&self, code: &Code, mark: Mark) {
        code.predicate.mark_atoms(mark);
        code.atoms.iter().copied().for_each(&mut *mark);
        // A callee may have been imported under another name than the clause has for it.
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
