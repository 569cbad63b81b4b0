//! Putting a special store in front of a store, and the fields by which that lets native code use it.

use super::Store;
use super::clause::{Clause, Origin};
use super::directory::Directory;
use super::list::Cursor;
use super::special::{MAX_SPARE, Special};
use ronri_clause::declaration::Shape;
use ronri_term::{Atom, Cell, stored_atoms};

/// How many blank facts are made at once for native code to fill.
const BATCH: usize = 64;

impl Store {
    /// Puts a special store in front. Its directory has the clauses, and they keep the declaration.
    pub fn declare(&mut self, special: Box<Special>) {
        let declaration = &special.plan.declaration;
        if special.plan.shape == Shape::Listed {
            let capacity = declaration.max.filter(|_| !declaration.saves_space).unwrap_or(0);
            self.indexes.declare(&self.all, declaration.inputs(), capacity.min(MAX_SPARE));
        }
        // Native code adds facts without noting which arguments they bind.
        self.discriminating |= (0..self.arity.min(64)).fold(0, |mask, position| mask | 1 << position);
        self.purge_at = self.purge_at.max(special.purge_step);
        self.special = Some(special);
        self.publish();
    }

    /// Takes the special store away, and keeps it if it is to be declared again.
    pub fn undeclare(&mut self, keeps: bool) -> Option<Box<Special>> {
        self.settle();
        let mut special = self.special.take().or_else(|| self.dormant.take())?;
        special.directory = Directory::default();
        (self.gate, self.clear_bound, self.spare.bound) = (0, 0, isize::MAX as usize);
        self.indexes.undeclare();
        self.mirror();
        if keeps {
            self.dormant = Some(special);
            return None;
        }
        Some(special)
    }

    pub fn is_dormant(&self) -> bool {
        self.dormant.is_some()
    }

    /// Whether emptying the store must go by way of a purge.
    #[inline(always)]
    pub fn has_lasting_index(&self) -> bool {
        !self.indexes.is_empty() && self.special.as_ref().is_some_and(|it| it.plan.shape == Shape::Listed)
    }

    /// Tells native code what it may do now. It must follow whatever the machine does to a special store.
    #[inline(always)]
    pub fn publish(&mut self) {
        let Some(special) = &self.special else { return };
        self.all.skip_erased();
        self.gate = special.directory.gate();
        self.erased.bound = self.erased.address(self.purge_threshold());
        // Native code keeps up no index.
        self.spare.bound = if self.indexes.is_empty() { self.spare.address(0) } else { isize::MAX as usize };
        let may_clear = self.is_bare && self.indexes.is_empty();
        self.clear_bound = if may_clear { self.spare.address(special.most_spare) } else { 0 };
        if matches!(special.plan.shape, Shape::Single) {
            self.mirror();
        }
    }

    /// Gives native code blank facts to fill, if it has run out of them.
    pub fn stock(&mut self) {
        let Some(special) = self.special.as_ref().filter(|_| self.spare.len() == 0) else { return };
        if special.plan.shape != Shape::Single && self.indexes.is_empty() {
            let (blank, count) = (vec![Cell::NIL; self.arity], BATCH.min(special.most_spare));
            (0..count).for_each(|_| self.spare.push(Clause::new(&blank, false, Origin::Asserted)));
        }
    }

    /// Gives a bitmap the array by which a key finds its clause, unless memory is to be saved.
    pub fn add_slots(&mut self) {
        let wants = |special: &&mut Box<Special>| !special.plan.declaration.saves_space;
        if let Some(special) = self.special.as_mut().filter(wants).filter(|it| it.directory.lacks_slots()) {
            special.directory.add_slots(self.all.clauses());
        }
    }

    /// Adds a last clause where the open cursors are not known, so an outgrown buffer waits for the next purge.
    pub(super) fn insert_beside_any_cursor(&mut self, clause: Clause) {
        self.insert(clause, false, |_| vec![Cursor::EVERYWHERE]);
    }

    pub fn mark_declared_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        let sources = self.special.iter().chain(&self.dormant).map(|special| special.source.cells());
        sources.chain(self.single_fact()).for_each(|cells| stored_atoms(cells, &mut *mark));
    }
}
