//! Arithmetic: inline on small integers, with one call of the runtime for a whole expression otherwise.

use super::builder::{Lowerer, address_of};
use super::scope::Scope;
use crate::graph::{BlockId, Exit, Field, Node, Runtime, Value};
use crate::types::Types;
use ronri_clause::{Comparison, Expression, Test};
use ronri_term::Cell;

impl Lowerer<'_> {
    /// The values of the variables of expressions, in order of occurrence.
    fn operands(&mut self, scope: &mut Scope, expressions: &[&Expression]) -> Vec<Value> {
        let mut values = Vec::new();
        expressions
            .iter()
            .for_each(|expression| expression.variables(&mut |var| values.push(self.value(scope, var))));
        values
    }

    /// Stores operands for the runtime, and gives the arguments of a function that works on `part`.
    fn general_case<T>(&mut self, scope: &Scope, part: &T, operands: &[Value]) -> [Value; 2] {
        operands
            .iter()
            .enumerate()
            .for_each(|(index, &value)| self.emit(Node::Set(Field::Operand(index), value)));
        [address_of(part), Value::Word(scope.form().module.index().into())]
    }

    /// The value of an inline expression, or a jump to `general` if any step is no small integer.
    fn small_value(&mut self, scope: &mut Scope, expression: &Expression, general: BlockId) -> Value {
        match *expression {
            Expression::Var(var) => match self.value(scope, var) {
                Value::Constant(cell) if cell.as_int().is_some() => Value::Constant(cell),
                value => self.expect(value, Types::INT, general).into(),
            },
            Expression::Int(value) => Value::Constant(Cell::int(value)),
            Expression::Apply(_, Some(operator), ref parts) => {
                let mut operands = [Value::Constant(Cell::int(0)); 2];
                operands
                    .iter_mut()
                    .zip(parts)
                    .for_each(|(value, part)| *value = self.small_value(scope, part, general));
                let to = self.reg();
                self.step(|next| Exit::Arithmetic { operator, to, operands, next, overflow: general });
                to.into()
            }
            Expression::Number(_) | Expression::Apply(..) => unreachable!("the expression is inline"),
        }
    }

    pub fn evaluate(&mut self, scope: &mut Scope, expression: &Expression) -> Value {
        let operands = self.operands(scope, &[expression]);
        let by_runtime = |this: &mut Self, scope: &Scope| {
            let arguments = this.general_case(scope, expression, &operands);
            this.fallible(Runtime::Evaluate, arguments)
        };
        if !expression.is_inline() {
            return by_runtime(self, scope).into();
        }
        let general = self.cold_block();
        let value = self.small_value(scope, expression, general);
        let result = self.copy(value);
        self.step(Exit::Jump);
        let (done, allocates) = (self.current, self.allocates);
        self.within(general, |this| {
            let value = by_runtime(this, scope);
            this.emit(Node::Move(result, value.into()));
            this.jump(done);
        });
        // The runtime checks its own allocations, so this seldom-taken way need not make returns poll.
        self.allocates = allocates;
        result.into()
    }

    /// Goes on if an arithmetic test holds. With `unsure`, the test runs ahead of its turn, and goes
    /// there unless its variables are all numbers.
    pub fn compare(&mut self, scope: &mut Scope, test: &Test, no: BlockId, unsure: Option<BlockId>) {
        let Test::Arithmetic(comparison, a, b) = test else { unreachable!("the test is arithmetic") };
        let operands = self.operands(scope, &[a, b]);
        let (general, yes, allocates) = (self.block(), self.block(), self.allocates);
        if a.is_inline() && b.is_inline() {
            self.graph.blocks[general].cold = true;
            let operands = [a, b].map(|side| self.small_value(scope, side, general));
            self.exit(Exit::Compare { comparison: *comparison, operands, yes, no });
        } else {
            self.jump(general);
        }
        self.current = general;
        let arguments = self.general_case(scope, test, &operands);
        let holds = match unsure {
            Some(unsure) => {
                let holds = self.runtime(Runtime::CompareEarly, arguments);
                self.require(Comparison::NotEqual, [holds.into(), Value::Word(Runtime::RAISED)], unsure);
                holds
            }
            None => self.fallible(Runtime::Compare, arguments),
        };
        self.require_true(holds, no);
        self.jump(yes);
        (self.current, self.allocates) = (yes, allocates);
    }
}
