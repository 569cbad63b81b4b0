//! The public API. Nothing in it shows a type of the crates below, so that they are free to change.

mod answer;
mod builder;
mod closures;
mod consult;
mod deserialize;
mod error;
mod query;
mod serialize;
mod session;
mod term;
mod transfer;
mod watch;

pub use answer::Answer;
pub use builder::{Builder, Dialect};
pub use error::{Error, ErrorKind, Result};
pub use query::{Cursor, Query};
pub use term::{Term, View};
pub use watch::Canceller;

pub(crate) use session::Session;
