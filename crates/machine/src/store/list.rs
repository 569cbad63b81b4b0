//! An ordered list of clauses with room at both ends, and the cursors that walk one.
//!
//! No update changes an element that an open cursor has yet to visit, except to forget a clause that
//! no cursor can see. A buffer that is outgrown is kept while a cursor is inside it.

use super::clause::{Clause, Filter};
use crate::shared::Shared;
use ronri_term::Cell;
use std::cell::Cell as Mutable;

type Element = Mutable<Option<Clause>>;

/// What an update must know of the cursors open on a store.
pub(crate) struct Update<'a> {
    pub cursors: &'a [Cursor],
    /// Buffers that have been outgrown while a cursor was inside them.
    pub retired: &'a mut Vec<Buffer>,
}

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
        if update.cursors.iter().any(|cursor| self.holds(cursor) || cursor.end == Cursor::EVERYWHERE.end) {
            update.retired.push(self);
        }
    }
}

/// Its positions are the addresses of elements, so that native code can use them as they are.
#[repr(C)]
pub(crate) struct List {
    /// Every clause before this is erased.
    pub(crate) start: usize,
    pub(crate) end: usize,
    /// The first element that has ever been used.
    pub(crate) front: usize,
    /// The ends of the buffer.
    pub(crate) base: usize,
    pub(crate) limit: usize,
    buffer: Buffer,
}

const STEP: usize = size_of::<Element>();
/// A buffer up to this long is kept however few clauses are left in it.
const KEPT: usize = 1 << 10;

#[inline(always)]
fn element(address: usize) -> Shared<Element> {
    Shared::from_address(address)
}

#[inline(always)]
fn live(element: &Element) -> Option<Clause> {
    element.get().filter(|clause| !clause.is_erased())
}

impl Default for List {
    fn default() -> List {
        List::within(Buffer::default(), 0, 0)
    }
}

impl List {
    fn within(buffer: Buffer, start: usize, end: usize) -> List {
        let [start, end, base, limit] = [start, end, 0, buffer.0.len()].map(|index| buffer.address(index));
        List { start, end, front: start, base, limit, buffer }
    }

    /// A list of at most `count` clauses, with room for half as many more, mostly at one end.
    pub fn of(clauses: impl IntoIterator<Item = Clause>, count: usize, room_in_front: bool) -> List {
        List::with_room(clauses, count, count / 2 + 2, room_in_front)
    }

    fn with_room(
        clauses: impl IntoIterator<Item = Clause>,
        count: usize,
        room: usize,
        in_front: bool,
    ) -> List {
        let front = if in_front { room - room / 4 } else { room / 4 };
        let buffer = Buffer(vec![Element::default(); count + room].into());
        let filled =
            buffer.0[front..].iter().zip(clauses).map(|(element, clause)| element.set(Some(clause))).count();
        List::within(buffer, front, front + filled)
    }

    #[inline(always)]
    fn elements(&self) -> &[Element] {
        &self.buffer.0[(self.start - self.base) / STEP..(self.end - self.base) / STEP]
    }

    #[inline(always)]
    pub fn clauses(&self) -> impl Iterator<Item = Clause> {
        self.elements().iter().filter_map(live)
    }

    /// How many elements a scan would visit.
    #[inline(always)]
    pub fn span(&self) -> usize {
        (self.end - self.start) / STEP
    }

    #[inline(always)]
    pub fn skip_erased(&mut self) {
        while self.start < self.end && live(&element(self.start)).is_none() {
            self.start += STEP;
        }
    }

    #[inline(always)]
    pub fn open(&mut self, generation: u64) -> Cursor {
        self.skip_erased();
        Cursor { next: self.start, end: self.end, generation }
    }

    /// Adds a clause at one end if an element there has never been used.
    #[inline(always)]
    pub fn push_in_place(&mut self, clause: Clause, first: bool) -> bool {
        if first {
            self.skip_erased();
        }
        let has_room =
            if first { self.start == self.front && self.front > self.base } else { self.end < self.limit };
        if has_room {
            self.place(clause, first);
        }
        has_room
    }

    #[inline(always)]
    fn place(&mut self, clause: Clause, first: bool) {
        if first {
            self.start -= STEP;
            self.front = self.front.min(self.start);
            element(self.start).set(Some(clause));
        } else {
            element(self.end).set(Some(clause));
            self.end += STEP;
        }
    }

    /// Adds a clause at one end, over an erased one that no cursor will visit or in a new buffer.
    pub fn push(&mut self, clause: Clause, first: bool, update: &mut Update) {
        let erased = self.base..self.start;
        if !first || erased.is_empty() || update.cursors.iter().any(|cursor| erased.contains(&cursor.next)) {
            self.rebuild(first, update);
        }
        self.place(clause, first);
    }

    /// A list in which clauses come and go gets room for more of that.
    fn rebuild(&mut self, room_in_front: bool, update: &mut Update) {
        let count = self.clauses().count();
        let erased = (self.end - self.front) / STEP - count;
        let room = count / 2 + 2 + (2 * erased).min(KEPT / 2);
        let rebuilt = List::with_room(self.clauses(), count, room, room_in_front);
        std::mem::replace(self, rebuilt).retire(update);
    }

    /// Drops the erased clauses. About this many are left.
    pub fn compact(&mut self, count: usize, update: &mut Update) {
        let capacity = self.buffer.0.len();
        if update.cursors.iter().any(|cursor| self.buffer.holds(cursor)) || capacity > KEPT.max(4 * count) {
            return self.rebuild(false, update);
        }
        // The room in front that has been in use stays, for a list that grows that way.
        let mut kept = self.front;
        for at in (self.start..self.end).step_by(STEP) {
            if let Some(clause) = live(&element(at)) {
                element(kept).set(Some(clause));
                kept += STEP;
            }
        }
        (self.start, self.end) = (self.front, kept);
    }

    /// Drops every clause. No cursor may be open.
    #[inline]
    pub fn clear(&mut self, keeps_buffer: bool) {
        if keeps_buffer || self.buffer.0.len() <= KEPT {
            (self.start, self.end) = (self.front, self.front);
        } else {
            *self = List::default();
        }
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
    /// A small integer, as a cell's bits.
    generation: u64,
}

impl Cursor {
    /// How many cells a choice point needs for a cursor.
    pub const CELLS: usize = 3;
    pub const EMPTY: Cursor = Cursor { next: 0, end: 0, generation: 0 };
    /// Stands for cursors that may be in any buffer.
    pub(super) const EVERYWHERE: Cursor = Cursor { next: 0, end: usize::MAX, generation: 0 };

    /// The cursor as small integers.
    #[inline(always)]
    pub fn to_cells(self) -> [Cell; Cursor::CELLS] {
        [self.next as u64, self.end as u64, self.generation].map(Cell::from_bits)
    }

    #[inline(always)]
    pub fn from_cells([next, end, generation]: [Cell; Cursor::CELLS]) -> Cursor {
        Cursor { next: next.bits() as usize, end: end.bits() as usize, generation: generation.bits() }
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

    /// How many elements it has passed since it was another cursor.
    #[inline(always)]
    pub fn passed_since(self, earlier: Cursor) -> usize {
        (self.next - earlier.next) / STEP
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
