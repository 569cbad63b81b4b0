//! A copy of the part of a program that a goal reaches, from which other threads make their replicas.
//! Libraries are only named, since every machine can load them for itself.

use crate::packet::Packet;
use crate::purity::Verdict;
use ronri_builtins::load::{Library, is_system_module};
use ronri_machine::{Definition, Machine, Predicate, Properties, Shared};
use ronri_term::{Atom, Dialect, NumberOrder};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The replicas may hold this many dead predicates, however small the program is.
const MOST_ORPHANS: usize = 2048;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Name {
    pub module: String,
    pub name: String,
    pub arity: usize,
}

#[derive(PartialEq)]
pub enum Meaning {
    Undefined,
    Imported(Name),
    Clauses {
        properties: Properties,
        meta_declaration: Option<Packet>,
        /// The stored cells of one clause after another.
        cells: Packet,
        /// How many cells each clause has, and whether it is a rule.
        clauses: Vec<(usize, bool)>,
    },
}

/// One predicate. While it is unchanged every snapshot has the same `Arc` for it.
#[derive(PartialEq)]
pub struct Entry {
    pub name: Name,
    pub meaning: Meaning,
}

/// What a replica shares with the calling machine besides the program.
#[derive(Clone, Copy)]
pub struct Setup {
    pub size_limit: usize,
    pub library: Library,
    pub native: Option<ronri_native::Settings>,
    pub stress: bool,
    pub compiles_meta_calls: bool,
    pub default_dialect: Dialect,
    pub number_order: NumberOrder,
    pub prefers_rationals: bool,
}

pub struct Snapshot {
    pub setup: Setup,
    pub libraries: Vec<&'static str>,
    /// The name, dialect and base of each of the program's modules.
    pub modules: Vec<(String, Dialect, Option<String>)>,
    pub entries: Vec<Arc<Entry>>,
    /// Whether meta-calls must be checked as they are made.
    pub is_open: bool,
}

#[derive(Default)]
pub struct Copies {
    /// The entries made so far, each with the revision of the program at which it was last found right.
    entries: FxHashMap<Shared<Predicate>, (u64, Arc<Entry>)>,
    /// How many entries were of predicates whose records have since gone to others. Replicas still have them.
    orphans: usize,
}

fn name_of(m: &Machine, predicate: &Predicate) -> Name {
    let [module, name] = [predicate.module, predicate.functor.name()].map(|atom| m.name(atom).to_owned());
    Name { module, name, arity: predicate.arity() }
}

fn meaning_of(m: &Machine, predicate: &Predicate) -> Meaning {
    match predicate.definition() {
        Definition::Imported(source) => Meaning::Imported(name_of(m, &source)),
        Definition::Clauses => {
            let (mut cells, mut clauses) = (Vec::new(), Vec::new());
            for clause in predicate.clauses() {
                cells.extend_from_slice(clause.cells());
                clauses.push((clause.cells().len(), clause.is_rule()));
            }
            let meta_declaration = predicate.meta_declaration().map(|it| Packet::new(m, it.cells().into()));
            let cells = Packet::new(m, cells.into());
            Meaning::Clauses { properties: predicate.properties(), meta_declaration, cells, clauses }
        }
        Definition::Undefined | Definition::Builtin(_) => Meaning::Undefined,
    }
}

/// Whether a replica that has loaded the libraries still lacks what a name stands for.
fn needs_copy(m: &mut Machine, predicate: &Predicate) -> bool {
    let is_the_programs = |file: Atom| {
        let file = m.program.atoms.name(file);
        !file.is_empty() && !file.starts_with("library/")
    };
    let properties = predicate.properties();
    match predicate.definition() {
        Definition::Builtin(_) => return false,
        Definition::Imported(_) => return true,
        Definition::Clauses if properties.dynamic || properties.multifile => return true,
        Definition::Clauses
            if predicate.first_clause().and_then(|it| it.origin().file()).is_some_and(is_the_programs) =>
        {
            return true;
        }
        _ => {}
    }
    !is_system_module(m, predicate.module)
}

impl Copies {
    /// Whether the replicas hold so many dead predicates that they are better made anew.
    pub fn is_outdated(&self) -> bool {
        self.orphans > MOST_ORPHANS.max(self.entries.len())
    }

    fn entry(&mut self, m: &Machine, predicate: Shared<Predicate>) -> Arc<Entry> {
        let (known, revision) = (self.entries.remove(&predicate), m.program.revision);
        let entry = match known {
            Some((checked, entry)) if checked == revision && !predicate.properties().dynamic => entry,
            _ => {
                let fresh = Entry { name: name_of(m, &predicate), meaning: meaning_of(m, &predicate) };
                self.orphans += usize::from(known.as_ref().is_some_and(|it| it.1.name != fresh.name));
                known.map(|it| it.1).filter(|old| **old == fresh).unwrap_or_else(|| Arc::new(fresh))
            }
        };
        self.entries.insert(predicate, (revision, entry.clone()));
        entry
    }

    /// An open goal may call anything, so its snapshot has the whole program.
    pub fn snapshot(&mut self, m: &mut Machine, verdict: &Verdict) -> Snapshot {
        let mut later: Vec<_> =
            verdict.reaches.iter().flat_map(|reach| &reach.names).map(|&id| m.program.numbered(id)).collect();
        if verdict.traits.open {
            let all = m.program.predicates().to_vec();
            later.extend(all.into_iter().filter(|it| !is_system_module(m, it.module)));
        }
        let (mut seen, mut modules, mut entries) = (FxHashSet::default(), FxHashSet::default(), Vec::new());
        while let Some(predicate) = later.pop() {
            if !seen.insert(predicate) {
                continue;
            }
            modules.insert(predicate.module);
            later.extend(match predicate.definition() {
                Definition::Imported(source) => Some(source),
                Definition::Undefined => {
                    let base = m.program.module(predicate.module).base;
                    base.and_then(|base| m.program.predicate(base, predicate.functor).ok())
                }
                _ => None,
            });
            if needs_copy(m, &predicate) {
                entries.push(self.entry(m, predicate));
            }
        }

        let setup = Setup {
            size_limit: m.size_limit(),
            library: *m.host.get::<Library>(),
            native: ronri_native::settings(m),
            stress: m.is_under_stress(),
            compiles_meta_calls: m.program.compiles_meta_calls,
            default_dialect: m.program.default_dialect,
            number_order: m.heap.number_order,
            prefers_rationals: m.heap.prefers_rationals,
        };
        let (loaded, own): (Vec<_>, Vec<_>) = modules.into_iter().partition(|&it| is_system_module(m, it));
        let is_loaded = |module| module != "system" && loaded.iter().any(|&it| m.name(it) == module);
        let libraries = setup.library.files.iter().filter(|it| is_loaded(it.module)).map(|it| it.path);
        let describe = |name| {
            let module = m.program.module(name);
            (m.name(name).to_owned(), module.dialect, module.base.map(|base| m.name(base).to_owned()))
        };
        let modules = own.into_iter().map(describe).collect();
        Snapshot { setup, libraries: libraries.collect(), modules, entries, is_open: verdict.traits.open }
    }
}
