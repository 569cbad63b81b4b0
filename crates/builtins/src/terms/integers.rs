//! Relations between integers, and the reading of integer arguments of any size.

use super::is_integer;
use dashu_base::{BitTest, Sign};
use dashu_int::{IBig, UBig};
use ronri_machine::{Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::arithmetic::floor_division;
use ronri_term::{Cell, Error, Number, Result};

pub(super) fn integer(m: &Machine, cell: Cell) -> Result<IBig> {
    match m.heap.as_number(cell) {
        Some(Number::Int(value)) => Ok(value.into()),
        Some(Number::Big(value)) => Ok(*value),
        _ => Err(Error::expected("integer", cell)),
    }
}

fn natural(m: &Machine, cell: Cell) -> Result<UBig> {
    integer(m, cell)?.try_into().map_err(|_| Error::domain("not_less_than_zero", cell))
}

fn optional<T>(m: &Machine, cell: Cell, read: fn(&Machine, Cell) -> Result<T>) -> Result<Option<T>> {
    if cell.is_var() { Ok(None) } else { read(m, cell).map(Some) }
}

/// A length or position, unless it is unbound. One too large for any term saturates and so matches none.
#[inline]
pub(crate) fn optional_size(m: &Machine, cell: Cell) -> Result<Option<usize>> {
    match cell.as_int() {
        Some(size @ 0..) => Ok(Some(size as usize)),
        _ => Ok(optional(m, cell, natural)?.map(|size| size.try_into().unwrap_or(usize::MAX))),
    }
}

fn unify_integer(m: &mut Machine, cell: Cell, value: impl Into<IBig>) -> Outcome {
    m.unify(cell, Number::from(value.into()))
}

/// Next is one more than Previous, and neither is negative. Either may be unbound.
#[builtin(pure)]
fn succ(m: &mut Machine, previous: Cell, next: Cell) -> Outcome {
    match (previous.as_int(), next.as_int()) {
        (Some(value @ 0..), _) if next.is_var() => m.unify(next, value + 1),
        (_, Some(value @ 1..)) if previous.is_var() => m.unify(previous, value - 1),
        _ => match (optional(m, previous, natural)?, optional(m, next, natural)?) {
            (Some(value), _) => unify_integer(m, next, value + UBig::ONE),
            (None, Some(value)) => Ok(!value.is_zero() && unify_integer(m, previous, value - UBig::ONE)?),
            (None, None) => Err(Error::instantiation()),
        },
    }
}

/// The integer Sum is Left + Right. Any one of the three may be unbound.
#[builtin(pure)]
fn plus(m: &mut Machine, left: Cell, right: Cell, sum: Cell) -> Outcome {
    match (left.as_int(), right.as_int(), sum.as_int()) {
        (Some(left), Some(right), _) if sum.is_var() => return m.unify(sum, left + right),
        (Some(left), _, Some(sum)) if right.is_var() => return m.unify(right, sum - left),
        (_, Some(right), Some(sum)) if left.is_var() => return m.unify(left, sum - right),
        _ => {}
    }
    match (optional(m, left, integer)?, optional(m, right, integer)?, optional(m, sum, integer)?) {
        (Some(left), Some(right), _) => unify_integer(m, sum, left + right),
        (Some(left), None, Some(sum)) => unify_integer(m, right, sum - left),
        (None, Some(right), Some(sum)) => unify_integer(m, left, sum - right),
        _ => Err(Error::instantiation()),
    }
}

/// Quotient is Dividend div Divisor, and Remainder is Dividend mod Divisor.
#[builtin(pure)]
fn divmod(m: &mut Machine, dividend: Cell, divisor: Cell, quotient: Cell, remainder: Cell) -> Outcome {
    let (dividend, divisor) = (integer(m, dividend)?, integer(m, divisor)?);
    if divisor.is_zero() {
        return Err(Error::evaluation("zero_divisor"));
    }
    let result = floor_division(dividend, &divisor);
    Ok(unify_integer(m, quotient, result.0)? && unify_integer(m, remainder, result.1)?)
}

/// Integer is Root^Degree + Remainder, with Root rounded toward zero.
#[builtin(pure)]
fn nth_integer_root_and_remainder(
    m: &mut Machine,
    degree: Cell,
    integer: Cell,
    root: Cell,
    remainder: Cell,
) -> Outcome {
    let (order, (sign, magnitude)) = (self::integer(m, degree)?, self::integer(m, integer)?.into_parts());
    if order < IBig::ONE {
        return Err(Error::domain("not_less_than_one", degree));
    } else if sign == Sign::Negative && !order.bit(0) {
        return Err(Error::evaluation("undefined"));
    }
    let (found, power) = match usize::try_from(order) {
        Ok(order) if order < magnitude.bit_len() => {
            let found = magnitude.nth_root(order);
            let power = found.pow(order);
            (found, power)
        }
        _ if magnitude.is_zero() => (UBig::ZERO, UBig::ZERO),
        _ => (UBig::ONE, UBig::ONE),
    };
    Ok(unify_integer(m, root, IBig::from_parts(sign, found))?
        && unify_integer(m, remainder, IBig::from_parts(sign, magnitude - power))?)
}

/// Term is an integer or rational that is Numerator/Denominator in lowest terms.
#[builtin(pure)]
fn rational(m: &mut Machine, term: Cell, numerator: Cell, denominator: Cell) -> Outcome {
    let Some(Number::Rational(value)) = m.heap.as_number(term) else {
        return Ok(is_integer(&m.heap, term) && m.unify(numerator, term)? && m.unify(denominator, 1i64)?);
    };
    let (above, below) = value.into_parts();
    Ok(unify_integer(m, numerator, above)? && unify_integer(m, denominator, below)?)
}
