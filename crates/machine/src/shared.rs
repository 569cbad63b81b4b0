//! A pointer to part of a program, which frames, choice points and native code can also hold.
#![allow(unsafe_code)]

use ronri_term::Cell;
use std::ops::Deref;
use std::ptr::NonNull;

/// A value that its program owns and frees only when nothing on the stacks or in code refers to it.
/// It is valid until the machine next reclaims code, which never happens inside a built-in. The
/// record of a predicate stays valid for as long as its program, but goes to another predicate once it is
/// undefined and its name or its module's is a dead atom.
#[repr(transparent)]
pub struct Shared<T>(NonNull<T>);

// SAFETY: every `Shared` belongs to one engine and moves between threads only together with it.
unsafe impl<T> Send for Shared<T> {}

impl<T> Shared<T> {
    pub(crate) fn new(value: T) -> Shared<T> {
        Shared(NonNull::from(Box::leak(Box::new(value))))
    }

    /// Frees the value, after which no copy of this pointer may be used.
    pub(crate) fn free(self) {
        // SAFETY: `new` made this box, and the reclaimer or the program's drop frees it once.
        drop(unsafe { Box::from_raw(self.0.as_ptr()) });
    }

    /// Puts another value in the same place. No reference to the old one may be alive.
    pub(crate) fn overwrite(self, value: T) {
        // SAFETY: the value is live, and only the program calls this, on a record that nothing is using.
        drop(unsafe { self.0.replace(value) });
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        self.0.as_ptr() as usize
    }

    /// The pointer whose address the machine or native code kept.
    #[inline(always)]
    pub(crate) fn from_address(address: usize) -> Shared<T> {
        debug_assert!(address != 0 && address.is_multiple_of(align_of::<T>()));
        // SAFETY: the address came from `address`, so it is not null.
        Shared(unsafe { NonNull::new_unchecked(address as *mut T) })
    }

    /// The address as a small integer, which the collector leaves alone.
    #[inline(always)]
    pub(crate) fn to_cell(self) -> Cell {
        Cell::from_bits(self.address() as u64)
    }

    #[inline(always)]
    pub(crate) fn from_cell(cell: Cell) -> Shared<T> {
        Shared::from_address(cell.bits() as usize)
    }

    /// A pointer to a value that something else keeps alive and in place.
    #[inline(always)]
    pub(crate) fn borrowed(value: &T) -> Shared<T> {
        Shared(NonNull::from(value))
    }

    /// The element this many places further in the same slice.
    #[inline(always)]
    pub(crate) fn offset(self, count: usize) -> Shared<T> {
        Shared::from_address(self.address() + count * size_of::<T>())
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: the value is live (see the type), and is only ever changed through cells.
        unsafe { self.0.as_ref() }
    }
}

impl<T> Clone for Shared<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Shared<T> {}

impl<T> PartialEq for Shared<T> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Shared<T> {}

impl<T> std::hash::Hash for Shared<T> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}
