//! Calls: direct jumps and inlining.
//!
//! An inlined predicate leaves no frame and no choice point. Whenever it meets a case that it was not
//! compiled for, it has changed nothing since its last round, and the real call is made instead.

use super::builder::Lowerer;
use super::scope::{Ending, Scope};
use super::{Procedure, SiteRole};
use crate::graph::{BlockId, Exit, Field, Node, Reg, Value};
use ronri_clause::{Callee, CalleeKind, Label, Op, Term};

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

    fn jump_to(&mut self, callee: &Callee, arguments: Vec<Value>) {
        if callee.kind == CalleeKind::Control {
            self.emit(Node::Set(Field::Context, Value::Word(callee.module.index().into())));
        }
        let target = self.links.call(callee.id);
        self.exit(Exit::Call(target, arguments));
    }

    /// Lowers a call that returns to a label, and says whether this path goes on there.
    pub fn call(&mut self, scope: &mut Scope, callee: &Callee, terms: &[Term], label: Label) -> bool {
        let arguments = self.arguments(scope, terms);
        let mut calling = scope.clone();
        scope.result = self.call_or_inline(callee, arguments, |this, arguments| {
            this.fill_frame(&mut calling, label);
            let site = this.links.site(calling.clause.id, label, SiteRole::Return);
            this.emit(Node::Set(Field::Continuation, Value::Word(site.0 as u64)));
            this.jump_to(callee, arguments);
        });
        scope.result.is_some()
    }

    pub fn execute(&mut self, scope: &mut Scope, callee: &Callee, terms: &[Term]) {
        if let Ending::Return(Some(start)) | Ending::Inline(start, ..) = scope.ending
            && start.procedure.id == callee.id
        {
            return self.repeat(scope, start, terms);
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
            return None;
        }
        self.links.inlined(callee.id, true);
        self.within(start, |this| this.jump(first));
        self.current = done;
        Some((fallback, arguments))
    }
}
