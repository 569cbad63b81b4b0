//! The hidden versions of a predicate that return one argument in a register, and the calls of them.
//!
//! A predicate that is getting hot has its calls changed to such versions. A version is made from its
//! source's code and is dissolved when that changes; a call that still reaches it goes to the source.

use crate::linkage::{Code, Definition, Predicate, Version};
use crate::machine::Machine;
use crate::next::Next;
use crate::shared::Shared;
use crate::store::Clause;
use crate::system::System;
use ronri_clause::{Callee, CalleeKind, Form};
use ronri_term::{Attributes, Functor, Result};
use std::sync::Arc;

/// How many predicates that end in calls of one another get their versions together.
const MAX_GROUP: usize = 16;

/// A predicate and the position of an argument.
type Output = (Shared<Predicate>, usize);

fn as_callee(version: Shared<Predicate>, original: &Callee) -> Callee {
    Callee {
        id: version.id,
        functor: version.functor,
        kind: CalleeKind::Clauses { meta_arguments: 0 },
        ..*original
    }
}

impl Machine {
    /// The record of a version, which has no definition if it is new.
    fn version(&mut self, (source, position): Output) -> Version {
        if let Some(&known) = source.versions.borrow().iter().find(|version| version.position == position) {
            return known;
        }
        let predicate = self.program.hidden_version(
            source,
            position,
            Functor::new(source.functor.name(), source.arity() - 1),
        );
        let version = Version { position, predicate, refused: false };
        source.versions.borrow_mut().push(version);
        version
    }

    /// The clauses of an output's version. The outputs that their last calls pass it to join `group`.
    fn returning_forms(
        &mut self,
        (source, position): Output,
        group: &mut Vec<Output>,
    ) -> Option<Vec<(Shared<Code>, Form)>> {
        if source.source.is_some()
            || source.properties().dynamic
            || source.meta_arguments() != 0
            || source.clause_count() == 0
        {
            return None;
        }
        let own = self.version((source, position)).predicate;
        let codes = self.compiled_clauses(source)?;
        let mut last_call = |callee: &Callee, position: usize| {
            let output = (self.program.numbered[callee.id], position);
            let version = Some(self.version(output)).filter(|version| !version.refused)?.predicate;
            version.callers.borrow_mut().insert(own);
            group.extend((!version.is_defined() && !group.contains(&output)).then_some(output));
            Some(as_callee(version, callee))
        };
        codes
            .into_iter()
            .map(|code| Some((code, code.form.as_ref()?.returning(position, &mut last_call)?)))
            .collect()
    }

    /// The version that returns an output, if it and every predicate that it ends in can have one.
    fn returning(&mut self, output: Output) -> Option<Shared<Predicate>> {
        let version = Some(self.version(output)).filter(|version| !version.refused)?.predicate;
        if version.is_defined() {
            return Some(version);
        }
        let (mut group, mut members) = (vec![output], Vec::new());
        while let Some(&member) = group.get(members.len()) {
            let Some(forms) = self.returning_forms(member, &mut group).filter(|_| group.len() <= MAX_GROUP)
            else {
                output
                    .0
                    .versions
                    .borrow_mut()
                    .iter_mut()
                    .for_each(|it| it.refused |= it.position == output.1);
                return None;
            };
            members.push(forms);
        }
        let heads: Vec<_> =
            group.iter().map(|&member| self.heads_without(member).ok()).collect::<Option<_>>()?;
        for ((member, forms), heads) in group.into_iter().zip(members).zip(heads) {
            let version = self.version(member).predicate;
            for ((source, form), cells) in forms.into_iter().zip(heads) {
                let clause = Clause::new(&cells, false, source.origin);
                self.give_code(version, clause, Some(Arc::new(form)), source.atoms.clone());
                self.insert_clause(version, clause, false);
            }
            version.definition.set(Definition::Clauses);
        }
        Some(version)
    }

    /// Each clause's head less one argument, which is all that a version's store needs to select by.
    fn heads_without(&mut self, (source, position): Output) -> Result<Vec<Vec<ronri_term::Cell>>> {
        let head = |clause: Clause| {
            let base = self.heap.load_cells(clause.cells())?;
            let mut cells = self.heap.slice(base, source.arity()).to_vec();
            cells.remove(position);
            self.heap.store_in_place(&mut cells, 0, Attributes::Drop);
            self.heap.top = base;
            Ok(cells)
        };
        source.clauses().into_iter().map(head).collect()
    }

    /// Makes a predicate's calls take their new outputs in registers.
    #[cold]
    pub fn take_results(&mut self, predicate: Shared<Predicate>) {
        for clause in predicate.clauses() {
            let Ok(code) = self.code(predicate, clause) else { return };
            let mut returning = |callee: &Callee, position: usize| {
                let version = self.returning((self.program.numbered[callee.id], position))?;
                version.callers.borrow_mut().insert(predicate);
                Some(as_callee(version, callee))
            };
            if let Some(form) = code
                .form
                .as_ref()
                .filter(|_| code.is_current())
                .and_then(|it| it.taking_results(&mut returning))
            {
                self.drop_selection(predicate, false);
                self.program.retire_code(clause);
                self.give_code(predicate, clause, Some(Arc::new(form)), code.atoms.clone());
            }
        }
    }

    /// Dissolves a predicate's versions, or the predicate itself if it is one, because its code is out of date.
    pub(crate) fn dissolve_versions(&mut self, predicate: Shared<Predicate>) {
        predicate.versions.borrow_mut().iter_mut().for_each(|version| version.refused = false);
        let versions =
            predicate.versions.borrow().iter().map(|version| version.predicate).collect::<Vec<_>>();
        for version in versions.into_iter().chain(predicate.source.map(|_| predicate)) {
            if version.is_defined() {
                version.definition.set(Definition::Undefined);
                self.erase_where(version, |_| true);
                self.program.dissolved.push(version);
            }
        }
    }

    /// Calls the source of a dissolved version, under a frame that hands back the output.
    #[cold]
    pub(crate) fn call_source(&mut self, (source, position): Output) -> Result<Next> {
        let output = self.heap.variable()?;
        self.push_system_frame(System::Deliver, &[output])?;
        self.registers.copy_within(position..source.arity() - 1, position + 1);
        self.registers[position] = output;
        Ok(Next::Call(source))
    }
}
