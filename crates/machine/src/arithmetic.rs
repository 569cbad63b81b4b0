//! The general case of compiled arithmetic and comparison, which both tiers fall back on.

use crate::machine::Machine;
use ronri_clause::{Comparison, Expression, Operator, Var};
use ronri_term::arithmetic::{Function, IntegerStep};
use ronri_term::{Atom, Cell, Dialect, Number, Result, Scalar};

/// An integer stays on the heap for as long as the steps on it can be done there.
enum Value {
    Integer(Cell),
    Other(Number),
}

/// Two to the power of a term, if both are small integers.
fn power_of_two(exponent: Cell) -> Option<Cell> {
    Cell::try_int(2_i64.checked_pow(exponent.as_int()?.try_into().ok()?)?)
}

impl Machine {
    fn number_of(&self, value: Value) -> Number {
        match value {
            Value::Integer(cell) => self.heap.as_number(cell).expect("an integer is a number"),
            Value::Other(number) => number,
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
            Expression::Number(number) => Ok(Value::Other(number.clone())),
            Expression::Apply(function, operator, operands) => {
                self.applied(dialect, (*function, *operator), operands, value_of)
            }
        }
    }

    fn term_value(&mut self, dialect: Dialect, term: Cell) -> Result<Value> {
        let number = self.heap.as_number(term);
        let evaluate = || self.evaluator.evaluate(&mut self.heap, &self.program.atoms, dialect, term);
        number.map_or_else(evaluate, Ok).map(Value::Other)
    }

    #[inline(never)]
    fn applied(
        &mut self,
        dialect: Dialect,
        (function, operator): (Function, Option<Operator>),
        operands: &[Expression],
        value_of: &mut impl FnMut(&Machine, Var) -> Cell,
    ) -> Result<Value> {
        let (Some(operator), [first, rest @ ..]) = (operator, operands) else {
            let mut values = [None, None, None];
            for (value, operand) in values.iter_mut().zip(operands) {
                *value = Some(self.value(dialect, operand, value_of)?);
            }
            return self.apply_function(dialect, function, values.into_iter().flatten());
        };
        let a = self.value(dialect, first, value_of)?;
        let b =
            rest.first().map_or(Ok(Value::Integer(Cell::int(0))), |it| self.value(dialect, it, value_of))?;
        if let (&Value::Integer(a), &Value::Integer(b)) = (&a, &b)
            && let Some(result) =
                self.step_on_heap(operator, a, b).filter(|&it| self.heap.is_plain_integer(it))
        {
            return Ok(Value::Integer(result));
        }
        self.apply_function(dialect, function, [a, b].into_iter().take(operands.len()))
    }

    fn apply_function(
        &mut self,
        dialect: Dialect,
        function: Function,
        values: impl IntoIterator<Item = Value>,
    ) -> Result<Value> {
        let mut stack = std::mem::take(&mut self.numbers);
        for value in values {
            stack.push(self.number_of(value));
        }
        self.evaluator.apply(&mut self.heap, dialect, function, &mut stack)?;
        let result = stack.pop().expect("a function leaves its value");
        self.numbers = stack;
        Ok(Value::Other(result))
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
        match self.value(dialect, expression, value_of)? {
            Value::Integer(cell) => Ok(cell),
            Value::Other(number) => self.heap.number(&number),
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
        let order = match (self.value(dialect, a, value_of)?, self.value(dialect, b, value_of)?) {
            (Value::Integer(a), Value::Integer(b)) => Some(self.heap.compare_integers(a, b)),
            (a, b) => self.number_of(a).compare(&self.number_of(b)),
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
