//! Finding source files, and remembering what each defined so that loading it again replaces that.

use super::library::Library;
use super::loading::{Load, Loading};
use super::properties;
use crate::access::{Access, allows, require};
use crate::bundle::Bundle;
use crate::io::options::Setting;
use crate::io::{StreamId, Streams};
use crate::os;
use ronri_machine::{FromTerm, Machine, Origin, Outcome, Predicate, Shared, State, Text};
use ronri_macros::builtin;
use ronri_syntax::encoding::Encoding;
use ronri_term::{Atom, Cell, Error, Result, atom};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

/// What is tried after a name, in order.
const EXTENSIONS: [&str; 4] = [".pl", ".prolog", ".pro", ""];
/// More parts than this in `Directory/Name` can only be a cyclic term.
const MAX_SEGMENTS: usize = 1 << 10;

struct Contribution {
    files: Vec<Atom>,
    predicates: FxHashSet<Shared<Predicate>>,
}

#[derive(Default)]
struct Sources {
    contributions: FxHashMap<Atom, Contribution>,
    encodings: FxHashMap<Atom, Encoding>,
}

impl State for Sources {
    fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        let predicates = self.contributions.values().flat_map(|contribution| &contribution.predicates);
        predicates.for_each(|predicate| predicate.mark_atoms(mark));
        let included = self.contributions.values().flat_map(|contribution| &contribution.files);
        self.contributions.keys().chain(included).chain(self.encodings.keys()).copied().for_each(mark);
    }
}

/// Each `[user]` adds to the last, so what it defined is not remembered.
pub(super) fn remember(m: &mut Machine, load: Load) {
    if load.source != atom::USER {
        let contribution = Contribution { files: load.files, predicates: &load.defined | &load.declaring };
        m.host.get::<Sources>().contributions.insert(load.source, contribution);
    }
}

pub(super) fn remember_encoding(m: &mut Machine, file: Atom, stream: StreamId) {
    let encoding = m.host.get::<Streams>().get_mut(stream).encoding();
    m.host.get::<Sources>().encodings.insert(file, encoding);
}

/// The encoding in which a file is being read, or was last read.
pub(super) fn encoding_of(m: &mut Machine, file: Atom) -> Option<Encoding> {
    match m.host.get::<Loading>().reading(file).map(|reading| reading.stream) {
        Some(stream) => Some(m.host.get::<Streams>().get_mut(stream).encoding()),
        None => m.host.get::<Sources>().encodings.get(&file).copied(),
    }
}

/// Erases the clauses that Source added. Its static predicates become undefined.
#[builtin(name = "$forget_clauses")]
fn forget_clauses(m: &mut Machine, source: Atom) -> Outcome {
    m.host.get::<Loading>().warnings.clear();
    let Some(Contribution { files, predicates }) = m.host.get::<Sources>().contributions.remove(&source)
    else {
        return Ok(true);
    };
    // Any table may rest on the clauses that go.
    m.abolish_all_tables();
    properties::forget(m, &files);
    for predicate in predicates {
        m.erase_where(
            predicate,
            |it| matches!(it.origin(), Origin::Source { file, .. } if files.contains(&file)),
        );
        let properties = predicate.properties();
        if predicate.is_defined()
            && predicate.clause_count() == 0
            && !properties.dynamic
            && !properties.multifile
        {
            m.wipe(predicate)?;
        }
    }
    Ok(true)
}

/// The text of `Name` or `Directory/Name`, or none if the term starts with an alias.
fn path_text(m: &mut Machine, spec: Cell) -> Result<Option<String>> {
    let (mut pending, mut segments) = (vec![spec], Vec::new());
    while let Some(part) = pending.pop() {
        if pending.len() + segments.len() > MAX_SEGMENTS {
            return Err(Error::representation("max_path_length"));
        } else if let Some([directory, name]) = m.heap.matching(part, atom::SLASH) {
            pending.extend([name, directory]);
        } else if part.is_var() {
            return Err(Error::instantiation());
        } else if m.heap.as_compound(part).is_some_and(|it| it.arity() == 1) {
            return Ok(None);
        } else {
            segments.push(Text::from_term(m, part).map_err(|_| Error::domain("source_sink", spec))?.0);
        }
    }
    Ok(Some(segments.join("/")))
}

