//! Where a clause's variables are at one point of the graph, and how paths that meet come to agree.

use super::builder::Lowerer;
use super::rounds::Loop;
use super::{Clause, SiteRole};
use crate::graph::{BlockId, Exit, Field, Leave, Node, Reg, Target, Value};
use ronri_clause::{Form, Home, Label, Term, Var};

/// Where a clause goes when it is done.
#[derive(Clone, Copy)]
pub(super) enum Ending<'a> {
    /// To its continuation.
    Return(Option<Loop<'a>>),
    /// To a block of the caller that it is inlined in, with any output in a register.
    Inline(Loop<'a>, BlockId, Reg),
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Place {
    value: Option<Value>,
    /// The bits of a float, which gets its box only when it is needed as a term.
    bits: Option<Reg>,
    /// Whether its slot in the frame has been filled.
    stored: bool,
}

#[derive(Clone)]
pub(super) struct Scope<'a> {
    pub clause: &'a Clause,
    pub ending: Ending<'a>,
    places: Vec<Place>,
    framed: bool,
    /// Whether the newest choice point is surely the one that the clause's cut goes back to.
    pub determinate: bool,
    /// Where the call just made has left its output.
    pub result: Option<Reg>,
    /// A block that has the bytecode tier run the clause again from an earlier point, and the count of
    /// effects for which that is right.
    escape: Option<(BlockId, usize)>,
}

impl<'a> Scope<'a> {
    pub fn new(clause: &'a Clause, ending: Ending<'a>) -> Scope<'a> {
        let places = vec![Place::default(); clause.form.homes.len()];
        Scope { clause, ending, places, framed: false, determinate: false, result: None, escape: None }
    }

    /// The state at a site, except for the variables in registers.
    pub fn resumed(clause: &'a Clause, label: Label) -> Scope<'a> {
        let mut scope = Scope::new(clause, Ending::Return(None));
        clause.form.live_slots(label).for_each(|(var, _)| scope.places[var].stored = true);
        scope.framed = clause.form.slots.is_some();
        scope
    }

    pub fn form(&self) -> &'a Form {
        &self.clause.form
    }

    pub fn is_defined(&self, var: Var) -> bool {
        self.places[var] != Place::default()
    }

    pub fn define(&mut self, var: Var, value: Value) {
        self.places[var] = Place { value: Some(value), ..Place::default() };
    }

    pub fn define_float(&mut self, var: Var, bits: Reg) {
        self.places[var] = Place { bits: Some(bits), ..Place::default() };
    }

    /// The bits of a term that is a variable known to hold a float.
    pub fn float_bits(&self, term: &Term) -> Option<Reg> {
        if let Term::Var(var) = *term { self.places[var].bits } else { None }
    }

    pub fn set_barrier(&mut self, choice: Reg) {
        self.form().barrier.into_iter().for_each(|var| self.define(var, choice.into()));
    }

    /// Forgets the variables that are not live before an operation.
    pub fn narrow_to(&mut self, label: Label) {
        self.form().live[label].zeroes().for_each(|var| self.places[var] = Place::default());
    }
}

/// A path that is waiting to be joined to others: its last block, which has no exit yet, and its scope.
pub(super) type Arrival<'a> = (BlockId, Scope<'a>);

