//! Loads the part of the system that is written in Prolog and must be there before anything can run.

use super::declarations::{dynamic, meta_predicate, multifile};
use super::library::{Library, LibraryFile};
use crate::{io, syntax};
use ronri_machine::{Machine, Module, Origin, Placement, Properties};
use ronri_term::{Cell, Dialect, Error, Functor, Result, atom};

/// The predicates of ISO Prolog that the boot files define. No program may redefine them.
const ISO: &[(&str, usize)] = &[
    (",", 2),
    (";", 2),
    ("->", 2),
    ("*->", 2),
    ("\\+", 1),
    ("!", 0),
    (":", 2),
    ("once", 1),
    ("catch", 3),
    ("repeat", 0),
    ("findall", 3),
    ("bagof", 3),
    ("setof", 3),
];

/// Loads the boot files into `system`, and makes the rest of the library ready for autoloading. An
/// error is a fault in a boot file.
pub fn boot(m: &mut Machine, library: Library) -> Result<(), String> {
    *m.host.get::<Library>() = library;
    let (boot, others): (Vec<_>, Vec<_>) = library.files.iter().partition(|file| file.is_boot());
    // A call such as `lists:append(...)` must not reach `user`, even before its library is loaded.
    for file in others {
        let name = m.atom(file.module);
        m.set_module(name, Module { dialect: Dialect::Iso, base: Some(atom::SYSTEM) });
    }
    m.context = atom::SYSTEM;
    for file in boot {
        let mut line = 0;
        load(m, file, &mut line).map_err(|error| {
            let ball = m.error_term(&error, None);
            format!("{}, at or after line {line}: {}", file.path, syntax::term_text(m, ball, true))
        })?;
    }
    m.context = atom::USER;
    for &(name, arity) in ISO {
        let functor = Functor::new(m.atom(name), arity);
        if let Some(predicate) = m.program.find(atom::SYSTEM, functor) {
            m.set_properties(predicate, Properties { locked: true, ..predicate.properties() });
        }
    }
    Ok(())
}

fn load(m: &mut Machine, source: &LibraryFile, line: &mut u32) -> Result<()> {
    let (file, stream, top) = (m.atom(source.path), io::open_text(m, source.text.to_owned()), m.heap.top);
    loop {
        let read = syntax::read_clause(m, stream, atom::SYSTEM)?;
        if read.at_end {
            return io::close(m, stream);
        }
        *line = read.start.line as u32;
        match m.heap.matching(read.term, atom::NECK) {
            Some([directive]) => declare(m, directive)?,
            None => {
                m.add_clause(atom::SYSTEM, read.term, Placement::Last, Origin::Source { file, line: *line })?;
            }
        }
        m.heap.top = top;
    }
}

fn declare(m: &mut Machine, directive: Cell) -> Result<()> {
    let unknown = || Error::domain("boot_directive", directive);
    let compound = m.heap.as_compound(directive).filter(|it| it.arity() == 1).ok_or_else(unknown)?;
    let declaration = match m.name(compound.name()) {
        "dynamic" => dynamic,
        "multifile" => multifile,
        "meta_predicate" => meta_predicate,
        _ => return Err(unknown()),
    };
    declaration(m, m.heap.argument(compound, 0)).map(drop)
}
