//! The heap's collector: precise marking, then a sliding compaction that keeps the order of cells.
//!
//! A bitmap has one bit for each live cell, so a cell's new address is the count of bits before it. The
//! cost is that of the live data plus a 64th of the heap. Roots are found through entries alone.

use crate::linkage::{Entry, Kind, Predicate};
use crate::machine::Machine;
use crate::sampling::activity;
use crate::shared::Shared;
use crate::stack::{self, Choice, Frame};
use crate::system::System;
use fixedbitset::FixedBitSet;
use ronri_term::{Cell, Error, Functor, Heap, Result, Tag, TrailEntry, WORD};
use rustc_hash::FxHashSet;
use std::time::Instant;

/// The least room that a collection leaves for new cells.
const NURSERY: usize = 4 << 20;

/// One bit for each word from a base address on.
struct Marks {
    base: usize,
    bits: Vec<u64>,
    /// How many bits are set before each word of `bits`, once marking is over.
    counts: Vec<usize>,
}

impl Marks {
    fn new(base: usize, top: usize) -> Marks {
        Marks { base, bits: vec![0; (top - base) / WORD / 64 + 1], counts: Vec::new() }
    }

    #[inline(always)]
    fn position(&self, address: usize) -> (usize, u64) {
        let index = (address - self.base) / WORD;
        (index / 64, 1 << (index % 64))
    }

    #[inline(always)]
    fn is_set(&self, address: usize) -> bool {
        let (word, bit) = self.position(address);
        self.bits[word] & bit != 0
    }

    /// Sets a bit, and says whether it was clear.
    #[inline(always)]
    fn set(&mut self, address: usize) -> bool {
        let (word, bit) = self.position(address);
        let old = self.bits[word];
        self.bits[word] = old | bit;
        old & bit == 0
    }

    fn count(&mut self) {
        let running = |total: &mut usize, bits: &u64| {
            Some(std::mem::replace(total, *total + bits.count_ones() as usize))
        };
        self.counts = self.bits.iter().scan(0, running).collect();
    }

    /// Where the first live cell at or above an address goes.
    #[inline(always)]
    fn destination(&self, address: usize) -> usize {
        let (word, bit) = self.position(address);
        self.base + WORD * (self.counts[word] + (self.bits[word] & (bit - 1)).count_ones() as usize)
    }

    #[inline(always)]
    fn relocate(&self, cell: Cell) -> Cell {
        if cell.is_pointer() { Cell::pointer(self.destination(cell.address()), cell.tag()) } else { cell }
    }

    /// Marks everything that a term reaches. `pending` is scratch space.
    fn mark(&mut self, heap: &Heap, root: Cell, pending: &mut Vec<Cell>) {
        pending.push(root);
        while let Some(cell) = pending.pop() {
            let address = cell.address();
            let (first, count) = match cell.tag() {
                Tag::Ref => (address, 1),
                // Attributes matter again only if the binding is undone, and then the trail keeps them.
                Tag::Attributed if heap.read(address) != cell => (address, 1),
                Tag::List | Tag::Attributed => (address, 2),
                Tag::Struct if self.set(address) => {
                    (address + WORD, Functor::from_header(heap.read(address)).arity())
                }
                Tag::Boxed if self.set(address) => {
                    (1..=heap.read(address).raw_words())
                        .for_each(|index| _ = self.set(address + index * WORD));
                    continue;
                }
                _ => continue,
            };
            // The last argument is marked last, so a list needs no stack.
            for address in (0..count).rev().map(|index| first + index * WORD) {
                if self.set(address) && heap.read(address).is_pointer() {
                    pending.push(heap.read(address));
                }
            }
        }
    }

    /// Slides the live cells down, and returns the new top.
    fn compact(&self, heap: &mut Heap) -> usize {
        let (mut to, mut raw) = (self.base, 0);
        for (word, mut bits) in self.bits.iter().copied().enumerate() {
            while bits != 0 {
                let mut cell = heap.read(self.base + (word * 64 + bits.trailing_zeros() as usize) * WORD);
                if raw > 0 {
                    raw -= 1;
                } else {
                    (raw, cell) = (cell.raw_words(), self.relocate(cell));
                }
                heap.write(to, cell);
                (to, bits) = (to + WORD, bits & (bits - 1));
            }
        }
        to
    }
}

