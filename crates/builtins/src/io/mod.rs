//! Streams, and the built-ins that move characters and bytes through them.

mod access;
mod capture;
mod characters;
mod csv;
mod current;
mod data;
mod device;
mod edinburgh;
mod input;
mod json;
mod lines;
mod open;
pub mod options;
mod output;
mod properties;
mod standard;
mod stream;
mod table;

pub(crate) use access::reason;
pub use access::{
    close, close_memory, column, current_input, current_output, failure, flush, flush_all, open_memory,
    open_text, text_input, text_output, write_text,
};
pub use capture::Sink;
pub use lines::read_line;
pub use open::open_bytes;
pub(crate) use open::{Request, pipe_ends};
pub use output::column_after;
pub use properties::position_term;
pub use standard::{capture_standard_output, empty_standard_input, take_captured};
pub(crate) use stream::Mode;
pub use stream::Stream;
pub use table::{StreamId, Streams};
