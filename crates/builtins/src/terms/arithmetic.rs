//! `is/2`, the arithmetic comparisons, and the state of the random generator.

use ronri_machine::{Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::arithmetic::{Function, Random};
use ronri_term::{Atom, Cell, Error, Number, Result};
use std::cmp::Ordering;

#[inline]
pub(super) fn evaluate(m: &mut Machine, expression: Cell) -> Result<Number> {
    let dialect = m.dialect();
    m.evaluator.evaluate(&mut m.heap, &m.program.atoms, dialect, expression)
}

#[inline]
fn order(m: &mut Machine, left: Cell, right: Cell) -> Result<Option<Ordering>> {
    Ok(evaluate(m, left)?.compare(&evaluate(m, right)?))
}

/// Value is what Expression evaluates to.
#[builtin(iso, pure)]
fn is(m: &mut Machine, value: Cell, expression: Cell) -> Outcome {
    let number = evaluate(m, expression)?;
    m.unify(value, number)
}

/// Left and Right evaluate to equal numbers.
#[builtin(iso, pure, name = "=:=")]
fn equal(m: &mut Machine, left: Cell, right: Cell) -> Outcome {
    Ok(order(m, left, right)?.is_some_and(Ordering::is_eq))
}

/// Left and Right evaluate to numbers that are not equal.
#[builtin(iso, pure, name = "=\\=")]
fn not_equal(m: &mut Machine, left: Cell, right: Cell) -> Outcome {
    Ok(order(m, left, right)?.is_none_or(Ordering::is_ne))
}

/// Left evaluates to less than Right.
#[builtin(iso, pure, name = "<")]
fn less(m: &mut Machine, left: Cell, right: Cell) -> Outcome {
    Ok(order(m, left, right)?.is_some_and(Ordering::is_lt))
}

/// Left evaluates to more than Right.
#[builtin(iso, pure, name = ">")]
fn greater(m: &mut Machine, left: Cell, right: Cell) -> Outcome {
    Ok(order(m, left, right)?.is_some_and(Ordering::is_gt))
}

/// Left evaluates to at most Right.
#[builtin(iso, pure, name = "=<")]
fn at_most(m: &mut Machine, left: Cell, right: Cell) -> Outcome {
    Ok(order(m, left, right)?.is_some_and(Ordering::is_le))
}

/// Left evaluates to at least Right.
#[builtin(iso, pure, name = ">=")]
fn at_least(m: &mut Machine, left: Cell, right: Cell) -> Outcome {
    Ok(order(m, left, right)?.is_some_and(Ordering::is_ge))
}

/// Head has the name and arity of an evaluable function.
#[builtin(pure)]
fn current_arithmetic_function(m: &mut Machine, head: Cell) -> Outcome {
    let (functor, _) = m.heap.as_callable(head).ok_or_else(|| Error::expected("callable", head))?;
    Ok(Function::lookup(&m.program.atoms, functor).is_some())
}

/// The low 64 bits of an integer.
fn low_bits(m: &Machine, cell: Cell) -> Result<u64> {
    Ok((super::integers::integer(m, cell)? & dashu_int::IBig::from(u64::MAX)).try_into().unwrap_or_default())
}

/// Sets the random generator by Option: `seed(Integer)`, `seed(random)`, or `state(State)` with a state
/// from random_property/1.
#[builtin]
fn set_random(m: &mut Machine, option: Cell) -> Outcome {
    let names: [Atom; 2] = [m.atom("seed"), m.atom("state")];
    m.evaluator.random = match names.into_iter().find_map(|name| m.heap.matching(option, name)) {
        Some([value]) if value == ronri_term::atom::RANDOM.into() => Random::default(),
        Some([value]) => Random::from_state(low_bits(m, value)?),
        None if option.is_var() => return Err(Error::instantiation()),
        None => return Err(Error::domain("random_option", option)),
    };
    Ok(true)
}

/// Property is `state(State)`, from which set_random/1 can repeat the random numbers that follow.
#[builtin]
fn random_property(m: &mut Machine, property: Cell) -> Outcome {
    let state = m.heap.integer(m.evaluator.random.state().cast_signed())?;
    let state = m.compound("state", &[state])?;
    m.unify(property, state)
}
