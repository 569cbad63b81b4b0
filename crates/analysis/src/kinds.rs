//! Sets of the kinds that a term can be. Every set but `VARIABLE` still holds after further binding.

use ronri_clause::TypeTest;
use ronri_term::{Cell, Functor, Heap, ListEnd, View};
use std::ops::{BitAnd, BitOr, Not};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kinds(u16);

impl Kinds {
    pub const NONE: Kinds = Kinds(0);
    pub const VARIABLE: Kinds = Kinds(1);
    pub const INTEGER: Kinds = Kinds(1 << 1);
    pub const FLOAT: Kinds = Kinds(1 << 2);
    pub const FRACTION: Kinds = Kinds(1 << 3);
    pub const NIL: Kinds = Kinds(1 << 4);
    /// Any atom but `[]`.
    pub(crate) const NAME: Kinds = Kinds(1 << 5);
    /// A string without `@`, which as a format can call no goal.
    pub(crate) const PLAIN_STRING: Kinds = Kinds(1 << 6);
    pub const STRING: Kinds = Kinds(3 << 6);
    /// The first cell of a proper list.
    pub(crate) const FULL_LIST: Kinds = Kinds(1 << 8);
    /// A list cell that does not lead to `[]`. Binding may change that, so it never comes without `FULL_LIST`.
    pub(crate) const OPEN_LIST: Kinds = Kinds(1 << 9);
    /// A compound that is no list cell.
    pub const STRUCTURE: Kinds = Kinds(1 << 10);

    pub const ANY: Kinds = Kinds((1 << 11) - 1);
    pub const BOUND: Kinds = Kinds(Kinds::ANY.0 & !Kinds::VARIABLE.0);
    pub const NUMBER: Kinds = Kinds(Kinds::INTEGER.0 | Kinds::FLOAT.0 | Kinds::FRACTION.0);
    pub const ATOM: Kinds = Kinds(Kinds::NIL.0 | Kinds::NAME.0);
    pub const ATOMIC: Kinds = Kinds(Kinds::NUMBER.0 | Kinds::ATOM.0 | Kinds::STRING.0);
    pub const LIST: Kinds = Kinds(Kinds::NIL.0 | Kinds::FULL_LIST.0);
    pub const LIST_CELL: Kinds = Kinds(Kinds::FULL_LIST.0 | Kinds::OPEN_LIST.0);
    pub const COMPOUND: Kinds = Kinds(Kinds::LIST_CELL.0 | Kinds::STRUCTURE.0);

    pub fn within(self, other: Kinds) -> bool {
        self & other == self
    }

    pub fn meets(self, other: Kinds) -> bool {
        self & other != Kinds::NONE
    }

    /// A term that may be unbound, but need not be, can turn into anything unnoticed.
    pub(crate) fn closed(self) -> Kinds {
        if self.meets(Kinds::VARIABLE) && self != Kinds::VARIABLE { Kinds::ANY } else { self }
    }

    /// The kind of an atom or small integer.
    pub(crate) fn of_constant(constant: Cell) -> Kinds {
        match constant {
            Cell::NIL => Kinds::NIL,
            _ if constant.as_int().is_some() => Kinds::INTEGER,
            _ => Kinds::NAME,
        }
    }

    pub(crate) fn of_test(test: TypeTest) -> Kinds {
        match test {
            TypeTest::Var => Kinds::VARIABLE,
            TypeTest::Nonvar => Kinds::BOUND,
            TypeTest::Atom => Kinds::ATOM,
            TypeTest::Number => Kinds::NUMBER,
            TypeTest::Atomic => Kinds::ATOMIC,
            TypeTest::Compound => Kinds::COMPOUND,
            TypeTest::Integer => Kinds::INTEGER,
            TypeTest::Float => Kinds::FLOAT,
            TypeTest::Callable => Kinds::ATOM | Kinds::COMPOUND,
        }
    }

    /// Whether a term is of one of these kinds. A list is followed to its end only if `thorough`.
    pub fn admits(self, heap: &Heap, term: Cell, thorough: bool) -> bool {
        self.meets(match heap.view(term) {
            View::Var(_) => Kinds::VARIABLE,
            View::Int(_) | View::Big => Kinds::INTEGER,
            View::Float(_) => Kinds::FLOAT,
            View::Rational => Kinds::FRACTION,
            View::Atom(name) => Kinds::of_constant(name.into()),
            View::String => Kinds::STRING,
            View::Compound(compound) if compound.functor != Functor::LIST => Kinds::STRUCTURE,
            View::Compound(_) if !thorough || self.meets(Kinds::OPEN_LIST) => Kinds::LIST_CELL,
            View::Compound(_) if heap.skip_list(term).1 == ListEnd::Nil => Kinds::FULL_LIST,
            View::Compound(_) => Kinds::OPEN_LIST,
        })
    }

    /// The narrowest type that has a name and covers these kinds.
    pub fn name(self) -> &'static str {
        let types = [
            (Kinds::VARIABLE, "variable"),
            (Kinds::INTEGER, "integer"),
            (Kinds::FLOAT, "float"),
            (Kinds::NUMBER, "number"),
            (Kinds::LIST, "list"),
            (Kinds::ATOM, "atom"),
            (Kinds::STRING, "string"),
            (Kinds::ATOMIC, "atomic"),
            (Kinds::COMPOUND, "structure"),
            (Kinds::BOUND, "nonvar"),
        ];
        types.iter().find(|(kinds, _)| self.within(*kinds)).map_or("any", |(_, name)| name)
    }
}

impl BitAnd for Kinds {
    type Output = Kinds;
    fn bitand(self, other: Kinds) -> Kinds {
        Kinds(self.0 & other.0)
    }
}

impl BitOr for Kinds {
    type Output = Kinds;
    fn bitor(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }
}

impl Not for Kinds {
    type Output = Kinds;
    fn not(self) -> Kinds {
        Kinds(Kinds::ANY.0 & !self.0)
    }
}
