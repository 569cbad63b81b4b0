//! Questions about the domain of an operand, which is an integer or a variable.
//!
//! One unification can bind several variables before the hook of any has run. So an operand may also be a
//! variable without a domain, which stands for any integer, or something else, which is a type error.

use super::record::{RANGES, STATE, STATE_SLOTS, WORDS, number, slot};
use super::solver::Solver;
use crate::domain::{Domain, Interval, Word, set_bits};
use crate::integer::{Int, ONE};
use ronri_term::{Atom, Cell, Functor, Result, Tag, WORD, atom};
use std::hint::select_unpredictable;

/// An unbound variable that has a domain.
#[derive(Clone, Copy)]
pub struct Open {
    pub variable: Cell,
    /// The address of the first slot of its attribute.
    pub(super) state: usize,
}

#[derive(Clone, Copy)]
pub enum Seen {
    Small(i64),
    Open(Open),
    /// Any other dereferenced term.
    Other(Cell),
}

/// The word and the bit for a distance from the base.
#[inline(always)]
pub(super) fn position(distance: i64) -> (usize, u64) {
    let (distance, width) = (distance as u64, Word::WIDTH as u64);
    ((distance / width) as usize, distance % width)
}

impl Solver<'_> {
    #[inline(always)]
    pub fn see(&self, operand: Cell) -> Seen {
        let heap = &self.m.heap;
        if let Some(value) = operand.as_int() {
            return Seen::Small(value);
        }
        let variable = heap.deref(operand);
        if let Some(value) = variable.as_int() {
            return Seen::Small(value);
        }
        if variable.tag() == Tag::Attributed {
            // The first link of a chain is always one that the system made.
            let link = heap.read(variable.address() + WORD).address();
            let first = heap.read(link + WORD) == self.names.module.into();
            let attribute = if first { heap.read(link + 2 * WORD) } else { self.later_attribute(link) };
            if let Some(open) = self.with_attribute(variable, attribute) {
                return Seen::Open(open);
            }
        }
        Seen::Other(variable)
    }

    #[cold]
    fn later_attribute(&self, link: usize) -> Cell {
        const MAX_ATTRIBUTES: usize = 1 << 16;
        let next = |chain: Cell| self.m.heap.matching::<3>(chain, atom::ATT);
        let links = std::iter::successors(next(Cell::pointer(link, Tag::Struct)), |link| next(link[2]));
        let found = links.take(MAX_ATTRIBUTES).find(|link| link[0] == self.names.module.into());
        found.map_or(Cell::NIL, |link| link[1])
    }

    /// A variable with an attribute that it has or, before it was bound, had.
    #[inline(always)]
    pub fn with_attribute(&self, variable: Cell, attribute: Cell) -> Option<Open> {
        let header = Functor::new(STATE, STATE_SLOTS).header();
        (attribute.tag() == Tag::Struct && self.m.heap.read(attribute.address()) == header)
            .then(|| Open { variable, state: attribute.address() + WORD })
    }

    /// Whether the domain is the variable's only attribute.
    #[inline(always)]
    pub fn is_sole_attribute(&self, open: Open) -> bool {
        let link = self.m.heap.read(open.variable.address() + WORD).address();
        self.m.heap.read(link + 3 * WORD) == Cell::NIL
    }

    #[inline(always)]
    pub(super) fn slot(&self, open: Open, slot: usize) -> Cell {
        self.m.heap.read(open.state + slot * WORD)
    }

    #[inline(always)]
    pub(super) fn open_bounds(&self, open: Open) -> Option<(i64, i64)> {
        self.slot(open, slot::MIN).as_int().zip(self.slot(open, slot::MAX).as_int())
    }

    /// The bounds, if both are small integers.
    #[inline(always)]
    pub fn small_bounds(&self, operand: Cell) -> Option<(i64, i64)> {
        match self.see(operand) {
            Seen::Small(value) => Some((value, value)),
            Seen::Open(open) => self.open_bounds(open),
            Seen::Other(_) => None,
        }
    }

    pub(super) fn stored_bounds(&self, open: Open) -> Interval {
        let low = self.as_bound(self.slot(open, slot::MIN)).unwrap_or(Int::Inf);
        Interval::new(low, self.as_bound(self.slot(open, slot::MAX)).unwrap_or(Int::Sup))
    }

    pub fn bounds(&self, operand: Cell) -> Result<Interval> {
        Ok(match self.see(operand) {
            Seen::Small(value) => Interval::small(value, value),
            Seen::Open(open) => self.stored_bounds(open),
            Seen::Other(cell) if cell.is_var() => Interval::ALL,
            Seen::Other(cell) => Interval::point(self.integer(cell)?),
        })
    }

    /// The arguments of a shape of this name.
    #[inline(always)]
    pub(super) fn parts(&self, shape: Cell, name: Atom) -> Option<&[Cell]> {
        let heap = &self.m.heap;
        let functor =
            (shape.tag() == Tag::Struct).then(|| Functor::from_header(heap.read(shape.address())))?;
        (functor.name() == name).then(|| heap.slice(shape.address() + WORD, functor.arity()))
    }

    /// The domain as a word whose base is its least member, if that is quick to have.
    #[inline(always)]
    pub(super) fn open_word(&self, open: Open) -> Option<Word> {
        let (min, max) = self.open_bounds(open).filter(|(min, max)| max - min < Word::WIDTH)?;
        let (within, shape) = (Word::ones(max - min + 1), self.slot(open, slot::SHAPE));
        match shape.as_int() {
            Some(bits) => {
                let distance = min - number(self.slot(open, slot::BASE));
                Some(Word { base: min, bits: bits as u64 >> distance & within })
            }
            None => (shape == Cell::NIL).then_some(Word { base: min, bits: within }),
        }
    }

    #[inline(always)]
    pub fn word(&self, operand: Cell) -> Option<Word> {
        match self.see(operand) {
            Seen::Small(base) => Some(Word { base, bits: 1 }),
            Seen::Open(open) => self.open_word(open),
            Seen::Other(_) => None,
        }
    }

    /// A bit for each of at most 64 operands, which is clear only if it cannot be a small integer. Which
    /// operands are fixed and which have the value are hard to predict, so this has no branch on either.
    #[inline(always)]
    pub fn candidates(&self, operands: &[Cell], value: i64) -> u64 {
        let heap = &self.m.heap;
        let (mut open, mut found) = (0, 0);
        for (index, &operand) in operands.iter().enumerate() {
            let content = heap.read(select_unpredictable(operand.is_var(), operand.address(), heap.base()));
            let content = select_unpredictable(operand.is_var(), content, operand);
            open |= u64::from(content.tag() != Tag::Int) << index;
            found |= u64::from(content == Cell::int(value)) << index;
        }
        for index in set_bits(open) {
            let possible = match self.see(operands[index]) {
                Seen::Open(open) => self.open_word(open).is_none_or(|word| word.contains(value)),
                _ => true,
            };
            found |= u64::from(possible) << index;
        }
        found
    }

    /// Whether some value between the bounds may be missing.
    #[inline]
    pub fn may_have_holes(&self, operand: Cell) -> bool {
        matches!(self.see(operand), Seen::Open(open) if self.slot(open, slot::SHAPE) != Cell::NIL)
    }

    /// The words of a domain that has several, without what lies outside its bounds.
    fn words(&self, open: Open) -> Option<impl Iterator<Item = Word>> {
        let words = self.parts(self.slot(open, slot::SHAPE), WORDS)?;
        let ((min, max), origin) = (self.open_bounds(open)?, number(self.slot(open, slot::BASE)));
        Some((position(min - origin).0..=position(max - origin).0).map(move |index| {
            let base = origin + index as i64 * Word::WIDTH;
            let within = Word::ones((max - base + 1).min(Word::WIDTH)) & !Word::ones((min - base).max(0));
            Word { base, bits: number(words[index]) as u64 & within }
        }))
    }

    pub fn stored_domain(&self, open: Open) -> Domain {
        let shape = self.slot(open, slot::SHAPE);
        if shape == Cell::NIL {
            self.stored_bounds(open).into()
        } else if let Some(word) = self.open_word(open) {
            word.intervals().collect()
        } else if let Some(words) = self.words(open) {
            words.flat_map(Word::intervals).collect()
        } else {
            self.ranges(self.parts(shape, RANGES).unwrap_or_default())
        }
    }

    /// The domain for a run of cells that are the ends of its intervals.
    pub fn ranges(&self, ends: &[Cell]) -> Domain {
        let interval = |ends: &[Cell]| Some(Interval::new(self.as_bound(ends[0])?, self.as_bound(ends[1])?));
        ends.chunks_exact(2).filter_map(interval).collect()
    }

    pub fn domain(&self, operand: Cell) -> Result<Domain> {
        match self.see(operand) {
            Seen::Open(open) => Ok(self.stored_domain(open)),
            _ => self.bounds(operand).map(Domain::from),
        }
    }

    #[inline]
    pub fn size(&self, operand: Cell) -> Result<Int> {
        let Seen::Open(open) = self.see(operand) else { return Ok(self.domain(operand)?.size()) };
        Ok(if let Some(word) = self.open_word(open) {
            Int::Small(word.bits.count_ones().into())
        } else if let Some(words) = self.words(open) {
            Int::Small(words.map(|word| i64::from(word.bits.count_ones())).sum())
        } else if let (Some((min, max)), Cell::NIL) = (self.open_bounds(open), self.slot(open, slot::SHAPE)) {
            &Int::Small(max - min) + &ONE
        } else {
            self.stored_domain(open).size()
        })
    }

    /// The least member from a value on, which is between the small bounds. Ranges give no answer.
    #[inline(always)]
    pub(super) fn member_from(&self, open: Open, value: i64) -> Option<i64> {
        let shape = self.slot(open, slot::SHAPE);
        if shape == Cell::NIL {
            return Some(value);
        }
        let base = number(self.slot(open, slot::BASE));
        if let Some(bits) = shape.as_int() {
            return Some(value + i64::from((bits >> (value - base)).trailing_zeros()));
        }
        let (words, (mut index, bit)) = (self.parts(shape, WORDS)?, position(value - base));
        let mut bits = number(words[index]) >> bit << bit;
        while bits == 0 {
            index += 1;
            bits = number(words[index]);
        }
        Some(base + index as i64 * Word::WIDTH + i64::from(bits.trailing_zeros()))
    }

    /// Like `member_from`, for the greatest member up to a value.
    #[inline(always)]
    pub(super) fn member_up_to(&self, open: Open, value: i64) -> Option<i64> {
        let shape = self.slot(open, slot::SHAPE);
        if shape == Cell::NIL {
            return Some(value);
        }
        let base = number(self.slot(open, slot::BASE));
        if let Some(bits) = shape.as_int() {
            return Some(value - i64::from((bits << (63 - (value - base))).leading_zeros()));
        }
        let (words, (mut index, bit)) = (self.parts(shape, WORDS)?, position(value - base));
        let mut bits = number(words[index]) & ((2 << bit) - 1);
        while bits == 0 {
            index -= 1;
            bits = number(words[index]);
        }
        Some(base + index as i64 * Word::WIDTH + 63 - i64::from(bits.leading_zeros()))
    }

    #[inline]
    pub fn stored_contains(&self, open: Open, value: &Int) -> bool {
        if let (Some(value), Some((min, max))) = (value.small(), self.open_bounds(open)) {
            if value < min || value > max {
                return false;
            } else if let Some(member) = self.member_from(open, value) {
                return member == value;
            }
        }
        let Some(ends) = self.parts(self.slot(open, slot::SHAPE), RANGES) else {
            let bounds = self.stored_bounds(open);
            return bounds.low <= *value && *value <= bounds.high;
        };
        let below = ends.partition_point(|&end| self.as_bound(end).is_some_and(|end| end < *value));
        below % 2 == 1 || ends.get(below).and_then(|&end| self.as_bound(end)).as_ref() == Some(value)
    }

    #[inline]
    pub fn contains(&self, operand: Cell, value: &Int) -> Result<bool> {
        Ok(match self.see(operand) {
            Seen::Small(own) => value.small() == Some(own),
            Seen::Open(open) => self.stored_contains(open, value),
            Seen::Other(cell) => cell.is_var() || self.integer(cell)? == *value,
        })
    }
}
