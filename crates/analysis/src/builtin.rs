//! Running a predicate that a row of the table stands for.

use crate::effects::{Effects, Outcome};
use crate::kinds::Kinds;
use crate::pattern::Detail;
use crate::solver::{Pass, Run};
use crate::state::{Holds, Id, Ids, Leaf, Node, State};
use crate::table::{Role, Row, Special};
use ronri_term::{Atom, Cell, Functor, atom};

/// The arguments that have one of some roles.
fn having(row: &Row, arguments: &[Id], roles: &[Role]) -> Ids {
    let pairs = row.parameters.iter().zip(arguments);
    pairs.filter(|(parameter, _)| roles.contains(&parameter.role)).map(|(_, &argument)| argument).collect()
}

impl Run<'_, '_, '_> {
    pub fn builtin(&mut self, state: &mut State, module: Atom, row: &Row, arguments: &[Id]) -> Outcome {
        if let Some(special) = row.special {
            return self.special(state, module, special, arguments);
        }
        if row.opaque || row.fetches && self.solver.catalogue.program.has_delayed_goals() {
            return self.unknown_goal(state);
        }
        let delays = row.delays || row.fetches;
        self.effects.include(Effects { impure: !row.pure, assigns: row.assigns, delays });
        self.solver.change_world(|world| {
            world.wakes |= row.delays;
            world.escapes |= delays;
            world.assigns |= row.assigns;
            world.permanent |= row.permanent;
        });
        if row.never {
            return Outcome { fails: !row.total, ..Outcome::default() };
        }
        let mut selectors = row.parameters.iter().zip(arguments).filter(|(it, _)| it.selects).peekable();
        let is_selected = selectors.peek().is_some()
            && selectors
                .all(|(_, &argument)| !state.kinds(argument).meets(Kinds::VARIABLE | Kinds::OPEN_LIST));
        let many = row.many && !is_selected;
        self.escape(state, &having(row, arguments, &[Role::Kept, Role::Delayed]));
        let Some(templates_are_ground) = self.goal_arguments(state, module, row, arguments) else {
            return Outcome::FAIL;
        };
        let holds = self.guarantees(state, row, arguments, templates_are_ground);
        if row.assigns {
            self.forget(state);
        } else if many {
            self.backtrack(state);
        }
        self.wake(state);
        Outcome { many, ..if row.total { holds } else { holds.min(Holds::Maybe) }.into() }
    }

    /// Notes that any later goal may bind the variables of some terms.
    fn escape(&mut self, state: &mut State, terms: &[Id]) {
        if !state.open_leaves(terms).is_empty() {
            state.disturb(terms);
            self.solver.change_world(|world| world.escapes = true);
        }
    }

    /// Runs a goal whose variables have escaped as it would run at any later time.
    fn delayed_goal(&mut self, state: &State, module: Atom, goal: Id) {
        let (mut later, outer) = (state.clone(), std::mem::take(&mut self.effects));
        if self.solver.world.assigns {
            self.forget(&mut later);
        }
        self.isolated(|this| this.goal(&mut later, module, goal));
        let assigns = self.effects.assigns;
        self.solver.change_world(|world| world.volatile |= assigns);
        self.effects.include(outer);
    }

    /// Runs the arguments that are goals. Says whether the templates come out ground, unless a goal that
    /// has to succeed cannot.
    fn goal_arguments(
        &mut self,
        state: &mut State,
        module: Atom,
        row: &Row,
        arguments: &[Id],
    ) -> Option<bool> {
        let mut are_ground = true;
        for goal in having(row, arguments, &[Role::Delayed]) {
            self.delayed_goal(state, module, goal);
        }
        for (parameter, &goal) in row.parameters.iter().zip(arguments) {
            match parameter.role {
                Role::Goal if !self.goal(state, module, goal).succeeds => return None,
                Role::Repeated => {
                    state.disturb(arguments);
                    self.delayed_goal(state, module, goal);
                    if self.effects.assigns {
                        self.forget(state);
                    }
                }
                Role::Trial | Role::Grouping => {
                    let mut local = having(row, arguments, &[Role::Template]);
                    let templates = local.len();
                    let (module, inner) = unquantified(state, module, goal, &mut local);
                    let solved = self.trial(state, module, inner);
                    are_ground =
                        solved.is_none_or(|solved| solved.open_leaves(&local[..templates]).is_empty());
                    if parameter.role == Role::Grouping {
                        let (local, mut free) = (state.open_leaves(&local), state.open_leaves(&[goal]));
                        free.retain(|leaf| !local.contains(leaf));
                        // The solutions that are not ground share with the values of the free variables.
                        free.extend(
                            having(row, arguments, &[Role::Result]).into_iter().filter(|_| !are_ground),
                        );
                        state.disturb(&free);
                    }
                }
                _ => {}
            }
        }
        Some(are_ground)
    }

    /// Binds the arguments as a row says, and tells whether that is sure to succeed.
    fn guarantees(
        &mut self,
        state: &mut State,
        row: &Row,
        arguments: &[Id],
        templates_are_ground: bool,
    ) -> Holds {
        use Role::{Demanded, Ground, Open, Result, Source, Twin};
        if self.solver.pass == Pass::Structure {
            state.disturb(&having(row, arguments, &[Ground, Open, Source, Result, Twin]));
            return Holds::Maybe;
        }
        let results_are_ground =
            templates_are_ground && state.open_leaves(&having(row, arguments, &[Source])).is_empty();
        let twins_are_ground = having(row, arguments, &[Twin]).iter().any(|&twin| state.is_ground(twin));
        let (mut holds, mut sharing) = (Holds::Always, Ids::new());
        for (parameter, &argument) in row.parameters.iter().zip(arguments) {
            let ground = match parameter.role {
                Ground | Demanded => true,
                Result => results_are_ground,
                Twin => twins_are_ground,
                Open | Source => false,
                _ => continue,
            };
            let promised = state.leaf(Leaf::new(parameter.kinds, ground));
            let unified = state.unify(argument, promised);
            // An input of the wrong kind raises an error.
            let is_input = matches!(parameter.role, Demanded | Source);
            holds = holds.min(if is_input && unified == Holds::Maybe { Holds::Always } else { unified });
            if holds == Holds::Never {
                return holds;
            }
            sharing.push(argument);
        }
        state.disturb(&sharing);
        holds
    }

    fn special(&mut self, state: &mut State, module: Atom, special: Special, arguments: &[Id]) -> Outcome {
        match special {
            Special::Call => self.closure(state, module, arguments[0], &arguments[1..]),
            Special::Catch => self.catch(state, module, arguments),
            Special::Apply => self.apply(state, module, arguments[0], arguments[1]),
            Special::Lambda => self.lambda(state, module, arguments),
            Special::SharingLambda => self.sharing_lambda(state, module, arguments),
            Special::CurriedLambda => self.curried_lambda(state, module, arguments),
            Special::Phrase => {
                let end = arguments.get(2).copied().unwrap_or_else(|| state.push(Node::Constant(Cell::NIL)));
                self.phrase(state, module, arguments[0], [arguments[1], end])
            }
            Special::Unify => state.unify(arguments[0], arguments[1]).into(),
            Special::Copy => {
                let copy = state.import(&state.project(&arguments[..1], |_| Detail::GOAL));
                state.unify(arguments[1], copy).into()
            }
            Special::BagOpen => {
                self.bags.push(true);
                Outcome::ONCE
            }
            Special::BagAdd => {
                if let Some(is_ground) = self.bags.last_mut() {
                    *is_ground &= state.is_ground(arguments[0]);
                }
                Outcome::ONCE
            }
            Special::BagClose => {
                let is_ground = self.bags.pop() == Some(true) && self.solver.pass != Pass::Structure;
                let tail = arguments.get(1).copied().unwrap_or_else(|| state.push(Node::Constant(Cell::NIL)));
                let kinds = if state.kinds(tail).within(Kinds::LIST) { Kinds::LIST } else { Kinds::ANY };
                let list = state.leaf(Leaf::new(kinds, is_ground && state.is_ground(tail)));
                state.entangle(&state.open_leaves(&[list, tail]));
                state.unify(arguments[0], list).into()
            }
            Special::Assert => self.assert(state, module, arguments),
            Special::Inspect => self.inspect(state, module, arguments),
            Special::PutAttribute => self.put_attribute(state, arguments),
            Special::Format(position) => {
                self.effects.impure = true;
                let values = arguments.get(position + 1).filter(|&&values| state.kinds(values) != Kinds::NIL);
                if values.is_some() && self.may_call(state, arguments[position]) {
                    return self.unknown_goal(state);
                }
                state.disturb(&arguments[..position]);
                if position == 0 { Outcome::ONCE } else { Holds::Maybe.into() }
            }
        }
    }

    /// Whether a format may hold the directive `~@`, which calls a goal.
    fn may_call(&self, state: &State, format: Id) -> bool {
        let format = state.strip_module(atom::USER, format).map_or(format, |(_, plain)| plain);
        let (mut parts, end) = state.elements(format);
        parts.push(end);
        parts.iter().any(|&part| match state.node(part) {
            Node::Constant(constant) => match constant.as_atom() {
                Some(name) => self.solver.catalogue.program.name(name).contains('@'),
                None => constant == Cell::int(b'@'.into()),
            },
            _ => state.kinds(part) != Kinds::PLAIN_STRING,
        })
    }

    /// The attribute's module has its hook called whenever the variable is bound.
    fn put_attribute(&mut self, state: &mut State, arguments: &[Id]) -> Outcome {
        let Some((module, _)) = state.callable(arguments[1]) else { return self.unknown_goal(state) };
        self.effects.include(Effects { delays: true, ..Effects::IMPURE });
        self.solver.change_world(|world| (world.wakes, world.escapes) = (true, true));
        self.escape(state, arguments);
        // Hooks replace attributes and copy variables, so nothing is known of the value either.
        let (mut later, hook) = (State::default(), self.solver.catalogue.program.atom("attr_unify_hook"));
        let values = [later.leaf(Leaf::ANY), later.leaf(Leaf::ANY)];
        later.entangle(&values);
        let goal = later.compound(Functor::new(hook, 2), &values);
        let outer = (std::mem::replace(&mut self.skeleton, [goal].into_iter().collect()), self.literal_from);
        self.delayed_goal(&later, module.name(), goal);
        (self.skeleton, self.literal_from) = outer;
        Outcome::ONCE
    }
}

/// A goal without the `Variables^` in front of it, which are added to `local`.
fn unquantified(state: &State, mut module: Atom, mut goal: Id, local: &mut Ids) -> (Atom, Id) {
    for _ in 0..state.nodes.len() {
        let Some((inner_module, inner)) = state.strip_module(module, goal) else { break };
        let Some(first) = state.matching(inner, Functor::new(atom::CARET, 2)) else { break };
        local.push(first);
        (module, goal) = (inner_module, first + 1);
    }
    (module, goal)
}
