//! Prolog text to terms and back.

mod characters;
pub mod dict;
pub mod encoding;
mod operators;
mod quotes;
mod read;
mod source;
mod write;

pub use characters::{Class, class, is_alphanumeric};
pub use operators::{
    ARGUMENT_PRIORITY, Definitions, Fixity, MAX_PRIORITY, Operator, Operators, Scope, Specifier,
};
pub use quotes::Quotes;
pub use read::{
    Converted, Read, ReadError, ReadOptions, Shape, Span, Variable, parse_number, read_term, skip_layout,
};
pub use source::{Position, Source, TextSource};
pub use write::{WriteOptions, Writer, cut_points, needs_quotes, number_text, variable_name};
