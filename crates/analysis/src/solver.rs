//! The downward pass. It keeps a few versions of each predicate, one for each kind of call, and
//! evaluates a version again whenever something that it rests on has grown. Nothing ever shrinks.

use crate::asserted::{Database, VersionId};
use crate::catalogue::Catalogue;
use crate::determinism::{Doubt, are_exclusive, are_exhaustive};
use crate::effects::{Effects, Outcome, World};
use crate::kinds::Kinds;
use crate::known::Known;
use crate::mode::Mode;
use crate::pattern::{Detail, roots, widen};
use crate::program::{Clause, Definition, Entry, PredicateId, Unloaded, has_bit};
use crate::report::{Argument, Determinism, Facts, Report};
use crate::state::{Id, Ids, Leaf, Node, State};
use ronri_term::{Atom, Functor};
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};
use std::collections::BinaryHeap;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

/// A callee is evaluated at once only this deep in calls and goals, to spare the Rust stack.
const MAX_NESTING: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pass {
    /// Learns from unification alone.
    Structure,
    /// Also learns from the success of built-ins.
    Guarantees,
    /// Also takes every demand to be met.
    Demands,
}

enum Source {
    Predicate(Rc<Known>),
    /// A goal in a module, which is the root of the call pattern.
    Entry(Atom),
}

struct Version {
    source: Source,
    call: Option<State>,
    exit: Option<State>,
    outcome: Outcome,
    effects: Effects,
    callers: FxHashSet<VersionId>,
    first_caller: Option<VersionId>,
    is_stale: bool,
    is_running: bool,
}

pub(crate) struct Solver<'a, 'p> {
    pub catalogue: &'a mut Catalogue<'p>,
    pub pass: Pass,
    pub world: World,
    pub database: Database,
    /// How many evaluations and goals are under way on the Rust stack.
    pub nesting: usize,
    versions: Vec<Version>,
    by_key: FxHashMap<(PredicateId, Option<u64>), VersionId>,
    version_counts: FxHashMap<PredicateId, usize>,
    /// Callees are made after their first callers, so the newest version goes first.
    stale: BinaryHeap<VersionId>,
    unknown_goal_in: Option<PredicateId>,
}

/// One evaluation of a version.
pub(crate) struct Run<'s, 'a, 'p> {
    pub solver: &'s mut Solver<'a, 'p>,
    pub version: VersionId,
    pub effects: Effects,
    /// For each open `findall/3`, whether all that has been added to it is ground.
    pub bags: Vec<bool>,
    /// The nodes of the goal being run that nothing else points to, and that no assignment can reach.
    pub skeleton: Ids,
    /// The first node that was built for that goal alone.
    pub literal_from: Id,
    /// How many goals it has led to as terms.
    pub goals: usize,
}

/// What tells a predicate's versions apart: the modes, and the shapes of goals. The system's predicates
/// serve unrelated callers, so theirs also differ by kinds and by the atoms that select a behaviour.
fn key(known: &Known, call: &State) -> u64 {
    let (mut hasher, is_system) = (FxHasher::default(), known.predicate.is_system);
    for position in 0..known.predicate.functor.arity() {
        Mode::of(call, position).hash(&mut hasher);
        let is_shaped = has_bit(known.needs.get().shaped, position);
        if is_system {
            call.kinds(position).hash(&mut hasher);
        }
        let mut later: Ids = (is_shaped || is_system).then_some(position).into_iter().collect();
        while let Some(id) = later.pop() {
            match call.callable(id).filter(|(functor, _)| is_shaped || functor.arity() == 0) {
                Some((functor, arguments)) => {
                    functor.hash(&mut hasher);
                    later.extend(arguments);
                }
                None => hasher.write_u8(1),
            }
        }
    }
    hasher.finish()
}

/// Calls of further kinds go to one last version.
fn max_versions(known: &Known) -> usize {
    match (known.needs.get().shaped != 0, known.predicate.is_system) {
        (false, false) => 6,
        (false, true) => 64,
        (true, false) => 256,
        (true, true) => 1 << 16,
    }
}

impl<'a, 'p> Solver<'a, 'p> {
    pub fn new(catalogue: &'a mut Catalogue<'p>, pass: Pass) -> Self {
        Solver {
            catalogue,
            pass,
            world: World::default(),
            database: Database::default(),
            nesting: 0,
            versions: Vec::new(),
            by_key: FxHashMap::default(),
            version_counts: FxHashMap::default(),
            stale: BinaryHeap::new(),
            unknown_goal_in: None,
        }
    }

    pub fn solve(mut self, entries: &[Entry]) -> Result<Report, Unloaded> {
        entries.iter().rev().for_each(|entry| self.add_entry(entry));
        while let Some(version) = self.stale.pop() {
            self.evaluate(version);
        }
        if self.catalogue.unloaded.is_empty() {
            Ok(self.report())
        } else {
            Err(Unloaded(self.catalogue.unloaded.clone()))
        }
    }

