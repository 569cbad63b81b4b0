//! The upward pass: what a predicate needs of its arguments, because of the goals in its clauses.
//! A demand for a ground argument is a hint. It is wrong in a run that raises an instantiation error,
//! and when a goal binds the argument through an alias.

use crate::known::{Known, KnownPredicates, Needs, called};
use crate::program::{Clause, Definition, has_bit};
use fixedbitset::FixedBitSet;
use ronri_clause::{Form, Op, Term, Test, is_control};
use ronri_term::atom;

pub(crate) fn of_predicate(all: &KnownPredicates, known: &Known) -> Needs {
    let mut needs = known.needs.get();
    // An argument is demanded if some clause demands it and no other is content with a variable there.
    let (mut demanded, mut accepted) = (0, 0);
    for (index, clause) in known.clauses.iter().enumerate() {
        let Clause::Form(form) = clause else {
            accepted = u64::MAX;
            continue;
        };
        let helps = form.ops.iter().any(|op| can_help(all, op));
        let ground = if helps { demanded_arguments(all, form) } else { 0 };
        if helps {
            needs.shaped |= shaped_arguments(all, form);
        }
        if index == 0 && form.head.iter().all(|term| matches!(term, Term::Var(_))) {
            demanded |= ground;
            needs.ground |= if known.predicate.definition == Definition::Static { ground } else { 0 };
        }
        let is_constant = |term: &Term| form.barrier.is_none() && !has_variable(term, |_| true);
        demanded |= ground;
        accepted |= !ground & !arguments_where(form, is_constant);
    }
    if known.predicate.definition == Definition::Static {
        needs.ground |= demanded & !accepted;
    }
    needs
}

/// Whether a goal needs anything. A clause without such goals is dropped from this pass.
fn can_help(all: &KnownPredicates, op: &Op) -> bool {
    matches!(op, Op::Is(..) | Op::Test(Test::Arithmetic(..), _))
        || called(op).is_some_and(|(callee, _)| all[&callee.id].needs.get() != Needs { ground: 0, shaped: 0 })
}

fn has_variable(term: &Term, wanted: impl Fn(usize) -> bool) -> bool {
    let mut found = false;
    term.variables(&mut |var| found |= wanted(var));
    found
}

fn arguments_where(form: &Form, holds: impl Fn(&Term) -> bool) -> u64 {
    let found = form.head.iter().enumerate().take(64).filter(|(_, term)| holds(term));
    found.fold(0, |mask, (position, _)| mask | 1 << position)
}

/// The arguments whose variables all reach a demanding goal, on every path, before anything else mentions them.
fn demanded_arguments(all: &KnownPredicates, form: &Form) -> u64 {
    let none = FixedBitSet::with_capacity(form.homes.len());
    let mut before = vec![none; form.ops.len() + 1];
    for (at, op) in form.ops.iter().enumerate().rev() {
        let next = if op.falls_through() { at + 1 } else { op.label().unwrap_or(form.ops.len()) };
        let mut needed = before[next].clone();
        if let Some(label) = op.label() {
            needed.intersect_with(&before[label]);
        }
        match op {
            Op::Test(Test::Arithmetic(..), _) => op.variables(&mut |var| needed.insert(var)),
            Op::Is(_, expression) => expression.variables(&mut |var| needed.insert(var)),
            Op::Unify(new, term) if !form.live[at][*new] && needed[*new] => {
                term.variables(&mut |var| needed.insert(var));
            }
            Op::Test(Test::Order(..), None) => {}
            _ => op.variables(&mut |var| needed.remove(var)),
        }
        if let Some((callee, terms)) = called(op) {
            let ground = all[&callee.id].needs.get().ground;
            for (_, term) in terms.iter().enumerate().filter(|(position, _)| has_bit(ground, *position)) {
                term.variables(&mut |var| needed.insert(var));
            }
        }
        before[at] = needed;
    }
    // A variable that the head mentions twice can be bound by either argument.
    let (mut needed, mut seen) = (before.swap_remove(0), FixedBitSet::with_capacity(form.homes.len()));
    for term in &form.head {
        term.variables(&mut |var| needed.set(var, !seen.put(var) && needed[var]));
    }
    arguments_where(form, |term| has_variable(term, |_| true) && !has_variable(term, |var| !needed[var]))
}

fn goal_variables(term: &Term, goals: &mut FixedBitSet) {
    match term {
        Term::Var(var) => goals.insert(*var),
        Term::Compound(functor, arguments)
            if is_control(*functor)
                || matches!(
                    functor.name(),
                    atom::COLON | atom::NOT | atom::CALL | atom::NECK | atom::CARET
                ) =>
        {
            let parts = match functor.name() {
                atom::CALL => &arguments[..1],
                atom::CARET => &arguments[1..],
                _ => arguments,
            };
            parts.iter().for_each(|part| goal_variables(part, goals));
        }
        _ => {}
    }
}

fn shaped_arguments(all: &KnownPredicates, form: &Form) -> u64 {
    let mut goals = FixedBitSet::with_capacity(form.homes.len());
    for op in form.ops.iter().rev() {
        match op {
            Op::Qualify { target, source, .. } if goals[*target] => goals.insert(*source),
            Op::Unify(var, term) if goals[*var] => goal_variables(term, &mut goals),
            Op::Unify(var, term) if has_variable(term, |var| goals[var]) => goals.insert(*var),
            _ => {}
        }
        if let Some((callee, terms)) = called(op) {
            let shaped = all[&callee.id].needs.get().shaped;
            for (_, term) in terms.iter().enumerate().filter(|(position, _)| has_bit(shaped, *position)) {
                goal_variables(term, &mut goals);
            }
        }
    }
    arguments_where(form, |term| has_variable(term, |var| goals[var]))
}
