//! Reporting an error for which there is no engine to print it.

use std::fmt::Display;
use std::io::Write;

/// Unlike `eprintln!`, this does not panic on a full disk or a closed pipe.
pub fn complain(message: impl Display) {
    writeln!(std::io::stderr(), "error: {message}").ok();
}
