//! Replaces the meta-calls of a clause whose goal is known by direct calls, just before it is
//! normalised. It works on a copy, so the stored clause stays as written.
//!
//! A meta-call finds its predicate when it runs, and a clause when it is compiled. The two agree until
//! the clause has run a goal that can change the program. After that, a goal whose meaning may change
//! goes through a hidden predicate, which is compiled again whenever it does.

mod hidden;
mod lambdas;
mod loops;
mod meta;
mod shapes;
mod tracing;

use crate::builtin::Body;
use crate::hidden::Budget;
use crate::linkage::{Definition, Predicate};
use crate::machine::Machine;
use crate::program::Linker;
use crate::shared::Shared;
use crate::store::Origin;
use hidden::MAX_ARGUMENTS;
use meta::{Meta, classify};
use ronri_clause::{CALLED, MAX_NODES, has_variable_goal, is_control};
use ronri_term::{Atom, Cell, Functor, Heap, atom};
use rustc_hash::FxHashMap;

const MAX_DEPTH: usize = 200;

/// How often each variable occurs in some terms, or nothing if they are too large to compile.
fn occurrences(heap: &Heap, terms: &[Cell]) -> Option<FxHashMap<Cell, usize>> {
    let (mut counts, mut later) = (FxHashMap::default(), terms.to_vec());
    for _ in 0..4 * MAX_NODES {
        let Some(term) = later.pop().map(|term| heap.deref(term)) else { return Some(counts) };
        if term.is_var() {
            *counts.entry(term).or_default() += 1;
        } else if let Some(compound) = heap.as_compound(term) {
            later.extend(Some(heap.arguments(compound)).filter(|it| it.len() <= MAX_NODES)?);
        }
    }
    None
}

#[derive(Clone, Copy)]
struct Context {
    module: Atom,
    /// Whether the goal is, or is part of, the argument of a meta-call.
    is_called: bool,
    depth: usize,
}

struct Specialiser<'a> {
    m: &'a mut Machine,
    owner: Shared<Predicate>,
    budget: Budget,
    /// The head's arguments and the body.
    clause: &'a [Cell],
    occurrences: Option<Option<FxHashMap<Cell, usize>>>,
    /// The module whose dialect the clause's arithmetic follows.
    home: Atom,
    /// Whether nothing that can change the program has run since the clause was entered.
    is_settled: bool,
    /// Whether the present goal has been taken for a library predicate that is yet to be autoloaded.
    has_assumed: bool,
    goals: usize,
}

impl Machine {
    /// A body that means the same and makes fewer meta-calls, unless there is none.
    pub(crate) fn specialise(
        &mut self,
        owner: Shared<Predicate>,
        origin: Origin,
        head: &[Cell],
        body: Cell,
    ) -> Option<Cell> {
        if !self.program.compiles_meta_calls || body.as_atom().is_some() {
            return None;
        }
        let home = self.heap.matching(body, atom::COLON).and_then(|[module, _]| module.as_atom());
        let mut specialiser = Specialiser {
            m: self,
            owner,
            budget: if origin == Origin::Asserted { Budget::Asserted } else { Budget::Source },
            clause: &[head, &[body]].concat(),
            occurrences: None,
            home: home.unwrap_or(owner.module),
            is_settled: true,
            has_assumed: false,
            goals: 0,
        };
        specialiser.body(body, Context { module: owner.module, is_called: false, depth: 0 })
    }

    /// Whether a goal of another module means the same when it is compiled in a clause of `home`.
    fn is_portable(&self, home: Atom, module: Atom, goal: Cell) -> bool {
        let is_built_in = |(functor, _)| {
            functor == Functor::new(atom::COLON, 2)
                || self.program.find(atom::SYSTEM, functor).is_some_and(|it| it.is_defined())
        };
        self.program.dialect(module) == self.program.dialect(home)
            || !self.heap.as_callable(goal).is_none_or(is_built_in)
    }

    /// `Module:Term`.
    fn within(&mut self, module: Atom, term: Cell) -> Option<Cell> {
        self.build(atom::COLON, &[module.into(), term])
    }

    fn build(&mut self, name: Atom, arguments: &[Cell]) -> Option<Cell> {
        self.heap.compound(name, arguments).ok()
    }

    fn variables(&mut self, count: usize) -> Option<Vec<Cell>> {
        (0..count).map(|_| self.heap.variable().ok()).collect()
    }

    fn conjunction(&mut self, goals: &[Cell]) -> Option<Cell> {
        let Some((&last, others)) = goals.split_last() else { return Some(atom::TRUE.into()) };
        others.iter().rev().try_fold(last, |rest, &goal| self.build(atom::COMMA, &[goal, rest]))
    }

    /// The module, name and arguments of a closure, if they are known.
    fn closure_parts(&self, mut module: Atom, mut closure: Cell) -> Option<(Atom, Atom, Vec<Cell>)> {
        for _ in 0..MAX_DEPTH {
            let Some([inner, rest]) = self.heap.matching(closure, atom::COLON) else {
                let (functor, arguments) = self.heap.as_callable(closure)?;
                return (arguments.len() <= MAX_ARGUMENTS)
                    .then(|| (module, functor.name(), arguments.to_vec()));
            };
            (module, closure) = (inner.as_atom()?, rest);
        }
        None
    }

