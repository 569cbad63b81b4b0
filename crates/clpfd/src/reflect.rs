//! The built-ins that describe a variable: its domain, and the constraints that are left on it.

use crate::blame::on_behalf_of;
use crate::integer::{Int, ONE};
use crate::notation::{domain_term, read_domain};
use crate::propagators::linear::{self, Linear, TRUE};
use crate::store::{Exclusion, Kind, Open, Propagator, Relation, Seen, Solver};
use ronri_machine::{Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::{Cell, Result, atom};
use rustc_hash::FxHashSet;
use smallvec::smallvec;

/// Unifies a result with what is read from the store.
fn answer(m: &mut Machine, result: Cell, read: impl FnOnce(&mut Solver) -> Result<Cell>) -> Outcome {
    let found = on_behalf_of(m, None, |m| Solver::visit(m, |solver| Ok(read(solver)?)))?;
    Ok(found.is_some_and(|found| m.heap.unify(result, found)))
}

/// Bounds is Min-Max for the domain of Operand.
#[builtin(name = "$fd_bounds")]
fn bounds(m: &mut Machine, operand: Cell, bounds: Cell) -> Outcome {
    answer(m, bounds, |solver| {
        let bounds = solver.bounds(operand)?;
        let ends = [solver.cell(&bounds.low)?, solver.cell(&bounds.high)?];
        solver.m.heap.compound(atom::MINUS, &ends)
    })
}

/// Size is the number of values in the domain of Operand, or sup.
#[builtin(name = "$fd_size")]
fn size(m: &mut Machine, operand: Cell, size: Cell) -> Outcome {
    answer(m, size, |solver| solver.cell(&solver.size(operand)?))
}

/// Domain is the domain of Operand.
#[builtin(name = "$fd_domain")]
fn domain(m: &mut Machine, operand: Cell, domain: Cell) -> Outcome {
    answer(m, domain, |solver| domain_term(solver, &solver.domain(operand)?))
}

/// Shortest is the shortest term for Domain.
#[builtin(name = "$fd_shortest")]
fn shortest(m: &mut Machine, domain: Cell, shortest: Cell) -> Outcome {
    answer(m, shortest, |solver| {
        let domain = read_domain(solver, domain)?;
        domain_term(solver, &domain)
    })
}

/// The number of constraints that wait for an operand.
pub fn degree(solver: &Solver, operand: Cell) -> usize {
    let Seen::Open(open) = solver.see(operand) else { return 0 };
    let weight = |exclusion| match exclusion {
        Exclusion::Offsets { offsets, .. } => offsets.bits.count_ones() as usize,
        Exclusion::Group { group, .. } => usize::from(group.kind(&solver.m.heap) == Kind::AllDifferent),
    };
    solver.watchers(open).len() + solver.exclusions(open).into_iter().map(weight).sum::<usize>()
}

/// Degree is the number of constraints that wait for Operand.
#[builtin(name = "$fd_degree")]
fn count_constraints(m: &mut Machine, operand: Cell, count: Cell) -> Outcome {
    answer(m, count, |solver| solver.bounds(operand).map(|_| Cell::int(degree(solver, operand) as i64)))
}

/// Constraints has Name-Operands for each constraint whose first variable is Variable, so that all the
/// variables together show each once. The operands of a sum are its truth value, its constant, and a
/// Coefficient-Variable for each unknown.
#[builtin(name = "$fd_constraints")]
fn constraints(m: &mut Machine, variable: Cell, constraints: Cell) -> Outcome {
    answer(m, constraints, |solver| {
        let Seen::Open(open) = solver.see(variable) else { return Ok(Cell::NIL) };
        let found = owned_constraints(solver, open)?;
        solver.m.heap.list(found)
    })
}

fn owned_constraints(solver: &mut Solver, open: Open) -> Result<Vec<Cell>> {
    let mut propagators: Vec<Propagator> = solver.watchers(open).into_iter().map(|it| it.0).collect();
    let mut found = Vec::new();
    for exclusion in solver.exclusions(open) {
        match exclusion {
            Exclusion::Group { group, .. } if group.kind(&solver.m.heap) == Kind::AllDifferent => {
                propagators.push(group)
            }
            Exclusion::Offsets { other, offsets }
                if open.variable.address() < solver.m.heap.deref(other).address() =>
            {
                for offset in offsets.values() {
                    let terms = smallvec![(ONE, open.variable), (Int::Small(-1), other)];
                    found.extend(sum(
                        solver,
                        Relation::Differ,
                        &Linear { terms, constant: Int::Small(-offset) },
                        TRUE,
                    )?);
                }
            }
            _ => {}
        }
    }
    let mut seen = FxHashSet::default();
    for propagator in propagators.into_iter().filter(|it| seen.insert(it.cell)) {
        let operands = (0..propagator.count).map(|index| solver.operand(propagator, index));
        if operands.clone().find(|it| it.is_var()) != Some(open.variable) {
            continue;
        }
        let (operands, kind) = (operands.collect::<Vec<_>>(), propagator.kind(&solver.m.heap));
        if let Some(relation) = kind.relation() {
            found.extend(sum(solver, relation, &Linear::read(solver, propagator)?, operands[0])?);
        } else {
            found.push(described(solver, kind, operands)?);
        }
    }
    Ok(found)
}

/// The description of a linear constraint, unless the domains imply it.
fn sum(solver: &mut Solver, relation: Relation, linear: &Linear, truth: Cell) -> Result<Option<Cell>> {
    if truth == TRUE && linear::is_entailed(solver, relation, linear)? {
        return Ok(None);
    }
    let mut operands = vec![truth, solver.cell(&linear.constant)?];
    for (coefficient, variable) in &linear.terms {
        let coefficient = solver.cell(coefficient)?;
        operands.push(solver.m.heap.compound(atom::MINUS, &[coefficient, *variable])?);
    }
    described(solver, relation.into(), operands).map(Some)
}

fn described(solver: &mut Solver, kind: Kind, operands: Vec<Cell>) -> Result<Cell> {
    let parts = [solver.m.term(kind.name())?, solver.m.heap.list(operands)?];
    solver.m.heap.compound(atom::MINUS, &parts)
}
