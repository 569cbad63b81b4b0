//! From a clause on the heap to its operations. Size and depth are capped, which is what lets this
//! pass and all later ones recurse; the machine interprets a clause that is over a cap.

use crate::body::has_variable_goal;
use crate::expression::{Comparison, Expression, Operator, Var};
use crate::flow;
use crate::form::Form;
use crate::operation::{Callee, CalleeKind, Label, Op, Term, Test, TypeTest};
use ronri_term::arithmetic::Function;
use ronri_term::{Atom, Atoms, Attributes, Cell, Dialect, Functor, Heap, View, atom};
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;

/// The most goals and subterms in a compiled clause. A large ground term counts as one.
pub const MAX_NODES: usize = 4000;
/// Wraps a body that is compiled in place of a `call/1` of it.
pub const CALLED: &str = "$called";
const MAX_DEPTH: usize = 256;
/// A ground term with more subterms than this is copied as a block.
const MAX_UNROLLED: usize = 40;

/// What the normaliser needs from a program.
pub trait Resolver {
    fn atoms(&mut self) -> &mut Atoms;
    /// What a goal calls, or nothing if its arity is beyond any predicate's.
    fn resolve(&mut self, module: Atom, functor: Functor) -> Option<Callee>;
    /// The built-in that commits `*->` to its first branch. No goal can name it.
    fn soft_cut(&self) -> Option<Callee>;
    /// Whether a goal in this module calls the system's own predicate.
    fn is_system(&mut self, module: Atom, functor: Functor) -> bool;
    fn dialect(&self, module: Atom) -> Dialect;
}

/// The normal form of a clause whose body has been converted, or nothing if it is too large.
pub fn normalise(
    heap: &mut Heap,
    resolver: &mut dyn Resolver,
    module: Atom,
    head: &[Cell],
    body: Cell,
) -> Option<Form> {
    let (module, body) = match heap.matching(body, atom::COLON) {
        Some([inner, goal]) if has_variable_goal(heap, goal).is_some() => {
            inner.as_atom().map_or((module, body), |inner| (inner, goal))
        }
        _ => (module, body),
    };
    let (names, ops, labels) = (FxHashMap::default(), Vec::new(), Vec::new());
    let mut normaliser = Normaliser { heap, resolver, names, variables: 0, ops, labels, nodes: 0, depth: 0 };
    let head = normaliser.terms(head)?;
    let barrier = normaliser.temporary();
    normaliser.goal(body, Context { module, barrier, last: true, is_called: false })?;
    let Normaliser { mut ops, labels, variables, .. } = normaliser;
    for label in ops.iter_mut().filter_map(Op::label_mut) {
        *label = labels[*label];
    }
    Some(flow::finish(module, head, barrier, ops, variables))
}

#[derive(Clone, Copy)]
struct Context {
    module: Atom,
    /// What a cut here goes back to.
    barrier: Var,
    /// Whether the clause ends with this goal.
    last: bool,
    /// Whether the goal stands for a meta-call, in which goals wake before a unification too.
    is_called: bool,
}

impl Context {
    fn inner(self) -> Context {
        Context { last: false, ..self }
    }
}

/// A goal as written, or one that stands in for a construct that is expanded in place.
#[derive(Clone, Copy)]
enum Goal<'a> {
    Written(Cell),
    True,
    Fail,
    Not(&'a Goal<'a>),
    And(&'a Goal<'a>, &'a Goal<'a>),
    Unify(Cell, Cell),
    Call(Functor, &'a [Cell]),
    /// A built-in of the system with one argument.
    System(&'static str, Cell),
}

struct Normaliser<'a> {
    heap: &'a mut Heap,
    resolver: &'a mut dyn Resolver,
    names: FxHashMap<Cell, Var>,
    variables: usize,
    ops: Vec<Op>,
    /// While building, an operation's label is an index into this table of positions.
    labels: Vec<Label>,
    nodes: usize,
    depth: usize,
}

fn type_test(name: Atom) -> Option<TypeTest> {
    Some(match name {
        atom::VAR => TypeTest::Var,
        atom::NONVAR => TypeTest::Nonvar,
        atom::ATOM => TypeTest::Atom,
        atom::NUMBER => TypeTest::Number,
        atom::ATOMIC => TypeTest::Atomic,
        atom::COMPOUND => TypeTest::Compound,
        atom::INTEGER => TypeTest::Integer,
        atom::FLOAT => TypeTest::Float,
        atom::CALLABLE => TypeTest::Callable,
        _ => return None,
    })
}

