//! The general clause store: clauses in order, with indexes built on demand, under the logical update view.
//!
//! A cursor is a range of a clause list and a generation. Clauses are added outside every open range,
//! and an erased clause stays in place, stamped with its generation, until no cursor can see it.

mod clause;
mod index;
mod list;

pub use clause::Clause;
use clause::{Key, key_of};
pub(crate) use list::Cursor;

use crate::stack::Choice;
use index::Indexes;
use list::{Buffer, List};
use ronri_term::{Cell, Heap};
use rustc_hash::FxHashSet;

/// A list up to this long is searched without an index.
const SCANNED: usize = 8;
/// The least number of erasures between two purges.
const PURGE_STEP: usize = 16;

/// What an update must know of the cursors open on a store.
pub(crate) struct Update<'a> {
    cursors: &'a [Cursor],
    /// Buffers that have been outgrown while a cursor was inside them.
    retired: &'a mut Vec<Buffer>,
}

pub(crate) struct Store {
    arity: usize,
    all: List,
    count: usize,
    /// Bit N is set if some clause has had a bound argument N.
    discriminating: u64,
    indexes: Indexes,
    erased: Vec<Clause>,
    /// A purge is due when `erased` is this long.
    purge_at: usize,
    retired: Vec<Buffer>,
    /// No choice point older than this holds a cursor on the store.
    pub oldest_cursor: Choice,
}

/// Up to two arguments of a call, by which a scan passes over clauses that cannot match.
#[derive(Clone, Copy)]
pub(crate) struct Filter([(usize, Key); 2]);

impl Filter {
    #[inline(always)]
    fn admits(&self, clause: Clause) -> bool {
        let [(first, first_key), (second, second_key)] = self.0;
        first_key == Key::ANY
            || clause.admits(first, first_key)
                && (second_key == Key::ANY || clause.admits(second, second_key))
    }
}

impl Store {
    /// The value of `oldest_cursor` when there is no cursor.
    pub const NO_CURSOR: Choice = Choice(usize::MAX);

    pub fn new(arity: usize) -> Store {
        Store {
            arity,
            all: List::default(),
            count: 0,
            discriminating: 0,
            indexes: Indexes::default(),
            erased: Vec::new(),
            purge_at: PURGE_STEP,
            retired: Vec::new(),
            oldest_cursor: Store::NO_CURSOR,
        }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn clauses(&self) -> impl Iterator<Item = Clause> {
        self.all.clauses()
    }

    /// The clauses that the store owns, erased ones included.
    pub fn owned(&self) -> impl Iterator<Item = Clause> {
        self.clauses().chain(self.erased.iter().copied())
    }

    #[inline(always)]
    pub fn filter(&self, heap: &Heap, arguments: &[Cell]) -> Filter {
        let mut filter = Filter([(0, Key::ANY); 2]);
        let (mut positions, mut found) = (self.discriminating, 0);
        while positions != 0 && found < 2 {
            let position = positions.trailing_zeros() as usize;
            let key = key_of(heap, arguments[position]);
            if key != Key::ANY {
                filter.0[found] = (position, key);
                found += 1;
            }
            positions &= positions - 1;
        }
        filter
    }

    /// Opens a cursor on the clauses that may match a call. If a key has only one clause, that comes
    /// back by itself.
    #[inline(always)]
    pub fn open(&mut self, heap: &Heap, arguments: &[Cell], generation: u64) -> (Option<Clause>, Cursor) {
        if self.count > SCANNED {
            return self.indexes.open(&mut self.all, heap, arguments, generation);
        }
        (None, self.all.open(generation))
    }

    /// Adds a clause at one end. `cursors` is asked for only if a list has no room at that end.
    pub fn insert(&mut self, clause: Clause, first: bool, cursors: &mut dyn FnMut() -> Vec<Cursor>) {
        let bound = (0..self.arity.min(64)).filter(|&position| clause.key(position) != Key::ANY);
        self.discriminating |= bound.fold(0, |mask, position| mask | 1 << position);
        self.count += 1;
        let mut open = None;
        let mut add = |list: &mut List| {
            if !list.push_in_place(clause, first) {
                let cursors = open.get_or_insert_with(&mut *cursors);
                list.push(clause, first, &mut Update { cursors, retired: &mut self.retired });
            }
        };
        add(&mut self.all);
        self.indexes.insert(clause, first, &mut add);
    }

    /// Erases a live clause, and says whether a purge is due.
    pub fn erase(&mut self, clause: Clause, generation: u64) -> bool {
        clause.set_erased(generation);
        self.count -= 1;
        self.erased.push(clause);
        self.erased.len() >= self.purge_at && self.erased.len() > self.count / 2
    }

    /// Takes erased clauses out of the lists, and hands those that no cursor can see to `free`.
    /// `effort` is what finding the cursors cost, which the next purge waits to be worth.
    pub fn purge(&mut self, cursors: &[Cursor], effort: usize, mut free: impl FnMut(Clause)) {
        let mut update = Update { cursors, retired: &mut self.retired };
        self.all.compact(&mut update);
        self.indexes.clear(&mut update);
        self.retired.retain(|buffer| cursors.iter().any(|cursor| buffer.holds(cursor)));

        let visible: FxHashSet<Clause> =
            cursors.iter().flat_map(|cursor| cursor.erased_but_visible()).collect();
        let walked =
            cursors.iter().map(|cursor| cursor.forget(|clause| !visible.contains(&clause))).sum::<usize>();
        self.erased.extract_if(.., |clause| !visible.contains(clause)).for_each(&mut free);
        self.purge_at = 2 * self.erased.len() + PURGE_STEP + (effort + walked) / 4;
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        self.owned().collect::<Vec<_>>().into_iter().for_each(Clause::free);
    }
}
