//! Running one clause on abstract terms. Jumps only go forward, so one pass over the operations is enough.
//! The state's first nodes are the call's arguments, and the clause's variables follow them.

use crate::determinism::{Doubt, Operand, Question};
use crate::effects::Outcome;
use crate::kinds::Kinds;
use crate::pattern::{Detail, join, roots, widen};
use crate::program::has_bit;
use crate::solver::{Pass, Run};
use crate::state::{Holds, Ids, Leaf, Node, State};
use ronri_clause::Operator::{Abs, Add, Max, Min, Multiply, Negate, Not, Over, Subtract};
use ronri_clause::{Callee, Comparison, Expression, Form, Label, Op, Term, Test, Var};
use ronri_term::{Atom, Cell, Functor, Number};
use smallvec::SmallVec;

/// What is known of the choice points at some place in a clause.
#[derive(Clone, Copy, Default)]
struct Choices {
    /// Backtracking into the goals so far may lead to another solution.
    many: bool,
    /// A failure here goes to another branch of the clause.
    is_covered: bool,
    /// The clause has cut on every way here, and on some way here.
    must_have_cut: bool,
    may_have_cut: bool,
}

#[derive(Clone)]
struct Path {
    state: State,
    choices: Choices,
}

/// How a clause can end.
pub(crate) struct Ending {
    pub succeeds: bool,
    pub many: bool,
    /// It cuts before each solution.
    pub commits: bool,
    pub doubt: Doubt,
}

struct Walk<'r, 's, 'a, 'p> {
    run: &'r mut Run<'s, 'a, 'p>,
    form: &'r Form,
    call: &'r State,
    exit: &'r mut Option<State>,
    /// The paths that have jumped ahead, one for each label.
    waiting: Vec<(Label, Path)>,
    marks: SmallVec<[(Var, Choices); 4]>,
    ending: Ending,
}

fn enter(call: &State, arity: usize, variables: usize) -> State {
    let mut state = State::with_roots(arity + variables);
    let base = state.import(call);
    (0..arity).for_each(|position| state.nodes[position] = Node::Link((base + position) as u32));
    state
}

impl Run<'_, '_, '_> {
    pub fn clause(&mut self, form: &Form, call: &State, exit: &mut Option<State>) -> Ending {
        let ending = Ending { succeeds: false, many: false, commits: true, doubt: Doubt::None };
        let mut walk =
            Walk { run: self, form, call, exit, waiting: Vec::new(), marks: SmallVec::new(), ending };
        let mut current = walk.head();
        for (at, op) in form.ops.iter().enumerate() {
            if let Some(index) = walk.waiting.iter().position(|(label, _)| *label == at) {
                let arrived = walk.waiting.swap_remove(index).1;
                current = Some(match current {
                    Some(current) => walk.merge(at, &current, &arrived),
                    None => arrived,
                });
            }
            current = current.and_then(|path| walk.step(op, path));
        }
        walk.ending
    }

    /// Runs a clause that has no normal form, whose body runs in a module. Says whether it can succeed.
    pub fn stored_clause(
        &mut self,
        cells: &[Cell],
        body: Option<Atom>,
        call: &State,
        arity: usize,
        exit: &mut Option<State>,
    ) -> bool {
        let mut state = call.clone();
        let base = state.load(cells);
        (self.literal_from, self.goals) = (base + arity, 0);
        let succeeds = (0..arity).all(|position| state.unify(position, base + position) != Holds::Never)
            && body.is_none_or(|module| self.goal(&mut state, module, base + arity).succeeds);
        self.skeleton.clear();
        if succeeds {
            self.proceed(state, arity, exit);
        }
        succeeds
    }

    pub fn proceed(&mut self, mut state: State, arity: usize, exit: &mut Option<State>) {
        self.wake(&mut state);
        widen(exit, &state, &roots(arity), |_| Detail::EXIT);
    }
}

impl Walk<'_, '_, '_, '_> {
    /// Where the variables start.
    fn base(&self) -> usize {
        self.form.head.len()
    }

