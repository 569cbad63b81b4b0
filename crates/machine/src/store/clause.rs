//! A stored clause: a small header, then the head's arguments, the body if it is a rule, and their parts.
#![allow(unsafe_code)]

use ronri_term::{Atom, Cell, Functor, Heap, Tag, WORD};
use std::alloc::{Layout, alloc, dealloc, handle_alloc_error};
use std::cell::Cell as Mutable;
use std::hash::BuildHasher;
use std::ptr::NonNull;

/// The stamps of a live fact whose arguments are all constants, and of any other live clause.
pub const FLAT: u64 = u64::MAX;
const LIVE: u64 = FLAT - 1;
const NO_FILE: u32 = u32::MAX;

/// Where a clause came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// It makes an undefined predicate dynamic, and cannot be added to a static one.
    Asserted,
    /// It makes an undefined predicate static.
    Source { file: Atom, line: u32 },
}

impl Origin {
    pub fn file(self) -> Option<Atom> {
        if let Origin::Source { file, .. } = self { Some(file) } else { None }
    }
}

#[repr(C)]
struct Header {
    /// The generation that erased it.
    erased: Mutable<u64>,
    /// The address of its code, or zero.
    code: Mutable<usize>,
    file: u32,
    /// Without a file, it counts the runs that the clause has had as a term.
    line: Mutable<u32>,
    length: u32,
    is_rule: bool,
    /// Whether a clause reference has been made for it.
    referenced: Mutable<bool>,
    is_flat: bool,
    /// Whether its code belongs to the known clause that it is a copy of.
    borrows_code: Mutable<bool>,
}

/// A clause in a store, valid until that store is purged after the clause is erased.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Clause(NonNull<Header>);

// SAFETY: a clause belongs to one engine and moves between threads only together with it.
unsafe impl Send for Clause {}

fn layout(cells: usize) -> Layout {
    Layout::array::<u64>(size_of::<Header>() / WORD + cells).expect("a clause's length fits 32 bits")
}

impl Clause {
    /// The most cells in a clause.
    pub(crate) const MAX_CELLS: usize = u32::MAX as usize;

    /// Where native code finds the stamp and the first cell.
    pub(crate) const STAMP: usize = std::mem::offset_of!(Header, erased);
    pub(crate) const CELLS: usize = size_of::<Header>();

    #[inline]
    pub(crate) fn new(cells: &[Cell], is_rule: bool, origin: Origin) -> Clause {
        let layout = layout(cells.len());
        // SAFETY: the layout is not empty.
        let memory = NonNull::new(unsafe { alloc(layout) }.cast::<Header>());
        let clause = Clause(memory.unwrap_or_else(|| handle_alloc_error(layout)));
        // SAFETY: the memory has room for the header and the cells, and nothing else refers to it.
        unsafe { clause.fill(cells, is_rule, origin) }
    }

    /// Makes a clause that nothing refers to any more into another of the same length.
    #[inline]
    pub(crate) fn reuse(self, cells: &[Cell], is_rule: bool, origin: Origin) -> Clause {
        assert_eq!(self.cells().len(), cells.len());
        // SAFETY: the length is the same, and only a store that has purged the clause calls this.
        unsafe { self.fill(cells, is_rule, origin) }
    }

    /// The memory must have room for this many cells, and no reference into it may be alive.
    #[inline(always)]
    unsafe fn fill(self, cells: &[Cell], is_rule: bool, origin: Origin) -> Clause {
        let (file, line) = match origin {
            Origin::Asserted => (NO_FILE, 0),
            Origin::Source { file, line } => (file.index(), line),
        };
        let mut is_flat = !is_rule;
        for (index, &cell) in cells.iter().enumerate() {
            is_flat &= cell.is_immediate();
            // SAFETY: the caller vouches for the room.
            unsafe { self.0.add(1).cast::<Cell>().add(index).write(cell) };
        }
        let header = Header {
            erased: if is_flat { FLAT } else { LIVE }.into(),
            code: 0.into(),
            file,
            line: line.into(),
            length: cells.len() as u32,
            is_rule,
            referenced: false.into(),
            is_flat,
            borrows_code: false.into(),
        };
        // SAFETY: as above.
        unsafe { self.0.write(header) };
        self
    }

    /// The word that stands for a clause or for none in a table.
    #[inline(always)]
    pub(super) fn to_word(self) -> usize {
        self.0.as_ptr() as usize
    }

    #[inline(always)]
    pub(super) fn from_word(word: usize) -> Option<Clause> {
        NonNull::new(word as *mut Header).map(Clause)
    }

    pub(crate) fn free(self) {
        // SAFETY: `new` allocated this layout, and the store frees each clause once.
        unsafe { dealloc(self.0.as_ptr().cast(), layout(self.cells().len())) }
    }

    #[inline(always)]
    fn header(&self) -> &Header {
        // SAFETY: the clause is valid (see the type), and is only changed through cells.
        unsafe { self.0.as_ref() }
    }

    /// The stored cells, which start with the head's arguments and then a rule's body.
    #[inline(always)]
    pub fn cells(&self) -> &[Cell] {
        // SAFETY: `new` put this many cells after the header, and they never change.
        unsafe { std::slice::from_raw_parts(self.0.add(1).cast().as_ptr(), self.header().length as usize) }
    }

