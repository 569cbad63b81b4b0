//! What lowering sees of the machine: a predicate's clauses as they are now, and entries as targets.

use crate::Settings;
use ronri_clause::{Callee, CalleeKind, Label};
use ronri_graph::{
    Action, Clause, Graph, Links, Options, Procedure, Selection, SiteRole, Special, Table, Target, Types,
    Unit, Update, lower,
};
use ronri_machine::{Code, Definition, Entry, Kind, Machine, Predicate, Role, Shared};
use ronri_term::{Atom, Dialect, Functor, atom};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// A predicate between two changes, with the entries that have been made for it.
pub(crate) struct Version {
    pub codes: Vec<Shared<Code>>,
    pub resists_inlining: bool,
    /// The selections of its entries, by plan.
    pub plans: Vec<Selection>,
    /// Each selection's entry, for a retry or not.
    pub entries: FxHashMap<(Selection, bool), Shared<Entry>>,
}

/// What native code has assumed of the program.
#[derive(Default)]
pub(crate) struct Snapshot {
    pub versions: FxHashMap<usize, Version>,
    /// The predicates that have been inlined somewhere.
    pub inlined: FxHashSet<usize>,
}

pub(crate) fn target(entry: Shared<Entry>) -> Target {
    Target(entry.address())
}

fn seen(predicate: Shared<Predicate>) -> Vec<Types> {
    (0..predicate.arity()).map(|argument| Types(predicate.expected_tags(argument))).collect()
}

struct MachineLinks<'a> {
    pub m: &'a mut Machine,
    pub snapshot: &'a mut Snapshot,
    /// The predicate of the unit being lowered.
    pub predicate: Shared<Predicate>,
    /// The clauses handed to lowering, by their ids.
    pub codes: Vec<Shared<Code>>,
    pub targets: Vec<Shared<Entry>>,
}

impl MachineLinks<'_> {
    fn refer_to(&mut self, entry: Shared<Entry>) -> Target {
        self.targets.push(entry);
        target(entry)
    }

    pub fn clause(&mut self, code: Shared<Code>) -> Option<Clause> {
        self.codes.push(code);
        Some(Clause { form: code.form.clone().filter(|_| code.is_current())?, id: self.codes.len() - 1 })
    }

    /// A predicate's clauses, if native code can select among them.
    pub fn whole(&mut self, predicate: Shared<Predicate>) -> Option<Procedure> {
        if !self.snapshot.versions.contains_key(&predicate.id) {
            let version = Version {
                codes: self.m.whole_code(predicate)?,
                resists_inlining: false,
                plans: Vec::new(),
                entries: FxHashMap::default(),
            };
            self.snapshot.versions.insert(predicate.id, version);
        }
        let codes = self.snapshot.versions[&predicate.id].codes.clone();
        let clauses = codes.into_iter().map(|code| self.clause(code)).collect::<Option<_>>()?;
        Some(Procedure { id: predicate.id, clauses, seen: seen(predicate) })
    }

    /// A predicate's store, if that selects among its clauses.
    fn table(&mut self, predicate: Shared<Predicate>) -> Option<Table> {
        let table = self.m.fact_table(predicate)?;
        let special = table.special.map(|(plan, bases)| Special {
            plan,
            directory: bases[0] as u64,
            single: bases[1] as u64,
        });
        Some(Table {
            id: predicate.id,
            seen: seen(predicate),
            store: table.store as u64,
            is_flat: table.is_flat,
            special,
        })
    }

    fn selection_entry(&mut self, selection: &Selection, is_retry: bool) -> Shared<Entry> {
        let (predicate, key) = (self.predicate, (selection.clone(), is_retry));
        if let Some(&entry) = self.snapshot.versions[&predicate.id].entries.get(&key) {
            return entry;
        }
        let rest = Selection { clauses: selection.clauses[1..].to_vec(), known: selection.known.clone() };
        let next = (is_retry && !rest.clauses.is_empty()).then(|| self.selection_entry(&rest, true));
        let version =
            self.snapshot.versions.get_mut(&predicate.id).expect("the unit's predicate has a version");
        let (plan, code) = (version.plans.len(), version.codes[selection.clauses[0]]);
        let kind = if is_retry {
            Kind::Retry { predicate, plan, code, next }
        } else {
            Kind::Select { predicate, plan }
        };
        version.plans.push(selection.clone());
        *version.entries.entry(key).or_insert(self.m.add_selection(predicate, kind))
    }
}

