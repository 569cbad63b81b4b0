//! What the analysis needs from a program.

use crate::mode::Mode;
use ronri_clause::Form;
use ronri_term::{Atom, Cell, Functor, StoredTerm};

/// A predicate's number in its program, as in `Callee::id`.
pub type PredicateId = usize;

/// The predicates that must be loaded before the analysis can finish.
#[derive(Debug)]
pub struct Unloaded(pub Vec<PredicateId>);

/// Whether a set of arguments, one bit each, has the one at a position.
pub(crate) fn has_bit(mask: u64, position: usize) -> bool {
    position < 64 && mask >> position & 1 == 1
}

pub trait Program {
    fn atom(&mut self, name: &str) -> Atom;
    fn name(&self, atom: Atom) -> &str;
    /// What a goal in a module calls, or nothing if its arity is beyond any predicate's.
    fn resolve(&mut self, module: Atom, functor: Functor) -> Option<PredicateId>;
    fn predicate(&mut self, id: PredicateId) -> Predicate;
    fn clauses(&mut self, id: PredicateId) -> Vec<Clause>;
    /// How a predicate is tabled, if it is.
    fn tabling(&mut self, id: PredicateId) -> Option<Tabling>;
    /// The predicates with clauses that are not the system's.
    fn own_predicates(&mut self) -> Vec<PredicateId>;
    /// Whether goals that were delayed before the entries run may wait in global state.
    fn has_delayed_goals(&self) -> bool;
}

pub struct Predicate {
    pub module: Atom,
    pub functor: Functor,
    /// It is built in or comes from the library.
    pub is_system: bool,
    /// It is also one that programs can call, so its name says what it does.
    pub is_standard: bool,
    /// Bit N is set if argument N takes a module.
    pub meta_arguments: u64,
    pub definition: Definition,
}

pub struct Tabling {
    /// The positions of the arguments that have a mode.
    pub moded: Vec<usize>,
    /// The predicates that the modes call.
    pub helpers: Vec<PredicateId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Definition {
    Static,
    Dynamic,
    Undefined,
    /// A library has it, and the program can load that.
    Unloaded,
    Builtin {
        /// Bit N is set if argument N must be bound.
        inputs: u64,
        pure: bool,
        /// It may have several solutions, and unless it is pure it may call a goal.
        control: bool,
    },
}

pub enum Clause {
    /// The normal form of a clause as it is written.
    Form(Box<Form>),
    /// The stored cells of a clause that has no normal form: the head's arguments, then a rule's body.
    Cells { cells: Box<[Cell]>, is_rule: bool },
}

/// A way into the program.
#[derive(Clone, Debug)]
pub enum Entry {
    Goal {
        module: Atom,
        goal: StoredTerm,
    },
    /// A call in which each `f` is a variable of its own, and the `d` arguments may share.
    Modes {
        module: Atom,
        name: Atom,
        modes: Vec<Mode>,
    },
}
