//! When to compile: counting visits, profiling calls, and keeping the cost of compiling in step with the run.

use crate::entry::{Entry, Kind};
use crate::machine::Machine;
use crate::predicate::Predicate;
use crate::sampling::activity;
use crate::shared::Shared;
use std::time::{Duration, Instant};

/// A paced run may have spent its age squared over this on compiling. So one that ends soon has lost
/// little, and one that goes on is soon not held back at all.
const PACE: Duration = Duration::from_millis(200);
/// What starting the compiler is taken to cost.
const FIRST_COST: Duration = Duration::from_micros(400);

#[derive(Clone, Copy, Debug, Default)]
pub struct Policy {
    /// The heat at which an entry is compiled; zero if there is no compiler.
    pub threshold: u32,
    /// Whether hot predicates take outputs in registers.
    pub results: bool,
    /// Whether compiling waits until the run is old enough to afford it.
    pub paced: bool,
}

pub(crate) struct Pace {
    pub policy: Policy,
    started: Instant,
    spent: Duration,
    /// The threshold to go back to, while compiling is suspended.
    suspended: Option<u32>,
}

impl Default for Pace {
    fn default() -> Pace {
        Pace::new(Policy::default())
    }
}

impl Pace {
    pub fn new(policy: Policy) -> Pace {
        Pace { policy, started: Instant::now(), spent: FIRST_COST, suspended: None }
    }

    /// Lets nothing get hot until `resume`.
    pub fn suspend(&mut self) {
        self.suspended = Some(std::mem::take(&mut self.policy.threshold));
    }

    pub fn resume(&mut self) {
        self.policy.threshold = self.suspended.take().unwrap_or(self.policy.threshold);
    }

    /// A heat from which an entry is soon compiled.
    pub fn nearly_hot(&self) -> u32 {
        self.policy.threshold - self.policy.threshold.div_ceil(8)
    }

    fn can_afford(&self) -> bool {
        !self.policy.paced
            || self.spent.as_secs_f64() * PACE.as_secs_f64() <= self.started.elapsed().as_secs_f64().powi(2)
    }
}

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
        if !self.tier.pace.can_afford() {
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
    /// compiled again, a few times at most.
    pub(crate) fn count_escape(&mut self, entry: Shared<Entry>) {
        const RECOMPILE_AT: [u32; 4] = [64, 512, 8192, 1 << 17];
        let Some(predicate) = entry.owner() else { return };
        predicate.escapes.update(|escapes| escapes.saturating_add(1));
        if !RECOMPILE_AT.contains(&predicate.escapes.get()) {
            return;
        }
        let codes = match &entry.kind {
            Kind::Site(site) if !predicate.is_compiled_whole() => vec![site.code],
            _ if !predicate.is_compiled_whole() => Vec::new(),
            _ => predicate.clauses().iter().filter_map(|clause| clause.code().get()).collect(),
        };
        codes.iter().for_each(|code| code.sites().for_each(|site| site.reset(self.program.stubs)));
        self.drop_selection(predicate, false);
    }
}
