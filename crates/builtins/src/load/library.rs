//! The Prolog files that are embedded in the binary, and the index by which they are autoloaded.

use crate::io;
use ronri_machine::{Guard, Machine, Outcome, State};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Functor};

pub struct LibraryFile {
    /// Such as `library/lists.pl`. It is relative, and so differs from the name of any file on disk.
    pub path: &'static str,
    /// `system` for the files that are loaded at the start.
    pub module: &'static str,
    pub text: &'static str,
}

pub struct Export {
    pub name: &'static str,
    pub arity: usize,
    /// An index into `Library::files`.
    pub file: usize,
}

#[derive(Clone, Copy, Default)]
pub struct Library {
    pub files: &'static [LibraryFile],
    /// Sorted by name and arity.
    pub exports: &'static [Export],
}

impl State for Library {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

impl LibraryFile {
    pub(super) fn is_boot(&self) -> bool {
        self.module == "system"
    }
}

impl Library {
    pub(super) fn of(m: &mut Machine) -> Library {
        *m.host.get::<Library>()
    }

    pub(super) fn file(self, path: &str) -> Option<&'static LibraryFile> {
        self.files.iter().find(|file| file.path == path)
    }

    fn exporter(self, name: &str, arity: usize) -> Option<&'static LibraryFile> {
        let found = self.exports.binary_search_by(|export| (export.name, export.arity).cmp(&(name, arity)));
        found.ok().map(|index| &self.files[self.exports[index].file])
    }
}

/// Whether a library exports a predicate, so that a call of it loads that library if need be.
pub fn can_autoload(m: &mut Machine, functor: Functor) -> bool {
    Library::of(m).exporter(m.name(functor.name()), functor.arity()).is_some()
}

/// File is part of the embedded library.
#[builtin(name = "$is_library")]
pub(super) fn is_library(m: &mut Machine, file: Atom) -> Outcome {
    Ok(Library::of(m).file(m.name(file)).is_some())
}

/// Stream reads File, which is part of the embedded library.
#[builtin(name = "$open_library")]
fn open_library(m: &mut Machine, file: Atom, stream: Cell) -> Outcome {
    let Some(file) = Library::of(m).file(m.name(file)) else { return Ok(false) };
    let id = io::open_text(m, file.text.to_owned());
    m.unify(stream, id)
}

/// File is the library that exports the predicate of Goal, whose name and arity are Indicator.
#[builtin(name = "$library_for")]
fn library_for(m: &mut Machine, goal: Cell, file: Cell, indicator: Cell) -> Outcome {
    let (_, goal) = m.strip_module(goal)?;
    let Some((functor, _)) = m.heap.as_callable(goal) else { return Ok(false) };
    let Some(found) = Library::of(m).exporter(m.name(functor.name()), functor.arity()) else {
        return Ok(false);
    };
    let name = m.heap.indicator(functor)?;
    Ok(m.unify(file, found.path)? && m.unify(indicator, name)?)
}

/// The guards on meta-calls that the libraries being autoloaded have put aside, outermost first.
#[derive(Default)]
struct Paused(Vec<Option<Guard>>);

impl State for Paused {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

/// Puts the guard on meta-calls aside, since loading a library is no side effect of the goal that needs it.
#[builtin(name = "$pause_guard")]
fn pause_guard(m: &mut Machine) -> Outcome {
    let guard = m.guard.take();
    m.host.get::<Paused>().0.push(guard);
    Ok(true)
}

/// Brings back the guard that was last put aside.
#[builtin(name = "$resume_guard")]
fn resume_guard(m: &mut Machine) -> Outcome {
    m.guard = m.host.get::<Paused>().0.pop().unwrap_or(m.guard);
    Ok(true)
}