fn is_test(functor: Functor) -> bool {
    let name = functor.name();
    match functor.arity() {
        1 => type_test(name).is_some(),
        2 => Comparison::arithmetic(name).or(Comparison::standard_order(name)).is_some(),
        _ => false,
    }
}

/// Terms and expressions.
impl Normaliser<'_> {
    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        (self.nodes, self.depth) = (self.nodes + 1, self.depth + 1);
        let result = if self.nodes <= MAX_NODES && self.depth <= MAX_DEPTH { work(self) } else { None };
        self.depth -= 1;
        result
    }

    fn temporary(&mut self) -> Var {
        self.variables += 1;
        self.variables - 1
    }

    fn variable(&mut self, cell: Cell) -> Var {
        let var = *self.names.entry(cell).or_insert(self.variables);
        self.variables = self.variables.max(var + 1);
        var
    }

    fn is_large_and_ground(&self, term: Cell) -> bool {
        let mut size = 0;
        let walked = self.heap.walk(term, |cell| {
            size += 1;
            if cell.is_var() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        walked.is_continue() && size > MAX_UNROLLED
    }

    fn term(&mut self, cell: Cell) -> Option<Term> {
        self.nested(|this| match this.heap.view(cell) {
            View::Var(cell) => Some(Term::Var(this.variable(cell))),
            View::Int(_) | View::Atom(_) => Some(Term::Atomic(this.heap.deref(cell))),
            View::Compound(compound) if !this.is_large_and_ground(cell) => {
                let arguments = this.heap.arguments(compound).to_vec();
                Some(Term::Compound(compound.functor, this.terms(&arguments)?))
            }
            _ => {
                let functor = this.heap.as_compound(cell).map(|compound| compound.functor);
                Some(Term::Stored(this.heap.store(cell, Attributes::Drop), functor))
            }
        })
    }

    fn terms(&mut self, cells: &[Cell]) -> Option<Vec<Term>> {
        cells.iter().map(|&cell| self.term(cell)).collect()
    }

    /// A variable that holds a term.
    fn name(&mut self, term: Term) -> Var {
        if let Term::Var(var) = term {
            return var;
        }
        let var = self.temporary();
        self.ops.push(Op::Unify(var, term));
        var
    }

    fn expression(&mut self, cell: Cell) -> Option<Expression> {
        self.nested(|this| {
            if let Some(value) = this.heap.deref(cell).as_int() {
                return Some(Expression::Int(value));
            }
            if let Some(number) = this.heap.as_number(cell) {
                return Some(Expression::Number(number));
            }
            if let Some((functor, operands)) = this.callable(cell)
                && functor != Functor::LIST
                && let Some(function) = Function::lookup(this.resolver.atoms(), functor)
            {
                let operands = operands.iter().map(|&operand| this.expression(operand));
                return Some(Expression::Apply(
                    function,
                    Operator::of(functor),
                    operands.collect::<Option<_>>()?,
                ));
            }
            let term = this.term(cell)?;
            Some(Expression::Var(this.name(term)))
        })
    }

    fn callable(&self, cell: Cell) -> Option<(Functor, Vec<Cell>)> {
        self.heap.as_callable(cell).map(|(functor, arguments)| (functor, arguments.to_vec()))
    }
}

/// Control constructs.
impl Normaliser<'_> {
    fn label(&mut self) -> Label {
        self.labels.push(0);
        self.labels.len() - 1
    }

    fn place(&mut self, label: Label) {
        self.labels[label] = self.ops.len();
    }

    /// Ends the clause here if the goal just compiled was its last.
    fn finish(&mut self, context: Context) -> Option<()> {
        self.ops.extend(context.last.then_some(Op::Proceed));
        Some(())
    }

    fn goal(&mut self, mut goal: Cell, context: Context) -> Option<()> {
        self.nested(|this| {
            while let Some([first, rest]) = this.heap.matching(goal, atom::COMMA) {
                this.goal(first, context.inner())?;
                goal = rest;
            }
            let Some((functor, arguments)) = this.callable(goal) else {
                return this.call(Functor::new(atom::CALL, 1), &[goal], context);
            };
            match this.construct(goal, functor, &arguments, context) {
                ControlFlow::Break(compiled) => compiled,
                ControlFlow::Continue(()) => this.call(functor, &arguments, context),
            }
        })
    }

    /// Whether compiling a meta-argument in place means the same as calling it.
    fn is_inlinable(&self, goal: Cell) -> bool {
        self.heap.deref(goal).is_var() || has_variable_goal(self.heap, goal) == Some(false)
    }

    /// Compiles a goal if it is a control construct or a predicate of the system that acts as one.
    fn construct(
        &mut self,
        goal: Cell,
        functor: Functor,
        arguments: &[Cell],
        context: Context,
    ) -> ControlFlow<Option<()>> {
        use Goal::{And, Fail, Not, System, True, Written};
        let name = self.resolver.atoms().name(functor.name());
        let name = ["not", "ignore", "forall", "findall", CALLED].into_iter().find(|&known| known == name);
        let name = name.filter(|&name| name == CALLED || self.resolver.is_system(context.module, functor));
        ControlFlow::Break(match (functor.name(), name, arguments) {
            (atom::TRUE, _, []) => self.finish(context),
            (atom::FAIL | atom::FALSE, _, []) => self.compile(Fail, context),
            (atom::CUT, _, []) => {
                self.ops.extend([Op::Wake, Op::Cut(context.barrier)]);
                self.finish(context)
            }
            (_, Some(CALLED), &[inner]) if self.is_inlinable(inner) => self.called(inner, context),
            (atom::SEMICOLON | atom::BAR | atom::IF_THEN | atom::SOFT_IF, _, [_, _]) => {
                self.branches(goal, context)
            }
            (atom::COLON, _, &[module, inner]) => match self.heap.deref(module).as_atom() {
                // A clause's arithmetic follows one dialect, so a goal in another is left to `call/1`.
                Some(module)
                    if has_variable_goal(self.heap, inner).is_some()
                        && self.resolver.dialect(module) == self.resolver.dialect(context.module) =>
                {
                    self.goal(inner, Context { module, ..context })
                }
                _ => self.call(Functor::new(atom::CALL, 1), &[goal], context),
            },
            (atom::ARG, _, &[position, _, _])
                if self.resolver.dialect(context.module) == Dialect::Swi
                    && self.heap.deref(position).is_var() =>
            {
                self.enumerating_arg(arguments, context)
            }
            (atom::NOT_UNIFIABLE, _, &[a, b]) => self.compile(Not(&Goal::Unify(a, b)), context),
            (atom::NOT, _, &[inner]) | (_, Some("not"), &[inner]) if self.is_inlinable(inner) => {
                self.compile(Not(&Written(inner)), context)
            }
            (atom::ONCE, _, &[inner]) if self.is_inlinable(inner) => {
                self.if_then_else(Written(inner), True, Fail, context)
            }
            (_, Some("ignore"), &[inner]) if self.is_inlinable(inner) => {
                self.if_then_else(Written(inner), True, True, context)
            }
            (_, Some("forall"), &[each, action]) if self.is_inlinable(each) && self.is_inlinable(action) => {
                self.compile(Not(&And(&Written(each), &Not(&Written(action)))), context)
            }
            (_, Some("findall"), &[template, each, list]) if self.is_inlinable(each) => {
                let collect = And(&System("$bag_add", template), &Fail);
                let gather = Not(&And(&Written(each), &collect));
                self.compile(
                    And(&System("$bag_open", list), &And(&gather, &System("$bag_close", list))),
                    context,
                )
            }
            _ => return ControlFlow::Continue(()),
        })
    }

    fn compile(&mut self, goal: Goal, context: Context) -> Option<()> {
        match goal {
            Goal::Written(cell) => return self.goal(cell, context),
            Goal::Not(inner) => return self.if_then_else(*inner, Goal::Fail, Goal::True, context),
            Goal::And(first, rest) => {
                self.compile(*first, context.inner())?;
                return self.compile(*rest, context);
            }
            Goal::Call(functor, arguments) => return self.call(functor, arguments, context),
            Goal::True => {}
            Goal::Fail => self.ops.extend([Op::Wake, Op::Fail]),
            Goal::Unify(a, b) => {
                let (a, b) = (self.term(a)?, self.term(b)?);
                self.ops.extend(context.is_called.then_some(Op::Wake));
                self.unify(a, b);
            }
            Goal::System(name, argument) => {
                let argument = self.term(argument)?;
                self.system(name, argument)?;
            }
        }
        self.finish(context)
    }

    /// A goal with cuts of its own, before and after which goals wake as they do around a call.
    fn called(&mut self, goal: Cell, context: Context) -> Option<()> {
        let barrier = self.temporary();
        self.ops.extend([Op::Wake, Op::Mark(barrier)]);
        self.goal(goal, Context { barrier, is_called: true, ..context })?;
        self.ops.extend((!context.last).then_some(Op::Wake));
        Some(())
    }

    /// In the SWI dialect `arg/3` enumerates, so only a bound position takes the deterministic way.
    fn enumerating_arg(&mut self, arguments: &[Cell], context: Context) -> Option<()> {
        let (unbound, name) = (self.heap.compound(atom::VAR, &arguments[..1]).ok()?, "$arg_enumerate");
        let enumerate = Goal::Call(Functor::new(self.resolver.atoms().intern(name), 3), arguments);
        self.if_then_else(
            Goal::Written(unbound),
            enumerate,
            Goal::Call(Functor::new(atom::ARG, 3), arguments),
            context,
        )
    }

    fn system(&mut self, name: &str, argument: Term) -> Option<()> {
        let functor = Functor::new(self.resolver.atoms().intern(name), 1);
        let callee = self.resolver.resolve(atom::SYSTEM, functor)?;
        self.ops.extend([Op::Wake, Op::Builtin(callee, vec![argument])]);
        Some(())
    }

    /// Compiles a chain of disjunctions and conditionals as one construct, without nesting.
    fn branches(&mut self, mut goal: Cell, context: Context) -> Option<()> {
        let join = self.label();
        loop {
            let split =
                self.heap.matching(goal, atom::SEMICOLON).or_else(|| self.heap.matching(goal, atom::BAR));
            let first = split.map_or(goal, |[first, _]| first);
            let otherwise = self.label();
            if let Some([condition, then]) = self.heap.matching(first, atom::IF_THEN) {
                self.condition(Goal::Written(condition), otherwise, context)?;
                self.branch(Goal::Written(then), join, context)?;
            } else if let Some([condition, then]) = self.heap.matching(first, atom::SOFT_IF) {
                let barrier = self.attempt(Goal::Written(condition), otherwise, context)?;
                let soft_cut = Op::Builtin(self.resolver.soft_cut()?, vec![Term::Var(barrier)]);
                self.ops.extend([Op::Wake, soft_cut]);
                self.branch(Goal::Written(then), join, context)?;
            } else if split.is_some() {
                self.ops.extend([Op::Wake, Op::Try(otherwise)]);
                self.branch(Goal::Written(first), join, context)?;
            } else {
                self.branch(Goal::Written(first), join, context)?;
                break;
            }
            self.place(otherwise);
            let Some([_, rest]) = split else {
                self.ops.push(Op::Fail);
                break;
            };
            goal = rest;
        }
        self.place(join);
        Some(())
    }

    fn if_then_else(&mut self, condition: Goal, then: Goal, otherwise: Goal, context: Context) -> Option<()> {
        let (alternative, join) = (self.label(), self.label());
        self.condition(condition, alternative, context)?;
        self.branch(then, join, context)?;
        self.place(alternative);
        self.branch(otherwise, join, context)?;
        self.place(join);
        Some(())
    }

    /// The flow pass fills the `Fresh` with whatever only the other branches define.
    fn branch(&mut self, goal: Goal, join: Label, context: Context) -> Option<()> {
        self.compile(goal, context)?;
        if !context.last {
            self.ops.extend([Op::Fresh(Vec::new()), Op::Jump(join)]);
        }
        Some(())
    }

    /// Runs a goal under a choice point, with its cuts local, and returns the mark of that choice point.
    fn attempt(&mut self, goal: Goal, otherwise: Label, context: Context) -> Option<Var> {
        let barrier = self.temporary();
        self.ops.extend([Op::Wake, Op::Try(otherwise), Op::Mark(barrier)]);
        self.compile(goal, Context { barrier, ..context.inner() })?;
        Some(barrier)
    }

    /// Commits to the first solution of a goal, or goes to a label. Tests alone need no choice point.
    fn condition(&mut self, goal: Goal, otherwise: Label, context: Context) -> Option<()> {
        if let Goal::Written(cell) = goal
            && let Some(tests) = self.conjunction_of_tests(cell)
        {
            return self.tests(&tests, Some(otherwise));
        }
        let mark = self.temporary();
        self.ops.extend([Op::Wake, Op::Mark(mark)]);
        self.attempt(goal, otherwise, context)?;
        self.ops.extend([Op::Wake, Op::Cut(mark)]);
        Some(())
    }

    fn conjunction_of_tests(&self, mut goal: Cell) -> Option<Vec<Cell>> {
        let mut tests = Vec::new();
        while let Some([first, rest]) = self.heap.matching(goal, atom::COMMA)
            && tests.len() < MAX_NODES
        {
            tests.push(first);
            goal = rest;
        }
        tests.push(goal);
        tests.iter().all(|&test| self.heap.as_callable(test).is_some_and(|it| is_test(it.0))).then_some(tests)
    }
}

