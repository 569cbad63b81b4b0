//! Cells, atoms, numbers and their arithmetic, the heap and stored terms.
//!
//! Nothing here knows clauses or text, and nothing recurses on the Rust stack over a term.

pub mod arithmetic;
pub mod atom;
mod boxed;
mod cell;
mod characters;
mod compare;
mod dialect;
mod error;
mod heap;
mod number;
mod region;
mod stored;
mod unify;
mod view;
mod visited;
mod walk;

pub use atom::{Atom, Atoms};
pub use cell::{Cell, Functor, Tag};
pub use characters::Characters;
pub use dialect::Dialect;
pub use error::{Error, Formal, Result};
pub use heap::{Heap, TrailEntry, WORD};
pub use number::{EXACT, Number, NumberOrder, Scalar};
pub use region::Region;
pub use stored::{Attributes, StoredTerm, stored_atoms};
pub use view::{Compound, View};
pub use visited::Visited;
pub use walk::ListEnd;
