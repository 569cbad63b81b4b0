//! The clause store: clauses in order, with indexes built on demand, under the logical update view. A
//! declaration adds a special store in front of it, and one that is broken simply takes that away.
//!
//! A cursor is a range of a clause list and a generation. Clauses are added outside every open range,
//! and an erased clause stays in place, stamped with its generation, until no cursor can see it.

mod clause;
mod directory;
mod gate;
mod index;
mod list;
mod pile;
mod single;
mod special;

pub use clause::{Clause, FLAT, Origin};
use clause::{Key, key_of};
pub use directory::HASH_MULTIPLIER;
pub(crate) use directory::{Directory, Found};
pub(crate) use list::Cursor;
pub use single::VACANT;
pub(crate) use special::{KnownClauses, Special};

pub(crate) use clause::Filter;
use index::{Indexes, SCANNED};
use list::{Buffer, List, Update};
use pile::Pile;
use ronri_term::{Cell, Heap};
use rustc_hash::FxHashSet;
use special::PURGE_STEP;

/// How many purged flat facts a store without a declaration keeps for reuse.
const SPARE: usize = 64;
/// Generations count in small integers, since cursors keep them in choice points.
const NEXT_GENERATION: u64 = Cell::int(1).bits();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    First,
    Last,
}

/// Native code reads and writes the fields that the crate can see.
#[repr(C)]
pub(crate) struct Store {
    pub all: List,
    pub count: usize,
    /// Counts erasures. A cursor sees the clauses that were erased after it was opened.
    pub generation: u64,
    /// No choice point below this address holds a cursor on the store.
    pub oldest_cursor: usize,
    /// Zero unless native code may use the special store. With a range of keys, it is their number.
    pub gate: usize,
    /// Its bound is where native code leaves an erasure to the machine.
    pub erased: Pile,
    /// Flat facts to reuse. Its bound is where native code leaves an addition to the machine.
    pub spare: Pile,
    /// How high native code may fill `spare` when it empties the store.
    pub clear_bound: usize,
    /// Whether every clause since the store was last emptied has been a flat fact with nothing but its cells.
    pub is_bare: bool,
    pub special: Option<Box<Special>>,
    /// A special store that waits to be declared again, because its source is changing.
    dormant: Option<Box<Special>>,
    /// The words of a predicate of one clause. Native code may read them for as long as the store lives.
    single: Box<[Cell]>,
    arity: usize,
    /// Bit N is set if some clause has had a bound argument N.
    discriminating: u64,
    indexes: Indexes,
    /// A purge is due when `erased` is this long.
    purge_at: usize,
    /// About how many erased clauses calls have had to pass since the last purge.
    passed: usize,
    retired: Vec<Buffer>,
}

impl Store {
    /// The value of `oldest_cursor` when there is no cursor.
    pub const NO_CURSOR: usize = isize::MAX as usize;

    pub fn new(arity: usize) -> Store {
        Store {
            all: List::default(),
            count: 0,
            generation: 0,
            oldest_cursor: Store::NO_CURSOR,
            gate: 0,
            erased: Pile::default(),
            spare: Pile::default(),
            clear_bound: 0,
            is_bare: false,
            special: None,
            dormant: None,
            single: Box::default(),
            arity,
            discriminating: 0,
            indexes: Indexes::default(),
            purge_at: PURGE_STEP,
            passed: 0,
            retired: Vec::new(),
        }
    }

    /// The clauses in order, once the store has been settled.
    pub fn clauses(&self) -> impl Iterator<Item = Clause> {
        self.all.clauses()
    }

    /// The clauses that the store owns, erased and merely known ones included.
    pub fn owned(&self) -> impl Iterator<Item = Clause> {
        let known = self.special.iter().chain(&self.dormant).flat_map(|special| special.known.clauses());
        self.clauses().chain(self.erased.clauses()).chain(known)
    }

