//! The loads that are under way, innermost last. A load has one source and reads one or more files,
//! because a source may include others.

use crate::io::StreamId;
use ronri_machine::{Machine, Origin, Predicate, Shared, State};
use ronri_syntax::{Position, Quotes};
use ronri_term::{Atom, Attributes, Cell, Error, Result, StoredTerm, atom, stored_atoms};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// The global variable that holds the variable names of the term being loaded.
pub(super) const VARIABLE_NAMES: &str = "$variable_names";

pub(super) struct Reading {
    pub file: Atom,
    pub stream: StreamId,
    /// Where the last term started.
    pub start: Position,
    pub ended: bool,
}

pub(super) struct Load {
    pub source: Atom,
    pub is_library: bool,
    /// The module that clauses go into.
    pub module: Atom,
    pub open: Vec<Reading>,
    /// The files that have been opened, closed or not.
    pub files: Vec<Atom>,
    /// The predicates that have been given a clause.
    pub defined: FxHashSet<Shared<Predicate>>,
    /// Those that have been given a fact that is a declaration, which may stand anywhere.
    pub declaring: FxHashSet<Shared<Predicate>>,
    pub last: Option<Shared<Predicate>>,
    /// The predicates that have been reported as scattered.
    pub scattered: FxHashSet<Shared<Predicate>>,
    /// For each predicate of `=>` rules, the reference of its last clause, which raises the error.
    pub fallbacks: FxHashMap<Shared<Predicate>, i64>,
    pub checks_singletons: bool,
    pub checks_contiguity: bool,
    /// The module that the load began in, and the `double_quotes` that it gets back at the end.
    pub outer: (Atom, Option<Quotes>),
}

#[derive(Default)]
pub(super) struct Loading {
    pub loads: Vec<Load>,
    /// Messages that wait for the loader to print them.
    pub warnings: VecDeque<StoredTerm>,
}

impl State for Loading {
    fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        for load in &self.loads {
            [load.source, load.module, load.outer.0].iter().chain(&load.files).copied().for_each(&mut *mark);
            let sets = [&load.defined, &load.declaring, &load.scattered].into_iter().flatten();
            sets.chain(&load.last).chain(load.fallbacks.keys()).for_each(|it| it.mark_atoms(mark));
        }
        self.warnings.iter().for_each(|warning| stored_atoms(warning.cells(), &mut *mark));
    }
}

impl Loading {
    pub fn current(&mut self) -> Option<&mut Load> {
        self.loads.last_mut()
    }

    pub fn reading(&self, file: Atom) -> Option<&Reading> {
        self.loads.iter().flat_map(|load| &load.open).find(|reading| reading.file == file)
    }
}

pub(super) fn not_loading() -> Error {
    Error::permission("use", "load_context", atom::NIL.into()).with_message("no file is being loaded")
}

/// The origin for a clause that a declaration makes. If a file is being loaded, the predicate counts as
/// its own, and goes when the file is loaded again.
pub(crate) fn contribute(m: &mut Machine, predicate: Shared<Predicate>) -> Origin {
    let place = m.host.get::<Loading>().current().and_then(|load| {
        load.defined.insert(predicate);
        load.open.last().map(|reading| (reading.file, reading.start.line as u32))
    });
    let (file, line) = place.unwrap_or((atom::USER, 0));
    Origin::Source { file, line }
}

#[inline]
pub(super) fn current_load(m: &mut Machine) -> Result<&mut Load> {
    m.host.get::<Loading>().current().ok_or_else(not_loading)
}

#[inline]
pub(super) fn current_reading(m: &mut Machine) -> Result<&mut Reading> {
    current_load(m)?.open.last_mut().ok_or_else(not_loading)
}

/// Queues the warning `name(arguments...)`.
pub(super) fn warn(m: &mut Machine, name: &str, arguments: &[Cell]) -> Result<()> {
    let warning = m.compound(name, arguments)?;
    let warning = m.heap.store(warning, Attributes::Drop);
    m.host.get::<Loading>().warnings.push_back(warning);
    Ok(())
}

/// The term by which messages point at a clause.
pub(super) fn clause_place(m: &mut Machine, file: Atom, line: usize, module: Atom) -> Result<Cell> {
    m.compound("clause", &[file.into(), Cell::int(line as i64), module.into()])
}

pub(super) fn source_module(m: &mut Machine) -> Atom {
    m.host.get::<Loading>().current().map_or(atom::USER, |load| load.module)
}
