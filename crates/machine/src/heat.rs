//! When to compile: counting visits and profiling calls.

use crate::linkage::{Entry, Kind, Predicate};
use crate::machine::Machine;
use crate::sampling::activity;
use crate::shared::Shared;
use std::time::Instant;

impl Machine {
    /// Does work for the native tier, and counts its time.
    pub(crate) fn charging(&mut self, work: impl FnOnce(&mut Machine)) {
        let (started, interrupted) = (Instant::now(), self.interrupt_activity(activity::COMPILING));
        work(self);
        self.note_activity(interrupted);
        self.tier.pace.spent += started.elapsed();
    }

    /// Counts a visit to an entry, and says whether it has native code.
    #[inline(always)]
    pub(crate) fn warm(&mut self, entry: Shared<Entry>) -> bool {
        let threshold = self.tier.pace.policy.threshold;
        if entry.heat.get() < threshold {
            entry.heat.update(|heat| heat + 1);
            if entry.heat.get() == threshold {
                self.request_native_code(entry);
            }
        }
        entry.native.get()
    }

    /// An entry that must wait asks again soon, so the hottest ask most often and go first.
    #[cold]
    fn request_native_code(&mut self, entry: Shared<Entry>) {
        let (pace, is_busy) = (&self.tier.pace, self.tier.compiler.as_ref().is_some_and(|it| it.is_busy()));
        if !pace.is_worthwhile(&entry) || is_busy || !pace.can_afford() {
            return entry.heat.set(self.tier.pace.nearly_hot());
        }
        self.charging(|m| m.with_compiler(|compiler, m| compiler.request(m, entry)));
    }

    /// Like `warm`, and records the tags of the arguments for the compiler.
    #[inline]
    pub(crate) fn warm_call(&mut self, predicate: Shared<Predicate>, entry: Shared<Entry>) -> bool {
        let policy = self.tier.pace.policy;
        if entry.heat.get() < policy.threshold {
            // Early, so that the changed clauses still get a profile.
            if policy.results && entry.heat.get() == policy.threshold / 8 && predicate.is_compiled_whole() {
                if !self.tier.pace.can_afford() {
                    entry.heat.set(0);
                    return false;
                }
                self.charging(|m| m.take_results(predicate));
            }
            for (seen, &argument) in predicate.seen.iter().zip(&self.registers[..predicate.arity()]) {
                seen.update(|tags| tags | 1 << self.heap.deref(argument).tag() as u8);
            }
        }
        self.warm(entry)
    }

    /// Native code has met a case that it was not made for. If that goes on, the predicate is profiled and
    /// compiled again: soon at first, then steadily for a program that goes through many phases, and at last
    /// ever more rarely, for one that compiling does not help.
    pub(crate) fn count_escape(&mut self, entry: Shared<Entry>) {
        const STEADY: u32 = 1 << 16;
        let Some(predicate) = entry.owner() else { return };
        predicate.escapes.update(|escapes| escapes.saturating_add(1));
        let is_due = match predicate.escapes.get() {
            escapes @ ..STEADY => matches!(escapes, 64 | 512 | 8192),
            escapes if escapes < 64 * STEADY => escapes.is_multiple_of(STEADY),
            escapes => escapes.is_power_of_two(),
        };
        if !is_due {
            return;
        }
        let codes = match &entry.kind {
            Kind::Site(site) if !predicate.is_compiled_whole() => vec![site.code],
            _ if !predicate.is_compiled_whole() => Vec::new(),
            _ => predicate.clauses().iter().filter_map(|clause| clause.code()).collect(),
        };
        codes.iter().for_each(|code| code.sites().for_each(|site| site.reset(self.program.stubs)));
        self.drop_selection(predicate, false);
    }
}
