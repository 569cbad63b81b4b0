//! The stack of frames and choice points. Each is known by the address just above it, so the top of
//! the stack is the greater of the current frame and the newest choice point.
#![allow(unsafe_code)]

use crate::linkage::Entry;
use crate::shared::Shared;
use ronri_term::{Cell, WORD};

#[inline(always)]
pub(crate) fn read(address: usize) -> Cell {
    // SAFETY: callers pass a word of a frame or choice point, and those lie in the stack's mapping.
    unsafe { *(address as *const Cell) }
}

#[inline(always)]
pub(crate) fn write(address: usize, cell: Cell) {
    // SAFETY: as for `read`; no Rust reference points into the stack.
    unsafe { *(address as *mut Cell) = cell }
}

macro_rules! fields {
    ($($(#[$doc:meta])* $offset:ident = $index:literal, $get:ident, $set:ident: $type:ty = $from:expr, $to:expr;)*) => {$(
        $(#[$doc])*
        pub const $offset: usize = $index * WORD;

        #[inline(always)]
        pub(crate) fn $get(self) -> $type {
            $from(read(self.0 - Self::$offset).bits() as usize)
        }

        #[inline(always)]
        pub(crate) fn $set(self, value: $type) {
            write(self.0 - Self::$offset, Cell::from_bits($to(value) as u64));
        }
    )*};
}

/// A clause's frame. Its fields are at the given distances below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Frame(pub(crate) usize);

impl Frame {
    fields! {
        /// Where the clause returns to. It also describes the caller's frame.
        CONTINUATION = 1, continuation, set_continuation: Shared<Entry> = Shared::from_address, Shared::address;
        /// The caller's frame.
        CALLER = 2, caller, set_caller: Frame = Frame, |frame: Frame| frame.0;
    }

    /// The bytes in a frame with this many slots.
    pub const fn size(slots: usize) -> usize {
        (2 + slots) * WORD
    }

    /// The distance down to a slot.
    pub const fn slot_offset(slot: usize) -> usize {
        Frame::size(slot + 1)
    }

    #[inline(always)]
    pub(crate) fn slot(self, slot: usize) -> Cell {
        read(self.0 - Frame::slot_offset(slot))
    }

    #[inline(always)]
    pub(crate) fn set_slot(self, slot: usize, cell: Cell) {
        write(self.0 - Frame::slot_offset(slot), cell);
    }
}

/// A choice point. Its fields are at the given distances below it; newer ones compare greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Choice(pub(crate) usize);

impl Choice {
    /// Older than every choice point.
    pub(crate) const NONE: Choice = Choice(0);

    fields! {
        /// Where to go on failure. It also says how many cells are saved.
        ALTERNATIVE = 1, alternative, set_alternative: Shared<Entry> = Shared::from_address, Shared::address;
        PREVIOUS = 2, previous, set_previous: Choice = Choice, |choice: Choice| choice.0;
        HEAP_TOP = 3, heap_top, set_heap_top: usize = usize::from, usize::from;
        TRAIL_TOP = 4, trail_top, set_trail_top: usize = usize::from, usize::from;
        FRAME = 5, frame, set_frame: Frame = Frame, |frame: Frame| frame.0;
        CONTINUATION = 6, continuation, set_continuation: Shared<Entry> = Shared::from_address, Shared::address;
    }

    /// The bytes in a choice point that saves this many cells.
    pub const fn size(saved: usize) -> usize {
        (6 + saved) * WORD
    }

    /// The distance down to a saved cell.
    pub const fn saved_offset(index: usize) -> usize {
        Choice::size(index + 1)
    }

    #[inline(always)]
    pub(crate) fn saved(self, index: usize) -> Cell {
        read(self.0 - Choice::saved_offset(index))
    }

    #[inline(always)]
    pub(crate) fn save(self, index: usize, cell: Cell) {
        write(self.0 - Choice::saved_offset(index), cell);
    }

    /// This choice point and all older ones.
    pub(crate) fn chain(self) -> impl Iterator<Item = Choice> {
        let existing = |choice: Choice| (choice != Choice::NONE).then_some(choice);
        std::iter::successors(existing(self), move |choice| existing(choice.previous()))
    }

    /// The address as a small integer.
    #[inline(always)]
    pub(crate) fn to_cell(self) -> Cell {
        Cell::from_bits(self.0 as u64)
    }

    #[inline(always)]
    pub(crate) fn from_cell(cell: Cell) -> Choice {
        Choice(cell.bits() as usize)
    }
}
