//! Functions on integers of up to 128 bits and on floats, with no allocation. Each gives the value
//! that the general arithmetic does, or nothing, which leaves the case and any error to that.

use super::float;
use super::function::{Binary, Function, Integral, Kind, Nullary, Rounding, Unary};
use crate::number::{EXACT, Scalar};
use crate::{Atoms, Cell, Dialect, Heap, Tag};
use dashu_base::Gcd;
use std::cmp::Ordering;

/// How many functions of a term are applied by plain recursion, which this also bounds.
const MAX_FUNCTIONS: u32 = 64;

/// The quotient towards zero, and its remainder. Dividing words is several times as quick.
#[inline(always)]
fn divide(a: i128, b: i128) -> Option<(i128, i128)> {
    if let (Ok(a), Ok(b)) = (i64::try_from(a), i64::try_from(b)) {
        return Some((a.checked_div(b)?.into(), (a % b).into()));
    }
    a.checked_div(b).map(|quotient| (quotient, a - quotient * b))
}

#[inline(always)]
fn integral(function: Integral, a: i128, b: i128) -> Option<i128> {
    let rounds_down = |rest: i128| rest != 0 && (rest < 0) != (b < 0);
    match function {
        Integral::Quotient => divide(a, b).map(|it| it.0),
        Integral::Remainder => divide(a, b).map(|it| it.1),
        Integral::FloorQuotient => divide(a, b).map(|it| it.0 - i128::from(rounds_down(it.1))),
        Integral::Modulo if b > 0 && b & (b - 1) == 0 => Some(a & (b - 1)),
        Integral::Modulo => divide(a, b).map(|(_, rest)| if rounds_down(rest) { rest + b } else { rest }),
        Integral::ShiftLeft => a.checked_shl(b.try_into().ok()?).filter(|shifted| shifted >> b == a),
        Integral::ShiftRight => a.checked_shr(b.try_into().ok()?),
        Integral::And => Some(a & b),
        Integral::Or => Some(a | b),
        Integral::Xor => Some(a ^ b),
        Integral::Gcd if a == 0 && b == 0 => Some(0),
        Integral::Gcd => {
            let [a, b] = [a, b].map(|value| u64::try_from(value.unsigned_abs()).ok());
            Some(a?.gcd(b?).into())
        }
        Integral::Bit => a.checked_shr(b.try_into().ok()?).filter(|_| a >= 0).map(|bits| bits & 1),
        Integral::Lcm => None,
    }
}

#[inline(always)]
fn whole(value: f64) -> Option<Scalar> {
    (value.abs() < i64::MAX as f64).then(|| Scalar::Int((value as i64).into()))
}

impl Function {
    /// The value for two operands. A function of one takes it twice, and a constant takes any.
    #[inline(always)]
    pub fn on_scalars(self, dialect: Dialect, a: Scalar, b: Scalar) -> Option<Scalar> {
        match (a, b) {
            (Scalar::Int(a), Scalar::Int(b)) => self.on_integers(dialect, a, b),
            (Scalar::Int(_), _) | (_, Scalar::Int(_)) if self.picks_an_operand() => None,
            _ => self.on_floats(dialect, a.widened()?, b.widened()?),
        }
    }

    /// The cases that native code must not expect: those that give infinities, or whose kind of value
    /// depends on the operands' values.
    #[inline(never)]
    fn on_any_scalars(self, a: Scalar, b: Scalar) -> Option<Scalar> {
        let wanted = match (self.0, a) {
            (Kind::Nullary(Nullary::Infinity), _) => return Some(Scalar::Float(f64::INFINITY)),
            (Kind::Unary(Unary::Negate), Scalar::Float(a)) => return Some(Scalar::Float(-a)),
            (Kind::Binary(Binary::Min), _) => Ordering::Less,
            (Kind::Binary(Binary::Max), _) => Ordering::Greater,
            _ => return None,
        };
        match (a.compare(b)?, a) {
            (Ordering::Equal, Scalar::Float(_)) => Some(a),
            (order, _) => Some(if order == wanted { a } else { b }),
        }
    }

    fn picks_an_operand(self) -> bool {
        matches!(self.0, Kind::Binary(Binary::Min | Binary::Max))
    }

