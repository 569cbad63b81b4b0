//! Constraints that look values up: an element of a list, and a row of a table.

use super::merge::equate;
use crate::domain::{Domain, Interval, Word};
use crate::integer::Int;
use crate::store::{Propagator, Pruned, Solver};
use ronri_term::{Cell, Error, Result};

/// The values of an operand for which a support has been found.
enum Supports {
    Word { domain: Word, found: u64 },
    Intervals(Vec<Interval>),
}

impl Supports {
    fn of(solver: &Solver, operand: Cell) -> Supports {
        solver
            .word(operand)
            .map_or(Supports::Intervals(Vec::new()), |domain| Supports::Word { domain, found: 0 })
    }

    /// Whether the operand can be an integer.
    #[inline]
    fn admits(&self, solver: &Solver, operand: Cell, value: Cell) -> Result<bool> {
        match self {
            Supports::Word { domain, .. } => Ok(value.as_int().is_some_and(|value| domain.contains(value))),
            Supports::Intervals(_) => solver.contains(operand, &solver.integer(value)?),
        }
    }

    /// Adds the values that the operand shares with another, and says whether there are any.
    #[inline]
    fn add(&mut self, solver: &Solver, operand: Cell, other: Cell) -> Result<bool> {
        if let Supports::Word { domain, found } = self {
            let mut common = 0;
            if let Some(word) = solver.word(other) {
                common = domain.bits & word.seen_from(domain.base);
            } else {
                for value in domain.values() {
                    common |= u64::from(solver.contains(other, &Int::Small(value))?) << (value - domain.base);
                }
            }
            *found |= common;
            return Ok(common != 0);
        }
        let common = match solver.as_integer(other) {
            Some(value) if solver.contains(operand, &value)? => Interval::point(value).into(),
            Some(_) => Domain::default(),
            None => solver.domain(operand)?.intersection(&solver.domain(other)?),
        };
        if let Supports::Intervals(found) = self {
            found.extend_from_slice(common.intervals());
        }
        Ok(!common.is_empty())
    }

    fn enforce(self, solver: &mut Solver, operand: Cell) -> Pruned {
        match self {
            Supports::Word { domain, found } => solver.keep_word(operand, Word { bits: found, ..domain }),
            Supports::Intervals(found) => solver.keep(operand, &Domain::from_iter(found)),
        }
    }
}

/// The operands are a position counted from 1, a value, and the list in which the one finds the other.
pub fn propagate_element(solver: &mut Solver, propagator: Propagator) -> Pruned {
    let [index, value] = solver.leading(propagator);
    solver.within(index, &Interval::small(1, propagator.count as i64 - 2))?;
    let item = |solver: &Solver, position: i64| solver.operand(propagator, position as usize + 1);
    if let Some(position) = solver.m.heap.deref(index).as_int() {
        solver.retire(propagator)?;
        return equate(solver, item(solver, position), value);
    }
    let (mut supports, mut missing) = (Supports::of(solver, value), Vec::new());
    for position in solver.domain(index)?.values().filter_map(|position| position.small()) {
        if !supports.add(solver, value, item(solver, position))? {
            missing.push(Interval::small(position, position));
        }
    }
    match &missing[..] {
        [] => {}
        [only] => solver.remove(index, &only.low)?,
        _ => solver.keep(index, &Domain::from_iter(missing).complement())?,
    }
    supports.enforce(solver, value)
}

/// The operands are the list of the rows that are still possible, and the tuple. A row is a structure.
pub fn propagate_table(solver: &mut Solver, propagator: Propagator) -> Pruned {
    let (heap, rows) = (&solver.m.heap, solver.operand(propagator, 0));
    let tuple: Vec<Cell> = (1..propagator.count).map(|index| solver.operand(propagator, index)).collect();
    let mut supports: Vec<Supports> = tuple.iter().map(|&operand| Supports::of(solver, operand)).collect();
    let (mut kept, mut has_shrunk) = (Vec::new(), false);
    'rows: for row in heap.elements(rows) {
        let values = heap.as_callable(row).ok_or_else(|| Error::expected("compound", row))?.1;
        for ((supports, &operand), &value) in supports.iter().zip(&tuple).zip(values) {
            if !supports.admits(solver, operand, value)? {
                has_shrunk = true;
                continue 'rows;
            }
        }
        for ((supports, &operand), &value) in supports.iter_mut().zip(&tuple).zip(values) {
            supports.add(solver, operand, value)?;
        }
        kept.push(row);
    }
    solver.require(!kept.is_empty())?;
    if tuple.iter().filter(|operand| operand.is_var()).count() <= 1 {
        solver.retire(propagator)?;
    } else if has_shrunk {
        let rows = solver.m.heap.list(kept)?;
        solver.m.heap.assign(propagator.operand_address(0), rows)?;
    }
    supports.into_iter().zip(tuple).try_for_each(|(supports, operand)| supports.enforce(solver, operand))
}
