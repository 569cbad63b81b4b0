//! A goal and the clauses that it reaches, in a form that any thread may read, and the terms of a lane.

mod arithmetic;
mod export;
mod goals;
mod inspect;
mod program;
mod snapshot;
mod store;
mod word;

pub use arithmetic::Function;
pub use export::Hole;
pub use program::{Clause, Operation, Relation, Source};
pub use snapshot::snapshot;
pub use store::{Arguments, Store};
pub use word::{View, Word};
