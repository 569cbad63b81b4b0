//! Building terms and unifying with them. A structure is unrolled into two streams, one that reads and
//! one that writes, so the mode is never tested.

use super::builder::{Lowerer, address_of};
use super::scope::Scope;
use crate::graph::{BlockId, Exit, Node, Reg, Runtime, Value};
use crate::types::Types;
use ronri_clause::{Comparison, Term};
use ronri_term::{Cell, Functor, Tag};

/// Each level of a pattern has its own copy of the code that writes the levels below, so a deeper
/// part is built once and unified as a whole.
const MAX_UNROLLED_DEPTH: usize = 6;

pub(super) fn tag_of(functor: Functor) -> Tag {
    if functor == Functor::LIST { Tag::List } else { Tag::Struct }
}

/// How many words come before a compound's arguments.
fn header_words(functor: Functor) -> usize {
    usize::from(functor != Functor::LIST)
}

impl Lowerer<'_> {
    /// The value of a term, which is built if need be.
    pub fn build(&mut self, scope: &mut Scope, term: &Term) -> Value {
        match term {
            Term::Var(var) if scope.is_defined(*var) => self.value(scope, *var),
            Term::Var(var) => {
                let variable = self.compute(|to| Node::Variable(to, 0));
                self.advance(1);
                scope.define(*var, variable.into());
                variable.into()
            }
            Term::Atomic(cell) => Value::Constant(*cell),
            Term::Stored(stored, _) => {
                self.fallible(Runtime::Load, [address_of(stored), Value::Word(0)]).into()
            }
            Term::Compound(functor, arguments) => {
                // Loading moves the top of the heap, so it is done before anything is written.
                let mut loaded = Vec::new();
                self.load_stored_parts(scope, arguments, &mut loaded);
                let mut size = 0;
                self.write(scope, *functor, arguments, &mut size, &mut loaded.into_iter());
                let root = self.copy(Value::Heap(0, tag_of(*functor)));
                self.advance(size);
                root.into()
            }
        }
    }

    fn advance(&mut self, cells: usize) {
        self.allocates = true;
        self.emit(Node::Advance(cells));
    }

    fn load_stored_parts(&mut self, scope: &mut Scope, terms: &[Term], loaded: &mut Vec<Value>) {
        for term in terms {
            match term {
                Term::Stored(..) => loaded.push(self.build(scope, term)),
                Term::Compound(_, arguments) => self.load_stored_parts(scope, arguments, loaded),
                Term::Var(_) | Term::Atomic(_) => {}
            }
        }
    }

    /// Writes a compound at the next free offset, and then its parts, in the bytecode tier's order.
    fn write(
        &mut self,
        scope: &mut Scope,
        functor: Functor,
        arguments: &[Term],
        size: &mut usize,
        loaded: &mut impl Iterator<Item = Value>,
    ) {
        let first = *size + header_words(functor);
        if first > *size {
            self.emit(Node::Write(*size, Value::Constant(functor.header())));
        }
        *size = first + arguments.len();
        for (offset, argument) in (first..).zip(arguments) {
            match *argument {
                Term::Var(var) if !scope.is_defined(var) => {
                    let variable = self.compute(|to| Node::Variable(to, offset));
                    scope.define(var, variable.into());
                }
                Term::Var(_) | Term::Atomic(_) => {
                    let value = self.build(scope, argument);
                    self.emit(Node::Write(offset, value));
                }
                Term::Stored(..) | Term::Compound(..) => {}
            }
        }
        for (offset, argument) in (first..).zip(arguments) {
            match argument {
                Term::Stored(..) => {
                    loaded.next().into_iter().for_each(|value| self.emit(Node::Write(offset, value)))
                }
                Term::Compound(functor, arguments) => {
                    self.emit(Node::Write(offset, Value::Heap(*size, tag_of(*functor))));
                    self.write(scope, *functor, arguments, size, loaded);
                }
                Term::Var(_) | Term::Atomic(_) => {}
            }
        }
    }

    /// Unifies a value with a term. `last` says that nothing can fail between this and a commit.
    pub fn unify(&mut self, scope: &mut Scope, value: Value, term: &Term, last: bool) {
        self.unify_nested(scope, value, term, last, 0);
    }

    fn unify_nested(&mut self, scope: &mut Scope, value: Value, term: &Term, last: bool, depth: usize) {
        match term {
            Term::Var(var) if !scope.is_defined(*var) => scope.define(*var, value),
            Term::Atomic(constant) => self.unify_constant(value, *constant, last),
            Term::Compound(functor, arguments) if depth < MAX_UNROLLED_DEPTH => {
                let (read, write, general) = (self.block(), self.block(), self.cold_block());
                let arms = [
                    (Types::of(tag_of(*functor)), read),
                    (Types::UNBOUND, write),
                    (Types::ATTRIBUTED, general),
                ];
                let fail = self.on_failure();
                let reg = self.inspect(value, &arms, fail);
                let mut paths = vec![self.path(read, scope, |this, scope| {
                    this.require_functor(reg, *functor, fail);
                    this.read_arguments(scope, reg, *functor, arguments, depth);
                })];
                paths.push(self.path(write, scope, |this, scope| {
                    let built = this.build(scope, term);
                    this.bind(reg, built, last);
                }));
                if self.options.wakeups {
                    paths.push(self.path(general, scope, |this, scope| {
                        let built = this.build(scope, term);
                        this.unify_by_runtime(reg.into(), built);
                    }));
                }
                *scope = self.join(paths);
            }
            _ => {
                let other = self.build(scope, term);
                self.unify_values(value, other, last);
            }
        }
    }

    fn require_functor(&mut self, reg: Reg, functor: Functor, fail: BlockId) {
        if functor != Functor::LIST {
            let header = self.header(reg);
            self.require(Comparison::Equal, [header.into(), Value::Constant(functor.header())], fail);
        }
    }

    pub fn header(&mut self, structure: Reg) -> Reg {
        self.compute(|to| Node::Read { to, base: structure, tag: Tag::Struct, word: 0 })
    }

    /// Unifies the arguments of a compound whose functor is known to be right.
    pub fn read_arguments(
        &mut self,
        scope: &mut Scope,
        base: Reg,
        functor: Functor,
        arguments: &[Term],
        depth: usize,
    ) {
        // Leaves come before nested terms, as in the bytecode tier, so that goals wake in the same order.
        let mut parts: Vec<_> = (header_words(functor)..).zip(arguments).collect();
        parts.sort_by_key(|part| matches!(part.1, Term::Compound(..) | Term::Stored(..)));
        for (word, argument) in parts {
            if !matches!(argument, Term::Var(var) if scope.form().void[*var]) {
                let part = self.compute(|to| Node::Read { to, base, tag: tag_of(functor), word });
                self.unify_nested(scope, part.into(), argument, false, depth + 1);
            }
        }
    }

    fn unify_constant(&mut self, value: Value, constant: Cell, last: bool) {
        let (same_kind, unbound, general, done) =
            (self.block(), self.block(), self.cold_block(), self.block());
        let arms = [
            (Types::of_constant(constant), same_kind),
            (Types::UNBOUND, unbound),
            (Types::ATTRIBUTED, general),
        ];
        let fail = self.on_failure();
        let (reg, constant) = (self.inspect(value, &arms, fail), Value::Constant(constant));
        self.current = same_kind;
        self.exit(Exit::Compare {
            comparison: Comparison::Equal,
            operands: [reg.into(), constant],
            yes: done,
            no: fail,
        });
        self.current = unbound;
        self.bind(reg, constant, last);
        self.jump(done);
        if self.options.wakeups {
            self.current = general;
            self.unify_by_runtime(reg.into(), constant);
            self.jump(done);
        }
        self.current = done;
    }

    /// The younger and the older of two different unbound variables. Equal ones go to `same`.
    pub fn order_variables(&mut self, a: Reg, b: Reg, same: BlockId) -> (Reg, Reg) {
        self.require(Comparison::NotEqual, [a.into(), b.into()], same);
        let (younger, older, swap) = (self.copy(a.into()), self.copy(b.into()), self.block());
        self.require(Comparison::Greater, [a.into(), b.into()], swap);
        let next = self.current;
        self.within(swap, |this| {
            this.emit(Node::Move(younger, b.into()));
            this.emit(Node::Move(older, a.into()));
            this.jump(next);
        });
        (younger, older)
    }

    pub fn unify_values(&mut self, a: Value, b: Value, last: bool) {
        if let (Value::Constant(constant), other) | (other, Value::Constant(constant)) = (a, b) {
            return self.unify_constant(other, constant, last);
        }
        let [a_unbound, a_bound, both_unbound, bind_a, bind_b, both_bound, general, done] =
            [(); 8].map(|()| self.block());
        let fail = self.on_failure();
        let b = self.dereference(b);
        let a = self.inspect(a, &[(Types::UNBOUND, a_unbound), (Types::NONVAR, a_bound)], general);
        for (block, if_unbound, if_bound) in
            [(a_unbound, both_unbound, bind_a), (a_bound, bind_b, both_bound)]
        {
            self.current = block;
            self.exit(Exit::Type(
                b,
                vec![(Types::NONVAR, if_bound), (Types::UNBOUND, if_unbound), (Types::ATTRIBUTED, general)],
            ));
        }

        self.current = both_bound;
        self.require(Comparison::NotEqual, [a.into(), b.into()], done);
        for reg in [a, b] {
            self.step(|next| {
                Exit::Type(reg, vec![(Types::IMMEDIATE, fail), (Types::NONVAR - Types::IMMEDIATE, next)])
            });
        }
        self.jump(general);

        self.current = both_unbound;
        let (younger, older) = self.order_variables(a, b, done);
        for (block, variable, value) in [(self.current, younger, older), (bind_a, a, b), (bind_b, b, a)] {
            self.current = block;
            self.bind(variable, value.into(), last);
            self.jump(done);
        }
        self.current = general;
        self.unify_by_runtime(a.into(), b.into());
        self.jump(done);
        self.current = done;
    }

    fn unify_by_runtime(&mut self, a: Value, b: Value) {
        let function = if self.note_binding() { Runtime::UnifyTrailing } else { Runtime::Unify };
        let (unified, fail) = (self.runtime(function, [a, b]), self.on_failure());
        self.require_true(unified, fail);
    }

    fn bind(&mut self, variable: Reg, value: Value, last: bool) {
        self.emit(Node::Bind(variable, value));
        let always = !last && self.note_binding();
        self.emit(if always { Node::TrailAlways(variable) } else { Node::Trail(variable) });
    }
}
