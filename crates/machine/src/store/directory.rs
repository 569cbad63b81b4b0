//! From a declared key to its one clause: an array or a bitmap for a range, and a closed hash table for the rest.
//!
//! It has the clauses whose key is all constants. An erased one stays in its slot until it is purged or
//! its key comes back, so an erasure only stamps the clause, and clears its bit if it has one.

use super::clause::Clause;
use ronri_clause::declaration::{KeyRange, Shape};
use ronri_term::{Cell, WORD};

/// The hash of a key is the top bits of a product, which takes in one cell after another.
pub const HASH_MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
/// The most keys that a table has room for before it has any.
const MAX_RESERVED: usize = 1 << 22;

/// What a call can match.
#[derive(Clone, Copy)]
pub(crate) enum Found {
    Nothing,
    /// A fact that is equal to the call.
    Present,
    Clause(Clause),
}

/// Native code uses the fields that the crate can see, the first three of which are addresses.
#[derive(Default)]
#[repr(C)]
pub(crate) struct Directory {
    /// Zero while a bitmap has no array beside it.
    pub slots: usize,
    pub bits: usize,
    pub table: usize,
    pub shift: usize,
    /// The offset of the table's last word.
    pub mask: usize,
    /// How many more words of the table may be taken.
    pub room: usize,
    /// Empty if there is no key, and the directory does nothing.
    key: Vec<usize>,
    range: Option<KeyRange>,
    slot_words: Vec<usize>,
    bit_words: Vec<u64>,
    table_words: Vec<usize>,
    /// How many live clauses have a variable in their key, and so may match any.
    open: usize,
}

/// Where a key belongs.
enum Place {
    Range(usize),
    Table,
    Open,
    /// It has a compound or a box, which no key of constants matches.
    Nowhere,
}

impl Directory {
    pub fn new(shape: &Shape, expected: usize) -> Directory {
        let Shape::Keyed { key, range, bitmap, hashed } = shape else { return Directory::default() };
        let mut directory = Directory { key: key.clone(), range: *range, ..Directory::default() };
        match range {
            Some(range) if *bitmap => {
                directory.bit_words = vec![0; range.length.div_ceil(64)];
                directory.bits = directory.bit_words.as_mut_ptr() as usize;
            }
            Some(_) => directory.add_slots(std::iter::empty()),
            None => {}
        }
        directory.resize(if *hashed { expected.min(MAX_RESERVED) } else { 0 });
        directory
    }

    /// The value of the store's gate.
    pub fn gate(&self) -> usize {
        if self.open > 0 { 0 } else { self.range.map_or(1, |range| range.length) }
    }

    /// Whether a bitmap could have an array of its clauses beside it, and has none yet.
    pub fn lacks_slots(&self) -> bool {
        self.slots == 0 && self.range.is_some_and(KeyRange::fits_array)
    }

    pub fn add_slots(&mut self, clauses: impl Iterator<Item = Clause>) {
        self.slot_words = vec![0; self.range.map_or(0, |range| range.length)];
        self.slots = self.slot_words.as_mut_ptr() as usize;
        for clause in clauses {
            if let Place::Range(index) = self.place(|at| clause.cells()[at]) {
                self.slot_words[index] = clause.to_word();
            }
        }
    }

    #[inline(always)]
    fn place(&self, cell_at: impl Fn(usize) -> Cell) -> Place {
        if let Some(range) = self.range
            && let index = range.index(cell_at(self.key[0]))
            && index < range.length
        {
            return Place::Range(index);
        }
        let mut place = if self.key.is_empty() { Place::Nowhere } else { Place::Table };
        for cell in self.key.iter().map(|&at| cell_at(at)) {
            if cell.is_var() {
                return Place::Open;
            } else if !cell.is_immediate() {
                place = Place::Nowhere;
            }
        }
        place
    }

    fn home(&self, cell_at: impl Fn(usize) -> Cell) -> usize {
        let mix =
            |hash: u64, &at: &usize| hash.wrapping_add(cell_at(at).bits()).wrapping_mul(HASH_MULTIPLIER);
        (self.key.iter().fold(0, mix) >> self.shift) as usize
    }