    fn learns_from_builtins(&self) -> bool {
        self.run.solver.pass != Pass::Structure
    }

    fn head(&mut self) -> Option<Path> {
        let mut state = enter(self.call, self.base(), self.form.homes.len());
        for (position, term) in self.form.head.iter().enumerate() {
            let own = state.build(self.base(), term, false);
            let doubt = self.head_doubt(&state, position, own);
            let holds = state.unify(position, own);
            if holds != Holds::Always {
                self.ending.doubt = self.ending.doubt.and(doubt);
            }
            if holds == Holds::Never {
                return None;
            }
        }
        Some(Path { state, choices: Choices::default() })
    }

    /// What the unification of an argument depends on, if it is not sure to succeed.
    fn head_doubt(&self, state: &State, position: usize, own: usize) -> Doubt {
        let kinds = self.call.kinds(position);
        let is_new = |id| state.is_free(id) && state.group(state.resolve(id)) == 0;
        match state.node(own) {
            Node::Constant(Cell::NIL) if kinds == Kinds::NIL => Doubt::None,
            Node::Constant(Cell::NIL) if kinds.within(Kinds::LIST) => {
                Doubt::Unless(Question::Length(position), Comparison::Less)
            }
            Node::Constant(value) if kinds == Kinds::INTEGER && value.as_int().is_some() => Doubt::Unless(
                Question::Order(Operand::Part(position, 0), Operand::Constant(value)),
                Comparison::Equal,
            ),
            Node::Compound(Functor::LIST, head) if kinds.within(Kinds::LIST) => {
                let (head, tail) = (head as usize, head as usize + 1);
                let leaves = state.open_leaves(&[position]);
                let is_new = |id| is_new(id) && !leaves.contains(&state.resolve(id));
                match is_new(head) && is_new(tail) && state.resolve(head) != state.resolve(tail) {
                    true if kinds == Kinds::FULL_LIST => Doubt::None,
                    true => Doubt::Unless(Question::Length(position), Comparison::AtLeast),
                    false => Doubt::Other,
                }
            }
            _ => Doubt::Other,
        }
    }

    fn doubt(&mut self, choices: Choices, doubt: Doubt) {
        if !choices.is_covered {
            self.ending.doubt =
                self.ending.doubt.and(if choices.may_have_cut { Doubt::AfterCut } else { doubt });
        }
    }

    fn merge(&self, at: Label, a: &Path, b: &Path) -> Path {
        let is_live = |id: usize| id < self.base() || self.form.live[at][id - self.base()];
        let is_used = |id: usize| a.state.nodes[id] != Node::Unused && b.state.nodes[id] != Node::Unused;
        let roots = (0..self.base() + self.form.homes.len())
            .map(|id| (is_live(id) && is_used(id)).then_some(([id, id], Detail::GOAL)));
        let choices = Choices {
            many: a.choices.many || b.choices.many,
            is_covered: a.choices.is_covered && b.choices.is_covered,
            must_have_cut: a.choices.must_have_cut && b.choices.must_have_cut,
            may_have_cut: a.choices.may_have_cut || b.choices.may_have_cut,
        };
        Path { state: join([&a.state, &b.state], roots), choices }
    }

    fn jump(&mut self, label: Label, path: Path) {
        match self.waiting.iter().position(|(other, _)| *other == label) {
            Some(index) => self.waiting[index].1 = self.merge(label, &self.waiting[index].1, &path),
            None => self.waiting.push((label, path)),
        }
    }

    /// The path after a goal, if that can succeed.
    fn after(&mut self, mut path: Path, outcome: Outcome) -> Option<Path> {
        if outcome.fails {
            self.doubt(path.choices, Doubt::Other);
        }
        path.choices.many |= outcome.many;
        outcome.succeeds.then_some(path)
    }

