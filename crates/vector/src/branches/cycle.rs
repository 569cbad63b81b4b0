//! One cycle of unification for many lanes. A lane is a branch and a clause, or a branch's pending pairs.
//!
//! The arguments of goals and heads are lined up as keys, a compound by its functor, and compared into
//! masks. A lane with a clash has failed, and nothing is copied for it. The others bind their variables, and
//! leave the arguments of equal functors for the next cycle.

use super::branch::Branch;
use crate::kernels::{Binary, CHUNK, Comparison, Kernel, Operand};
use crate::source::{Clause, Source, Store, View, Word};
use std::ops::Range;

/// The lanes that a cycle is filled to.
const LANES: usize = 128;
/// The most words that the copies of one branch may take.
const MAX_COPIED: usize = 1 << 23;

struct Lane<'a> {
    clause: Option<&'a Clause>,
    pairs: Range<usize>,
}

pub struct Cycle<'a> {
    /// The branches from the left, each with its lanes. One without lanes only waits.
    members: Vec<(Branch, Range<usize>)>,
    lanes: Vec<Lane<'a>>,
    pairs: Vec<[Word; 2]>,
    /// The keys of the goals' side and of the heads' side.
    keys: [Vec<i64>; 2],
}

struct Masks {
    /// For each side, the pairs in which it is a variable.
    variable: [Vec<u64>; 2],
    equal: Vec<u64>,
    structure: Vec<u64>,
}

fn is_set(mask: &[u64], pair: usize) -> bool {
    mask[pair / CHUNK] >> (pair % CHUNK) & 1 == 1
}

impl Masks {
    fn new(kernel: Kernel, keys: &[Vec<i64>; 2]) -> Masks {
        let length = keys[0].len();
        let equal = |a: &[i64], b: Operand<i64>| {
            let (mut flags, mut mask) = (vec![1; length], vec![0; length / CHUNK]);
            kernel.keep(&mut flags, Comparison::Equal, a, b);
            kernel.masks(&mut mask, &flags);
            mask
        };
        let tags = keys.each_ref().map(|keys| {
            let mut tags = vec![0; length];
            kernel.binary(&mut tags, Binary::And, keys, Operand::Uniform(Word::TAG));
            tags
        });
        Masks {
            variable: tags.each_ref().map(|tags| equal(tags, Operand::Uniform(Word::VARIABLE_TAG))),
            equal: equal(&keys[0], Operand::Lanes(&keys[1])),
            structure: equal(&tags[0], Operand::Uniform(Word::HEADER_TAG)),
        }
    }

    /// The pairs that cannot unify.
    fn clashes(&self) -> Vec<u64> {
        let words = self.equal.iter().zip(&self.variable[0]).zip(&self.variable[1]);
        words.map(|((equal, goal), head)| !(equal | goal | head)).collect()
    }
}

impl<'a> Cycle<'a> {
    pub fn new() -> Cycle<'a> {
        let (members, lanes) = (Vec::with_capacity(2 * LANES), Vec::with_capacity(2 * LANES));
        Cycle {
            members,
            lanes,
            pairs: Vec::with_capacity(8 * LANES),
            keys: [(); 2].map(|()| Vec::with_capacity(8 * LANES)),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.lanes.len() >= LANES || self.members.len() >= 4 * LANES
    }

    pub fn lanes(&self) -> usize {
        self.lanes.len()
    }

    #[inline(always)]
    fn line_up(&mut self, source: &Source, pair: [Word; 2], stores: [&[Word]; 2]) {
        // Ground compounds are kept once each, so two of them compare as constants do.
        let are_ground = pair.iter().all(|word| matches!(word.view(), View::Shared(_)));
        for ((keys, word), store) in self.keys.iter_mut().zip(pair).zip(stores) {
            keys.push(if are_ground { word } else { source.key(store, word) }.bits());
        }
        self.pairs.push(pair);
    }

    pub fn add_waiting(&mut self, branch: Branch) {
        self.members.push((branch, 0..0));
    }

