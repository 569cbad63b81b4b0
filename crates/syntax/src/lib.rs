//! Prolog text to terms and back.

mod quotes;
mod source;

pub use quotes::Quotes;
pub use source::{Position, Source, TextSource};
