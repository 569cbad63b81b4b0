//! A thread's own machine, which holds copies of the calling machine's predicates. It keeps them, and
//! their native code, from one search to the next.

use crate::snapshot::{Entry, Meaning, Name, Setup, Snapshot};
use ronri_builtins::load;
use ronri_machine::{Ending, Machine, Module, Origin, Placement, Predicate, Shared};
use ronri_term::{Error, Functor, Result, WORD, atom};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The libraries that run tasks.
const OWN_LIBRARIES: [&str; 3] =
    ["library/parallel.pl", "library/parallel/work.pl", "library/parallel/divide.pl"];

pub struct Replica {
    pub machine: Box<Machine>,
    libraries: FxHashSet<&'static str>,
    entries: FxHashMap<Name, Arc<Entry>>,
}

fn predicate(m: &mut Machine, name: &Name) -> Result<Shared<Predicate>> {
    let (module, functor) = (m.atom(&name.module), Functor::new(m.atom(&name.name), name.arity));
    m.program.predicate(module, functor)
}

fn load_library(m: &mut Machine, path: &str) -> Result<()> {
    let (condition, nothing) = (m.term("not_loaded")?, m.heap.list([])?);
    let options = vec![m.compound("if", &[condition])?, m.compound("imports", &[nothing])?];
    let arguments = [m.term(path)?, atom::SYSTEM.into(), m.term(options)?];
    let goal = m.compound("$load_file", &arguments)?;
    match m.solve(atom::SYSTEM, goal) {
        Ending::True => Ok(()),
        _ => Err(Error::system("a library did not load")),
    }
}

fn install(m: &mut Machine, entry: &Entry) -> Result<()> {
    let own = predicate(m, &entry.name)?;
    if let Meaning::Imported(source) = &entry.meaning {
        let source = predicate(m, source)?;
        if own.is_defined() {
            m.wipe(own)?;
        }
        m.import(own, source);
        return Ok(());
    }
    if !matches!(own.definition(), ronri_machine::Definition::Undefined) {
        m.wipe(own)?;
    }
    let Meaning::Clauses { properties, meta_declaration, cells, clauses } = &entry.meaning else {
        return Ok(());
    };
    m.define(own)?;
    m.set_properties(own, *properties);
    let top = m.heap.top;
    if let Some(head) = meta_declaration.as_ref().map(|it| it.load(m)).transpose()? {
        m.set_meta_declaration(own, head);
    }
    let (renaming, mut rest) = (cells.renaming(m), cells.cells());
    for &(length, is_rule) in clauses {
        let base = m.heap.load_cells(&rest[..length])?;
        rest = &rest[length..];
        renaming.apply(m.heap.slice_mut(base, length));
        let arguments = m.heap.slice(base, own.arity()).to_vec();
        let body = if is_rule { m.heap.read(base + own.arity() * WORD) } else { atom::TRUE.into() };
        let head = m.heap.compound(own.functor.name(), &arguments)?;
        let clause = m.heap.compound(atom::NECK, &[head, body])?;
        m.add_clause(own.module, clause, Placement::Last, Origin::Source { file: atom::EMPTY, line: 0 })?;
        m.heap.top = top;
    }
    Ok(())
}

impl Replica {
    pub fn new(setup: Setup) -> Option<Replica> {
        let mut machine = Machine::new(setup.size_limit).ok()?;
        ronri_builtins::install(&mut machine);
        load::boot(&mut machine, setup.library).ok()?;
        machine.program.compiles_meta_calls = setup.compiles_meta_calls;
        load::set_default_dialect(&mut machine, setup.default_dialect);
        OWN_LIBRARIES.iter().try_for_each(|path| load_library(&mut machine, path)).ok()?;
        if let Some(settings) = setup.native {
            // Every core has work already, and the search is known to be long.
            ronri_native::attach(&mut machine, ronri_native::Settings { background: false, ..settings });
        }
        machine.set_collector_stress(setup.stress);
        Some(Replica {
            machine,
            libraries: OWN_LIBRARIES.into_iter().collect(),
            entries: FxHashMap::default(),
        })
    }

    /// Takes over whatever differs in a snapshot. After an error the replica is of no more use.
    pub fn update(&mut self, snapshot: &Snapshot) -> Result<()> {
        let m = &mut *self.machine;
        m.heap.number_order = snapshot.setup.number_order;
        m.heap.prefers_rationals = snapshot.setup.prefers_rationals;
        for &path in snapshot.libraries.iter().filter(|&&path| self.libraries.insert(path)) {
            load_library(m, path)?;
        }
        for (name, dialect, base) in &snapshot.modules {
            let (name, base) = (m.atom(name), base.as_ref().map(|base| m.atom(base)));
            m.set_module(name, Module { dialect: *dialect, base });
        }
        for entry in &snapshot.entries {
            if !self.entries.get(&entry.name).is_some_and(|old| Arc::ptr_eq(old, entry)) {
                install(m, entry)?;
                self.entries.insert(entry.name.clone(), entry.clone());
            }
        }
        Ok(())
    }
}