fn find_on_disk(m: &mut Machine, name: &str) -> Option<PathBuf> {
    let loading = m.host.get::<Loading>().current().and_then(|load| Some(load.open.last()?.file));
    let beside = loading.and_then(|file| Some(Path::new(m.name(file)).parent()?.join(name)));
    let beside = beside.filter(|path| path.is_absolute() && !name.starts_with('/'));
    let (here, bundle) = (os::absolute(m, name), &*m.host.get::<Bundle>());
    let bases = beside.into_iter().chain(bundle.meanings(Path::new(name))).chain([here]);
    let mut candidates = bases.flat_map(|base| {
        EXTENSIONS.map(|extension| {
            let mut path = os::normalise(&base).into_os_string();
            path.push(extension);
            PathBuf::from(path)
        })
    });
    candidates.find(|path| bundle.file(path).is_some() || path.metadata().is_ok_and(|found| !found.is_dir()))
}

/// File is the embedded library that Spec names, or the file beside the one being loaded, or the
/// one in the working directory.
#[builtin(name = "$find_source")]
fn find_source(m: &mut Machine, spec: Cell, file: Cell) -> Outcome {
    let library = m.atom("library");
    if let Some([name]) = m.heap.matching(spec, library) {
        let Some(name) = path_text(m, name)? else { return Ok(false) };
        let path = format!("library/{}.pl", name.strip_suffix(".pl").unwrap_or(&name));
        return Ok(Library::of(m).file(&path).is_some_and(|it| !it.is_boot()) && m.unify(file, path)?);
    }
    let Some(name) = path_text(m, spec)? else { return Ok(false) };
    require(m, Access::Files)?;
    find_on_disk(m, &name).map_or(Ok(false), |path| m.unify(file, &*path.to_string_lossy()))
}

pub(super) fn is_bundled(m: &mut Machine, file: Atom) -> bool {
    m.host.get::<Bundle>().file(Path::new(m.program.atoms.name(file))).is_some()
}

pub(super) fn modified(m: &mut Machine, file: Atom) -> Option<SystemTime> {
    if is_bundled(m, file) {
        return Some(UNIX_EPOCH);
    }
    let is_on_disk = allows(m, Access::Files) && m.name(file).starts_with('/');
    is_on_disk.then(|| Path::new(m.name(file)))?.metadata().ok()?.modified().ok()
}

/// The program is held by the running executable, and no other file is being loaded.
#[builtin(name = "$is_bundled")]
fn loads_from_bundle(m: &mut Machine) -> Outcome {
    let source = m.host.get::<Loading>().current().map(|load| load.source);
    Ok(!m.host.get::<Bundle>().is_empty() && source.is_none_or(|source| is_bundled(m, source)))
}

/// Time is when File was last changed, or 0.0 if it is not on disk.
#[builtin(name = "$source_time")]
fn source_time(m: &mut Machine, file: Atom, time: Cell) -> Outcome {
    let since = modified(m, file).and_then(|time| time.duration_since(UNIX_EPOCH).ok());
    m.unify(time, since.unwrap_or_default().as_secs_f64())
}

/// Options suit load_files/2, which ignores those that it does not know.
#[builtin(name = "$check_load_options")]
fn check_load_options(m: &mut Machine, options: Cell) -> Outcome {
    for setting in Setting::list(m, options, "load_option")? {
        match &*setting.name {
            "if" => {
                setting.choice(m, &[("true", ()), ("changed", ()), ("not_loaded", ()), ("exists", ())])?
            }
            "stream" => drop(StreamId::from_term(m, setting.value)?),
            _ => {}
        }
    }
    Ok(true)
}

/// Items are the elements of List, which must be a proper list.
#[builtin(name = "$proper_list")]
fn proper_list(m: &mut Machine, list: Cell, items: Cell) -> Outcome {
    m.heap.list_items(list)?;
    m.unify(items, list)
}
