//! An ordered list of clauses with room at both ends, and the cursors that walk one.
//!
//! No update changes an element that an open cursor has yet to visit, except to forget a clause that
//! no cursor can see. A buffer that is outgrown is kept while a cursor is inside it.

use super::{Clause, Filter, Update};
use crate::shared::Shared;
use ronri_term::Cell;
use std::cell::Cell as Mutable;

type Element = Mutable<Option<Clause>>;

#[derive(Default)]
pub(crate) struct Buffer(Box<[Element]>);

impl Buffer {
    fn address(&self, index: usize) -> usize {
        self.0.as_ptr() as usize + index * size_of::<Element>()
    }

    pub fn holds(&self, cursor: &Cursor) -> bool {
        (self.address(0)..self.address(self.0.len())).contains(&cursor.next)
    }

    pub fn retire(self, update: &mut Update) {
        if update.cursors.iter().any(|cursor| self.holds(cursor)) {
            update.retired.push(self);
        }
    }
}

#[derive(Default)]
pub(crate) struct List {
    buffer: Buffer,
    /// The first element that has ever been used.
    front: usize,
    /// Every clause before this is erased.
    start: usize,
    end: usize,
}

fn live(element: &Element) -> Option<Clause> {
    element.get().filter(|clause| !clause.is_erased())
}

impl List {
    /// A list of at most `count` clauses, with room for half as many more, mostly at one end.
    pub fn of(clauses: impl IntoIterator<Item = Clause>, count: usize, room_in_front: bool) -> List {
        let room = count / 2 + 2;
        let front = if room_in_front { room - room / 4 } else { room / 4 };
        let buffer = Buffer(vec![Element::default(); count + room].into());
        let filled =
            buffer.0[front..].iter().zip(clauses).map(|(element, clause)| element.set(Some(clause))).count();
        List { buffer, front, start: front, end: front + filled }
    }

    pub fn clauses(&self) -> impl Iterator<Item = Clause> {
        self.buffer.0[self.start..self.end].iter().filter_map(live)
    }

    /// How many elements a scan would visit.
    pub fn span(&self) -> usize {
        self.end - self.start
    }

    #[inline(always)]
    fn skip_erased(&mut self) {
        while self.start < self.end && live(&self.buffer.0[self.start]).is_none() {
            self.start += 1;
        }
    }

    #[inline(always)]
    pub fn open(&mut self, generation: u64) -> Cursor {
        self.skip_erased();
        Cursor { next: self.buffer.address(self.start), end: self.buffer.address(self.end), generation }
    }

    /// Adds a clause at one end if an element there has never been used.
    #[inline]
    pub fn push_in_place(&mut self, clause: Clause, first: bool) -> bool {
        if first {
            self.skip_erased();
        }
        let has_room =
            if first { self.start == self.front && self.front > 0 } else { self.end < self.buffer.0.len() };
        if has_room {
            self.place(clause, first);
        }
        has_room
    }

    fn place(&mut self, clause: Clause, first: bool) {
        let at = if first { self.start - 1 } else { self.end };
        self.buffer.0[at].set(Some(clause));
        (self.front, self.start, self.end) = (self.front.min(at), self.start.min(at), self.end.max(at + 1));
    }

    /// Adds a clause at one end, over an erased one that no cursor will visit or in a new buffer.
    pub fn push(&mut self, clause: Clause, first: bool, update: &mut Update) {
        let erased = self.buffer.address(0)..self.buffer.address(self.start);
        if !(first && self.start > 0 && !update.cursors.iter().any(|cursor| erased.contains(&cursor.next))) {
            self.rebuild(first, update);
        }
        self.place(clause, first);
    }

    fn rebuild(&mut self, room_in_front: bool, update: &mut Update) {
        let rebuilt = List::of(self.clauses(), self.clauses().count(), room_in_front);
        std::mem::replace(self, rebuilt).retire(update);
    }

    /// Drops the erased clauses.
    pub fn compact(&mut self, update: &mut Update) {
        if update.cursors.iter().any(|cursor| self.buffer.holds(cursor)) || self.buffer.0.len() > 64 {
            return self.rebuild(false, update);
        }
        let mut kept = 0;
        for at in self.start..self.end {
            if let Some(clause) = live(&self.buffer.0[at]) {
                self.buffer.0[kept].set(Some(clause));
                kept += 1;
            }
        }
        (self.front, self.start, self.end) = (0, 0, kept);
    }

    pub fn retire(self, update: &mut Update) {
        self.buffer.retire(update);
    }
}

/// The clauses that a call has yet to try.
#[derive(Clone, Copy)]
pub(crate) struct Cursor {
    next: usize,
    end: usize,
    generation: u64,
}

impl Cursor {
    /// How many cells a choice point needs for a cursor.
    pub const CELLS: usize = 3;
    pub const EMPTY: Cursor = Cursor { next: 0, end: 0, generation: 0 };

    /// The cursor as small integers.
    #[inline(always)]
    pub fn to_cells(self) -> [Cell; Cursor::CELLS] {
        [self.next as u64, self.end as u64, self.generation << 3].map(Cell::from_bits)
    }

    #[inline(always)]
    pub fn from_cells([next, end, generation]: [Cell; Cursor::CELLS]) -> Cursor {
        Cursor { next: next.bits() as usize, end: end.bits() as usize, generation: generation.bits() >> 3 }
    }

    /// Moves to the next clause that is visible and may match, without passing it.
    #[inline(always)]
    pub fn seek(&mut self, filter: &Filter) -> Option<Clause> {
        while self.next < self.end {
            let clause = Shared::<Element>::from_address(self.next).get();
            if let Some(clause) = clause.filter(|it| it.is_visible(self.generation) && filter.admits(*it)) {
                return Some(clause);
            }
            self.next += size_of::<Element>();
        }
        None
    }

    /// Passes the next clause that is visible and may match.
    #[inline(always)]
    pub fn take(&mut self, filter: &Filter) -> Option<Clause> {
        self.seek(filter).inspect(|_| self.next += size_of::<Element>())
    }

    fn elements(self) -> impl Iterator<Item = Shared<Element>> {
        self.every(1)
    }

    fn every(self, stride: usize) -> impl Iterator<Item = Shared<Element>> {
        (self.next..self.end).step_by(stride * size_of::<Element>()).map(Shared::from_address)
    }

    /// About this many of the live clauses, spread evenly.
    pub(super) fn sample(self, count: usize) -> Vec<Clause> {
        let stride = ((self.end - self.next) / size_of::<Element>() / count) | 1;
        self.every(stride).filter_map(|element| live(&element)).collect()
    }

    pub(super) fn erased_but_visible(self) -> impl Iterator<Item = Clause> {
        let clauses = self.elements().filter_map(|element| element.get());
        clauses.filter(move |clause| clause.is_erased() && clause.is_visible(self.generation))
    }

    /// Blanks the erased clauses that are about to be freed, and says how many elements it visited.
    pub(super) fn forget(self, doomed: impl Fn(Clause) -> bool) -> usize {
        let forget = |element: &Shared<Element>| {
            element.update(|held| held.filter(|&it| !(it.is_erased() && doomed(it))))
        };
        self.elements().inspect(forget).count()
    }
}
