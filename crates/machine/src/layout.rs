//! Where native code finds the machine's state. This is all that it may know of the machine's memory.

use crate::linkage::Entry;
use crate::machine::Machine;
use crate::store::{Clause, Directory, Store};
use ronri_term::{Functor, TrailEntry, WORD};
use std::mem::offset_of;

pub use crate::stack::{Choice, Frame};
pub use crate::store::{FLAT, HASH_MULTIPLIER, VACANT};

pub const HEAP_TOP: usize = offset_of!(Machine, heap.top);
pub const HEAP_LIMIT: usize = offset_of!(Machine, heap.limit);
pub const HEAP_BOUNDARY: usize = offset_of!(Machine, heap.boundary);
pub const TRAIL_TOP: usize = offset_of!(Machine, heap.trail_top);
pub const FRAME: usize = offset_of!(Machine, frame);
pub const CHOICE: usize = offset_of!(Machine, choice);
pub const CONTINUATION: usize = offset_of!(Machine, continuation);
pub const BARRIER: usize = offset_of!(Machine, barrier);
pub const STACK_LIMIT: usize = offset_of!(Machine, stack_limit);
pub const CLEANUP: usize = offset_of!(Machine, cleanup);
/// The address of the heap cell that lists the woken variables.
pub const WOKEN: usize = offset_of!(Machine, woken);
/// A 32-bit atom index.
pub const CONTEXT: usize = offset_of!(Machine, context);

/// The result of a runtime function that was called through a stub.
pub const RESULT: usize = offset_of!(Machine, result);

pub const HEADER_NAME_SHIFT: i64 = Functor::NAME_SHIFT as i64;
pub const HEADER_ARITY_SHIFT: i64 = Functor::ARITY_SHIFT as i64;

pub const fn register(index: usize) -> usize {
    offset_of!(Machine, registers) + index * WORD
}

/// Where a runtime function finds the value of an expression's variable, counted in order of occurrence.
pub const fn operand(index: usize) -> usize {
    register(crate::machine::FIRST_OPERAND + index)
}

pub const ENTRY_ADDRESS: usize = offset_of!(Entry, address);

pub const TRAIL_ENTRY_SIZE: usize = size_of::<TrailEntry>();
pub const TRAIL_TARGET: usize = offset_of!(TrailEntry, target);
pub const TRAIL_OLD: usize = offset_of!(TrailEntry, old);

pub const STORE_START: usize = offset_of!(Store, all.start);
pub const STORE_END: usize = offset_of!(Store, all.end);
pub const STORE_FRONT: usize = offset_of!(Store, all.front);
pub const STORE_BASE: usize = offset_of!(Store, all.base);
pub const STORE_LIMIT: usize = offset_of!(Store, all.limit);
pub const STORE_COUNT: usize = offset_of!(Store, count);
pub const STORE_GENERATION: usize = offset_of!(Store, generation);
pub const STORE_OLDEST_CURSOR: usize = offset_of!(Store, oldest_cursor);
pub const STORE_GATE: usize = offset_of!(Store, gate);
pub const STORE_ERASED_TOP: usize = offset_of!(Store, erased.top);
pub const STORE_ERASED_BOUND: usize = offset_of!(Store, erased.bound);
pub const STORE_SPARE_TOP: usize = offset_of!(Store, spare.top);
pub const STORE_SPARE_BOUND: usize = offset_of!(Store, spare.bound);
pub const STORE_CLEAR_BOUND: usize = offset_of!(Store, clear_bound);

pub const DIRECTORY_SLOTS: usize = offset_of!(Directory, slots);
pub const DIRECTORY_BITS: usize = offset_of!(Directory, bits);
pub const DIRECTORY_TABLE: usize = offset_of!(Directory, table);
pub const DIRECTORY_SHIFT: usize = offset_of!(Directory, shift);
pub const DIRECTORY_MASK: usize = offset_of!(Directory, mask);
pub const DIRECTORY_ROOM: usize = offset_of!(Directory, room);

pub const CLAUSE_STAMP: usize = Clause::STAMP;
pub const CLAUSE_CELLS: usize = Clause::CELLS;
