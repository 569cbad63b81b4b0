//! Reaching a running machine from another thread, by lowering its heap limit.
#![allow(unsafe_code)]

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

#[derive(Default)]
struct Signals {
    interrupted: AtomicBool,
    /// Whether the interrupt is one that nothing can catch.
    forced: AtomicBool,
    poll: OnceLock<Box<dyn Fn() + Send + Sync>>,
    /// Whether another thread has asked for attention since the machine last gave it.
    called: AtomicBool,
    /// The earliest of the machine's deadlines.
    deadline: Mutex<Option<Instant>>,
    /// The address of the machine's heap limit, while the machine exists.
    limit: Mutex<Option<usize>>,
}

/// A handle on a machine that any thread may use, and that may outlive the machine.
#[derive(Clone, Default)]
pub struct Interrupter(Arc<Signals>);

impl Interrupter {
    fn limit(&self) -> MutexGuard<'_, Option<usize>> {
        self.0.limit.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn connect(&self, limit: Option<&AtomicUsize>) {
        *self.limit() = limit.map(|limit| std::ptr::from_ref(limit) as usize);
    }

    /// Makes the machine throw `'$interrupt'` at its next safe point.
    pub fn interrupt(&self) {
        self.0.interrupted.store(true, Ordering::SeqCst);
        self.request_attention();
    }

    /// Makes the machine halt at its next safe point.
    pub fn force(&self) {
        self.0.forced.store(true, Ordering::SeqCst);
        self.interrupt();
    }

    /// Whether the interrupt that was just taken is forced. Asking clears it.
    pub fn take_forced(&self) -> bool {
        self.0.forced.swap(false, Ordering::SeqCst)
    }

    /// Gives the machine, once, a function to call on its own thread before it looks for an interrupt.
    pub fn set_poll(&self, poll: impl Fn() + Send + Sync + 'static) {
        self.0.poll.get_or_init(|| Box::new(poll));
    }

    pub(crate) fn poll(&self) {
        self.0.poll.get().inspect(|poll| poll());
    }

    /// Makes the machine look at its deadlines and its compiler at its next safe point.
    pub fn request_attention(&self) {
        self.0.called.store(true, Ordering::SeqCst);
        let limit = self.limit();
        if let Some(address) = *limit {
            // SAFETY: the machine is boxed, and disconnects under this lock before it is dropped.
            unsafe { &*(address as *const AtomicUsize) }.store(0, Ordering::SeqCst);
        }
    }

    /// Whether an interrupt is waiting. Asking clears it.
    pub fn take_interrupt(&self) -> bool {
        self.0.interrupted.swap(false, Ordering::SeqCst)
    }

    /// Whether `Machine::check_interrupt` would give an error, for code that waits without the machine at hand.
    pub fn is_pending(&self) -> bool {
        if !self.is_called() {
            return false;
        }
        self.poll();
        self.0.interrupted.load(Ordering::SeqCst) || self.deadline().is_some_and(|it| it <= Instant::now())
    }

    pub(crate) fn deadline(&self) -> MutexGuard<'_, Option<Instant>> {
        self.0.deadline.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn take_call(&self) -> bool {
        self.0.called.swap(false, Ordering::SeqCst)
    }

    pub(crate) fn is_called(&self) -> bool {
        self.0.called.load(Ordering::SeqCst)
    }
}