    /// The path that goes on to the next operation, if any does.
    fn step(&mut self, op: &Op, mut path: Path) -> Option<Path> {
        let (base, state) = (self.base(), &mut path.state);
        match op {
            Op::Fresh(vars) => vars.iter().for_each(|&var| _ = state.variable(base, var)),
            Op::Unify(var, term) => {
                let (var, term) = (state.variable(base, *var), state.build(base, term, false));
                let holds = state.unify(var, term);
                return self.after(path, holds.into());
            }
            Op::Test(test, label) => return self.test(test, *label, path),
            Op::Is(var, expression) => {
                let kinds = self.evaluate(state, expression)?;
                let value = if self.learns_from_builtins() { Leaf::new(kinds, true) } else { Leaf::ANY };
                state.nodes[base + var] = Node::Leaf(value);
            }
            Op::Qualify { target, module, source } => {
                let qualified = state.qualify(*module, base + source);
                state.nodes[base + target] = Node::Link(qualified as u32);
            }
            Op::Builtin(callee, terms) => {
                let outcome = self.call(state, callee, terms);
                // A soft cut is a built-in, and takes the other branch away.
                let program = &self.run.solver.catalogue.program;
                path.choices.is_covered &= program.name(callee.functor.name()) != "$soft_cut";
                return self.after(path, Outcome { many: false, ..outcome });
            }
            Op::Call(callee, terms) | Op::Execute(callee, terms) => {
                let outcome = self.call(state, callee, terms);
                let path = self.after(path, outcome)?;
                return if op.falls_through() { Some(path) } else { self.step(&Op::Proceed, path) };
            }
            Op::Proceed => {
                self.ending.succeeds = true;
                self.ending.many |= path.choices.many;
                self.ending.commits &= path.choices.must_have_cut;
                self.run.proceed(path.state, base, self.exit);
                return None;
            }
            Op::Fail => return self.after(path, Outcome::FAIL),
            Op::Jump(label) => {
                self.jump(*label, path);
                return None;
            }
            Op::Mark(var) => {
                state.nodes[base + var] = Node::Leaf(Leaf::new(Kinds::INTEGER, true));
                self.marks.push((*var, path.choices));
            }
            Op::Try(label) => {
                let mut other = path.clone();
                self.run.backtrack(&mut other.state);
                self.jump(*label, other);
                (path.choices.many, path.choices.is_covered) = (true, true);
            }
            Op::Cut(var) => {
                self.run.wake(state);
                let cut = Choices { many: false, is_covered: false, must_have_cut: true, may_have_cut: true };
                path.choices = self.marks.iter().rfind(|(mark, _)| mark == var).map_or(cut, |mark| mark.1);
            }
            Op::Wake => self.run.wake(state),
            Op::Result(_) | Op::Return(_) => unreachable!("no clause is written with outputs in registers"),
        }
        Some(path)
    }

    fn call(&mut self, state: &mut State, callee: &Callee, terms: &[Term]) -> Outcome {
        let known = self.run.solver.catalogue.get(callee.id);
        let shaped = known.needs.get().shaped;
        (self.run.literal_from, self.run.goals) = (state.nodes.len(), 0);
        let build = |(position, term)| state.build(self.base(), term, has_bit(shaped, position));
        let arguments: Ids = terms.iter().enumerate().map(build).collect();
        self.run.protect_arguments(state, &known, &arguments);
        let outcome = self.run.call(state, callee.module, &known, &arguments);
        self.run.skeleton.clear();
        outcome
    }

