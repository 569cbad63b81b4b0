//! The bounds that the non-linear functions put on their arguments and results.
//!
//! Each rule takes `[x, y, z]` for `z = f(x, y)`, and may assume that the function is defined.

use crate::domain::{Domain, Interval, Word};
use crate::integer::{Int, ONE, ZERO};
use crate::store::{Pruned, Solver, Stop};
use ronri_term::{Cell, Result};

/// The size past which a bound is not worth computing. Nested powers would otherwise fill the memory
/// with the bounds of values that are never tried.
const MAX_BITS: usize = 1 << 16;

fn bounds_of(solver: &Solver, [x, y, z]: [Cell; 3]) -> Result<[Interval; 3]> {
    Ok([solver.bounds(x)?, solver.bounds(y)?, solver.bounds(z)?])
}

/// Narrows an operand to the hull of some intervals.
fn within_any(solver: &mut Solver, operand: Cell, parts: impl IntoIterator<Item = Interval>) -> Pruned {
    solver.within(operand, &Interval::hull(parts).ok_or(Stop::Failure)?)
}

/// An interval that holds a product.
fn product(a: &Int, b: &Int) -> Interval {
    if a.bits() + b.bits() <= MAX_BITS || *a == ZERO || *b == ZERO {
        return Interval::point(a * b);
    }
    let large = Interval::new(a.abs().max(b.abs()), Int::Sup);
    if a.sign() == b.sign() { large } else { large.negated() }
}

/// An interval that holds a power of a natural number.
fn natural_power(base: &Int, exponent: &Int) -> Interval {
    match exponent.small().map(|exponent| exponent as usize) {
        Some(0) => Interval::point(ONE),
        _ if *base <= ONE || !base.is_finite() => Interval::point(base.clone()),
        Some(exponent) if exponent.saturating_mul(base.bits()) <= MAX_BITS => {
            Interval::point(base.pow(exponent))
        }
        _ => Interval::new(base.clone(), Int::Sup),
    }
}

/// What a rule for positive divisors gives for the positive ones, and for the negative ones negated.
fn by_sign(divisor: &Interval, rule: impl Fn(&Interval, bool) -> Interval) -> impl Iterator<Item = Interval> {
    let parts = [(divisor.positive(), false), (divisor.negated().positive(), true)];
    parts.into_iter().filter_map(move |(part, negated)| Some(rule(&part?, negated)))
}

fn negated_if(interval: &Interval, negated: bool) -> Interval {
    if negated { interval.negated() } else { interval.clone() }
}

/// The divisors among positive ones that give the least quotient of an interval, and the greatest.
fn extreme_divisors<'a>(dividend: &Interval, divisor: &'a Interval) -> (&'a Int, &'a Int) {
    let least = if dividend.low >= ZERO { &divisor.high } else { &divisor.low };
    (least, if dividend.high >= ZERO { &divisor.low } else { &divisor.high })
}

/// The bounds of an operand that is natural, and so small that the product of two fits a cell.
fn modest_bounds(solver: &Solver, operand: Cell) -> Option<(i64, i64)> {
    solver.small_bounds(operand).filter(|&(min, max)| min >= 0 && max < 1 << 30)
}

fn modest_times(solver: &mut Solver, [x, y, z]: [Cell; 3], a: (i64, i64), b: (i64, i64)) -> Pruned {
    solver.at_least_small(z, a.0 * b.0)?;
    solver.at_most_small(z, a.1 * b.1)?;
    let (low, high) = solver.small_bounds(z).unwrap_or((0, a.1 * b.1));
    if x == y {
        solver.at_least_small(x, if low > 0 { (low - 1).isqrt() + 1 } else { 0 })?;
        return solver.at_most_small(x, high.isqrt());
    }
    for (factor, own, other) in [(x, a, b), (y, b, a)] {
        if own.0 * other.1 < low {
            solver.at_least_small(factor, (low + other.1 - 1) / other.1)?;
        }
        if own.1 * other.0 > high {
            solver.at_most_small(factor, high / other.0)?;
        }
    }
    Ok(())
}