/// Simple goals.
impl Normaliser<'_> {
    /// Every variable is defined before the first test, so that all ways to the label agree on them.
    fn tests(&mut self, goals: &[Cell], otherwise: Option<Label>) -> Option<()> {
        let tests = goals.iter().map(|&goal| Some(Op::Test(self.test(goal)?, otherwise)));
        let tests = tests.collect::<Option<Vec<_>>>()?;
        let mut vars = Vec::new();
        tests.iter().for_each(|test| test.variables(&mut |var| vars.push(var)));
        self.ops.extend([Op::Wake, Op::Fresh(vars)]);
        self.ops.extend(tests);
        Some(())
    }

    fn test(&mut self, goal: Cell) -> Option<Test> {
        let (functor, arguments) = self.callable(goal)?;
        let (name, first) = (functor.name(), arguments[0]);
        Some(if let Some(comparison) = Comparison::arithmetic(name) {
            Test::Arithmetic(comparison, self.expression(first)?, self.expression(arguments[1])?)
        } else if let Some(comparison) = Comparison::standard_order(name) {
            Test::Order(comparison, self.term(first)?, self.term(arguments[1])?)
        } else {
            Test::Type(type_test(name)?, self.term(first)?)
        })
    }

    fn unify(&mut self, a: Term, b: Term) {
        match (a, b) {
            (Term::Var(var), term) | (term, Term::Var(var)) => {
                if term.mentions(var) {
                    self.ops.push(Op::Fresh(vec![var]));
                }
                self.ops.push(Op::Unify(var, term));
            }
            (a, b) => {
                let var = self.name(a);
                self.ops.push(Op::Unify(var, b));
            }
        }
    }

    fn is(&mut self, result: Cell, expression: Cell) -> Option<()> {
        let (result, expression) = (self.term(result)?, self.expression(expression)?);
        let (mut vars, value) = (Vec::new(), self.temporary());
        expression.variables(&mut |var| vars.push(var));
        self.ops.extend([Op::Wake, Op::Fresh(vars), Op::Is(value, expression)]);
        self.unify(result, Term::Var(value));
        Some(())
    }

    fn qualify(&mut self, module: Atom, term: Term) -> Term {
        let colon = Functor::new(atom::COLON, 2);
        match term {
            Term::Var(source) => {
                let target = self.temporary();
                self.ops.extend([Op::Fresh(vec![source]), Op::Qualify { target, module, source }]);
                Term::Var(target)
            }
            _ if term.functor() == Some(colon) => term,
            _ => Term::Compound(colon, vec![Term::Atomic(module.into()), term]),
        }
    }

    fn call(&mut self, functor: Functor, arguments: &[Cell], context: Context) -> Option<()> {
        match (functor.name(), arguments) {
            (atom::EQUALS, &[a, b]) => return self.compile(Goal::Unify(a, b), context),
            (atom::IS, &[result, expression]) => self.is(result, expression)?,
            (name, _) if is_test(functor) => {
                let goal = self.heap.compound(name, arguments).ok()?;
                self.tests(&[goal], None)?;
            }
            _ => {
                let callee = self.resolver.resolve(context.module, functor)?;
                let mut terms = self.terms(arguments)?;
                if let CalleeKind::Clauses { meta_arguments } = callee.kind {
                    let is_meta = |index: usize| index < 64 && meta_arguments >> index & 1 == 1;
                    let qualify = |(index, term)| {
                        if is_meta(index) { self.qualify(context.module, term) } else { term }
                    };
                    terms = terms.into_iter().enumerate().map(qualify).collect();
                }
                if callee.kind != CalleeKind::Plain {
                    self.ops.push(if context.last {
                        Op::Execute(callee, terms)
                    } else {
                        Op::Call(callee, terms)
                    });
                    return Some(());
                }
                self.ops.extend([Op::Wake, Op::Builtin(callee, terms)]);
            }
        }
        self.finish(context)
    }
}
