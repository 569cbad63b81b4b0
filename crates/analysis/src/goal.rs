//! Running a goal that is a term: control constructs, closures, lambdas and grammar bodies. A goal whose
//! shape or module is not known here may do anything.

use crate::effects::Outcome;
use crate::kinds::Kinds;
use crate::known::Known;
use crate::pattern::{Detail, widen};
use crate::program::has_bit;
use crate::solver::Run;
use crate::state::{Holds, Id, Ids, Leaf, Node, State};
use crate::table::Special;
use ronri_clause::is_control;
use ronri_term::{Atom, Cell, Functor, atom};

pub(crate) const COLON: Functor = Functor::new(atom::COLON, 2);
const AND: Functor = Functor::new(atom::COMMA, 2);
const IF_THEN: Functor = Functor::new(atom::IF_THEN, 2);
const SOFT_IF: Functor = Functor::new(atom::SOFT_IF, 2);

/// A goal that lies deeper than this in other goals counts as unknown. So does a cyclic one.
const MAX_NESTING: usize = 100;
/// So do the parts of one goal beyond this many, which sharing can make exponential.
const MAX_GOALS: usize = 20_000;
/// Only this many nodes of a goal stay known across an assignment.
const MAX_SKELETON: usize = 500;

type Branch<'b, R> = &'b dyn Fn(&mut R, &mut State) -> Outcome;

impl State {
    /// `module:term`, unless the term has a module already.
    pub fn qualify(&mut self, module: Atom, term: Id) -> Id {
        match self.node(term) {
            Node::Compound(COLON, _) => term,
            Node::Leaf(leaf) if leaf.kinds.meets(Kinds::STRUCTURE) => {
                let either = self.leaf(Leaf::new(Kinds::STRUCTURE, leaf.ground));
                self.entangle(&self.open_leaves(&[either, term]));
                either
            }
            _ => {
                let first = self.push(Node::Constant(module.into()));
                self.push(Node::Link(term as u32));
                self.push(Node::Compound(COLON, first as u32))
            }
        }
    }

    /// A term without its modules, and the innermost of them, if all are known.
    pub fn strip_module(&self, mut module: Atom, mut term: Id) -> Option<(Atom, Id)> {
        for _ in 0..MAX_NESTING {
            let Some(first) = self.matching(term, COLON) else { return Some((module, term)) };
            let Node::Constant(name) = self.node(first) else { return None };
            (module, term) = (name.as_atom()?, first + 1);
        }
        None
    }

    /// The elements of a list whose length is known.
    fn whole_list(&self, list: Id) -> Option<Ids> {
        let (elements, end) = self.elements(list);
        (self.kinds(end) == Kinds::NIL).then_some(elements)
    }
}

