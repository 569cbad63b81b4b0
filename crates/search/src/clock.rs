//! A thread that ticks while a search runs, and asks each of its machines for attention at every tick.
//! It keeps ticking for a while afterwards, so that a run of small searches wakes no thread.

use ronri_machine::Interrupter;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

pub const TICK: Duration = Duration::from_millis(1);
/// After this many ticks of one search they come less often, and as many after it they stop.
const BRISK_TICKS: u32 = 100;
const SLOW_TICK: Duration = Duration::from_millis(4);

#[derive(Default)]
pub struct Dial {
    ticks: AtomicU64,
    /// How many machines are in a search.
    watchers: AtomicUsize,
    searches: AtomicU64,
    is_asleep: AtomicBool,
    is_stopped: AtomicBool,
    machines: Mutex<Vec<Interrupter>>,
}

/// Keeps the clock ticking.
pub struct Watch(Arc<Dial>);

impl Drop for Watch {
    fn drop(&mut self) {
        self.0.watchers.fetch_sub(1, SeqCst);
    }
}

impl Dial {
    fn machines(&self) -> MutexGuard<'_, Vec<Interrupter>> {
        self.machines.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn ticks(&self) -> u64 {
        self.ticks.load(SeqCst)
    }

    pub fn add(&self, machine: Interrupter) {
        self.machines().push(machine);
    }

    /// Asks every machine for attention now.
    pub fn alert(&self) {
        self.machines().iter().for_each(Interrupter::request_attention);
    }

    /// For a machine that joins a search which is under way.
    pub fn watch(self: &Arc<Dial>) -> Watch {
        self.watchers.fetch_add(1, SeqCst);
        Watch(self.clone())
    }

    fn run(&self) {
        let (mut searches, mut age, mut idle) = (0, 0, 0);
        while !self.is_stopped.load(SeqCst) {
            thread::park_timeout(if age < BRISK_TICKS { TICK } else { SLOW_TICK });
            self.ticks.fetch_add(1, SeqCst);
            if std::mem::replace(&mut searches, self.searches.load(SeqCst)) != searches {
                (age, idle) = (0, 0);
            }
            if self.watchers.load(SeqCst) > 0 {
                (age, idle) = (BRISK_TICKS.min(age + 1), 0);
                self.alert();
                continue;
            }
            (age, idle) = (0, idle + 1);
            if idle > BRISK_TICKS {
                self.is_asleep.store(true, SeqCst);
                // The wait for this tick may have used up the wake-up that came with a stop.
                if self.watchers.load(SeqCst) == 0 && !self.is_stopped.load(SeqCst) {
                    thread::park();
                }
                self.is_asleep.store(false, SeqCst);
                idle = 0;
            }
        }
    }
}

pub struct Clock {
    pub dial: Arc<Dial>,
    thread: Option<JoinHandle<()>>,
}

impl Clock {
    pub fn start(caller: Interrupter) -> std::io::Result<Clock> {
        let dial = Arc::new(Dial::default());
        dial.add(caller);
        let own = dial.clone();
        let thread = thread::Builder::new().name("ronri-clock".into()).spawn(move || own.run())?;
        Ok(Clock { dial, thread: Some(thread) })
    }

    /// For the machine that starts a search.
    pub fn watch(&self) -> Watch {
        let watch = self.dial.watch();
        self.dial.searches.fetch_add(1, SeqCst);
        if self.dial.is_asleep.load(SeqCst) {
            self.thread.iter().for_each(|it| it.thread().unpark());
        }
        watch
    }
}

impl Drop for Clock {
    fn drop(&mut self) {
        self.dial.is_stopped.store(true, SeqCst);
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            thread.join().ok();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::mpsc::channel;

    #[test]
    fn a_clock_stops_at_the_tick_at_which_it_would_fall_asleep() {
        let (stopped, reports) = channel();
        let moments = [BRISK_TICKS - 1, BRISK_TICKS, BRISK_TICKS + 1].repeat(8);
        for &moment in &moments {
            let (clock, stopped) = (Clock::start(Interrupter::default()).unwrap(), stopped.clone());
            thread::spawn(move || {
                while clock.dial.ticks() < moment.into() {
                    thread::sleep(TICK / 4);
                }
                drop(clock);
                stopped.send(()).ok();
            });
        }
        for _ in moments {
            reports.recv_timeout(Duration::from_secs(60)).expect("a clock has slept through its stop");
        }
    }
}