    /// The kinds of an expression's value, or nothing if it is sure to raise an instantiation error.
    fn evaluate(&mut self, state: &mut State, expression: &Expression) -> Option<Kinds> {
        Some(match expression {
            Expression::Var(var) => {
                let id = state.variable(self.base(), *var);
                if self.learns_from_builtins() && !state.assume_ground(id) {
                    return None;
                }
                Some(state.kinds(id)).filter(|kinds| kinds.within(Kinds::NUMBER)).unwrap_or(Kinds::NUMBER)
            }
            Expression::Int(_) => Kinds::INTEGER,
            Expression::Number(Number::Float(_)) => Kinds::FLOAT,
            Expression::Number(_) => Kinds::INTEGER | Kinds::FRACTION,
            Expression::Apply(function, operator, operands) => {
                self.run.effects.impure |= !function.is_pure();
                let kinds: Option<SmallVec<[Kinds; 2]>> =
                    operands.iter().map(|it| self.evaluate(state, it)).collect();
                let kinds = kinds?;
                match operator {
                    _ if function.gives_integer() => Kinds::INTEGER,
                    _ if function.gives_float() => Kinds::FLOAT,
                    Some(Add | Subtract | Multiply | Negate | Abs | Min | Max | Not)
                        if kinds.iter().all(|&it| it == Kinds::INTEGER) =>
                    {
                        Kinds::INTEGER
                    }
                    Some(Add | Subtract | Multiply | Over | Negate | Abs)
                        if kinds.contains(&Kinds::FLOAT) =>
                    {
                        Kinds::FLOAT
                    }
                    Some(Min | Max) if kinds.iter().all(|&it| it == Kinds::FLOAT) => Kinds::FLOAT,
                    _ => Kinds::NUMBER,
                }
            }
        })
    }

    /// An operand that is an integer, and the same one in every clause.
    fn integer_operand(&self, expression: &Expression) -> Option<Operand> {
        match expression {
            Expression::Int(value) => Some(Operand::Constant(Cell::int(*value))),
            Expression::Var(var) if !self.run.solver.world.assigns => {
                let position = self.form.head.iter().position(|term| *term == Term::Var(*var))?;
                (self.call.kinds(position) == Kinds::INTEGER).then_some(Operand::Part(position, 0))
            }
            _ => None,
        }
    }

    fn test(&mut self, test: &Test, label: Option<Label>, mut path: Path) -> Option<Path> {
        let (mut doubt, mut narrowing) = (Doubt::Other, None);
        match test {
            Test::Arithmetic(comparison, a, b) => {
                self.evaluate(&mut path.state, a)?;
                self.evaluate(&mut path.state, b)?;
                if let Some((a, b)) = self.integer_operand(a).zip(self.integer_operand(b)) {
                    doubt = Doubt::Unless(Question::Order(a, b), *comparison);
                }
            }
            Test::Type(test, term) if self.learns_from_builtins() => {
                narrowing = Some((path.state.build(self.base(), term, false), Kinds::of_test(*test)));
            }
            Test::Order(Comparison::Equal, term, Term::Atomic(constant)) if self.learns_from_builtins() => {
                let id = path.state.build(self.base(), term, false);
                let kinds = Kinds::of_constant(*constant);
                if path.state.node(id) == Node::Constant(*constant) {
                    return Some(path);
                }
                self.otherwise(label, path.clone(), doubt);
                return path.state.narrow(id, kinds).then_some(path);
            }
            Test::Type(..) | Test::Order(..) => {}
        }
        let escapes = self.run.solver.world.escapes;
        // A variable that has escaped is unbound now, but any goal may bind it.
        let narrow = |state: &mut State, id, kinds: Kinds| {
            let left = state.kinds(id) & kinds;
            escapes && left == Kinds::VARIABLE || state.narrow(id, kinds)
        };
        if narrowing.is_none_or(|(id, kinds)| !path.state.kinds(id).within(kinds)) {
            match label {
                Some(_) => {
                    let mut other = path.clone();
                    narrowing.inspect(|&(id, kinds)| _ = narrow(&mut other.state, id, !kinds));
                    self.otherwise(label, other, doubt);
                }
                None => self.doubt(path.choices, doubt),
            }
        }
        narrowing.is_none_or(|(id, kinds)| narrow(&mut path.state, id, kinds)).then_some(path)
    }

    fn otherwise(&mut self, label: Option<Label>, path: Path, doubt: Doubt) {
        match label {
            Some(label) => self.jump(label, path),
            None => self.doubt(path.choices, doubt),
        }
    }
}
