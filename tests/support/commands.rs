//! Running `ronri` and other programs from a test.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The ways in which every file of unit tests is run.
pub const WAYS: [&[&str]; 3] = [&["--tier=bytecode"], &["--tier=native"], &["--tier=native", "--gc-stress"]];

/// A file of the project.
pub fn source(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn ronri(folder: impl AsRef<Path>) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ronri"));
    command.current_dir(folder).stdin(Stdio::null());
    command
}

/// What a command prints. It must end with status 0.
pub fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [printed, errors] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{command:?} ended with {}\n{errors}{printed}", output.status);
    printed.into_owned()
}