impl Run<'_, '_, '_> {
    /// Keeps the control constructs and the functors of a goal safe from assignments, where they were
    /// built for this call: no predicate is given a pointer to them.
    fn protect(&mut self, state: &State, goal: Id) {
        let mut later = vec![goal];
        while let Some(id) = later.pop().filter(|_| self.skeleton.len() < MAX_SKELETON) {
            if id < self.literal_from || self.skeleton.contains(&id) {
                continue;
            }
            let Some((functor, arguments)) = state.callable(id).filter(|_| state.resolve(id) == id) else {
                continue;
            };
            self.skeleton.push(id);
            if is_control(functor) || functor == COLON || functor == Functor::new(atom::NOT, 1) {
                later.extend(arguments);
            } else if self.solver.catalogue.program.name(functor.name()) == "catch" && arguments.len() == 3 {
                later.extend([arguments[0], arguments[2]]);
            }
        }
    }

    pub fn protect_arguments(&mut self, state: &State, known: &Known, arguments: &[Id]) {
        let Some(row) = known.row.as_ref().filter(|row| row.special != Some(Special::Inspect)) else {
            return;
        };
        for (_, &goal) in arguments.iter().enumerate().filter(|(position, _)| has_bit(row.shaped, *position))
        {
            self.protect(state, goal);
        }
    }

    pub fn goal(&mut self, state: &mut State, module: Atom, goal: Id) -> Outcome {
        self.closure(state, module, goal, &[])
    }

    /// Calls a term with more arguments.
    pub fn closure(&mut self, state: &mut State, module: Atom, closure: Id, extra: &[Id]) -> Outcome {
        self.protect(state, closure);
        self.goals += 1;
        let is_within_limits = self.solver.nesting < MAX_NESTING && self.goals < MAX_GOALS;
        let Some((module, closure)) = state.strip_module(module, closure).filter(|_| is_within_limits) else {
            return self.unknown_goal(state);
        };
        let Some((functor, mut arguments)) = state.callable(closure) else {
            let is_callable = state.kinds(closure).meets(Kinds::ATOM | Kinds::COMPOUND);
            return if is_callable { self.unknown_goal(state) } else { Outcome::default() };
        };
        arguments.extend_from_slice(extra);
        self.solver.nesting += 1;
        let outcome = self.construct(state, module, Functor::new(functor.name(), arguments.len()), arguments);
        self.solver.nesting -= 1;
        outcome
    }

    fn construct(
        &mut self,
        state: &mut State,
        module: Atom,
        functor: Functor,
        mut arguments: Ids,
    ) -> Outcome {
        let run = |goal: Id| move |this: &mut Self, state: &mut State| this.goal(state, module, goal);
        match (functor.name(), &arguments[..]) {
            (atom::COMMA | atom::SOFT_IF, &[first, rest]) => self.conjunction(state, module, first, rest),
            (atom::IF_THEN, &[condition, then]) => {
                let met = Outcome { many: false, ..self.goal(state, module, condition) };
                if met.succeeds { met.then(self.goal(state, module, then)) } else { met }
            }
            (atom::SEMICOLON | atom::BAR, &[left, right]) => {
                let is_conditional =
                    state.matching(left, IF_THEN).or(state.matching(left, SOFT_IF)).is_some();
                let [a, b] = self.either(state, &arguments, [&run(left), &run(right)]);
                let many = a.many || b.many || a.succeeds && b.succeeds && !is_conditional;
                Outcome { succeeds: a.succeeds || b.succeeds, many, fails: a.fails || b.fails }
            }
            (atom::NOT, &[goal]) => {
                self.trial(state, module, goal);
                Holds::Maybe.into()
            }
            (atom::COLON, &[_, _]) => {
                let goal = state.compound(COLON, &arguments);
                self.goal(state, module, goal)
            }
            _ => {
                let Some(id) = self.solver.catalogue.program.resolve(module, functor) else {
                    return Outcome::default();
                };
                let known = self.solver.catalogue.get(id);
                for (position, argument) in arguments.iter_mut().enumerate() {
                    if known.row.is_none() && has_bit(known.predicate.meta_arguments, position) {
                        *argument = state.qualify(module, *argument);
                    }
                }
                self.protect_arguments(state, &known, &arguments);
                self.call(state, module, &known, &arguments)
            }
        }
    }

    /// A loop on the right, so that a long body does not count as a deep one.
    fn conjunction(&mut self, state: &mut State, module: Atom, first: Id, mut rest: Id) -> Outcome {
        let mut outcome = self.goal(state, module, first);
        for _ in 0..state.nodes.len() {
            let Some(next) = state.matching(rest, AND).filter(|_| outcome.succeeds) else { break };
            (outcome, rest) = (outcome.then(self.goal(state, module, next)), next + 1);
        }
        match state.matching(rest, AND) {
            _ if !outcome.succeeds => outcome,
            Some(_) => self.unknown_goal(state),
            None => outcome.then(self.goal(state, module, rest)),
        }
    }

    /// Runs a goal and undoes it. Gives the state in which it succeeded, if it can.
    pub fn trial(&mut self, state: &mut State, module: Atom, goal: Id) -> Option<State> {
        let mut inner = state.clone();
        let succeeds = self.isolated(|this| this.goal(&mut inner, module, goal)).succeeds;
        self.backtrack(state);
        succeeds.then_some(inner)
    }

    /// Does some work on a copy of the state, whose new nodes mean nothing afterwards.
    pub fn isolated<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let protected = self.skeleton.len();
        let result = work(self);
        self.skeleton.truncate(protected);
        result
    }

    /// Runs two branches that bind only variables of some terms, and keeps what holds after both.
    fn either(&mut self, state: &mut State, terms: &[Id], branches: [Branch<Self>; 2]) -> [Outcome; 2] {
        let (leaves, mut joined) = (state.open_leaves(terms), None);
        let outer = std::mem::take(&mut self.effects);
        let mut is_first = true;
        let outcomes = branches.map(|branch| {
            let mut inner = state.clone();
            if !std::mem::take(&mut is_first) {
                self.backtrack(&mut inner);
            }
            let outcome = self.isolated(|this| branch(this, &mut inner));
            if outcome.succeeds {
                widen(&mut joined, &inner, &leaves, |_| Detail::GOAL);
            }
            outcome
        });
        if self.effects.assigns || self.solver.world.permanent {
            self.forget(state);
        }
        self.effects.include(outer);
        let succeeds = joined.is_some_and(|joined| state.apply(&leaves, &joined));
        outcomes.map(|outcome| Outcome { succeeds: succeeds && outcome.succeeds, ..outcome })
    }

    pub fn catch(&mut self, state: &mut State, module: Atom, arguments: &[Id]) -> Outcome {
        let recover = |this: &mut Self, state: &mut State| {
            let ball = state.leaf(Leaf::new(Kinds::BOUND, false));
            state.unify(arguments[1], ball);
            this.goal(state, module, arguments[2])
        };
        let attempt = |this: &mut Self, state: &mut State| this.goal(state, module, arguments[0]);
        let [a, b] = self.either(state, arguments, [&attempt, &recover]);
        // A goal with one solution may still throw when it is asked for another.
        let many = a.many || b.many || a.succeeds && b.succeeds;
        Outcome { succeeds: a.succeeds || b.succeeds, many, fails: a.fails || b.fails }
    }

    pub fn apply(&mut self, state: &mut State, module: Atom, closure: Id, list: Id) -> Outcome {
        match state.whole_list(list) {
            Some(extra) => self.closure(state, module, closure, &extra),
            None => self.unknown_goal(state),
        }
    }

    /// Calls `Parameters>>Body`, which is copied first, apart from the variables before a slash.
    pub fn lambda(&mut self, state: &mut State, module: Atom, arguments: &[Id]) -> Outcome {
        let (lambda, given) = arguments.split_at(2);
        let copy = state.import(&state.project(lambda, |_| Detail::GOAL));
        let mut parameters = copy;
        let shared = |head| state.matching(head, Functor::new(atom::SLASH, 2));
        if let Some((own, copied)) = shared(lambda[0]).zip(shared(copy)) {
            state.unify(own, copied);
            parameters = copied + 1;
        }
        let Some(parameters) = state.whole_list(parameters) else { return self.unknown_goal(state) };
        let Some(extra) = given.get(parameters.len()..) else { return Outcome::default() };
        let unified =
            parameters.iter().zip(given).map(|(&parameter, &argument)| state.unify(parameter, argument));
        let bound = Outcome::from(unified.min().unwrap_or(Holds::Always));
        if bound.succeeds { bound.then(self.closure(state, module, copy + 1, extra)) } else { bound }
    }

    /// Calls `Free/Closure`, of which only the closure is copied.
    pub fn sharing_lambda(&mut self, state: &mut State, module: Atom, arguments: &[Id]) -> Outcome {
        let copy = state.import(&state.project(&arguments[..2], |_| Detail::GOAL));
        state.unify(arguments[0], copy);
        self.closure(state, module, copy + 1, &arguments[2..])
    }

    /// Calls a copy of `\X^Body`, where each `X^` takes the next argument.
    pub fn curried_lambda(&mut self, state: &mut State, module: Atom, arguments: &[Id]) -> Outcome {
        let copy = state.import(&state.project(&arguments[..1], |_| Detail::GOAL));
        let Some((module, mut body)) = state.strip_module(module, copy) else {
            return self.unknown_goal(state);
        };
        let (mut given, mut holds) = (&arguments[1..], Holds::Always);
        while let Some(parameter) = state.matching(body, Functor::new(atom::CARET, 2)) {
            let Some((&argument, rest)) = given.split_first() else { return Outcome::default() };
            (holds, body, given) = (holds.min(state.unify(parameter, argument)), parameter + 1, rest);
            if holds == Holds::Never {
                return Outcome::FAIL;
            }
        }
        Outcome::from(holds).then(self.closure(state, module, body, given))
    }

    /// Calls a grammar body between two states.
    pub fn phrase(&mut self, state: &mut State, module: Atom, body: Id, ends: [Id; 2]) -> Outcome {
        let Some((module, body)) = state.strip_module(module, body) else { return self.unknown_goal(state) };
        let mut fuel = MAX_NESTING;
        match translate(state, body, ends, &mut fuel) {
            Some(goal) => self.goal(state, module, goal),
            None => self.unknown_goal(state),
        }
    }
}