    pub fn add_pairs(&mut self, source: &Source, mut branch: Branch) {
        branch.unified += branch.pairs.len();
        if branch.unified > Store::MAX_WALK {
            branch.is_stuck = true;
            return self.add_waiting(branch);
        }
        let (start, store) = (self.pairs.len(), &branch.store);
        for pair in branch.pairs.as_chunks().0 {
            self.line_up(source, pair.map(|word| store.deref(word)), [&store.words; 2]);
        }
        branch.pairs.clear();
        self.members.push((branch, self.lanes.len()..self.lanes.len() + 1));
        self.lanes.push(Lane { clause: None, pairs: start..self.pairs.len() });
    }

    /// Gives false if no clause is a candidate.
    pub fn add_call(
        &mut self,
        source: &'a Source,
        branch: Branch,
        predicate: usize,
        arguments: &[Word],
    ) -> bool {
        let (predicate, first, store) = (&source.predicates[predicate], self.lanes.len(), &branch.store);
        let key =
            arguments.first().filter(|word| !word.is_variable()).map(|&word| source.key(&store.words, word));
        for clause in predicate.candidates(key).map(|number| &predicate.clauses[number]) {
            let start = self.pairs.len();
            for (&given, &formal) in arguments.iter().zip(&clause.head) {
                self.line_up(source, [given, formal], [&store.words, &clause.words]);
            }
            self.lanes.push(Lane { clause: Some(clause), pairs: start..self.pairs.len() });
        }
        self.members.extend((self.lanes.len() > first).then_some((branch, first..self.lanes.len())));
        self.lanes.len() > first
    }

    /// Gives the branches that go on, from the left, and the least gap of any that failed after the last.
    pub fn run(mut self, source: &Source, kernel: Kernel) -> (Vec<Branch>, u64) {
        self.keys.iter_mut().for_each(|keys| keys.resize(self.pairs.len().next_multiple_of(CHUNK), 0));
        let masks = Masks::new(kernel, &self.keys);
        let clashes = masks.clashes();
        let (mut next, mut gap, mut survivors) =
            (Vec::with_capacity(2 * self.members.len()), u64::MAX, Vec::new());
        for (mut branch, lanes) in self.members {
            branch.gap = branch.gap.min(std::mem::replace(&mut gap, u64::MAX));
            let has_failed = |lane: &&Lane| lane.pairs.clone().any(|pair| is_set(&clashes, pair));
            survivors.clear();
            survivors.extend(self.lanes[lanes.clone()].iter().filter(|lane| !has_failed(lane)));
            branch.is_stuck |= survivors.len() * branch.size() > MAX_COPIED;
            if lanes.is_empty() || branch.is_stuck {
                next.push(branch);
            } else if survivors.is_empty() {
                gap = branch.gap;
            } else {
                let first = next.len();
                next.push(branch);
                (1..survivors.len()).for_each(|_| next.push(next[first].sibling()));
                for (branch, lane) in next[first..].iter_mut().zip(&survivors) {
                    lane.bind(source, branch, &self.pairs, &masks);
                }
            }
        }
        (next, gap)
    }
}

impl Lane<'_> {
    fn bind(&self, source: &Source, branch: &mut Branch, pairs: &[[Word; 2]], masks: &Masks) {
        let base = self.clause.map_or(0, |clause| {
            let base = branch.store.instantiate(clause);
            branch.enter(clause.body.moved(base), branch.depth);
            base
        });
        let store = &mut branch.store;
        for pair in self.pairs.clone() {
            let (given, formal) = (pairs[pair][0], pairs[pair][1].moved(base));
            let (variable, value) = if is_set(&masks.variable[1], pair) {
                (formal, given)
            } else if is_set(&masks.variable[0], pair) {
                (given, formal)
            } else {
                if is_set(&masks.structure, pair) && given != formal {
                    let arguments =
                        store.parts(source, given).iter().zip(store.parts(source, formal)).skip(1);
                    branch.pairs.extend(arguments.flat_map(|(&a, &b)| [a, b]));
                }
                continue;
            };
            match variable.view() {
                View::Variable(index) if store.words[index] == variable => {
                    store.words[index] = store.deref(value)
                }
                // A variable that occurs twice has just been bound, so its value is compared next.
                _ => branch.pairs.extend([variable, value]),
            }
        }
    }
}
