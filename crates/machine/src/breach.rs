//! Checking a declaration against clauses and updates, and what follows when it does not hold.

use crate::linkage::Predicate;
use crate::machine::Machine;
use crate::search::Arguments;
use crate::shared::Shared;
use crate::store::{Clause, Directory, Found, Placement, Special};
use ronri_clause::declaration::{Declaration, Order, Plan, Shape};
use ronri_term::{Attributes, Cell, Error, Formal, Result, StoredTerm, atom};

/// The part of a declaration that has not been kept. Positions count from zero.
pub(crate) enum Promise {
    Static,
    UnitClause,
    Known,
    Max(usize),
    Order(Order),
    Exclusive(Vec<usize>),
    Type(usize),
    Input(usize),
}

impl Machine {
    fn promise_term(&mut self, promise: Promise) -> Result<Cell> {
        let number = |position: usize| Cell::int(position as i64 + 1);
        let (name, argument) = match promise {
            Promise::Static => return self.term("static"),
            Promise::UnitClause => return self.term("unit_clause"),
            Promise::Known => return self.term("known"),
            Promise::Max(max) => ("max", Cell::int(max as i64)),
            Promise::Order(order) => {
                ("order", self.term(if order == Order::Stack { "stack" } else { "queue" })?)
            }
            Promise::Exclusive(key) => ("excl", self.heap.list(key.into_iter().map(number))?),
            Promise::Type(position) => ("type", number(position)),
            Promise::Input(position) => ("in", number(position)),
        };
        self.compound(name, &[argument])
    }

    /// The clause with some arguments, and a body after them if it is a rule.
    pub(crate) fn parts_term(&mut self, predicate: Shared<Predicate>, parts: &[Cell]) -> Result<Cell> {
        let head = self.heap.compound(predicate.functor.name(), &parts[..predicate.arity()])?;
        parts.get(predicate.arity()).map_or(Ok(head), |&body| self.heap.compound(atom::NECK, &[head, body]))
    }

    fn load_parts_of(&mut self, predicate: Shared<Predicate>, clause: Clause) -> Result<Arguments> {
        let base = self.heap.load_cells(clause.cells())?;
        Ok(self.heap.slice(base, predicate.arity() + usize::from(clause.is_rule())).into())
    }

    pub(crate) fn clause_term(&mut self, predicate: Shared<Predicate>, clause: Clause) -> Result<Cell> {
        let parts = self.load_parts_of(predicate, clause)?;
        self.parts_term(predicate, &parts)
    }

    /// Raises the error for a breach, or has its warning printed at the next call.
    pub(crate) fn report_breach(
        &mut self,
        predicate: Shared<Predicate>,
        source: &StoredTerm,
        promise: Promise,
        culprit: Cell,
    ) -> Result<()> {
        let (indicator, promise) = (self.heap.indicator(predicate.functor)?, self.promise_term(promise)?);
        let indicator = self.qualify(predicate.module, indicator)?;
        let breach = self.compound("broken_declaration", &[indicator, promise, culprit])?;
        if self.program.enforces_declarations {
            return Err(Error::new(Formal::Term(breach)));
        }
        let source = self.heap.load(source)?;
        let notice = self.compound("declaration_dropped", &[breach, source])?;
        self.notices.push(self.heap.store(notice, Attributes::Drop));
        self.heap.request_attention();
        Ok(())
    }

    /// Raises the error for a breach, or warns and lets the predicate go on in the general store.
    #[cold]
    pub(crate) fn breach(
        &mut self,
        predicate: Shared<Predicate>,
        promise: Promise,
        culprit: Cell,
    ) -> Result<()> {
        let source = predicate.store.borrow().special.as_ref().map(|special| special.source.clone());
        source.map_or(Ok(()), |source| self.report_breach(predicate, &source, promise, culprit))?;
        self.undeclare(predicate);
        Ok(())
    }

    /// What a clause breaks by itself.
    fn check_form(&self, declaration: &Declaration, parts: &[Cell]) -> Option<Promise> {
        if declaration.unit_clause && parts.len() > declaration.arguments.len() {
            return Some(Promise::UnitClause);
        }
        let mut arguments = declaration.arguments.iter().zip(parts);
        arguments.position(|(argument, &cell)| !argument.admits(&self.heap, cell)).map(Promise::Type)
    }

