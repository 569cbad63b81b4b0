//! The bounds of a linear sum, and what they allow each term: in machine integers where those are enough.

use super::sum::{Linear, Terms};
use crate::domain::Interval;
use crate::integer::Int;
use crate::store::{Propagator, Pruned, Solver};
use ronri_term::{Cell, Result};
use smallvec::SmallVec;
use std::cmp::Ordering;

/// The range of a sum less its constant.
pub trait Range {
    /// The signs of its ends, and how many terms are unknown.
    fn summary(&self) -> (Ordering, Ordering, usize);

    /// Prunes so that it can be at most 0 if `capped`, and at least `floor`. Both are within the range.
    fn narrow(&self, solver: &mut Solver, propagator: Propagator, capped: bool, floor: Option<i64>)
    -> Pruned;
}

/// A range for which machine integers are enough.
pub struct SmallRange {
    low: i64,
    high: i64,
    /// The most by which one term can vary.
    widest: i64,
    unknowns: usize,
}

impl SmallRange {
    #[inline(always)]
    pub fn of(solver: &Solver, propagator: Propagator) -> Option<SmallRange> {
        let operands = propagator.operands(&solver.m.heap);
        let (mut low, mut width, mut widest, mut unknowns) = (-operands[1].as_int()?, 0i64, 0, 0);
        for pair in operands[2..].chunks_exact(2) {
            let (coefficient, (min, max)) = (pair[0].as_int()?, solver.small_bounds(pair[1])?);
            let span = (max - min).checked_mul(coefficient.abs())?;
            low = low.checked_add(coefficient.checked_mul(if coefficient > 0 { min } else { max })?)?;
            (width, widest) = (width.checked_add(span)?, widest.max(span));
            unknowns += usize::from(span != 0);
        }
        Some(SmallRange { low, high: low.checked_add(width)?, widest, unknowns })
    }
}

impl Range for SmallRange {
    #[inline(always)]
    fn summary(&self) -> (Ordering, Ordering, usize) {
        (self.low.cmp(&0), self.high.cmp(&0), self.unknowns)
    }

    #[inline(always)]
    fn narrow(
        &self,
        solver: &mut Solver,
        propagator: Propagator,
        capped: bool,
        floor: Option<i64>,
    ) -> Pruned {
        // How far one term may rise above its least value, and fall below its greatest.
        let rise = if capped { -self.low } else { i64::MAX };
        let fall = floor.map_or(i64::MAX, |floor| self.high - floor);
        if self.widest <= rise.min(fall) {
            return Ok(());
        }
        for index in (2..propagator.count).step_by(2) {
            let operands = propagator.operands(&solver.m.heap);
            let (coefficient, operand) = (operands[index].as_int().unwrap_or(1), operands[index + 1]);
            let Some((min, max)) = solver.small_bounds(operand) else { continue };
            let (up, down) = if coefficient > 0 { (rise, fall) } else { (fall, rise) };
            let (factor, span) = (coefficient.abs(), (max - min) * coefficient.abs());
            let steps = |room: i64| if factor == 1 { room } else { room / factor };
            if span > up {
                solver.at_most_small(operand, min + steps(up))?;
            }
            if span > down {
                solver.at_least_small(operand, max - steps(down))?;
            }
        }
        Ok(())
    }
}

/// The range of `x - y`, the sum of which most scheduling is made.
pub struct DifferenceRange {
    x: (Cell, (i64, i64)),
    y: (Cell, (i64, i64)),
    constant: i64,
}

impl DifferenceRange {
    #[inline(always)]
    pub fn of(solver: &Solver, propagator: Propagator) -> Option<DifferenceRange> {
        const PLUS_ONE: Cell = Cell::int(1);
        const MINUS_ONE: Cell = Cell::int(-1);
        let &[_, constant, PLUS_ONE, x, MINUS_ONE, y] = propagator.operands(&solver.m.heap) else {
            return None;
        };
        let (x, y) = ((x, solver.small_bounds(x)?), (y, solver.small_bounds(y)?));
        Some(DifferenceRange { x, y, constant: constant.as_int()? })
    }
}