    fn add_entry(&mut self, entry: &Entry) {
        let mut state = State::default();
        let module = match entry {
            Entry::Goal { module, goal } => {
                state.load(goal.cells());
                // Only an attributed variable loads as this, and its delayed goals are not known.
                if state.nodes.contains(&Node::Leaf(Leaf::ANY)) {
                    state.nodes = vec![Node::Leaf(Leaf::ANY)];
                }
                *module
            }
            Entry::Modes { module, name, modes } => {
                state.push(match modes.len() {
                    0 => Node::Constant((*name).into()),
                    arity => Node::Compound(Functor::new(*name, arity), 1),
                });
                let mut unknown = Ids::new();
                for mode in modes {
                    let leaf = if *mode == Mode::Free {
                        Leaf::FREE
                    } else {
                        Leaf::new(Kinds::ANY, *mode == Mode::Closed)
                    };
                    let id = state.leaf(leaf);
                    unknown.extend((*mode == Mode::Unknown).then_some(id));
                }
                state.entangle(&unknown);
                *module
            }
        };
        let version = self.add_version(Source::Entry(module), None);
        self.versions[version].call = Some(state);
        self.invalidate(version);
    }

    fn add_version(&mut self, source: Source, first_caller: Option<VersionId>) -> VersionId {
        self.versions.push(Version {
            source,
            call: None,
            exit: None,
            outcome: Outcome::default(),
            effects: Effects::default(),
            callers: FxHashSet::default(),
            first_caller,
            is_stale: false,
            is_running: false,
        });
        self.versions.len() - 1
    }

    pub fn invalidate(&mut self, version: VersionId) {
        if !std::mem::replace(&mut self.versions[version].is_stale, true) {
            self.stale.push(version);
        }
    }

    pub fn change_world(&mut self, change: impl FnOnce(&mut World)) {
        let old = self.world;
        change(&mut self.world);
        if self.world == old {
            return;
        }
        (0..self.versions.len()).for_each(|version| self.invalidate(version));
        if self.world.open && !old.open {
            for id in self.catalogue.program.own_predicates() {
                let predicate = self.catalogue.program.predicate(id);
                let modes = vec![Mode::Unknown; predicate.functor.arity()];
                self.add_entry(&Entry::Modes {
                    module: predicate.module,
                    name: predicate.functor.name(),
                    modes,
                });
            }
        }
    }

    /// The version of a predicate that covers a call, brought up to date if that is cheap.
    fn version_for(
        &mut self,
        caller: VersionId,
        known: &Rc<Known>,
        state: &State,
        arguments: &[Id],
    ) -> VersionId {
        let shaped = known.needs.get().shaped;
        let detail = |position| if has_bit(shaped, position) { Detail::GOAL } else { Detail::CALL };
        let call = state.project(arguments, detail);
        let mut key = (known.id, Some(key(known, &call)));
        if !self.by_key.contains_key(&key) {
            let count = self.version_counts.entry(known.id).or_default();
            *count += 1;
            key.1 = key.1.filter(|_| *count <= max_versions(known));
        }
        let version = self.by_key.get(&key).copied().unwrap_or_else(|| {
            let version = self.add_version(Source::Predicate(known.clone()), Some(caller));
            self.by_key.insert(key, version);
            version
        });
        let old = &mut self.versions[version].call;
        if old.as_ref() != Some(&call) && widen(old, &call, &roots(arguments.len()), detail) {
            self.invalidate(version);
        }
        // Each evaluation may find more work, and a running version is left to the main loop.
        while self.nesting < MAX_NESTING
            && self.versions[version].is_stale
            && !self.versions[version].is_running
        {
            self.evaluate(version);
        }
        version
    }

    fn evaluate(&mut self, version: VersionId) {
        // The work will be done again once the libraries are loaded, so little is worth doing now.
        let is_futile =
            !self.catalogue.unloaded.is_empty() && self.versions.len() < self.catalogue.count() / 2;
        if !std::mem::take(&mut self.versions[version].is_stale) || is_futile {
            return;
        }
        let own = &mut self.versions[version];
        let (call, mut exit) = (own.call.clone().unwrap_or_default(), own.exit.clone());
        let source = match &own.source {
            Source::Predicate(known) => Ok(known.clone()),
            Source::Entry(module) => Err(*module),
        };
        (own.is_running, self.nesting) = (true, self.nesting + 1);
        let (effects, bags, skeleton) = (Effects::default(), Vec::new(), Ids::new());
        let mut run = Run { solver: self, version, effects, bags, skeleton, literal_from: 0, goals: 0 };
        let mut outcome = match &source {
            Ok(known) => match run.solver.catalogue.program.tabling(known.id) {
                Some(tabling) => run.tabled(known, &tabling, call, &mut exit),
                None => run.predicate(known, call, &mut exit),
            },
            Err(module) => run.goal(&mut { call }, *module, 0),
        };
        let mut effects = run.effects;
        let own = &mut self.versions[version];
        (own.is_running, self.nesting) = (false, self.nesting - 1);
        effects.include(own.effects);
        outcome = Outcome { succeeds: exit.is_some(), ..own.outcome.then(outcome) };
        if (&own.exit, own.outcome, own.effects) != (&exit, outcome, effects) {
            (own.exit, own.outcome, own.effects) = (exit, outcome, effects);
            // A caller that reads the new result enlists again.
            std::mem::take(&mut own.callers).into_iter().for_each(|caller| self.invalidate(caller));
        }
    }

