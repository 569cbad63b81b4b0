//! A chain of clauses, tried in order. A choice point is pushed only when a clause has passed its head and
//! guards and another is left that could match.

use super::Selection;
use super::body::pure_until;
use super::builder::Lowerer;
use super::guards::{self, leading_tests};
use super::scope::{Ending, Scope};
use super::units::{Call, MAX_BLOCKS};
use crate::graph::{Exit, Field, Node, Reg, Value};
use crate::types::Types;
use ronri_clause::{Form, Label, Op, Term, Test};

/// How many clauses an alternative tries before it hands over to the next alternative.
const MAX_RETRIED: usize = 3;

/// At how many leaves of one graph a clause may be lowered.
const MAX_COPIES: usize = 4;

/// Where a clause's pure operations end, and whether its cut is next.
pub(super) fn neck(form: &Form) -> (Label, bool) {
    let end = pure_until(&form.ops, 0);
    (end, matches!(form.ops[end], Op::Cut(var) if Some(var) == form.barrier))
}

impl Lowerer<'_> {
    pub fn chain(&mut self, call: Call, mut selection: Selection) {
        for tried in 0.. {
            let is_long =
                if call.has_choice { tried >= MAX_RETRIED } else { self.graph.blocks.len() > MAX_BLOCKS }
                    || !self.has_been_tried(call, &selection);
            if is_long && tried > 0 && call.has_choice {
                let alternative = self.links.retry(&call.generalised(&selection));
                self.emit(Node::Set(Field::Alternative, Value::Word(alternative.0 as u64)));
                return self.exit(Exit::Call(alternative, Vec::new()));
            }
            if is_long && tried > 0 || self.is_copied_enough(call, selection.clauses[0]) {
                return self.hand_over(call, &selection);
            }
            let clause = selection.clauses.remove(0);
            let mut scope = Scope::new(&call.procedure.clauses[clause], call.ending);
            let barrier = self.get(if call.has_choice { Field::PreviousChoice } else { Field::Choice });
            scope.set_barrier(barrier);
            self.set_escape(&mut scope, call.doubt);
            for (position, term) in scope.form().head.iter().enumerate().filter(|it| call.is_unboxed(it.0)) {
                term.variables(&mut |var| scope.define_float(var, call.arguments[position]));
            }
            if selection.clauses.is_empty() {
                self.drop_own_choice(call, &mut scope, barrier);
                self.head(&mut scope, call.arguments, &selection.known);
                return self.body(scope, 0);
            }
            let (first, next) = (self.current, self.block());
            self.begin_shallow(next, Some(call.doubt), call.has_choice);
            self.attempt(call, scope, selection.clone(), barrier);
            if !self.graph.blocks[next..]
                .iter()
                .chain([&self.graph.blocks[first]])
                .any(|it| it.exit.successors().contains(&next))
            {
                return;
            }
            self.current = next;
        }
    }

    /// Counts one more copy of a clause that calls others, and says whether it should rather be shared.
    fn is_copied_enough(&mut self, call: Call, clause: usize) -> bool {
        let calls = |op: &Op| matches!(op, Op::Call(..) | Op::Execute(..));
        if !matches!(call.ending, Ending::Return(_)) || !call.form(clause).ops.iter().any(calls) {
            return false;
        }
        let copies = self.copies.entry(clause).or_default();
        *copies += 1;
        *copies > MAX_COPIES
    }

    fn drop_own_choice(&mut self, call: Call, scope: &mut Scope, barrier: Reg) {
        if call.has_choice {
            self.emit(Node::Cut(barrier));
        }
        scope.determinate = true;
    }

    /// Runs the leading arithmetic tests whose variables the inputs have defined, before any output is
    /// built. Drops from `rest` the clauses that they contradict, and returns the next operation's label.
    fn early_tests(&mut self, call: Call, scope: &mut Scope, rest: &mut Selection) -> Label {
        let (form, mut from) = (scope.form(), 0);
        let has_outputs = rest.known.iter().any(|known| known.types == Types::UNBOUND);
        let is_clean = !self.shallow.as_ref().is_some_and(|shallow| shallow.has_bound());
        for (label, test) in leading_tests(form) {
            let Test::Arithmetic(_, a, b) = test else { break };
            let mut ready = guards::is_pure(a) && guards::is_pure(b) && self.may_skip_head(form, &rest.known);
            form.ops[label].variables(&mut |var| ready &= scope.is_defined(var));
            let is_excluded = |&clause: &usize| {
                let later = call.form(clause);
                is_clean
                    && self.may_skip_head(later, &rest.known)
                    && guards::contradicts([form, later], test, &rest.known)
            };
            let excluded: Vec<usize> = rest.clauses.iter().copied().filter(is_excluded).collect();
            if !ready || !has_outputs && excluded.is_empty() {
                break;
            }
            let (fail, doubt) = (self.on_failure(), self.on_doubt());
            self.compare(scope, test, fail, Some(doubt));
            rest.clauses.retain(|clause| !excluded.contains(clause));
            from = label + 1;
        }
        from
    }

    /// Lowers a clause that is not the last of its chain.
    fn attempt(&mut self, call: Call, mut scope: Scope, mut rest: Selection, barrier: Reg) {
        let (mut end, commits) = neck(scope.form());
        self.head_inputs(&mut scope, call.arguments, &rest.known);
        let from = self.early_tests(call, &mut scope, &mut rest);
        if rest.clauses.is_empty() {
            self.commit();
            self.drop_own_choice(call, &mut scope, barrier);
            self.head_outputs(&mut scope, call.arguments, &rest.known);
            return self.body(scope, from);
        }
        self.head_outputs(&mut scope, call.arguments, &rest.known);
        if !commits {
            // What follows the last test is unlikely to fail, and is cheaper under the choice point.
            let is_guard = |&label: &Label| {
                matches!(
                    scope.form().ops[label],
                    Op::Test(..) | Op::Unify(_, Term::Atomic(_) | Term::Compound(..))
                )
            };
            end = (from..end).rfind(is_guard).map_or(from, |label| label + 1);
        }
        self.pure_ops(&mut scope, from..end, commits);
        if self.options.wakeups && self.shallow.as_ref().is_some_and(|shallow| shallow.has_bound()) {
            let doubt = self.on_doubt();
            self.require_none_woken(doubt);
        }
        if commits {
            self.drop_own_choice(call, &mut scope, barrier);
            self.commit();
        } else if let Ending::Inline(..) = call.ending {
            (self.inlining_failed, self.shallow) = (true, None);
            return;
        } else if let (Ending::Return(Some(start)), true) = (call.ending, call.unboxed.contains(&true)) {
            // A choice point saves terms, which must be older than it, so the first round's code takes over.
            let again = self.block();
            self.abandon_attempt(again);
            let terms = self.boxed_arguments(call.arguments, call.unboxed);
            return self.jump_with(start.header, start.arguments, &terms);
        } else {
            let alternative = self.links.retry(&call.generalised(&rest));
            self.commit_under_choice(alternative, call.arguments);
        }
        self.body(scope, end);
    }
}
