//! The bytecode tier: a plain WAM, compiled clause by clause. It is the oracle for native code.

mod compile;
mod interpret;

pub(crate) use compile::compile;

use crate::code::Code;
use crate::entry::Entry;
use crate::predicate::Predicate;
use crate::shared::Shared;
use crate::stack::Frame;
use ronri_clause::{Comparison, Expression, Form, Home, Label, Observation, TypeTest};
use ronri_term::{Atom, Cell, Functor, StoredTerm};
use std::cell::Cell as Mutable;

/// A register, or if negative, a slot as its offset from the frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place(i32);

impl From<Home> for Place {
    #[inline(always)]
    fn from(home: Home) -> Place {
        match home {
            Home::Register(register) => Place(register as i32),
            Home::Slot(slot) => Place(-(Frame::slot_offset(slot) as i32)),
        }
    }
}

/// Where an instruction records the tags that it meets.
pub(crate) type Seen = Shared<Observation>;

/// How many instructions ahead a test goes when it does not hold; zero means that it fails.
pub(crate) type Otherwise = u32;

/// The `Unify` instructions follow a `Get` or `Put` of a compound, one for each argument, and read or
/// write according to the mode that it set.
pub(crate) enum Instruction {
    Allocate {
        slots: usize,
    },
    Deallocate,
    Move {
        to: Place,
        from: Place,
    },
    GetValue(Place, Place, Seen),
    GetAtomic(Place, Cell, Seen),
    GetList(Place, Seen),
    GetStructure(Place, Functor, Seen),
    UnifyVariable(Place),
    UnifyValue(Place, Seen),
    UnifyAtomic(Cell, Seen),
    UnifyVoid,
    PutVariable(Place),
    PutAtomic(Place, Cell),
    PutList(Place),
    PutStructure(Place, Functor),
    PutStored(Place, Shared<StoredTerm>),
    Type(TypeTest, Place, Otherwise),
    Order(Comparison, Place, Place, Otherwise),
    Compare(Comparison, Shared<Form>, [Shared<Expression>; 2], Otherwise),
    Is(Place, Shared<Form>, Shared<Expression>),
    Qualify {
        to: Place,
        from: Place,
        module: Atom,
    },
    /// Tells the built-in that is called next its caller's module.
    Context(Atom),
    Builtin(Shared<Predicate>, Atom),
    Call(Mutable<Shared<Predicate>>, Shared<Entry>),
    Execute(Mutable<Shared<Predicate>>),
    Proceed,
    Fail,
    Jump(u32),
    Barrier(Place),
    Mark(Place),
    Try(Shared<Entry>),
    Cut(Place, Shared<Code>, Label),
    Wake(Shared<Code>, Label),
}