    #[inline(always)]
    pub fn filter(&self, heap: &Heap, arguments: &[Cell]) -> Filter {
        let mut filter = Filter::NONE;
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
    pub fn open(&mut self, heap: &Heap, arguments: &[Cell]) -> (Option<Clause>, Cursor) {
        if self.count > SCANNED {
            return self.indexes.open(&mut self.all, heap, arguments, self.generation);
        }
        (None, self.all.open(self.generation))
    }

    /// Notes that a search has passed this many elements, and says whether a purge would now pay.
    #[inline(always)]
    pub fn note_passed(&mut self, elements: usize) -> bool {
        if elements <= 2 * PURGE_STEP {
            return false;
        }
        self.passed += elements.min(self.erased.len());
        self.passed > 8 * (self.count + self.purge_at)
    }

    /// A clause with these cells, in the memory of a purged one if there is any.
    #[inline(always)]
    pub fn make(&mut self, cells: &[Cell], is_rule: bool, origin: Origin) -> Clause {
        let spare = match &mut self.special {
            _ if cells.len() == self.arity => self.spare.pop(),
            Some(special) => special.take_spare(cells.len()),
            None => None,
        };
        spare.map_or_else(|| Clause::new(cells, is_rule, origin), |spare| spare.reuse(cells, is_rule, origin))
    }

    /// Frees a clause that nothing refers to, or keeps it for reuse.
    #[inline(always)]
    fn release(&mut self, clause: Clause, forget: &mut impl FnMut(Clause)) {
        let mut most = SPARE;
        if let Some(special) = &mut self.special {
            special.directory.forget(clause);
            most = special.most_spare;
        }
        if clause.is_bare() && self.spare.len() < most {
            return self.spare.push(clause);
        }
        forget(clause);
        match &mut self.special {
            Some(special) if !clause.is_flat() => special.keep_spare(clause),
            _ => clause.free(),
        }
    }

    /// Adds a clause at one end. `cursors` is asked for only if a list has no room at that end.
    #[inline(always)]
    pub fn insert(
        &mut self,
        clause: Clause,
        first: bool,
        mut cursors: impl FnMut(&mut usize) -> Vec<Cursor>,
    ) {
        let bound = clause.cells()[..self.arity.min(64)].iter().enumerate().filter(|it| !it.1.is_var());
        self.discriminating |= bound.fold(0, |mask, (position, _)| mask | 1 << position);
        self.count += 1;
        self.is_bare &= clause.is_bare();
        let mut open = None;
        let mut add = |list: &mut List| {
            if !list.push_in_place(clause, first) {
                let cursors = open.get_or_insert_with(|| cursors(&mut self.oldest_cursor));
                list.push(clause, first, &mut Update { cursors, retired: &mut self.retired });
            }
        };
        add(&mut self.all);
        self.indexes.insert(clause, first, &mut add);
        if let Some(special) = &mut self.special {
            special.directory.insert(clause);
        }
    }

    /// Erases a live clause.
    #[inline(always)]
    pub fn erase(&mut self, clause: Clause) {
        self.generation += NEXT_GENERATION;
        clause.set_erased(self.generation);
        self.count -= 1;
        self.erased.push(clause);
        if let Some(special) = &mut self.special {
            special.directory.erase(clause);
        }
    }

    /// How many erased clauses make a purge due.
    #[inline(always)]
    fn purge_threshold(&self) -> usize {
        self.purge_at.max(self.count / 2 + 1)
    }

    #[inline(always)]
    pub fn is_purge_due(&self) -> bool {
        self.erased.len() >= self.purge_threshold()
    }

    /// Takes erased clauses out of the lists, and frees those that no cursor can see, after showing them
    /// to `forget`. `effort` is what finding the cursors cost, which the next purge waits to be worth.
    pub fn purge(&mut self, cursors: &[Cursor], effort: usize, mut forget: impl FnMut(Clause)) {
        let mut update = Update { cursors, retired: &mut self.retired };
        self.all.compact(self.count, &mut update);
        self.indexes.purge(self.erased.clauses(), &mut update);
        self.retired.retain(|buffer| cursors.iter().any(|cursor| buffer.holds(cursor)));

        let visible: FxHashSet<Clause> =
            cursors.iter().flat_map(|cursor| cursor.erased_but_visible()).collect();
        let walked =
            cursors.iter().map(|cursor| cursor.forget(|clause| !visible.contains(&clause))).sum::<usize>();
        while let Some(clause) = self.erased.pop() {
            if visible.is_empty() || !visible.contains(&clause) {
                self.release(clause, &mut forget);
            }
        }
        let step = self.special.as_ref().map_or(PURGE_STEP, |special| special.purge_step);
        self.erased.shrink_to(2 * step.max(self.count));
        visible.into_iter().for_each(|clause| self.erased.push(clause));
        (self.purge_at, self.passed) = (2 * self.erased.len() + step + (effort + walked) / 4, 0);
    }

    /// Erases and frees every clause, if that needs no purge: no cursor may be open, and no index lasting.
    #[inline(always)]
    pub fn clear(&mut self, mut forget: impl FnMut(Clause)) {
        let mut cursor = self.all.open(self.generation);
        while let Some(clause) = cursor.take(&Filter::NONE) {
            if let Some(special) = &mut self.special {
                special.directory.erase(clause);
            }
            self.release(clause, &mut forget);
        }
        while let Some(clause) = self.erased.pop() {
            self.release(clause, &mut forget);
        }
        self.all.clear(self.special.as_ref().is_some_and(|special| !special.plan.declaration.saves_space));
        (self.count, self.is_bare) = (0, true);
        if !self.indexes.is_empty() {
            self.indexes.purge(std::iter::empty(), &mut Update { cursors: &[], retired: &mut Vec::new() });
        }
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        let clauses = self.clauses().chain(self.erased.clauses()).chain(self.spare.clauses());
        clauses.collect::<Vec<_>>().into_iter().for_each(Clause::free);
    }
}
