//! What the analysis has found.

use crate::catalogue::Catalogue;
use crate::kinds::Kinds;
use crate::mode::Mode;
use crate::program::{PredicateId, has_bit};
use crate::state::State;
use std::collections::BTreeMap;

/// What is known of an argument at the call or at the exit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Argument {
    pub proved: Mode,
    /// The mode if the demands of built-ins are met. It differs from `proved` only where that is unknown.
    pub likely: Mode,
    /// The kinds of term that it is proved to be among.
    pub kinds: Kinds,
}

impl Argument {
    pub const UNKNOWN: Argument =
        Argument { proved: Mode::Unknown, likely: Mode::Unknown, kinds: Kinds::ANY };

    pub fn rests_on_demand(self) -> bool {
        self.likely != self.proved
    }

    pub(crate) fn all_of(pattern: &State, arity: usize) -> Vec<Argument> {
        let argument = |position| {
            let mode = Mode::of(pattern, position);
            Argument { proved: mode, likely: mode, kinds: pattern.kinds(position) }
        };
        (0..arity).map(argument).collect()
    }
}

/// How many solutions a call has, unless it raises an exception or never ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Determinism {
    /// Exactly one.
    Det,
    /// At most one.
    Semidet,
    /// Any number.
    Nondet,
}

impl Determinism {
    pub fn name(self) -> &'static str {
        match self {
            Determinism::Det => "det",
            Determinism::Semidet => "semidet",
            Determinism::Nondet => "nondet",
        }
    }
}

/// What holds for every call of a predicate that the entries lead to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Facts {
    pub call: Vec<Argument>,
    /// Nothing if no call succeeds.
    pub exit: Option<Vec<Argument>>,
    pub determinism: Determinism,
    /// It has no side effects, and reads nothing that they change.
    pub pure: bool,
}

impl Facts {
    /// Keeps what also holds for some other calls.
    pub(crate) fn include(&mut self, other: &Facts) {
        fn merge(own: &mut [Argument], other: &[Argument]) {
            for (own, other) in own.iter_mut().zip(other) {
                let mode = if own.proved == other.proved { own.proved } else { Mode::Unknown };
                *own = Argument { proved: mode, likely: mode, kinds: (own.kinds | other.kinds).closed() };
            }
        }
        merge(&mut self.call, &other.call);
        match (&mut self.exit, &other.exit) {
            (Some(own), Some(other)) => merge(own, other),
            (own @ None, other) => own.clone_from(other),
            _ => {}
        }
        self.determinism = self.determinism.max(other.determinism);
        self.pure &= other.pure;
    }
}

#[derive(Clone, Debug, Default)]
pub struct Report {
    /// The predicates that can be called.
    pub predicates: BTreeMap<PredicateId, Facts>,
    /// Whether a goal is called that the analysis cannot see, and which can therefore do anything.
    pub has_unknown_goal: bool,
    /// The first predicate of the program's own that was seen to lead to such a goal.
    pub unknown_goal_in: Option<PredicateId>,
}

impl Report {
    /// Whether some argument is demanded that is not proved to be ground.
    pub(crate) fn has_open_demand(&self, catalogue: &Catalogue) -> bool {
        self.predicates.iter().any(|(&id, facts)| {
            let demanded = catalogue.needs(id).ground;
            facts.call.iter().enumerate().any(|(at, it)| it.proved == Mode::Unknown && has_bit(demanded, at))
        })
    }

    /// Takes the modes that are not proved from a report that has assumed the demands.
    pub(crate) fn add_demanded(&mut self, assumed: &Report) {
        for (id, facts) in &mut self.predicates {
            let Some(hints) = assumed.predicates.get(id) else { continue };
            let exits = facts.exit.iter_mut().flatten().zip(hints.exit.iter().flatten());
            for (own, hint) in facts.call.iter_mut().zip(&hints.call).chain(exits) {
                if own.proved == Mode::Unknown {
                    own.likely = hint.proved;
                }
            }
        }
    }
}
