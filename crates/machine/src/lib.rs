//! The program, the stacks and their layout, the collector, the clause stores and the bytecode tier.
//!
//! The machine knows no file, no particular built-in, and of native code only the `Compiler` trait.

mod arithmetic;
mod attention;
mod bags;
mod breach;
mod builtin;
mod bytecode;
mod code;
mod collector;
mod control;
mod convert;
mod database;
mod declared;
mod dispatch;
mod entry;
mod exception;
mod facts;
mod heat;
mod host;
mod interrupt;
pub mod layout;
mod machine;
mod monitor;
mod mutation;
mod predicate;
mod program;
mod query;
mod quota;
mod reclaim;
mod results;
mod run;
pub mod runtime;
mod sampling;
mod search;
mod shared;
mod specialise;
mod stack;
mod store;
mod supervision;
mod tables;
mod tier;
mod update;

pub use builtin::{BUILTINS, Body, Builtin, Mode, Outcome, Step};
pub use code::Code;
pub use convert::{FromTerm, IntoTerm, Out, Text};
pub use database::{Origin, Placement};
pub use declared::Declared;
pub use entry::{Entry, Kind, Role, Site, Stubs};
pub use exception::Caller;
pub use facts::FactTable;
pub use heat::Policy;
pub use host::{Host, State};
pub use interrupt::Interrupter;
pub use machine::{Ending, Machine, Statistics};
pub use monitor::Monitor;
pub use predicate::{Definition, MAX_ARITY, Predicate, Properties};
pub use program::{Module, Program};
pub use sampling::{Sampler, activity};
pub use search::ClauseAction;
pub use shared::Shared;
pub use store::Clause;
pub use supervision::{Guard, Order, Supervisor};
pub use tables::TableMode;
pub use tier::{Compiler, Enter, Exit};
pub use update::{Change, Watcher};

#[doc(hidden)]
pub use linkme;
