//! The general case of compiled arithmetic and comparison, which both tiers fall back on.

use crate::machine::Machine;
use ronri_clause::{Comparison, Expression, Var};
use ronri_term::{Atom, Cell, Dialect, Number, Result};

impl Machine {
    /// Pushes the value of an expression. `value_of` is asked for each variable from left to right.
    fn push_value(
        &mut self,
        dialect: Dialect,
        expression: &Expression,
        value_of: &mut impl FnMut(&Machine, Var) -> Cell,
        stack: &mut Vec<Number>,
    ) -> Result<()> {
        let value = match expression {
            Expression::Var(var) => {
                let term = value_of(self, *var);
                match self.heap.as_number(term) {
                    Some(number) => number,
                    None => self.evaluator.evaluate(&mut self.heap, &self.program.atoms, dialect, term)?,
                }
            }
            Expression::Int(value) => Number::Int(*value),
            Expression::Number(number) => number.clone(),
            Expression::Apply(function, _, operands) => {
                for operand in operands {
                    self.push_value(dialect, operand, value_of, stack)?;
                }
                return self.evaluator.apply(&mut self.heap, dialect, *function, stack);
            }
        };
        stack.push(value);
        Ok(())
    }

    /// Evaluates expressions from left to right, and hands their values to `finish`.
    #[inline]
    fn with_values<T>(
        &mut self,
        module: Atom,
        expressions: &[&Expression],
        value_of: &mut impl FnMut(&Machine, Var) -> Cell,
        finish: impl FnOnce(&mut Machine, &[Number]) -> Result<T>,
    ) -> Result<T> {
        let (dialect, mut stack) = (self.program.dialect(module), std::mem::take(&mut self.numbers));
        expressions
            .iter()
            .try_for_each(|expression| self.push_value(dialect, expression, value_of, &mut stack))?;
        let result = finish(self, &stack);
        stack.clear();
        self.numbers = stack;
        result
    }

    pub(crate) fn evaluate_expression(
        &mut self,
        module: Atom,
        expression: &Expression,
        value_of: &mut impl FnMut(&Machine, Var) -> Cell,
    ) -> Result<Cell> {
        self.with_values(module, &[expression], value_of, |m, values| m.heap.number(&values[0]))
    }

    pub(crate) fn compare_expressions(
        &mut self,
        module: Atom,
        comparison: Comparison,
        sides: [&Expression; 2],
        value_of: &mut impl FnMut(&Machine, Var) -> Cell,
    ) -> Result<bool> {
        self.with_values(module, &sides, value_of, |_, values| {
            Ok(values[0]
                .compare(&values[1])
                .map_or(comparison == Comparison::NotEqual, |it| comparison.holds(it)))
        })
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
