//! Ronri, a Prolog system with a native compiler.
//!
//! ```
//! let mut engine = ronri::Engine::new(&ronri::Options::default())?;
//! let goal = "append(Front, [c], [a, b, c]), length(Front, Length), halt(Length)";
//! assert_eq!(engine.run(&[], &[goal.to_owned()], "halt"), 2);
//! # Ok::<(), std::io::Error>(())
//! ```

mod editor;
mod engine;
mod explain;
mod extensions;
mod modes;

pub use engine::{Engine, Options, Pass, Tier};
pub use explain::ExplainRequest;
pub use modes::ModeRequest;
pub use ronri_analysis::Algorithm;
pub use ronri_machine::Interrupter;
pub use ronri_term::Dialect;
