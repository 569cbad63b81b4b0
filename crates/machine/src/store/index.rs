//! Hash indexes on any argument, on combinations of them and inside structures.
//!
//! A call uses the index that leaves it the fewest clauses. If those are still many, and a sample
//! shows that another bound part of the call would rule most of them out, an index with that part is built.

use super::clause::{Clause, Key, key_of};
use super::list::{Cursor, List, Update};
use ronri_term::{Cell, Heap};
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};
use smallvec::{SmallVec, smallvec};
use std::collections::hash_map::Entry;
use std::hash::Hasher;

/// A list up to this long is searched without an index.
pub(super) const SCANNED: usize = 8;
const MAX_INDEXES: usize = 8;
const MAX_DEPTH: usize = 4;
const MAX_CANDIDATES: usize = 24;
const SAMPLE: usize = 32;
/// How many calls go without sampling after a sample has found nothing.
const PATIENCE: usize = 16;
/// A clause with a variable on an indexed path is in every bucket, so there may be only this many.
const MAX_OPEN_CLAUSES: usize = 8;

/// The argument positions that lead to a subterm of a head.
type Path = SmallVec<[u8; MAX_DEPTH]>;

enum Bucket {
    One(Clause),
    Many(Box<List>),
}

struct Index {
    paths: Vec<Path>,
    buckets: FxHashMap<u64, Bucket>,
    /// The clauses with a variable on one of the paths.
    open: List,
    /// Set when there are too many open clauses. The index is then left alone until the next purge.
    abandoned: bool,
    /// Whether it was declared. A purge then takes the erased clauses out of it, and keeps it.
    lasting: bool,
}

fn call_key(heap: &Heap, arguments: &[Cell], path: &[u8]) -> Key {
    let mut cell = arguments[path[0] as usize];
    for &position in &path[1..] {
        match heap.as_compound(cell).and_then(|compound| heap.arguments(compound).get(position as usize)) {
            Some(&inner) => cell = inner,
            None => return Key::ANY,
        }
    }
    key_of(heap, cell)
}

/// The paths to a call's bound subterms, shallowest first, with their keys.
fn bound_paths(heap: &Heap, arguments: &[Cell]) -> Vec<(Path, Key)> {
    let positions =
        |cells: &[Cell]| (0..=u8::MAX).zip(cells.to_vec()).filter(|it| !heap.deref(it.1).is_var());
    let mut found: Vec<(Path, Cell)> = positions(arguments).map(|(at, cell)| (smallvec![at], cell)).collect();
    let mut next = 0;
    while let Some((path, cell)) = found.get(next).filter(|_| found.len() < MAX_CANDIDATES).cloned() {
        if let Some(compound) = heap.as_compound(cell).filter(|_| path.len() < MAX_DEPTH) {
            let inner = &heap.arguments(compound)[..compound.arity().min(MAX_CANDIDATES)];
            found.extend(
                positions(inner).map(|(at, cell)| (path.iter().copied().chain([at]).collect(), cell)),
            );
        }
        next += 1;
    }
    found.into_iter().map(|(path, cell)| (path, key_of(heap, cell))).collect()
}

impl Index {
    /// An index of the clauses in a list, with room for this many keys.
    fn of(paths: Vec<Path>, all: &List, capacity: usize) -> Index {
        let buckets = FxHashMap::with_capacity_and_hasher(capacity, Default::default());
        let mut index = Index { paths, buckets, open: List::default(), abandoned: false, lasting: false };
        for clause in all.clauses() {
            index.insert(clause, false, &mut |list| {
                if !list.push_in_place(clause, false) {
                    list.push(clause, false, &mut Update { cursors: &[], retired: &mut Vec::new() });
                }
            });
            index.abandoned |= index.open.span() * index.buckets.len() > (SAMPLE + all.span()) * 2 * SAMPLE;
            if index.abandoned {
                break;
            }
        }
        index
    }

    /// Takes erased clauses out of the buckets that have them.
    fn tidy(&mut self, erased: impl Iterator<Item = Clause>, update: &mut Update) {
        let hashes: FxHashSet<Option<u64>> = erased.map(|it| self.hash(|path| it.key_at(path))).collect();
        let hashes: Vec<u64> = match hashes.contains(&None) {
            true => self.buckets.keys().copied().collect(),
            false => hashes.into_iter().flatten().collect(),
        };
        self.open.compact(self.open.span(), update);
        for hash in hashes {
            let Entry::Occupied(mut bucket) = self.buckets.entry(hash) else { continue };
            let is_empty = match bucket.get_mut() {
                Bucket::One(only) => only.is_erased(),
                Bucket::Many(list) => {
                    list.compact(list.span(), update);
                    list.span() == 0
                }
            };
            if is_empty && let Bucket::Many(list) = bucket.remove() {
                list.retire(update);
            }
        }
    }

    /// The hash of the keys on the paths, unless one of them is a variable.
    #[inline]
    fn hash(&self, key_at: impl Fn(&[u8]) -> Key) -> Option<u64> {
        let mut hasher = FxHasher::default();
        for path in &self.paths {
            hasher.write_u64(Some(key_at(path)).filter(|&key| key != Key::ANY)?.0);
        }
        Some(hasher.finish())
    }

