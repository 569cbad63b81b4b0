//! The profiler's clock: a signal at each tick of this thread's processor time. Its handler notes where
//! the processor is, and lowers the heap limit so that the machine soon stops to collect the note.
#![allow(unsafe_code)]

use ronri_machine::{Machine, activity};
use std::ffi::{c_int, c_void};
use std::io;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

/// The kernel rounds it up to its own tick.
const PERIOD: Duration = Duration::from_millis(1);
/// The most samples between two safe points. Later ticks go to the last of them.
const CAPACITY: usize = 4096;
/// A built-in is not looked for under more frames of the processor's stack than this.
const MAX_FRAMES: usize = 200;
/// No frame of native code that is worth looking past is larger.
const MAX_FRAME_BYTES: usize = 4096;
/// The number of the frame pointer in unwind tables.
const FRAME_POINTER: c_int = if cfg!(target_arch = "aarch64") { 29 } else { 6 };

unsafe extern "C" {
    fn _Unwind_Backtrace(visit: extern "C" fn(*mut c_void, *mut c_void) -> c_int, walk: *mut c_void)
    -> c_int;
    fn _Unwind_GetIPInfo(context: *mut c_void, is_interrupted: *mut c_int) -> usize;
    fn _Unwind_GetRegionStart(context: *mut c_void) -> usize;
    fn _Unwind_GetCFA(context: *mut c_void) -> usize;
    fn _Unwind_GetGR(context: *mut c_void, register: c_int) -> usize;
}

pub struct Sample {
    pub ticks: u32,
    /// The machine's activity word.
    pub activity: usize,
    /// The address of the function of the built-in that was running, or 0.
    pub builtin: usize,
    /// Addresses that may be in native code: where the stack ends, and that frame's caller.
    pub addresses: [usize; 2],
}

#[derive(Default)]
struct Slot {
    ticks: AtomicUsize,
    words: [AtomicUsize; 4],
}

/// What the handler shares with the thread that it interrupts.
struct Notes {
    activity: *const AtomicUsize,
    heap_limit: *const AtomicUsize,
    /// Sorted.
    builtins: Vec<usize>,
    slots: Vec<Slot>,
    written: AtomicUsize,
    read: AtomicUsize,
}

/// A walk up the processor's stack. Native code has no unwind tables, so the walk ends in it.
#[derive(Default)]
struct Walk<'a> {
    builtins: &'a [usize],
    frames: usize,
    builtin: usize,
    address: usize,
    /// The frame pointer of the last frame, if that frame was making a call and so is complete.
    frame: Option<usize>,
}

extern "C" fn visit(context: *mut c_void, walk: *mut c_void) -> c_int {
    let mut is_interrupted = 0;
    // SAFETY: the unwinder passes its live context, and the walk that `Walk::run` gave it.
    let (walk, address, start, top) = unsafe {
        let address = _Unwind_GetIPInfo(context, &mut is_interrupted);
        (&mut *walk.cast::<Walk>(), address, _Unwind_GetRegionStart(context), _Unwind_GetCFA(context))
    };
    if walk.builtins.binary_search(&start).is_ok() {
        walk.builtin = start;
    }
    // SAFETY: as above; the unwinder knows where every callee-saved register is.
    let frame = (is_interrupted == 0).then(|| unsafe { _Unwind_GetGR(context, FRAME_POINTER) });
    walk.frame =
        frame.filter(|frame| frame.is_multiple_of(8) && (top..top + MAX_FRAME_BYTES).contains(frame));
    walk.address = address.saturating_sub(usize::from(is_interrupted == 0));
    walk.frames += 1;
    c_int::from(walk.frames >= MAX_FRAMES)
}

impl Walk<'_> {
    fn run(builtins: &[usize]) -> Walk<'_> {
        let mut walk = Walk { builtins, ..Walk::default() };
        // SAFETY: `visit` takes the pointer for this walk, which outlives the call.
        unsafe { _Unwind_Backtrace(visit, (&raw mut walk).cast()) };
        walk
    }
}

