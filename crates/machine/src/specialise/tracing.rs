//! Hands the rest of a clause to the debugger after a goal that can switch it on. The debugger sees
//! only calls, and a compiled clause makes none for its built-ins. Other clauses stay as they are.

use crate::linkage::Predicate;
use crate::machine::Machine;
use crate::shared::Shared;
use crate::store::{Clause, Origin};
use ronri_clause::{CALLED, MAX_NODES, is_control};
use ronri_term::{Atom, Cell, Functor, atom};

const SWITCHES: [(&str, usize); 3] = [("trace", 0), ("debug", 0), ("spy", 1)];
/// The most constructs and goals that are looked at.
const MAX_STEPS: usize = 400;

struct Handover<'a> {
    m: &'a mut Machine,
    switches: Vec<Functor>,
    /// The clause's place, head and body, by which the debugger finds its source.
    clause: [Cell; 3],
    /// How many more times the clause may be repeated in its own body.
    copies: usize,
    steps: usize,
    has_switched: bool,
}

impl Machine {
    /// The body with each part after a switch made to ask whether the debugger is on, if it has a switch.
    pub(crate) fn hand_over_after_trace(
        &mut self,
        owner: Shared<Predicate>,
        clause: Clause,
        head: &[Cell],
        body: Cell,
    ) -> Option<Cell> {
        let mentioned = |&(name, arity): &(&str, usize)| {
            let switch = Functor::new(self.program.atoms.find(name)?, arity);
            let cell = if arity == 0 { switch.name().into() } else { switch.header() };
            clause.cells().contains(&cell).then_some(switch)
        };
        let switches: Vec<_> = SWITCHES.iter().filter(|_| clause.is_rule()).filter_map(mentioned).collect();
        if switches.is_empty() {
            return None;
        }
        let place = match clause.origin() {
            Origin::Source { file, line } => self.within(file, Cell::int(line.into()))?,
            Origin::Asserted => Cell::NIL,
        };
        let head = self.build(owner.functor.name(), head)?;
        let (copies, clause) =
            (MAX_NODES / 4 / clause.cells().len(), [place, self.within(owner.module, head)?, body]);
        let mut handover = Handover { m: self, switches, clause, copies, steps: 0, has_switched: false };
        handover.body(body, owner.module, Cell::NIL, true).filter(|_| handover.has_switched)
    }
}

impl Handover<'_> {
    /// Whether a goal calls one of the debugger's switches, and not the program's own of that name.
    fn is_switch(&mut self, module: Atom, functor: Functor) -> bool {
        self.switches.contains(&functor)
            && self.m.program.resolve(module, functor).is_none_or(|it| self.m.name(it.module) == "$debugger")
    }

    /// The positions of the goals in a construct that is compiled in place.
    fn goal_positions(&mut self, module: Atom, functor: Functor) -> &'static [usize] {
        let positions: &[usize] = match (self.m.name(functor.name()), functor.arity()) {
            _ if is_control(functor) => return &[0, 1],
            (":", 2) => return &[1],
            (CALLED, 1) => return &[0],
            ("call" | "\\+" | "not" | "once" | "ignore", 1) => &[0],
            ("forall", 2) => &[0, 1],
            ("findall", 3) => &[1],
            _ => return &[],
        };
        let is_system = self.m.program.resolve(module, functor).is_some_and(|it| it.module == atom::SYSTEM);
        if is_system { positions } else { &[] }
    }

    /// Whether a body has no cut and no switch, so that it means the same as the argument of a call.
    fn is_whole(&mut self, body: Cell, module: Atom) -> bool {
        let mut later = vec![body];
        for _ in 0..MAX_STEPS {
            let Some(goal) = later.pop() else { return true };
            let Some((functor, arguments)) = self.m.heap.as_callable(goal).map(|it| (it.0, it.1.to_vec()))
            else {
                return false;
            };
            if functor == Functor::new(atom::CUT, 0) || self.switches.contains(&functor) {
                return false;
            }
            later.extend(self.goal_positions(module, functor).iter().map(|&at| arguments[at]));
        }
        false
    }

    /// The path lists the argument numbers that lead to this part, last first. The `If -> Then` on the
    /// left of a disjunction does not stand alone.
    fn body(&mut self, body: Cell, mut module: Atom, path: Cell, stands_alone: bool) -> Option<Cell> {
        self.steps += 1;
        (self.steps <= MAX_STEPS).then_some(())?;
        let Some((functor, mut arguments)) = self.m.heap.as_callable(body).map(|it| (it.0, it.1.to_vec()))
        else {
            return Some(body);
        };
        let is_movable = stands_alone || !matches!(functor.name(), atom::IF_THEN | atom::SOFT_IF);
        if self.has_switched && self.copies > 0 && is_movable && self.is_whole(body, module) {
            self.copies -= 1;
            return self.handed_over(body, module, path);
        }
        self.has_switched |= self.is_switch(module, functor);
        if functor == Functor::new(atom::COLON, 2) {
            let Some(inner) = self.m.heap.deref(arguments[0]).as_atom() else { return Some(body) };
            module = inner;
        }
        for &at in self.goal_positions(module, functor) {
            let path = self.m.heap.cons(Cell::int(at as i64 + 1), path).ok()?;
            let is_left = at == 0 && matches!(functor.name(), atom::SEMICOLON | atom::BAR);
            arguments[at] = self.body(arguments[at], module, path, !is_left)?;
        }
        self.m.build(functor.name(), &arguments)
    }

    /// `( '$is_monitored' -> '$debug_rest'(Module:Part, Path, Place, Head, Body) ; Part )`.
    fn handed_over(&mut self, part: Cell, module: Atom, path: Cell) -> Option<Cell> {
        let [place, head, body] = self.clause;
        let goal = self.m.within(module, part)?;
        let rest = self.m.compound("$debug_rest", &[goal, path, place, head, body]).ok()?;
        let test = self.m.atom("$is_monitored").into();
        let traced = self.m.build(atom::IF_THEN, &[test, rest])?;
        self.m.build(atom::SEMICOLON, &[traced, part])
    }
}