    /// Whether `on_scalars` is expected to give a float, given which operands are floats, or nothing if
    /// there is no saying.
    pub fn expects_float(self, dialect: Dialect, floats: [bool; 2]) -> Option<bool> {
        // Several cases, since the kind of a quotient may depend on whether it is whole.
        let kinds = [(1, 1), (1, 2), (2, 2), (2, 3)].map(|(a, b)| {
            let scalar = |value: i8, is_float| {
                if is_float { Scalar::Float(value.into()) } else { Scalar::Int(value.into()) }
            };
            self.on_scalars(dialect, scalar(a, floats[0]), scalar(b, floats[1]))
        });
        let mut kinds = kinds.into_iter().flatten().map(|value| matches!(value, Scalar::Float(_)));
        kinds.next().filter(|&first| kinds.all(|other| other == first))
    }

    #[inline(always)]
    pub fn on_integers(self, dialect: Dialect, a: i128, b: i128) -> Option<Scalar> {
        let is_swi = dialect == Dialect::Swi;
        let as_floats = || self.on_floats(dialect, Scalar::Int(a).widened()?, Scalar::Int(b).widened()?);
        let value = match self.0 {
            Kind::Integral(function) => integral(function, a, b),
            Kind::Binary(Binary::Add) => a.checked_add(b),
            Kind::Binary(Binary::Subtract) => a.checked_sub(b),
            Kind::Binary(Binary::Multiply) => a.checked_mul(b),
            Kind::Binary(Binary::Min) => Some(a.min(b)),
            Kind::Binary(Binary::Max) => Some(a.max(b)),
            Kind::Binary(Binary::Power) if !is_swi => return as_floats(),
            Kind::Binary(Binary::Power | Binary::ExactPower) => a.checked_pow(b.try_into().ok()?),
            Kind::Binary(Binary::Divide) if a.unsigned_abs().max(b.unsigned_abs()) <= EXACT.into() => {
                match divide(a, b)? {
                    (quotient, 0) if is_swi => Some(quotient),
                    _ => return Some(Scalar::Float(a as i64 as f64 / b as i64 as f64 + 0.0)),
                }
            }
            Kind::Unary(Unary::Identity | Unary::Integer) => Some(a),
            Kind::Unary(Unary::Negate) => a.checked_neg(),
            Kind::Unary(Unary::Absolute) => a.checked_abs(),
            Kind::Unary(Unary::Sign) => Some(a.signum()),
            Kind::Unary(Unary::Successor) => a.checked_add(1),
            Kind::Unary(Unary::Complement) => Some(!a),
            Kind::Unary(Unary::HighestBit) => a.checked_ilog2().map(i128::from),
            Kind::Unary(Unary::LowestBit) => (a > 0).then(|| a.trailing_zeros().into()),
            Kind::Unary(Unary::CountBits) => (a >= 0).then(|| a.count_ones().into()),
            Kind::Rounding(_) => is_swi.then_some(a),
            Kind::Nullary(_) | Kind::Real(_) | Kind::Unary(Unary::Float) => return as_floats(),
            Kind::Binary(Binary::Atan2 | Binary::CopySign) => return as_floats(),
            _ => None,
        };
        value.map(Scalar::Int)
    }

    #[inline(always)]
    pub fn on_floats(self, dialect: Dialect, a: f64, b: f64) -> Option<Scalar> {
        if !(a.is_finite() && b.is_finite()) {
            return None;
        }
        let value = match self.0 {
            Kind::Binary(Binary::Add) => a + b,
            Kind::Binary(Binary::Subtract) => a - b,
            Kind::Binary(Binary::Multiply) => a * b,
            Kind::Binary(Binary::Divide) => a / b,
            Kind::Binary(Binary::Min) => std::cmp::min_by(a, b, f64::total_cmp),
            Kind::Binary(Binary::Max) => std::cmp::max_by(a, b, f64::total_cmp),
            // A larger exponent may have been an odd integer.
            Kind::Binary(Binary::Power | Binary::ExactPower) if b.abs() < EXACT as f64 => a.powf(b),
            Kind::Binary(Binary::Atan2) if a != 0.0 || b != 0.0 => a.atan2(b),
            Kind::Binary(Binary::CopySign) => a.copysign(b),
            Kind::Unary(Unary::Identity | Unary::Float) => a,
            Kind::Unary(Unary::Negate) => -a,
            Kind::Unary(Unary::Absolute) => a.abs(),
            Kind::Unary(Unary::Sign) if a == 0.0 => a,
            Kind::Unary(Unary::Sign) => a.signum(),
            Kind::Unary(Unary::IntegerPart) => a.trunc(),
            Kind::Unary(Unary::FractionalPart) => libm::modf(a).0,
            Kind::Unary(Unary::Integer) => return whole(a.round()),
            Kind::Rounding(Rounding::Truncate) => return whole(a),
            Kind::Rounding(function) => return whole(float::rounded(function, dialect, a)),
            Kind::Real(function) if float::is_in_domain(function, a) => float::operation(function)(a),
            Kind::Nullary(Nullary::Pi) => std::f64::consts::PI,
            Kind::Nullary(Nullary::E) => std::f64::consts::E,
            _ => return None,
        };
        value.is_finite().then_some(Scalar::Float(value))
    }
}

