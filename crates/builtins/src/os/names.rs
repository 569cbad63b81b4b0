//! File names: taking them apart, making them absolute, and expanding wildcards.

use super::environment::{Environment, system_text};
use crate::access::{Access, require};
use crate::bundle::Bundle;
use crate::text::any_text;
use ronri_machine::{FromTerm, Machine, Outcome, Step, Text};
use ronri_macros::builtin;
use ronri_term::{Cell, Error, Result};
use std::path::{Component, Path, PathBuf};

/// A file that a program names. Only an engine with access to files can make one.
pub struct FilePath {
    /// Absolute, unless the name was empty.
    pub path: PathBuf,
    pub term: Cell,
}

impl FromTerm for FilePath {
    fn from_term(m: &mut Machine, term: Cell) -> Result<FilePath> {
        let name = Text::from_term(m, term)?;
        require(m, Access::Files)?;
        Ok(FilePath { path: if name.is_empty() { PathBuf::new() } else { absolute(m, &name) }, term })
    }
}

fn expand_home(m: &mut Machine, name: &str) -> String {
    let rest = name.strip_prefix('~').filter(|rest| rest.is_empty() || rest.starts_with('/'));
    rest.and_then(|rest| Some(m.host.get::<Environment>().variable("HOME")? + rest))
        .unwrap_or_else(|| name.into())
}

/// The name as seen from the engine's working directory, with a leading `~` for the home directory.
pub fn absolute(m: &mut Machine, name: &str) -> PathBuf {
    let name = expand_home(m, name);
    m.host.get::<Environment>().directory().join(name)
}

/// An absolute name without `.`, `..` or needless slashes. Links are not followed.
pub fn normalise(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => drop(normal.pop()),
            _ => normal.push(component),
        }
    }
    normal
}

/// The contents of a file that a built executable holds: by its own name, or by a name under the
/// working directory that no real file has.
pub(crate) fn bundled<'a>(m: &'a mut Machine, path: &Path) -> Option<&'a [u8]> {
    let (bundle, environment) = m.host.pair::<Bundle, Environment>();
    if bundle.is_empty() {
        return None;
    }
    let bundle: &Bundle = bundle;
    bundle.file(&normalise(path)).or_else(|| {
        let name = path.strip_prefix(environment.directory()).ok().filter(|_| !path.exists())?;
        bundle.meanings(name).iter().find_map(|meaning| bundle.file(&normalise(meaning)))
    })
}

pub(super) fn unify_path(m: &mut Machine, cell: Cell, path: &Path) -> Outcome {
    m.unify(cell, &*path.to_string_lossy())
}

/// Absolute is the full name of File, which need not exist.
#[builtin(control)]
fn absolute_file_name(m: &mut Machine, file: Cell, absolute: Cell) -> Result<Step> {
    if file.tag() == ronri_term::Tag::Struct {
        return m.compound("absolute_file_name", &[file, absolute, Cell::NIL]).map(Step::Call);
    }
    require(m, Access::Files)?;
    let name = any_text(m, file)?;
    let path = normalise(&self::absolute(m, &name));
    unify_path(m, absolute, &path).map(Step::from)
}

/// File does not depend on the working directory.
#[builtin(pure)]
fn is_absolute_file_name(m: &mut Machine, file: Cell) -> Outcome {
    Ok(Text::from_term(m, file).is_ok_and(|name| name.starts_with('/') || name.starts_with("~/")))
}

/// The directory and the last part of a name.
fn split(name: &str) -> (&str, &str) {
    let trimmed = name.trim_end_matches('/');
    match trimmed.rsplit_once('/').map(|(directory, base)| (directory.trim_end_matches('/'), base)) {
        Some(("", base)) => ("/", base),
        Some(parts) => parts,
        None if trimmed.is_empty() && !name.is_empty() => ("/", "/"),
        None => (".", trimmed),
    }
}

/// Base is the last part of File.
#[builtin(pure)]
fn file_base_name(m: &mut Machine, file: Text, base: Cell) -> Outcome {
    m.unify(base, split(&file).1)
}

/// Directory is File without its last part.
#[builtin(pure)]
fn file_directory_name(m: &mut Machine, file: Text, directory: Cell) -> Outcome {
    m.unify(directory, split(&file).0)
}

