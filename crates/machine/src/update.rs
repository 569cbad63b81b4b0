//! Adding and erasing clauses, and the references by which Prolog knows them.

use crate::linkage::{Definition, Kind, Predicate, Properties};
use crate::machine::{Change, Machine, Watcher};
use crate::program::Program;
use crate::shared::Shared;
use crate::stack::Choice;
use crate::store::{Clause, Cursor, Origin, Placement, Store};
use crate::system::System;
use ronri_clause::convert_body;
use ronri_term::{Atom, Attributes, Cell, Error, Result, atom};

impl Program {
    /// Drops what the program keeps for a clause that is about to be freed.
    pub(crate) fn forget_clause(&mut self, clause: Clause) {
        self.retire_code(clause);
        if clause.referenced().get() {
            let references = &mut self.references;
            references.numbers.remove(&clause).and_then(|number| references.clauses.remove(&number));
        }
    }
}

impl Machine {
    pub fn set_watcher(&mut self, watcher: Option<Watcher>) {
        self.watcher = watcher;
        self.program.keeps_records |= watcher.is_some();
    }

    #[inline(always)]
    pub(crate) fn report_change(&mut self, predicate: Shared<Predicate>, clause: Clause, change: Change) {
        if let Some(watcher) = self.watcher {
            watcher(self, predicate, clause, change);
        }
    }

    /// The module, head and body of a clause. The body is `true` for a fact, and has a module if it
    /// is not the head's.
    pub fn split_clause(&mut self, module: Atom, term: Cell) -> Result<(Atom, Cell, Cell)> {
        let (outer, term) = self.strip_module_in(module, term)?;
        let Some([head, body]) = self.heap.matching(term, atom::NECK) else {
            return Ok((outer, term, atom::TRUE.into()));
        };
        let (module, head) = self.strip_module_in(outer, head)?;
        if module == outer || body == atom::TRUE.into() {
            return Ok((module, head, body));
        }
        Ok((module, head, self.heap.compound(atom::COLON, &[outer.into(), body])?))
    }

    /// A module's own predicate for a head.
    #[inline]
    pub fn head_predicate(&mut self, module: Atom, head: Cell) -> Result<Shared<Predicate>> {
        let (functor, _) = self.heap.as_callable(head).ok_or_else(|| Error::expected("callable", head))?;
        self.program.predicate(module, functor)
    }

    /// The predicate that an update in a module changes: its own, or a dynamic or external one that it can see.
    pub fn updated_predicate(&mut self, own: Shared<Predicate>) -> Shared<Predicate> {
        let imported = matches!(own.definition(), Definition::Imported(_));
        let shared = |it: &Shared<Predicate>| {
            it.properties().dynamic && (imported || it.module == atom::SYSTEM) || it.properties().external
        };
        if own.is_defined() { own } else { self.program.target(own).filter(shared).unwrap_or(own) }
    }

    /// Makes sure that a predicate is dynamic, defining it if need be.
    #[inline]
    pub fn require_dynamic(&mut self, predicate: Shared<Predicate>) -> Result<()> {
        if predicate.properties().dynamic {
            return Ok(());
        }
        if predicate.is_defined() {
            return Err(self.refusal("modify", "static_procedure", predicate.functor));
        }
        self.define(predicate)?;
        self.set_properties(predicate, Properties { dynamic: true, ..predicate.properties() });
        Ok(())
    }

    /// Adds a clause, which may name a module of its own.
    pub fn add_clause(
        &mut self,
        module: Atom,
        term: Cell,
        placement: Placement,
        origin: Origin,
    ) -> Result<(Shared<Predicate>, Clause)> {
        let (mut predicate, is_rule) = self.gather_clause(module, term)?;
        if origin == Origin::Asserted {
            predicate = self.updated_predicate(predicate);
            self.require_dynamic(predicate)?;
        } else {
            self.define(predicate)?;
            self.suspend_declaration(predicate);
        }
        let clause = self.add_gathered(predicate, is_rule, placement, origin)?;
        self.clauses_changed(predicate);
        Ok((predicate, clause))
    }

    /// Puts a clause's arguments, and its body if it is a rule, in the scratch buffer. Gives its module's
    /// own predicate, and whether it is a rule.
    #[inline]
    pub(crate) fn gather_clause(&mut self, module: Atom, term: Cell) -> Result<(Shared<Predicate>, bool)> {
        let (module, head, body) = self.split_clause(module, term)?;
        let predicate = self.head_predicate(module, head)?;
        let is_rule = body != atom::TRUE.into();
        let body = if is_rule { convert_body(&mut self.heap, body)? } else { body };
        self.scratch.clear();
        self.scratch.extend(self.heap.as_callable(head).map_or(&[][..], |it| it.1));
        self.scratch.extend(is_rule.then_some(body));
        Ok((predicate, is_rule))
    }

    /// Turns the terms in the scratch buffer into a clause's cells.
    #[inline(always)]
    pub(crate) fn store_gathered(&mut self) -> Result<()> {
        let mut is_flat = true;
        for cell in &mut self.scratch {
            *cell = self.heap.deref(*cell);
            is_flat &= cell.is_immediate();
        }
        if !is_flat {
            self.heap.store_in_place(&mut self.scratch, 0, Attributes::Drop);
        }
        if self.scratch.len() > Clause::MAX_CELLS { Err(Error::resource("memory")) } else { Ok(()) }
    }

