//! Arithmetic in the normal form, and the meaning of the operators that run inline on small integers.

use ronri_term::arithmetic::Function;
use ronri_term::{Atom, Cell, Functor, Number, atom};
use std::cmp::Ordering;

/// A variable of the clause, counted from 0.
pub type Var = usize;

#[derive(Clone, Debug, PartialEq)]
pub enum Expression {
    Var(Var),
    /// A small integer.
    Int(i64),
    /// Any other number.
    Number(Number),
    Apply(Function, Option<Operator>, Vec<Expression>),
}

impl Expression {
    /// Calls `visit` on each occurrence of a variable, from left to right.
    pub fn variables(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Expression::Var(var) => visit(*var),
            Expression::Apply(_, _, operands) => operands.iter().for_each(|operand| operand.variables(visit)),
            Expression::Int(_) | Expression::Number(_) => {}
        }
    }

    /// Whether this is made of variables, small integers and inline operators alone.
    pub fn is_inline(&self) -> bool {
        match self {
            Expression::Var(_) | Expression::Int(_) => true,
            Expression::Number(_) => false,
            Expression::Apply(_, operator, operands) => {
                operator.is_some_and(Operator::is_on_integers) && operands.iter().all(Self::is_inline)
            }
        }
    }

    /// The value, if every variable and every step gives a small integer.
    #[inline(always)]
    pub fn small_value(&self, value_of: &impl Fn(Var) -> Option<i64>) -> Option<i64> {
        match self {
            Expression::Var(var) => value_of(*var),
            Expression::Int(value) => Some(*value),
            Expression::Apply(_, Some(operator), operands) => operator.small_value(operands, value_of),
            _ => None,
        }
    }
}

/// A function that compiled code computes itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    /// Division towards zero.
    Quotient,
    Remainder,
    /// Division towards negative infinity.
    Divide,
    Modulo,
    Min,
    Max,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Xor,
    Negate,
    Abs,
    Not,
    /// `/`, which on two integers depends on the dialect.
    Over,
    SquareRoot,
    Float,
}

impl Operator {
    pub(crate) fn of(functor: Functor) -> Option<Operator> {
        Some(match (functor.name(), functor.arity()) {
            (atom::PLUS, 2) => Operator::Add,
            (atom::MINUS, 2) => Operator::Subtract,
            (atom::STAR, 2) => Operator::Multiply,
            (atom::INTEGER_DIVIDE, 2) => Operator::Quotient,
            (atom::REM, 2) => Operator::Remainder,
            (atom::DIV, 2) => Operator::Divide,
            (atom::MOD, 2) => Operator::Modulo,
            (atom::MIN, 2) => Operator::Min,
            (atom::MAX, 2) => Operator::Max,
            (atom::SHIFT_LEFT, 2) => Operator::ShiftLeft,
            (atom::SHIFT_RIGHT, 2) => Operator::ShiftRight,
            (atom::BIT_AND, 2) => Operator::And,
            (atom::BIT_OR, 2) => Operator::Or,
            (atom::XOR, 2) => Operator::Xor,
            (atom::MINUS, 1) => Operator::Negate,
            (atom::ABS, 1) => Operator::Abs,
            (atom::BACKSLASH, 1) => Operator::Not,
            (atom::SLASH, 2) => Operator::Over,
            (atom::SQRT, 1) => Operator::SquareRoot,
            (atom::FLOAT, 1) => Operator::Float,
            _ => return None,
        })
    }

    /// Whether it is computed inline on small integers.
    pub fn is_on_integers(self) -> bool {
        !matches!(self, Operator::Over | Operator::SquareRoot | Operator::Float)
    }

    /// Whether native code computes it inline on floats.
    pub fn is_on_floats(self) -> bool {
        use Operator::{Abs, Add, Multiply, Negate, Subtract};
        !self.is_on_integers() || matches!(self, Add | Subtract | Multiply | Negate | Abs)
    }

    fn small_value(self, operands: &[Expression], value_of: &impl Fn(Var) -> Option<i64>) -> Option<i64> {
        let a = operands.first()?.small_value(value_of)?;
        let b = operands.get(1).map_or(Some(0), |operand| operand.small_value(value_of))?;
        self.apply(a, b)
    }

    /// The result on small integers, if it is one. A unary operator ignores `b`.
    #[inline(always)]
    pub fn apply(self, a: i64, b: i64) -> Option<i64> {
        let rounds_down = |remainder: i64| remainder != 0 && (remainder ^ b) < 0;
        let shift = || (0..64).contains(&b).then_some(b);
        let value = match self {
            Operator::Add => a + b,
            Operator::Subtract => a - b,
            Operator::Multiply => a.checked_mul(b)?,
            Operator::Quotient => a.checked_div(b)?,
            Operator::Remainder => a.checked_rem(b)?,
            Operator::Divide => a.checked_div(b)? - i64::from(rounds_down(a % b)),
            Operator::Modulo => {
                a.checked_rem(b).map(|rest| if rounds_down(rest) { rest + b } else { rest })?
            }
            Operator::Min => a.min(b),
            Operator::Max => a.max(b),
            Operator::ShiftLeft => Some(a << shift()?).filter(|shifted| shifted >> b == a)?,
            Operator::ShiftRight => a >> shift()?,
            Operator::And => a & b,
            Operator::Or => a | b,
            Operator::Xor => a ^ b,
            Operator::Negate => -a,
            Operator::Abs => a.abs(),
            Operator::Not => !a,
            Operator::Over | Operator::SquareRoot | Operator::Float => return None,
        };
        Cell::try_int(value).map(|_| value)
    }
}

/// A comparison. Its bits are the outcomes for which it holds: less, equal, greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less = 0b001,
    Equal = 0b010,
    AtMost = 0b011,
    Greater = 0b100,
    NotEqual = 0b101,
    AtLeast = 0b110,
}

/// Each comparison with its name in arithmetic and in the standard order.
const COMPARISONS: [(Comparison, Atom, Atom); 6] = [
    (Comparison::Less, atom::LESS, atom::BEFORE),
    (Comparison::Equal, atom::EQUAL, atom::IDENTICAL),
    (Comparison::AtMost, atom::AT_MOST, atom::NOT_AFTER),
    (Comparison::Greater, atom::GREATER, atom::AFTER),
    (Comparison::NotEqual, atom::NOT_EQUAL, atom::NOT_IDENTICAL),
    (Comparison::AtLeast, atom::AT_LEAST, atom::NOT_BEFORE),
];

impl Comparison {
    pub(crate) fn arithmetic(name: Atom) -> Option<Comparison> {
        COMPARISONS.iter().find(|row| row.1 == name).map(|row| row.0)
    }

    pub(crate) fn standard_order(name: Atom) -> Option<Comparison> {
        COMPARISONS.iter().find(|row| row.2 == name).map(|row| row.0)
    }

    /// The name of the arithmetic comparison.
    pub fn name(self) -> Atom {
        COMPARISONS[self as usize - 1].1
    }

    #[inline(always)]
    pub fn holds(self, ordering: Ordering) -> bool {
        (self as u8 >> (ordering as i8 + 1)) & 1 == 1
    }

    /// The same comparison with its operands exchanged.
    pub fn swapped(self) -> Comparison {
        let bits = self as usize;
        COMPARISONS[(bits & 0b010 | bits >> 2 | (bits & 1) << 2) - 1].0
    }

    /// Whether the two can never both hold of the same operands.
    pub fn excludes(self, other: Comparison) -> bool {
        self as u8 & other as u8 == 0
    }
}
