//! Stopping a query from outside. It is first interrupted, so that its handlers and cleanups run, and
//! then halted if it carries on. A thread keeps the time; it starts when an engine first needs it.

use ronri_machine::Interrupter;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, Weak};
use std::time::{Duration, Instant};

/// How long an interrupted query may carry on.
pub(super) const GRACE: Duration = Duration::from_millis(200);
/// How often a running query is asked for attention, if anything needs that.
const TICK: Duration = Duration::from_millis(20);

#[derive(Clone, Copy, Debug)]
pub(super) enum Stop {
    TimeLimit,
    Cancelled,
    /// The limits cannot be kept, because the thread does not start.
    NoThread,
}

#[derive(Default)]
struct State {
    is_running: bool,
    /// Whether anything has run since the thread last looked. While so, the thread stays awake, which
    /// spares each short query the system call that would wake it.
    was_running: bool,
    is_ticking: bool,
    /// When the running query is to be interrupted, or halted if it has been.
    deadline: Option<Instant>,
    stop: Option<Stop>,
    has_thread: bool,
    /// When the thread next looks by itself.
    next_look: Option<Instant>,
    is_closed: bool,
}

struct Shared {
    state: Mutex<State>,
    changed: Condvar,
    cancellations: AtomicU64,
    is_poll_due: AtomicBool,
    interrupter: Interrupter,
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes sure that the thread looks in time.
    fn alert(self: &Arc<Self>, state: &mut State) -> std::io::Result<()> {
        if state.next_look.is_some_and(|look| state.deadline.is_none_or(|deadline| look <= deadline)) {
            return Ok(());
        }
        if !state.has_thread {
            let shared = self.clone();
            std::thread::Builder::new().name("ronri-watch".into()).spawn(move || shared.keep_time())?;
        }
        (state.has_thread, state.next_look) = (true, Some(Instant::now()));
        self.changed.notify_one();
        Ok(())
    }

    fn keep_time(&self) {
        let mut state = self.state();
        while !state.is_closed {
            let now = Instant::now();
            if state.deadline.is_some_and(|deadline| deadline <= now) {
                match state.stop {
                    Some(_) => self.interrupter.force(),
                    None => self.interrupter.interrupt(),
                }
                state.stop.get_or_insert(Stop::TimeLimit);
                state.deadline = Some(now + GRACE);
            }
            if state.is_running && state.is_ticking {
                self.is_poll_due.store(true, Ordering::SeqCst);
                self.interrupter.request_attention();
            }
            let is_active = std::mem::take(&mut state.was_running) || state.is_running;
            let look = state.deadline.map_or(now + TICK, |deadline| deadline.min(now + TICK));
            state.next_look = is_active.then_some(look);
            state = match is_active {
                true => {
                    self.changed.wait_timeout(state, look - now).unwrap_or_else(PoisonError::into_inner).0
                }
                false => self.changed.wait(state).unwrap_or_else(PoisonError::into_inner),
            };
        }
    }
}

/// A handle by which any thread can cancel the queries of an engine. It may outlive the engine.
///
/// ```
/// let mut engine = ronri::Engine::new()?;
/// let canceller = engine.canceller();
/// let query = engine.query("repeat, fail");
/// std::thread::spawn(move || canceller.cancel());
/// assert_eq!(query.once().unwrap_err().kind(), ronri::ErrorKind::Cancelled);
/// # Ok::<(), ronri::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Canceller(Weak<Shared>);

impl Canceller {
    /// Makes every query that exists now end with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled),
    /// whether it is running or waits to be asked for an answer. Later queries run as usual.
    pub fn cancel(&self) {
        let Some(shared) = self.0.upgrade() else { return };
        let mut state = shared.state();
        shared.cancellations.fetch_add(1, Ordering::SeqCst);
        if state.is_running && state.stop.is_none() {
            (state.stop, state.deadline) = (Some(Stop::Cancelled), Some(Instant::now() + GRACE));
            shared.interrupter.interrupt();
            // Without the thread the interrupt still ends every query that does not catch it.
            shared.alert(&mut state).ok();
        }
    }
}

pub(super) struct Watch(Arc<Shared>);

impl Watch {
    pub fn new(interrupter: Interrupter) -> Watch {
        Watch(Arc::new(Shared {
            state: Mutex::default(),
            changed: Condvar::new(),
            cancellations: AtomicU64::new(0),
            is_poll_due: AtomicBool::new(false),
            interrupter,
        }))
    }

    pub fn canceller(&self) -> Canceller {
        Canceller(Arc::downgrade(&self.0))
    }

    /// How often the engine's queries have been cancelled.
    pub fn cancellations(&self) -> u64 {
        self.0.cancellations.load(Ordering::SeqCst)
    }

    /// Asks running queries for attention at every tick.
    pub fn tick(&self) {
        self.0.state().is_ticking = true;
    }

    /// Has a running query test a condition at every tick, and cancels it if that holds.
    pub fn cancel_when(&self, condition: impl Fn() -> bool + Send + Sync + 'static) {
        let canceller = self.canceller();
        self.0.interrupter.set_poll(move || {
            let is_due = |shared: Arc<Shared>| shared.is_poll_due.swap(false, Ordering::SeqCst);
            if canceller.0.upgrade().is_some_and(is_due) && condition() {
                canceller.cancel();
            }
        });
        self.tick();
    }

    /// Runs part of a query, unless it has no time or has been cancelled since `cancellations` was counted.
    /// A part that is stopped has no result, however it ends.
    pub fn guard<T>(
        &self,
        limit: Option<Duration>,
        cancellations: u64,
        part: impl FnOnce() -> T,
    ) -> Result<T, Stop> {
        let shared = &self.0;
        let mut state = shared.state();
        if cancellations != self.cancellations() {
            return Err(Stop::Cancelled);
        } else if limit == Some(Duration::ZERO) {
            return Err(Stop::TimeLimit);
        }
        state.deadline = limit.and_then(|limit| Instant::now().checked_add(limit));
        if (state.deadline.is_some() || state.is_ticking) && shared.alert(&mut state).is_err() {
            state.deadline = None;
            return Err(Stop::NoThread);
        }
        (state.is_running, state.was_running) = (true, true);
        drop(state);

        let result = part();

        let mut state = shared.state();
        (state.is_running, state.deadline) = (false, None);
        let Some(stop) = state.stop.take() else { return Ok(result) };
        shared.interrupter.take_interrupt();
        shared.interrupter.take_forced();
        Err(stop)
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.0.state().is_closed = true;
        self.0.changed.notify_one();
    }
}
