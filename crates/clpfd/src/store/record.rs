//! The layout of the store's records. Reading one checks its functor, so a forged one is merely ignored.

use ronri_term::{Atom, Cell, Functor, Heap, Tag, WORD};

/// What can happen to a domain. Whoever watches a variable is told when it is fixed.
pub mod event {
    pub const FIXED: i64 = 1;
    pub const MIN: i64 = 2;
    pub const MAX: i64 = 4;
    pub const HOLE: i64 = 8;
    pub const BOUNDS: i64 = MIN | MAX;
    pub const ANY: i64 = FIXED | BOUNDS | HOLE;
}

/// The slots of a variable's attribute.
pub(super) mod slot {
    /// An integer or `inf`, and always a member of the domain.
    pub const MIN: usize = 0;
    pub const MAX: usize = 1;
    /// Which values between the bounds are members: all if it is `[]`, the bits of an integer, the
    /// bits of the arguments of `WORDS`, or the intervals in `RANGES`. Bits outside the bounds mean nothing.
    pub const SHAPE: usize = 2;
    /// The value that the first bit stands for.
    pub const BASE: usize = 3;
    /// The events that some watcher waits for, and above them the additions left until the chains are tidied.
    pub const INTEREST: usize = 4;
    pub const WATCHERS: usize = 5;
    pub const EXCLUSIONS: usize = 6;
}

pub(super) const STATE: Atom = Atom::latin1(b'd');
pub(super) const STATE_SLOTS: usize = 7;
pub(super) const WORDS: Atom = Atom::latin1(b'b');
pub(super) const RANGES: Atom = Atom::latin1(b'r');
/// A propagator, the events that wake it, and the next watcher.
pub(super) const WATCHER: Atom = Atom::latin1(b'w');
/// The three parts of an exclusion, and the next one.
pub(super) const EXCLUSION: Atom = Atom::latin1(b'x');
/// A status, a kind, and the operands.
pub(super) const PROPAGATOR: Atom = Atom::latin1(b'p');

pub(super) const IDLE: Cell = Cell::int(0);
pub(super) const QUEUED: Cell = Cell::int(1);
pub(super) const RETIRED: Cell = Cell::int(2);

/// The arguments of a record, as they are.
#[inline(always)]
pub(super) fn fields<const N: usize>(heap: &Heap, cell: Cell, name: Atom) -> Option<[Cell; N]> {
    (cell.tag() == Tag::Struct && heap.read(cell.address()) == Functor::new(name, N).header())
        .then(|| std::array::from_fn(|index| heap.read(cell.address() + (index + 1) * WORD)))
}

/// The value of a cell that holds a small integer.
#[inline(always)]
pub(super) fn number(cell: Cell) -> i64 {
    cell.bits() as i64 >> 3
}

/// How a linear sum stands to a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Differ,
    AtMost,
}

macro_rules! kinds {
    ($($kind:ident $name:literal,)*) => {
        /// What a propagator enforces. Its module describes the operands.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind { $($kind),* }

        impl Kind {
            const ALL: &[Kind] = &[$(Kind::$kind),*];

            /// The name by which the library knows it.
            pub fn name(self) -> &'static str {
                match self { $(Kind::$kind => $name),* }
            }
        }
    };
}

kinds! {
    Equal "#=", Differ "#\\=", AtMost "#=<", Function "function", Connective "connective", Member "in",
    AllDifferent "all_different", Lexical "lex_chain", Element "element", Table "tuples_in",
    AllDistinct "all_distinct", Circuit "circuit", Cardinality "global_cardinality", Cumulative "cumulative",
}

impl Kind {
    pub fn named(name: &str) -> Option<Kind> {
        Kind::ALL.iter().copied().find(|kind| kind.name() == name)
    }

    pub fn relation(self) -> Option<Relation> {
        match self {
            Kind::Equal => Some(Relation::Equal),
            Kind::Differ => Some(Relation::Differ),
            Kind::AtMost => Some(Relation::AtMost),
            _ => None,
        }
    }

    /// Whether the kind, as a record holds it, should wait until the cheap propagators are done.
    #[inline(always)]
    pub(super) fn is_costly(kind: Cell) -> bool {
        number(kind) >= Kind::Element as i64
    }
}

impl From<Relation> for Kind {
    fn from(relation: Relation) -> Kind {
        match relation {
            Relation::Equal => Kind::Equal,
            Relation::Differ => Kind::Differ,
            Relation::AtMost => Kind::AtMost,
        }
    }
}

/// A propagator's record.
#[derive(Clone, Copy, Debug)]
pub struct Propagator {
    pub cell: Cell,
    /// The number of operands.
    pub count: usize,
}

impl Propagator {
    #[inline(always)]
    pub fn read(heap: &Heap, cell: Cell) -> Option<Propagator> {
        let functor = (cell.tag() == Tag::Struct).then(|| Functor::from_header(heap.read(cell.address())))?;
        (functor.name() == PROPAGATOR && functor.arity() >= 2)
            .then(|| Propagator { cell, count: functor.arity() - 2 })
    }

    #[inline(always)]
    pub(super) fn status_address(self) -> usize {
        self.cell.address() + WORD
    }

    #[inline(always)]
    pub(super) fn kind_address(self) -> usize {
        self.cell.address() + 2 * WORD
    }

    #[inline(always)]
    pub fn kind(self, heap: &Heap) -> Kind {
        Kind::ALL[number(heap.read(self.kind_address())) as usize]
    }

    #[inline(always)]
    pub fn is_retired(self, heap: &Heap) -> bool {
        heap.read(self.status_address()) == RETIRED
    }

    #[inline(always)]
    pub fn operand_address(self, index: usize) -> usize {
        assert!(index < self.count);
        self.cell.address() + (3 + index) * WORD
    }

    /// The operands, not dereferenced.
    #[inline(always)]
    pub fn operands(self, heap: &Heap) -> &[Cell] {
        heap.slice(self.cell.address() + 3 * WORD, self.count)
    }
}
