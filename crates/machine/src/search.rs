//! Searching a predicate's clauses as terms, for `clause/2`, `retract/1` and `retractall/1`.

use crate::builtin::{Outcome, Step};
use crate::dispatch::unify_head;
use crate::linkage::Predicate;
use crate::machine::{Change, Machine};
use crate::shared::Shared;
use crate::store::{Clause, Cursor, Filter};
use crate::system::System;
use ronri_term::{Cell, Heap, Result, WORD, atom};
use smallvec::SmallVec;

pub(crate) type Arguments = SmallVec<[Cell; 8]>;

/// What to do with each clause that matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClauseAction {
    Inspect,
    Retract,
}

/// A search for the clauses that unify with a head and body.
#[derive(Clone, Copy)]
struct Search {
    predicate: Shared<Predicate>,
    head: Cell,
    body: Cell,
    /// The term to unify with the clause's reference, or `[]` for none.
    reference: Cell,
    action: ClauseAction,
}

impl Machine {
    /// A new instance of a clause's head and body.
    pub fn load_clause(&mut self, predicate: Shared<Predicate>, clause: Clause) -> Result<(Cell, Cell)> {
        let (base, arity) = (self.heap.load_cells(clause.cells())?, predicate.arity());
        let arguments = self.heap.slice(base, arity).to_vec();
        let body = if clause.is_rule() { self.heap.read(base + arity * WORD) } else { atom::TRUE.into() };
        Ok((self.heap.compound(predicate.functor.name(), &arguments)?, body))
    }

    /// Opens a cursor for the arguments of a head, or gives the one clause that can match them.
    #[inline(always)]
    pub(crate) fn open_search(
        &mut self,
        predicate: Shared<Predicate>,
        arguments: &[Cell],
    ) -> (Option<Clause>, Cursor, Filter) {
        if predicate.store.borrow().special.is_some()
            && let Some(only) = self.find_declared(predicate, arguments)
        {
            return (only, Cursor::EMPTY, Filter::NONE);
        }
        self.open_general_search(predicate, arguments)
    }

    #[inline(always)]
    pub(crate) fn open_general_search(
        &mut self,
        predicate: Shared<Predicate>,
        arguments: &[Cell],
    ) -> (Option<Clause>, Cursor, Filter) {
        let mut store = predicate.store.borrow_mut();
        let (only, cursor) = store.open(&self.heap, arguments);
        store.publish();
        (only, cursor, store.filter(&self.heap, arguments))
    }

    /// Whether a clause's head unifies with some arguments. Nothing stays bound.
    pub(crate) fn head_matches(&mut self, clause: Clause, arguments: &[Cell]) -> Outcome {
        let top = self.heap.top;
        let matches =
            self.heap.tentatively(|heap| unify_head(heap, clause, arguments.len(), |_, at| arguments[at]));
        self.heap.top = top;
        matches
    }

    fn arguments_of(&self, head: Cell) -> Arguments {
        self.heap.as_callable(head).map_or(&[][..], |it| it.1).into()
    }

    /// Erases every clause whose head unifies with this one.
    pub fn retract_all(&mut self, predicate: Shared<Predicate>, head: Cell) -> Result<()> {
        let arguments = self.arguments_of(head);
        let variables: Arguments = arguments.iter().map(|&argument| self.heap.deref(argument)).collect();
        let is_new = |(at, cell): (usize, &Cell)| cell.is_var() && !variables[..at].contains(cell);
        if variables.iter().enumerate().all(is_new) {
            return self.clear(predicate);
        }
        let (first, mut cursor, filter) = self.open_search(predicate, &arguments);
        let mut doomed = SmallVec::<[Clause; 4]>::new();
        for clause in first.into_iter().chain(std::iter::from_fn(|| cursor.take(&filter))) {
            if self.head_matches(clause, &arguments)? {
                doomed.push(clause);
            }
        }
        self.erase_all(predicate, &doomed)
    }

    fn erase_all(&mut self, predicate: Shared<Predicate>, doomed: &[Clause]) -> Result<()> {
        doomed.iter().take(1).try_for_each(|&clause| self.check_removal(predicate, clause, false))?;
        for &clause in doomed {
            self.report_change(predicate, clause, Change::Cleared);
            self.erase(predicate, clause);
        }
        Ok(())
    }

