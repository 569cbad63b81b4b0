//! Sets of integers as sorted intervals. Every domain has this form, and the store has quicker ones.

use crate::integer::{Int, ONE, ZERO};
use smallvec::{SmallVec, smallvec};
use std::hint::select_unpredictable;

/// The integers from `low` to `high`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: Int,
    pub high: Int,
}

impl Interval {
    pub const ALL: Interval = Interval { low: Int::Inf, high: Int::Sup };

    pub fn new(low: Int, high: Int) -> Interval {
        Interval { low, high }
    }

    pub fn small(low: i64, high: i64) -> Interval {
        Interval::new(Int::Small(low), Int::Small(high))
    }

    pub fn point(value: Int) -> Interval {
        Interval::new(value.clone(), value)
    }

    /// The integers whose magnitude is at most this.
    pub fn around_zero(radius: Int) -> Interval {
        Interval::new(-&radius, radius)
    }

    pub fn is_empty(&self) -> bool {
        self.low > self.high || self.low == Int::Sup || self.high == Int::Inf
    }

    pub fn is_finite(&self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    /// The only member, if there is just one.
    pub fn value(&self) -> Option<&Int> {
        (self.low == self.high).then_some(&self.low)
    }

    pub fn negated(&self) -> Interval {
        Interval::new(-&self.high, -&self.low)
    }

    pub fn scaled(&self, factor: &Int) -> Interval {
        let (a, b) = (&self.low * factor, &self.high * factor);
        if a <= b { Interval::new(a, b) } else { Interval::new(b, a) }
    }

    /// The least and the greatest absolute value of a member.
    pub fn magnitude(&self) -> Interval {
        Interval::new(self.low.clone().max(-&self.high).max(ZERO), self.high.clone().max(-&self.low))
    }

    /// The members above zero, if there are any.
    pub fn positive(&self) -> Option<Interval> {
        Some(Interval::new(self.low.clone().max(ONE), self.high.clone())).filter(|part| !part.is_empty())
    }

    /// The least interval that holds all of these.
    pub fn hull(intervals: impl IntoIterator<Item = Interval>) -> Option<Interval> {
        let filled = intervals.into_iter().filter(|interval| !interval.is_empty());
        filled.reduce(|a, b| Interval::new(a.low.min(b.low), a.high.max(b.high)))
    }
}

/// Intervals in ascending order, none empty, with a gap between any two.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Domain(SmallVec<[Interval; 2]>);

impl From<Interval> for Domain {
    fn from(interval: Interval) -> Domain {
        if interval.is_empty() { Domain::default() } else { Domain(smallvec![interval]) }
    }
}

/// The union of intervals in any order.
impl FromIterator<Interval> for Domain {
    fn from_iter<I: IntoIterator<Item = Interval>>(intervals: I) -> Domain {
        let mut sorted: SmallVec<[Interval; 2]> = intervals.into_iter().filter(|it| !it.is_empty()).collect();
        sorted.sort_by(|a, b| a.low.cmp(&b.low));
        sorted.dedup_by(|later, earlier| {
            let touches = later.low <= earlier.high.plus(1);
            if touches && later.high > earlier.high {
                std::mem::swap(&mut earlier.high, &mut later.high);
            }
            touches
        });
        Domain(sorted)
    }
}

impl Domain {
    pub fn intervals(&self) -> &[Interval] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn bounds(&self) -> Option<Interval> {
        Some(Interval::new(self.0.first()?.low.clone(), self.0.last()?.high.clone()))
    }

    pub fn size(&self) -> Int {
        self.0.iter().fold(ZERO, |size, interval| &size + &(&interval.high - &interval.low).plus(1))
    }

    /// The members of a finite domain, in ascending order.
    pub fn values(&self) -> impl Iterator<Item = Int> {
        self.0.iter().flat_map(|interval| {
            let next = |value: &Int| (*value < interval.high).then(|| value.plus(1));
            std::iter::successors(Some(interval.low.clone()), next)
        })
    }

    pub fn intersection(&self, other: &Domain) -> Domain {
        let (mut left, mut right, mut common) = (&self.0[..], &other.0[..], SmallVec::new());
        while let ([a, after_a @ ..], [b, after_b @ ..]) = (left, right) {
            let (low, high) = ((&a.low).max(&b.low), (&a.high).min(&b.high));
            if low <= high {
                common.push(Interval::new(low.clone(), high.clone()));
            }
            if a.high < b.high { left = after_a } else { right = after_b }
        }
        Domain(common)
    }

    pub fn complement(&self) -> Domain {
        let lows = [Int::Inf].into_iter().chain(self.0.iter().map(|interval| interval.high.plus(1)));
        let highs = self.0.iter().map(|interval| interval.low.plus(-1)).chain([Int::Sup]);
        Domain(
            lows.zip(highs).map(|(low, high)| Interval::new(low, high)).filter(|it| !it.is_empty()).collect(),
        )
    }

    pub fn negated(&self) -> Domain {
        Domain(self.0.iter().rev().map(Interval::negated).collect())
    }

    /// The members and their negations.
    pub fn symmetric(&self) -> Domain {
        self.negated().0.into_iter().chain(self.0.iter().cloned()).collect()
    }

    pub fn shifted(&self, offset: &Int) -> Domain {
        Domain(self.0.iter().map(|it| Interval::new(&it.low + offset, &it.high + offset)).collect())
    }
}

/// A narrow set in one machine word: bit `i` stands for `base + i`.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub base: i64,
    pub bits: u64,
}

impl Word {
    /// The bits that a word may use, so that it fits a cell.
    pub const WIDTH: i64 = 60;

    /// The lowest bits, at most `WIDTH` of them.
    #[inline(always)]
    pub fn ones(count: i64) -> u64 {
        (1 << count) - 1
    }

    /// The members that a word with another base can hold, as its bits.
    #[inline(always)]
    pub fn seen_from(self, base: i64) -> u64 {
        let distance = self.base.saturating_sub(base);
        let (up, down) =
            (self.bits.wrapping_shl(distance as u32), self.bits.wrapping_shr(distance.wrapping_neg() as u32));
        select_unpredictable(distance.unsigned_abs() < 64, select_unpredictable(distance >= 0, up, down), 0)
    }

    #[inline(always)]
    pub fn contains(self, value: i64) -> bool {
        let distance = value.wrapping_sub(self.base) as u64;
        (distance < 64) & (self.bits.wrapping_shr(distance as u32) & 1 == 1)
    }

    #[inline]
    pub fn values(self) -> impl Iterator<Item = i64> {
        set_bits(self.bits).map(move |bit| self.base + bit as i64)
    }

    pub fn intervals(self) -> impl Iterator<Item = Interval> {
        let (starts, ends) = (self.bits & !(self.bits << 1), self.bits & !(self.bits >> 1));
        let (lows, highs) = (Word { bits: starts, ..self }.values(), Word { bits: ends, ..self }.values());
        lows.zip(highs).map(|(low, high)| Interval::small(low, high))
    }
}

/// The positions of the bits that are set, from the lowest.
#[inline(always)]
pub fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        position
    })
}
