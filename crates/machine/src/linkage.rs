//! The parts of a program that point at one another. A predicate has entries, an entry is a place in a
//! predicate or in a clause's code, and the instructions of that code call predicates and return to entries.
//!
//! They are only declared here. What each does is in `predicate`, `entry`, `code` and `bytecode`.

use crate::builtin::Builtin;
use crate::shared::Shared;
use crate::store::{Origin, Store};
use crate::system::System;
use ronri_clause::{Comparison, Expression, Form, Label, Observation, TypeTest};
use ronri_term::{Atom, Cell, Functor, StoredTerm};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{Cell as Mutable, OnceCell, RefCell};
use std::sync::Arc;

/// One name and arity in one module.
pub struct Predicate {
    /// Its number in the program.
    pub id: usize,
    pub module: Atom,
    pub functor: Functor,
    pub(crate) definition: Mutable<Definition>,
    pub(crate) properties: Mutable<Properties>,
    /// Bit N is set if argument N takes a module.
    pub(crate) meta_arguments: Mutable<u64>,
    pub(crate) meta_declaration: RefCell<Option<StoredTerm>>,
    /// The predicate of the same name in the module's base, once a call has needed it.
    pub(crate) base: Mutable<Option<Shared<Predicate>>>,
    /// The predicates whose code depends on how this one is defined.
    pub(crate) callers: RefCell<FxHashSet<Shared<Predicate>>>,
    pub(crate) store: RefCell<Store>,
    pub(crate) has_rules: Mutable<bool>,
    /// Whether it is dynamic, but compiled as if it were not.
    pub(crate) is_steady: Mutable<bool>,
    /// The calls since its last change, on the way to being steady, and how often a change has ended that.
    pub(crate) quiet_calls: Mutable<u32>,
    pub(crate) upsets: Mutable<u8>,
    /// Its call entry and its cursor alternative, made when it is first called.
    pub(crate) entries: OnceCell<[Shared<Entry>; 2]>,
    /// The entries that the compiler has made for its present clauses.
    pub(crate) selections: RefCell<Vec<Shared<Entry>>>,
    /// Whether the compiler has been given its present clauses.
    pub(crate) is_native_source: Mutable<bool>,
    /// For a hidden version that returns an output: the predicate that it stands for, and the position.
    pub(crate) source: Option<(Shared<Predicate>, usize)>,
    pub(crate) versions: RefCell<Vec<Version>>,
    /// How often its native code has had to hand over to the bytecode tier.
    pub(crate) escapes: Mutable<u32>,
    pub(crate) inferred: Mutable<bool>,
    /// For each of the first arguments, the tags it has had in calls, one bit each.
    pub(crate) seen: [Mutable<u8>; Predicate::PROFILED],
}

#[derive(Clone, Copy)]
pub enum Definition {
    /// Nothing here; a call goes on to the module's base.
    Undefined,
    /// Its own clauses, of which there may be none.
    Clauses,
    Builtin(&'static Builtin),
    Imported(Shared<Predicate>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Properties {
    pub dynamic: bool,
    pub multifile: bool,
    pub discontiguous: bool,
    /// No module may define a predicate of its own with this name and arity.
    pub locked: bool,
    /// `clause/2` may look at it although it is static.
    pub public: bool,
    /// A call goes to its tables, so native code never enters or inlines its clauses directly.
    pub tabled: bool,
    /// It has had a `property/1,2` declaration, whether or not that still holds.
    pub declared: bool,
    /// Its one clause stands for a foreign routine or a database table.
    pub external: bool,
}

/// What has become of the version of a predicate that returns the argument at one position.
#[derive(Clone, Copy)]
pub(crate) struct Version {
    pub(crate) position: usize,
    pub(crate) predicate: Shared<Predicate>,
    /// Whether the source's present clauses have been found to allow none.
    pub(crate) refused: bool,
}

/// A place where execution can start or resume.
#[repr(C)]
pub struct Entry {
    /// Where native code jumps to get here: this entry's own code, or a stub that leaves native code.
    pub(crate) address: Mutable<usize>,
    /// Whether `address` is this entry's own code.
    pub(crate) native: Mutable<bool>,
    /// How often it has asked to be compiled, and at which tick it last did.
    pub(crate) requests: Mutable<u8>,
    pub(crate) requested_at: Mutable<u16>,
    /// How often the bytecode tier has been here.
    pub(crate) heat: Mutable<u32>,
    /// How many cells a choice point with this alternative saves.
    pub(crate) saved: usize,
    pub kind: Kind,
}

pub enum Kind {
    /// A call of a predicate.
    Call(Shared<Predicate>),
    /// A call that native code hands to other native code, with part of the clause selection done.
    /// To the bytecode tier it is a plain call. `plan` means something to the compiler alone.
    Select {
        predicate: Shared<Predicate>,
        plan: usize,
    },
    /// The alternative that native code leaves: one clause, and the alternative after it.
    Retry {
        predicate: Shared<Predicate>,
        plan: usize,
        code: Shared<Code>,
        next: Option<Shared<Entry>>,
    },
    /// The alternative that the bytecode tier leaves: a cursor in a predicate's store.
    Cursor(Shared<Predicate>),
    /// A point in a clause.
    Site(Site),
    System(System),
}

pub struct Site {
    pub code: Shared<Code>,
    /// The operation that runs next.
    pub label: Label,
    pub role: Role,
    pub(crate) instruction: Mutable<Option<Shared<Instruction>>>,
    /// The slots of the clause's frame that are live here.
    pub(crate) slots: Box<[u32]>,
    /// The registers that are live here.
    pub(crate) registers: Box<[u32]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// Before the head.
    Start,
    /// After a call.
    Return,
    /// The other branch of a disjunction.
    Alternative,
    /// Any other point, with the live variables in the machine's registers: where woken goals or a cleanup
    /// run, where native code gives up, or where it ends one piece of a long clause.
    Pause,
}

/// A clause's normal form, its bytecode and its sites.
pub struct Code {
    pub predicate: Shared<Predicate>,
    pub origin: Origin,
    /// Nothing if the clause is too large to compile.
    pub form: Option<Arc<Form>>,
    pub(crate) instructions: OnceCell<Box<[Instruction]>>,
    /// In order of label and role.
    pub(crate) sites: OnceCell<Box<[Shared<Entry>]>>,
    /// The index of each operation's first instruction.
    pub(crate) starts: OnceCell<Box<[usize]>>,
    /// The pause sites that have been needed so far.
    pub(crate) pauses: RefCell<FxHashMap<Label, Shared<Entry>>>,
    pub(crate) unobserved: Observation,
    pub(crate) redirected: Mutable<bool>,
    /// The atoms that the clause mentions.
    pub(crate) atoms: Box<[Atom]>,
    /// Whether its clause has let go of it.
    pub(crate) retired: Mutable<bool>,
}

/// A register, or if negative, a slot as its offset from the frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place(pub i32);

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