impl Range for DifferenceRange {
    #[inline(always)]
    fn summary(&self) -> (Ordering, Ordering, usize) {
        let DifferenceRange { x: (_, x), y: (_, y), constant } = self;
        (
            (x.0 - y.1).cmp(constant),
            (x.1 - y.0).cmp(constant),
            usize::from(x.0 != x.1) + usize::from(y.0 != y.1),
        )
    }

    #[inline(always)]
    fn narrow(&self, solver: &mut Solver, _: Propagator, capped: bool, floor: Option<i64>) -> Pruned {
        // Keeps one operand at most a gap above the other.
        let mut cap =
            |(a, (a_min, a_max)): (Cell, (i64, i64)), (b, (b_min, b_max)): (Cell, (i64, i64)), gap| {
                if a_max > b_max + gap {
                    solver.at_most_small(a, b_max + gap)?;
                }
                if b_min < a_min - gap { solver.at_least_small(b, a_min - gap) } else { Ok(()) }
            };
        if capped {
            cap(self.x, self.y, self.constant)?;
        }
        floor.map_or(Ok(()), |floor| cap(self.y, self.x, -self.constant - floor))
    }
}

/// A sum of bounds, some of which may be infinite.
struct Total {
    finite: Int,
    infinity: Int,
    infinities: usize,
}

impl Total {
    fn of<'a>(start: Int, infinity: Int, bounds: impl Iterator<Item = &'a Int> + Clone) -> Total {
        let finite = bounds.clone().filter(|bound| bound.is_finite()).fold(start, |sum, bound| &sum + bound);
        Total { finite, infinity, infinities: bounds.filter(|bound| !bound.is_finite()).count() }
    }

    fn sign(&self) -> Ordering {
        if self.infinities > 0 { self.infinity.sign() } else { self.finite.sign() }
    }

    /// The sum without one of its bounds, if that is finite.
    fn without(&self, bound: &Int) -> Option<Int> {
        match (self.infinities, bound.is_finite()) {
            (0, _) => Some(&self.finite - bound),
            (1, false) => Some(self.finite.clone()),
            _ => None,
        }
    }
}

pub struct WideRange {
    terms: Terms,
    ranges: SmallVec<[Interval; 4]>,
    low: Total,
    high: Total,
}

impl WideRange {
    pub fn of(solver: &Solver, linear: Linear) -> Result<WideRange> {
        let range = |(coefficient, variable): &(Int, Cell)| Ok(solver.bounds(*variable)?.scaled(coefficient));
        let ranges: SmallVec<[Interval; 4]> = linear.terms.iter().map(range).collect::<Result<_>>()?;
        let low = Total::of(-&linear.constant, Int::Inf, ranges.iter().map(|range| &range.low));
        let high = Total::of(-&linear.constant, Int::Sup, ranges.iter().map(|range| &range.high));
        Ok(WideRange { terms: linear.terms, ranges, low, high })
    }
}

impl Range for WideRange {
    fn summary(&self) -> (Ordering, Ordering, usize) {
        (self.low.sign(), self.high.sign(), self.terms.len())
    }

    fn narrow(&self, solver: &mut Solver, _: Propagator, capped: bool, floor: Option<i64>) -> Pruned {
        if self.low.infinities > 1 && self.high.infinities > 1 {
            return Ok(());
        }
        for ((coefficient, variable), range) in self.terms.iter().zip(&self.ranges) {
            let high = self.low.without(&range.low).filter(|_| capped).map_or(Int::Sup, |others| -&others);
            let others = self.high.without(&range.high);
            let low = floor.zip(others).map_or(Int::Inf, |(floor, others)| &Int::Small(floor) - &others);
            let (allowed, factor) = (Interval::new(low, high), coefficient.abs());
            let allowed = if coefficient.sign().is_gt() { allowed } else { allowed.negated() };
            solver.within(
                *variable,
                &Interval::new(allowed.low.div_ceil(&factor), allowed.high.div_floor(&factor)),
            )?;
        }
        Ok(())
    }
}
