//! Loading programs. The errors that the loader would print are kept, and become the result.

use super::error::{Error, Result};
use super::term::Term;
use super::transfer::Reader;
use crate::engine::Engine;
use ronri_builtins::access::{self, Access};
use ronri_builtins::{io, os};
use ronri_machine::{Machine, Outcome, State, Text};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell};
use std::path::Path;

/// The most errors that one message lists.
const MAX_REPORTS: usize = 20;

#[derive(Default)]
struct Consulting {
    /// Each error's term and report, while a consult is under way.
    errors: Option<Vec<(Term, String)>>,
    texts: usize,
}

impl State for Consulting {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

fn without_colours(report: &str) -> String {
    let mut pieces = report.split("\x1b[");
    let first = pieces.next().into_iter();
    first.chain(pieces.map(|piece| piece.split_once('m').map_or(piece, |it| it.1))).collect()
}

/// Keeps the message Term and its Report for the embedding program, if that is consulting.
#[builtin(name = "$keep_error")]
fn keep_error(m: &mut Machine, term: Cell, report: Text) -> Outcome {
    let Some(count) = m.host.get::<Consulting>().errors.as_ref().map(Vec::len) else { return Ok(false) };
    if count < MAX_REPORTS {
        let term = Reader::default().read(m, term).unwrap_or_else(|_| Term::variable(0));
        m.host.get::<Consulting>().errors.get_or_insert_default().push((term, without_colours(&report)));
    }
    Ok(true)
}

fn unreadable(name: &str, error: &std::io::Error) -> Error {
    let message = format!("cannot read {name}: {error}");
    match error.kind() {
        std::io::ErrorKind::NotFound => {
            Error::standard("existence_error", ["source_sink".into(), name.into()], message)
        }
        _ => Error::standard("permission_error", ["open".into(), "source_sink".into(), name.into()], message),
    }
}

impl Engine {
    /// Loads a program into the module `user`, as if it were a file of its own. So it replaces the static
    /// predicates of the same names, with a warning.
    ///
    /// Loading goes on past a faulty clause or directive. The result then has the term of the first error,
    /// and a message that lists the errors with their lines.
    ///
    /// ```
    /// let mut engine = ronri::Engine::new()?;
    /// engine.consult("parent(tom, bob). parent(tom, liz).")?;
    /// assert_eq!(engine.query("parent(tom, _)").count(), 2);
    /// assert_eq!(engine.consult("p(").unwrap_err().kind(), ronri::ErrorKind::Syntax);
    /// # Ok::<(), ronri::Error>(())
    /// ```
    pub fn consult(&mut self, text: &str) -> Result<()> {
        let consulting = self.machine.host.get::<Consulting>();
        consulting.texts += 1;
        let name = format!("<text {}>", consulting.texts);
        let stream = io::open_text(&mut self.machine, text.to_owned());
        self.load_stream(&name, stream)
    }

    /// Like [`Engine::consult`] for a file. Loading a file again replaces what it defined.
    ///
    /// An engine without [`Access::Files`] loads the file too, but not the files that it asks for.
    pub fn consult_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let m = &mut *self.machine;
        let path = os::normalise(&m.host.get::<os::Environment>().directory().join(path));
        let name = path.to_string_lossy();
        if access::allows(m, Access::Files) && path.to_str().is_some() {
            return self.load(&name, Vec::new());
        }
        let bytes = std::fs::read(&path).map_err(|error| unreadable(&name, &error))?;
        let stream = io::open_bytes(m, bytes, &path);
        self.load_stream(&name, stream)
    }

    fn load_stream(&mut self, name: &str, stream: io::StreamId) -> Result<()> {
        let mut option = Vec::new();
        let named = self.session.with_heap(&mut self.machine, |m| {
            let term = m.term(stream)?;
            option.push(Term::compound("stream", [Reader::default().read(m, term)?]));
            Ok(())
        });
        let loaded = named.and_then(|()| self.load(name, option));
        // Closing what is only read from memory cannot fail.
        io::close(&mut self.machine, stream).ok();
        loaded
    }

    fn load(&mut self, name: &str, options: Vec<Term>) -> Result<()> {
        let m = &mut *self.machine;
        let goal =
            Term::compound("load_files", [Term::compound(":", ["user".into(), name.into()]), options.into()]);
        m.host.get::<Consulting>().errors = Some(Vec::new());
        let loaded = self.session.call(m, &goal);
        let errors = m.host.get::<Consulting>().errors.take().unwrap_or_default();
        let (terms, reports): (Vec<_>, Vec<_>) = errors.into_iter().unzip();
        loaded?;
        let Some(first) = terms.into_iter().next() else { return Ok(()) };
        let message = reports.join("\n\n");
        Err(Error::from(first).saying(message.strip_prefix("error: ").unwrap_or(&message).to_owned()))
    }
}