    /// The key on which a head unifies with that of another clause. `known` is what the directory has for it.
    fn check_keys(
        &mut self,
        predicate: Shared<Predicate>,
        plan: &Plan,
        parts: &[Cell],
        (known, own): (Option<Found>, Option<Clause>),
    ) -> Result<Option<Promise>> {
        for (number, key) in plan.declaration.keys.iter().enumerate().filter(|_| plan.shape != Shape::Single)
        {
            let is_taken = match known.filter(|_| number == 0) {
                Some(found) => !matches!(found, Found::Nothing),
                None => {
                    let top = self.heap.top;
                    let part = |at| if key.contains(&at) { Ok(parts[at]) } else { self.heap.variable() };
                    let pattern = (0..predicate.arity()).map(part).collect::<Result<Arguments>>()?;
                    let rival = self.first_match(predicate, &pattern, own)?;
                    self.heap.top = top;
                    rival.is_some()
                }
            };
            if is_taken {
                return Ok(Some(Promise::Exclusive(key.clone())));
            }
        }
        Ok(None)
    }

    /// What asserting a clause would break, leaving `known` aside. The parts are dereferenced.
    pub(crate) fn check_addition(
        &mut self,
        predicate: Shared<Predicate>,
        plan: &Plan,
        parts: &[Cell],
        placement: Placement,
    ) -> Result<Option<Promise>> {
        let declaration = &plan.declaration;
        let broken = match (declaration.order, placement, declaration.max) {
            _ if declaration.dynamic == Some(false) => Some(Promise::Static),
            (Some(order @ Order::Stack), Placement::Last, _)
            | (Some(order @ Order::Queue), Placement::First, _) => Some(Promise::Order(order)),
            (.., Some(max)) if predicate.clause_count() >= max => Some(Promise::Max(max)),
            _ => self.check_form(declaration, parts),
        };
        if broken.is_some() {
            return Ok(broken);
        }
        let find = |directory: &Directory| directory.find(|at| parts[at]);
        let known = predicate.store.borrow().special.as_ref().and_then(|special| find(&special.directory));
        self.check_keys(predicate, plan, parts, (known, None))
    }

    /// Checks the removal of a clause, which `in_turn` must be the first of a stack or queue.
    #[inline(always)]
    pub(crate) fn check_removal(
        &mut self,
        predicate: Shared<Predicate>,
        clause: Clause,
        in_turn: bool,
    ) -> Result<()> {
        let store = predicate.store.borrow();
        let Some(declaration) = store.special.as_ref().map(|it| &it.plan.declaration) else { return Ok(()) };
        let promise = match declaration.order {
            _ if declaration.dynamic == Some(false) => Promise::Static,
            Some(order) if in_turn && order != Order::Bag && store.clauses().next() != Some(clause) => {
                Promise::Order(order)
            }
            _ => return Ok(()),
        };
        drop(store);
        let culprit = self.clause_term(predicate, clause)?;
        self.breach(predicate, promise, culprit)
    }

    /// Checks the clauses that a predicate has or may get, and enters the former in a new directory.
    pub(crate) fn first_breach(
        &mut self,
        predicate: Shared<Predicate>,
        special: &mut Special,
        clauses: &[Clause],
    ) -> Result<Option<(Promise, Clause)>> {
        let (plan, top) = (special.plan.clone(), self.heap.top);
        for (count, &clause) in clauses.iter().enumerate() {
            let parts = self.load_parts_of(predicate, clause)?;
            let broken = match (plan.declaration.max, self.check_form(&plan.declaration, &parts)) {
                (Some(max), _) if count >= max => Some(Promise::Max(max)),
                _ if plan.declaration.known && special.known.get(clause.cells()).is_none() => {
                    Some(Promise::Known)
                }
                (_, None) => {
                    let known = special.directory.find(|at| self.heap.deref(parts[at]));
                    self.check_keys(predicate, &plan, &parts, (known, Some(clause)))?
                }
                (_, broken) => broken,
            };
            self.heap.top = top;
            if let Some(promise) = broken {
                return Ok(Some((promise, clause)));
            }
            special.directory.insert(clause);
        }
        for clause in special.known.clauses() {
            let parts = self.load_parts_of(predicate, clause)?;
            if let Some(promise) = self.check_form(&plan.declaration, &parts) {
                return Ok(Some((promise, clause)));
            }
            self.heap.top = top;
        }
        Ok(None)
    }
}
