//! Reclaiming atoms, retired code and dead predicates. It runs right after a collection, when the
//! heap holds only live cells, and is due once the garbage may outweigh what the last run had to look at.

use crate::linkage::{Entry, Kind, Predicate};
use crate::machine::{MIN_GARBAGE, Machine};
use crate::program::RECORD_BYTES;
use crate::shared::Shared;
use crate::stack;
use fixedbitset::FixedBitSet;
use ronri_term::{Atom, WORD, stored_atoms};
use rustc_hash::FxHashSet;

impl Machine {
    #[inline(always)]
    pub(crate) fn is_reclaim_due(&self) -> bool {
        self.program.atoms.recent_bytes() + self.program.garbage > self.garbage_limit
    }

    /// Asks for attention if atoms or code are due to be reclaimed.
    #[inline(always)]
    pub(crate) fn check_garbage(&self) {
        if self.is_reclaim_due() {
            self.heap.request_attention();
        }
    }

    /// Makes the machine reclaim atoms and code at its next safe point.
    pub fn request_reclaim(&mut self) {
        (self.garbage_limit, self.program.garbage) = (0, self.program.garbage + 1);
        self.heap.request_attention();
    }

    /// The first `arity` registers are live, and so is the predicate that is about to be called.
    pub(crate) fn reclaim(&mut self, arity: usize, callee: Option<Shared<Predicate>>) {
        self.purge_undefined();
        let mut used = FxHashSet::default();
        let roots = self.stack_roots(|entry| _ = used.insert(entry));
        let stack_cells: Vec<_> = roots.addresses().map(stack::read).collect();
        used.extend(self.tables.keep_entries());
        self.reclaim_code(&used);

        let mut marks = FixedBitSet::with_capacity(self.program.atoms.capacity());
        let mut looked_at = self.bytes_used().iter().sum::<usize>() + self.tables.bytes();
        let mut mark = |atom: Atom| {
            marks.insert(atom.index() as usize);
            looked_at += WORD;
        };
        let old_values = self.heap.trail().iter().map(|entry| entry.old);
        old_values.chain(stack_cells).filter_map(|cell| cell.as_atom()).for_each(&mut mark);
        self.mark_machine_atoms(arity, &mut mark);
        self.mark_predicates_in_use(&used, &mut mark);
        callee.into_iter().for_each(|callee| callee.mark_atoms(&mut mark));
        let mut hidden = self.program.mark_atoms(&mut mark);
        hidden.finish_marking(&mut marks);
        self.recycle_predicates(&marks);
        self.program.atoms.sweep(|atom| marks[atom.index() as usize]);
        self.wipe_hidden(&hidden);
        self.garbage_limit = MIN_GARBAGE.max(looked_at + self.program.numbered.len() * RECORD_BYTES / 2);
        self.statistics.atom_collections += 1;
    }

    /// The compiler's entries for one predicate jump to one another and run its clauses' code, so they
    /// stay or go together.
    fn reclaim_code(&mut self, used: &FxHashSet<Shared<Entry>>) {
        let program = &mut self.program;
        let mut dead = Vec::new();
        program.retired_selections.retain(|group| {
            let is_used = group.iter().any(|entry| used.contains(entry));
            dead.extend(group.iter().copied().filter(|_| !is_used));
            is_used
        });
        let entries = used.iter().chain(program.retired_selections.iter().flatten());
        let running: FxHashSet<_> = entries
            .filter_map(|entry| match &entry.kind {
                Kind::Site(site) => Some(site.code),
                Kind::Retry { code, .. } => Some(*code),
                _ => None,
            })
            .collect();
        for code in program.codes.extract_if(.., |code| code.retired.get() && !running.contains(code)) {
            dead.extend(code.sites());
            code.free();
            self.statistics.reclaimed_codes += 1;
        }
        program.garbage = 0;
        // Code that is still being compiled needs no more kept alive than installed code does.
        self.with_compiler(|compiler, _| dead.iter().for_each(|&entry| compiler.forget(entry)));
        dead.into_iter().for_each(Shared::free);
    }

    fn mark_machine_atoms(&self, arity: usize, mark: &mut dyn FnMut(Atom)) {
        let heap = self.heap.slice(self.heap.base(), (self.heap.top - self.heap.base()) / WORD);
        let bags = self.bags.iter().map(|bag| &bag.cells[..]);
        [heap, &self.registers[..arity]]
            .into_iter()
            .chain(bags)
            .for_each(|cells| stored_atoms(cells, &mut *mark));
        self.globals.keys().copied().chain([self.context]).for_each(&mut *mark);
        self.backtrace.iter().filter_map(|caller| caller.origin.file()).for_each(&mut *mark);
        self.tables.mark_atoms(mark);
        self.notices.iter().for_each(|notice| stored_atoms(notice.cells(), &mut *mark));
        self.host.mark_atoms(mark);
    }
}