    fn insert(&mut self, clause: Clause, first: bool, add: &mut impl FnMut(&mut List)) {
        let mut add_to = |bucket: &mut Bucket| match *bucket {
            Bucket::One(only) if only.is_erased() => *bucket = Bucket::One(clause),
            Bucket::One(only) => {
                let both = if first { [clause, only] } else { [only, clause] };
                *bucket = Bucket::Many(Box::new(List::of(both, 2, first)));
            }
            Bucket::Many(ref mut list) => add(list),
        };
        let is_crowded =
            self.open.span() >= MAX_OPEN_CLAUSES && self.buckets.len() > SAMPLE * MAX_OPEN_CLAUSES;
        match self.hash(|path| clause.key_at(path)).map(|hash| self.buckets.entry(hash)) {
            Some(Entry::Occupied(bucket)) => add_to(bucket.into_mut()),
            Some(Entry::Vacant(bucket)) if self.open.span() == 0 => drop(bucket.insert(Bucket::One(clause))),
            Some(Entry::Vacant(bucket)) => {
                let open = List::of(self.open.clauses(), self.open.span(), first);
                add_to(bucket.insert(Bucket::Many(Box::new(open))));
            }
            None if is_crowded => self.abandoned = true,
            None => {
                self.buckets.values_mut().for_each(add_to);
                add(&mut self.open);
            }
        }
    }

    /// The clauses that may match a call, and how many they are, if the call is bound on every path.
    #[inline]
    fn open(
        &mut self,
        heap: &Heap,
        arguments: &[Cell],
        generation: u64,
    ) -> Option<(Option<Clause>, Cursor, usize)> {
        let hash = self.hash(|path| call_key(heap, arguments, path)).filter(|_| !self.abandoned)?;
        let list = match self.buckets.get_mut(&hash) {
            Some(Bucket::One(only)) => {
                return Some((Some(*only).filter(|it| !it.is_erased()), Cursor::EMPTY, 1));
            }
            Some(Bucket::Many(list)) => list,
            None => &mut self.open,
        };
        Some((None, list.open(generation), list.span()))
    }
}

#[derive(Default)]
pub(super) struct Indexes {
    indexes: Vec<Index>,
    /// How many more calls go without sampling.
    patience: usize,
}

impl Indexes {
    pub fn insert(&mut self, clause: Clause, first: bool, add: &mut impl FnMut(&mut List)) {
        self.indexes
            .iter_mut()
            .filter(|index| !index.abandoned)
            .for_each(|index| index.insert(clause, first, add));
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.indexes.is_empty()
    }

    /// Adds an index on some arguments that stays, with room for this many keys.
    pub fn declare(&mut self, all: &List, positions: impl Iterator<Item = usize>, capacity: usize) {
        let paths: Vec<Path> = positions.filter_map(|at| Some(smallvec![at.try_into().ok()?])).collect();
        if !paths.is_empty() && !self.indexes.iter().any(|index| index.paths == paths) {
            self.indexes.push(Index::of(paths.clone(), all, capacity));
        }
        self.indexes.iter_mut().for_each(|index| index.lasting = index.paths == paths);
    }

    /// Lets the next purge drop every index.
    pub fn undeclare(&mut self) {
        self.indexes.iter_mut().for_each(|index| index.lasting = false);
    }

    /// Drops every index but a lasting one; the calls that need one build it again.
    pub fn purge(&mut self, erased: impl Iterator<Item = Clause> + Clone, update: &mut Update) {
        let stays = |index: &Index| index.lasting && !index.abandoned;
        self.indexes.iter_mut().filter(|it| stays(it)).for_each(|index| index.tidy(erased.clone(), update));
        for index in self.indexes.extract_if(.., |index| !stays(index)) {
            index.open.retire(update);
            for bucket in index.buckets.into_values() {
                if let Bucket::Many(list) = bucket {
                    list.retire(update);
                }
            }
        }
        self.patience = 0;
    }

    #[inline(never)]
    pub fn open(
        &mut self,
        all: &mut List,
        heap: &Heap,
        arguments: &[Cell],
        generation: u64,
    ) -> (Option<Clause>, Cursor) {
        let (mut cursor, mut span, mut chosen) = (all.open(generation), all.span(), None);
        for (at, index) in self.indexes.iter_mut().enumerate().rev() {
            match index.open(heap, arguments, generation) {
                Some((only, narrower, ..=SCANNED)) => return (only, narrower),
                Some((_, narrower, length)) if length < span => {
                    (cursor, span, chosen) = (narrower, length, Some(at))
                }
                _ => {}
            }
        }
        if arguments.iter().all(|&argument| heap.deref(argument).is_var()) {
            return (None, cursor);
        }
        if self.patience > 0 {
            self.patience -= 1;
        } else if self.refine(all, chosen, cursor, &bound_paths(heap, arguments)) {
            return self.open(all, heap, arguments, generation);
        } else {
            self.patience = PATIENCE;
        }
        (None, cursor)
    }

    /// Builds an index with one more path than the chosen one, if a sample of its clauses is in favour.
    fn refine(&mut self, all: &List, chosen: Option<usize>, cursor: Cursor, bound: &[(Path, Key)]) -> bool {
        let base = chosen.map_or(Vec::new(), |at| self.indexes[at].paths.clone());
        let sample = cursor.sample(SAMPLE);
        let extended = |path: &Path| base.iter().chain([path]).cloned().collect::<Vec<_>>();
        let ruled_out =
            |(path, key): &&(Path, Key)| sample.iter().filter(|it| !it.key_at(path).admits(*key)).count();
        let untried =
            bound.iter().rev().filter(|(path, _)| !self.indexes.iter().any(|it| it.paths == extended(path)));
        let best = untried.max_by_key(ruled_out).filter(|best| 2 * ruled_out(best) >= sample.len().max(1));
        let Some((path, _)) = best.filter(|_| self.indexes.len() < MAX_INDEXES) else { return false };

        self.indexes.push(Index::of(extended(path), all, 0));
        true
    }
}
