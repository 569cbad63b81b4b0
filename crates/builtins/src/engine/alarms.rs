//! The timers behind `call_with_time_limit/2`. Each is a thread that asks for the machine's attention.

use ronri_machine::{Machine, Outcome, State};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error};
use rustc_hash::FxHashMap;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

#[derive(Default)]
struct Alarms {
    /// Dropping a sender ends its thread.
    running: FxHashMap<i64, Sender<()>>,
    count: i64,
}

impl State for Alarms {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

/// Throws time_limit_exceeded after Seconds, unless Alarm is stopped first.
#[builtin(name = "$start_alarm")]
fn start_alarm(m: &mut Machine, seconds: f64, alarm: Cell) -> Outcome {
    const A_CENTURY: f64 = 3.2e9;
    let delay = Duration::try_from_secs_f64(seconds.min(A_CENTURY)).unwrap_or_default();
    let (deadline, interrupter, (sender, receiver)) = (Instant::now() + delay, m.interrupter(), channel());
    let timer = move || {
        if receiver.recv_timeout(delay) == Err(RecvTimeoutError::Timeout) {
            interrupter.request_attention();
        }
    };
    std::thread::Builder::new().spawn(timer).map_err(|_| Error::resource("threads"))?;
    let alarms = m.host.get::<Alarms>();
    alarms.count += 1;
    let id = alarms.count;
    alarms.running.insert(id, sender);
    m.set_deadline(id, Some(deadline));
    m.unify(alarm, id)
}

/// Stops Alarm.
#[builtin(name = "$stop_alarm")]
fn stop_alarm(m: &mut Machine, alarm: i64) -> Outcome {
    m.host.get::<Alarms>().running.remove(&alarm);
    m.set_deadline(alarm, None);
    Ok(true)
}
