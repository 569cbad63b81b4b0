//! How deep a branch is divided. The time that its tasks take is fed back, so that they stay long enough
//! to repay being made and short enough to balance.

use crate::clock::TICK;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// The depth, in choices, at which dividing starts. Too deep is soon put right, and wastes no work.
pub const FIRST_DEPTH: usize = 12;
/// The least number of ticks after which a running task is stopped and divided.
pub const PATIENCE: u32 = 3;
/// A task should take this many times what it cost to make, and up to `SPREAD` times that.
const RETURN: u32 = 25;
const SPREAD: u32 = 8;
/// Most tasks of some searches fail at once, so it takes this many to show that all are short.
const SAMPLE: u32 = 32;

#[derive(Default)]
struct Window {
    made: u32,
    making: Duration,
    finished: u32,
    running: Duration,
    deepest: usize,
}

struct Control {
    /// A node this deep becomes a task. At 0 the rest of the branch is not divided.
    limit: usize,
    /// A step this deep has been slow, and is better left to a task.
    ceiling: usize,
    window: Window,
    /// The time spent on making tasks that were not worth it, at the least depth.
    squandered: Duration,
    /// For how much more of the time spent on making tasks the depth stays, however small they are.
    resolve: Duration,
    /// The solutions that its tasks have reported, unless one of them was itself divided.
    counted: Option<u64>,
}

pub struct Grain {
    /// The least time that is worth a task. With zero, the depth never changes.
    least: Duration,
    control: Mutex<Control>,
}

impl Control {
    fn set_limit(&mut self, limit: usize) {
        (self.limit, self.window) = (limit.clamp(1, self.ceiling), Window::default());
    }

    fn rise(&mut self, levels: usize) {
        if self.resolve.is_zero() {
            self.set_limit(self.limit.min(self.window.deepest).saturating_sub(levels));
        }
    }
}

impl Grain {
    /// A branch that has been too large before probably has small twigs in front of its bulk. Rising at the
    /// first of those would make the bulk one task again, so it is worth some time to get past them.
    pub fn new(least: Duration, limit: usize, generation: u32) -> Grain {
        let resolve = TICK * (2 * generation).min(4);
        let (window, squandered) = Default::default();
        Grain {
            least,
            control: Mutex::new(Control {
                limit,
                ceiling: usize::MAX,
                window,
                squandered,
                resolve,
                counted: Some(0),
            }),
        }
    }

    fn control(&self) -> MutexGuard<'_, Control> {
        self.control.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_leaf(&self, depth: usize) -> bool {
        let mut control = self.control();
        control.window.deepest = control.window.deepest.max(depth);
        depth >= control.limit
    }

    /// Branches have been failing for a while before they get deep enough to become tasks.
    pub fn note_barren(&self, time: Duration) {
        let mut control = self.control();
        control.resolve = control.resolve.saturating_sub(time);
        if control.limit > 0 && !self.least.is_zero() {
            control.rise(1);
        }
    }

    pub fn note_slow_step(&self, depth: usize) {
        let mut control = self.control();
        control.ceiling = depth.max(1);
        control.limit = control.limit.min(control.ceiling);
    }

    /// A task that was made under some limit has run for some time.
    pub fn note_finished(&self, limit: usize, time: Duration) {
        let mut control = self.control();
        if control.limit == limit {
            control.window.finished += 1;
            control.window.running += time;
        }
    }

    /// One of its tasks has reported this many solutions, or else has been divided.
    pub fn note_counted(&self, count: Option<u64>) {
        let mut control = self.control();
        control.counted = control.counted.zip(count).map(|(before, count)| before + count);
    }

    pub fn counted(&self) -> Option<u64> {
        self.control().counted
    }

    /// Notes the cost of making a task. Gives the limit under which it was made and its patience, unless
    /// tasks are not worth making here.
    pub fn note_made(&self, cost: Duration) -> Option<(usize, u32)> {
        let mut control = self.control();
        let limit = Some(control.limit).filter(|&limit| limit > 0)?;
        if self.least.is_zero() {
            return Some((limit, PATIENCE));
        }
        control.resolve = control.resolve.saturating_sub(cost);
        control.window.made += 1;
        control.window.making += cost;
        let Window { made, making, finished, running, .. } = control.window;
        let cost = making / made;
        let target = self.least.max(cost * RETURN);
        let mean = running / finished.max(1);
        if running > target * SPREAD * finished.max(4) {
            control.set_limit(limit + 1);
        } else if finished >= SAMPLE && mean < target && limit > 1 {
            control.rise(if mean * 16 < target { 2 } else { 1 });
        } else if finished >= SAMPLE {
            control.squandered =
                if limit == 1 && mean < cost * 3 { control.squandered + making } else { Duration::ZERO };
            control.set_limit(limit);
            if control.squandered > TICK {
                control.limit = 0;
            }
        }
        // The first costs include compiling, and say little.
        let usual = if made < SAMPLE / 4 { self.least } else { target };
        Some((limit, PATIENCE.max((usual * 2 * SPREAD).div_duration_f64(TICK) as u32)))
    }
}