    fn report(&self) -> Report {
        let mut report = Report {
            has_unknown_goal: self.world.open,
            unknown_goal_in: self.unknown_goal_in,
            ..Report::default()
        };
        for version in &self.versions {
            let (Source::Predicate(known), Some(call)) = (&version.source, &version.call) else { continue };
            let arity = known.predicate.functor.arity();
            let facts = Facts {
                call: Argument::all_of(call, arity),
                exit: version.exit.as_ref().map(|exit| Argument::all_of(exit, arity)),
                determinism: match version.outcome {
                    Outcome { succeeds: true, many: true, .. } => Determinism::Nondet,
                    Outcome { fails: true, .. } => Determinism::Semidet,
                    _ => Determinism::Det,
                },
                pure: !version.effects.impure,
            };
            report.predicates.entry(known.id).and_modify(|old| old.include(&facts)).or_insert(facts);
        }
        report
    }
}

impl Run<'_, '_, '_> {
    /// Runs every clause for a call pattern, and widens the exit pattern to cover their solutions.
    pub fn predicate(&mut self, known: &Known, mut call: State, exit: &mut Option<State>) -> Outcome {
        let (world, arity) = (self.solver.world, known.predicate.functor.arity());
        let may_wake = (0..arity).any(|position| Mode::of(&call, position) == Mode::Unknown);
        let (mut outcome, mut doubts, mut solved) = (Outcome::default(), Vec::new(), Vec::new());
        for (index, clause) in known.clauses.iter().enumerate() {
            // A dynamic predicate may have gained clauses in front.
            if world.permanent && index == usize::from(known.predicate.definition == Definition::Static) {
                call.forget(&[]);
            }
            match clause {
                Clause::Form(form) => {
                    let end = self.clause(form, &call, exit);
                    outcome.many |= end.many;
                    doubts.push(end.doubt);
                    solved.extend(end.succeeds.then_some((&**form, end.commits)));
                }
                Clause::Cells { cells, is_rule } => {
                    let module = known.predicate.module;
                    outcome.many |= self.stored_clause(cells, is_rule.then_some(module), &call, arity, exit);
                    doubts.push(Doubt::AfterCut);
                }
            }
        }
        if self.effects.assigns || world.permanent {
            call.forget(&[]);
        }
        outcome.many = outcome.many || !are_exclusive(&solved, &call);
        outcome.fails = !are_exhaustive(&doubts);
        let may_change = self.asserted_clauses(known, &call, exit);
        if may_change || world.wakes && (may_wake || self.effects.delays) {
            self.effects.impure = true;
            return Outcome::ANY;
        }
        outcome
    }

    /// Calls a predicate whose meta-arguments have their modules already.
    pub fn call(&mut self, state: &mut State, module: Atom, known: &Rc<Known>, arguments: &[Id]) -> Outcome {
        self.wake(state);
        if let Some(row) = &known.row {
            return self.builtin(state, module, row, arguments);
        }
        if self.solver.pass == Pass::Demands {
            for (_, &argument) in
                arguments.iter().enumerate().filter(|(at, _)| has_bit(known.needs.get().ground, *at))
            {
                state.assume_ground(argument);
            }
        }
        let callee = self.solver.version_for(self.version, known, state, arguments);
        let version = &mut self.solver.versions[callee];
        version.callers.insert(self.version);
        let (outcome, effects) = (version.outcome, version.effects);
        self.effects.include(effects);
        if effects.assigns || self.solver.world.permanent {
            self.forget(state);
        }
        let exit = self.solver.versions[callee].exit.as_ref();
        Outcome { succeeds: exit.is_some_and(|exit| state.apply(arguments, exit)), ..outcome }
    }

    pub fn forget(&self, state: &mut State) {
        state.forget(&self.skeleton);
    }

    /// Allows for the goals that may run here without being called. They bind only what has escaped.
    pub fn wake(&self, state: &mut State) {
        if self.solver.world.volatile {
            self.forget(state);
        }
    }

    /// Allows for the assignments that backtracking to a state does not undo.
    pub fn backtrack(&self, state: &mut State) {
        if self.solver.world.permanent {
            self.forget(state);
        }
    }

    pub fn unknown_goal(&mut self, state: &mut State) -> Outcome {
        if !self.solver.world.open {
            let versions = &self.solver.versions;
            let mut chain =
                std::iter::successors(Some(self.version), |&version| versions[version].first_caller);
            self.solver.unknown_goal_in = chain.find_map(|version| match &versions[version].source {
                Source::Predicate(known) if !known.predicate.is_system => Some(known.id),
                _ => None,
            });
        }
        self.solver.change_world(|world| {
            *world = World {
                escapes: true,
                wakes: true,
                assigns: true,
                permanent: true,
                volatile: true,
                asserts: true,
                open: true,
            };
        });
        self.effects = Effects::ALL;
        self.forget(state);
        Outcome::ANY
    }
}
