//! The constraint store: domains, and who waits for them to change.
//!
//! All of it is terms on the heap, changed by trailed assignment, so backtracking, exceptions and the
//! collector need to know nothing of it. A copy of a variable is a copy of its whole network. Records name a
//! variable by the variable itself, so unifying two needs no forwarding.

mod narrow;
mod queue;
mod read;
mod record;
mod solver;
mod watch;

pub use read::{Open, Seen};
pub use record::{Kind, Propagator, Relation, event};
pub use solver::{Pruned, Solver, Stop};
pub use watch::Exclusion;
