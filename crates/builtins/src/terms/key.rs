//! The keys of the recorded database and of flag/3.

use ronri_machine::{FromTerm, Machine};
use ronri_term::{Atom, Cell, Error, Heap, Result, View};

/// A small integer, an atom, or the name and arity of a compound.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Key {
    Integer(i64),
    Name(Atom, usize),
}

impl Key {
    /// The key that precedes all others.
    pub const LEAST: Key = Key::Integer(i64::MIN);

    /// The most general term with this key.
    pub fn term(self, heap: &mut Heap) -> Result<Cell> {
        match self {
            Key::Integer(value) => heap.integer(value),
            Key::Name(name, arity) => heap.skeleton(name, arity),
        }
    }

    pub fn mark(self, mark: &mut dyn FnMut(Atom)) {
        if let Key::Name(name, _) = self {
            mark(name);
        }
    }
}

impl FromTerm for Key {
    fn from_term(m: &mut Machine, cell: Cell) -> Result<Key> {
        match m.heap.view(cell) {
            View::Int(value) => Ok(Key::Integer(value)),
            View::Atom(name) => Ok(Key::Name(name, 0)),
            View::Compound(compound) => Ok(Key::Name(compound.name(), compound.arity())),
            _ => Err(Error::expected("key", cell)),
        }
    }
}