    /// Erases every clause of a predicate.
    #[inline(always)]
    pub fn clear(&mut self, predicate: Shared<Predicate>) -> Result<()> {
        self.unsettle(predicate);
        let mut store = predicate.store.borrow_mut();
        let is_frozen = store.special.as_ref().is_some_and(|it| it.plan.declaration.dynamic == Some(false));
        if self.choice.0 >= store.oldest_cursor
            || store.has_lasting_index()
            || is_frozen
            || self.watcher.is_some()
            || !predicate.properties().dynamic
        {
            drop(store);
            return self.clear_one_by_one(predicate);
        }
        store.settle();
        store.clear(|clause| self.program.forget_clause(clause));
        store.publish();
        Ok(())
    }

    #[inline(never)]
    fn clear_one_by_one(&mut self, predicate: Shared<Predicate>) -> Result<()> {
        self.erase_all(predicate, &predicate.clauses())
    }

    /// The body of a control built-in that unifies a head and a body with each clause in turn.
    pub fn search_clauses(
        &mut self,
        predicate: Shared<Predicate>,
        [head, body]: [Cell; 2],
        reference: Option<Cell>,
        action: ClauseAction,
    ) -> Result<Step> {
        let search = Search { predicate, head, body, reference: reference.unwrap_or(Cell::NIL), action };
        let (only, opened, filter) = self.open_search(predicate, &self.arguments_of(head));
        let mut cursor = opened;
        let clause = only.or_else(|| cursor.take(&filter));
        if cursor.seek(&filter).is_some() {
            let [next, end, generation] = cursor.to_cells();
            let action = Cell::int(action as i64);
            let cells = [next, end, generation, predicate.to_cell(), head, body, search.reference, action];
            let choice = self.push_system_choice(System::Clauses, &cells)?;
            let mut store = predicate.store.borrow_mut();
            store.oldest_cursor = store.oldest_cursor.min(choice.0);
        }
        if predicate.store.borrow_mut().note_passed(cursor.passed_since(opened)) {
            self.purge(predicate);
        }
        clause.map_or(Ok(false), |clause| self.try_clause(search, clause)).map(Step::from)
    }

    /// Goes on with the search in the newest choice point.
    pub(crate) fn resume_search(&mut self) -> Outcome {
        let choice = self.choice;
        let [next, end, generation, predicate, head, body, reference, action] =
            std::array::from_fn(|index| choice.saved(index));
        let action = if action == Cell::int(ClauseAction::Retract as i64) {
            ClauseAction::Retract
        } else {
            ClauseAction::Inspect
        };
        let search = Search { predicate: Shared::from_cell(predicate), head, body, reference, action };
        let arguments = self.heap.as_callable(head).map_or(&[][..], |it| it.1);
        let filter = search.predicate.store.borrow().filter(&self.heap, arguments);
        let mut cursor = Cursor::from_cells([next, end, generation]);
        let clause = cursor.take(&filter);
        match cursor.seek(&filter) {
            Some(_) => choice.save(0, cursor.to_cells()[0]),
            None => self.pop_choice(),
        }
        clause.map_or(Ok(false), |clause| self.try_clause(search, clause))
    }

    fn try_clause(&mut self, search: Search, clause: Clause) -> Outcome {
        let (arity, is_retract) = (search.predicate.arity(), search.action == ClauseAction::Retract);
        let arguments = self.heap.as_compound(search.head).map_or(0, |head| head.arguments);
        let argument =
            |heap: &Heap, at| if at < arity { heap.read(arguments + at * WORD) } else { search.body };
        let matched = if clause.is_rule() {
            unify_head(&mut self.heap, clause, arity + 1, argument)?
        } else {
            self.heap.unify(search.body, atom::TRUE.into())
                && unify_head(&mut self.heap, clause, arity, argument)?
        };
        if matched && search.reference != Cell::NIL {
            let reference = self.clause_reference(search.predicate, clause)?;
            return Ok(self.heap.unify(search.reference, reference));
        }
        if matched && is_retract {
            self.retract(search.predicate, clause)?;
        }
        Ok(matched)
    }
}
