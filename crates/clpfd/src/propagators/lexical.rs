//! One list is not after another in lexical order. The operands are the first list and then the second.

use crate::store::{Propagator, Pruned, Solver};

pub fn propagate(solver: &mut Solver, propagator: Propagator) -> Pruned {
    let length = propagator.count / 2;
    let pair = |index| (solver.operand(propagator, index), solver.operand(propagator, length + index));
    let mut undecided = (0..length).map(pair).filter(|&(x, y)| !solver.m.heap.identical(x, y));
    let Some((x, y)) = undecided.next() else { return solver.retire(propagator) };
    // The first pair must differ if the rest of the first list is bound to come after that of the second.
    let mut gap = 0;
    for (later_x, later_y) in undecided {
        let order = solver.bounds(later_x)?.low.cmp(&solver.bounds(later_y)?.high);
        if order.is_ne() {
            gap = order.is_gt().into();
            break;
        }
    }
    let (left, right) = (solver.bounds(x)?, solver.bounds(y)?);
    if left.high < right.low {
        return solver.retire(propagator);
    }
    solver.at_most(x, &right.high.plus(-gap))?;
    solver.at_least(y, &left.low.plus(gap))
}
