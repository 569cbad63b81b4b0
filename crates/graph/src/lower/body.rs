//! A clause's operations, in order. Jumps only go forward, so every way to an operation is known by the
//! time it is lowered.

use super::SiteRole;
use super::builder::Lowerer;
use super::scope::{Arrival, Ending, Scope};
use crate::graph::{BlockId, Exit, Field, Leave, Node, Reg, Runtime, Value};
use ronri_clause::{Comparison, Form, Label, Op, Term, Test};
use ronri_term::Cell;
use std::collections::BTreeMap;

/// How many operations may run before a choice point that they would need.
const MAX_SHALLOW_OPS: usize = 64;
/// The cost of compiling grows faster than the graph, so past this size a clause goes on in another entry.
const MAX_BLOCKS: usize = 3000;

/// The paths that are waiting at each label.
type Waiting<'a> = BTreeMap<Label, Vec<Arrival<'a>>>;

/// Whether an operation has no effect beyond bindings, and goes on or fails.
pub(super) fn is_pure(op: &Op) -> bool {
    matches!(op, Op::Fresh(_) | Op::Unify(..) | Op::Test(_, None) | Op::Is(..) | Op::Wake)
}

/// Where the pure operations from a label on end.
pub(super) fn pure_until(ops: &[Op], from: Label) -> Label {
    from + ops[from..].iter().take(MAX_SHALLOW_OPS).take_while(|op| is_pure(op)).count()
}

/// Where the other branch is, if a condition starts at one label and commits at another, and its mark has no other use.
fn else_of(form: &Form, start: Label, commit: Label) -> Option<Label> {
    let (&Op::Mark(mark), &Op::Try(otherwise)) = (&form.ops[start], &form.ops[start + 1]) else {
        return None;
    };
    let is_spent = || [commit + 1, otherwise].iter().all(|&at| !form.live[at][mark]);
    (form.ops[commit] == Op::Cut(mark) && is_spent()).then_some(otherwise)
}

fn wait<'a>(waiting: &mut Waiting<'a>, label: Label, block: BlockId, scope: &Scope<'a>) {
    let mut scope = scope.clone();
    scope.narrow_to(label);
    waiting.entry(label).or_default().push((block, scope));
}

