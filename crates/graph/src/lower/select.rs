//! Clause selection: a decision tree over the arguments, and at each leaf a chain of the clauses that may
//! match. A choice point is pushed only when a clause has passed its head and guards and another is left.
//!
//! A case that the profile has not seen becomes an entry of its own, compiled if it ever gets hot.

use super::body::pure_until;
use super::builder::Lowerer;
use super::guards::{self, accepted_types, key_of, leading_tests};
use super::scope::{Ending, Loop, Scope};
use super::{Known, Procedure, Selection};
use crate::graph::{BlockId, Exit, Field, Leave, Node, Reg, Value};
use crate::types::Types;
use ronri_clause::{Form, Label, Op, Term, Test};
use ronri_term::{Cell, Functor};

/// Once a graph has this many blocks, further cases go to entries of their own.
const MAX_BLOCKS: usize = 1500;
/// How many clauses an alternative tries before it hands over to the next alternative.
const MAX_RETRIED: usize = 3;

/// What stays the same throughout one predicate's selection.
#[derive(Clone, Copy)]
struct Call<'a> {
    procedure: &'a Procedure,
    arguments: &'a [Reg],
    ending: Ending<'a>,
    /// Starts the call again by other means. It is valid until a clause has been committed to.
    doubt: BlockId,
    /// Whether the newest choice point is this call's own.
    has_choice: bool,
}

impl Call<'_> {
    fn form(&self, clause: usize) -> &Form {
        &self.procedure.clauses[clause].form
    }

    fn values(&self) -> Vec<Value> {
        self.arguments.iter().map(|&reg| reg.into()).collect()
    }
}

impl Procedure {
    fn all_clauses(&self) -> Selection {
        Selection { clauses: (0..self.clauses.len()).collect(), known: vec![Known::NOTHING; self.seen.len()] }
    }
}

/// Where a clause's pure operations end, and whether its cut is next.
fn neck(form: &Form) -> (Label, bool) {
    let end = pure_until(&form.ops, 0);
    (end, matches!(form.ops[end], Op::Cut(var) if Some(var) == form.barrier))
}

/// The units.
impl Lowerer<'_> {
    fn restart_in_bytecode(&mut self, procedure: &Procedure, arguments: &[Reg]) -> BlockId {
        let entry = self.links.call(procedure.id);
        self.aside(|this| this.leave_with(arguments, Leave::Interpret(entry)))
    }

    pub fn call_unit(&mut self, procedure: &Procedure, arguments: Vec<Reg>) {
        self.step(Exit::Jump);
        let start = Loop { predicate: procedure.id, header: self.current, arguments: &arguments };
        let entry = self.links.call(procedure.id);
        let attention = self.aside(|this| this.leave_with(&arguments, Leave::Enter(entry)));
        self.poll(attention);
        let doubt = self.restart_in_bytecode(procedure, &arguments);
        let call = Call {
            procedure,
            arguments: &arguments,
            ending: Ending::Return(Some(start)),
            doubt,
            has_choice: false,
        };
        self.select(call, procedure.all_clauses(), true);
    }

    fn assume(&mut self, arguments: &[Reg], selection: &Selection) {
        let known = arguments.iter().zip(&selection.known).filter(|it| it.1.types != Types::ANY);
        known.for_each(|(&reg, known)| self.emit(Node::Assume(reg, known.types)));
    }

    pub fn select_unit(&mut self, procedure: &Procedure, selection: &Selection, arguments: Vec<Reg>) {
        self.assume(&arguments, selection);
        let doubt = self.restart_in_bytecode(procedure, &arguments);
        let call =
            Call { procedure, arguments: &arguments, ending: Ending::Return(None), doubt, has_choice: false };
        self.select(call, selection.clone(), true);
    }

    pub fn retry_unit(&mut self, procedure: &Procedure, selection: &Selection) {
        self.emit(Node::Restore);
        let arguments: Vec<Reg> =
            (0..selection.known.len()).map(|index| self.get(Field::Saved(index))).collect();
        self.assume(&arguments, selection);
        let entry = self.links.retry(selection);
        let doubt = self.aside(|this| this.exit(Exit::Leave(Leave::Interpret(entry))));
        let call =
            Call { procedure, arguments: &arguments, ending: Ending::Return(None), doubt, has_choice: true };
        self.chain(call, selection.clone());
    }

    /// Lowers a whole predicate inside its caller. `fallback` makes the real call.
    pub fn inlined_selection(
        &mut self,
        procedure: &Procedure,
        arguments: &[Reg],
        fallback: BlockId,
        (done, result): (BlockId, Reg),
    ) {
        self.step(Exit::Jump);
        let start = Loop { predicate: procedure.id, header: self.current, arguments };
        if procedure
            .clauses
            .iter()
            .flat_map(|clause| &clause.form.ops)
            .any(|op| matches!(op, Op::Execute(..)))
        {
            self.poll(fallback);
        }
        let call = Call {
            procedure,
            arguments,
            ending: Ending::Inline(start, done, result),
            doubt: fallback,
            has_choice: false,
        };
        self.select(call, procedure.all_clauses(), true);
    }
}

