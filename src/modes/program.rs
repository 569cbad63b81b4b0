//! The loaded program as the analysis sees it.

use ronri_analysis::{self as analysis, Clause, Entry, Mode, PredicateId, Program, Tabling};
use ronri_builtins::load::{can_autoload, exports_of, is_system_module};
use ronri_clause::Op;
use ronri_machine::{Body, Definition, Machine, Predicate, Shared, TableMode};
use ronri_term::{Atom, Functor, atom};
use std::collections::HashSet;

/// The predicates that the system may call at any time, in any module, to print or to find a file.
const HOOKS: [(&str, usize); 7] = [
    ("portray", 1),
    ("message_hook", 3),
    ("message", 3),
    ("error_message", 3),
    ("file_search_path", 2),
    ("library_directory", 1),
    ("attribute_goals", 3),
];

pub(super) struct Loaded<'a> {
    pub m: &'a mut Machine,
    /// Whether the caller can load a library and try again. If not, its predicates are unknown goals.
    pub can_load: bool,
}

/// The program's own predicates that have clauses or are dynamic.
pub(super) fn own_predicates(m: &mut Machine) -> Vec<Shared<Predicate>> {
    let mut all = m.program.predicates().to_vec();
    all.retain(|it| matches!(it.definition(), Definition::Clauses) && !is_system_module(m, it.module));
    all
}

pub(super) fn is_hook(m: &Machine, predicate: &Predicate) -> bool {
    let name = m.name(predicate.functor.name());
    HOOKS.contains(&(name, predicate.arity()))
        && (!name.ends_with("message") || m.name(predicate.module) == "prolog")
}

fn open_entry(predicate: Shared<Predicate>) -> Entry {
    let (module, name) = (predicate.module, predicate.functor.name());
    Entry::Modes { module, name, modes: vec![Mode::Unknown; predicate.arity()] }
}

pub(super) fn hook_entries(m: &mut Machine) -> Vec<Entry> {
    own_predicates(m)
        .into_iter()
        .filter(|it| it.clause_count() > 0 && is_hook(m, it))
        .map(open_entry)
        .collect()
}

/// An entry for each predicate with clauses that no other predicate's clauses call.
pub(super) fn roots(m: &mut Machine) -> Vec<Entry> {
    let (own, mut called) = (own_predicates(m), HashSet::new());
    for predicate in &own {
        for clause in (Loaded { m, can_load: false }).clauses(predicate.id) {
            let Clause::Form(form) = clause else { continue };
            called.extend(form.ops.iter().filter_map(|op| match op {
                Op::Call(callee, _) | Op::Execute(callee, _) if callee.id != predicate.id => Some(callee.id),
                _ => None,
            }));
        }
    }
    own.into_iter().filter(|it| it.clause_count() > 0 && !called.contains(&it.id)).map(open_entry).collect()
}

impl Program for Loaded<'_> {
    fn atom(&mut self, name: &str) -> Atom {
        self.m.atom(name)
    }

    fn name(&self, atom: Atom) -> &str {
        self.m.name(atom)
    }

    fn resolve(&mut self, module: Atom, functor: Functor) -> Option<PredicateId> {
        let own = self.m.program.predicate(module, functor).ok()?;
        Some(self.m.program.target(own).unwrap_or(own).id)
    }

    fn predicate(&mut self, id: PredicateId) -> analysis::Predicate {
        use analysis::Definition::{Builtin, Dynamic, Static, Undefined, Unloaded};
        let predicate = self.m.program.numbered(id);
        let (module, functor) = (predicate.module, predicate.functor);
        let mut is_system = is_system_module(self.m, module);
        let mut is_standard =
            module == atom::SYSTEM || is_system && exports_of(self.m, module).contains(&functor);
        let definition = match predicate.definition() {
            Definition::Clauses if predicate.properties().dynamic => Dynamic,
            Definition::Clauses if ronri_builtins::external::facts_of(self.m, predicate).is_some() => {
                Builtin { inputs: 0, pure: false, control: true }
            }
            Definition::Clauses => Static,
            Definition::Builtin(builtin) => {
                let is_input = |(_, mode): &(_, _)| u64::from(*mode == ronri_machine::Mode::In);
                let inputs =
                    builtin.parameters.iter().rfold(0, |mask, parameter| mask << 1 | is_input(parameter));
                Builtin { inputs, pure: builtin.pure, control: matches!(builtin.body, Body::Control(_)) }
            }
            _ if can_autoload(self.m, predicate.functor) => {
                (is_system, is_standard) = (true, true);
                if self.can_load { Unloaded } else { Builtin { inputs: 0, pure: false, control: true } }
            }
            _ => Undefined,
        };
        analysis::Predicate {
            module,
            functor,
            is_system,
            is_standard,
            meta_arguments: predicate.meta_arguments(),
            definition,
        }
    }

    fn clauses(&mut self, id: PredicateId) -> Vec<Clause> {
        let predicate = self.m.program.numbered(id);
        let convert = |clause: ronri_machine::Clause| {
            // The facts of a dynamic predicate are data, and there may be millions.
            let is_code = clause.is_rule() || !predicate.properties().dynamic;
            let form = is_code.then(|| self.m.normal_form(predicate, clause).ok()?.map(Box::new)).flatten();
            form.map_or_else(
                || Clause::Cells { cells: clause.cells().into(), is_rule: clause.is_rule() },
                Clause::Form,
            )
        };
        predicate.clauses().into_iter().map(convert).collect()
    }

    fn tabling(&mut self, id: PredicateId) -> Option<Tabling> {
        let predicate = Some(self.m.program.numbered(id)).filter(|it| it.properties().tabled)?;
        let modes = self.m.table_modes(predicate).to_vec();
        let helpers = modes.iter().filter_map(|&(_, mode)| match mode {
            TableMode::Lattice(own) | TableMode::Order(own) => self.resolve(own.module, own.functor),
            _ => None,
        });
        Some(Tabling { helpers: helpers.collect(), moded: modes.iter().map(|mode| mode.0).collect() })
    }

    fn own_predicates(&mut self) -> Vec<PredicateId> {
        own_predicates(self.m).iter().map(|it| it.id).collect()
    }

    fn has_delayed_goals(&self) -> bool {
        self.m.expects_wakeups()
    }
}
