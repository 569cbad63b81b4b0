//! The operating system: files, processes, the environment and time.

mod calendar;
mod clock;
mod directory;
mod environment;
mod files;
mod names;
mod process;

pub use environment::Environment;
pub use files::{delete_temporaries, file_error};
pub(crate) use names::bundled;
pub use names::{FilePath, absolute, normalise};
pub(crate) use process::{shell_command, spawn, wait_for};