    /// The module and the goal that a closure calls with more arguments.
    fn extend(&mut self, module: Atom, closure: Cell, extra: &[Cell]) -> Option<(Atom, Cell)> {
        let (module, name, given) = self.closure_parts(module, closure)?;
        Some((module, self.build(name, &[&given, extra].concat())?))
    }

    /// Whether a term means as a body in a clause of `home` what it means to `call/1`. A variable in
    /// the place of a goal does not: it may be a cut, or no goal at all, by the time of the call.
    fn is_known_body(&self, home: Atom, body: Cell) -> bool {
        let mut later = vec![body];
        for _ in 0..MAX_NODES {
            let Some(goal) = later.pop() else { return true };
            let Some((functor, arguments)) = self.heap.as_callable(goal) else { return false };
            if is_control(functor) {
                later.extend(arguments);
            } else if let Some([module, inner]) = self.heap.matching(goal, atom::COLON) {
                if !module.as_atom().is_some_and(|module| self.is_portable(home, module, inner)) {
                    return false;
                }
                later.push(inner);
            }
        }
        false
    }
}

/// Bodies and goals. Each gives nothing if the clause is too large.
impl Specialiser<'_> {
    fn body(&mut self, mut body: Cell, context: Context) -> Option<Cell> {
        let context = Context { depth: context.depth + 1, ..context };
        let mut spine = Vec::new();
        while let Some((functor, &[left, right])) = self.m.heap.as_callable(body)
            && is_control(functor)
        {
            self.count_goal(context)?;
            spine.push((functor.name(), self.body(left, context)?));
            // Backtracking comes to the other branch of a disjunction from anywhere.
            self.is_settled &= matches!(functor.name(), atom::COMMA | atom::IF_THEN | atom::SOFT_IF)
                || self.m.heap.matching::<2>(left, atom::IF_THEN).is_some();
            body = right;
        }
        self.count_goal(context)?;
        let last = self.goal(body, context)?;
        spine.into_iter().rev().try_fold(last, |right, (name, left)| self.m.build(name, &[left, right]))
    }

    fn count_goal(&mut self, context: Context) -> Option<()> {
        self.goals += 1;
        (self.goals <= 2 * MAX_NODES && context.depth <= MAX_DEPTH).then_some(())
    }

    fn goal(&mut self, goal: Cell, context: Context) -> Option<Cell> {
        if let Some([module, inner]) = self.m.heap.matching(goal, atom::COLON)
            && let Some(module) = module.as_atom()
            && has_variable_goal(&self.m.heap, inner).is_some()
        {
            let inner = self.body(inner, Context { module, ..context })?;
            return self.m.within(module, inner);
        }
        let Some((functor, arguments)) = self.m.heap.as_callable(goal).map(|it| (it.0, it.1.to_vec())) else {
            self.is_settled = false;
            return Some(goal);
        };
        if let (CALLED, &[inner]) = (self.m.name(functor.name()), &arguments[..]) {
            return self.called(inner, context);
        }
        let locked = self.m.program.find(atom::SYSTEM, functor).filter(|it| it.properties().locked);
        let is_late = !self.is_settled && context.is_called && locked.is_none();
        self.has_assumed = false;
        let special = match self.meta(context.module, functor) {
            Some(_) if is_late => self.defer(goal, context),
            Some(Meta::Call) => match self.known_call(&arguments, context) {
                Some(inner) => return self.called(inner, context),
                None => None,
            },
            Some(Meta::Expanded(positions))
                if positions.iter().all(|&at| self.is_expanded(arguments[at])) =>
            {
                let mut arguments = arguments;
                for &at in positions {
                    arguments[at] = self.body(arguments[at], context)?;
                }
                return self.m.build(functor.name(), &arguments);
            }
            Some(meta) => match self.meta_call(meta, functor.name(), &arguments, context) {
                Some(_) if self.has_assumed && !self.is_settled => self.defer(goal, context),
                special => special,
            },
            None => None,
        };
        self.is_settled &= locked.is_some_and(|it| match it.definition() {
            Definition::Builtin(builtin) => builtin.pure && matches!(builtin.body, Body::Plain(_)),
            _ => false,
        });
        if special.is_none() && is_late && !self.is_own(context.module, functor) {
            return self.relay(functor, &arguments, context).or_else(|| self.m.build(atom::CALL, &[goal]));
        }
        special.or(Some(goal))
    }

    /// The body that a `call/N` runs, if it can be compiled in place.
    fn known_call(&mut self, arguments: &[Cell], context: Context) -> Option<Cell> {
        let (module, mut goal) = self.m.extend(context.module, arguments[0], &arguments[1..])?;
        if module != self.home || module != context.module {
            goal = self.m.within(module, goal)?;
        }
        self.m.is_known_body(self.home, goal).then_some(goal)
    }

    fn called(&mut self, body: Cell, context: Context) -> Option<Cell> {
        let body = self.body(body, Context { is_called: true, ..context })?;
        self.m.compound(CALLED, &[body]).ok()
    }

    fn is_expanded(&self, goal: Cell) -> bool {
        self.m.heap.deref(goal).is_var() || has_variable_goal(&self.m.heap, goal) == Some(false)
    }
}

