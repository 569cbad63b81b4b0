//! What the downward pass remembers of the clauses that dynamic predicates have or may gain.

use crate::effects::Effects;
use crate::program::PredicateId;
use crate::state::State;
use ronri_term::Functor;
use rustc_hash::{FxHashMap, FxHashSet};

/// The number of one version of a predicate.
pub(crate) type VersionId = usize;

#[derive(Default)]
pub(crate) struct Asserted {
    /// Covers the heads, as they are stored and as their bodies leave them.
    pub heads: Option<State>,
    pub effects: Effects,
    pub readers: FxHashSet<VersionId>,
}

#[derive(Default)]
pub(crate) struct Database {
    pub asserted: FxHashMap<Functor, Asserted>,
    /// The pattern of the heads that a predicate has before the program runs.
    pub loaded: FxHashMap<PredicateId, Option<State>>,
}
