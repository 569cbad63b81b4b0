//! Entries: the descriptors that continuations and alternatives point to. Both tiers and the collector
//! read the same ones. An entry always has a meaning in the bytecode tier, and may also have native code.

use crate::bytecode::Instruction;
use crate::code::Code;
use crate::predicate::Predicate;
use crate::shared::Shared;
use ronri_clause::{Label, Op};
use std::cell::Cell as Mutable;

/// A place where execution can start or resume.
#[repr(C)]
pub struct Entry {
    /// Where native code jumps to get here: this entry's own code, or a stub that leaves native code.
    pub(crate) address: Mutable<usize>,
    /// Whether `address` is this entry's own code.
    pub(crate) native: Mutable<bool>,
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

/// The machine's own continuations and alternatives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    /// The query has succeeded.
    Succeed,
    /// A query that can be resumed has an answer, whose template is in the frame.
    Reply,
    /// The query has failed.
    Stop,
    /// Restores registers and goes on at an interrupted entry.
    Resume,
    /// Returns the term in its frame as an output.
    Deliver,
    LeaveCatch,
    Catch,
    LeaveCleanup,
    Cleanup,
    /// Throws again the ball that a cleanup interrupted.
    Rethrow,
    /// Fails once a cleanup has run.
    Refail,
    /// An alternative that a soft cut has removed.
    Fail,
    /// The next answer of a built-in.
    Builtin,
    /// The next answer of `clause/2` or `retract/1`.
    Clauses,
    /// Adds an answer to a table.
    Answer,
    /// Adds the answer that the modes of a table have made of two.
    Merged,
    /// The first call of a table, which completes it.
    Generator,
    /// The next answer of an open table.
    Consumer,
    /// The next answer of a complete table.
    Answers,
}

impl System {
    pub(crate) const ALL: [System; 19] = [
        System::Succeed,
        System::Reply,
        System::Stop,
        System::Resume,
        System::Deliver,
        System::LeaveCatch,
        System::Catch,
        System::LeaveCleanup,
        System::Cleanup,
        System::Rethrow,
        System::Refail,
        System::Fail,
        System::Builtin,
        System::Clauses,
        System::Answer,
        System::Merged,
        System::Generator,
        System::Consumer,
        System::Answers,
    ];

    /// The most cells that a built-in can keep for its next answer.
    pub(crate) const RETRY_CELLS: usize = 8;

    /// How many cells its choice point saves.
    pub(crate) fn saved(self) -> usize {
        match self {
            System::Catch => 4,
            System::Cleanup => 2,
            System::Builtin => 2 + System::RETRY_CELLS,
            System::Clauses => 8,
            System::Generator | System::Consumer => 1,
            System::Answers => 3,
            _ => 0,
        }
    }

    /// The slots of its frame, if it is a continuation with a frame of its own.
    pub(crate) fn slots(self) -> Option<&'static [u32]> {
        match self {
            System::Resume | System::Rethrow | System::Answer => Some(&[0, 1]),
            System::Merged => Some(&[0, 1, 2]),
            System::Reply | System::Deliver | System::LeaveCatch | System::LeaveCleanup => Some(&[0]),
            System::Refail => Some(&[]),
            _ => None,
        }
    }
}

impl Entry {
    pub(crate) fn new(kind: Kind, saved: usize, stubs: Stubs) -> Shared<Entry> {
        let entry = Entry { address: 0.into(), native: false.into(), heat: 0.into(), saved, kind };
        entry.reset(stubs);
        Shared::new(entry)
    }

    /// Forgets the native code.
    pub(crate) fn reset(&self, stubs: Stubs) {
        let is_continuation = match &self.kind {
            Kind::Site(site) => site.role != Role::Alternative,
            Kind::System(system) => *system == System::Succeed || system.slots().is_some(),
            _ => false,
        };
        self.address.set(if is_continuation { stubs.proceed } else { stubs.backtrack });
        self.native.set(false);
        self.heat.set(0);
    }

    /// Makes both tiers go to this code from now on.
    pub fn install(&self, address: usize) {
        self.address.set(address);
        self.native.set(true);
    }

    /// Whether it is a continuation that finds an output in the first register.
    pub(crate) fn takes_result(&self) -> bool {
        let Kind::Site(site) = &self.kind else { return false };
        site.code.form.as_ref().is_some_and(|form| matches!(form.ops[site.label], Op::Result(_)))
    }

    /// What tells it from its predicate's other entries, for people.
    pub fn part_name(&self) -> String {
        match &self.kind {
            Kind::Select { plan, .. } => format!(".select{plan}"),
            Kind::Retry { plan, .. } => format!(".retry{plan}"),
            Kind::Site(site) => format!(".{:?}{}", site.role, site.label).to_lowercase(),
            Kind::Cursor(_) => ".next".into(),
            Kind::Call(_) | Kind::System(_) => String::new(),
        }
    }

    /// The predicate that it belongs to, unless it is the machine's own.
    pub fn owner(&self) -> Option<Shared<Predicate>> {
        match &self.kind {
            Kind::Call(predicate) | Kind::Cursor(predicate) => Some(*predicate),
            Kind::Select { predicate, .. } | Kind::Retry { predicate, .. } => Some(*predicate),
            Kind::Site(site) => Some(site.code.predicate),
            Kind::System(_) => None,
        }
    }

    #[inline(always)]
    pub(crate) fn is(&self, system: System) -> bool {
        matches!(self.kind, Kind::System(own) if own == system)
    }
}

/// The native code that hands a return or a failure to the bytecode tier.
#[derive(Clone, Copy, Default)]
pub struct Stubs {
    pub proceed: usize,
    pub backtrack: usize,
}