    /// The word of the table that has a key, or the empty one where it would go.
    #[inline]
    fn probe(&self, cell_at: impl Fn(usize) -> Cell) -> usize {
        let mut index = self.home(&cell_at);
        while let Some(clause) = Clause::from_word(self.table_words[index])
            && self.key.iter().any(|&at| clause.cells()[at] != cell_at(at))
        {
            index = (index + 1) & (self.table_words.len() - 1);
        }
        index
    }

    /// Gives the table room for this many more keys. It is at most half full.
    fn resize(&mut self, more: usize) {
        let old = std::mem::take(&mut self.table_words);
        let live = || old.iter().filter_map(|&word| Clause::from_word(word)).filter(|it| !it.is_erased());
        let (count, more) = (live().count(), more.max(4));
        let length = (2 * (count + more)).next_power_of_two();
        self.table_words = vec![0; length];
        (self.table, self.mask) = (self.table_words.as_mut_ptr() as usize, (length - 1) * WORD);
        (self.shift, self.room) = (64 - length.ilog2() as usize, length / 2 - count);
        for clause in live() {
            let index = self.probe(|at| clause.cells()[at]);
            self.table_words[index] = clause.to_word();
        }
    }

    /// What the dereferenced arguments of a call can match, if the key settles that.
    #[inline]
    pub fn find(&self, cell_at: impl Fn(usize) -> Cell) -> Option<Found> {
        let word = match self.place(&cell_at) {
            _ if self.open > 0 => return None,
            Place::Range(index) if self.slots != 0 => self.slot_words[index],
            Place::Range(index) if self.bit_words[index / 64] >> (index % 64) & 1 == 1 => {
                return Some(Found::Present);
            }
            Place::Range(_) => 0,
            Place::Table => self.table_words[self.probe(cell_at)],
            Place::Open | Place::Nowhere => return None,
        };
        Some(Clause::from_word(word).filter(|it| !it.is_erased()).map_or(Found::Nothing, Found::Clause))
    }

    /// Adds a clause whose key no live one has.
    #[inline]
    pub fn insert(&mut self, clause: Clause) {
        let cell_at = |at: usize| clause.cells()[at];
        match self.place(cell_at) {
            Place::Range(index) => {
                self.bit_words.get_mut(index / 64).into_iter().for_each(|word| *word |= 1 << (index % 64));
                self.slot_words.get_mut(index).into_iter().for_each(|word| *word = clause.to_word());
            }
            Place::Table => {
                if self.room == 0 {
                    self.resize(self.table_words.len() / 4);
                }
                let index = self.probe(cell_at);
                self.room -= usize::from(self.table_words[index] == 0);
                self.table_words[index] = clause.to_word();
            }
            Place::Open => self.open += 1,
            Place::Nowhere => {}
        }
    }

    #[inline(always)]
    pub fn erase(&mut self, clause: Clause) {
        if self.bits == 0 && self.open == 0 {
            return;
        }
        match self.place(|at| clause.cells()[at]) {
            Place::Range(index) if self.bits != 0 => self.bit_words[index / 64] &= !(1 << (index % 64)),
            Place::Open => self.open -= 1,
            _ => {}
        }
    }

    /// Drops a clause that is about to be freed, unless another has taken its place.
    #[inline(always)]
    pub fn forget(&mut self, clause: Clause) {
        match self.place(|at| clause.cells()[at]) {
            Place::Range(index) => {
                let slot = self.slot_words.get_mut(index).filter(|word| **word == clause.to_word());
                slot.into_iter().for_each(|word| *word = 0);
            }
            Place::Table => self.remove(clause),
            Place::Open | Place::Nowhere => {}
        }
    }

    /// Each later word of the run moves into the hole if its probe passes there.
    fn remove(&mut self, clause: Clause) {
        let (mut hole, mask) = (self.probe(|at| clause.cells()[at]), self.table_words.len() - 1);
        if self.table_words[hole] != clause.to_word() {
            return;
        }
        let mut index = (hole + 1) & mask;
        while let Some(later) = Clause::from_word(self.table_words[index]) {
            let home = self.home(|at| later.cells()[at]);
            if index.wrapping_sub(home) & mask >= index.wrapping_sub(hole) & mask {
                (self.table_words[hole], hole) = (later.to_word(), index);
            }
            index = (index + 1) & mask;
        }
        (self.table_words[hole], self.room) = (0, self.room + 1);
    }
}
