//! Environment variables and the working directory. An engine's changes are its own and its children's;
//! the process's are never touched, since other engines share them.

use crate::access::{Access, require};
use crate::text::any_text;
use ronri_machine::{Machine, Outcome, State};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Result};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

/// What an engine has changed of the process's environment.
#[derive(Default)]
pub struct Environment {
    /// None for a variable that was unset.
    variables: BTreeMap<String, Option<String>>,
    directory: Option<PathBuf>,
}

impl State for Environment {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

impl Environment {
    pub fn variable(&self, name: &str) -> Option<String> {
        let inherited = || std::env::var_os(name).map(|value| value.to_string_lossy().into());
        self.variables.get(name).cloned().unwrap_or_else(inherited)
    }

    /// The absolute name of the working directory.
    pub fn directory(&mut self) -> &Path {
        self.directory.get_or_insert_with(|| std::env::current_dir().unwrap_or_else(|_| ".".into()))
    }

    pub(super) fn set_directory(&mut self, directory: PathBuf) {
        self.directory = Some(directory);
    }

    /// A command that runs in this environment.
    pub(super) fn command(&mut self, program: &Path) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.directory());
        for (name, value) in &self.variables {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        command
    }
}

/// Text that the system can take, which excludes the null character.
pub(super) fn system_text(m: &mut Machine, text: Cell) -> Result<String> {
    let text = any_text(m, text)?;
    if text.contains('\0') { Err(Error::representation("null_character")) } else { Ok(text.to_string()) }
}

pub(super) fn variable_name(m: &mut Machine, name: Cell) -> Result<String> {
    require(m, Access::Processes)?;
    let text = system_text(m, name)?;
    if text.is_empty() || text.contains('=') { Err(Error::domain("variable_name", name)) } else { Ok(text) }
}

/// Value is that of the environment variable Name. Fails if there is none.
#[builtin]
fn getenv(m: &mut Machine, name: Cell, value: Cell) -> Outcome {
    require(m, Access::Processes)?;
    let name = system_text(m, name)?;
    m.host.get::<Environment>().variable(&name).map_or(Ok(false), |found| m.unify(value, found))
}

/// Sets the environment variable Name, for this engine and the processes it starts.
#[builtin]
fn setenv(m: &mut Machine, name: Cell, value: Cell) -> Outcome {
    let (name, value) = (variable_name(m, name)?, system_text(m, value)?);
    m.host.get::<Environment>().variables.insert(name, Some(value));
    Ok(true)
}

/// Removes the environment variable Name, for this engine and the processes it starts.
#[builtin]
fn unsetenv(m: &mut Machine, name: Cell) -> Outcome {
    let name = variable_name(m, name)?;
    m.host.get::<Environment>().variables.insert(name, None);
    Ok(true)
}

/// Pid identifies this process to the system.
#[builtin]
fn process_id(m: &mut Machine, pid: Cell) -> Outcome {
    m.unify(pid, i64::from(std::process::id()))
}
