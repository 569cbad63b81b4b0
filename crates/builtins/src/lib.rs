//! The built-in predicates, one topic a file. None of them knows which tier calls it.

mod engine;
pub mod io;
pub mod load;
mod os;
pub mod syntax;
mod terms;
mod text;
