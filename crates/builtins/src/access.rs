//! What an engine may reach outside itself. Access can be taken away, and no program can get it back.

use ronri_machine::{Machine, Outcome, State};
use ronri_macros::builtin;
use ronri_term::{Atom, Error, Result};

/// A kind of thing outside an engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Access {
    /// Files and directories, other than the embedded libraries.
    Files,
    /// Other programs, and environment variables.
    Processes,
    /// Shared libraries and raw memory.
    Foreign,
    /// SQL databases.
    Databases,
    /// Windows on a screen.
    Display,
}

impl Access {
    /// Every kind.
    pub const ALL: &[Access] =
        &[Access::Files, Access::Processes, Access::Foreign, Access::Databases, Access::Display];

    /// The atom that names it in a permission error.
    pub fn name(self) -> &'static str {
        match self {
            Access::Files => "files",
            Access::Processes => "processes",
            Access::Foreign => "foreign",
            Access::Databases => "databases",
            Access::Display => "display",
        }
    }
}

#[derive(Default)]
struct Denied(Vec<Access>);

impl State for Denied {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

pub fn deny(m: &mut Machine, access: Access) {
    m.host.get::<Denied>().0.push(access);
}

pub fn allows(m: &mut Machine, access: Access) -> bool {
    !m.host.get::<Denied>().0.contains(&access)
}

/// Raises `permission_error(access, resource, Name)` in an engine that was made without this access.
pub fn require(m: &mut Machine, access: Access) -> Result<()> {
    if allows(m, access) {
        return Ok(());
    }
    let error = Error::permission("access", "resource", m.atom(access.name()).into());
    Err(error.with_message("this engine was made without it"))
}

/// Takes every kind of access away from this engine, for good.
#[builtin(name = "$isolate")]
fn isolate(m: &mut Machine) -> Outcome {
    Access::ALL.iter().for_each(|&access| deny(m, access));
    Ok(true)
}
