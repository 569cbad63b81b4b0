//! The heap and its trail: the only code that reads or writes a term through its address.
//!
//! Every address in a live cell lies in this heap's mapping. Memory safety rests on that invariant,
//! which the machine keeps by updating or dropping every cell when it collects or backtracks.
#![allow(unsafe_code)]

use crate::cell::{Cell, Tag};
use crate::error::{Error, Result};
use crate::number::NumberOrder;
use crate::region::Region;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The bytes in a cell.
pub const WORD: usize = size_of::<Cell>();

/// Room past the size limit for what compiled code builds between two checks, and for an error term.
const SLACK: usize = 16 << 20;

/// What to write where, to undo one binding or assignment.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct TrailEntry {
    /// The changed cell, as a plain reference to it.
    pub target: Cell,
    pub old: Cell,
}

/// The terms of one machine. The public fields are the machine's registers; built-ins leave them alone.
#[repr(C)]
pub struct Heap {
    /// The address of the first free cell.
    pub top: usize,
    /// The machine asks for attention at the next safe point when `top` is above this.
    pub limit: AtomicUsize,
    /// Cells below this address are older than the newest choice point, so changes to them are trailed.
    pub boundary: usize,
    /// The address of the first free trail entry.
    pub trail_top: usize,
    /// Checked allocation fails past this address.
    pub end: usize,
    pub number_order: NumberOrder,
    /// Whether the `swi` dialect divides integers exactly.
    pub prefers_rationals: bool,
    /// Scratch space for walks over terms.
    pub(crate) pending: Vec<(usize, usize, usize)>,
    pub(crate) spare_cells: Vec<Cell>,
    cells: Region,
    trail: Region,
}

impl Heap {
    /// A heap that can grow to this many bytes.
    pub fn new(bytes: usize) -> std::io::Result<Heap> {
        let cells = Region::reserve(bytes.saturating_add(SLACK))?;
        // A variable is on the trail at most once, so bindings need no overflow check. Assignments
        // have one, and get the second half of the space.
        let trail = Region::reserve(bytes.saturating_add(SLACK).saturating_mul(4))?;
        let mut heap = Heap {
            top: cells.start(),
            limit: AtomicUsize::new(cells.start() + bytes),
            boundary: cells.start() + WORD,
            trail_top: trail.start(),
            end: cells.start() + bytes,
            number_order: NumberOrder::default(),
            prefers_rationals: false,
            pending: Vec::new(),
            spare_cells: Vec::new(),
            cells,
            trail,
        };
        heap.push(Cell::NIL);
        Ok(heap)
    }

    /// The address of the first cell, which holds the list of woken attributed variables.
    #[inline(always)]
    pub fn base(&self) -> usize {
        self.cells.start()
    }

    #[inline(always)]
    pub fn trail_base(&self) -> usize {
        self.trail.start()
    }

    /// Returns unused pages to the system, keeping the heap's up to an address.
    pub fn release_above(&self, address: usize) {
        self.cells.release_above(address.max(self.top));
        self.trail.release_above(self.trail_top);
    }

    /// Runs `build` with room to make an error term even if the heap is full.
    pub fn with_slack<T>(&mut self, build: impl FnOnce(&mut Heap) -> T) -> T {
        let end = std::mem::replace(&mut self.end, self.cells.end() - SLACK / 8);
        let built = build(self);
        self.end = end;
        built
    }

    #[inline(always)]
    pub fn read(&self, address: usize) -> Cell {
        debug_assert!((self.cells.start()..self.cells.end()).contains(&address));
        // SAFETY: addresses come from live cells or from `top`; see the module's invariant.
        unsafe { *(address as *const Cell) }
    }

    /// Overwrites a cell without trailing it.
    #[inline(always)]
    pub fn write(&mut self, address: usize, cell: Cell) {
        debug_assert!((self.cells.start()..self.cells.end()).contains(&address));
        // SAFETY: as for `read`, and `&mut self` excludes every slice of the heap.
        unsafe { *(address as *mut Cell) = cell }
    }

    /// The cells from an address on.
    #[inline(always)]
    pub fn slice(&self, address: usize, count: usize) -> &[Cell] {
        debug_assert!(self.cells.start() <= address && address + count * WORD <= self.cells.end());
        // SAFETY: as for `read`; the borrow of `self` keeps writers away.
        unsafe { std::slice::from_raw_parts(address as *const Cell, count) }
    }

    #[inline(always)]
    pub fn slice_mut(&mut self, address: usize, count: usize) -> &mut [Cell] {
        debug_assert!(self.cells.start() <= address && address + count * WORD <= self.cells.end());
        // SAFETY: as for `write`.
        unsafe { std::slice::from_raw_parts_mut(address as *mut Cell, count) }
    }

    /// The raw words of the box at an address.
    #[inline]
    pub(crate) fn raw_words(&self, address: usize) -> &[u64] {
        let cells = self.slice(address + WORD, self.read(address).raw_words());
        // SAFETY: `Cell` is a transparent `u64`.
        unsafe { std::slice::from_raw_parts(cells.as_ptr().cast(), cells.len()) }
    }

