//! Calls: direct jumps and inlining.
//!
//! An inlined predicate leaves no frame and no choice point. Whenever it meets a case that it was not
//! compiled for, it has changed nothing since its last round, and the real call is made instead.

use super::builder::Lowerer;
use super::scope::{Ending, Scope};
use super::{Procedure, SiteRole, Update};
use crate::graph::{BlockId, Exit, Field, Node, Reg, Runtime, Value};
use ronri_clause::{Callee, CalleeKind, Label, Op, Term};
use ronri_term::{Functor, atom};

const MAX_INLINED_CLAUSES: usize = 12;
const MAX_INLINED_OPS: usize = 40;
/// The most blocks, before rewriting, that one inlined call may add, and that a graph may have before it.
const MAX_INLINED_BLOCKS: usize = 350;
const MAX_HOST_BLOCKS: usize = 900;

fn is_leaf(procedure: &Procedure) -> bool {
    let ops = || procedure.clauses.iter().flat_map(|clause| &clause.form.ops);
    let calls_out = |op: &Op| {
        matches!(op, Op::Call(..)) || matches!(op, Op::Execute(callee, _) if callee.id != procedure.id)
    };
    ops().count() <= MAX_INLINED_OPS && !ops().any(calls_out)
}

impl Lowerer<'_> {
    fn arguments(&mut self, scope: &mut Scope, terms: &[Term]) -> Vec<Value> {
        terms.iter().map(|term| self.build(scope, term)).collect()
    }

    fn jump_to(&mut self, callee: &Callee, mut arguments: Vec<Value>) {
        if callee.kind == CalleeKind::Control && callee.functor.name() == atom::CALL {
            self.call_closure(callee, &arguments);
            // Reading them back spares keeping them over the call.
            arguments = (0..arguments.len()).map(|index| self.get(Field::Register(index)).into()).collect();
        }
        if callee.kind == CalleeKind::Control {
            self.emit(Node::Set(Field::Context, Value::Word(callee.module.index().into())));
        }
        let target = self.links.call(callee.id);
        self.exit(Exit::Call(target, arguments));
    }

    /// Jumps from `call/N` straight to a callee that has native code, and goes on otherwise.
    fn call_closure(&mut self, callee: &Callee, arguments: &[Value]) {
        self.set_registers(arguments);
        let words = [arguments.len() as u64 - 1, callee.module.index().into()].map(Value::Word);
        let (entry, unresolved) = (self.runtime(Runtime::Resolve, words), self.block());
        self.require_true(entry, unresolved);
        self.exit(Exit::CallResolved(entry));
        self.current = unresolved;
    }

    /// Lowers a call that returns to a label, and says whether this path goes on there.
    pub fn call(&mut self, scope: &mut Scope, callee: &Callee, terms: &[Term], label: Label) -> bool {
        let call = |this: &mut Self, scope: &mut Scope, arguments| {
            this.fill_frame(scope, label);
            let site = this.links.site(scope.clause.id, label, SiteRole::Return);
            this.emit(Node::Set(Field::Continuation, Value::Word(site.0 as u64)));
            this.jump_to(callee, arguments);
        };
        let is_cut = matches!(scope.form().ops[label], Op::Cut(_));
        if self.avoid_call(scope, callee, terms, is_cut, call) {
            return true;
        }
        let arguments = self.arguments(scope, terms);
        let mut calling = scope.clone();
        scope.result =
            self.call_or_inline(callee, arguments, |this, arguments| call(this, &mut calling, arguments));
        scope.result.is_some()
    }

    /// The update that a built-in makes to facts with a known functor, and the term that stands for them.
    pub fn update_of<'a>(&mut self, callee: &Callee, terms: &'a [Term]) -> Option<(Update, &'a Term)> {
        let (head, functor) = match terms {
            [head @ Term::Compound(functor, _)] => (head, *functor),
            [head @ Term::Atomic(cell)] => (head, Functor::new(cell.as_atom()?, 0)),
            _ => return None,
        };
        Some((self.links.update(callee, functor)?, head))
    }

    /// Tries a pure control built-in in place, since most calls of one leave no choice point. Gives the block
    /// for the other calls.
    fn try_in_place(&mut self, scope: &mut Scope, callee: &Callee, terms: &[Term]) -> Option<BlockId> {
        if self.options.wakeups || !self.links.is_pure(callee) {
            return None;
        }
        let (arguments, declined) = (self.arguments(scope, terms), self.cold_block());
        self.run_on(Runtime::Attempt, [callee.id, callee.module.index() as usize], &arguments, declined);
        Some(declined)
    }

    /// Lowers a call that reads a special store, retracts a fact or runs a pure built-in, and says whether
    /// it is one. `call` makes the real call where that is needed after all.
    fn avoid_call(
        &mut self,
        scope: &mut Scope,
        callee: &Callee,
        terms: &[Term],
        is_cut: bool,
        call: impl FnOnce(&mut Self, &mut Scope, Vec<Value>),
    ) -> bool {
        let mut calling = scope.clone();
        let general = match self.update_of(callee, terms).filter(|_| !self.options.wakeups) {
            Some((update, head)) => {
                let declined = self.cold_block();
                self.retract_fact(scope, callee, &update, head, is_cut, declined);
                Some(declined)
            }
            None if self.graph.blocks[self.current].cold => None,
            None if callee.kind == CalleeKind::Control => self.try_in_place(scope, callee, terms),
            None => self.read_inline(scope, callee, terms),
        };
        let (Some(general), effects) = (general, self.effects) else { return false };
        self.within(general, |this| {
            let arguments = this.arguments(&mut calling, terms);
            call(this, &mut calling, arguments);
        });
        self.effects = effects;
        true
    }

    pub fn execute(&mut self, scope: &mut Scope, callee: &Callee, terms: &[Term]) {
        if let Ending::Return(Some(start)) | Ending::Inline(start, ..) = scope.ending
            && start.procedure.id == callee.id
        {
            return self.repeat(scope, start, terms);
        }
        let call = |this: &mut Self, scope: &mut Scope, arguments| {
            this.deallocate_frame(scope);
            this.jump_to(callee, arguments);
        };
        if self.avoid_call(scope, callee, terms, false, call) {
            return self.proceed(scope, None);
        }
        let arguments = self.arguments(scope, terms);
        self.deallocate_frame(scope);
        if let Some(result) =
            self.call_or_inline(callee, arguments, |this, arguments| this.jump_to(callee, arguments))
        {
            self.proceed(scope, scope.form().returns.then_some(result.into()));
        }
    }

    /// Lowers a call.
    /// If the callee is inline, the current block follows it, and this gives the register of its output.
    fn call_or_inline(
        &mut self,
        callee: &Callee,
        arguments: Vec<Value>,
        call: impl FnOnce(&mut Self, Vec<Value>),
    ) -> Option<Reg> {
        let result = self.reg();
        let Some((fallback, registers)) = self.inline(callee, &arguments, result) else {
            call(self, arguments);
            return None;
        };
        self.within(fallback, |this| call(this, registers.into_iter().map(Value::from).collect()));
        Some(result)
    }

    /// Tries to inline a call. Returns the block that must make the real call, and its arguments.
    fn inline(&mut self, callee: &Callee, values: &[Value], result: Reg) -> Option<(BlockId, Vec<Reg>)> {
        let (start, blocks, registers) = (self.current, self.graph.blocks.len(), self.graph.registers);
        if !self.options.inline || self.options.wakeups || blocks > MAX_HOST_BLOCKS {
            return None;
        }
        let procedure = self.links.procedure(callee.id, MAX_INLINED_CLAUSES)?;
        if !is_leaf(&procedure) {
            self.links.inlined(callee.id, false);
            return None;
        }
        let (first, fallback, done) = (self.block(), self.cold_block(), self.block());
        self.current = first;
        let arguments: Vec<Reg> = values.iter().map(|&value| self.copy(value)).collect();
        self.inlining_failed = false;
        self.inline_unit(&procedure, &arguments, fallback, (done, result));
        if self.inlining_failed || self.graph.blocks.len() - blocks > MAX_INLINED_BLOCKS {
            self.links.inlined(callee.id, false);
            self.graph.blocks.truncate(blocks);
            (self.current, self.graph.registers) = (start, registers);
            self.kept_words.retain(|_, reg| reg.0 < registers);
            return None;
        }
        self.links.inlined(callee.id, true);
        let own = (first..self.graph.blocks.len()).filter(|&block| block != done);
        own.for_each(|block| self.graph.blocks[block].inlined = Some(callee.id));
        self.within(start, |this| this.jump(first));
        self.current = done;
        Some((fallback, arguments))
    }
}
