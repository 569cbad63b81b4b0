//! What an equation with one or two unknowns left has to do with the holes in their domains.

use super::sum::Linear;
use crate::domain::{Domain, Word};
use crate::integer::Int;
use crate::store::{Propagator, Pruned, Solver};
use ronri_term::{Cell, Result};

/// Enforces a disequality that has one unknown.
#[inline(never)]
pub fn remove_solution(solver: &mut Solver, propagator: Propagator) -> Pruned {
    let linear = Linear::read(solver, propagator)?;
    let [(coefficient, variable)] = &linear.terms[..] else { return Ok(()) };
    solver.retire(propagator)?;
    linear.constant.div_exact(coefficient).map_or(Ok(()), |value| solver.remove(*variable, &value))
}

/// Whether the holes in the domains leave a solution for an equation whose bounds do.
#[inline(never)]
pub fn can_be_equal(solver: &Solver, propagator: Propagator) -> Result<bool> {
    let mut linear = Linear::read(solver, propagator)?;
    if !linear.reduce() {
        return Ok(false);
    } else if let [(sign, variable)] = &linear.terms[..] {
        return solver.contains(*variable, &(&linear.constant * sign));
    }
    let Some(Mirror { x, y, opposite, offset }) = Mirror::of(solver, &linear) else { return Ok(true) };
    Ok(match solver.word(x).zip(word_image(solver, y, opposite, &offset)) {
        Some((own, image)) => own.bits & image.seen_from(own.base) != 0,
        None => !solver.domain(x)?.intersection(&image(solver, y, opposite, &offset)?).is_empty(),
    })
}

/// Prunes an equation of two unknowns by their whole domains if that is called for, and says whether it was.
#[inline(never)]
pub fn carry_holes(solver: &mut Solver, propagator: Propagator) -> Pruned<bool> {
    let mut linear = Linear::read(solver, propagator)?;
    // Bounds would close in one step at a time on an equation such as `2*X - 2*Y #= 1`.
    solver.require(linear.reduce())?;
    let Some(Mirror { x, y, opposite, offset }) = Mirror::of(solver, &linear) else { return Ok(false) };
    let back = if opposite { offset.clone() } else { -&offset };
    for (target, source, offset) in [(x, y, &offset), (y, x, &back)] {
        match word_image(solver, source, opposite, offset) {
            Some(word) => solver.keep_word(target, word)?,
            None => solver.keep(target, &image(solver, source, opposite, offset)?)?,
        }
    }
    Ok(true)
}

/// The equation `x = offset + y`, or `x = offset - y` if `opposite`.
struct Mirror {
    x: Cell,
    y: Cell,
    opposite: bool,
    offset: Int,
}

impl Mirror {
    fn of(solver: &Solver, linear: &Linear) -> Option<Mirror> {
        let &[(ref a, x), (ref b, y)] = &linear.terms[..] else { return None };
        (a.is_unit() && b.is_unit() && (solver.may_have_holes(x) || solver.may_have_holes(y)))
            .then(|| Mirror { x, y, opposite: a == b, offset: &linear.constant * a })
    }
}

fn image(solver: &Solver, source: Cell, opposite: bool, offset: &Int) -> Result<Domain> {
    let domain = solver.domain(source)?;
    Ok(if opposite { domain.negated() } else { domain }.shifted(offset))
}

fn word_image(solver: &Solver, source: Cell, opposite: bool, offset: &Int) -> Option<Word> {
    let offset = offset.small().filter(|&offset| Cell::try_int(offset).is_some())?;
    let Word { base, bits } = solver.word(source)?;
    Some(if opposite {
        Word {
            base: offset - base - i64::from(bits.ilog2()),
            bits: bits.reverse_bits() >> bits.leading_zeros(),
        }
    } else {
        Word { base: offset + base, bits }
    })
}
