//! What the last search for a kind of goal suggests for the next. It affects only speed.

use crate::board::Tally;
use std::time::Duration;

/// A goal that takes less than this is not worth spreading.
const LEAST_TRIAL: Duration = Duration::from_micros(400);
/// Native code that takes less than this gains nothing from threads, once it has paid for being divided.
const SHORT_RUN: Duration = Duration::from_millis(6);
/// About how much longer work on lanes would take as native code.
const LANE_GAIN: u32 = 16;
/// Planning for lanes in vain is worth avoiding if it is more than this part of the work.
const PLANNING_SHARE: u32 = 50;
/// A habit is put to the test again after this many searches.
const LIFE: u32 = 32;

#[derive(Clone, Copy)]
pub struct Habit {
    /// For how long the calling machine tries the goal by itself, if at all.
    pub trial: Option<Duration>,
    /// What it cost to find that lanes gain nothing, if they are not to be considered.
    pub vain_planning: Duration,
    age: u32,
}

impl Default for Habit {
    fn default() -> Habit {
        Habit { trial: Some(LEAST_TRIAL), vain_planning: Duration::ZERO, age: 0 }
    }
}

impl Habit {
    /// The habit after a search that was spread over some clusters, unless it is the default again.
    pub fn after(self, tally: Tally, clusters: usize, vain_planning: Duration) -> Option<Habit> {
        let work = tally.running + tally.in_lanes * LANE_GAIN;
        let is_short = clusters == 1 && work < if tally.in_lanes.is_zero() { SHORT_RUN } else { LEAST_TRIAL };
        let vain_planning = Some(vain_planning.max(self.vain_planning))
            .filter(|&cost| tally.in_lanes.is_zero() && cost * PLANNING_SHARE > work + tally.dividing)
            .unwrap_or_default();
        let trial = is_short.then(|| LEAST_TRIAL + work * 2);
        (self.age < LIFE).then_some(Habit { trial, vain_planning, age: self.age + 1 })
    }
}
