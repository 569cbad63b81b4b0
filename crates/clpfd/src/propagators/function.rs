//! The constraint `z = f(x, y)` for a non-linear function. The operands are the function's name, its
//! arity, and `x`, `y` and `z`. A function of one argument has 0 for `y`.

use super::arithmetic;
use crate::domain::{Domain, Interval};
use crate::integer::{Int, ZERO};
use crate::store::{Kind, Propagator, Pruned, Solver, Stop, event};
use ronri_term::arithmetic::Function;
use ronri_term::{Atom, Cell, Dialect, Error, Functor, Result, atom};

/// The largest domain whose values are tried one by one.
const FEW: Int = Int::Small(64);

pub fn is_function(functor: Functor) -> bool {
    match functor.name() {
        atom::ABS | atom::MSB | atom::LSB | atom::POPCOUNT => functor.arity() == 1,
        atom::STAR | atom::CARET | atom::MIN | atom::MAX | atom::SHIFT_LEFT | atom::SHIFT_RIGHT => {
            functor.arity() == 2
        }
        atom::BIT_AND | atom::BIT_OR | atom::XOR => functor.arity() == 2,
        name => is_division(name) && functor.arity() == 2,
    }
}

pub fn is_division(name: Atom) -> bool {
    matches!(name, atom::INTEGER_DIVIDE | atom::DIV | atom::MOD | atom::REM)
}

/// The least argument of a function that counts bits.
pub fn least_argument(name: Atom) -> Option<i64> {
    match name {
        atom::MSB | atom::LSB => Some(1),
        atom::POPCOUNT => Some(0),
        _ => None,
    }
}

/// The value of a function, if it has one that is an integer.
pub fn evaluate(solver: &mut Solver, functor: Functor, x: &Int, y: &Int) -> Result<Option<Int>> {
    let name = functor.name();
    if (is_division(name) && *y == ZERO)
        || (name == atom::CARET && *y < ZERO && !x.is_unit())
        || least_argument(name).is_some_and(|least| *x < Int::Small(least))
    {
        return Ok(None);
    } else if name == atom::STAR && x.small().and(y.small()).is_some() {
        return Ok(Some(x * y));
    }
    let m = &mut *solver.m;
    let function = Function::lookup(&m.program.atoms, functor).ok_or_else(Error::instantiation)?;
    let mut stack = [x, y].into_iter().take(functor.arity()).filter_map(Int::to_number).collect();
    m.evaluator.apply(&mut m.heap, Dialect::Iso, function, &mut stack)?;
    Ok(stack.pop().and_then(Int::from_number))
}

/// A new variable for the value of a function, which must be defined.
pub fn post(solver: &mut Solver, functor: Functor, x: Cell, y: Cell) -> Pruned<Cell> {
    let z = solver.m.heap.variable()?;
    solver.admit(z)?;
    let z = solver.m.heap.deref(z);
    let is_coarse = matches!(functor.name(), atom::STAR | atom::MIN | atom::MAX);
    let operands = [functor.name().into(), Cell::int(functor.arity() as i64), x, y, z];
    solver.install(Kind::Function, &operands, 2, if is_coarse { event::BOUNDS } else { event::ANY })?;
    Ok(z)
}

pub fn propagate(solver: &mut Solver, propagator: Propagator) -> Pruned {
    let [name, arity, x, y, z] = solver.leading(propagator);
    let (name, operands) = (name.as_atom().unwrap_or(atom::NIL), [x, y, z]);
    let functor = Functor::new(name, if arity == Cell::int(1) { 1 } else { 2 });
    if !x.is_var() && !y.is_var() {
        let value = evaluate(solver, functor, &solver.integer(x)?, &solver.integer(y)?)?;
        solver.retire(propagator)?;
        return solver.fix(z, &value.ok_or(Stop::Failure)?);
    }
    if is_division(name) {
        solver.remove(y, &ZERO)?;
    } else if let Some(least) = least_argument(name) {
        solver.at_least_small(x, least)?;
    }
    match name {
        atom::STAR => arithmetic::times(solver, operands),
        atom::CARET => arithmetic::power(solver, operands),
        atom::ABS => arithmetic::absolute(solver, operands),
        atom::MIN | atom::MAX => arithmetic::extreme(solver, operands, name == atom::MIN),
        atom::INTEGER_DIVIDE | atom::DIV => arithmetic::quotient(solver, operands, name == atom::DIV),
        atom::SHIFT_LEFT | atom::SHIFT_RIGHT => {
            arithmetic::shift(solver, operands, name == atom::SHIFT_RIGHT)
        }
        atom::MOD => arithmetic::modulo(solver, operands),
        atom::REM => arithmetic::remainder(solver, operands),
        atom::MSB | atom::LSB | atom::POPCOUNT => arithmetic::bit_count(solver, operands),
        _ => arithmetic::bitwise(solver, operands, name == atom::BIT_AND),
    }?;
    if x.is_var() && y.is_var() && x != y {
        return Ok(());
    }
    let unknown = if x.is_var() { x } else { y };
    // Whether the one unknown argument has only values left that give a possible result, if that is fixed.
    let is_exact = match name {
        _ if !operands.iter().all(|it| it.is_var() || it.as_int().is_some()) => false,
        atom::STAR | atom::ABS => true,
        atom::MIN | atom::MAX => x != y,
        atom::CARET => y.as_int().is_some_and(|exponent| exponent >= 0),
        atom::INTEGER_DIVIDE | atom::DIV if !y.is_var() => true,
        atom::SHIFT_LEFT | atom::SHIFT_RIGHT if solver.bounds(y)?.magnitude().high > FEW => false,
        _ if solver.size(unknown)? > FEW => false,
        _ => try_each(solver, functor, operands, unknown).map(|()| true)?,
    };
    if is_exact && !z.is_var() { solver.retire(propagator) } else { Ok(()) }
}

/// Keeps just the values of the one unknown argument that give a possible result, and those results.
fn try_each(solver: &mut Solver, functor: Functor, [x, y, z]: [Cell; 3], unknown: Cell) -> Pruned {
    let (mut arguments, mut results) = (Vec::new(), Vec::new());
    for value in solver.domain(unknown)?.values() {
        let argument = |operand| if operand == unknown { Ok(value.clone()) } else { solver.integer(operand) };
        let (a, b) = (argument(x)?, argument(y)?);
        if let Some(result) = evaluate(solver, functor, &a, &b)?
            && solver.contains(z, &result)?
        {
            arguments.push(Interval::point(value));
            results.push(Interval::point(result));
        }
    }
    solver.keep(unknown, &Domain::from_iter(arguments))?;
    solver.keep(z, &Domain::from_iter(results))
}
