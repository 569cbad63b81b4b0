//! Who is told when a domain changes: a variable's watchers, and its exclusions.
//!
//! An exclusion stands for disequalities. It acts only when its variable is fixed, and needs no queue.
//! Both chains are tidied as they double, so a variable that outlives its constraints does not keep them.

use super::read::{Open, Seen};
use super::record::{EXCLUSION, Kind, Propagator, STATE, WATCHER, event, fields, number, slot};
use super::solver::Solver;
use crate::domain::Word;
use ronri_term::{Cell, Result, WORD, atom};

/// One addition, in the slot that counts those left until the next tidying.
const CREDIT: i64 = event::ANY + 1;
const LEAST_CREDIT: usize = 32;

#[derive(Clone, Copy)]
pub enum Exclusion {
    /// The other operand is not this variable plus any of the offsets. It has the reverse exclusion.
    Offsets { other: Cell, offsets: Word },
    /// No other operand of the group equals this variable, which is the one at the position.
    Group { group: Propagator, position: usize },
}

impl Solver<'_> {
    #[inline(always)]
    pub(super) fn set_slot(&mut self, open: Open, slot: usize, value: Cell) -> Result<()> {
        self.m.heap.assign(open.state + slot * WORD, value)
    }

    /// Gives a dereferenced variable that has no domain that of all integers.
    pub(super) fn attach(&mut self, variable: Cell) -> Result<Open> {
        let (zero, interest) = (Cell::int(0), Cell::int(LEAST_CREDIT as i64 * CREDIT));
        let slots =
            [atom::INF.into(), self.names.sup.into(), Cell::NIL, zero, interest, Cell::NIL, Cell::NIL];
        let attribute = self.m.heap.compound(STATE, &slots)?;
        ronri_builtins::put_attr(self.m, variable, self.names.module, attribute)?;
        Ok(Open { variable: self.m.heap.deref(variable), state: attribute.address() + WORD })
    }

    /// Checks that a term is an integer or a variable, which from now on stands for an integer.
    #[inline]
    pub fn admit(&mut self, operand: Cell) -> Result<Option<Open>> {
        match self.see(operand) {
            Seen::Small(_) => Ok(None),
            Seen::Open(open) => Ok(Some(open)),
            Seen::Other(cell) if cell.is_var() => self.attach(cell).map(Some),
            Seen::Other(cell) => self.integer(cell).map(|_| None),
        }
    }

    /// Makes these events of an operand, and its being fixed, wake a propagator.
    pub fn watch(&mut self, operand: Cell, propagator: Propagator, events: i64) -> Result<()> {
        let Some(open) = self.admit(operand)? else { return Ok(()) };
        let events = events | event::FIXED;
        self.make_room(open, events)?;
        let next = self.slot(open, slot::WATCHERS);
        let watcher = self.m.heap.compound(WATCHER, &[propagator.cell, Cell::int(events), next])?;
        self.set_slot(open, slot::WATCHERS, watcher)
    }

    /// Makes a propagator that is due, and that watches the operands from a position on.
    pub fn install(
        &mut self,
        kind: Kind,
        operands: &[Cell],
        first: usize,
        events: i64,
    ) -> Result<Propagator> {
        let propagator = self.propagator(kind, operands)?;
        operands[first..].iter().try_for_each(|&operand| self.watch(operand, propagator, events))?;
        self.schedule(propagator);
        Ok(propagator)
    }

    /// Makes the watchers of some events due.
    #[inline(always)]
    pub(super) fn notify(&mut self, open: Open, events: i64) {
        if number(self.slot(open, slot::INTEREST)) & events != 0 {
            self.wake(self.slot(open, slot::WATCHERS), events);
        }
    }

    fn wake(&mut self, mut chain: Cell, events: i64) {
        while let Some([propagator, wanted, next]) = fields(&self.m.heap, chain, WATCHER) {
            if let Some(propagator) = Propagator::read(&self.m.heap, propagator) {
                self.schedule_if(propagator, number(wanted) & events != 0);
            }
            chain = next;
        }
    }

    /// Sets off all that waits for a variable to be fixed.
    #[inline(always)]
    pub fn announce(&mut self, open: Open, value: Cell) {
        let exclusions = self.slot(open, slot::EXCLUSIONS);
        self.agenda.fixed.push_if((exclusions, value), exclusions != Cell::NIL);
        self.notify(open, event::FIXED);
    }

    /// The propagators that watch a variable and are not retired, oldest first, with their events.
    pub fn watchers(&self, open: Open) -> Vec<(Propagator, i64)> {
        let heap = &self.m.heap;
        let first = fields::<3>(heap, self.slot(open, slot::WATCHERS), WATCHER);
        let mut watchers: Vec<_> = std::iter::successors(first, |watcher| fields(heap, watcher[2], WATCHER))
            .filter_map(|[propagator, events, _]| Some((Propagator::read(heap, propagator)?, number(events))))
            .filter(|(propagator, _)| !propagator.is_retired(heap))
            .collect();
        watchers.reverse();
        watchers
    }

    /// The first exclusion of a chain, and the rest.
    #[inline(always)]
    pub fn split_exclusions(&self, chain: Cell) -> Option<(Exclusion, Cell)> {
        let [target, start, bits, next] = fields(&self.m.heap, chain, EXCLUSION)?;
        let exclusion = match number(bits) as u64 {
            0 => {
                let group = Propagator::read(&self.m.heap, target)?;
                Exclusion::Group { group, position: number(start) as usize }
            }
            bits => Exclusion::Offsets { other: target, offsets: Word { base: number(start), bits } },
        };
        Some((exclusion, next))
    }

    fn link(&mut self, exclusion: Exclusion, next: Cell) -> Result<Cell> {
        let (target, start, bits) = match exclusion {
            Exclusion::Offsets { other, offsets } => (other, offsets.base, offsets.bits as i64),
            Exclusion::Group { group, position } => (group.cell, position as i64, 0),
        };
        self.m.heap.compound(EXCLUSION, &[target, Cell::int(start), Cell::int(bits), next])
    }

    /// The exclusions of a variable that can still remove something, oldest first.
    pub fn exclusions(&self, open: Open) -> Vec<Exclusion> {
        let heap = &self.m.heap;
        let is_live = |exclusion: &Exclusion| match *exclusion {
            Exclusion::Offsets { other, .. } => heap.deref(other).is_var(),
            Exclusion::Group { group, position } => {
                let mut operands = group.operands(heap).iter().enumerate();
                operands.any(|(at, &operand)| at != position && heap.deref(operand).is_var())
            }
        };
        let first = self.split_exclusions(self.slot(open, slot::EXCLUSIONS));
        let links = std::iter::successors(first, |link| self.split_exclusions(link.1));
        let mut exclusions: Vec<_> = links.map(|link| link.0).filter(is_live).collect();
        exclusions.reverse();
        exclusions
    }

    /// Adds an exclusion to an operand, or makes it due if that is an integer.
    pub fn exclude(&mut self, operand: Cell, mut exclusion: Exclusion) -> Result<()> {
        let Some(open) = self.admit(operand)? else {
            let chain = self.link(exclusion, Cell::NIL)?;
            self.agenda.fixed.push_if((chain, self.m.heap.deref(operand)), true);
            return Ok(());
        };
        self.make_room(open, 0)?;
        let mut chain = self.slot(open, slot::EXCLUSIONS);
        // Disequalities of one pair that are posted together then cost one step between them.
        if let Exclusion::Offsets { other, offsets } = &mut exclusion
            && let Some((Exclusion::Offsets { other: last, offsets: earlier }, rest)) =
                self.split_exclusions(chain)
            && last == *other
            && let Some(both) = union(*offsets, earlier)
        {
            (*offsets, chain) = (both, rest);
        }
        let chain = self.link(exclusion, chain)?;
        self.set_slot(open, slot::EXCLUSIONS, chain)
    }

    fn make_room(&mut self, open: Open, events: i64) -> Result<()> {
        let mut interest = number(self.slot(open, slot::INTEREST));
        if interest < CREDIT {
            interest |= self.tidy(open)?.max(LEAST_CREDIT) as i64 * CREDIT;
        }
        self.set_slot(open, slot::INTEREST, Cell::int((interest - CREDIT) | events))
    }

    /// Rebuilds both chains without what is spent, and says how much is left.
    #[cold]
    fn tidy(&mut self, open: Open) -> Result<usize> {
        let (watchers, exclusions) = (self.watchers(open), self.exclusions(open));
        let chain = watchers.iter().try_fold(Cell::NIL, |next, &(propagator, events)| {
            self.m.heap.compound(WATCHER, &[propagator.cell, Cell::int(events), next])
        })?;
        self.set_slot(open, slot::WATCHERS, chain)?;
        let chain = exclusions.iter().try_fold(Cell::NIL, |next, &exclusion| self.link(exclusion, next))?;
        self.set_slot(open, slot::EXCLUSIONS, chain)?;
        Ok(watchers.len() + exclusions.len())
    }
}

/// Both sets, if they fit one word.
fn union(a: Word, b: Word) -> Option<Word> {
    let base = a.base.min(b.base);
    let fits = |word: Word| word.base - base + i64::from(word.bits.ilog2()) < Word::WIDTH;
    (fits(a) && fits(b)).then(|| Word { base, bits: a.seen_from(base) | b.seen_from(base) })
}
