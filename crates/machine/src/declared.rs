//! Giving a predicate the special store that its declaration selects, and using and dropping that store.

use crate::breach::Promise;
use crate::linkage::{Predicate, Properties};
use crate::machine::Machine;
use crate::search::Arguments;
use crate::shared::Shared;
use crate::store::{Clause, Found, KnownClauses, Origin, Placement, Special};
use ronri_clause::declaration::{Argument, Declaration, Direction, Order, Plan, Type};
use ronri_term::{Cell, Result, StoredTerm, Tag};
use std::cell::Ref;

/// What a program says of a predicate.
pub struct Declared {
    pub declaration: Declaration,
    /// The clauses of its `preassert/1`s, with their modules.
    pub preasserted: Vec<Cell>,
    /// `Place-Statements`.
    pub source: StoredTerm,
}

/// The tags that calls are declared to give an argument, one bit each, or none if that is left open.
fn declared_tags(argument: &Argument) -> u8 {
    let of_type = |kind: &Type| match kind {
        Type::Integer | Type::Range(..) => 1 << Tag::Int as u8,
        Type::Atom => 1 << Tag::Atom as u8,
        Type::OneOf(cells) => cells.first().map_or(0, |cell| 1 << cell.tag() as u8),
        Type::Float => 1 << Tag::Boxed as u8,
        Type::Compound | Type::Structure(..) => 1 << Tag::Struct as u8,
        Type::List(_) | Type::Elements(..) => 1 << Tag::List as u8,
        Type::Term => 0,
    };
    match argument.direction {
        Direction::In => argument.types.iter().map(of_type).fold(0, |all, tags| all | tags),
        Direction::Out => 1 << Tag::Ref as u8,
        Direction::Either => 0,
    }
}

impl Predicate {
    /// Whether it has lost its special store to a change of its source, and waits to be declared again.
    pub fn awaits_declaration(&self) -> bool {
        self.store.borrow().is_dormant()
    }

    /// The known clause that a clause is a copy of.
    pub(crate) fn known_original(&self, clause: Clause) -> Option<Clause> {
        self.store.borrow().special.as_ref()?.known.get(clause.cells()).filter(|&original| original != clause)
    }
}

impl Machine {
    /// Makes a predicate keep a declaration from now on. If its clauses do not, that is reported as a breach.
    pub fn declare(&mut self, predicate: Shared<Predicate>, declared: Declared) -> Result<()> {
        let Declared { declaration, preasserted, source } = declared;
        let mut known =
            self.take_special(predicate).map(|mut old| std::mem::take(&mut old.known)).unwrap_or_default();
        if declaration.dynamic == Some(true) {
            self.define(predicate)?;
        }
        let properties = predicate.properties();
        let dynamic = properties.dynamic || declaration.dynamic == Some(true);
        self.set_properties(predicate, Properties { dynamic, declared: true, ..properties });
        if !self.program.uses_declarations {
            return Ok(());
        }
        predicate.hint_tags(declaration.arguments.iter().map(declared_tags));
        let clauses = predicate.clauses();
        if declaration.known {
            self.gather_known(predicate, &clauses, &preasserted, &mut known)?;
        }
        let plan = plan(declaration, dynamic, &clauses, &known);
        let mut special = Special::new(plan, known, source, clauses.len());
        if let Some((promise, clause)) = self.first_breach(predicate, &mut special, &clauses)? {
            let culprit = self.clause_term(predicate, clause)?;
            return self.report_breach(predicate, &special.source, promise, culprit);
        }
        let rules: Vec<Clause> = special.known.clauses().filter(|clause| clause.is_rule()).collect();
        // Any index that the checks have built would keep native code from adding clauses.
        self.purge(predicate);
        predicate.store.borrow_mut().declare(special);
        self.unlink(predicate);
        self.relink_dissolved();
        rules.into_iter().try_for_each(|rule| self.code(predicate, rule).map(drop))
    }

    fn gather_known(
        &mut self,
        predicate: Shared<Predicate>,
        clauses: &[Clause],
        preasserted: &[Cell],
        known: &mut KnownClauses,
    ) -> Result<()> {
        let written = clauses.iter().filter(|clause| clause.origin() != Origin::Asserted);
        written.for_each(|clause| known.add(clause.cells(), clause.is_rule()));
        for &term in preasserted {
            let (_, is_rule) = self.gather_clause(predicate.module, term)?;
            self.store_gathered()?;
            known.add(&self.scratch, is_rule);
        }
        Ok(())
    }

    /// Sets a special store aside, because the predicate's source is changing.
    #[inline]
    pub(crate) fn suspend_declaration(&mut self, predicate: Shared<Predicate>) {
        if predicate.store.borrow().special.is_some() {
            predicate.store.borrow_mut().undeclare(true);
            self.drop_selection(predicate, true);
        }
    }

    /// Sends a predicate back to the general store, with all its clauses and open cursors.
    pub fn undeclare(&mut self, predicate: Shared<Predicate>) {
        self.take_special(predicate);
    }

    /// The known clauses that come back have no code any more.
    pub(crate) fn take_special(&mut self, predicate: Shared<Predicate>) -> Option<Box<Special>> {
        let special = predicate.store.borrow_mut().undeclare(false)?;
        let store = predicate.store.borrow();
        let copies = store.owned().filter(|clause| clause.borrows_code().get());
        copies.chain(special.known.clauses()).for_each(|clause| self.program.retire_code(clause));
        drop(store);
        self.drop_selection(predicate, true);
        Some(special)
    }

