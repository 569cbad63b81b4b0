//! The program, the stacks and their layout, the collector, the clause stores and the bytecode tier.
//!
//! The machine knows no file, no particular built-in, and of native code only the `Compiler` trait.

mod arithmetic;
mod attention;
mod backtrace;
mod bags;
mod breach;
mod builtin;
mod bytecode;
mod closure;
mod code;
mod collector;
mod compilation;
mod control;
mod convert;
mod database;
mod declared;
mod dispatch;
mod entry;
mod exception;
mod facts;
mod findall;
mod function;
mod heat;
mod hidden;
mod host;
mod interrupt;
pub mod layout;
mod linkage;
mod machine;
mod marking;
mod monitor;
mod mutation;
mod next;
mod pace;
mod predicate;
mod program;
mod query;
mod quota;
mod reclaim;
mod recycling;
mod results;
mod run;
pub mod runtime;
mod sampling;
mod search;
mod shared;
mod specialise;
mod stack;
mod steady;
mod store;
mod supervision;
mod system;
mod tables;
mod tabling;
mod tier;
mod update;

pub use backtrace::Caller;
pub use builtin::{BUILTINS, Body, Builtin, Function, Mode, Outcome, Packed, Step};
pub use convert::{FromTerm, IntoTerm, Out, Text};
pub use declared::Declared;
pub use entry::Stubs;
pub use facts::FactTable;
pub use host::{Host, State};
pub use interrupt::Interrupter;
pub use linkage::{Code, Definition, Entry, Kind, Predicate, Properties, Role, Site};
pub use machine::{
    Change, Compiler, Enter, Guard, Machine, Monitor, Sampler, Statistics, Supervisor, Watcher,
};
pub use next::{Ending, Order};
pub use pace::Policy;
pub use predicate::MAX_ARITY;
pub use program::{Module, Program};
pub use quota::Gauge;
pub use sampling::activity;
pub use search::ClauseAction;
pub use shared::Shared;
pub use store::{Clause, Origin, Placement};
pub use tables::group::TableMode;
pub use tier::Exit;

#[doc(hidden)]
pub use linkme;
