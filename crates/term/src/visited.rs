//! Memory for a walk over terms, so that it ends on cyclic terms and stays linear on shared ones.

use rustc_hash::FxHashMap;
use std::hash::Hash;

/// Steps that a walk takes before it remembers anything, so that ordinary terms pay one addition.
const FREE_STEPS: usize = 1 << 15;
/// Until a node comes up twice, only one in this many is remembered. Each such step remembers a new
/// node, so the walk is still linear, and a large tree needs only a small table.
const SAMPLE: usize = 32;

/// The nodes that a walk has seen, with a value for each. It may forget some, but never forever.
pub struct Visited<K, V = ()> {
    steps: usize,
    shared: bool,
    seen: FxHashMap<K, V>,
}

impl<K, V> Default for Visited<K, V> {
    #[inline]
    fn default() -> Self {
        Visited { steps: 0, shared: false, seen: FxHashMap::default() }
    }
}

impl<K: Hash + Eq, V: Copy> Visited<K, V> {
    /// The value from an earlier visit to this node, if that is remembered. `weight` is the node's arity.
    #[inline(always)]
    pub fn visit(&mut self, node: K, weight: usize, value: V) -> Option<V> {
        self.steps += weight;
        if self.steps < FREE_STEPS { None } else { self.remember(node, weight, value) }
    }

    /// Remembers every node from now on.
    #[inline]
    pub fn remember_all(&mut self) {
        (self.steps, self.shared) = (self.steps.max(FREE_STEPS), true);
    }

    #[inline(never)]
    fn remember(&mut self, node: K, weight: usize, value: V) -> Option<V> {
        if let Some(&earlier) = self.seen.get(&node) {
            self.shared = true;
            return Some(earlier);
        }
        if self.shared || self.steps % SAMPLE < weight {
            self.seen.insert(node, value);
        }
        None
    }
}
