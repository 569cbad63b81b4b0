//! Ronri, a Prolog system with a native compiler.

mod arguments;
mod command;
mod editor;
mod engine;
mod explain;
mod extensions;
mod modes;
mod options;

pub use engine::Engine;
pub use ronri_builtins::access::Access;
pub use ronri_term::Dialect;

// The command needs the machine, so it lives in this crate. It is not part of the API.
#[doc(hidden)]
pub use command::main as run_command;
