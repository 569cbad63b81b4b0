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
            Term::Stored(stored, None) if stored.cells()[1] == Cell::FLOAT_HEADER => {
                self.box_float(Value::Word(stored.cells()[2].bits())).into()
            }
            Term::Stored(stored, _) => {
                self.fallible(Runtime::Load, [address_of(stored), Value::Word(0)]).into()
            }
            Term::Compound(functor, arguments) => {
                let root = self.reg();
                self.build_then(scope, *functor, arguments, |this, value| this.emit(Node::Move(root, value)));
                root.into()
            }
        }
    }

    /// Builds a compound. It is handed over before its parts are written, so that binding a variable to it
    /// takes nothing from what is known of its new variables.
    pub fn build_then(
        &mut self,
        scope: &mut Scope,
        functor: Functor,
        arguments: &[Term],
        take: impl FnOnce(&mut Self, Value),
    ) {
        // Loading and boxing move the top of the heap, so they are done before anything is written.
        let (mut loaded, mut size) = (Vec::new(), 0);
        self.load_stored_parts(scope, arguments, &mut loaded);
        take(self, Value::Heap(0, tag_of(functor)));
        self.write(scope, functor, arguments, &mut size, &mut loaded.into_iter());
        self.advance(size);
    }

    pub fn box_float(&mut self, bits: Value) -> Reg {
        self.emit(Node::Write(0, Value::Word(Cell::FLOAT_HEADER.bits())));
        self.emit(Node::Write(1, bits));
        let boxed = self.copy(Value::Heap(0, Tag::Boxed));
        self.advance(2);
        boxed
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
                Term::Var(var) if scope.float_bits(term).is_some() => _ = self.value(scope, *var),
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

    /// What a term has met, and what it has been itself. Without a profile, that is anything.
    pub fn seen(&self, scope: &Scope, term: &Term) -> [Types; 2] {
        let sets = scope.form().profile.term(term).map(|seen| seen.sets()).filter(|sets| sets[0] != 0);
        sets.filter(|_| self.options.modes).map_or([Types::ANY; 2], |sets| sets.map(Types))
    }

    /// A new block for a case, or if the case has never been seen, the escape or a cold block. The flag
    /// says whether the caller must fill it.
    fn case(&mut self, is_seen: bool, escape: Option<BlockId>) -> (BlockId, bool) {
        match escape {
            _ if is_seen => (self.block(), true),
            Some(escape) => (escape, false),
            None => (self.cold_block(), true),
        }
    }

    /// The blocks for a value that is bound, unbound, or has attributes.
    fn cases(&mut self, scope: &Scope, met: Types) -> [(BlockId, bool); 3] {
        let escape = if met == Types::ANY { None } else { self.escape(scope) };
        let [bound, unbound, attributed] =
            [Types::NONVAR, Types::UNBOUND, Types::ATTRIBUTED].map(|kind| self.case(met.meets(kind), escape));
        [bound, unbound, (attributed.0, attributed.1 && self.options.wakeups)]
    }

    /// Branches on a value that meets a term of some kind, likeliest case first.
    fn meet(&mut self, value: Value, kind: Types, met: Types, blocks: [BlockId; 3], fail: BlockId) -> Reg {
        let mut arms = [(kind, blocks[0]), (Types::UNBOUND, blocks[1]), (Types::ATTRIBUTED, blocks[2])];
        arms.sort_by_key(|arm| !arm.0.meets(met));
        self.inspect(value, &arms, fail)
    }

    fn unify_nested(&mut self, scope: &mut Scope, value: Value, term: &Term, last: bool, depth: usize) {
        let seen = self.seen(scope, term);
        match term {
            Term::Var(var) if !scope.is_defined(*var) => scope.define(*var, value),
            Term::Atomic(constant) => self.unify_constant(scope, value, *constant, seen[0], last),
            Term::Compound(functor, arguments)
                if depth < MAX_UNROLLED_DEPTH
                    || seen[0] != Types::ANY
                        && !seen[0].meets(Types::VAR)
                        && self.escape(scope).is_some() =>
            {
                let (cases @ [read, write, general], fail) = (self.cases(scope, seen[0]), self.on_failure());
                let reg =
                    self.meet(value, Types::of(tag_of(*functor)), seen[0], cases.map(|case| case.0), fail);
                let mut paths = Vec::new();
                paths.extend(read.1.then(|| {
                    self.path(read.0, scope, |this, scope| {
                        this.require_functor(reg, *functor, fail);
                        this.read_arguments(scope, reg, *functor, arguments, depth);
                    })
                }));
                paths.extend(write.1.then(|| {
                    self.path(write.0, scope, |this, scope| {
                        this.build_then(scope, *functor, arguments, |this, root| this.bind(reg, root, last));
                    })
                }));
                paths.extend(general.1.then(|| {
                    self.path(general.0, scope, |this, scope| {
                        let built = this.build(scope, term);
                        this.unify_by_runtime(reg.into(), built);
                    })
                }));
                *scope = self.join(paths);
            }
            _ => {
                let own = if matches!(term, Term::Compound(..)) { Types::ANY } else { seen[1] };
                let other = self.build(scope, term);
                self.unify_values(scope, [value, other], [seen[0], own], last);
            }
        }
    }

    pub fn require_functor(&mut self, reg: Reg, functor: Functor, fail: BlockId) {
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

    fn unify_constant(&mut self, scope: &Scope, value: Value, constant: Cell, met: Types, last: bool) {
        let (cases @ [_, unbound, general], fail) =
            (self.cases(scope, met | Types::NONVAR), self.on_failure());
        let (same_kind, done) = (cases[0].0, self.block());
        let reg = self.meet(value, Types::of_constant(constant), met, cases.map(|case| case.0), fail);
        let operands = [reg.into(), Value::Constant(constant)];
        self.current = same_kind;
        self.exit(Exit::Compare { comparison: Comparison::Equal, operands, yes: done, no: fail });
        if unbound.1 {
            self.current = unbound.0;
            self.bind(reg, operands[1], last);
            self.jump(done);
        }
        if general.1 {
            self.current = general.0;
            self.unify_by_runtime(operands[0], operands[1]);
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

    /// Unifies two values. Each combination that has been seen is inline; the others escape, or share
    /// one call of the runtime.
    fn unify_values(&mut self, scope: &Scope, values: [Value; 2], seen: [Types; 2], last: bool) {
        match values {
            [Value::Constant(constant), other] => {
                return self.unify_constant(scope, other, constant, seen[1], last);
            }
            [other, Value::Constant(constant)] => {
                return self.unify_constant(scope, other, constant, seen[0], last);
            }
            _ => {}
        }
        let has_met = |a: Types, b: Types| seen[0].meets(a) && seen[1].meets(b);
        let (wide, unbound, bound) = (Types::NONVAR - Types::IMMEDIATE, Types::UNBOUND, Types::NONVAR);
        let is_general =
            has_met(wide, wide) || self.options.wakeups && (seen[0] | seen[1]).meets(Types::ATTRIBUTED);
        let (escape, fail, done) = (self.escape(scope), self.on_failure(), self.block());
        let general = self.case(is_general, escape);
        let [both_unbound, bind_a, bind_b, both_bound] =
            [(unbound, unbound), (unbound, bound), (bound, unbound), (bound, bound)]
                .map(|(a, b)| self.case(has_met(a, b), Some(general.0)));
        let by_likelihood = |kinds: Types, if_bound: BlockId, if_unbound: BlockId| {
            let mut arms = vec![(bound, if_bound), (unbound, if_unbound), (Types::ATTRIBUTED, general.0)];
            arms.sort_by_key(|arm| !arm.0.meets(kinds));
            arms
        };

        let (b, a_bound, a_unbound) = (self.dereference(values[1]), self.block(), self.block());
        let a = self.inspect(values[0], &by_likelihood(seen[0], a_bound, a_unbound), general.0);
        for (block, if_bound, if_unbound) in
            [(a_unbound, bind_a, both_unbound), (a_bound, both_bound, bind_b)]
        {
            self.current = block;
            self.exit(Exit::Type(b, by_likelihood(seen[1], if_bound.0, if_unbound.0)));
        }
        if both_bound.1 {
            self.current = both_bound.0;
            self.require(Comparison::NotEqual, [a.into(), b.into()], done);
            for reg in [a, b] {
                self.step(|next| Exit::Type(reg, vec![(Types::IMMEDIATE, fail), (wide, next)]));
            }
            self.jump(general.0);
        }
        let mut bindings = vec![(bind_a, a, b), (bind_b, b, a)];
        if both_unbound.1 {
            self.current = both_unbound.0;
            let (younger, older) = self.order_variables(a, b, done);
            bindings.push(((self.current, true), younger, older));
        }
        for ((block, _), variable, value) in bindings.into_iter().filter(|binding| binding.0.1) {
            self.current = block;
            self.bind(variable, value.into(), last);
            self.jump(done);
        }
        if general.1 {
            self.current = general.0;
            self.unify_by_runtime(a.into(), b.into());
            self.jump(done);
        }
        self.current = done;
    }

    fn unify_by_runtime(&mut self, a: Value, b: Value) {
        let function = if self.note_binding() { Runtime::UnifyTrailing } else { Runtime::Unify };
        let (unified, fail) = (self.runtime(function, [a, b]), self.on_failure());
        self.require_true(unified, fail);
    }

    pub fn bind(&mut self, variable: Reg, value: Value, last: bool) {
        self.emit(Node::Bind(variable, value));
        let always = !last && self.note_binding();
        self.emit(if always { Node::TrailAlways(variable) } else { Node::Trail(variable) });
    }
}