    /// The boxes on the heap, and this many words above its top, which stay free until the top is raised.
    #[inline(always)]
    pub(crate) fn split_at_top(&mut self, count: usize) -> Result<(&Heap, &mut [u64])> {
        self.reserve(count)?;
        // SAFETY: the words are in the mapping, and no live cell leads to them, so no read of a term does.
        Ok((self, unsafe { std::slice::from_raw_parts_mut(self.top as *mut u64, count) }))
    }

    /// The text of the string box at an address: a length in bytes, then the bytes.
    #[inline]
    pub(crate) fn raw_text(&self, address: usize) -> &str {
        let words = self.raw_words(address);
        // SAFETY: only `Heap::string` makes such a box, from a `str` of this length, and boxes never change.
        unsafe {
            std::str::from_utf8_unchecked(std::slice::from_raw_parts(
                words.as_ptr().add(1).cast(),
                words[0] as usize,
            ))
        }
    }

    /// Checks that this many more cells fit.
    #[inline(always)]
    pub fn reserve(&self, count: usize) -> Result<()> {
        if count > self.end.saturating_sub(self.top) / WORD { Err(Error::resource("memory")) } else { Ok(()) }
    }

    /// The address of new cells, all of which the caller must fill.
    #[inline(always)]
    pub fn allocate(&mut self, count: usize) -> Result<usize> {
        self.reserve(count)?;
        self.top += count * WORD;
        Ok(self.top - count * WORD)
    }

    /// Appends a cell, in room that was reserved or that the slack guarantees.
    #[inline(always)]
    pub fn push(&mut self, cell: Cell) {
        let top = self.top;
        self.write(top, cell);
        self.top = top + WORD;
    }

    /// Appends an unbound variable, on the terms of `push`.
    #[inline(always)]
    pub fn push_variable(&mut self) -> Cell {
        let variable = Cell::pointer(self.top, Tag::Ref);
        self.push(variable);
        variable
    }

    /// Follows references to a value or an unbound variable.
    #[inline(always)]
    pub fn deref(&self, mut cell: Cell) -> Cell {
        while cell.is_var() {
            let next = self.read(cell.address());
            if next == cell {
                break;
            }
            cell = next;
        }
        cell
    }

    #[inline(always)]
    fn record(&mut self, target: Cell, old: Cell) {
        // SAFETY: the trail has room for every binding (see `new`), and `assign` checks for itself.
        unsafe { *(self.trail_top as *mut TrailEntry) = TrailEntry { target, old } };
        self.trail_top += size_of::<TrailEntry>();
    }

    /// Binds an unbound variable that has no attributes.
    #[inline(always)]
    pub fn bind_plain(&mut self, variable: Cell, value: Cell) {
        self.write(variable.address(), value);
        if variable.address() < self.boundary {
            self.record(variable, variable);
        }
    }

    /// Like `bind_plain`, and trails the variable whatever its age.
    #[inline(always)]
    pub(crate) fn bind_trailed(&mut self, variable: Cell, value: Cell) {
        self.write(variable.address(), value);
        self.record(variable, variable);
    }

    /// Overwrites a cell so that backtracking restores it, within room that binding guarantees.
    #[inline]
    pub(crate) fn replace(&mut self, address: usize, value: Cell) {
        if address < self.boundary {
            self.record(Cell::pointer(address, Tag::Ref), self.read(address));
        }
        self.write(address, value);
    }

    /// Overwrites a cell so that backtracking restores it.
    #[inline]
    pub fn assign(&mut self, address: usize, value: Cell) -> Result<()> {
        let used = self.trail_top - self.trail.start();
        if used > self.end - self.base() {
            return Err(Error::resource("memory"));
        }
        self.replace(address, value);
        // A loop that only assigns would never reach the limit, and so never have its trail tidied.
        if address < self.boundary {
            self.allocate(1).map(|filler| self.write(filler, Cell::NIL))?;
        }
        Ok(())
    }

    /// Undoes every trailed change made since the trail's top was at `mark`.
    #[inline(always)]
    pub fn undo_to(&mut self, mark: usize) {
        let mut top = self.trail_top;
        while top > mark {
            top -= size_of::<TrailEntry>();
            // SAFETY: entries between the base and the top are initialised.
            let entry = unsafe { *(top as *const TrailEntry) };
            self.write(entry.target.address(), entry.old);
        }
        self.trail_top = top;
    }

    /// Runs `attempt` and then undoes all its bindings. Terms that it built stay.
    pub fn tentatively<T>(&mut self, attempt: impl FnOnce(&mut Heap) -> T) -> T {
        let (mark, boundary) = (self.trail_top, std::mem::replace(&mut self.boundary, usize::MAX));
        let result = attempt(self);
        self.undo_to(mark);
        self.boundary = boundary;
        result
    }

    /// The whole trail, oldest entry first.
    pub fn trail(&mut self) -> &mut [TrailEntry] {
        let count = (self.trail_top - self.trail.start()) / size_of::<TrailEntry>();
        // SAFETY: entries between the base and the top are initialised, and `&mut self` is exclusive.
        unsafe { std::slice::from_raw_parts_mut(self.trail.start() as *mut TrailEntry, count) }
    }

    /// Makes the machine stop at its next safe point.
    #[inline]
    pub fn request_attention(&self) {
        self.limit.store(0, Ordering::SeqCst);
    }

    #[inline(always)]
    pub fn needs_attention(&self) -> bool {
        self.top > self.limit.load(Ordering::Relaxed)
    }
}