/// The goal for a grammar body, if enough of the body is known.
fn translate(state: &mut State, body: Id, [start, end]: [Id; 2], fuel: &mut usize) -> Option<Id> {
    *fuel = fuel.checked_sub(1)?;
    let equation = |state: &mut State, a, b| state.compound(Functor::new(atom::EQUALS, 2), &[a, b]);
    if state.kinds(body).within(Kinds::LIST) {
        let terminals = state.whole_list(body)?;
        let list =
            terminals.iter().rfold(end, |rest, &terminal| state.compound(Functor::LIST, &[terminal, rest]));
        return Some(equation(state, start, list));
    }
    let (functor, mut arguments) = state.callable(body)?;
    let (pair, parts) = match (functor.name(), &arguments[..]) {
        (atom::COMMA | atom::IF_THEN | atom::SOFT_IF, &[first, second]) => {
            let middle = state.leaf(Leaf::FREE);
            (
                functor,
                [
                    translate(state, first, [start, middle], fuel)?,
                    translate(state, second, [middle, end], fuel)?,
                ],
            )
        }
        (atom::SEMICOLON | atom::BAR, &[first, second]) => {
            let parts =
                [translate(state, first, [start, end], fuel)?, translate(state, second, [start, end], fuel)?];
            (Functor::new(atom::SEMICOLON, 2), parts)
        }
        (atom::NOT, &[inner]) => {
            let ignored = state.leaf(Leaf::FREE);
            let inner = translate(state, inner, [start, ignored], fuel)?;
            (AND, [state.compound(functor, &[inner]), equation(state, start, end)])
        }
        (atom::CURLY, &[goal]) => (AND, [goal, equation(state, start, end)]),
        (atom::CUT, []) => (AND, [body, equation(state, start, end)]),
        (atom::CURLY, []) => {
            (AND, [state.push(Node::Constant(Cell::from(atom::TRUE))), equation(state, start, end)])
        }
        (atom::COLON | atom::DOT, &[_, _]) => return None,
        (name, _) => {
            arguments.extend([start, end]);
            return Some(state.compound(Functor::new(name, arguments.len()), &arguments));
        }
    };
    Some(state.compound(pair, &parts))
}
