//! What a clause's head and leading tests say about the calls that it can match. Only a first test, or
//! one after type tests, counts: any other could raise an error that must not be skipped.

use super::Known;
use super::unify::tag_of;
use crate::types::Types;
use ronri_clause::{Comparison, Expression, Form, Label, Op, Term, Test, Var};
use ronri_term::Cell;

impl Known {
    pub const NOTHING: Known = Known { types: Types::ANY, key: None };
}

/// The constant or header that a term demands of a bound argument.
pub(super) fn key_of(term: &Term) -> Option<Cell> {
    if let Term::Atomic(constant) = term {
        Some(*constant)
    } else {
        term.functor().map(|functor| functor.header())
    }
}

/// The tests that a clause starts with, each with its label.
pub(super) fn leading_tests(form: &Form) -> impl Iterator<Item = (Label, &Test)> {
    let ops = form.ops.iter().enumerate().filter(|(_, op)| **op != Op::Wake);
    ops.map_while(|(label, op)| if let Op::Test(test, None) = op { Some((label, test)) } else { None })
}

/// The kinds of bound argument that a clause can match at a position, going by its head alone or also by
/// its type tests.
pub(super) fn accepted_types(form: &Form, position: usize, by_tests: bool) -> Types {
    match &form.head[position] {
        Term::Atomic(constant) => Types::of_constant(*constant),
        Term::Compound(functor, _) | Term::Stored(_, Some(functor)) => Types::of(tag_of(*functor)),
        Term::Stored(_, None) => Types::BOXED,
        own @ Term::Var(_) => {
            let tests = leading_tests(form).map_while(|(_, test)| match test {
                Test::Type(test, term) if by_tests => Some((Types::passing(*test), term)),
                _ => None,
            });
            tests
                .filter(|it| it.1 == own)
                .fold(Types::NONVAR, |types, ((surely, maybe), _)| types & (surely | maybe))
        }
    }
}

/// Whether a clause's head can bind only variables without attributes, and so wakes no goal.
pub(super) fn is_quiet(form: &Form, known: &[Known]) -> bool {
    let mut seen = Vec::new();
    let mut is_new = |term: &Term| {
        matches!(*term, Term::Var(var) if !seen.contains(&var) && {
            seen.push(var);
            true
        })
    };
    let mut inputs = form.head.iter().zip(known).filter(|it| it.1.types != Types::UNBOUND);
    let outputs = known.iter().filter(|known| known.types == Types::UNBOUND).count();
    outputs <= 1
        && inputs.all(|(term, known)| match term {
            Term::Compound(_, parts) => known.key.is_some() && parts.iter().all(&mut is_new),
            Term::Var(_) => is_new(term),
            _ => known.key.is_some() && matches!(term, Term::Atomic(_)),
        })
}

/// Where a variable stands in a head: an argument, or an argument of one.
fn places(form: &Form, var: Var) -> impl Iterator<Item = (usize, Option<usize>)> {
    form.head.iter().enumerate().filter_map(move |(position, term)| match term {
        Term::Compound(_, parts) => {
            parts.iter().position(|part| *part == Term::Var(var)).map(|at| (position, Some(at)))
        }
        _ => (*term == Term::Var(var)).then_some((position, None)),
    })
}

/// Whether two expressions of different clauses are the same function of the call's arguments.
fn correspond(forms: [&Form; 2], known: &[Known], a: &Expression, b: &Expression) -> bool {
    match (a, b) {
        (Expression::Var(a), Expression::Var(b)) => places(forms[0], *a)
            .filter(|place| known[place.0].types != Types::UNBOUND)
            .any(|place| places(forms[1], *b).any(|other| other == place)),
        (Expression::Apply(f, _, left), Expression::Apply(g, _, right)) => {
            f == g && f.is_pure() && left.iter().zip(right).all(|(a, b)| correspond(forms, known, a, b))
        }
        _ => a == b,
    }
}

/// Whether a later clause's first test must fail, once a test of this one has held of numbers.
pub(super) fn contradicts(forms @ [_, later]: [&Form; 2], test: &Test, known: &[Known]) -> bool {
    let (Test::Arithmetic(own, a, b), Some((_, Test::Arithmetic(other, c, d)))) =
        (test, leading_tests(later).next())
    else {
        return false;
    };
    let opposes = |other: Comparison, c, d| {
        own.excludes(other) && correspond(forms, known, a, c) && correspond(forms, known, b, d)
    };
    opposes(*other, c, d) || opposes(other.swapped(), d, c)
}

/// Whether a clause's first test fails of the integers that selection has found.
pub(super) fn fails_on_keys(form: &Form, known: &[Known]) -> bool {
    let Some((_, Test::Arithmetic(comparison, a, b))) = leading_tests(form).next() else { return false };
    let value_of = |var| {
        places(form, var).filter(|place| place.1.is_none()).find_map(|place| known[place.0].key?.as_int())
    };
    a.small_value(&value_of).zip(b.small_value(&value_of)).is_some_and(|(a, b)| !comparison.holds(a.cmp(&b)))
}

/// Whether an expression's value depends on its variables alone.
pub(super) fn is_pure(expression: &Expression) -> bool {
    match expression {
        Expression::Apply(function, _, operands) => function.is_pure() && operands.iter().all(is_pure),
        _ => true,
    }
}
