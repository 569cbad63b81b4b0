//! The built-ins that add constraints. `library(clpfd)` gives them their usual names.

use crate::expression;
use crate::fixpoint::change;
use crate::notation::read_domain;
use crate::propagators::{distinct, logic, merge};
use crate::store::{Kind, Relation, event};
use ronri_machine::{Machine, Step};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Result};

/// Truth is 1 if the expressions compare as Comparison says, and otherwise 0.
#[builtin(name = "$fd_compare", control)]
fn compare(m: &mut Machine, comparison: Atom, left: Cell, right: Cell, truth: Cell) -> Result<Step> {
    let (name, relation, sides, constant) = match m.name(comparison) {
        "#=" => ("#=", Relation::Equal, [left, right], 0),
        "#\\=" => ("#\\=", Relation::Differ, [left, right], 0),
        "#<" => ("#<", Relation::AtMost, [left, right], -1),
        "#>" => ("#>", Relation::AtMost, [right, left], -1),
        "#=<" => ("#=<", Relation::AtMost, [left, right], 0),
        "#>=" => ("#>=", Relation::AtMost, [right, left], 0),
        _ => return Err(Error::domain("clpfd_relation", comparison.into())),
    };
    change(m, Some((name, 2)), |solver| {
        logic::make_boolean(solver, truth)?;
        expression::compare(solver, relation, sides, constant, truth)
    })
}

/// For each of Operands, Truth is 1 if it is in Domain, and otherwise 0.
#[builtin(name = "$fd_member", control)]
fn member(m: &mut Machine, operands: Cell, domain: Cell, truth: Cell) -> Result<Step> {
    change(m, Some(("in", 2)), |solver| {
        let (operands, domain) = (solver.m.heap.list_items(operands)?, read_domain(solver, domain)?);
        logic::make_boolean(solver, truth)?;
        operands.iter().try_for_each(|&operand| logic::post_member(solver, operand, &domain, truth))
    })
}

/// Truth is bit 2 * Left + Right of Table.
#[builtin(name = "$fd_connect", control)]
fn connect(m: &mut Machine, table: usize, left: Cell, right: Cell, truth: Cell) -> Result<Step> {
    change(m, None, |solver| logic::post_connective(solver, (table & 15) as i64, [left, right, truth]))
}

/// Posts the global constraint Name. Its operands are Parameters, and then Operands, which it watches.
#[builtin(name = "$fd_global", control)]
fn global(m: &mut Machine, name: Atom, parameters: Vec<Cell>, operands: Cell) -> Result<Step> {
    let unknown = || Error::domain("clpfd_global_constraint", name.into());
    let (kind, length) = (Kind::named(m.name(name)).ok_or_else(unknown)?, m.heap.skip_list(operands).0);
    let arity = match (kind, &parameters[..]) {
        (Kind::AllDifferent | Kind::AllDistinct | Kind::Circuit | Kind::Lexical, []) => 1,
        (Kind::Element, []) if length >= 2 => 3,
        (Kind::Table, &[rows]) if m.heap.list_items(rows).is_ok() => 2,
        (Kind::Cumulative, [limit]) if !limit.is_var() => 2,
        (Kind::Cardinality, [count])
            if count.as_int().is_some_and(|it| (0..=length as i64).contains(&it)) =>
        {
            2
        }
        _ => return Err(unknown()),
    };
    change(m, Some((kind.name(), arity)), |solver| {
        let (first, mut all) = (parameters.len(), parameters);
        for operand in solver.m.heap.list_items(operands)? {
            all.push(solver.admit(operand)?.map_or(operand, |open| open.variable));
        }
        let propagator = match kind {
            Kind::AllDifferent => solver.propagator(kind, &all)?,
            Kind::Lexical | Kind::Cumulative => solver.install(kind, &all, first, event::BOUNDS)?,
            _ => solver.install(kind, &all, first, event::ANY)?,
        };
        match kind {
            Kind::AllDifferent | Kind::AllDistinct | Kind::Circuit => {
                distinct::exclude_each_other(solver, propagator)
            }
            _ => Ok(()),
        }
    })
}

/// A variable that had Attribute has been bound to Value.
#[builtin(name = "$fd_bound", control)]
fn bound(m: &mut Machine, attribute: Cell, value: Cell) -> Result<Step> {
    change(m, None, |solver| {
        let open = solver.with_attribute(value, attribute);
        merge::transfer(solver, open.ok_or_else(|| Error::expected("clpfd_attribute", attribute))?, value)
    })
}
