//! Reading the clock and waiting on it.

use crate::io::{self, StreamId};
use ronri_machine::{Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::Cell;
use std::time::{Duration, Instant, SystemTime};

/// How long a sleep goes without looking for an interrupt, in seconds.
const NAP: f64 = 0.01;

/// Time is now, in seconds since 1970, as a float.
#[builtin]
fn get_time(m: &mut Machine, time: Cell) -> Outcome {
    m.unify(time, SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64())
}

/// Waits for Seconds, after showing what was written to standard output.
#[builtin]
fn sleep(m: &mut Machine, seconds: f64) -> Outcome {
    io::flush(m, StreamId::OUTPUT)?;
    let start = Instant::now();
    while let Some(left) = Some(seconds - start.elapsed().as_secs_f64()).filter(|&left| left > 0.0) {
        std::thread::sleep(Duration::from_secs_f64(left.min(NAP)));
        m.check_interrupt()?;
    }
    Ok(true)
}
