//! The hidden predicates. They are private predicates of `system` whose bodies name the module that
//! they run in. Equal ones are shared, and each source of them has a budget for those that are alive.

use crate::hidden::Budget;
use crate::machine::Machine;
use crate::store::{Origin, Placement};
use ronri_term::{Atom, Attributes, Cell, atom};

/// The most arguments of a hidden predicate.
pub(super) const MAX_ARGUMENTS: usize = 200;
/// Stands for a predicate's own name in the clauses by which it is found.
const UNNAMED: Atom = Atom::latin1(b'$');

impl Machine {
    /// The name of the hidden predicate whose clauses `make` builds from that name.
    pub(super) fn hidden_predicate(
        &mut self,
        budget: Budget,
        make: impl Fn(&mut Machine, Atom) -> Option<Vec<Cell>>,
    ) -> Option<Atom> {
        let clauses = make(self, UNNAMED)?;
        let clauses = self.heap.list(clauses).ok()?;
        let key = self.heap.store(clauses, Attributes::Drop);
        let hidden = &mut self.program.hidden;
        if let Some(&(name, _)) = hidden.by_clauses.get(key.cells()) {
            hidden.named.push(name);
            return Some(name);
        }
        if hidden.is_spent(budget) {
            return None;
        }
        hidden.count += 1;
        let name = self.atom(&format!("$hidden {}", self.program.hidden.count));
        for clause in make(self, name)? {
            let origin = Origin::Source { file: atom::EMPTY, line: 0 };
            self.add_clause(atom::SYSTEM, clause, Placement::Last, origin).ok()?;
        }
        self.program.hidden.add(key.cells(), name, budget);
        self.program.hidden.named.push(name);
        Some(name)
    }

    /// The clause `name(arguments...) :- module:body`.
    pub(super) fn hidden_rule(
        &mut self,
        name: Atom,
        arguments: &[Cell],
        module: Atom,
        body: Cell,
    ) -> Option<Cell> {
        let parts = [self.hidden_head(name, arguments)?, self.within(module, body)?];
        self.build(atom::NECK, &parts)
    }

    pub(super) fn hidden_head(&mut self, name: Atom, arguments: &[Cell]) -> Option<Cell> {
        (arguments.len() <= MAX_ARGUMENTS).then(|| self.build(name, arguments))?
    }

    pub(super) fn hidden_goal(&mut self, name: Atom, arguments: &[Cell]) -> Option<Cell> {
        let goal = self.build(name, arguments)?;
        self.within(atom::SYSTEM, goal)
    }

    /// The name of the hidden predicate that takes some variables and calls a goal.
    pub(super) fn hidden_call(
        &mut self,
        budget: Budget,
        variables: &[Cell],
        module: Atom,
        goal: Cell,
    ) -> Option<Atom> {
        let body = self.build(atom::CALL, &[goal])?;
        self.hidden_predicate(budget, |m, name| Some(vec![m.hidden_rule(name, variables, module, body)?]))
    }
}
