//! The choice of a store for a declaration. The machine builds the store, and the graph inlines it.

use super::{Constants, Declaration};
use ronri_term::Cell;

/// The longest array of clauses and the longest bitmap. Their pages are committed as they are used.
const MAX_SLOTS: usize = 1 << 24;
const MAX_BITS: usize = 1 << 30;

/// Consecutive small integers, or consecutive atoms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeyRange {
    pub low: Cell,
    pub length: usize,
}

impl KeyRange {
    /// How far a constant is from the first. One of the other kind is past every length.
    #[inline(always)]
    pub fn index(self, key: Cell) -> usize {
        key.bits().wrapping_sub(self.low.bits()).rotate_right(3) as usize
    }

    /// Whether an array may have a slot for each key.
    pub fn fits_array(self) -> bool {
        self.length <= MAX_SLOTS
    }

    fn spanning(cells: impl Iterator<Item = Cell> + Clone) -> Option<KeyRange> {
        let signed = |cell: &Cell| cell.bits() as i64;
        let (low, high) = (cells.clone().min_by_key(signed)?, cells.max_by_key(signed)?);
        Some(KeyRange { low, length: (signed(&high).abs_diff(signed(&low)) >> 3) as usize + 1 })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    /// At most one clause, whose arguments are words of their own.
    Single,
    /// At most one clause for each key. A key in the range has a slot or a bit, and any other is hashed.
    Keyed {
        key: Vec<usize>,
        range: Option<KeyRange>,
        bitmap: bool,
        /// Whether a constant key outside the range is to be expected.
        hashed: bool,
    },
    /// Clauses in order, with a lasting index on the inputs if there are any.
    Listed,
}

#[derive(Debug)]
pub struct Plan {
    pub declaration: Declaration,
    pub shape: Shape,
    /// What each argument of a fact may be without leaving its cell.
    pub constants: Vec<Constants>,
    /// Under `known`, the arguments of each clause that is a fact of constants.
    pub known: Option<Vec<Vec<Cell>>>,
}

impl Plan {
    /// `keys` has the constants in the key of every clause that there can be, if those are all known.
    pub fn new(declaration: Declaration, known: Option<Vec<Vec<Cell>>>, keys: Option<Vec<Cell>>) -> Plan {
        let constants: Vec<Constants> = declaration.arguments.iter().map(|it| it.constants()).collect();
        let shape = match declaration.keys.first().map(Vec::as_slice) {
            _ if declaration.max == Some(1) && declaration.dynamic != Some(false) => Shape::Single,
            Some(&[position]) => {
                let listed = keys.map(|listed| Constants { listed, ..Constants::default() });
                by_one_key(&declaration, position, listed.as_ref().unwrap_or(&constants[position]))
            }
            None | Some([]) => Shape::Listed,
            Some(key) => Shape::Keyed { key: key.to_vec(), range: None, bitmap: false, hashed: true },
        };
        Plan { declaration, shape, constants, known }
    }

    /// Whether a fact of constants can be added with no check but those of its types, its key and the count.
    pub fn admits_quick_updates(&self) -> bool {
        let checked_keys = usize::from(matches!(self.shape, Shape::Keyed { .. }));
        self.declaration.dynamic != Some(false)
            && (self.shape == Shape::Single || self.declaration.keys.len() <= checked_keys)
    }
}

fn by_one_key(declaration: &Declaration, position: usize, keys: &Constants) -> Shape {
    let by_integers = keys.has_integers();
    let ends = keys.ranges.iter().flat_map(|&(low, high)| [low, high]).map(Cell::int);
    let listed = keys.listed.iter().copied().filter(|key| key.as_int().is_some() == by_integers);
    let is_open = if by_integers { keys.all_integers } else { keys.all_atoms };
    let range = KeyRange::spanning(ends.chain(listed)).filter(|_| !is_open);

    let possible = keys.ranges.iter().map(|&(low, high)| high.abs_diff(low) as usize + 1);
    let possible = possible.fold(keys.listed.len(), usize::saturating_add);
    let expected = declaration.max.unwrap_or(possible).min(possible);
    let (waste, least) = if declaration.saves_space { (2, 16) } else { (64, 4096) };
    let bitmap = by_integers && declaration.unit_clause && declaration.arguments.len() == 1;
    let (longest, waste) = if bitmap { (MAX_BITS, 64 * waste) } else { (MAX_SLOTS, waste) };
    let range = range.filter(|it| it.length <= longest.min(expected.saturating_mul(waste).max(least)));
    let hashed = range.is_none() || by_integers && keys.has_atoms();
    Shape::Keyed { key: vec![position], range, bitmap: bitmap && range.is_some(), hashed }
}