pub fn times(solver: &mut Solver, [x, y, z]: [Cell; 3]) -> Pruned {
    if let Some((a, b)) = modest_bounds(solver, x).zip(modest_bounds(solver, y)) {
        return modest_times(solver, [x, y, z], a, b);
    } else if x == y {
        return power(solver, [x, Cell::int(2), z]);
    }
    let [a, b, _] = bounds_of(solver, [x, y, z])?;
    let corners = [(&a.low, &b.low), (&a.low, &b.high), (&a.high, &b.low), (&a.high, &b.high)];
    let corners = corners.map(|(a, b)| product(a, b)).into_iter();
    let range = corners.reduce(|a, b| Interval::new(a.low.min(b.low), a.high.max(b.high)));
    solver.within(z, &range.unwrap_or(Interval::ALL))?;
    let (result, can_vanish) = (solver.bounds(z)?, solver.contains(z, &ZERO)?);
    for (factor, other) in [(x, y), (y, x)] {
        if !can_vanish {
            solver.remove(factor, &ZERO)?;
        } else if solver.contains(other, &ZERO)? {
            continue;
        }
        let divisors = solver.bounds(other)?;
        let quotients = by_sign(&divisors, |divisor, negated| {
            let dividend = negated_if(&result, negated);
            let (least, greatest) = extreme_divisors(&dividend, divisor);
            Interval::new(dividend.low.div_ceil(least), dividend.high.div_floor(greatest))
        });
        within_any(solver, factor, quotients)?;
    }
    Ok(())
}

pub fn power(solver: &mut Solver, [x, y, z]: [Cell; 3]) -> Pruned {
    let [base, exponent, result] = bounds_of(solver, [x, y, z])?;
    if exponent.high < ZERO {
        let units = Domain::from(Interval::point(ONE)).symmetric();
        return solver.keep(x, &units).and_then(|()| solver.keep(z, &units));
    } else if let Some(exponent) = exponent.value() {
        return fixed_power(solver, x, exponent, z);
    } else if !solver.contains(x, &ONE)? && !solver.contains(x, &-&ONE)? {
        solver.at_least_small(y, 0)?;
    }
    let (magnitude, size) = (base.magnitude(), result.magnitude());
    let greatest = natural_power(&magnitude.high.clone().max(ONE), &exponent.high).high;
    let least = match &base.low {
        low if *low > ZERO => natural_power(low, &exponent.low.clone().max(ZERO)).low,
        low if *low == ZERO => ZERO,
        _ => -&greatest,
    };
    solver.within(z, &Interval::new(least, greatest))?;
    if magnitude.low > ONE {
        solver.at_most(y, &size.high.clone().max(ONE).log(&magnitude.low))?;
    }
    if size.low > ONE {
        solver.require(magnitude.high > ONE)?;
        solver.at_least(y, &size.low.plus(-1).log(&magnitude.high).plus(1))?;
    }
    if exponent.low > ZERO {
        solver.within(x, &Interval::around_zero(size.high.root(degree(&exponent.low))))?;
    }
    Ok(())
}

fn degree(exponent: &Int) -> usize {
    exponent.small().map_or(usize::MAX, |exponent| exponent as usize)
}

fn fixed_power(solver: &mut Solver, x: Cell, exponent: &Int, z: Cell) -> Pruned {
    if *exponent == ZERO {
        return solver.fix(z, &ONE);
    }
    let root_below = |value: &Int| value.root(degree(exponent));
    let root_above = |value: &Int| if *value > ZERO { root_below(&value.plus(-1)).plus(1) } else { ZERO };
    let base = solver.bounds(x)?;
    if exponent.is_odd() {
        let raised = |base: &Int| negated_if(&natural_power(&base.abs(), exponent), *base < ZERO);
        solver.within(z, &Interval::new(raised(&base.low).low, raised(&base.high).high))?;
        let below = |value: &Int| if *value < ZERO { -&root_above(&-value) } else { root_below(value) };
        let result = solver.bounds(z)?;
        solver.within(x, &Interval::new(-&below(&-&result.low), below(&result.high)))
    } else {
        let Interval { low, high } = base.magnitude();
        solver.within(
            z,
            &Interval::new(natural_power(&low, exponent).low, natural_power(&high, exponent).high),
        )?;
        let result = solver.bounds(z)?;
        solver.keep(
            x,
            &Domain::from(Interval::new(root_above(&result.low), root_below(&result.high))).symmetric(),
        )
    }
}