fn clock(id: libc::clockid_t) -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a live `timespec`.
    unsafe { libc::clock_gettime(id, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

pub fn thread_time() -> Duration {
    clock(libc::CLOCK_THREAD_CPUTIME_ID)
}

pub fn process_time() -> Duration {
    clock(libc::CLOCK_PROCESS_CPUTIME_ID)
}

impl Notes {
    fn take_sample(&self) {
        let written = self.written.load(SeqCst);
        if written - self.read.load(SeqCst) == CAPACITY {
            self.slots[(written - 1) % CAPACITY].ticks.fetch_add(1, SeqCst);
            return;
        }
        // SAFETY: the machine is boxed and owns the timer, which ends before it does.
        let (activity, heap_limit) = unsafe { ((*self.activity).load(SeqCst), &*self.heap_limit) };
        let is_upkeep = matches!(activity, activity::COLLECTING | activity::COMPILING);
        let walk = if is_upkeep { Walk::default() } else { Walk::run(&self.builtins) };
        // Native code calls some functions through a stub, which is then the last frame.
        let frame = walk.frame.filter(|_| activity == activity::NATIVE);
        // SAFETY: the frame is a little above a live part of this stack, and the run loop is above that.
        let caller = frame.map_or(0, |frame| unsafe { *(frame as *const usize).add(1) }.saturating_sub(1));
        let slot = &self.slots[written % CAPACITY];
        slot.ticks.store(1, SeqCst);
        for (word, value) in slot.words.iter().zip([activity, walk.builtin, walk.address, caller]) {
            word.store(value, SeqCst);
        }
        self.written.store(written + 1, SeqCst);
        heap_limit.store(0, SeqCst);
    }
}

#[cfg(target_os = "linux")]
mod system {
    use super::{Notes, PERIOD, c_int, c_void, io};

    pub struct Ticks(libc::timer_t);

    extern "C" fn on_tick(_: c_int, signal: *mut libc::siginfo_t, _: *mut c_void) {
        // SAFETY: the kernel passes a valid record. A timer's holds the notes that `start` gave it, which
        // outlive the timer.
        unsafe {
            if (*signal).si_code == libc::SI_TIMER {
                (*(*signal).si_value().sival_ptr.cast::<Notes>()).take_sample();
            }
        }
    }

    fn check(status: c_int) -> io::Result<()> {
        if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
    }

    impl Ticks {
        /// The notes must stay in place until this is dropped.
        pub(super) fn start(notes: &Notes) -> io::Result<Ticks> {
            let period = libc::timespec { tv_sec: 0, tv_nsec: PERIOD.subsec_nanos().into() };
            // SAFETY: these records are valid when zeroed, and each pointer is to a live one.
            unsafe {
                let mut action: libc::sigaction = std::mem::zeroed();
                action.sa_sigaction = on_tick as *const () as usize;
                action.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART;
                check(libc::sigaction(libc::SIGPROF, &action, std::ptr::null_mut()))?;
                let mut event: libc::sigevent = std::mem::zeroed();
                (event.sigev_notify, event.sigev_signo) = (libc::SIGEV_THREAD_ID, libc::SIGPROF);
                event.sigev_notify_thread_id = libc::syscall(libc::SYS_gettid) as c_int;
                event.sigev_value.sival_ptr = std::ptr::from_ref(notes).cast_mut().cast();
                let mut timer = std::ptr::null_mut();
                check(libc::timer_create(libc::CLOCK_THREAD_CPUTIME_ID, &mut event, &mut timer))?;
                let (ticks, times) =
                    (Ticks(timer), libc::itimerspec { it_interval: period, it_value: period });
                check(libc::timer_settime(timer, 0, &times, std::ptr::null_mut())).map(|()| ticks)
            }
        }
    }

    impl Drop for Ticks {
        fn drop(&mut self) {
            // SAFETY: `start` made this timer. Deleting it also discards a signal that is pending.
            unsafe { libc::timer_delete(self.0) };
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    pub struct Ticks;

    impl Ticks {
        pub(super) fn start(_: &super::Notes) -> std::io::Result<Ticks> {
            Err(std::io::Error::other("the profiler needs Linux"))
        }
    }
}

/// Samples the thread that started it until it is dropped. The machine that it watches must own it.
pub struct Timer {
    // It is dropped before the notes.
    _ticks: system::Ticks,
    notes: Box<Notes>,
}

// SAFETY: the pointers are to atomics of the machine, which moves between threads only together with this.
unsafe impl Send for Timer {}

impl Timer {
    /// `builtins` holds the addresses of the functions to look for on the processor's stack.
    pub fn start(m: &Machine, mut builtins: Vec<usize>) -> io::Result<Timer> {
        builtins.sort_unstable();
        // The unwinder sets itself up on first use, which a signal handler must not do.
        Walk::run(&builtins);
        let notes = Box::new(Notes {
            activity: m.activity(),
            heap_limit: &m.heap.limit,
            builtins,
            slots: std::iter::repeat_with(Slot::default).take(CAPACITY).collect(),
            written: 0.into(),
            read: 0.into(),
        });
        Ok(Timer { _ticks: system::Ticks::start(&notes)?, notes })
    }

    /// The oldest sample that has not been taken yet.
    pub fn take(&self) -> Option<Sample> {
        let notes = &self.notes;
        let read = Some(notes.read.load(SeqCst)).filter(|&read| read < notes.written.load(SeqCst))?;
        let slot = &notes.slots[read % CAPACITY];
        let ticks = slot.ticks.load(SeqCst) as u32;
        let [activity, builtin, last, caller] = slot.words.each_ref().map(|word| word.load(SeqCst));
        notes.read.store(read + 1, SeqCst);
        Some(Sample { ticks, activity, builtin, addresses: [last, caller] })
    }
}