impl Links for MachineLinks<'_> {
    fn call(&mut self, predicate: usize) -> Target {
        self.refer_to(self.m.program.call_entry(self.m.program.numbered(predicate)))
    }

    fn select(&mut self, selection: &Selection) -> Target {
        let entry = self.selection_entry(selection, false);
        self.refer_to(entry)
    }

    fn retry(&mut self, selection: &Selection) -> Target {
        let entry = self.selection_entry(selection, true);
        self.refer_to(entry)
    }

    fn site(&mut self, clause: usize, label: Label, role: SiteRole) -> Target {
        let code = self.codes[clause];
        self.refer_to(match role {
            SiteRole::Start => code.site(label, Role::Start),
            SiteRole::Return => code.site(label, Role::Return),
            SiteRole::Alternative => code.site(label, Role::Alternative),
            SiteRole::Pause => self.m.program.pause_site(code, label),
        })
    }

    fn procedure(&mut self, predicate: usize, max_clauses: usize) -> Option<Arc<Procedure>> {
        if self.snapshot.versions.get(&predicate).is_some_and(|version| version.resists_inlining) {
            return None;
        }
        let predicate = self.m.program.numbered(predicate);
        // One that has never been called has no profile or inferred modes to go by.
        let is_profiled = predicate.arity() == 0 || predicate.expected_tags(0) != 0;
        (predicate.clause_count() <= max_clauses && is_profiled && !predicate.properties().dynamic)
            .then(|| self.whole(predicate))
            .flatten()
            .map(Arc::new)
    }

    fn inlined(&mut self, predicate: usize, succeeded: bool) {
        if succeeded {
            self.snapshot.inlined.insert(predicate);
        } else if let Some(version) = self.snapshot.versions.get_mut(&predicate) {
            version.resists_inlining = true;
        }
    }

    fn cursor(&mut self, predicate: usize) -> Target {
        self.refer_to(self.m.program.cursor_entry(self.m.program.numbered(predicate)))
    }

    fn declared(&mut self, predicate: usize) -> Option<Table> {
        let table = self.table(self.m.program.numbered(predicate)).filter(|table| table.special.is_some())?;
        self.snapshot.inlined.insert(predicate);
        Some(table)
    }

    fn dialect(&self, module: Atom) -> Dialect {
        self.m.program.dialect(module)
    }

    fn is_pure(&self, builtin: &Callee) -> bool {
        matches!(self.m.program.numbered(builtin.id).definition(), Definition::Builtin(it) if it.pure)
    }

    fn update(&mut self, builtin: &Callee, functor: Functor) -> Option<Update> {
        let action = match self.m.name(builtin.functor.name()) {
            _ if matches!(builtin.kind, CalleeKind::Clauses { .. }) => return None,
            _ if functor.arity() == 2 && matches!(functor.name(), atom::NECK | atom::COLON) => return None,
            "asserta" => Action::AddFirst,
            "assertz" | "assert" => Action::AddLast,
            "retract" => Action::Retract,
            "retractall" => Action::RetractAll,
            _ => return None,
        };
        let own = self.m.program.find(builtin.module, functor)?;
        let predicate = Some(self.m.updated_predicate(own)).filter(|it| it.properties().dynamic)?;
        let table = self.declared(predicate.id);
        if table.is_some() {
            self.m.note_native_source(own);
            self.snapshot.inlined.insert(own.id);
        }
        Some(Update { action, predicate: own.id, table })
    }
}

/// The graph of an entry and the entries that it refers to, unless
/// it belongs to clauses that have changed or cannot be selected natively.
pub(crate) fn lower_entry(
    m: &mut Machine,
    snapshot: &mut Snapshot,
    settings: Settings,
    entry: Shared<Entry>,
) -> Option<(Graph, Vec<Shared<Entry>>)> {
    let predicate = entry.owner()?;
    let options = Options {
        wakeups: m.expects_wakeups(),
        poll_returns: m.is_under_stress(),
        inline: settings.inline,
        modes: settings.modes,
        erratic: predicate.is_erratic(),
    };
    let selection = match entry.kind {
        Kind::Select { plan, .. } | Kind::Retry { plan, .. } => {
            let version = snapshot.versions.get(&predicate.id)?;
            let key = (version.plans.get(plan)?.clone(), matches!(entry.kind, Kind::Retry { .. }));
            version.entries.get(&key).filter(|&&current| current == entry)?;
            Some(key.0)
        }
        _ => None,
    };
    let mut links = MachineLinks { m, snapshot, predicate, codes: Vec::new(), targets: Vec::new() };
    if let Kind::Site(site) = &entry.kind {
        let clause = links.clause(site.code)?;
        let unit = match site.role {
            Role::Start => Unit::Start(&clause),
            Role::Return => Unit::Return(&clause, site.label),
            Role::Alternative => Unit::Alternative(&clause, site.label),
            Role::Pause => Unit::Resume(&clause, site.label),
        };
        return Some((lower(unit, &mut links, options), links.targets));
    }
    if selection.is_none()
        && let Some(table) = links.table(predicate)
    {
        let unit = if let Kind::Call(_) = entry.kind { Unit::Table(&table) } else { Unit::Cursor(&table) };
        return (!predicate.has_rules()).then(|| (lower(unit, &mut links, options), links.targets));
    }
    if let Kind::Cursor(_) = entry.kind {
        return None;
    }
    let procedure = links.whole(predicate)?;
    let unit = match (&entry.kind, &selection) {
        (Kind::Retry { .. }, Some(selection)) => Unit::Retry(&procedure, selection),
        (_, Some(selection)) => Unit::Select(&procedure, selection),
        (_, None) => Unit::Call(&procedure),
    };
    Some((lower(unit, &mut links, options), links.targets))
}
