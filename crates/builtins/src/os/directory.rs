//! Reading and changing the working directory.

use super::environment::Environment;
use super::files::file_error;
use super::names::{FilePath, normalise};
use crate::access::{Access, require};
use ronri_machine::{FromTerm, Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::Cell;
use std::io::ErrorKind;

/// Old is the working directory, with a final slash, and New replaces it.
#[builtin]
fn working_directory(m: &mut Machine, old: Cell, new: Cell) -> Outcome {
    require(m, Access::Files)?;
    let current = m.host.get::<Environment>().directory().join("").to_string_lossy().into_owned();
    if !m.unify(old, current)? {
        return Ok(false);
    }
    let (old, new) = (m.heap.deref(old), m.heap.deref(new));
    if new == old || new == ronri_term::atom::EMPTY.into() {
        return Ok(true);
    }
    let directory = FilePath::from_term(m, new)?;
    chdir(m, directory)
}

/// Makes Directory the working directory.
#[builtin]
fn chdir(m: &mut Machine, directory: FilePath) -> Outcome {
    let checked = directory
        .path
        .metadata()
        .and_then(|it| it.is_dir().then_some(()).ok_or(ErrorKind::NotADirectory.into()));
    checked.map_err(|error| file_error(&error, "chdir", "directory", directory.term))?;
    m.host.get::<Environment>().set_directory(normalise(&directory.path));
    Ok(true)
}
