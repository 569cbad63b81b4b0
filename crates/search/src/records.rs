//! The OR and AND records, which count outstanding work and decide when a result is settled.
//!
//! Work may finish in any order. A result is settled only when sequential Prolog could not have met
//! anything else first.

use crate::task::{Chunk, Path, Place, Stop};
use std::collections::{BTreeMap, BTreeSet};

/// The search tree of one cluster of goals.
#[derive(Default)]
pub struct OrRecord {
    /// Where work is outstanding. Nothing from the stop on is.
    pub open: BTreeSet<Path>,
    pub found: BTreeMap<Path, Vec<Chunk>>,
    pub bytes: usize,
    pub count: u64,
    /// The leftmost place that is known to have an answer.
    first: Option<Path>,
    pub stop: Option<(Path, Stop)>,
}

fn bytes_of(chunks: &[Chunk]) -> usize {
    chunks.iter().map(Chunk::bytes).sum()
}

impl OrRecord {
    pub fn note_answer(&mut self, path: &Path) {
        if self.first.as_ref().is_none_or(|first| path < first) {
            self.first = Some(path.clone());
        }
    }

    pub fn add(&mut self, path: &Path, chunk: Chunk) {
        self.bytes += chunk.bytes();
        self.found.entry(path.clone()).or_default().push(chunk);
    }

    /// Forgets the answers of work that will be done again.
    pub fn discard(&mut self, path: &Path) {
        self.bytes -= self.found.remove(path).map_or(0, |chunks| bytes_of(&chunks));
    }

    /// Makes a branch one piece of outstanding work again, and forgets the solutions of its pieces.
    pub fn reopen(&mut self, branch: &Path, count: u64) {
        self.open.retain(|path| !path.starts_with(branch));
        self.open.insert(branch.clone());
        let pieces: Vec<_> = self.found.keys().filter(|path| path.starts_with(branch)).cloned().collect();
        pieces.iter().for_each(|path| self.discard(path));
        self.count -= count;
    }

    /// Ends the search at a place, unless it ends further left already. The answers there stay.
    pub fn stop_at(&mut self, path: &Path, stop: Stop) {
        if self.stop.as_ref().is_some_and(|(earlier, _)| earlier <= path) {
            return;
        }
        self.open.split_off(path);
        let mut beyond = self.found.split_off(path);
        self.found.extend(beyond.remove_entry(path));
        self.bytes -= beyond.values().map(|chunks| bytes_of(chunks)).sum::<usize>();
        self.stop = Some((path.clone(), stop));
    }

    /// Where the answers, taken in order, first exceed a size.
    pub fn overflow(&self, limit: usize) -> Option<Path> {
        let mut total = 0;
        let mut passes = |chunks: &[Chunk]| {
            total += bytes_of(chunks);
            total > limit
        };
        self.found.iter().find(|(_, chunks)| passes(chunks)).map(|(path, _)| path.clone())
    }

    /// Whether sequential Prolog is known to get a first answer from it.
    fn succeeds(&self) -> bool {
        let barriers = self.open.first().into_iter().chain(self.stop.as_ref().map(|stop| &stop.0));
        self.first.as_ref().is_some_and(|first| barriers.into_iter().all(|barrier| first <= barrier))
    }

    fn has_no_answer(&self) -> bool {
        self.open.is_empty() && !self.succeeds()
    }

    fn has_failure(&self) -> bool {
        self.stop.as_ref().is_some_and(|stop| !matches!(stop.1, Stop::Answer))
    }
}

/// What sequential Prolog would be doing, given what is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Focus {
    /// Working on this cluster.
    On(usize),
    /// Ending with this cluster's stop.
    Stopped(usize),
    /// It would have finished. This many clusters, from the left, have answers.
    Done(usize),
}

/// Independent clusters of goals, in the order of the goal. A plain goal is one cluster.
pub struct AndRecord {
    pub clusters: Vec<OrRecord>,
}

impl AndRecord {
    pub fn is_open(&self, place: &Place) -> bool {
        self.clusters[place.cluster].open.contains(&place.path)
    }

    /// Cancels the clusters to the right of one that has no answer. Says whether they had work left.
    pub fn cancel_unreachable(&mut self) -> bool {
        let reachable =
            self.clusters.iter().position(OrRecord::has_no_answer).map_or(usize::MAX, |at| at + 1);
        let cancelled = self.clusters.iter_mut().skip(reachable).map(std::mem::take);
        cancelled.filter(|cluster| !cluster.open.is_empty()).count() > 0
    }

    /// Whether some cluster has no answer or does not end normally.
    pub fn is_troubled(&self) -> bool {
        self.clusters.iter().any(|cluster| cluster.has_no_answer() || cluster.has_failure())
    }

    /// Prolog finds the first answer of each cluster from left to right, and then exhausts them from
    /// right to left. That is the order in which it first meets any error or endless loop in them.
    pub fn focus(&self) -> Focus {
        let answered = self.clusters.iter().take_while(|cluster| cluster.succeeds()).count();
        for (index, cluster) in self.clusters.iter().enumerate().take(answered + 1).rev() {
            if !cluster.open.is_empty() {
                return Focus::On(index);
            }
            if cluster.has_failure() {
                return Focus::Stopped(index);
            }
        }
        Focus::Done(answered)
    }

    /// The outstanding work that sequential Prolog would do next. Some thread must always be on it.
    pub fn urgent(&self) -> Option<Place> {
        let Focus::On(cluster) = self.focus() else { return None };
        self.clusters[cluster].open.first().map(|path| Place { cluster, path: path.clone() })
    }
}
