//! The general case of compiled arithmetic and comparison, which both tiers fall back on.

use crate::machine::Machine;
use ronri_clause::{Comparison, Expression, Operator, Var};
use ronri_term::arithmetic::{Function, IntegerStep};
use ronri_term::{Atom, Cell, Dialect, Number, Result, Scalar};

/// An intermediate value, small enough to travel in registers.
#[derive(Clone, Copy)]
enum Value {
    /// An integer stays on the heap for as long as the steps on it can be done there.
    Integer(Cell),
    /// A float's bits.
    Float(u64),
    /// Any other number is on top of the machine's stack of numbers.
    Stacked,
}

/// Two to the power of a term, if both are small integers.
fn power_of_two(exponent: Cell) -> Option<Cell> {
    Cell::try_int(2_i64.checked_pow(exponent.as_int()?.try_into().ok()?)?)
}

impl Machine {
    /// A value's number. Stacked ones must be taken from the last to the first.
    #[inline(always)]
    fn take_number(&mut self, value: Value) -> Number {
        match value {
            Value::Integer(cell) => self.heap.as_number(cell).expect("an integer is a number"),
            Value::Float(bits) => Number::Float(f64::from_bits(bits)),
            Value::Stacked => self.numbers.pop().expect("a stacked value is on the stack"),
        }
    }

    /// The value for the number on top of the stack, which leaves it if it fits a word.
    #[inline(always)]
    fn top_value(&mut self) -> Value {
        let value = match self.numbers.last() {
            Some(Number::Float(value)) => Value::Float(value.to_bits()),
            Some(&Number::Int(value)) if let Some(cell) = Cell::try_int(value) => Value::Integer(cell),
            _ => return Value::Stacked,
        };
        self.numbers.pop();
        value
    }

    #[inline(always)]
    fn scalar_of(&self, value: Value) -> Option<Scalar> {
        match value {
            Value::Integer(cell) => self.heap.as_scalar(cell),
            Value::Float(bits) => Some(Scalar::Float(f64::from_bits(bits))),
            Value::Stacked => None,
        }
    }

    #[inline(always)]
    fn value_of_scalar(&mut self, scalar: Scalar) -> Result<Value> {
        match scalar {
            Scalar::Float(value) => Ok(Value::Float(value.to_bits())),
            Scalar::Int(_) => self.heap.scalar(scalar).map(Value::Integer),
        }
    }

    /// An operator's value on integers, if it can be had on the heap. A unary one ignores `b`.
    fn step_on_heap(&mut self, operator: Operator, a: Cell, b: Cell) -> Option<Cell> {
        if let Some((a, b)) = a.as_int().zip(b.as_int()).filter(|_| operator.is_on_integers()) {
            return operator.apply(a, b).map(Cell::int);
        }
        let step = match operator {
            Operator::Negate => return self.heap.integer_step(IntegerStep::Subtract, Cell::int(0), a),
            Operator::Add => IntegerStep::Add,
            Operator::Subtract => IntegerStep::Subtract,
            Operator::Multiply => IntegerStep::Multiply,
            Operator::Quotient => IntegerStep::Quotient,
            Operator::Remainder => IntegerStep::Remainder,
            Operator::Divide => IntegerStep::FloorQuotient,
            Operator::Modulo => IntegerStep::Modulo,
            Operator::ShiftLeft => return self.heap.integer_step(IntegerStep::Multiply, a, power_of_two(b)?),
            Operator::ShiftRight => {
                return self.heap.integer_step(IntegerStep::FloorQuotient, a, power_of_two(b)?);
            }
            Operator::And => return self.heap.masked(a, b),
            _ => return None,
        };
        self.heap.integer_step(step, a, b)
    }

    /// The value of an expression, if its numbers are all scalars and nothing goes wrong.
    #[inline(always)]
    fn scalar_value(
        &self,
        dialect: Dialect,
        expression: &Expression,
        value_of: &mut impl FnMut(&Machine, Var) -> Cell,
    ) -> Option<Scalar> {
        match expression {
            Expression::Var(var) => {
                self.heap.evaluate_scalar(&self.program.atoms, dialect, value_of(self, *var))
            }
            Expression::Int(value) => Some(Scalar::Int((*value).into())),
            Expression::Number(number) => Scalar::of(number),
            Expression::Apply(function, _, operands) => {
                self.scalar_applied(dialect, *function, operands, value_of)
            }
        }
    }

    #[inline(never)]
    fn scalar_applied(
        &self,
        dialect: Dialect,
        function: Function,
        operands: &[Expression],
        value_of: &mut impl FnMut(&Machine, Var) -> Cell,
    ) -> Option<Scalar> {
        let a =
            operands.first().map_or(Some(Scalar::Int(0)), |it| self.scalar_value(dialect, it, value_of))?;
        let b = match operands {
            [_, second, ..] => self.scalar_value(dialect, second, value_of)?,
            _ => a,
        };
        self.heap.apply_to_scalars(function, dialect, a, b)
    }

    /// The value of an expression. `value_of` is asked for each variable from left to right.
    #[inline(always)]
    fn value(
        &mut self,
        dialect: Dialect,
        expression: &Expression,
        value_of: &mut impl FnMut(&Machine, Var) -> Cell,
    ) -> Result<Value> {
        match expression {
            Expression::Var(var) => {
                let term = self.heap.deref(value_of(self, *var));
                if self.heap.is_plain_integer(term) {
                    Ok(Value::Integer(term))
                } else {
                    self.term_value(dialect, term)
                }
            }
            Expression::Int(value) => Ok(Value::Integer(Cell::int(*value))),
            Expression::Number(Number::Float(value)) => Ok(Value::Float(value.to_bits())),
            Expression::Number(number) => {
                self.numbers.push(number.clone());
                Ok(Value::Stacked)
            }
            Expression::Apply(function, operator, operands) => {
                self.applied(dialect, (*function, *operator), operands, value_of)
            }
        }
    }

