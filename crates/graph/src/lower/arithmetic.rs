//! Arithmetic: inline on small integers, and on floats where the profile has seen them. A function with no
//! instruction is a call on unboxed operands. Anything else is one call of the runtime for the whole expression,
//! or if that has never been needed, an escape.

use super::builder::{Lowerer, address_of};
use super::scope::Scope;
use crate::graph::{BlockId, Exit, Field, Node, Reg, Runtime, Value};
use crate::types::Types;
use ronri_clause::{Comparison, Expression, Operator, Term, Test, Var};
use ronri_term::arithmetic::Function;
use ronri_term::{Cell, Dialect, EXACT, Number, Scalar, Tag};

/// The ways in which an operation is computed.
#[derive(Clone, Copy)]
enum Ways {
    /// One way, and the escape for anything else.
    Integers(BlockId),
    /// By the kinds that the variables have had, with floats or functions among them.
    Typed(BlockId),
    /// These ways in turn, and then the runtime.
    Several { typed: bool, integers: bool, is_wide: bool },
}

impl Lowerer<'_> {
    /// Whether an expression is expected to give a float, or nothing if it cannot be computed on unboxed
    /// numbers of the kinds that its variables have had.
    fn gives_float(&self, scope: &Scope, expression: &Expression) -> Option<bool> {
        match expression {
            Expression::Var(var) => {
                Some(Types(scope.form().profile.operand(*var).sets()[0]).meets(Types::BOXED))
            }
            Expression::Int(_) => Some(false),
            Expression::Number(number) => matches!(number, Number::Float(_)).then_some(true),
            Expression::Apply(function, _, parts) => function
                .expects_float(self.links.dialect(scope.form().module), self.floats_among(scope, parts)?),
        }
    }

    /// Which operands are expected to be floats. A single one counts twice.
    fn floats_among(&self, scope: &Scope, parts: &[Expression]) -> Option<[bool; 2]> {
        let first = parts.first().map_or(Some(false), |part| self.gives_float(scope, part))?;
        Some([first, parts.get(1).map_or(Some(first), |part| self.gives_float(scope, part))?])
    }

    /// A function's value by a call: the bits of a float or a small integer, or a jump to `otherwise`.
    fn applied(
        &mut self,
        scope: &mut Scope,
        (function, parts): (&Function, &[Expression]),
        gives_float: bool,
        otherwise: BlockId,
    ) -> Reg {
        let on_floats = self.floats_among(scope, parts).is_some_and(|floats| floats.contains(&true));
        let mut operands = [Value::int(0); 2];
        for (at, part) in parts.iter().enumerate() {
            let value = match on_floats {
                true => self.float_value(scope, part, otherwise).into(),
                false => self.small_value(scope, part, otherwise),
            };
            operands[at..].fill(value);
        }
        self.emit(Node::Set(Field::Operand(0), address_of(function)));
        self.emit(Node::Set(Field::Context, Value::Word(scope.form().module.index().into())));
        let runtime = match (gives_float, on_floats) {
            (true, true) => Runtime::FloatOfFloats,
            (true, false) => Runtime::FloatOfIntegers,
            (false, true) => Runtime::IntegerOfFloats,
            (false, false) => Runtime::IntegerOfIntegers,
        };
        let value = self.runtime(runtime, operands);
        self.require(Comparison::NotEqual, [value.into(), Value::Word(Runtime::RAISED)], otherwise);
        value
    }

    /// Stores the values of the variables of expressions for the runtime, and gives the arguments of a
    /// function that works on `part`.
    fn general_case<T>(&mut self, scope: &mut Scope, part: &T, expressions: &[&Expression]) -> [Value; 2] {
        let mut vars = Vec::new();
        expressions.iter().for_each(|expression| expression.variables(&mut |var| vars.push(var)));
        for (index, var) in vars.into_iter().enumerate() {
            let value = self.value(scope, var);
            self.emit(Node::Set(Field::Operand(index), value));
        }
        [address_of(part), Value::Word(scope.form().module.index().into())]
    }

    /// The result of an operator on small integers, or a jump to `overflow` if it is none.
    pub fn step_by(&mut self, operator: Operator, operands: [Value; 2], overflow: BlockId) -> Value {
        let to = self.reg();
        self.step(|next| Exit::Arithmetic { operator, to, operands, next, overflow });
        to.into()
    }

    /// The value of an expression of small integers, or a jump to `otherwise` if any step is none.
    fn small_value(&mut self, scope: &mut Scope, expression: &Expression, otherwise: BlockId) -> Value {
        match *expression {
            Expression::Var(var) => match self.value(scope, var) {
                Value::Constant(cell) if cell.as_int().is_some() => Value::Constant(cell),
                value => self.expect(value, Types::INT, otherwise).into(),
            },
            Expression::Int(value) => Value::int(value),
            Expression::Apply(_, Some(operator), ref parts) if operator.is_on_integers() => {
                let mut operands = [Value::int(0); 2];
                for (value, part) in operands.iter_mut().zip(parts) {
                    *value = self.small_value(scope, part, otherwise);
                }
                self.step_by(operator, operands, otherwise)
            }
            Expression::Apply(ref function, _, ref parts) => {
                let value = self.applied(scope, (function, parts), false, otherwise);
                self.emit(Node::Assume(value, Types::INT));
                value.into()
            }
            Expression::Number(_) => unreachable!("the expression is of small integers"),
        }
    }

    /// The bits of the float that an expression gives or converts to, or a jump to `otherwise`.
    fn float_value(&mut self, scope: &mut Scope, expression: &Expression, otherwise: BlockId) -> Reg {
        match *expression {
            _ if self.gives_float(scope, expression) == Some(false) => {
                let integer = self.small_value(scope, expression, otherwise);
                self.compute(|to| Node::IntegerToFloat(to, integer))
            }
            Expression::Number(Number::Float(value)) => self.copy(Value::Word(value.to_bits())),
            Expression::Apply(function, _, ref parts)
                if parts.is_empty()
                    && let Some(Scalar::Float(constant)) = function.on_integers(Dialect::Iso, 0, 0) =>
            {
                self.copy(Value::Word(constant.to_bits()))
            }
            Expression::Var(var) => {
                if let Some(bits) = scope.float_bits(&Term::Var(var)) {
                    return bits;
                }
                let value = self.value(scope, var);
                let base = self.expect_float(value, otherwise);
                self.compute(|to| Node::Read { to, base, tag: Tag::Boxed, word: 1 })
            }
            Expression::Apply(_, Some(operator), ref parts)
                if self.is_float_instruction(scope, operator, parts) =>
            {
                let values: Vec<Reg> =
                    parts.iter().map(|part| self.float_value(scope, part, otherwise)).collect();
                let operands = [values[0], values[values.len() - 1]];
                if operator == Operator::Over {
                    // Every other step passes an infinity on to the check at the end.
                    self.require_finite(operands[1], otherwise);
                }
                self.compute(|to| Node::Float { operator, to, operands })
            }
            Expression::Apply(ref function, _, ref parts) => {
                self.applied(scope, (function, parts), true, otherwise)
            }
            Expression::Int(_) | Expression::Number(_) => unreachable!("the expression gives a float"),
        }
    }

    /// The quotient of two integers is not always that of their floats.
    fn is_float_instruction(&self, scope: &Scope, operator: Operator, parts: &[Expression]) -> bool {
        operator.is_on_floats()
            && (operator != Operator::Over || self.floats_among(scope, parts) != Some([false; 2]))
    }

    /// Dereferences a value, and goes on if it is a float.
    pub fn expect_float(&mut self, value: Value, otherwise: BlockId) -> Reg {
        let base = self.expect(value, Types::BOXED, otherwise);
        let header = self.compute(|to| Node::Read { to, base, tag: Tag::Boxed, word: 0 });
        self.require(Comparison::Equal, [header.into(), Value::Word(Cell::FLOAT_HEADER.bits())], otherwise);
        base
    }

    fn require_finite(&mut self, bits: Reg, otherwise: BlockId) {
        let magnitude = self.compute(|to| Node::Float { operator: Operator::Abs, to, operands: [bits; 2] });
        self.require(Comparison::Less, [magnitude.into(), Value::Word(f64::INFINITY.to_bits())], otherwise);
    }

    /// One side of a comparison as a float that has exactly its value.
    fn exact_float(&mut self, scope: &mut Scope, side: &Expression, otherwise: BlockId) -> Reg {
        if self.gives_float(scope, side) == Some(true) {
            let bits = self.float_value(scope, side, otherwise);
            self.require_finite(bits, otherwise);
            return bits;
        }
        let integer = self.small_value(scope, side, otherwise);
        let most = EXACT.cast_signed();
        for (comparison, bound) in [(Comparison::AtMost, most), (Comparison::AtLeast, -most)] {
            self.require(comparison, [integer, Value::int(bound)], otherwise);
        }
        self.compute(|to| Node::IntegerToFloat(to, integer))
    }

    /// The ways in which to work out expressions.
    fn ways(&mut self, scope: &Scope, expressions: &[&Expression]) -> Ways {
        let form = scope.form();
        let is_wide = form.profile.expression(expressions[0]).is_some_and(|seen| seen.sets() != [0; 2]);
        let floats =
            expressions.iter().try_fold(false, |any, side| Some(any | self.gives_float(scope, side)?));
        let integers = expressions.iter().all(|side| side.is_inline());
        let typed = floats.is_some_and(|floats| floats || !integers);
        match self.escape(scope).filter(|_| form.profile.is_entered()) {
            Some(escape) if integers && !is_wide => Ways::Integers(escape),
            Some(escape) if typed && !self.options.erratic => Ways::Typed(escape),
            _ => Ways::Several { typed, integers, is_wide },
        }
    }

    /// Lowers the ways to work out expressions. Each closure is given the block to go to if its way does
    /// not apply, and ends its path itself.
    fn by_cases(
        &mut self,
        scope: &mut Scope,
        ways: Ways,
        by_kinds: impl FnOnce(&mut Self, &mut Scope, BlockId),
        on_integers: impl FnOnce(&mut Self, &mut Scope, BlockId),
        general: impl FnOnce(&mut Self, &mut Scope),
    ) {
        let (typed, integers, is_wide) = match ways {
            Ways::Integers(escape) => return on_integers(self, scope, escape),
            Ways::Typed(escape) => return by_kinds(self, scope, escape),
            Ways::Several { typed, integers, is_wide } => (typed, integers, is_wide),
        };
        // What one way loads or boxes, the others have not, so each works on a copy of the scope.
        if typed {
            let otherwise = self.cold_block();
            by_kinds(self, &mut scope.clone(), otherwise);
            self.current = otherwise;
        }
        if integers {
            let otherwise = if is_wide { self.block() } else { self.cold_block() };
            on_integers(self, &mut scope.clone(), otherwise);
            self.current = otherwise;
        }
        // What the runtime builds it checks for itself, so that need not make returns poll.
        let allocates = self.allocates;
        general(self, &mut scope.clone());
        self.allocates = allocates;
    }

    /// Defines a variable as the value of an expression.
    pub fn evaluate(&mut self, scope: &mut Scope, var: Var, expression: &Expression) {
        let ways = self.ways(scope, &[expression]);
        let gives_float = self.gives_float(scope, expression) == Some(true);
        if let (Ways::Typed(escape), true) = (ways, gives_float) {
            let bits = self.exact_float(scope, expression, escape);
            return scope.define_float(var, bits);
        }
        let (result, done) = (self.reg(), self.block());
        let finish = |this: &mut Self, value: Value| {
            this.emit(Node::Move(result, value));
            this.jump(done);
        };
        self.by_cases(
            scope,
            ways,
            |this, scope, otherwise| {
                let value = if gives_float {
                    let bits = this.exact_float(scope, expression, otherwise);
                    this.box_float(bits.into()).into()
                } else {
                    this.small_value(scope, expression, otherwise)
                };
                finish(this, value);
            },
            |this, scope, otherwise| {
                let value = this.small_value(scope, expression, otherwise);
                finish(this, value);
            },
            |this, scope| {
                let arguments = this.general_case(scope, expression, &[expression]);
                let value = this.fallible(Runtime::Evaluate, arguments);
                finish(this, value.into());
            },
        );
        self.current = done;
        scope.define(var, result.into());
    }

    /// Goes on if an arithmetic test holds. With `unsure`, the test runs ahead of its turn, and goes
    /// there unless its variables are all numbers.
    pub fn compare(&mut self, scope: &mut Scope, test: &Test, no: BlockId, unsure: Option<BlockId>) {
        let &Test::Arithmetic(comparison, ref a, ref b) = test else {
            unreachable!("the test is arithmetic")
        };
        let (ways, yes) = (self.ways(scope, &[a, b]), self.block());
        let on_integers = |this: &mut Self, scope: &mut Scope, otherwise| {
            let operands = [a, b].map(|side| this.small_value(scope, side, otherwise));
            this.exit(Exit::Compare { comparison, operands, yes, no });
        };
        self.by_cases(
            scope,
            ways,
            |this, scope, otherwise| {
                if [a, b].iter().all(|side| this.gives_float(scope, side) == Some(false)) {
                    return on_integers(this, scope, otherwise);
                }
                let operands = [a, b].map(|side| this.exact_float(scope, side, otherwise));
                let holds = this.compute(|to| Node::CompareFloats { comparison, to, operands });
                this.require_true(holds, no);
                this.jump(yes);
            },
            on_integers,
            |this, scope| {
                let arguments = this.general_case(scope, test, &[a, b]);
                let holds = match unsure {
                    Some(unsure) => {
                        let holds = this.runtime(Runtime::CompareEarly, arguments);
                        this.require(
                            Comparison::NotEqual,
                            [holds.into(), Value::Word(Runtime::RAISED)],
                            unsure,
                        );
                        holds
                    }
                    None => this.fallible(Runtime::Compare, arguments),
                };
                this.require_true(holds, no);
                this.jump(yes);
            },
        );
        self.current = yes;
    }
}
