//! Making two constrained variables one.

use super::linear::{self, Linear};
use crate::store::{Exclusion, Open, Pruned, Solver};
use ronri_term::Cell;

/// Unifies two operands.
pub fn equate(solver: &mut Solver, x: Cell, y: Cell) -> Pruned {
    let (a, b) = match (solver.admit(x)?, solver.admit(y)?) {
        (Some(a), Some(b)) => (a, b),
        (None, _) => return solver.fix(y, &solver.integer(x)?),
        (_, None) => return solver.fix(x, &solver.integer(y)?),
    };
    let (older, younger) = if a.variable.address() < b.variable.address() { (a, b) } else { (b, a) };
    if older.variable == younger.variable {
        Ok(())
    } else if solver.is_sole_attribute(younger) {
        solver.m.heap.assign(younger.variable.address(), older.variable)?;
        transfer(solver, younger, older.variable)
    } else {
        solver.m.heap.bind(younger.variable, older.variable);
        Ok(())
    }
}

/// Applies the domain and the constraints of a variable to the term that it has been bound to.
pub fn transfer(solver: &mut Solver, bound: Open, value: Cell) -> Pruned {
    let Some(heir) = solver.admit(value)?.map(|open| open.variable) else {
        solver.require(solver.stored_contains(bound, &solver.integer(value)?))?;
        solver.announce(bound, value);
        return Ok(());
    };
    for exclusion in solver.exclusions(bound) {
        match exclusion {
            Exclusion::Offsets { other, offsets } if solver.m.heap.deref(other) == heir => {
                solver.require(!offsets.contains(0))?;
            }
            _ => solver.exclude(heir, exclusion)?,
        }
    }
    for (propagator, events) in solver.watchers(bound) {
        let heap = &solver.m.heap;
        let operands = propagator.operands(heap).iter().skip(1);
        // The same variable twice in a sum hides what cancels, as in `X #< Y, X = Y`.
        let repeats = |_: &_| operands.filter(|&&operand| heap.deref(operand) == heir).count() > 1;
        if propagator.is_retired(heap) {
            continue;
        } else if let Some(relation) = propagator.kind(heap).relation().filter(repeats) {
            let mut sum = Linear::read(solver, propagator)?;
            sum.simplify(solver)?;
            solver.retire(propagator)?;
            linear::post(solver, relation, sum, solver.operand(propagator, 0))?;
        } else {
            solver.watch(heir, propagator, events)?;
            solver.schedule(propagator);
        }
    }
    solver.keep(heir, &solver.stored_domain(bound))
}
