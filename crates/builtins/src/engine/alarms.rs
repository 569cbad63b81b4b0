//! The timers behind `call_with_time_limit/2`. One thread asks for the machine's attention at each deadline.
//! It sleeps on when an alarm is stopped, so a series of limited goals starts one thread and not one each.

use ronri_machine::{Interrupter, Machine, Outcome, State};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

#[derive(Default)]
struct Schedule {
    deadlines: Vec<(i64, Instant)>,
    /// When the thread wakes next, which is no later than any deadline. Nothing if there is no thread.
    wakes_at: Option<Instant>,
}

#[derive(Default)]
struct Timer {
    schedule: Mutex<Schedule>,
    moved_forward: Condvar,
}

impl Timer {
    fn schedule(&self) -> MutexGuard<'_, Schedule> {
        self.schedule.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs until it wakes and no deadline is left.
    fn run(&self, interrupter: &Interrupter) {
        let mut schedule = self.schedule();
        while let Some(wakes_at) = schedule.wakes_at {
            let now = Instant::now();
            if now < wakes_at {
                let woken = self.moved_forward.wait_timeout(schedule, wakes_at - now);
                schedule = woken.unwrap_or_else(PoisonError::into_inner).0;
                continue;
            }
            if schedule.deadlines.extract_if(.., |(_, deadline)| *deadline <= now).count() > 0 {
                interrupter.request_attention();
            }
            schedule.wakes_at = schedule.deadlines.iter().map(|(_, deadline)| *deadline).min();
        }
    }
}

#[derive(Default)]
struct Alarms {
    timer: Arc<Timer>,
    /// The process that the timer belongs to. A forked one has not inherited its thread.
    process: u32,
    count: i64,
}

impl State for Alarms {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

impl Drop for Alarms {
    fn drop(&mut self) {
        if self.process == std::process::id() {
            *self.timer.schedule() = Schedule::default();
            self.timer.moved_forward.notify_one();
        }
    }
}

impl Alarms {
    fn start(&mut self, deadline: Instant, interrupter: Interrupter) -> std::io::Result<i64> {
        let process = std::process::id();
        if std::mem::replace(&mut self.process, process) != process {
            self.timer = Arc::default();
        }
        let mut schedule = self.timer.schedule();
        if schedule.wakes_at.is_none() {
            let timer = self.timer.clone();
            std::thread::Builder::new().name("ronri-timer".into()).spawn(move || timer.run(&interrupter))?;
        }
        if schedule.wakes_at.is_none_or(|wakes_at| deadline < wakes_at) {
            schedule.wakes_at = Some(deadline);
            self.timer.moved_forward.notify_one();
        }
        self.count += 1;
        schedule.deadlines.push((self.count, deadline));
        Ok(self.count)
    }
}

/// Throws time_limit_exceeded after Seconds, unless Alarm is stopped first.
#[builtin(name = "$start_alarm")]
fn start_alarm(m: &mut Machine, seconds: f64, alarm: Cell) -> Outcome {
    const A_CENTURY: f64 = 3.2e9;
    let delay = Duration::try_from_secs_f64(seconds.min(A_CENTURY)).unwrap_or_default();
    let (deadline, interrupter) = (Instant::now() + delay, m.interrupter());
    let id = m.host.get::<Alarms>().start(deadline, interrupter).map_err(|_| Error::resource("threads"))?;
    m.set_deadline(id, Some(deadline));
    m.unify(alarm, id)
}

/// Stops Alarm.
#[builtin(name = "$stop_alarm")]
fn stop_alarm(m: &mut Machine, alarm: i64) -> Outcome {
    m.host.get::<Alarms>().timer.schedule().deadlines.retain(|(id, _)| *id != alarm);
    m.set_deadline(alarm, None);
    Ok(true)
}
