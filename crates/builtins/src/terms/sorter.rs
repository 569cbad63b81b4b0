//! Stable sorting by keys in the standard order of terms.
//!
//! Most lists have keys of one shape. Those are sorted by their leftmost leaf, taken as a word, and each
//! run of ties by the next leaf. Keys are compared whole only where their shapes part.

use ronri_term::{Atoms, Cell, Heap, Tag, View, WORD};
use std::cmp::Ordering;
use std::marker::PhantomData;

/// Fewer items than this are quicker to compare whole.
const MIN_RANKED: usize = 10;
/// The most passes over one item, which also bounds the recursion and ends it on cyclic keys.
const MAX_PASSES: usize = 16;

/// A place that all the keys of a run have, and to the left of which they are identical.
#[derive(Clone, Copy, Default)]
struct Place {
    /// At each level, the offsets from a compound's address of the argument and of the last argument.
    steps: [(u32, u32); MAX_PASSES],
    depth: usize,
    /// In a text, the bytes that lie to the left.
    bytes: usize,
}

impl Place {
    #[inline(always)]
    fn subterm(&self, heap: &Heap, key: Cell) -> Cell {
        let argument =
            |term: Cell, step: &(u32, u32)| heap.deref(heap.read(term.address() + step.0 as usize));
        self.steps[..self.depth].iter().fold(key, argument)
    }

    fn enter(mut self, tag: Tag, arity: usize) -> Place {
        let first = usize::from(tag == Tag::Struct);
        self.steps[self.depth] = ((first * WORD) as u32, ((first + arity - 1) * WORD) as u32);
        Place { depth: self.depth + 1, ..self }
    }

    fn next(mut self) -> Option<Place> {
        let level = self.steps[..self.depth].iter().rposition(|(offset, last)| offset < last)?;
        self.steps[level].0 += WORD as u32;
        Some(Place { depth: level + 1, bytes: 0, ..self })
    }
}

/// Eight bytes of a text as a number that is ordered as they are.
#[inline(always)]
fn text_rank(text: &str, from: usize) -> u64 {
    let bytes = text.as_bytes().get(from..).unwrap_or_default();
    match bytes.first_chunk() {
        Some(&word) => u64::from_be_bytes(word),
        None => bytes.iter().rfold(0, |rank, &byte| rank >> 8 | u64::from(byte) << 56),
    }
}

/// A merge sort that takes any comparison. Cyclic terms have no total order, and the standard library's
/// sorts may panic without one.
fn merge_sort<T: Copy>(items: &mut [T], buffer: &mut Vec<T>, before: &impl Fn(T, T) -> bool) {
    if items.len() < 2 {
        return;
    }
    let middle = items.len() / 2;
    merge_sort(&mut items[..middle], buffer, before);
    merge_sort(&mut items[middle..], buffer, before);
    if !before(items[middle], items[middle - 1]) {
        return;
    } else if items.len() == 2 {
        return items.swap(0, 1);
    }
    buffer.clear();
    buffer.extend_from_slice(&items[..middle]);
    let (mut left, mut right) = (0, middle);
    while left < middle && right < items.len() {
        let take_right = before(items[right], buffer[left]);
        items[left + right - middle] = if take_right { items[right] } else { buffer[left] };
        (left, right) = (left + usize::from(!take_right), right + usize::from(take_right));
    }
    items[left + right - middle..right].copy_from_slice(&buffer[left..]);
}

pub(super) struct Sorter<'a, T, K> {
    heap: &'a Heap,
    atoms: &'a Atoms,
    descending: bool,
    /// Gives an item's dereferenced key.
    key: K,
    items: PhantomData<T>,
}

impl<'a, T: Copy, K: Fn(T) -> Cell> Sorter<'a, T, K> {
    pub fn new(heap: &'a Heap, atoms: &'a Atoms, descending: bool, key: K) -> Self {
        Sorter { heap, atoms, descending, key, items: PhantomData }
    }

