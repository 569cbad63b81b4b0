//! Keeping the cost of compiling in step with the age of the run.

use crate::linkage::Entry;
use std::time::{Duration, Instant};

/// A paced run may have spent its age squared over this on compiling. So one that ends soon has lost
/// little, and one that goes on is soon not held back at all.
const PACE: Duration = Duration::from_millis(200);
/// What starting the compiler is taken to cost.
const FIRST_COST: Duration = Duration::from_micros(400);

/// The unit of an entry's clock, which wraps.
const TICK: Duration = Duration::from_micros(100);
/// An entry that asks again within this many ticks is visited often enough to repay its compiling soon.
const BRISK: u16 = 15;
/// By this many requests, any entry has lost as much time as compiling it takes.
const MAX_REQUESTS: u8 = 150;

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
    pub spent: Duration,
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

    /// Notes that an entry asks to be compiled, and says whether it is worth that. A large program has many
    /// that get hot only slowly, and a short run never gains by those.
    pub fn is_worthwhile(&self, entry: &Entry) -> bool {
        let now = (self.started.elapsed().as_micros() / TICK.as_micros()) as u16;
        let (earlier, then) = (entry.requests.get(), entry.requested_at.replace(now));
        entry.requests.set(earlier.saturating_add(1));
        !self.policy.paced || earlier >= MAX_REQUESTS || earlier > 0 && now.wrapping_sub(then) <= BRISK
    }

    pub fn can_afford(&self) -> bool {
        !self.policy.paced
            || self.spent.as_secs_f64() * PACE.as_secs_f64() <= self.started.elapsed().as_secs_f64().powi(2)
    }
}
