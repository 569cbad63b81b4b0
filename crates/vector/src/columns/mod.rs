//! The fast layer: lanes whose terms all have one shape, so that only columns of small integers differ.
//!
//! The goal is unfolded into steps over a graph of values, the steps are scheduled as stages, and a part
//! runs the stages a block at a time. Nothing is dereferenced, trailed or copied while it runs.

mod block;
mod emit;
mod graph;
mod merge;
mod part;
mod plan;
mod rows;
mod schedule;
mod state;
mod unfold;

pub use part::Part;
pub use plan::Plan;
