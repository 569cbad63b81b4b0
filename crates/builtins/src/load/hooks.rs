//! Which expansion hooks apply to a module, and which terms they could change.

use super::loading::source_module;
use super::modules::is_system_module;
use ronri_machine::{Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Functor, Heap, Result, atom};
use std::ops::ControlFlow;

/// The modules whose hooks of this name apply to a module, nearest first. A library sees only its own.
fn hooks(m: &mut Machine, module: Atom, name: &str) -> Vec<Atom> {
    let name = m.atom(name);
    let depth = if is_system_module(m, module) { usize::from(module != atom::SYSTEM) } else { usize::MAX };
    let chain = std::iter::successors(Some(module), |&module| m.program.module(module).base).take(depth);
    let has = |module, arity| {
        m.program.find(module, Functor::new(name, arity)).is_some_and(|it| it.clause_count() > 0)
    };
    chain.filter(|&module| has(module, 2) || has(module, 4)).collect()
}

pub(super) const HOOKS: [&str; 2] = ["term_expansion", "goal_expansion"];

/// The modules whose term_expansion/2,4 and goal_expansion/2,4 apply to Module.
#[builtin(name = "$expansion_hooks")]
fn expansion_hooks_of(m: &mut Machine, module: Atom, term_hooks: Cell, goal_hooks: Cell) -> Outcome {
    let [terms, goals] = HOOKS.map(|name| hooks(m, module, name));
    Ok(m.unify(term_hooks, terms)? && m.unify(goal_hooks, goals)?)
}

/// The modules whose term_expansion/2,4 and goal_expansion/2,4 apply to the module being loaded.
#[builtin(name = "$expansion_hooks")]
fn expansion_hooks(m: &mut Machine, term_hooks: Cell, goal_hooks: Cell) -> Outcome {
    let module = source_module(m);
    expansion_hooks_of(m, module, term_hooks, goal_hooks)
}

/// The terms that the heads of a hook's clauses can match.
enum Pattern {
    Anything,
    OneOf(Vec<Functor>),
}

impl Pattern {
    fn of(m: &mut Machine, module: Atom, name: &str) -> Result<Pattern> {
        /// The pattern is found again after each directive, so that has to be cheap.
        const MOST_CLAUSES: usize = 32;
        let (mut functors, top, hook) = (Vec::new(), m.heap.top, m.atom(name));
        for (module, arity) in
            hooks(m, module, name).into_iter().flat_map(|module| [(module, 2), (module, 4)])
        {
            let Some(predicate) = m.program.find(module, Functor::new(hook, arity)) else { continue };
            if predicate.clause_count() > MOST_CLAUSES {
                return Ok(Pattern::Anything);
            }
            for clause in predicate.clauses() {
                let (head, _) = m.load_clause(predicate, clause)?;
                let first = m.heap.as_compound(head).map(|head| m.heap.argument(head, 0));
                let functor = first.and_then(|first| m.heap.as_callable(first)).map(|found| found.0);
                m.heap.top = top;
                let Some(functor) = functor else { return Ok(Pattern::Anything) };
                functors.push(functor);
            }
        }
        Ok(Pattern::OneOf(functors))
    }

    fn is_empty(&self) -> bool {
        matches!(self, Pattern::OneOf(functors) if functors.is_empty())
    }

    fn matches(&self, heap: &Heap, term: Cell) -> bool {
        match self {
            Pattern::Anything => true,
            Pattern::OneOf(functors) => heap.as_callable(term).is_some_and(|it| functors.contains(&it.0)),
        }
    }

    /// Whether a body could have a goal that matches. A goal with a module of its own meets other hooks.
    fn matches_within(&self, heap: &Heap, body: Cell) -> bool {
        let test = |term| match self.matches(heap, term) || heap.matching::<2>(term, atom::COLON).is_some() {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        !self.is_empty() && heap.walk(body, test).is_break()
    }
}

/// What the hooks of a module could change. Other clauses need not go through Prolog.
pub(super) struct Interest {
    terms: Pattern,
    goals: Pattern,
}

impl Interest {
    /// Nothing, if no hook applies.
    pub fn of(m: &mut Machine, module: Atom) -> Result<Option<Interest>> {
        let (terms, goals) = (Pattern::of(m, module, HOOKS[0])?, Pattern::of(m, module, HOOKS[1])?);
        Ok((!(terms.is_empty() && goals.is_empty())).then_some(Interest { terms, goals }))
    }

    pub fn covers(&self, heap: &Heap, clause: Cell) -> bool {
        self.terms.matches(heap, clause)
            || heap
                .matching(clause, atom::NECK)
                .is_some_and(|[_, body]| self.goals.matches_within(heap, body))
    }
}

/// A goal_expansion/2,4 of Module could apply to a goal in Body.
#[builtin(name = "$may_expand_goal")]
fn may_expand_goal(m: &mut Machine, module: Atom, body: Cell) -> Outcome {
    Ok(Pattern::of(m, module, HOOKS[1])?.matches_within(&m.heap, body))
}
