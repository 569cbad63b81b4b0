//! The term for `Tag{Key: Value, ...}`, which is `'$dict'(Tag, Key, Value, ...)`. Its keys are atoms or small
//! integers in the standard order, so two dicts unify exactly if their tags, keys and values do.

use ronri_term::{Atoms, Cell, Compound, Heap, Result, WORD, atom};

/// A key and its value. Neither need be dereferenced.
pub type Pair = [Cell; 2];

/// A compound with the name and the arity of a dict.
#[derive(Clone, Copy)]
pub struct Dict(Compound);

impl Dict {
    #[inline]
    pub fn of(compound: Compound) -> Option<Dict> {
        (compound.name() == atom::DICT && compound.arity() % 2 == 1).then_some(Dict(compound))
    }

    #[inline]
    pub fn tag(self, heap: &Heap) -> Cell {
        heap.argument(self.0, 0)
    }

    #[inline]
    pub fn pairs(self, heap: &Heap) -> &[Pair] {
        heap.arguments(self.0)[1..].as_chunks().0
    }

    /// The position of a key's pair, or else the position that it would get.
    #[inline]
    pub fn search(self, heap: &Heap, atoms: &Atoms, key: Cell) -> Result<usize, usize> {
        /// Among this many, looking for the cell is faster than comparing names.
        const FEW: usize = 32;
        let pairs = self.pairs(heap);
        let found =
            pairs.iter().take(if pairs.len() <= FEW { FEW } else { 0 }).position(|pair| pair[0] == key);
        found.map_or_else(|| pairs.binary_search_by(|pair| heap.compare(atoms, pair[0], key)), Ok)
    }

    /// A new dict that has `pairs` in place of a range of this one's.
    pub fn splice(self, heap: &mut Heap, range: std::ops::Range<usize>, pairs: &[Pair]) -> Result<Cell> {
        let old = self.pairs(heap);
        let all = [&old[..range.start], pairs, &old[range.end..]].concat();
        build(heap, self.tag(heap), &all)
    }
}

#[inline]
pub fn is_key(cell: Cell) -> bool {
    cell.as_atom().is_some() || cell.as_int().is_some()
}

pub(crate) fn is_ordered(heap: &Heap, atoms: &Atoms, pairs: &[Pair]) -> bool {
    pairs.iter().all(|pair| is_key(heap.deref(pair[0])))
        && pairs.is_sorted_by(|a, b| heap.compare(atoms, a[0], b[0]).is_lt())
}

/// Sorts pairs whose keys are dereferenced, and gives a key that occurs twice.
pub fn sort(heap: &Heap, atoms: &Atoms, pairs: &mut [Pair]) -> Option<Cell> {
    pairs.sort_by(|a, b| heap.compare(atoms, a[0], b[0]));
    pairs.windows(2).find(|two| two[0][0] == two[1][0]).map(|two| two[0][0])
}

/// The dict of some sorted pairs.
pub fn build(heap: &mut Heap, tag: Cell, pairs: &[Pair]) -> Result<Cell> {
    let term = heap.skeleton(atom::DICT, 1 + 2 * pairs.len())?;
    if let Some(compound) = heap.as_compound(term) {
        heap.write(compound.address(0), tag);
        heap.slice_mut(compound.address(0) + WORD, 2 * pairs.len()).copy_from_slice(pairs.as_flattened());
    }
    Ok(term)
}
