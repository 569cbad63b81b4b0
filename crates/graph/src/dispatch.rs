//! The machine-dependent step: in which order to test tags, and how to choose among keys.

use crate::graph::BlockId;
use crate::types::Types;
use ronri_term::Cell;

/// What a target pays for each way of choosing, in about quarter cycles.
#[derive(Clone, Copy, Debug)]
pub struct Costs {
    /// Comparing with a key that fits an instruction, and branching.
    pub compare: usize,
    /// What a key that must first be loaded adds, such as a structure's header.
    pub wide_key: usize,
    /// A bounds check, a load and an indirect jump.
    pub table: usize,
    /// A multiplication and a shift.
    pub hash: usize,
    /// Testing for a set of tags rather than for one.
    pub tag_set: usize,
}

/// A way of choosing among keys.
#[derive(Debug, PartialEq, Eq)]
pub enum Dispatch {
    /// Compare with each key in turn.
    Chain,
    /// Index a table by the distance of the key from the least, in units of eight.
    Table { least: u64, length: usize },
    /// Index a table by the top bits of the key times a multiplier, then compare.
    Hash { multiplier: u64, bits: u32 },
}

impl Dispatch {
    /// The place of a key in the table.
    pub fn slot(&self, key: Cell) -> usize {
        match *self {
            Dispatch::Chain => 0,
            Dispatch::Table { least, .. } => (key.bits().wrapping_sub(least) >> 3) as usize,
            Dispatch::Hash { multiplier, bits } => {
                (key.bits().wrapping_mul(multiplier) >> (64 - bits)) as usize
            }
        }
    }
}

impl Costs {
    pub const X86_64: Costs = Costs { compare: 4, wide_key: 1, table: 14, hash: 4, tag_set: 4 };
    pub const AARCH64: Costs = Costs { compare: 4, wide_key: 3, table: 18, hash: 8, tag_set: 3 };

    /// The cheapest way to choose among keys of one tag, taking each to be as likely as another.
    pub fn dispatch(&self, keys: &[Cell]) -> Dispatch {
        /// A table may have this many slots for each key.
        const SPARSENESS: u64 = 6;
        const MULTIPLIERS_TRIED: u64 = 64;
        let signed = || keys.iter().map(|key| key.bits() as i64);
        let (least, greatest) = (signed().min().unwrap_or(0), signed().max().unwrap_or(0));
        let compare = self.compare + if i32::try_from(greatest).is_ok() { 0 } else { self.wide_key };
        let chain = compare * keys.len().div_ceil(2);
        let span = greatest.abs_diff(least) >> 3;
        if span < SPARSENESS * keys.len() as u64 && self.table < chain {
            return Dispatch::Table { least: least as u64, length: span as usize + 1 };
        }
        if chain <= self.table + self.hash + compare {
            return Dispatch::Chain;
        }
        let bits = keys.len().next_power_of_two().ilog2() + 1;
        let hashes = (1..=MULTIPLIERS_TRIED).map(|seed| Dispatch::Hash {
            multiplier: 0x9e37_79b9_7f4a_7c15_u64.wrapping_pow(seed as u32),
            bits,
        });
        let slots_used = |hash: &Dispatch| {
            keys.iter().map(|&key| hash.slot(key)).collect::<rustc_hash::FxHashSet<_>>().len()
        };
        hashes.max_by_key(slots_used).unwrap_or(Dispatch::Chain)
    }

    /// Orders the arms of a tag test. They stay likeliest first, except that the dearest to test goes
    /// last, where it needs no test, if that saves more than it costs.
    pub fn order_arms(&self, arms: &mut [(Types, Option<BlockId>)]) {
        let is_set = |arm: &(Types, _)| (arm.0 & Types::NONVAR).0.count_ones() > 1;
        if let Some(at) = arms.iter().rposition(is_set)
            && (arms.len() - 1 - at).saturating_sub(1) * self.compare <= self.tag_set
        {
            arms[at..].rotate_left(1);
        }
    }
}
