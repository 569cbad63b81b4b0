//! The arithmetic that lanes have: functions from small integers to a small integer, alike in every dialect.

use super::program::Source;
use super::store::Store;
use super::word::{View, Word};
use crate::kernels::gcd;
use ronri_term::atom;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Identity,
    Negate,
    Absolute,
    Sign,
    Complement,
    Add,
    Subtract,
    Multiply,
    Quotient,
    Remainder,
    FloorQuotient,
    Modulo,
    Min,
    Max,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Power,
    Gcd,
}

impl Function {
    /// How deep an expression may be, which bounds the recursion over it.
    pub const MAX_DEPTH: usize = 200;

    pub fn of(source: &Source, header: Word) -> Option<Function> {
        Some(match (source.atom(header.name())?, header.arity()) {
            (atom::PLUS, 1) => Function::Identity,
            (atom::MINUS, 1) => Function::Negate,
            (atom::ABS, 1) => Function::Absolute,
            (atom::SIGN, 1) => Function::Sign,
            (atom::BACKSLASH, 1) => Function::Complement,
            (atom::PLUS, 2) => Function::Add,
            (atom::MINUS, 2) => Function::Subtract,
            (atom::STAR, 2) => Function::Multiply,
            (atom::INTEGER_DIVIDE, 2) => Function::Quotient,
            (atom::REM, 2) => Function::Remainder,
            (atom::DIV, 2) => Function::FloorQuotient,
            (atom::MOD, 2) => Function::Modulo,
            (atom::MIN, 2) => Function::Min,
            (atom::MAX, 2) => Function::Max,
            (atom::BIT_AND, 2) => Function::And,
            (atom::BIT_OR, 2) => Function::Or,
            (atom::XOR, 2) => Function::Xor,
            (atom::SHIFT_LEFT, 2) => Function::ShiftLeft,
            (atom::SHIFT_RIGHT, 2) => Function::ShiftRight,
            (atom::GCD, 2) => Function::Gcd,
            (atom::CARET, 2) => Function::Power,
            _ => return None,
        })
    }

    /// The value, if it is a small integer. A function of one argument ignores the second.
    pub fn apply(self, a: i64, b: i64) -> Option<i64> {
        let rounds_down = |remainder: i64| remainder != 0 && (remainder < 0) != (b < 0);
        let value = match self {
            Function::Identity => a,
            Function::Negate => -a,
            Function::Absolute => a.abs(),
            Function::Sign => a.signum(),
            Function::Complement => !a,
            Function::Add => a + b,
            Function::Subtract => a - b,
            Function::Multiply => a.checked_mul(b)?,
            Function::Quotient => a.checked_div(b)?,
            Function::Remainder => a.checked_rem(b)?,
            Function::FloorQuotient => a.checked_div(b)? - i64::from(rounds_down(a % b)),
            Function::Modulo => a.checked_rem(b).map(|it| if rounds_down(it) { it + b } else { it })?,
            Function::Gcd => gcd(a, b),
            Function::Min => a.min(b),
            Function::Max => a.max(b),
            Function::And => a & b,
            Function::Or => a | b,
            Function::Xor => a ^ b,
            Function::ShiftLeft => a.checked_shl(b.try_into().ok()?).filter(|shifted| shifted >> b == a)?,
            Function::ShiftRight => a.checked_shr(b.try_into().ok()?)?,
            Function::Power => a.checked_pow(b.try_into().ok()?)?,
        };
        Word::try_integer(value).map(|_| value)
    }
}

impl Store {
    /// The value of an expression, unless it raises an error or leaves the small integers.
    pub fn evaluate(&self, source: &Source, term: Word) -> Option<i64> {
        self.evaluate_within(source, term, Function::MAX_DEPTH, &mut { Store::MAX_WALK })
    }

    fn evaluate_within(&self, source: &Source, term: Word, depth: usize, budget: &mut usize) -> Option<i64> {
        let term = self.deref(term);
        if let View::Integer(value) = term.view() {
            return Some(value);
        }
        let (&header, arguments) = self.parts(source, term).split_first()?;
        let (function, depth) = (Function::of(source, header)?, depth.checked_sub(1)?);
        *budget = budget.checked_sub(1)?;
        let mut values = [0; 2];
        for (value, &argument) in values.iter_mut().zip(arguments) {
            *value = self.evaluate_within(source, argument, depth, budget)?;
        }
        function.apply(values[0], values[1])
    }
}