pub fn absolute(solver: &mut Solver, [x, _, z]: [Cell; 3]) -> Pruned {
    solver.at_least_small(z, 0)?;
    if let Some((argument, result)) = solver.word(x).zip(solver.word(z)) {
        let (mut arguments, mut results) = (Word { bits: 0, ..argument }, Word { bits: 0, ..result });
        for value in argument.values().filter(|value| result.contains(value.abs())) {
            arguments.bits |= 1 << (value - argument.base);
            results.bits |= 1 << (value.abs() - result.base);
        }
        return solver.keep_word(z, results).and_then(|()| solver.keep_word(x, arguments));
    }
    solver.keep(z, &solver.domain(x)?.symmetric())?;
    solver.keep(x, &solver.domain(z)?.symmetric())
}

/// The rule for `max`, which with everything negated is that for `min`.
pub fn extreme(solver: &mut Solver, operands: [Cell; 3], negated: bool) -> Pruned {
    let [x, y, z] = operands;
    let [a, b, result] = bounds_of(solver, operands)?.map(|bounds| negated_if(&bounds, negated));
    let range = Interval::new((&a.low).max(&b.low).clone(), (&a.high).max(&b.high).clone());
    solver.within(z, &negated_if(&range, negated))?;
    for (operand, other) in [(x, &b), (y, &a)] {
        let low = if other.high < result.low { result.low.clone() } else { Int::Inf };
        solver.within(operand, &negated_if(&Interval::new(low, result.high.clone()), negated))?;
    }
    Ok(())
}

/// The rule for `div` if `floored`, and otherwise for `//`.
pub fn quotient(solver: &mut Solver, [x, y, z]: [Cell; 3], floored: bool) -> Pruned {
    let [dividend, divisor, _] = bounds_of(solver, [x, y, z])?;
    let divide = if floored { Int::div_floor } else { Int::div_truncate };
    let quotients = by_sign(&divisor, |divisor, negated| {
        let dividend = negated_if(&dividend, negated);
        let (least, greatest) = extreme_divisors(&dividend, divisor);
        Interval::new(divide(&dividend.low, least), divide(&dividend.high, greatest))
    });
    within_any(solver, z, quotients)?;
    let Interval { low, high } = solver.bounds(z)?;
    let dividends = by_sign(&divisor, |divisor, negated| {
        let least = match low > ZERO || (floored && low == ZERO) {
            true => product(&low, &divisor.low).low,
            false if floored => product(&low, &divisor.high).low,
            false => product(&low.plus(-1), &divisor.high).low.plus(1),
        };
        let greatest = match high >= ZERO {
            true => product(&high.plus(1), &divisor.high).high.plus(-1),
            false if floored => product(&high.plus(1), &divisor.low).high.plus(-1),
            false => product(&high, &divisor.low).high,
        };
        negated_if(&Interval::new(least, greatest), negated)
    });
    within_any(solver, x, dividends)?;
    if low > ZERO || high < Int::Small(-i64::from(floored)) {
        solver.within(y, &Interval::around_zero(dividend.magnitude().high))?;
    }
    Ok(())
}

