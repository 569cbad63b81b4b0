//! Sets of the kinds of cell that a register may hold.

use ronri_clause::TypeTest;
use ronri_term::{Cell, Tag};
use std::ops::{BitAnd, BitOr, Sub};

/// A set of kinds of cell. Each kind's bit is its tag, and the header tag's bit stands for `LINK`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Types(pub u8);

impl Types {
    pub const NONE: Types = Types(0);
    pub const INT: Types = Types::of(Tag::Int);
    /// A reference to itself.
    pub const UNBOUND: Types = Types::of(Tag::Ref);
    pub const ATOM: Types = Types::of(Tag::Atom);
    pub const LIST: Types = Types::of(Tag::List);
    pub const STRUCT: Types = Types::of(Tag::Struct);
    /// An unbound variable with attributes.
    pub const ATTRIBUTED: Types = Types::of(Tag::Attributed);
    pub const BOXED: Types = Types::of(Tag::Boxed);
    /// A reference to a variable that has been bound.
    pub const LINK: Types = Types::of(Tag::Header);

    /// Equal to another cell only if the two are the same word.
    pub const IMMEDIATE: Types = Types(Types::INT.0 | Types::ATOM.0);
    pub const COMPOUND: Types = Types(Types::LIST.0 | Types::STRUCT.0);
    pub const NONVAR: Types = Types(Types::IMMEDIATE.0 | Types::COMPOUND.0 | Types::BOXED.0);
    pub const VAR: Types = Types(Types::UNBOUND.0 | Types::ATTRIBUTED.0);
    pub const ANY: Types = Types(u8::MAX);

    pub(crate) const NAMES: [&str; 8] =
        ["int", "unbound", "atom", "list", "struct", "attributed", "boxed", "link"];

    pub const fn of(tag: Tag) -> Types {
        Types(1 << tag as u8)
    }

    pub(crate) fn of_constant(cell: Cell) -> Types {
        Types::of(cell.tag())
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn meets(self, other: Types) -> bool {
        self.0 & other.0 != 0
    }

    pub fn contains(self, other: Types) -> bool {
        other.0 & !self.0 == 0
    }

    /// The kinds for which a test surely holds, and those for which it depends on what the box holds.
    pub(crate) fn passing(test: TypeTest) -> (Types, Types) {
        match test {
            TypeTest::Var => (Types::VAR, Types::NONE),
            TypeTest::Nonvar => (Types::NONVAR, Types::NONE),
            TypeTest::Atom => (Types::ATOM, Types::NONE),
            TypeTest::Atomic => (Types::IMMEDIATE | Types::BOXED, Types::NONE),
            TypeTest::Compound => (Types::COMPOUND, Types::NONE),
            TypeTest::Callable => (Types::COMPOUND | Types::ATOM, Types::NONE),
            TypeTest::Number | TypeTest::Integer => (Types::INT, Types::BOXED),
            TypeTest::Float => (Types::NONE, Types::BOXED),
        }
    }
}

impl BitOr for Types {
    type Output = Types;

    fn bitor(self, other: Types) -> Types {
        Types(self.0 | other.0)
    }
}

impl BitAnd for Types {
    type Output = Types;

    fn bitand(self, other: Types) -> Types {
        Types(self.0 & other.0)
    }
}

impl Sub for Types {
    type Output = Types;

    fn sub(self, other: Types) -> Types {
        Types(self.0 & !other.0)
    }
}