impl Heap {
    /// The value of a term, if it is a small expression of scalars and nothing goes wrong.
    #[inline(always)]
    pub fn evaluate_scalar(&self, atoms: &Atoms, dialect: Dialect, term: Cell) -> Option<Scalar> {
        self.scalar_within(atoms, dialect, term, &mut { MAX_FUNCTIONS })
    }

    #[inline(always)]
    fn scalar_within(&self, atoms: &Atoms, dialect: Dialect, term: Cell, fuel: &mut u32) -> Option<Scalar> {
        let term = self.deref(term);
        if matches!(term.tag(), Tag::Struct | Tag::Atom) {
            self.scalar_applied(atoms, dialect, term, fuel)
        } else {
            self.as_scalar(term)
        }
    }

    #[inline(never)]
    fn scalar_applied(&self, atoms: &Atoms, dialect: Dialect, term: Cell, fuel: &mut u32) -> Option<Scalar> {
        *fuel = fuel.checked_sub(1)?;
        let (functor, operands) = self.as_callable(term)?;
        let function = Function::lookup(atoms, functor)?;
        let a =
            self.scalar_within(atoms, dialect, operands.first().copied().unwrap_or(Cell::int(0)), fuel)?;
        let b = match *operands {
            [_, second, ..] => self.scalar_within(atoms, dialect, second, fuel)?,
            _ => a,
        };
        self.apply_to_scalars(function, dialect, a, b)
    }

    /// A function's value on scalars, unless the flag `prefer_rationals` may make it a rational.
    #[inline(always)]
    pub fn apply_to_scalars(
        &self,
        function: Function,
        dialect: Dialect,
        a: Scalar,
        b: Scalar,
    ) -> Option<Scalar> {
        if self.prefers_rationals && matches!(function.0, Kind::Binary(Binary::Divide)) {
            return None;
        }
        function.on_scalars(dialect, a, b).or_else(|| function.on_any_scalars(a, b))
    }
}

#[cfg(test)]
mod tests {
    use super::super::function::NAMES;
    use super::super::{Context, Random};
    use super::*;
    use crate::{Functor, Number};

    #[test]
    fn values_are_those_of_the_general_arithmetic() {
        let edges = [0, 1, 2, 3, 7, 63, 64, 127, 128, 360, 1 << 53, 1 << 60, 1 << 63, 1 << 64, i128::MAX - 1];
        let integers = edges.into_iter().flat_map(|edge: i128| [edge, edge + 1, -edge, -edge - 1, -edge - 2]);
        let sizes =
            [0.0, 5e-324, 0.25, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 1e3, 9.1e15, 9.3e18, 1e308, f64::INFINITY];
        let floats = sizes.into_iter().flat_map(|size| [size, -size]).chain([f64::NAN]);
        let operands: Vec<Scalar> = integers.map(Scalar::Int).chain(floats.map(Scalar::Float)).collect();
        let (mut heap, atoms, mut compared) = (Heap::new(1 << 20).unwrap(), Atoms::default(), 0);
        for (&name, arity) in NAMES.iter().flat_map(|name| [(name, 0), (name, 1), (name, 2)]) {
            let Some(function) = Function::lookup(&atoms, Functor::new(name, arity)) else { continue };
            for (&a, &b) in operands.iter().flat_map(|a| operands.iter().map(move |b| (a, b))) {
                for dialect in [Dialect::Iso, Dialect::Swi] {
                    let b = if arity == 2 { b } else { a };
                    let Some(value) = heap.apply_to_scalars(function, dialect, a, b) else { continue };
                    let mut stack = [a, b][..arity].iter().map(|&operand| operand.into()).collect();
                    let general = Context { heap: &mut heap, dialect }.value(
                        &mut Random::default(),
                        function,
                        &mut stack,
                    );
                    let (general, value) = (format!("{general:?}"), format!("Ok({:?})", Number::from(value)));
                    assert_eq!(value, general, "{function:?} of {a:?} and {b:?} in {dialect:?}");
                    compared += 1;
                }
            }
        }
        assert!(compared > 500_000, "only {compared} cases have a value");
    }
}
