//! Boolean connectives, and reified membership of a domain.

use crate::domain::{Domain, Interval};
use crate::store::{Kind, Propagator, Pruned, Solver, event};
use ronri_term::Cell;

/// The truth table of conjunction: bit `2p + q` is the result for `p` and `q`.
pub const AND: i64 = 0b1000;

/// Of the eight combinations `4r + 2p + q`, those in which `p`, `q` and `r` in turn are true.
const WHERE_TRUE: [u8; 3] = [0b1100_1100, 0b1010_1010, 0b1111_0000];

pub fn make_boolean(solver: &mut Solver, operand: Cell) -> Pruned {
    solver.within(operand, &Interval::small(0, 1))
}

/// Posts that `r` is what a truth table gives for `p` and `q`. The operands are the table and those three.
pub fn post_connective(solver: &mut Solver, table: i64, [p, q, r]: [Cell; 3]) -> Pruned {
    [p, q, r].into_iter().try_for_each(|operand| make_boolean(solver, operand))?;
    solver.install(Kind::Connective, &[Cell::int(table), p, q, r], 1, event::FIXED)?;
    Ok(())
}

pub fn propagate_connective(solver: &mut Solver, propagator: Propagator) -> Pruned {
    let [table, operands @ ..] = solver.leading::<4>(propagator);
    let table = table.as_int().unwrap_or(0) as u8;
    let mut possible = u8::MAX;
    for (index, (&operand, where_true)) in operands.iter().zip(WHERE_TRUE).enumerate() {
        if let Some(truth) = solver.truth(operand) {
            possible &= if truth { where_true } else { !where_true };
        } else if let Some(same) = operands[..index].iter().position(|&other| other == operand) {
            possible &= !(where_true ^ WHERE_TRUE[same]);
        }
    }
    let allowed = possible & (table << 4 | !table & 15);
    solver.require(allowed != 0)?;
    if allowed == possible {
        return solver.retire(propagator);
    }
    for (operand, where_true) in operands.into_iter().zip(WHERE_TRUE) {
        if allowed & where_true == 0 || allowed & !where_true == 0 {
            solver.fix_truth(operand, allowed & where_true != 0)?;
        }
    }
    Ok(())
}

/// Posts that an operand is in a domain exactly if `truth` is 1. The operands are the truth value, that
/// operand, and the ends of the domain's intervals.
pub fn post_member(solver: &mut Solver, operand: Cell, domain: &Domain, truth: Cell) -> Pruned {
    solver.admit(operand)?;
    match solver.truth(truth) {
        Some(true) => solver.keep(operand, domain),
        Some(false) => solver.keep(operand, &domain.complement()),
        None => {
            let operands = [vec![truth, operand], solver.ends(domain)?].concat();
            let propagator = solver.propagator(Kind::Member, &operands)?;
            solver.watch(truth, propagator, event::FIXED)?;
            solver.watch(operand, propagator, event::ANY)?;
            solver.schedule(propagator);
            Ok(())
        }
    }
}

pub fn propagate_member(solver: &mut Solver, propagator: Propagator) -> Pruned {
    let [truth, operand] = solver.leading(propagator);
    let domain = solver.ranges(&propagator.operands(&solver.m.heap)[2..]);
    if solver.truth(truth).is_some() {
        solver.retire(propagator)?;
        return post_member(solver, operand, &domain, truth);
    }
    let own = solver.domain(operand)?;
    let common = own.intersection(&domain);
    if common.is_empty() || common == own {
        solver.retire(propagator)?;
        solver.fix_truth(truth, !common.is_empty())?;
    }
    Ok(())
}