    pub fn sort(&self, items: &mut [T]) {
        if items.iter().all(|&item| (self.key)(item).as_int().is_some()) {
            // Small integers are ordered as their cells are, and complementing reverses that.
            let flip = -i64::from(self.descending);
            items.sort_by_key(|&item| (self.key)(item).bits().cast_signed() ^ flip);
        } else if items.len() < MIN_RANKED {
            merge_sort(items, &mut Vec::new(), &|a, b| self.precedes(a, b));
        } else if items.windows(2).any(|pair| self.precedes(pair[1], pair[0])) {
            let mut ranked: Vec<_> = items.iter().map(|&item| (0, item)).collect();
            self.refine(&mut ranked, Place::default(), MAX_PASSES, &mut Vec::new());
            items.iter_mut().zip(ranked).for_each(|(item, (_, sorted))| *item = sorted);
        }
    }

    #[inline(always)]
    fn precedes(&self, a: T, b: T) -> bool {
        let wanted = if self.descending { Ordering::Greater } else { Ordering::Less };
        self.heap.compare(self.atoms, (self.key)(a), (self.key)(b)) == wanted
    }

    /// Ranks each item by its leaf at a place, if all the leaves are of the kind that `rank` takes.
    #[inline(always)]
    fn rank(&self, run: &mut [(u64, T)], place: &Place, rank: impl Fn(Cell) -> Option<u64>) -> bool {
        let flip = u64::from(self.descending).wrapping_neg();
        run.iter_mut().all(|it| {
            rank(place.subterm(self.heap, (self.key)(it.1))).map(|rank| it.0 = rank ^ flip).is_some()
        })
    }

    fn refine(&self, run: &mut [(u64, T)], place: Place, passes: usize, buffer: &mut Vec<(u64, T)>) {
        const SIGN: u64 = 1 << 63;
        let (heap, leaf) = (self.heap, |it: &(u64, T)| place.subterm(self.heap, (self.key)(it.1)));
        let (first, kind) = (leaf(&run[0]), heap.view(leaf(&run[0])));
        let is_ranked = match kind {
            _ if run.len() < MIN_RANKED || passes == 0 => false,
            View::Compound(compound) => {
                if run
                    .iter()
                    .all(|it| heap.as_compound(leaf(it)).is_some_and(|it| it.functor == compound.functor))
                {
                    return self.refine(run, place.enter(first.tag(), compound.arity()), passes - 1, buffer);
                }
                false
            }
            View::Int(_) => self.rank(run, &place, |cell| cell.as_int().map(|_| cell.bits() ^ SIGN)),
            View::Float(_) => self.rank(run, &place, |cell| match heap.view(cell) {
                View::Float(value) if value.is_nan() => None,
                View::Float(value) if value.is_sign_negative() => Some(!value.to_bits()),
                View::Float(value) => Some(value.to_bits() ^ SIGN),
                _ => None,
            }),
            View::Atom(_) => {
                self.rank(run, &place, |cell| Some(text_rank(self.atoms.name(cell.as_atom()?), place.bytes)))
            }
            View::String => {
                self.rank(run, &place, |cell| Some(text_rank(heap.as_string(cell)?, place.bytes)))
            }
            View::Var(_) | View::Big | View::Rational => false,
        };
        if !is_ranked {
            return merge_sort(run, buffer, &|a, b| self.precedes(a.1, b.1));
        }
        run.sort_by_key(|it| it.0);
        let (is_text, next) = (matches!(kind, View::Atom(_) | View::String), place.next());
        for ties in run.chunk_by_mut(|a, b| a.0 == b.0).filter(|ties| ties.len() > 1) {
            let first = leaf(&ties[0]);
            if is_text && !ties[1..].iter().all(|it| heap.identical(leaf(it), first)) {
                self.refine(ties, Place { bytes: place.bytes + 8, ..place }, passes - 1, buffer);
            } else if let Some(next) = next {
                self.refine(ties, next, passes - 1, buffer);
            }
        }
    }
}