pub fn modulo(solver: &mut Solver, [x, y, z]: [Cell; 3]) -> Pruned {
    let [dividend, divisor, _] = bounds_of(solver, [x, y, z])?;
    let remainders = by_sign(&divisor, |divisor, negated| {
        let dividend = negated_if(&dividend, negated);
        let cap = if dividend.low >= ZERO { dividend.high } else { Int::Sup };
        negated_if(&Interval::new(ZERO, divisor.high.plus(-1).min(cap)), negated)
    });
    within_any(solver, z, remainders)?;
    let result = solver.bounds(z)?;
    if result.low > ZERO {
        solver.at_least(y, &result.low.plus(1))?;
    } else if result.high < ZERO {
        solver.at_most(y, &result.high.plus(-1))?;
    }
    congruent(solver, [x, y, z])
}

pub fn remainder(solver: &mut Solver, [x, y, z]: [Cell; 3]) -> Pruned {
    let [dividend, divisor, _] = bounds_of(solver, [x, y, z])?;
    solver.within(z, &Interval::around_zero(divisor.magnitude().high.plus(-1)))?;
    solver.within(z, &Interval::new(dividend.low.min(ZERO), dividend.high.max(ZERO)))?;
    let result = solver.bounds(z)?;
    if result.low > ZERO {
        solver.at_least(x, &result.low)?;
    } else if result.high < ZERO {
        solver.at_most(x, &result.high)?;
    }
    congruent(solver, [x, y, z])
}

/// Moves the bounds of a dividend to values that leave a known remainder.
fn congruent(solver: &mut Solver, operands: [Cell; 3]) -> Pruned {
    let [Interval { low, high }, divisor, result] = bounds_of(solver, operands)?;
    let Some((divisor, result)) = divisor.value().map(Int::abs).zip(result.value()) else { return Ok(()) };
    let low = if low.is_finite() { &low + &(result - &low).modulo(&divisor) } else { low };
    let high = if high.is_finite() { &high - &(&high - result).modulo(&divisor) } else { high };
    solver.within(operands[0], &Interval::new(low, high))
}

/// The rule for `<<`, or for `>>` if `right`. A shift is monotonic in each argument.
pub fn shift(solver: &mut Solver, [x, y, z]: [Cell; 3], right: bool) -> Pruned {
    let [value, distance, _] = bounds_of(solver, [x, y, z])?;
    let distance = negated_if(&distance, right);
    let greatest = |value: &Int| {
        let distance = if *value < ZERO { &distance.low } else { &distance.high };
        let factor = natural_power(&Int::Small(2), &distance.abs());
        if *distance < ZERO {
            let divisor = if *value < ZERO { factor.high } else { factor.low };
            value.div_floor(&divisor)
        } else {
            product(value, if *value < ZERO { &factor.low } else { &factor.high }).high
        }
    };
    // Rounding down takes at most one from the least value.
    let least = (-&greatest(&-&value.low)).plus(-i64::from(distance.low < ZERO));
    let least = if value.low >= ZERO { least.max(ZERO) } else { least };
    solver.within(z, &Interval::new(least, greatest(&value.high)))
}

/// The rule for `/\` if `and`, and otherwise for `\/` and `xor`.
pub fn bitwise(solver: &mut Solver, [x, y, z]: [Cell; 3], and: bool) -> Pruned {
    let [a, b, _] = bounds_of(solver, [x, y, z])?;
    if and {
        for natural in [&a, &b].into_iter().filter(|it| it.low >= ZERO) {
            solver.within(z, &Interval::new(ZERO, natural.high.clone()))?;
        }
    } else if a.low >= ZERO && b.low >= ZERO {
        solver.within(z, &Interval::new(ZERO, &a.high + &b.high))?;
    }
    let magnitude = a.magnitude().high.max(b.magnitude().high);
    solver.within(z, &Interval::around_zero(&magnitude + &magnitude))
}

/// The rule for `msb`, `lsb` and `popcount`.
pub fn bit_count(solver: &mut Solver, [x, _, z]: [Cell; 3]) -> Pruned {
    let high = solver.bounds(x)?.high;
    solver.within(z, &Interval::new(ZERO, if high.is_finite() { high.bits().into() } else { high }))
}