    /// Settles a special store, and gives its plan.
    #[inline(always)]
    pub(crate) fn settled_plan(&mut self, predicate: Shared<Predicate>) -> Option<Shared<Plan>> {
        predicate.store.borrow_mut().settle();
        self.tend_store(predicate);
        predicate.store.borrow().special.as_ref().map(|special| Shared::borrowed(&*special.plan))
    }

    /// What the call in the registers can match, if the declaration settles that.
    #[inline(never)]
    pub(crate) fn open_declared_call(&mut self, predicate: Shared<Predicate>) -> Result<Option<Found>> {
        let Some(plan) = self.settled_plan(predicate) else { return Ok(None) };
        let arguments: Arguments =
            self.registers[..predicate.arity()].iter().map(|&it| self.heap.deref(it)).collect();
        let is_open = |&at: &usize| !arguments[at].is_immediate() && !self.heap.is_ground(arguments[at]);
        if predicate.properties().dynamic
            && let Some(position) = plan.declaration.inputs().find(is_open)
        {
            let call = self.heap.compound(predicate.functor.name(), &arguments)?;
            return self.breach(predicate, Promise::Input(position), call).map(|()| None);
        }
        let found =
            predicate.store.borrow().special.as_ref().and_then(|it| it.directory.find(|at| arguments[at]));
        if found.is_some() || !plan.declaration.keys.iter().any(|key| !key.iter().any(is_open)) {
            return Ok(found);
        }
        let only = self.first_match(predicate, &arguments, None)?;
        Ok(Some(only.map_or(Found::Nothing, Found::Clause)))
    }

    /// The one clause or none that a pattern can match, if the directory settles that.
    #[inline(never)]
    pub(crate) fn find_declared(
        &mut self,
        predicate: Shared<Predicate>,
        pattern: &[Cell],
    ) -> Option<Option<Clause>> {
        self.settled_plan(predicate)?;
        let find =
            || predicate.store.borrow().special.as_ref()?.directory.find(|at| self.heap.deref(pattern[at]));
        let mut found = find()?;
        if let Found::Present = found {
            predicate.store.borrow_mut().add_slots();
            found = find()?;
        }
        match found {
            Found::Nothing => Some(None),
            Found::Clause(clause) => Some(Some(clause)),
            Found::Present => None,
        }
    }

    /// The first clause, but for one, whose head unifies with some arguments.
    pub(crate) fn first_match(
        &mut self,
        predicate: Shared<Predicate>,
        arguments: &[Cell],
        except: Option<Clause>,
    ) -> Result<Option<Clause>> {
        let (first, mut cursor, filter) = self.open_general_search(predicate, arguments);
        for clause in first.into_iter().chain(std::iter::from_fn(|| cursor.take(&filter))) {
            if Some(clause) != except && self.head_matches(clause, arguments)? {
                return Ok(Some(clause));
            }
        }
        Ok(None)
    }

    /// Asserts the clause in the scratch buffer to a predicate with a special store.
    #[inline(never)]
    pub(crate) fn add_declared(
        &mut self,
        predicate: Shared<Predicate>,
        is_rule: bool,
        placement: Placement,
    ) -> Result<Clause> {
        let parts: Arguments = self.scratch.iter().map(|&cell| self.heap.deref(cell)).collect();
        let plan = self.settled_plan(predicate).expect("the predicate has a special store");
        self.store_gathered()?;
        let special = Ref::filter_map(predicate.store.borrow(), |store| store.special.as_deref());
        let original =
            special.ok().filter(|_| plan.declaration.known).and_then(|it| it.known.get(&self.scratch));
        let broken = match self.check_addition(predicate, &plan, &parts, placement)? {
            None if plan.declaration.known && original.is_none() => Some(Promise::Known),
            broken => broken,
        };
        if let Some(promise) = broken {
            let culprit = self.parts_term(predicate, &parts)?;
            self.breach(predicate, promise, culprit)?;
            self.scratch.clear();
            self.scratch.extend(parts);
            return self.add_gathered(predicate, is_rule, placement, Origin::Asserted);
        }
        let clause = predicate.store.borrow_mut().make(&self.scratch, is_rule, Origin::Asserted);
        self.scratch.clear();
        self.scratch.shrink_to(1 << 12);
        original.and_then(|original| original.code()).into_iter().for_each(|code| clause.borrow_code(code));
        let first = placement == Placement::First && plan.declaration.order != Some(Order::Bag);
        self.insert_clause(predicate, clause, first);
        let mut store = predicate.store.borrow_mut();
        if clause.is_flat() && self.tier.is_on() {
            store.stock();
        }
        store.publish();
        Ok(clause)
    }
}

/// The plan for a declaration. The keys of a static or known predicate are those of its clauses.
fn plan(mut declaration: Declaration, dynamic: bool, clauses: &[Clause], known: &KnownClauses) -> Plan {
    let all: Option<Vec<Clause>> = match declaration.known {
        true => Some(known.clauses().collect()),
        false => (!dynamic && !clauses.is_empty()).then(|| clauses.to_vec()),
    };
    let position = declaration.keys.first().and_then(|key| key.first().copied());
    let keys = position.zip(all.as_ref()).map(|(position, all)| {
        all.iter().map(|clause| clause.cells()[position]).filter(|key| key.is_immediate()).collect()
    });
    let facts = all.filter(|_| declaration.known).map(|all| {
        let mut facts: Vec<Vec<Cell>> =
            all.iter().filter(|it| it.is_flat()).map(|it| it.cells().into()).collect();
        facts.sort_by_key(|fact| fact.iter().map(|cell| cell.bits()).collect::<Vec<_>>());
        facts
    });
    if !dynamic && !clauses.is_empty() {
        declaration.dynamic = Some(false);
    }
    Plan::new(declaration, facts, keys)
}
