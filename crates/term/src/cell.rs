//! The 64-bit cell and its 3-bit tag. Small integers have tag 0, so they add and compare as cells.

use crate::atom::{self, Atom};

/// The low three bits of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Tag {
    /// A 61-bit integer.
    Int = 0,
    /// The address of a heap cell. An unbound variable refers to itself.
    Ref = 1,
    /// An index into the atom table.
    Atom = 2,
    /// The address of a head and a tail.
    List = 3,
    /// The address of a functor header and its arguments.
    Struct = 4,
    /// Like `Ref`, for a variable whose attributes are in the next cell. It shares the low two bits
    /// of `Ref`, so one test finds both.
    Attributed = 5,
    /// The address of a box header and its raw words: a float, big integer, rational or string.
    Boxed = 6,
    /// The first word of a structure or box; never a term.
    Header = 7,
}

/// A term, or a word of one. A cell that holds an address is valid until the heap is next collected
/// or cut back, neither of which happens inside a built-in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Cell(u64);

const BOX_HEADER: u64 = 0b1111;

impl Cell {
    /// The least small integer.
    pub const MIN_INT: i64 = -(1 << 60);
    /// The greatest small integer.
    pub const MAX_INT: i64 = (1 << 60) - 1;
    /// The empty list.
    pub const NIL: Cell = Cell::atom(atom::NIL);

    /// The cell with these bits. Only the machine may make one that holds an address.
    #[inline(always)]
    pub const fn from_bits(bits: u64) -> Cell {
        Cell(bits)
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    /// A small integer, which must be within `MIN_INT..=MAX_INT`. `Heap::integer` takes any `i64`.
    #[inline(always)]
    pub const fn int(value: i64) -> Cell {
        debug_assert!(Cell::MIN_INT <= value && value <= Cell::MAX_INT);
        Cell((value << 3) as u64)
    }

    /// A small integer, if the value fits one.
    #[inline(always)]
    pub const fn try_int(value: i64) -> Option<Cell> {
        if (value << 3) >> 3 == value { Some(Cell::int(value)) } else { None }
    }

    #[inline(always)]
    pub const fn atom(atom: Atom) -> Cell {
        Cell((atom.index() as u64) << 3 | Tag::Atom as u64)
    }

    #[inline(always)]
    pub const fn pointer(address: usize, tag: Tag) -> Cell {
        Cell(address as u64 | tag as u64)
    }

    #[inline(always)]
    pub const fn tag(self) -> Tag {
        match self.0 & 7 {
            0 => Tag::Int,
            1 => Tag::Ref,
            2 => Tag::Atom,
            3 => Tag::List,
            4 => Tag::Struct,
            5 => Tag::Attributed,
            6 => Tag::Boxed,
            _ => Tag::Header,
        }
    }

    #[inline(always)]
    pub const fn address(self) -> usize {
        (self.0 & !7) as usize
    }

    /// Whether this dereferenced cell is a variable, attributed or not.
    #[inline(always)]
    pub const fn is_var(self) -> bool {
        self.0 & 3 == 1
    }

    /// Whether this dereferenced cell is a list cell or a structure.
    #[inline(always)]
    pub const fn is_compound(self) -> bool {
        matches!(self.tag(), Tag::List | Tag::Struct)
    }

    /// Whether the cell is a small integer or an atom.
    #[inline(always)]
    pub const fn is_immediate(self) -> bool {
        self.0 & 5 == 0
    }

    /// Whether the cell holds an address.
    #[inline(always)]
    pub const fn is_pointer(self) -> bool {
        (0b0111_1010 >> (self.0 & 7)) & 1 == 1
    }

    /// The value of a dereferenced small integer.
    #[inline(always)]
    pub const fn as_int(self) -> Option<i64> {
        if self.0 & 7 == 0 { Some(self.0 as i64 >> 3) } else { None }
    }

    /// The atom in a dereferenced cell.
    #[inline(always)]
    pub const fn as_atom(self) -> Option<Atom> {
        if self.0 & 7 == Tag::Atom as u64 { Some(Atom::from_index((self.0 >> 3) as u32)) } else { None }
    }

    /// The atom that this word keeps alive, as an atom or as the name of a functor.
    #[inline]
    pub const fn mentioned_atom(self) -> Option<Atom> {
        if self.0 & 15 == Tag::Header as u64 { Some(Functor(self).name()) } else { self.as_atom() }
    }

    #[inline(always)]
    pub(crate) const fn box_header(kind: u8, words: usize) -> Cell {
        Cell((words as u64) << 8 | (kind as u64) << 4 | BOX_HEADER)
    }

    /// How many raw words follow this word: none unless it is a box header.
    #[inline(always)]
    pub const fn raw_words(self) -> usize {
        if self.0 & 15 == BOX_HEADER { (self.0 >> 8) as usize } else { 0 }
    }

    /// How far it is to the next cell, in a scan of a run of cells.
    #[inline(always)]
    pub const fn span(self) -> usize {
        // A branch keeps the scan from waiting for each cell before it knows where the next one is.
        match self.raw_words() {
            0 => 1,
            words => {
                std::hint::cold_path();
                1 + words
            }
        }
    }

    #[inline(always)]
    pub(crate) const fn box_kind(self) -> u8 {
        (self.0 >> 4) as u8 & 15
    }
}

impl From<Atom> for Cell {
    #[inline(always)]
    fn from(atom: Atom) -> Cell {
        Cell::atom(atom)
    }
}

/// A name and an arity, in the form of a structure's header.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Functor(Cell);

impl Functor {
    /// The greatest arity of a term.
    pub const MAX_ARITY: usize = (1 << 28) - 1;
    /// Where the name's index and the arity start in a header.
    pub const NAME_SHIFT: u32 = 32;
    pub const ARITY_SHIFT: u32 = 4;
    /// The list constructor, which is never stored as a header.
    pub const LIST: Functor = Functor::new(atom::DOT, 2);

    #[inline(always)]
    pub const fn new(name: Atom, arity: usize) -> Functor {
        assert!(arity <= Functor::MAX_ARITY);
        Functor(Cell(
            (name.index() as u64) << Functor::NAME_SHIFT
                | (arity as u64) << Functor::ARITY_SHIFT
                | Tag::Header as u64,
        ))
    }

    /// The functor in a structure's header.
    #[inline(always)]
    pub const fn from_header(header: Cell) -> Functor {
        Functor(header)
    }

    #[inline(always)]
    pub const fn header(self) -> Cell {
        self.0
    }

    #[inline(always)]
    pub const fn name(self) -> Atom {
        Atom::from_index((self.0.0 >> Functor::NAME_SHIFT) as u32)
    }

    #[inline(always)]
    pub const fn arity(self) -> usize {
        (self.0.0 as u32 >> Functor::ARITY_SHIFT) as usize
    }
}