/// The words of the stack that hold live terms, and the entries that the stack refers to.
pub(crate) struct StackRoots<F> {
    base: usize,
    /// A frame that has been walked has the bit of its continuation set, which reads as an integer.
    words: FixedBitSet,
    visit_entry: F,
}

impl<F: FnMut(Shared<Entry>)> StackRoots<F> {
    fn add(&mut self, address: usize) -> bool {
        !self.words.put((address - self.base) / WORD)
    }

    /// Adds a frame, described by an entry, and its callers. A frame is described differently by each
    /// choice point that keeps it, but its callers are the same for all.
    fn add_frames(&mut self, mut frame: Frame, mut entry: Shared<Entry>) {
        loop {
            (self.visit_entry)(entry);
            let slots = match &entry.kind {
                Kind::Site(site) => Some(&site.slots[..]),
                Kind::System(system) => system.slots(),
                _ => None,
            };
            let Some(slots) = slots else { return };
            slots.iter().for_each(|&slot| _ = self.add(frame.0 - Frame::slot_offset(slot as usize)));
            if !self.add(frame.0 - Frame::CONTINUATION) {
                return;
            }
            if entry.is(System::Resume) {
                (self.visit_entry)(Shared::from_cell(frame.slot(0)));
            }
            (frame, entry) = (frame.caller(), frame.continuation());
        }
    }

    fn add_choice(&mut self, choice: Choice) {
        let alternative = choice.alternative();
        (self.visit_entry)(alternative);
        (0..alternative.saved).for_each(|index| _ = self.add(choice.0 - Choice::saved_offset(index)));
        match &alternative.kind {
            Kind::Site(site) if site.code.has_frame() => self.add_frames(choice.frame(), alternative),
            Kind::System(System::Fail) => {}
            _ => self.add_frames(choice.frame(), choice.continuation()),
        }
    }

    pub fn addresses(&self) -> impl Iterator<Item = usize> {
        self.words.ones().map(|index| self.base + index * WORD)
    }
}

impl Machine {
    /// Collects at every safe point, to test the collector and the entries that it relies on.
    pub fn set_collector_stress(&mut self, stress: bool) {
        self.stress = stress;
        self.discard_native_code();
        self.heap.request_attention();
    }

    /// Makes the machine collect at its next safe point.
    pub fn request_collection(&mut self) {
        self.collect_at = 0;
        self.heap.request_attention();
    }

    /// Walks the stack at a safe point, and calls `visit_entry` on each entry that it refers to.
    pub(crate) fn stack_roots<F: FnMut(Shared<Entry>)>(&self, visit_entry: F) -> StackRoots<F> {
        let base = self.stack.start();
        let words = FixedBitSet::with_capacity((self.stack_top() - base) / WORD);
        let mut roots = StackRoots { base, words, visit_entry };
        roots.add_frames(self.frame, self.continuation);
        self.choice.chain().for_each(|choice| roots.add_choice(choice));
        roots
    }

    /// Collects and reclaims whatever is due. That is before a call, or before a return if there is no callee.
    pub(crate) fn tend_memory(&mut self, callee: Option<Shared<Predicate>>) -> Result<()> {
        let reclaim = self.is_reclaim_due();
        if !(reclaim || self.stress || self.heap.top > self.collect_at) {
            return Ok(());
        }
        let (started, before) = (Instant::now(), self.heap.top);
        let interrupted = self.interrupt_activity(activity::COLLECTING);
        let arity = callee.map_or(self.continuation.takes_result().into(), |callee| callee.arity());
        self.collect(arity);
        if reclaim {
            self.reclaim(arity, callee);
        }
        let within_limit = self.share_memory();
        if before > self.collect_at + NURSERY || !within_limit {
            self.heap.release_above(self.collect_at);
        }
        if !self.stress {
            self.stack.release_above(self.stack_top() + NURSERY);
        }
        self.note_activity(interrupted);
        self.statistics.collections += 1;
        self.statistics.collected_bytes += (before - self.heap.top) as u64;
        self.statistics.collection_time += started.elapsed();
        if within_limit { Ok(()) } else { Err(Error::resource("memory")) }
    }