    /// Adds the clause that is in the scratch buffer.
    #[inline(always)]
    pub(crate) fn add_gathered(
        &mut self,
        predicate: Shared<Predicate>,
        is_rule: bool,
        placement: Placement,
        origin: Origin,
    ) -> Result<Clause> {
        if predicate.store.borrow().special.is_some() {
            return self.add_declared(predicate, is_rule, placement);
        }
        self.store_gathered()?;
        let clause = predicate.store.borrow_mut().make(&self.scratch, is_rule, origin);
        self.scratch.clear();
        self.scratch.shrink_to(1 << 12);
        self.insert_clause(predicate, clause, placement == Placement::First);
        self.report_change(predicate, clause, Change::Added(placement));
        Ok(clause)
    }

    #[inline(always)]
    pub(crate) fn insert_clause(&mut self, predicate: Shared<Predicate>, clause: Clause, first: bool) {
        self.unsettle(predicate);
        self.program.revision += u64::from(clause.is_rule());
        predicate.has_rules.update(|has_rules| has_rules | clause.is_rule());
        predicate
            .store
            .borrow_mut()
            .insert(clause, first, |oldest| open_cursors(self.choice, predicate, oldest).0);
    }

    #[inline]
    fn clauses_changed(&mut self, predicate: Shared<Predicate>) {
        if !predicate.properties().dynamic {
            self.unlink(predicate);
            self.relink_dissolved();
        }
    }

    /// Erases a clause of a dynamic predicate at the program's request.
    #[inline]
    pub fn retract(&mut self, predicate: Shared<Predicate>, clause: Clause) -> Result<()> {
        if !clause.is_erased() {
            self.check_removal(predicate, clause, true)?;
            self.report_change(predicate, clause, Change::Retracted);
            self.erase(predicate, clause);
        }
        Ok(())
    }

    /// Erases a clause, static or not. Calls that are under way still see it.
    #[inline]
    pub fn erase(&mut self, predicate: Shared<Predicate>, clause: Clause) {
        predicate.store.borrow_mut().settle();
        if clause.is_erased() {
            return;
        }
        self.program.revision += u64::from(clause.is_rule());
        self.unsettle(predicate);
        self.clauses_changed(predicate);
        predicate.store.borrow_mut().erase(clause);
        self.tend_store(predicate);
    }

    /// Purges a settled store if that is due, and tells native code what it may do with it.
    #[inline(always)]
    pub(crate) fn tend_store(&mut self, predicate: Shared<Predicate>) {
        if predicate.store.borrow().is_purge_due() {
            self.purge(predicate);
        }
        predicate.store.borrow_mut().publish();
    }

    /// Every cursor on the store must be in a choice point.
    #[inline(never)]
    pub(crate) fn purge(&mut self, predicate: Shared<Predicate>) {
        let mut store = predicate.store.borrow_mut();
        let (cursors, effort) = open_cursors(self.choice, predicate, &mut store.oldest_cursor);
        store.purge(&cursors, effort, |clause| self.program.forget_clause(clause));
        store.publish();
        self.check_garbage();
    }

    /// The term that stands for a clause.
    pub fn clause_reference(&mut self, predicate: Shared<Predicate>, clause: Clause) -> Result<Cell> {
        predicate.note_marked_clause();
        let references = &mut self.program.references;
        let number = *references.numbers.entry(clause).or_insert_with(|| {
            clause.referenced().set(true);
            references.count += 1;
            references.clauses.insert(references.count, (predicate, clause));
            references.count
        });
        self.compound("$clause", &[Cell::int(number)])
    }

    /// The number in a term that is a clause reference.
    pub fn as_clause_reference(&mut self, term: Cell) -> Option<i64> {
        let name = self.atom("$clause");
        self.heap.matching(term, name).and_then(|[number]| number.as_int())
    }

    /// The clause with a reference number, unless it has been erased.
    pub fn referenced_clause(&self, number: i64) -> Option<(Shared<Predicate>, Clause)> {
        let (predicate, clause) = *self.program.references.clauses.get(&number)?;
        predicate.store.borrow_mut().settle();
        (!clause.is_erased()).then_some((predicate, clause))
    }
}

/// The predicate on which a choice point holds a cursor, if it holds one.
#[inline]
pub(crate) fn cursor_owner(choice: Choice) -> Option<Shared<Predicate>> {
    match choice.alternative().kind {
        Kind::Cursor(owner) => Some(owner),
        Kind::System(System::Clauses) => Some(Shared::from_cell(choice.saved(Cursor::CELLS))),
        _ => None,
    }
}

/// The cursors open on a predicate, and how many choice points were looked at. Tightens `oldest`.
fn open_cursors(newest: Choice, predicate: Shared<Predicate>, oldest: &mut usize) -> (Vec<Cursor>, usize) {
    let (mut cursors, mut effort, bound) = (Vec::new(), 0, std::mem::replace(oldest, Store::NO_CURSOR));
    for choice in newest.chain().take_while(|&choice| choice.0 >= bound) {
        if cursor_owner(choice) == Some(predicate) {
            cursors.push(Cursor::from_cells(std::array::from_fn(|index| choice.saved(index))));
            *oldest = choice.0;
        }
        effort += 1;
    }
    (cursors, effort)
}
