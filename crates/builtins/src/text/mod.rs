//! Atoms, strings and lists of characters. Every position and length counts characters, not bytes.

mod bytes;
mod case;
mod char_type;
mod concat;
mod conversion;
mod digest;
mod form;
mod split;
mod substring;

pub use form::{any_text, chars, codes};