    fn term_value(&mut self, dialect: Dialect, term: Cell) -> Result<Value> {
        if let Some(scalar) = self.heap.evaluate_scalar(&self.program.atoms, dialect, term) {
            return self.value_of_scalar(scalar);
        }
        let number = self.evaluator.evaluate(&mut self.heap, &self.program.atoms, dialect, term)?;
        self.numbers.push(number);
        Ok(self.top_value())
    }

    /// Each function takes the quickest way that its own operands allow, so an odd one slows no other.
    #[inline(never)]
    fn applied(
        &mut self,
        dialect: Dialect,
        (function, operator): (Function, Option<Operator>),
        operands: &[Expression],
        value_of: &mut impl FnMut(&Machine, Var) -> Cell,
    ) -> Result<Value> {
        let a = match operands {
            [first, ..] => self.value(dialect, first, value_of)?,
            [] => Value::Integer(Cell::int(0)),
        };
        let b = match operands {
            [_, second, ..] => self.value(dialect, second, value_of)?,
            _ => a,
        };
        if let (Some(operator), Value::Integer(a), Value::Integer(b)) = (operator, a, b)
            && let Some(result) =
                self.step_on_heap(operator, a, b).filter(|&it| self.heap.is_plain_integer(it))
        {
            return Ok(Value::Integer(result));
        }
        let c = match operands {
            [_, _, third] => self.value(dialect, third, value_of)?,
            _ => b,
        };
        self.apply_function(dialect, function, &[a, b, c][..operands.len()])
    }

    #[inline(never)]
    fn apply_function(&mut self, dialect: Dialect, function: Function, values: &[Value]) -> Result<Value> {
        if let [a @ b] | [a, b] = *values
            && let Some((a, b)) = self.scalar_of(a).zip(self.scalar_of(b))
            && let Some(scalar) = self.heap.apply_to_scalars(function, dialect, a, b)
        {
            return self.value_of_scalar(scalar);
        }
        let first = self.numbers.len() - values.iter().filter(|it| matches!(it, Value::Stacked)).count();
        for (at, &value) in (first..).zip(values).filter(|(_, it)| !matches!(it, Value::Stacked)) {
            let number = self.take_number(value);
            self.numbers.insert(at, number);
        }
        self.evaluator.apply(&mut self.heap, dialect, function, &mut self.numbers)?;
        Ok(self.top_value())
    }

    /// The value of a whole expression. An error leaves nothing on the stack of numbers.
    #[inline(always)]
    fn whole_value(
        &mut self,
        dialect: Dialect,
        expression: &Expression,
        value_of: &mut impl FnMut(&Machine, Var) -> Cell,
    ) -> Result<Value> {
        self.value(dialect, expression, value_of).inspect_err(|_| self.numbers.clear())
    }

    pub(crate) fn evaluate_expression(
        &mut self,
        module: Atom,
        expression: &Expression,
        value_of: &mut (impl FnMut(&Machine, Var) -> Cell + Clone),
    ) -> Result<Cell> {
        let dialect = self.program.dialect(module);
        if let Some(scalar) = self.scalar_value(dialect, expression, &mut value_of.clone()) {
            return self.heap.scalar(scalar);
        }
        match self.whole_value(dialect, expression, value_of)? {
            Value::Integer(cell) => Ok(cell),
            Value::Float(bits) => self.heap.float(f64::from_bits(bits)),
            Value::Stacked => {
                let number = self.take_number(Value::Stacked);
                self.heap.number(&number)
            }
        }
    }

    pub(crate) fn compare_expressions(
        &mut self,
        module: Atom,
        comparison: Comparison,
        [a, b]: [&Expression; 2],
        value_of: &mut (impl FnMut(&Machine, Var) -> Cell + Clone),
    ) -> Result<bool> {
        let (dialect, top) = (self.program.dialect(module), self.heap.top);
        let mut again = value_of.clone();
        let mut scalar = |side| self.scalar_value(dialect, side, &mut again);
        if let Some(order) = scalar(a).and_then(|a| a.compare(scalar(b)?)) {
            return Ok(comparison.holds(order));
        }
        let order = match (self.whole_value(dialect, a, value_of)?, self.whole_value(dialect, b, value_of)?) {
            (Value::Integer(a), Value::Integer(b)) => Some(self.heap.compare_integers(a, b)),
            (a, b) => {
                let (b, a) = (self.take_number(b), self.take_number(a));
                a.compare(&b)
            }
        };
        self.heap.top = top;
        Ok(order.map_or(comparison == Comparison::NotEqual, |order| comparison.holds(order)))
    }

    /// Whether two terms stand in a relation of the standard order.
    #[inline]
    pub(crate) fn is_ordered(&self, comparison: Comparison, a: Cell, b: Cell) -> bool {
        match comparison {
            Comparison::Equal => self.heap.identical(a, b),
            Comparison::NotEqual => !self.heap.identical(a, b),
            _ => comparison.holds(self.heap.compare(&self.program.atoms, a, b)),
        }
    }
}
