//! The low-level graph: Prolog with every tag test, dereference, trail test, read and write explicit.
//!
//! Lowering makes a graph for one entry, tracing and rewriting simplify it, and a back end turns it into
//! machine code. Nothing here knows a memory offset or an instruction set.
#![forbid(unsafe_code)]

mod dispatch;
mod graph;
mod lower;
mod prune;
mod rewrite;
mod text;
mod trace;
mod types;
mod verify;

pub use dispatch::{Costs, Dispatch};
pub use graph::{
    Block, BlockId, Exit, Field, Graph, Leave, Node, Part, Reg, Runtime, Target, Value, WordOperator,
};
pub use lower::{
    Action, Clause, Known, Links, Options, Procedure, Selection, SiteRole, Special, Table, Unit, Update,
    lower,
};
pub use rewrite::optimise;
pub use text::{dot_cluster, parse};
pub use types::Types;
pub use verify::verify;
