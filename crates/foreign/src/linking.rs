//! Shared libraries, their symbols, and the COBOL runtime that one may bring.
//!
//! A library stays mapped until the process ends, because its runtime may have left threads or exit handlers.
#![allow(unsafe_code)]

use crate::convention::{Entry, SHORT};
use libloading::os::unix::{Library, RTLD_GLOBAL, RTLD_LOCAL, RTLD_NOW};
use std::error::Error;
use std::ffi::CStr;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The libraries that an engine has loaded, oldest first.
#[derive(Default)]
pub struct Libraries(Vec<Library>);

/// A routine, and the way to start and stop the COBOL runtime that its library uses.
pub struct Found {
    pub entry: Entry,
    pub cobol: Option<[Entry; 2]>,
}

fn symbol(library: &Library, name: &str) -> Option<Entry> {
    // SAFETY: the symbol is read only as an address.
    let address = *unsafe { library.get::<*const ()>(name.as_bytes()) }.ok()?;
    (!address.is_null()).then(|| Entry(address.expose_provenance()))
}

impl Libraries {
    /// Resolves every symbol now, so that a missing one is an error here and not the end of a later call.
    pub fn load(&mut self, path: &Path, is_global: bool) -> Result<(), String> {
        let flags = RTLD_NOW | libc::RTLD_NODELETE | if is_global { RTLD_GLOBAL } else { RTLD_LOCAL };
        // SAFETY: loading runs the library's initialisers, which the program has asked for.
        let library = unsafe { Library::open(Some(path.as_os_str()), flags) };
        self.0.push(library.map_err(|error| error.source().unwrap_or(&error).to_string())?);
        Ok(())
    }

    /// The first of some names in the newest library that has one, or else in the process itself.
    pub fn find(&self, names: &[String]) -> Option<Found> {
        let process = Library::this();
        self.0.iter().rev().chain([&process]).find_map(|library| {
            let entry = names.iter().find_map(|name| symbol(library, name))?;
            let cobol = symbol(library, "cob_init").zip(symbol(library, "cob_tidy"));
            Some(Found { entry, cobol: cobol.map(Into::into) })
        })
    }
}

/// The COBOL runtimes that have been started. Their state belongs to the process and serves one thread at
/// a time, so every engine takes this lock for a call.
static COBOL: Mutex<Vec<Entry>> = Mutex::new(Vec::new());

pub fn lock_cobol() -> MutexGuard<'static, Vec<Entry>> {
    COBOL.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts a COBOL runtime unless it runs, and has it close its files when the process ends.
pub fn start_cobol([start, stop]: [Entry; 2]) {
    let mut started = lock_cobol();
    if started.contains(&start) {
        return;
    }
    started.push(start);
    keeping_encoding(|| keeping_signal_handlers(|| start.call_short(&[0; SHORT], false)));
    // SAFETY: `cob_tidy` takes no arguments, and its library stays mapped.
    unsafe { libc::atexit(std::mem::transmute::<*const (), extern "C" fn()>(stop.0 as *const ())) };
}

/// The runtime sets the locale's encoding to ASCII, in which a host such as Python would then open its files.
fn keeping_encoding<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: without a new name the call only reads, and the name that it gives is copied at once.
    let name = unsafe {
        let name = libc::setlocale(libc::LC_CTYPE, std::ptr::null());
        (!name.is_null()).then(|| CStr::from_ptr(name).to_owned())
    };
    let result = work();
    if let Some(name) = name {
        // SAFETY: this puts back the name that the locale had a moment ago.
        unsafe { libc::setlocale(libc::LC_CTYPE, name.as_ptr()) };
    }
    result
}

/// The runtime installs handlers that would make Ctrl-C or a closed pipe end the process.
fn keeping_signal_handlers<T>(work: impl FnOnce() -> T) -> T {
    let current = |signal| {
        // SAFETY: zeros are a valid `sigaction`, and without a new action the call only reads.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            (libc::sigaction(signal, std::ptr::null(), &mut action) == 0).then_some((signal, action))
        }
    };
    let handlers: Vec<_> = (1..=libc::SIGSYS).filter_map(current).collect();
    let result = work();
    for (signal, action) in handlers {
        // SAFETY: this puts back the action that the signal had a moment ago.
        unsafe { libc::sigaction(signal, &action, std::ptr::null_mut()) };
    }
    result
}
