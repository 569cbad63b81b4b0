//! Removing values from domains. Each step wakes the watchers, and binds a variable that has one value left.
//!
//! Domains with small bounds change in place. Every other case goes through `rewrite`.

use super::read::{Open, Seen, position};
use super::record::{RANGES, WORDS, event, number, slot};
use super::solver::{Pruned, Solver, Stop};
use crate::domain::{Domain, Interval, Word};
use crate::integer::Int;
use ronri_term::{Cell, Result, WORD};

/// The widest domain that is kept as bits.
const MAX_BITS: i64 = 256 * Word::WIDTH;

/// How often one visit tells of changes that leave a domain infinite. Constraints such as `X #> Y, Y #> X`
/// would otherwise raise its bound for ever. They are all checked when the variable is fixed.
const MAX_CHURN: usize = 32;
/// What a change counts for if a bound is a big integer, whose size may double each time.
const BIG_CHURN: usize = 8;

impl Solver<'_> {
    /// Fails unless a condition holds.
    #[inline(always)]
    pub fn require(&self, condition: bool) -> Pruned {
        if condition { Ok(()) } else { Err(Stop::Failure) }
    }

    /// Binds a variable to a member of its domain. Other attributes have their hooks run as usual.
    #[inline]
    fn bind(&mut self, open: Open, value: Cell) -> Pruned {
        if self.is_sole_attribute(open) {
            self.m.heap.assign(open.variable.address(), value)?;
        } else {
            self.m.heap.bind(open.variable, value);
        }
        self.announce(open, value);
        Ok(())
    }

    #[inline]
    pub fn fix(&mut self, operand: Cell, value: &Int) -> Pruned {
        self.require(self.contains(operand, value)?)?;
        let Some(open) = self.admit(operand)? else { return Ok(()) };
        let value = self.cell(value)?;
        self.bind(open, value)
    }

    /// The value of an operand whose domain is within `0..1`, if it has one.
    #[inline(always)]
    pub fn truth(&self, operand: Cell) -> Option<bool> {
        self.m.heap.deref(operand).as_int().map(|value| value != 0)
    }

    #[inline]
    pub fn fix_truth(&mut self, operand: Cell, truth: bool) -> Pruned {
        match self.truth(operand) {
            Some(known) => self.require(known == truth),
            None => self.fix(operand, &Int::Small(truth.into())),
        }
    }

    #[inline]
    pub fn at_least_small(&mut self, operand: Cell, bound: i64) -> Pruned {
        match self.see(operand) {
            Seen::Small(value) => return self.require(value >= bound),
            Seen::Open(open) => {
                if let Some((min, max)) = self.open_bounds(open) {
                    if bound <= min || bound > max {
                        return self.require(bound <= min);
                    } else if let Some(member) = self.member_from(open, bound) {
                        return self.move_bound(open, slot::MIN, member, max, event::MIN);
                    }
                }
            }
            Seen::Other(_) => {}
        }
        self.clip(operand, Interval::new(Int::Small(bound), Int::Sup))
    }

    #[inline]
    pub fn at_most_small(&mut self, operand: Cell, bound: i64) -> Pruned {
        match self.see(operand) {
            Seen::Small(value) => return self.require(value <= bound),
            Seen::Open(open) => {
                if let Some((min, max)) = self.open_bounds(open) {
                    if bound >= max || bound < min {
                        return self.require(bound >= max);
                    } else if let Some(member) = self.member_up_to(open, bound) {
                        return self.move_bound(open, slot::MAX, member, min, event::MAX);
                    }
                }
            }
            Seen::Other(_) => {}
        }
        self.clip(operand, Interval::new(Int::Inf, Int::Small(bound)))
    }

    #[inline(always)]
    fn move_bound(&mut self, open: Open, slot: usize, member: i64, opposite: i64, event: i64) -> Pruned {
        if member == opposite {
            return self.bind(open, Cell::int(member));
        }
        self.set_slot(open, slot, Cell::int(member))?;
        self.notify(open, event);
        Ok(())
    }

    #[inline]
    pub fn at_least(&mut self, operand: Cell, bound: &Int) -> Pruned {
        match bound {
            Int::Small(bound) => self.at_least_small(operand, *bound),
            _ => self.clip(operand, Interval::new(bound.clone(), Int::Sup)),
        }
    }

    #[inline]
    pub fn at_most(&mut self, operand: Cell, bound: &Int) -> Pruned {
        match bound {
            Int::Small(bound) => self.at_most_small(operand, *bound),
            _ => self.clip(operand, Interval::new(Int::Inf, bound.clone())),
        }
    }

    pub fn within(&mut self, operand: Cell, interval: &Interval) -> Pruned {
        if self.small_bounds(operand).is_none() {
            return self.clip(operand, interval.clone());
        }
        self.at_least(operand, &interval.low)?;
        self.at_most(operand, &interval.high)
    }

    #[inline(never)]
    fn clip(&mut self, operand: Cell, interval: Interval) -> Pruned {
        let bounds = self.bounds(operand)?;
        if interval.low <= bounds.low && bounds.high <= interval.high {
            return Ok(());
        }
        self.rewrite(operand, &interval.into())
    }

    /// Removes the members of a word.
    #[inline(always)]
    pub fn remove_word(&mut self, operand: Cell, values: Word) -> Pruned {
        match self.see(operand) {
            Seen::Small(value) => return self.require(!values.contains(value)),
            Seen::Open(open) => {
                if let Some(word) = self.open_word(open) {
                    let left = word.bits & !values.seen_from(word.base);
                    return if left == word.bits { Ok(()) } else { self.set_word(open, word, left) };
                }
            }
            Seen::Other(_) => {}
        }
        self.remove_each(operand, values)
    }

    #[inline(never)]
    fn remove_each(&mut self, operand: Cell, values: Word) -> Pruned {
        values.values().try_for_each(|value| self.remove_from_wide(operand, value))
    }

    #[inline(always)]
    fn remove_from_wide(&mut self, operand: Cell, value: i64) -> Pruned {
        if let Seen::Open(open) = self.see(operand)
            && let Some((min, max)) = self.open_bounds(open)
        {
            if value < min || value > max {
                return Ok(());
            } else if value == min {
                return self.at_least_small(operand, value + 1);
            } else if value == max {
                return self.at_most_small(operand, value - 1);
            }
            let shape = self.slot(open, slot::SHAPE);
            if let Some(words) = self.parts(shape, WORDS) {
                let (index, bit) = position(value - number(self.slot(open, slot::BASE)));
                let bits = number(words[index]);
                if bits >> bit & 1 == 1 {
                    self.m.heap.assign(shape.address() + (index + 1) * WORD, Cell::int(bits ^ 1 << bit))?;
                    self.notify(open, event::HOLE);
                }
                return Ok(());
            }
        }
        self.remove_generally(operand, &Int::Small(value))
    }

    #[inline(never)]
    fn remove_generally(&mut self, operand: Cell, value: &Int) -> Pruned {
        if !self.contains(operand, value)? {
            return Ok(());
        }
        self.rewrite(operand, &Domain::from(Interval::point(value.clone())).complement())
    }

    pub fn remove(&mut self, operand: Cell, value: &Int) -> Pruned {
        match *value {
            Int::Small(base) => self.remove_word(operand, Word { base, bits: 1 }),
            _ => self.remove_generally(operand, value),
        }
    }

    /// Removes all but the members of a word.
    #[inline]
    pub fn keep_word(&mut self, operand: Cell, values: Word) -> Pruned {
        match self.see(operand) {
            Seen::Small(value) => return self.require(values.contains(value)),
            Seen::Open(open) => {
                if let Some(word) = self.open_word(open) {
                    let left = word.bits & values.seen_from(word.base);
                    return if left == word.bits { Ok(()) } else { self.set_word(open, word, left) };
                }
            }
            Seen::Other(_) => {}
        }
        self.rewrite(operand, &values.intervals().collect())
    }

    /// Leaves a proper subset of the bits of a variable's word.
    fn set_word(&mut self, open: Open, old: Word, left: u64) -> Pruned {
        self.require(left != 0)?;
        let (first, last) = (i64::from(left.trailing_zeros()), i64::from(left.ilog2()));
        if first == last {
            return self.bind(open, Cell::int(old.base + first));
        }
        let mut events = 0;
        if (old.bits ^ left) & Word::ones(last) & !Word::ones(first) != 0 {
            if self.slot(open, slot::SHAPE) == Cell::NIL {
                self.set_slot(open, slot::BASE, Cell::int(old.base))?;
            }
            let distance = old.base - number(self.slot(open, slot::BASE));
            self.set_slot(open, slot::SHAPE, Cell::int((left << distance) as i64))?;
            events |= event::HOLE;
        }
        if first > 0 {
            self.set_slot(open, slot::MIN, Cell::int(old.base + first))?;
            events |= event::MIN;
        }
        if old.bits >> last > 1 {
            self.set_slot(open, slot::MAX, Cell::int(old.base + last))?;
            events |= event::MAX;
        }
        self.notify(open, events);
        Ok(())
    }

    /// Removes all but the members of a domain.
    pub fn keep(&mut self, operand: Cell, domain: &Domain) -> Pruned {
        match domain.intervals() {
            [interval] => self.within(operand, interval),
            _ => self.rewrite(operand, domain),
        }
    }

    fn rewrite(&mut self, operand: Cell, allowed: &Domain) -> Pruned {
        let old = self.domain(operand)?;
        let new = old.intersection(allowed);
        let bounds = new.bounds().ok_or(Stop::Failure)?;
        let Some(open) = self.admit(operand)?.filter(|_| new != old) else { return Ok(()) };
        let (min, max) = (self.cell(&bounds.low)?, self.cell(&bounds.high)?);
        if bounds.low == bounds.high {
            return self.bind(open, min);
        }
        let before = self.stored_bounds(open);
        let mut events = event::HOLE;
        if bounds.low != before.low {
            self.set_slot(open, slot::MIN, min)?;
            events |= event::MIN;
        }
        if bounds.high != before.high {
            self.set_slot(open, slot::MAX, max)?;
            events |= event::MAX;
        }
        self.set_shape(open, &new)?;
        if bounds.is_finite() {
            self.notify(open, if before.is_finite() { events } else { event::ANY });
        } else if self.slot(open, slot::WATCHERS) != Cell::NIL {
            let churn = self.agenda.churn.entry(open.state).or_default();
            *churn += if bounds.low.bits().max(bounds.high.bits()) > 64 { BIG_CHURN } else { 1 };
            if *churn <= MAX_CHURN {
                self.notify(open, events);
            }
        }
        Ok(())
    }

    /// Stores a domain whose bounds are in place, in the quickest form that it fits.
    fn set_shape(&mut self, open: Open, domain: &Domain) -> Result<()> {
        let shape = match self.open_bounds(open) {
            _ if domain.intervals().len() == 1 => Cell::NIL,
            Some((min, max)) if max - min < MAX_BITS => {
                self.set_slot(open, slot::BASE, Cell::int(min))?;
                match &bits_of(domain, min, max)[..] {
                    [word] => *word,
                    words => self.m.heap.compound(WORDS, words)?,
                }
            }
            _ => {
                let ends = self.ends(domain)?;
                self.m.heap.compound(RANGES, &ends)?
            }
        };
        if shape == self.slot(open, slot::SHAPE) { Ok(()) } else { self.set_slot(open, slot::SHAPE, shape) }
    }

    /// The ends of a domain's intervals, which `ranges` reads.
    pub fn ends(&mut self, domain: &Domain) -> Result<Vec<Cell>> {
        domain.intervals().iter().flat_map(|it| [&it.low, &it.high]).map(|end| self.cell(end)).collect()
    }
}

/// The words for a domain with these bounds.
fn bits_of(domain: &Domain, min: i64, max: i64) -> Vec<Cell> {
    let mut words = vec![0; position(max - min).0 + 1];
    for (low, high) in domain.intervals().iter().filter_map(|it| it.low.small().zip(it.high.small())) {
        let ((first, from), (last, to)) = (position(low - min), position(high - min));
        for (index, word) in words.iter_mut().enumerate().take(last + 1).skip(first) {
            let below = if index == first { from as i64 } else { 0 };
            let end = if index == last { to as i64 + 1 } else { Word::WIDTH };
            *word |= Word::ones(end) & !Word::ones(below);
        }
    }
    words.into_iter().map(|word| Cell::int(word as i64)).collect()
}
