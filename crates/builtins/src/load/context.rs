//! Beginning and ending loads and files, and what a program may ask about the load under way.

use super::flags::{DIALECTS, Flags, word_for};
use super::library::is_library;
use super::loading::{
    Load, Loading, Reading, VARIABLE_NAMES, clause_place, current_load, current_reading, not_loading,
    source_module,
};
use super::sources;
use crate::io::{self, StreamId, Streams};
use ronri_machine::{Machine, Outcome, Step};
use ronri_macros::builtin;
use ronri_syntax::{Position, Source};
use ronri_term::{Atom, Cell, Error, Result, atom};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::Path;

/// Warning is the oldest that waits to be printed.
#[builtin(name = "$take_load_warning")]
fn take_load_warning(m: &mut Machine, warning: Cell) -> Outcome {
    let Some(stored) = m.host.get::<Loading>().warnings.pop_front() else { return Ok(false) };
    let term = m.heap.load(&stored)?;
    m.unify(warning, term)
}

/// Starts to load Source into Module.
#[builtin(name = "$begin_load")]
fn begin_load(m: &mut Machine, source: Atom, module: Atom) -> Outcome {
    let is_library = is_library(m, source)?;
    let module = if is_library { atom::SYSTEM } else { module };
    let outer = (module, m.host.get::<Flags>().quotes.get(&module).copied());
    m.host.get::<Loading>().loads.push(Load {
        source,
        is_library,
        module,
        open: Vec::new(),
        files: Vec::new(),
        defined: FxHashSet::default(),
        last: None,
        declaring: FxHashSet::default(),
        scattered: FxHashSet::default(),
        fallbacks: FxHashMap::default(),
        checks_singletons: !is_library,
        checks_contiguity: !is_library,
        outer,
    });
    Ok(true)
}

/// Ends the innermost load.
#[builtin(name = "$end_load")]
fn end_load(m: &mut Machine) -> Outcome {
    let load = m.host.get::<Loading>().loads.pop().ok_or_else(not_loading)?;
    let quotes = &mut m.host.get::<Flags>().quotes;
    match load.outer {
        (module, Some(outer)) => quotes.insert(module, outer),
        (module, None) => quotes.remove(&module),
    };
    sources::remember(m, load);
    Ok(true)
}

/// Starts to read File from Stream, after its `#!` line if it has one.
#[builtin(name = "$begin_file")]
fn begin_file(m: &mut Machine, file: Atom, stream: StreamId) -> Outcome {
    if file != atom::USER {
        io::text_input(m, stream)?;
        skip_interpreter_line(m.host.get::<Streams>().get_mut(stream))
            .map_err(|error| io::failure(m, stream, error))?;
    }
    let load = current_load(m)?;
    load.open.push(Reading { file, stream, start: Position::default(), ended: false });
    load.files.push(file);
    Ok(true)
}

fn skip_interpreter_line(source: &mut dyn Source) -> std::io::Result<()> {
    while source.buffered().len() < 2 && source.fill()? {}
    if source.buffered().starts_with("#!") {
        while !source.buffered().contains('\n') && source.fill()? {}
        source.consume(source.buffered().find('\n').unwrap_or(source.buffered().len()));
    }
    Ok(())
}

/// Goes back to the file that included this one, if any.
#[builtin(name = "$end_file")]
fn end_file(m: &mut Machine) -> Outcome {
    let reading = current_load(m)?.open.pop().ok_or_else(not_loading)?;
    sources::remember_encoding(m, reading.file, reading.stream);
    Ok(true)
}

/// No more is to be read from the current file.
#[builtin(name = "$stop_file")]
fn stop_file(m: &mut Machine) -> Outcome {
    current_reading(m)?.ended = true;
    Ok(true)
}

/// The current file has been stopped.
#[builtin(name = "$file_ended")]
fn file_ended(m: &mut Machine) -> Outcome {
    Ok(current_reading(m)?.ended)
}

/// File is being loaded or included.
#[builtin(name = "$being_read")]
fn being_read(m: &mut Machine, file: Atom) -> Outcome {
    Ok(m.host.get::<Loading>().reading(file).is_some())
}

/// Place is that of the term being loaded.
#[builtin(name = "$term_place")]
fn term_place(m: &mut Machine, place: Cell) -> Outcome {
    let Some(load) = m.host.get::<Loading>().current() else { return Ok(false) };
    let Some(&Reading { file, start, .. }) = load.open.last() else { return Ok(false) };
    let module = load.module;
    let found = clause_place(m, file, start.line, module)?;
    m.unify(place, found)
}

/// Module is the one being loaded, or else `user`.
#[builtin(name = "$current_source_module")]
fn current_source_module(m: &mut Machine, module: Cell) -> Outcome {
    let current = source_module(m);
    m.unify(module, current)
}

/// Turns a warning on with `+Name` or off with `-Name`, to the end of the file being loaded. Name is
/// `singleton` or `discontiguous`.
#[builtin]
fn style_check(m: &mut Machine, setting: Cell) -> Outcome {
    let signed = |sign, on| m.heap.matching(setting, sign).and_then(|[name]| Some((name.as_atom()?, on)));
    let (name, on) = signed(atom::PLUS, true).or_else(|| signed(atom::MINUS, false)).ok_or_else(|| {
        if m.heap.is_ground(setting) { Error::domain("style_check", setting) } else { Error::instantiation() }
    })?;
    match (m.program.atoms.name(name), m.host.get::<Loading>().current()) {
        ("singleton", Some(load)) => load.checks_singletons = on,
        ("discontiguous", Some(load)) => load.checks_contiguity = on,
        ("singleton" | "discontiguous" | "no_effect" | "var_branches" | "charset", _) => {}
        _ => return Err(Error::domain("style_name", name.into())),
    }
    Ok(true)
}

/// Value describes the load under way. Key is module, source, file, directory, stream, term_position,
/// variable_names or dialect.
#[builtin(control)]
fn prolog_load_context(m: &mut Machine, key: Cell, value: Cell) -> Result<Step> {
    let Some(load) = m.host.get::<Loading>().current() else { return Ok(Step::False) };
    let Some(&Reading { file, stream, start, .. }) = load.open.last() else { return Ok(Step::False) };
    let (source, module) = (load.source, load.module);
    let mut pairs = Vec::new();
    for name in
        ["module", "source", "file", "directory", "stream", "term_position", "variable_names", "dialect"]
    {
        if key.as_atom().is_some_and(|key| m.name(key) != name) {
            continue;
        }
        let found = match name {
            "module" => module.into(),
            "source" => source.into(),
            "file" => file.into(),
            "directory" => {
                let directory =
                    Path::new(m.name(file)).parent().filter(|it| it.is_absolute()).map(Path::to_owned);
                let directory =
                    directory.unwrap_or_else(|| crate::os::normalise(&crate::os::absolute(m, ".")));
                m.term(&*directory.to_string_lossy())?
            }
            "stream" => m.term(stream)?,
            "term_position" => io::position_term(m, start, start.chars as u64)?,
            "variable_names" => {
                let name = m.atom(VARIABLE_NAMES);
                m.global(name).map_or(Cell::NIL, |address| m.heap.read(address))
            }
            _ => m.term(word_for(DIALECTS, m.program.dialect(module)))?,
        };
        let name = m.atom(name).into();
        pairs.push(m.heap.cons(name, found)?);
    }
    let pattern = m.heap.cons(key, value)?;
    m.answers(pattern, pairs)
}