/// The decision tree.
impl Lowerer<'_> {
    /// Whether a clause may be ruled out by its tests, without running its head.
    fn may_skip_head(&self, form: &Form, known: &[Known]) -> bool {
        !self.options.wakeups || guards::is_quiet(form, known)
    }

    /// Whether the bytecode tier has tried any of these clauses, or has no say because it has tried none at all.
    fn has_been_tried(&self, call: Call, selection: &Selection) -> bool {
        let is_entered = |clause: usize| call.form(clause).profile.is_entered();
        !self.options.modes
            || selection.clauses.iter().copied().any(is_entered)
            || !(0..call.procedure.clauses.len()).any(is_entered)
    }

    /// The selection that is left once more is known of an argument. Structures and constants whose key
    /// is not given match no clause that has one.
    fn narrowed(&self, call: Call, selection: &Selection, position: usize, found: Known) -> Selection {
        let mut known = selection.known.clone();
        known[position] = found;
        let may_match = |&clause: &usize| {
            let (form, by_tests) = (call.form(clause), self.may_skip_head(call.form(clause), &known));
            found.types.meets(Types::VAR)
                || accepted_types(form, position, by_tests).meets(found.types)
                    && key_of(&form.head[position]).is_none_or(|key| Some(key) == found.key)
                    && !(by_tests && guards::fails_on_keys(form, &known))
        };
        Selection { clauses: selection.clauses.iter().copied().filter(may_match).collect(), known }
    }

    /// The argument to look at next, if any is worth it.
    fn position(&self, call: Call, selection: &Selection) -> Option<usize> {
        let forms = || selection.clauses.iter().map(|&clause| call.form(clause));
        if selection.clauses.len() == 1 {
            return None;
        }
        let open =
            || (0..selection.known.len()).filter(|&position| selection.known[position].types == Types::ANY);
        let seen =
            |position: usize| if self.options.modes { call.procedure.seen[position] } else { Types::ANY };
        let has_key = |position: usize| forms().any(|form| !matches!(form.head[position], Term::Var(_)));
        let tells_apart = |&position: &usize| {
            let demand = |form: &Form| (key_of(&form.head[position]), accepted_types(form, position, true));
            seen(position).meets(Types::NONVAR)
                && forms().any(|form| Some(demand(form)) != forms().next().map(demand))
        };
        // A short chain of clauses that all commit is as quick as another switch, and smaller.
        let is_first = selection
            .known
            .iter()
            .all(|known| !known.types.meets(Types::NONVAR) || known.types == Types::ANY);
        let needs_switch =
            is_first || selection.clauses.len() > 3 || forms().rev().skip(1).any(|form| !neck(form).1);
        let is_output = |&position: &usize| {
            let is_repeated = |form: &Form| match form.head[position] {
                Term::Var(var) => form.head.iter().filter(|term| term.mentions(var)).count() > 1,
                _ => false,
            };
            seen(position) == Types::UNBOUND && (has_key(position) || forms().any(is_repeated))
        };
        let is_input = |&position: &usize| {
            let key = |form: &Form| key_of(&form.head[position]);
            !seen(position).meets(Types::VAR)
                && has_key(position)
                && forms().all(|form| key(form) == forms().next().and_then(key))
        };
        open()
            .find(tells_apart)
            .filter(|_| needs_switch)
            .or_else(|| open().find(is_input))
            .or_else(|| open().find(is_output))
    }

    /// Lowers a stage of selection here, or jumps to an entry for it if it is not expected.
    fn select(&mut self, call: Call, selection: Selection, expected: bool) {
        if selection.clauses.is_empty() {
            return self.jump(self.backtrack);
        }
        let expected = expected || !self.options.modes;
        if !expected || self.graph.blocks.len() > MAX_BLOCKS {
            self.graph.blocks[self.current].cold = !expected;
            return self.hand_over(call, &selection);
        }
        match self.position(call, &selection) {
            Some(position) => self.switch(call, &selection, position),
            None => self.chain(call, selection),
        }
    }

    fn hand_over(&mut self, call: Call, selection: &Selection) {
        if let Ending::Inline(..) = call.ending {
            return self.jump(call.doubt);
        }
        let target = self.links.select(selection);
        self.exit(Exit::Call(target, call.values()));
    }

    fn switch(&mut self, call: Call, selection: &Selection, position: usize) {
        let seen = call.procedure.seen[position];
        let mut keys: Vec<Cell> = Vec::new();
        for key in selection.clauses.iter().filter_map(|&clause| key_of(&call.form(clause).head[position])) {
            keys.extend((!keys.contains(&key)).then_some(key));
        }
        let kind_of = |key: Cell| match key {
            _ if key == Functor::LIST.header() => Types::LIST,
            _ if key.tag() == ronri_term::Tag::Header => Types::STRUCT,
            _ => Types::of_constant(key),
        };

        // Kinds without keys share an arm if they leave the same clauses.
        let mut groups: Vec<(Types, bool, Selection)> = Vec::new();
        for kind in [
            Types::LIST,
            Types::STRUCT,
            Types::INT,
            Types::ATOM,
            Types::BOXED,
            Types::UNBOUND,
            Types::ATTRIBUTED,
        ] {
            let has_keys = keys.iter().any(|&key| kind_of(key) == kind);
            let rest = self.narrowed(call, selection, position, Known { types: kind, key: None });
            let is_alike = |group: &&mut (Types, bool, Selection)| {
                !has_keys
                    && !group.1
                    && Types::NONVAR.contains(kind | group.0)
                    && group.2.clauses == rest.clauses
            };
            match groups.iter_mut().find(is_alike) {
                Some(group) => group.0 = group.0 | kind,
                None if kind == Types::ATTRIBUTED && !self.options.wakeups => {}
                None => groups.push((kind, has_keys, rest)),
            }
        }
        groups.sort_by_key(|group| !group.0.meets(seen));

        let arms: Vec<(Types, BlockId)> = groups.iter().map(|group| (group.0, self.block())).collect();
        let reg = self.inspect(call.arguments[position].into(), &arms, self.backtrack);
        for ((types, has_keys, mut rest), (_, block)) in groups.into_iter().zip(arms) {
            // A list that has been long so far still has an end.
            let expected = types.meets(seen) || types == Types::ATOM && has_keys && seen.meets(Types::LIST);
            self.current = block;
            rest.known[position].types = types;
            let mut cases: Vec<(Cell, BlockId)> = Vec::new();
            for &key in keys.iter().filter(|&&key| kind_of(key) == types) {
                let (case, narrowed) =
                    (self.block(), self.narrowed(call, selection, position, Known { types, key: Some(key) }));
                let expected = expected && self.has_been_tried(call, &narrowed);
                cases.push((key, self.within(case, |this| this.select(call, narrowed, expected))));
            }
            if let (Types::LIST, [(_, only)]) = (types, &cases[..]) {
                self.jump(*only);
                continue;
            }
            if has_keys {
                let value = if types == Types::STRUCT { self.header(reg) } else { reg };
                self.step(|otherwise| Exit::Key { value, cases, otherwise });
            }
            let expected = expected && self.has_been_tried(call, &rest);
            self.select(call, rest, expected);
        }
    }
}

/// The chain of clauses.
impl Lowerer<'_> {
    fn chain(&mut self, call: Call, mut selection: Selection) {
        for tried in 0.. {
            let is_long =
                if call.has_choice { tried >= MAX_RETRIED } else { self.graph.blocks.len() > MAX_BLOCKS }
                    || !self.has_been_tried(call, &selection);
            if is_long && tried > 0 && call.has_choice {
                let alternative = self.links.retry(&selection);
                self.emit(Node::Set(Field::Alternative, Value::Word(alternative.0 as u64)));
                return self.exit(Exit::Call(alternative, Vec::new()));
            }
            if is_long && tried > 0 {
                return self.hand_over(call, &selection);
            }
            let clause = selection.clauses.remove(0);
            let mut scope = Scope::new(&call.procedure.clauses[clause], call.ending);
            let barrier = self.get(if call.has_choice { Field::PreviousChoice } else { Field::Choice });
            scope.set_barrier(barrier);
            self.set_escape(&mut scope, call.doubt);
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
        } else {
            let alternative = self.links.retry(&rest);
            self.commit_under_choice(alternative, call.arguments);
        }
        self.body(scope, end);
    }
}
