//! Type tests, the standard order, and built-ins, with `compare/3`, `functor/3`, `arg/3` and array access inline.

use super::Action;
use super::builder::{Lowerer, address_of};
use super::scope::Scope;
use crate::graph::{BlockId, Exit, Field, Node, Reg, Runtime, Value};
use crate::types::Types;
use ronri_clause::{Callee, Comparison, Term, Test, TypeTest};
use ronri_term::{Cell, Tag, atom};

impl Lowerer<'_> {
    /// Goes on if a test holds.
    pub fn test(&mut self, scope: &mut Scope, test: &Test, no: BlockId) {
        match test {
            Test::Type(test, term) => {
                let value = self.build(scope, term);
                self.type_test(test, value, no);
            }
            Test::Order(comparison, a, b) => {
                let values = [a, b].map(|term| self.build(scope, term));
                match comparison {
                    Comparison::Equal | Comparison::NotEqual => self.identity(*comparison, values, no),
                    _ => self.order(*comparison, values, no),
                }
            }
            Test::Arithmetic(..) => self.compare(scope, test, no, None),
        }
    }

    fn type_test(&mut self, test: &TypeTest, value: Value, no: BlockId) {
        let ((surely, maybe), yes, boxed) = (Types::passing(*test), self.block(), self.cold_block());
        let reg = self.inspect(value, &[(surely, yes), (maybe, boxed)], no);
        self.current = boxed;
        let holds = self.runtime(Runtime::HasType, [address_of(test), reg.into()]);
        self.require_true(holds, no);
        self.jump(yes);
        self.current = yes;
    }

    fn identity(&mut self, comparison: Comparison, values: [Value; 2], no: BlockId) {
        let yes = self.block();
        let (same, different) = if comparison == Comparison::Equal { (yes, no) } else { (no, yes) };
        let operands = values
            .map(|value| if let Value::Reg(_) = value { self.dereference(value).into() } else { value });
        self.require(Comparison::NotEqual, operands, same);
        let [a, b] = operands.map(|value| self.in_register(value));
        let wide = Types::COMPOUND | Types::BOXED;
        if values.iter().all(|value| matches!(value, Value::Reg(_))) {
            for reg in [a, b] {
                self.step(|next| Exit::Type(reg, vec![(wide, next), (Types::ANY - wide, different)]));
            }
            let identical = self.runtime(Runtime::Identical, operands);
            self.require(Comparison::Equal, [identical.into(), Value::Word(0)], same);
        }
        self.jump(different);
        self.current = yes;
    }

    fn order(&mut self, comparison: Comparison, values: [Value; 2], no: BlockId) {
        let (general, yes) = (self.block(), self.block());
        let operands = values.map(|value| self.expect(value, Types::INT, general).into());
        self.exit(Exit::Compare { comparison, operands, yes, no });
        self.current = general;
        let order = self.runtime(Runtime::Order, values);
        self.exit(Exit::Compare { comparison, operands: [order.into(), Value::int(0)], yes, no });
        self.current = yes;
    }

    /// Runs a deterministic built-in.
    pub fn builtin(&mut self, scope: &mut Scope, callee: &Callee, terms: &[Term]) {
        let is_ready = |term: &Term| {
            let mut all_defined = true;
            term.variables(&mut |var| all_defined &= scope.is_defined(var));
            all_defined
        };
        let (update, general) = (self.update_of(callee, terms), self.block());
        self.graph.blocks[general].cold = callee.functor.name() != atom::FUNCTOR;
        let inline = match (callee.functor.name(), terms) {
            _ if let Some((update, head)) = update => self.path(self.current, scope, |this, scope| {
                if update.action == Action::RetractAll {
                    this.retract_all(scope, callee, &update, head, general)
                } else {
                    this.add_fact(scope, callee, &update, head, general)
                }
            }),
            (atom::FUNCTOR, [term, name, arity]) if is_ready(term) => {
                self.path(self.current, scope, |this, scope| {
                    this.functor(scope, term, [name, arity], general)
                })
            }
            (atom::ARG, [position, term, argument]) if is_ready(position) && is_ready(term) => {
                self.path(self.current, scope, |this, scope| {
                    this.arg(scope, [position, term, argument], general)
                })
            }
            (atom::COMPARE, [order, a, b]) if is_ready(a) && is_ready(b) => {
                self.path(self.current, scope, |this, scope| this.three_way(scope, order, [a, b], general))
            }
            (atom::ARRAY_GET, [array, index, value]) if is_ready(array) && is_ready(index) => {
                self.path(self.current, scope, |this, scope| {
                    this.array_get(scope, [array, index, value], general)
                })
            }
            (name @ (atom::ARRAY_SET | atom::ARRAY_NB_SET), [array, index, value])
                if terms.iter().all(is_ready) =>
            {
                let permanent = name == atom::ARRAY_NB_SET;
                self.path(self.current, scope, |this, scope| {
                    this.array_set(scope, [array, index, value], permanent, general)
                })
            }
            _ => return self.call_builtin(scope, callee, terms),
        };
        let general = self.path(general, scope, |this, scope| this.call_builtin(scope, callee, terms));
        *scope = self.join(vec![inline, general]);
    }

    pub fn call_builtin(&mut self, scope: &mut Scope, callee: &Callee, terms: &[Term]) {
        for (index, term) in terms.iter().enumerate() {
            let value = self.build(scope, term);
            self.emit(Node::Set(Field::Register(index), value));
        }
        let arguments = [callee.id as u64, callee.module.index().into()].map(Value::Word);
        let (succeeded, fail) = (self.fallible(Runtime::Builtin, arguments), self.on_failure());
        self.require_true(succeeded, fail);
    }

    /// `compare/3` whose order is unbound or one of the three.
    fn three_way(&mut self, scope: &mut Scope, order: &Term, terms: [&Term; 2], general: BlockId) {
        let names = [atom::LESS, atom::EQUALS, atom::GREATER].map(Cell::atom);
        if !matches!(*order, Term::Var(var) if !scope.is_defined(var)) {
            let (given, valid, atom) = (self.build(scope, order), self.block(), self.block());
            let value = self.inspect(given, &[(Types::UNBOUND, valid), (Types::ATOM, atom)], general);
            self.current = atom;
            self.exit(Exit::Key { value, cases: names.map(|name| (name, valid)).into(), otherwise: general });
            self.current = valid;
        }
        let values = terms.map(|term| self.build(scope, term));
        let ([wide, ordered, done], [a, b, result]) =
            ([(); 3].map(|()| self.block()), [(); 3].map(|()| self.reg()));
        let small = values.map(|value| self.expect(value, Types::INT, wide).into());
        let set = |this: &mut Self, operands: [Value; 2]| {
            [a, b].into_iter().zip(operands).for_each(|(to, value)| this.emit(Node::Move(to, value)));
            this.jump(ordered);
        };
        set(self, small);
        self.current = wide;
        let operands = [self.runtime(Runtime::Order, values).into(), Value::int(0)];
        set(self, operands);
        self.current = ordered;
        for (name, comparison) in [(names[0], Comparison::AtLeast), (names[2], Comparison::AtMost)] {
            self.emit(Node::Move(result, Value::Constant(name)));
            self.require(comparison, [a.into(), b.into()], done);
        }
        self.emit(Node::Move(result, Value::Constant(names[1])));
        self.jump(done);
        self.current = done;
        self.unify(scope, result.into(), order, false);
    }

    /// `functor/3` of a term that is bound.
    fn functor(&mut self, scope: &mut Scope, term: &Term, outputs: [&Term; 2], general: BlockId) {
        let [structure, list, atomic, done] = [(); 4].map(|()| self.block());
        let (value, results) = (self.build(scope, term), [self.reg(), self.reg()]);
        let arms =
            [(Types::STRUCT, structure), (Types::LIST, list), (Types::IMMEDIATE | Types::BOXED, atomic)];
        let reg = self.inspect(value, &arms, general);
        self.current = structure;
        let header = self.header(reg);
        self.emit(Node::Name { to: results[0], header });
        self.emit(Node::Arity { to: results[1], header });
        self.jump(done);
        for (block, values) in [
            (list, [Value::Constant(atom::DOT.into()), Value::int(2)]),
            (atomic, [reg.into(), Value::int(0)]),
        ] {
            self.current = block;
            results.iter().zip(values).for_each(|(&to, value)| self.emit(Node::Move(to, value)));
            self.jump(done);
        }
        self.current = done;
        results
            .iter()
            .zip(outputs)
            .for_each(|(&result, output)| self.unify(scope, result.into(), output, false));
    }

    /// `arg/3` of a compound at a positive position.
    fn arg(&mut self, scope: &mut Scope, [position, term, argument]: [&Term; 3], general: BlockId) {
        let (position, value) = (self.build(scope, position), self.build(scope, term));
        let word = self.expect(position, Types::INT, general);
        self.require(Comparison::Greater, [word.into(), Value::int(0)], general);
        let ([structure, list, done], result, fail) =
            ([(); 3].map(|()| self.block()), self.reg(), self.on_failure());
        let base = self.inspect(value, &[(Types::STRUCT, structure), (Types::LIST, list)], general);
        self.current = structure;
        let header = self.header(base);
        let arity = self.compute(|to| Node::Arity { to, header });
        self.require(Comparison::AtMost, [word.into(), arity.into()], fail);
        self.emit(Node::ReadIndexed { to: result, base, word });
        self.jump(done);
        self.current = list;
        self.list_argument(base, word, result, done, fail);
        self.current = done;
        self.unify(scope, result.into(), argument, false);
    }

    fn list_argument(&mut self, base: Reg, position: Reg, to: Reg, done: BlockId, fail: BlockId) {
        let cases = [0, 1].map(|word| {
            let block = self.block();
            self.within(block, |this| {
                this.emit(Node::Read { to, base, tag: Tag::List, word });
                this.jump(done);
            });
            (Cell::int(word as i64 + 1), block)
        });
        self.exit(Exit::Key { value: position, cases: cases.to_vec(), otherwise: fail });
    }
}
