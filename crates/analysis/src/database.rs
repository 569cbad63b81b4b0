//! Clauses that are asserted while the program runs. They are filed by name and arity alone, since the
//! module that an assertion reaches can depend on what was asserted before.

use crate::effects::{Effects, Outcome};
use crate::known::Known;
use crate::pattern::{Detail, roots, widen};
use crate::program::{Clause, Definition};
use crate::solver::Run;
use crate::state::{Holds, Id, State};
use ronri_term::{Atom, Functor, atom};

const NECK: Functor = Functor::new(atom::NECK, 2);

/// The module and head of a clause, and its body with the module of that if it is a rule.
type Parts = (Atom, Id, Option<(Atom, Id)>);

fn split(state: &State, module: Atom, clause: Id) -> Option<Parts> {
    let (module, clause) = state.strip_module(module, clause)?;
    let Some(head) = state.matching(clause, NECK) else { return Some((module, clause, None)) };
    let (owner, plain) = state.strip_module(module, head)?;
    Some((owner, plain, Some((module, head + 1))))
}

/// Whether facts may be added to a predicate by parts of the system that the analysis does not read.
fn is_systems_state(known: &Known) -> bool {
    known.predicate.is_system && known.predicate.definition == Definition::Dynamic
}

fn loaded_heads(known: &Known) -> Option<State> {
    let (mut heads, arity) = (None, known.predicate.functor.arity());
    for clause in &known.clauses {
        let (state, arguments) = match clause {
            Clause::Form(form) => {
                let mut state = State::with_roots(form.homes.len());
                let arguments = form.head.iter().map(|term| state.build(0, term, false)).collect();
                (state, arguments)
            }
            Clause::Cells { cells, .. } => {
                let mut state = State::default();
                state.load(cells);
                (state, roots(arity))
            }
        };
        widen(&mut heads, &state, &arguments, |_| Detail::EXIT);
    }
    heads
}

impl Run<'_, '_, '_> {
    fn asserted(&mut self, functor: Functor) -> (Option<State>, Effects) {
        let asserted = self.solver.database.asserted.entry(functor).or_default();
        asserted.readers.insert(self.version);
        (asserted.heads.clone(), asserted.effects)
    }

    /// Adds the solutions of the clauses that a predicate may gain. Says whether its clauses may change.
    /// A program can assert its own version of a library's predicate.
    pub fn asserted_clauses(&mut self, known: &Known, call: &State, exit: &mut Option<State>) -> bool {
        let (functor, definition) = (known.predicate.functor, known.predicate.definition);
        let is_open = matches!(definition, Definition::Dynamic | Definition::Undefined);
        if !is_open && !known.predicate.is_system {
            return false;
        }
        let mut state = call.clone();
        let (heads, effects) = self.asserted(functor);
        self.backtrack(&mut state);
        self.effects.include(effects);
        if is_open && self.solver.world.asserts {
            self.unknown_goal(&mut state);
        } else if effects.assigns {
            self.forget(&mut state);
        } else if is_systems_state(known) {
            state.disturb(&roots(functor.arity()));
        } else if !heads.as_ref().is_some_and(|heads| state.apply(&roots(functor.arity()), heads)) {
            return definition == Definition::Dynamic || heads.is_some();
        }
        self.proceed(state, functor.arity(), exit);
        true
    }

    pub fn assert(&mut self, state: &mut State, module: Atom, arguments: &[Id]) -> Outcome {
        self.effects.impure = true;
        let parts = split(state, module, arguments[0]);
        match parts.and_then(|(_, head, body)| Some((state.callable(head)?, body))) {
            Some(((functor, head), body)) => {
                let (mut stored, outer) = (state.clone(), std::mem::take(&mut self.effects));
                if let Some((module, body)) = body {
                    // The body runs later, with its variables bound to whatever a call brings.
                    stored.disturb(&arguments[..1]);
                    self.isolated(|this| this.goal(&mut stored.clone(), module, body));
                }
                let effects = std::mem::replace(&mut self.effects, outer);
                let asserted = self.solver.database.asserted.entry(functor).or_default();
                let old_effects = asserted.effects;
                asserted.effects.include(effects);
                if widen(&mut asserted.heads, &stored, &head, |_| Detail::EXIT)
                    || asserted.effects != old_effects
                {
                    std::mem::take(&mut asserted.readers)
                        .into_iter()
                        .for_each(|it| self.solver.invalidate(it));
                }
            }
            None if state.is_free(arguments[0]) => return Outcome::default(),
            None => self.solver.change_world(|world| world.asserts = true),
        }
        state.disturb(&arguments[1..]);
        Outcome::ONCE
    }

    /// Runs `retract/1` or `clause/2`.
    pub fn inspect(&mut self, state: &mut State, module: Atom, arguments: &[Id]) -> Outcome {
        self.effects.impure = true;
        let parts = split(state, module, arguments[0]).filter(|_| !self.solver.world.asserts);
        let found = parts.and_then(|(module, head, body)| {
            let (functor, head) = state.callable(head)?;
            Some((self.solver.catalogue.program.resolve(module, functor)?, functor, head, body))
        });
        let mut holds = Holds::Maybe;
        match found {
            Some((id, functor, head, body)) => {
                let known = self.solver.catalogue.get(id);
                let mut heads = self.asserted(functor).0;
                if let Some(loaded) =
                    self.solver.database.loaded.entry(id).or_insert_with(|| loaded_heads(&known))
                {
                    widen(&mut heads, loaded, &roots(head.len()), |_| Detail::EXIT);
                }
                if known.row.is_some() || is_systems_state(&known) {
                    state.disturb(arguments);
                } else if !heads.is_some_and(|heads| state.apply(&head, &heads)) {
                    holds = Holds::Never;
                } else if body.is_some() || arguments.len() > 1 {
                    state.disturb(arguments);
                }
            }
            None => state.disturb(arguments),
        }
        self.backtrack(state);
        Outcome { many: true, ..holds.into() }
    }
}