/// File is Base with Extension, which is not added twice.
#[builtin(pure)]
fn file_name_extension(m: &mut Machine, base: Cell, extension: Cell, file: Cell) -> Outcome {
    if extension.is_var() {
        let name = any_text(m, file)?;
        let (stem, last) =
            name.rsplit_once('.').filter(|(_, last)| !last.contains('/')).unwrap_or((&name, ""));
        return Ok(m.unify(base, stem)? && m.unify(extension, last)?);
    }
    let extension = any_text(m, extension)?;
    let dotted = extension.is_empty() || extension.starts_with('.');
    let suffix = format!("{}{}", if dotted { "" } else { "." }, &*extension);
    if base.is_var() {
        return any_text(m, file)?.strip_suffix(&suffix).map_or(Ok(false), |stem| m.unify(base, stem));
    }
    let stem = any_text(m, base)?;
    m.unify(file, format!("{}{suffix}", stem.strip_suffix(&suffix).unwrap_or(&stem)))
}

/// Path is File in Directory. An absolute File stays as it is.
#[builtin(pure)]
fn directory_file_path(m: &mut Machine, directory: Option<Text>, file: Cell, path: Cell) -> Outcome {
    let Some(directory) = directory else { return Err(Error::instantiation()) };
    let prefix = match &*directory {
        "." | "" => String::new(),
        name => format!("{}/", name.trim_end_matches('/')),
    };
    if file.is_var() {
        return any_text(m, path)?.strip_prefix(&prefix).map_or(Ok(false), |rest| m.unify(file, rest));
    }
    let name = any_text(m, file)?;
    m.unify(path, if name.starts_with('/') { name.to_string() } else { prefix + &name })
}

/// Replaces each `$NAME` and `${NAME}` by its value.
fn expand_variables(m: &mut Machine, pattern: &str) -> Result<String> {
    let mut pieces = pattern.split('$');
    let mut expanded = pieces.next().unwrap_or_default().to_string();
    for piece in pieces {
        let plain =
            piece.split_at(piece.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(piece.len()));
        let (name, rest) = piece.strip_prefix('{').and_then(|it| it.split_once('}')).unwrap_or(plain);
        if !name.is_empty() {
            require(m, Access::Processes)?;
        }
        let value =
            if name.is_empty() { Some("$".into()) } else { m.host.get::<Environment>().variable(name) };
        expanded += &value.ok_or_else(|| Error::existence("variable", m.atom(name).into()))?;
        expanded += rest;
    }
    Ok(expanded)
}

/// One pattern for each choice in each `{a,b}`.
fn expand_braces(m: &mut Machine, pattern: String) -> Result<Vec<String>> {
    let (mut done, mut pending) = (Vec::new(), vec![pattern]);
    while let Some(pattern) = pending.pop() {
        m.check_interrupt()?;
        m.heap.reserve((done.len() + pending.len()) * pattern.len())?;
        let group = pattern.split_once('}').and_then(|(head, after)| Some((head.rsplit_once('{')?, after)));
        match group {
            Some(((before, choices), after)) => {
                pending.extend(choices.split(',').map(|choice| format!("{before}{choice}{after}")));
            }
            None => done.push(pattern),
        }
    }
    Ok(done)
}

/// Files is the sorted list of names that match Pattern, which may have `*`, `?`, `[...]`, `{a,b}`, `~`
/// and `$NAME`. A pattern without wildcards gives itself, whether or not the file exists.
#[builtin]
fn expand_file_name(m: &mut Machine, pattern: Cell, files: Cell) -> Outcome {
    require(m, Access::Files)?;
    let text = system_text(m, pattern)?;
    let text = expand_home(m, &text);
    let text = expand_variables(m, &text)?;
    if !text.contains(['*', '?', '[', '{']) {
        return m.unify(files, vec![text]);
    }
    let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let mut found = Vec::new();
    for choice in expand_braces(m, text)? {
        let base = if choice.starts_with('/') { PathBuf::new() } else { absolute(m, "") };
        let full = glob::Pattern::escape(&base.to_string_lossy()) + &choice;
        let matches = glob::glob_with(&full, options);
        for path in
            matches.map_err(|error| Error::domain("pattern", pattern).with_message(error.msg))?.flatten()
        {
            m.check_interrupt()?;
            found.push(path.strip_prefix(&base).unwrap_or(&path).to_string_lossy().into_owned());
        }
    }
    found.sort();
    found.dedup();
    m.unify(files, found)
}
