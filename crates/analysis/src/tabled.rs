//! Calls of tabled predicates. A table gives copies of what the clauses give, but it fails where they
//! would loop, and filling it is an effect.

use crate::effects::Outcome;
use crate::known::Known;
use crate::pattern::{Detail, roots};
use crate::program::Tabling;
use crate::solver::Run;
use crate::state::{Ids, Leaf, State};

impl Run<'_, '_, '_> {
    /// Like `predicate`. The clauses get a new variable for each argument with a mode, and what the
    /// modes make of its values is not known.
    pub fn tabled(
        &mut self,
        known: &Known,
        tabling: &Tabling,
        mut call: State,
        exit: &mut Option<State>,
    ) -> Outcome {
        self.effects.impure = true;
        if tabling.moded.is_empty() {
            self.predicate(known, call, exit);
            return Outcome::ANY;
        }
        let (arity, mut inner) = (known.predicate.functor.arity(), call.clone());
        let mut arguments = roots(arity);
        tabling.moded.iter().for_each(|&position| arguments[position] = inner.leaf(Leaf::FREE));
        self.predicate(known, inner.project(&arguments, |_| Detail::GOAL), &mut None);
        for &id in &tabling.helpers {
            let (helper, mut state) = (self.solver.catalogue.get(id), State::default());
            let values: Ids = (0..helper.predicate.functor.arity()).map(|_| state.leaf(Leaf::ANY)).collect();
            state.entangle(&values);
            self.call(&mut state, known.predicate.module, &helper, &values);
        }
        call.disturb(&roots(arity));
        self.proceed(call, arity, exit);
        Outcome::ANY
    }
}
