//! Linear constraints, plain or reified. The operands are the truth value, the constant, and then each
//! coefficient and its variable.
//!
//! They prune bounds. An equation with two unknowns whose coefficients differ at most in sign also
//! carries holes across.

mod holes;
mod range;
mod sum;

pub use sum::{Linear, Terms};

use crate::domain::Word;
use crate::integer::ONE;
use crate::store::{Exclusion, Propagator, Pruned, Relation, Solver, event};
use holes::{can_be_equal, carry_holes, remove_solution};
use range::{DifferenceRange, Range, SmallRange, WideRange};
use ronri_term::{Cell, Result};
use smallvec::SmallVec;
use std::cmp::Ordering;

pub const TRUE: Cell = Cell::int(1);

/// Posts that a simplified sum stands in a relation to its constant exactly if `truth` is 1.
pub fn post(solver: &mut Solver, mut relation: Relation, mut linear: Linear, mut truth: Cell) -> Pruned {
    if solver.truth(truth) == Some(false) {
        truth = TRUE;
        match relation {
            Relation::Equal => relation = Relation::Differ,
            Relation::Differ => relation = Relation::Equal,
            Relation::AtMost => {
                linear.constant = linear.constant.plus(1);
                linear.negate();
            }
        }
    }
    if !linear.reduce() && relation != Relation::AtMost {
        return solver.fix_truth(truth, relation == Relation::Differ);
    }
    if solver.truth(truth).is_some() {
        if let [(sign, x)] = &linear.terms[..] {
            let value = &linear.constant * sign;
            return match relation {
                Relation::Equal => solver.fix(*x, &value),
                Relation::Differ => solver.remove(*x, &value),
                Relation::AtMost if *sign == ONE => solver.at_most(*x, &value),
                Relation::AtMost => solver.at_least(*x, &value),
            };
        }
        if relation == Relation::Differ
            && let Some((x, y)) = linear.difference()
            && let Some(gap) =
                linear.constant.small().filter(|gap| gap.unsigned_abs() <= Cell::MAX_INT as u64)
        {
            solver.exclude(x, Exclusion::Offsets { other: y, offsets: Word { base: -gap, bits: 1 } })?;
            return Ok(
                solver.exclude(y, Exclusion::Offsets { other: x, offsets: Word { base: gap, bits: 1 } })?
            );
        }
    }
    if linear.terms.is_empty() {
        let sign = linear.constant.sign().reverse();
        return solver.fix_truth(truth, verdict(relation, sign, sign, 0) == Some(true));
    }
    if linear.difference().is_some() && linear.terms[0].0 != ONE {
        linear.terms.swap(0, 1);
    }
    install(solver, relation, &linear, truth)
}

fn install(solver: &mut Solver, relation: Relation, linear: &Linear, truth: Cell) -> Pruned {
    let mut operands = SmallVec::<[Cell; 16]>::from_slice(&[truth, solver.cell(&linear.constant)?]);
    for (coefficient, variable) in &linear.terms {
        operands.extend([solver.cell(coefficient)?, *variable]);
    }
    let (propagator, plain) = (solver.propagator(relation.into(), &operands)?, solver.truth(truth).is_some());
    for (coefficient, variable) in &linear.terms {
        let events = match relation {
            Relation::AtMost if plain && coefficient.sign().is_gt() => event::MIN,
            Relation::AtMost if plain => event::MAX,
            Relation::Differ if plain => event::FIXED,
            Relation::Equal | Relation::Differ if linear.terms.len() <= 2 => event::ANY,
            _ => event::BOUNDS,
        };
        solver.watch(*variable, propagator, events)?;
    }
    solver.watch(truth, propagator, event::FIXED)?;
    solver.schedule(propagator);
    Ok(())
}

/// Whether a relation to zero holds, given the signs of the least and greatest sums, if they tell.
#[inline(always)]
fn verdict(relation: Relation, low: Ordering, high: Ordering, unknowns: usize) -> Option<bool> {
    match relation {
        Relation::AtMost => (high.is_le() || low.is_gt()).then(|| high.is_le()),
        _ if low.is_gt() || high.is_lt() => Some(relation == Relation::Differ),
        _ => (unknowns == 0).then_some(relation == Relation::Equal),
    }
}

#[inline]
pub fn propagate(solver: &mut Solver, propagator: Propagator, relation: Relation) -> Pruned {
    if let Some(range) = DifferenceRange::of(solver, propagator) {
        return enforce(solver, propagator, relation, &range);
    }
    match SmallRange::of(solver, propagator) {
        Some(range) => enforce(solver, propagator, relation, &range),
        None => propagate_wide(solver, propagator, relation),
    }
}

#[inline(never)]
fn propagate_wide(solver: &mut Solver, propagator: Propagator, relation: Relation) -> Pruned {
    let range = WideRange::of(solver, Linear::read(solver, propagator)?)?;
    enforce(solver, propagator, relation, &range)
}

/// Whether the bounds alone show that a relation holds.
pub fn is_entailed(solver: &Solver, relation: Relation, linear: &Linear) -> Result<bool> {
    let (low, high, unknowns) = WideRange::of(solver, linear.clone())?.summary();
    Ok(verdict(relation, low, high, unknowns) == Some(true))
}

#[inline(always)]
fn enforce(solver: &mut Solver, propagator: Propagator, relation: Relation, range: &impl Range) -> Pruned {
    let ((low, high, unknowns), truth) = (range.summary(), solver.operand(propagator, 0));
    if let Some(holds) = verdict(relation, low, high, unknowns) {
        if unknowns > 0 {
            solver.retire(propagator)?;
        }
        return solver.fix_truth(truth, holds);
    }
    let (capped, floor) = match (relation, solver.truth(truth)) {
        (Relation::AtMost, None) => return Ok(()),
        (Relation::AtMost, Some(true)) => (true, None),
        (Relation::AtMost, Some(false)) => (false, Some(1)),
        (_, None) => {
            if unknowns > 2 || can_be_equal(solver, propagator)? {
                return Ok(());
            }
            solver.retire(propagator)?;
            return solver.fix_truth(truth, relation == Relation::Differ);
        }
        (_, Some(holds)) if holds == (relation == Relation::Equal) => {
            if unknowns == 2 && carry_holes(solver, propagator)? {
                return Ok(());
            }
            (true, Some(0))
        }
        _ => return if unknowns == 1 { remove_solution(solver, propagator) } else { Ok(()) },
    };
    range.narrow(solver, propagator, capped, floor)
}
