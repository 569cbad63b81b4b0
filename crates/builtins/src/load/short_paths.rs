//! The names by which messages call files.

use crate::bundle::Bundle;
use crate::os;
use ronri_machine::{Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell};
use std::path::Path;

/// A file's name as messages show it: from the working directory, if it is under that.
pub(super) fn short_name(m: &mut Machine, file: Atom) -> String {
    let directory = os::normalise(&os::absolute(m, "."));
    let path = Path::new(m.program.atoms.name(file));
    if let Some(short) = m.host.get::<Bundle>().short_name(path) {
        return short.to_string_lossy().into_owned();
    }
    path.strip_prefix(directory).unwrap_or(path).to_string_lossy().into_owned()
}

/// Path is the name of File as messages show it.
#[builtin(name = "$short_path")]
fn short_path(m: &mut Machine, file: Atom, path: Cell) -> Outcome {
    let name = short_name(m, file);
    m.unify(path, name)
}