/// Meta-predicates. Each gives nothing if the goal is to stay as it is.
impl Specialiser<'_> {
    fn link(&mut self, module: Atom, functor: Functor) -> Option<Shared<Predicate>> {
        Linker { program: &mut self.m.program, caller: self.owner }.link(module, functor)
    }

    fn is_own(&mut self, module: Atom, functor: Functor) -> bool {
        functor == Functor::new(atom::COLON, 2)
            || self.link(module, functor).is_none_or(|it| it.module == module && it.is_defined())
    }

    /// The meta-predicate that a goal calls, unless the program has its own of that name.
    fn meta(&mut self, module: Atom, functor: Functor) -> Option<Meta> {
        let (meta, library) = classify(self.m.name(functor.name()), functor.arity())?;
        let target = self.link(module, functor)?;
        let Some(library) = library else { return (target.module == atom::SYSTEM).then_some(meta) };
        if !target.is_defined() {
            self.has_assumed = true;
            return Some(meta);
        }
        let file = target.first_clause()?.origin().file()?;
        (self.m.name(file) == library).then_some(meta)
    }

    fn meta_call(&mut self, meta: Meta, name: Atom, arguments: &[Cell], context: Context) -> Option<Cell> {
        let mut changed = arguments.to_vec();
        match meta {
            Meta::Call | Meta::Expanded(_) => return None,
            Meta::Loop(kind) => return self.loop_call(kind, arguments, context),
            Meta::Lambda(parts) => {
                let (lambda, extra) = arguments.split_at(parts);
                let (name, captured) = self.lambda(context.module, name, lambda, extra.len())?;
                return self.m.hidden_goal(name, &[&captured, extra].concat());
            }
            Meta::Once(positions) => {
                for &at in positions {
                    changed[at] =
                        self.argument(context.module, arguments[at], false).unwrap_or(arguments[at]);
                }
            }
            Meta::Quantified(at) => changed[at] = self.quantified(arguments[at], context)?,
        }
        (changed != arguments).then(|| self.m.build(name, &changed))?
    }

    fn quantified(&mut self, goal: Cell, context: Context) -> Option<Cell> {
        let context = Context { depth: context.depth + 1, ..context };
        self.count_goal(context)?;
        if let Some([bound, inner]) = self.m.heap.matching(goal, atom::CARET) {
            let inner = self.quantified(inner, context)?;
            self.m.build(atom::CARET, &[bound, inner])
        } else if let Some([module, inner]) = self.m.heap.matching(goal, atom::COLON) {
            let module = module.as_atom()?;
            let inner = self.quantified(inner, Context { module, ..context })?;
            self.m.within(module, inner)
        } else {
            self.argument(context.module, goal, true)
        }
    }

    /// A simple goal to pass in place of one that gains by being compiled.
    fn argument(&mut self, module: Atom, goal: Cell, keeps_variables: bool) -> Option<Cell> {
        let (module, name, arguments) = self.m.closure_parts(module, goal)?;
        if !is_control(Functor::new(name, arguments.len())) {
            classify(self.m.name(name), arguments.len())?;
        }
        let goal = self.m.build(name, &arguments)?;
        self.m.is_known_body(module, goal).then(|| self.outline(module, goal, keeps_variables))?
    }

    /// Puts off compiling a goal until it runs.
    fn defer(&mut self, goal: Cell, context: Context) -> Option<Cell> {
        self.outline(context.module, goal, false)
    }

    /// Moves a goal to a hidden predicate. That of an asserted clause stays, since its data would make
    /// a new predicate each time.
    fn outline(&mut self, module: Atom, goal: Cell, keeps_variables: bool) -> Option<Cell> {
        if self.budget == Budget::Asserted {
            return None;
        }
        let variables =
            if keeps_variables { self.m.heap.term_variables(goal) } else { self.shared_variables(goal)? };
        let name = self.m.hidden_call(self.budget, &variables, module, goal)?;
        self.m.hidden_goal(name, &variables)
    }

    /// Calls whatever a name stands for at the time of the call.
    fn relay(&mut self, functor: Functor, arguments: &[Cell], context: Context) -> Option<Cell> {
        let variables = self.m.variables(arguments.len())?;
        let goal = self.m.build(functor.name(), &variables)?;
        let name = self.m.hidden_call(self.budget, &variables, context.module, goal)?;
        self.m.hidden_goal(name, arguments)
    }

    /// The variables of a part of the clause that also occur outside it.
    fn shared_variables(&mut self, part: Cell) -> Option<Vec<Cell>> {
        let heap = &self.m.heap;
        let all = self.occurrences.get_or_insert_with(|| occurrences(heap, self.clause)).as_ref()?;
        let (inside, mut variables) = (occurrences(heap, &[part])?, heap.term_variables(part));
        variables.retain(|variable| inside.get(variable) != all.get(variable));
        Some(variables)
    }
}