impl Lowerer<'_> {
    /// Lowers every path from an operation to the next call, return or failure.
    pub fn body(&mut self, scope: Scope, from: Label) {
        let mut waiting = Waiting::new();
        wait(&mut waiting, from, self.current, &scope);
        while let Some((label, arrivals)) = waiting.pop_first() {
            let mut scope = self.join(arrivals);
            let mut next = self.op(&mut scope, label, &mut waiting);
            while let Some(label) = next {
                if waiting.first_key_value().is_some_and(|(&first, _)| first <= label) {
                    wait(&mut waiting, label, self.current, &scope);
                    break;
                }
                next = self.op(&mut scope, label, &mut waiting);
            }
        }
    }

    /// Lowers a run of pure operations. With `commits`, a commit follows them.
    pub fn pure_ops(&mut self, scope: &mut Scope, labels: std::ops::Range<Label>, commits: bool) {
        let ops = &scope.form().ops;
        let last = labels.clone().rfind(|&label| ops[label] != Op::Wake).filter(|_| commits);
        labels.for_each(|label| self.pure_op(scope, label, Some(label) == last));
    }

    fn pure_op(&mut self, scope: &mut Scope, label: Label, last: bool) {
        match &scope.form().ops[label] {
            Op::Fresh(vars) => vars.iter().for_each(|&var| _ = self.build(scope, &Term::Var(var))),
            Op::Unify(var, term) if scope.is_defined(*var) => {
                let value = self.value(scope, *var);
                self.unify(scope, value, term, last && !self.options.wakeups);
            }
            Op::Unify(var, term) => {
                if let Some(bits) = scope.float_bits(term) {
                    return scope.define_float(*var, bits);
                }
                let value = self.build(scope, term);
                scope.define(*var, value);
            }
            Op::Test(test, _) => {
                let fail = self.on_failure();
                self.test(scope, test, fail);
            }
            Op::Is(var, expression) => self.evaluate(scope, *var, expression),
            Op::Wake if self.options.wakeups => {
                let woken = if self.shallow.is_some() { self.on_doubt() } else { self.pause(scope, label) };
                self.require_none_woken(woken);
            }
            _ => {}
        }
    }

    pub fn require_none_woken(&mut self, otherwise: BlockId) {
        let woken = self.get(Field::Woken);
        self.require(Comparison::Equal, [woken.into(), Value::Constant(Cell::NIL)], otherwise);
    }

    /// Lowers one operation, and says which comes next on this path, if any.
    fn op<'a>(&mut self, scope: &mut Scope<'a>, label: Label, waiting: &mut Waiting<'a>) -> Option<Label> {
        let op = &scope.form().ops[label];
        if self.graph.blocks.len() > MAX_BLOCKS
            && matches!(scope.ending, Ending::Return(_))
            && !matches!(op, Op::Result(_))
        {
            let piece = self.leave_clause(scope, label, Leave::Enter);
            self.jump(piece);
            return None;
        }
        if matches!(op, Op::Is(..) | Op::Test(Test::Arithmetic(..), _))
            || matches!(op, Op::Unify(var, _) if scope.is_defined(*var))
        {
            self.renew_escape(scope, label);
        }
        match op {
            Op::Test(test, Some(otherwise)) => {
                let no = self.block();
                wait(waiting, *otherwise, no, scope);
                self.test(scope, test, no);
            }
            &Op::Qualify { target, module, source } => {
                let arguments = [Value::Word(module.index().into()), self.value(scope, source)];
                let qualified = self.fallible(Runtime::Qualify, arguments);
                scope.define(target, qualified.into());
            }
            Op::Builtin(callee, terms) => self.builtin(scope, callee, terms),
            Op::Call(callee, terms) => {
                self.commit_to_first(scope, label, waiting);
                return self.call(scope, callee, terms, label + 1).then_some(label + 1);
            }
            Op::Execute(callee, terms) => {
                self.execute(scope, callee, terms);
                return None;
            }
            Op::Proceed => {
                self.proceed(scope, None);
                return None;
            }
            Op::Return(term) => {
                let output = self.build(scope, term);
                self.proceed(scope, Some(output));
                return None;
            }
            Op::Result(var) => {
                let output = scope.result.expect("a call comes before its result");
                scope.define(*var, output.into());
            }
            Op::Fail => {
                self.jump(self.backtrack);
                return None;
            }
            Op::Jump(next) => return Some(*next),
            Op::Mark(var) => {
                if let Some(after) = self.shallow_condition(scope, label, waiting) {
                    return Some(after);
                }
                self.stored_condition(scope, label, waiting);
                let choice = self.get(Field::Choice);
                scope.define(*var, choice.into());
            }
            Op::Try(alternative) => self.disjunction(scope, *alternative),
            Op::Cut(var) => self.cut(scope, *var, label),
            Op::Fresh(_) | Op::Unify(..) | Op::Test(_, None) | Op::Is(..) | Op::Wake => {
                self.pure_op(scope, label, false)
            }
        }
        Some(label + 1)
    }

    /// Lowers a condition of pure operations without its choice point, if that is what starts here.
    fn shallow_condition<'a>(
        &mut self,
        scope: &mut Scope<'a>,
        label: Label,
        waiting: &mut Waiting<'a>,
    ) -> Option<Label> {
        let ops = &scope.form().ops;
        let end = matches!(ops[label + 1], Op::Try(_)).then(|| pure_until(ops, label + 2))?;
        let otherwise = else_of(scope.form(), label, end).filter(|_| !self.options.wakeups)?;
        self.renew_escape(scope, label);
        let (no, escape) = (self.block(), self.escape(scope));
        wait(waiting, otherwise, no, scope);
        self.begin_shallow(no, escape, false);
        self.pure_ops(scope, label + 2..end, true);
        self.commit();
        Some(end + 1)
    }

    /// Lowers a condition that reads a declared predicate without its choice point, if that is what starts
    /// here. The current path then has the cases that need a real call.
    fn stored_condition<'a>(&mut self, scope: &Scope<'a>, label: Label, waiting: &mut Waiting<'a>) {
        let Some(search) = self.as_first_answer(scope, label + 2) else { return };
        let Some(otherwise) = else_of(scope.form(), label, search.cut) else { return };
        let (no, general) = (self.block(), self.cold_block());
        wait(waiting, otherwise, no, scope);
        let (found, answered) =
            self.path(self.current, scope, |this, scope| this.first_answer(scope, &search, [no, general]));
        wait(waiting, search.cut + 1, found, &answered);
        self.current = general;
    }

    /// The same for a call that a cut follows.
    fn commit_to_first<'a>(&mut self, scope: &Scope<'a>, label: Label, waiting: &mut Waiting<'a>) {
        let is_tried = self.graph.blocks[self.current].cold;
        let Some(search) = self.as_first_answer(scope, label).filter(|_| !is_tried) else { return };
        let blocks = [self.backtrack, self.cold_block()];
        let (found, answered) =
            self.path(self.current, scope, |this, scope| this.first_answer(scope, &search, blocks));
        wait(waiting, search.cut, found, &answered);
        self.current = blocks[1];
    }

    fn disjunction(&mut self, scope: &mut Scope, label: Label) {
        self.inlining_failed |= matches!(scope.ending, Ending::Inline(..));
        self.fill_frame(scope, label);
        let saved = scope.form().live_registers(label).map(|(var, _)| self.value(scope, var)).collect();
        let (alternative, trail) =
            (self.links.site(scope.clause.id, label, SiteRole::Alternative), self.get(Field::TrailTop));
        self.emit(Node::PushChoice { alternative, heap: Reg::HEAP, trail, saved });
        scope.determinate = false;
    }

    fn cut(&mut self, scope: &mut Scope, var: usize, label: Label) {
        let is_barrier = scope.form().barrier == Some(var);
        if is_barrier && scope.determinate {
            return;
        }
        let choice = self.value(scope, var);
        if self.options.wakeups {
            let (cleanup, pause) = (self.get(Field::Cleanup), self.pause(scope, label));
            self.require(Comparison::AtMost, [cleanup.into(), choice], pause);
        }
        let choice = self.in_register(choice);
        self.emit(Node::Cut(choice));
        scope.determinate = is_barrier;
    }

    pub fn proceed(&mut self, scope: &mut Scope, output: Option<Value>) {
        if let Ending::Inline(_, done, result) = scope.ending {
            self.emit(Node::Move(result, output.unwrap_or(Value::Word(0))));
            return self.jump(done);
        }
        self.deallocate_frame(scope);
        self.return_to_caller(output);
    }

    pub fn return_to_caller(&mut self, output: Option<Value>) {
        if self.options.wakeups || self.options.poll_returns || self.unpolled_returns && self.allocates {
            let attention = self.aside(|this| {
                output.into_iter().for_each(|output| this.emit(Node::Set(Field::Register(0), output)));
                this.exit(Exit::Leave(Leave::Proceed));
            });
            self.poll(attention);
        }
        self.exit(Exit::Proceed(output));
    }
}