    /// Divides what is left of the size limit, and says whether enough is left to go on.
    pub(crate) fn share_memory(&mut self) -> bool {
        let [heap, stack, trail] = self.bytes_used();
        let used = heap + stack + trail;
        let (left, least) = (self.size_limit.saturating_sub(used), self.size_limit / 16);
        let room = (used + used / 2).max(NURSERY).min(left).max(least.min(NURSERY));
        let ceiling = self.heap.base() + 2 * self.size_limit;
        self.collect_at = (self.heap.top + room).min(ceiling);
        self.heap.end = (self.collect_at + left).min(ceiling);
        self.heap.limit.store(self.collect_at, std::sync::atomic::Ordering::SeqCst);
        left >= least
    }

    /// Lets the heap use what unwinding has freed since the limit was last divided.
    pub(crate) fn share_freed_memory(&mut self) {
        let [heap, stack, trail] = self.bytes_used();
        let left = self.size_limit.saturating_sub(heap + stack + trail);
        self.heap.end = self.heap.end.max(self.heap.top + left);
    }

    /// Keeps the trail entries that `keep` accepts, given the choice point that would undo each.
    fn filter_trail(&mut self, choices: &[Choice], mut keep: impl FnMut(Choice, &mut TrailEntry) -> bool) {
        let (base, size) = (self.heap.trail_base(), size_of::<TrailEntry>());
        let trail = self.heap.trail();
        let (mut from, mut to) = (0, 0);
        for (index, choice) in choices.iter().enumerate() {
            let end = choices.get(index + 1).map_or(trail.len(), |next| (next.trail_top() - base) / size);
            choice.set_trail_top(base + to * size);
            for at in from..end {
                trail[to] = trail[at];
                to += usize::from(keep(*choice, &mut trail[to]));
            }
            from = end;
        }
        self.heap.trail_top = base + to * size;
    }

    fn collect(&mut self, arity: usize) {
        let mut choices: Vec<Choice> = self.choice.chain().collect();
        choices.reverse();
        // Backtracking discards a cell that is newer than the choice point, and of several assignments
        // to one cell it needs only the first.
        let mut assigned = FxHashSet::default();
        self.filter_trail(&choices, |choice, entry| {
            entry.target.address() < choice.heap_top()
                && (entry.old == entry.target || assigned.insert((choice.0, entry.target)))
        });

        let stack_roots = self.stack_roots(|_| {});
        let old_values: Vec<Cell> = self
            .heap
            .trail()
            .iter()
            .filter(|entry| entry.old != entry.target)
            .flat_map(|entry| {
                let unbinds = entry.old == Cell::pointer(entry.target.address(), Tag::Attributed);
                [Some(entry.old), unbinds.then(|| Cell::pointer(entry.old.address() + WORD, Tag::Ref))]
            })
            .flatten()
            .collect();
        let (mut marks, mut pending) = (Marks::new(self.heap.base(), self.heap.top), Vec::new());
        [Cell::pointer(self.heap.base(), Tag::Ref)]
            .into_iter()
            .chain(self.registers[..arity].iter().chain(self.globals.values()).copied())
            .chain(stack_roots.addresses().map(stack::read).chain(old_values))
            .filter(|root| root.is_pointer())
            .for_each(|root| marks.mark(&self.heap, root, &mut pending));
        marks.count();

        self.filter_trail(&choices, |_, entry| {
            let is_live = marks.is_set(entry.target.address());
            *entry = TrailEntry { target: marks.relocate(entry.target), old: marks.relocate(entry.old) };
            is_live
        });
        stack_roots
            .addresses()
            .for_each(|address| stack::write(address, marks.relocate(stack::read(address))));
        for root in self.registers[..arity].iter_mut().chain(self.globals.values_mut()) {
            *root = marks.relocate(*root);
        }
        choices.iter().for_each(|choice| choice.set_heap_top(marks.destination(choice.heap_top())));
        let (top, old_top) = (marks.compact(&mut self.heap), self.heap.top);
        if self.stress {
            // A stale pointer then leads to a wild one, which fails at once.
            self.heap.slice_mut(top, (old_top - top) / WORD).fill(Cell::pointer(WORD, Tag::Struct));
        }
        (self.heap.top, self.heap.boundary) = (top, self.choice.heap_top());
    }
}
