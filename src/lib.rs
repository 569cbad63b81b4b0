//! Ronri, a Prolog system with a native compiler.
//!
//! ```
//! use ronri::Engine;
//!
//! let mut engine = Engine::new()?;
//! engine.consult(
//!     "parent(tom, bob). parent(bob, ann). parent(bob, pat).
//!      grandparent(X, Z) :- parent(X, Y), parent(Y, Z).",
//! )?;
//! let mut names = Vec::new();
//! for answer in engine.query("grandparent(Elder, Child)").bind("Elder", "tom") {
//!     names.push(answer?.get::<String>("Child")?);
//! }
//! assert_eq!(names, ["ann", "pat"]);
//! # Ok::<(), ronri::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Make an engine, perhaps with limits or without access to the outside | [`Engine::new`], [`Builder`] |
//! | Load a program | [`Engine::consult`], [`Engine::consult_file`] |
//! | Ask a question | [`Engine::query`], [`Query`], [`Answer`] |
//! | Convert values | [`Term`], [`Term::to`], [`Term::from_value`] |
//! | Call Rust from Prolog | [`Engine::define`], [`Engine::define_nondeterministic`] |
//! | Stop a query from another thread | [`Canceller`] |
//! | Tell errors apart | [`Error`], [`ErrorKind`] |
#![warn(missing_docs, clippy::print_stderr, clippy::print_stdout)]

mod advise;
mod allocator;
mod api;
mod arguments;
mod command;
mod complaint;
mod debugging;
mod editor;
mod engine;
mod explain;
mod extensions;
mod manual;
mod memory_cap;
mod modes;
mod options;
mod standalone;

pub use api::{Answer, Builder, Canceller, Cursor, Dialect, Error, ErrorKind, Query, Result, Term, View};
pub use engine::Engine;
pub use ronri_builtins::access::Access;

// The command needs the machine, so it lives in this crate. It is not part of the API.
#[doc(hidden)]
pub use command::main as run_command;