impl Lowerer<'_> {
    /// The value of a variable that is defined.
    pub fn value(&mut self, scope: &mut Scope, var: Var) -> Value {
        let reg = match (scope.places[var], scope.form().homes[var]) {
            (Place { value: Some(value), .. }, _) => return value,
            (Place { stored: true, .. }, Home::Slot(slot)) => self.get(Field::Slot(slot)),
            (Place { bits: Some(bits), .. }, _) => self.box_float(bits.into()),
            _ => unreachable!("a variable is defined before it is used"),
        };
        *scope.places[var].value.insert(reg.into())
    }

    fn allocate_frame(&mut self, scope: &mut Scope) {
        if let Some(slots) = scope.form().slots.filter(|_| !scope.framed) {
            self.emit(Node::Allocate(slots));
            scope.framed = true;
        }
    }

    pub fn deallocate_frame(&mut self, scope: &mut Scope) {
        if std::mem::take(&mut scope.framed) {
            self.emit(Node::Deallocate);
        }
    }

    fn store(&mut self, scope: &mut Scope, var: Var) {
        if let (false, Home::Slot(slot)) = (scope.places[var].stored, scope.form().homes[var]) {
            let value = self.value(scope, var);
            self.emit(Node::Set(Field::Slot(slot), value));
            scope.places[var].stored = true;
        }
    }

    /// Makes the frame what the site before an operation expects.
    pub fn fill_frame(&mut self, scope: &mut Scope, label: Label) {
        self.allocate_frame(scope);
        scope.form().live_slots(label).for_each(|(var, _)| self.store(scope, var));
    }

    /// A block that hands the clause to the bytecode tier before an operation.
    pub fn pause(&mut self, scope: &Scope, label: Label) -> BlockId {
        self.leave_clause(scope, label, Leave::Interpret)
    }

    /// A block that hands the clause to the machine before an operation.
    pub fn leave_clause(&mut self, scope: &Scope, label: Label, leave: fn(Target) -> Leave) -> BlockId {
        let mut scope = scope.clone();
        self.aside(|this| {
            this.fill_frame(&mut scope, label);
            for (var, register) in scope.form().live_registers(label) {
                let value = this.value(&mut scope, var);
                this.emit(Node::Set(Field::Register(register), value));
            }
            let site = this.links.site(scope.clause.id, label, SiteRole::Pause);
            this.exit(Exit::Leave(leave(site)));
        })
    }

    /// Makes a block the scope's escape until the next effect.
    pub fn set_escape(&self, scope: &mut Scope, block: BlockId) {
        scope.escape = Some((block, self.effects));
    }

    /// Makes the site at which the graph starts the scope's escape.
    pub fn escape_to_site(&mut self, scope: &mut Scope, label: Label, role: SiteRole, arguments: &[Reg]) {
        let site = self.links.site(scope.clause.id, label, role);
        let block = self.aside(|this| this.leave_with(arguments, Leave::Interpret(site)));
        self.set_escape(scope, block);
    }

    /// Gives the scope an escape before an operation, unless an earlier one still serves.
    pub fn renew_escape(&mut self, scope: &mut Scope, label: Label) {
        let can_pause =
            self.options.modes && self.shallow.is_none() && matches!(scope.ending, Ending::Return(_));
        if can_pause && self.escape(scope).is_none() {
            let block = self.pause(scope, label);
            self.set_escape(scope, block);
        }
    }

    /// Where a case that has never been seen can go now, in place of code for it.
    pub fn escape(&mut self, scope: &Scope) -> Option<BlockId> {
        match &self.shallow {
            _ if !self.options.modes => None,
            Some(shallow) => shallow.has_doubt().then(|| self.on_doubt()),
            None => scope.escape.filter(|escape| escape.1 == self.effects).map(|escape| escape.0),
        }
    }

    /// Puts each float in one register on all paths that have it without a box, or boxes it if some do not.
    fn agree_on_floats(&mut self, arrivals: &mut [Arrival]) {
        for var in 0..arrivals[0].1.places.len() {
            let first = arrivals[0].1.places[var].bits;
            if arrivals.iter().all(|arrival| arrival.1.places[var].bits == first) {
                continue;
            }
            let common =
                arrivals.iter().all(|arrival| arrival.1.places[var].bits.is_some()).then(|| self.reg());
            for (block, scope) in arrivals.iter_mut() {
                self.current = *block;
                match (common, scope.places[var].bits) {
                    (Some(common), Some(bits)) => self.emit(Node::Move(common, bits.into())),
                    (None, Some(_)) => _ = self.value(scope, var),
                    (_, None) => {}
                }
                scope.places[var].bits = common;
            }
        }
    }

    /// Continues where several paths meet. They must have the same variables defined.
    pub fn join<'a>(&mut self, mut arrivals: Vec<Arrival<'a>>) -> Scope<'a> {
        self.agree_on_floats(&mut arrivals);
        let mut merged = arrivals[0].1.clone();
        merged.framed = arrivals.iter().any(|arrival| arrival.1.framed);
        merged.determinate = arrivals.iter().all(|arrival| arrival.1.determinate);
        merged.escape.take_if(|escape| arrivals.iter().any(|arrival| arrival.1.escape != Some(*escape)));
        let mut moved = Vec::new();
        for (var, place) in merged.places.iter_mut().enumerate() {
            let places = || arrivals.iter().map(|arrival| arrival.1.places[var]);
            if places().any(|other| other.value.is_none()) {
                *place = Place { value: None, stored: places().any(|other| other.stored), ..*place };
                continue;
            }
            place.stored = places().all(|other| other.stored);
            if places().any(|other| other.value != place.value) {
                let reg = self.reg();
                place.value = Some(reg.into());
                moved.push((var, reg));
            }
        }
        let meeting = self.block();
        for (block, scope) in &mut arrivals {
            self.current = *block;
            if merged.framed {
                self.allocate_frame(scope);
            }
            (0..merged.places.len())
                .filter(|&var| merged.places[var].stored)
                .for_each(|var| self.store(scope, var));
            for &(var, reg) in &moved {
                let value = self.value(scope, var);
                self.emit(Node::Move(reg, value));
            }
            self.jump(meeting);
        }
        self.current = meeting;
        merged
    }

    /// Lowers one path from a block on a copy of a scope, for `join`.
    pub fn path<'a>(
        &mut self,
        block: BlockId,
        scope: &Scope<'a>,
        lower: impl FnOnce(&mut Self, &mut Scope<'a>),
    ) -> Arrival<'a> {
        let mut scope = scope.clone();
        self.current = block;
        lower(self, &mut scope);
        (self.current, scope)
    }
}