    #[inline(always)]
    pub fn is_rule(self) -> bool {
        self.header().is_rule
    }

    /// Whether it is a fact whose arguments are all atoms or small integers.
    #[inline(always)]
    pub(crate) fn is_flat(self) -> bool {
        self.header().is_flat
    }

    /// Whether it is a flat fact with nothing but its cells, like those that native code adds.
    #[inline(always)]
    pub(super) fn is_bare(self) -> bool {
        let header = self.header();
        header.is_flat && !header.referenced.get() && header.file == NO_FILE && header.code.get() == 0
    }

    pub(crate) fn borrows_code(&self) -> &Mutable<bool> {
        &self.header().borrows_code
    }

    pub fn origin(self) -> Origin {
        match self.header() {
            Header { file: NO_FILE, .. } => Origin::Asserted,
            Header { file, line, .. } => Origin::Source { file: Atom::from_index(*file), line: line.get() },
        }
    }

    /// Counts a run of an asserted clause, and gives how many it has had.
    #[inline]
    pub(crate) fn count_run(self) -> Option<u32> {
        let Header { file: NO_FILE, line: runs, .. } = self.header() else { return None };
        runs.update(|runs| runs.saturating_add(1));
        Some(runs.get())
    }

    #[inline(always)]
    pub fn is_erased(self) -> bool {
        self.header().erased.get() < LIVE
    }

    #[inline(always)]
    pub(crate) fn is_visible(self, generation: u64) -> bool {
        self.header().erased.get() > generation
    }

    #[inline(always)]
    pub(crate) fn set_erased(self, generation: u64) {
        self.header().erased.set(generation);
    }

    #[inline(always)]
    pub(crate) fn code_address(&self) -> &Mutable<usize> {
        &self.header().code
    }

    pub(crate) fn referenced(&self) -> &Mutable<bool> {
        &self.header().referenced
    }

    /// Whether an argument of the head may match a call with a key.
    #[inline(always)]
    pub(crate) fn admits(self, position: usize, call: Key) -> bool {
        let cell = self.cells()[position];
        cell.is_var() || self.key_of_cell(cell) == call
    }

    #[inline(always)]
    fn key_of_cell(self, cell: Cell) -> Key {
        Key::of(cell, |offset| &self.cells()[offset / WORD..])
    }

    /// The key of the subterm at a path of argument positions.
    pub(crate) fn key_at(self, path: &[u8]) -> Key {
        let cells = self.cells();
        let mut cell = cells[path[0] as usize];
        for &position in &path[1..] {
            let (at, position) = (cell.address() / WORD, position as usize);
            cell = match cell.tag() {
                Tag::List if position < 2 => cells[at + position],
                Tag::Struct if position < Functor::from_header(cells[at]).arity() => cells[at + 1 + position],
                Tag::Ref => return Key::ANY,
                _ => return Key::ABSENT,
            };
        }
        self.key_of_cell(cell)
    }
}

/// What decides at a glance that two terms cannot unify: a constant, a functor, or the hash of a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key(pub u64);

impl Key {
    /// The key of a variable.
    pub const ANY: Key = Key(Tag::Ref as u64);
    /// The key at a path that a term does not have.
    const ABSENT: Key = Key(Tag::Attributed as u64);

    #[inline(always)]
    fn of<'a>(cell: Cell, words_at: impl Fn(usize) -> &'a [Cell]) -> Key {
        // Tests in order of likelihood predict better than a jump table.
        if cell.is_immediate() {
            Key(cell.bits())
        } else if cell.is_compound() {
            Key(if cell.tag() == Tag::List { Functor::LIST.header() } else { words_at(cell.address())[0] }
                .bits())
        } else if cell.is_var() {
            Key::ANY
        } else {
            Key::of_box(words_at(cell.address()))
        }
    }

    #[inline(never)]
    fn of_box(words: &[Cell]) -> Key {
        Key(rustc_hash::FxBuildHasher.hash_one(&words[..=words[0].raw_words()]) << 3 | Tag::Boxed as u64)
    }

    /// Whether a clause with this key may match a call with another.
    #[inline(always)]
    pub fn admits(self, call: Key) -> bool {
        self == call || self == Key::ANY
    }
}

/// The key of a term on the heap.
#[inline(always)]
pub(crate) fn key_of(heap: &Heap, cell: Cell) -> Key {
    let cell = heap.deref(cell);
    Key::of(cell, |address| heap.slice(address, 1 + heap.read(address).raw_words()))
}

/// Up to two arguments of a call, by which a scan passes over clauses that cannot match.
#[derive(Clone, Copy)]
pub(crate) struct Filter(pub(super) [(usize, Key); 2]);

impl Filter {
    pub const NONE: Filter = Filter([(0, Key::ANY); 2]);

    #[inline(always)]
    pub(super) fn admits(&self, clause: Clause) -> bool {
        let [(first, first_key), (second, second_key)] = self.0;
        first_key == Key::ANY
            || clause.admits(first, first_key)
                && (second_key == Key::ANY || clause.admits(second, second_key))
    }
}
