//! Waiting for slow work without keeping an interrupt or a time limit out.

use ronri_machine::Machine;
use ronri_term::{Error, Result};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread::{Builder, JoinHandle};
use std::time::Duration;

/// How long a wait lasts before it looks for an interrupt.
pub const NAP: Duration = Duration::from_millis(20);

pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> Result<JoinHandle<()>> {
    let started = Builder::new().name(name.into()).spawn(work);
    started.map_err(|error| Error::resource("threads").with_message(error))
}

/// Does `work` on a thread of its own. An interrupt ends the wait at once, and sets the flag that tells
/// the work to give up.
pub fn aside<T: Send + 'static>(
    m: &mut Machine,
    work: impl FnOnce(&AtomicBool) -> T + Send + 'static,
) -> Result<T> {
    let (abandoned, (sender, receiver)) = (Arc::new(AtomicBool::new(false)), channel());
    let flag = abandoned.clone();
    spawn("graphics", move || drop(sender.send(work(&flag))))?;
    loop {
        match receiver.recv_timeout(NAP) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Disconnected) => return Err(Error::system("drawing failed")),
            Err(RecvTimeoutError::Timeout) => {
                m.check_interrupt().inspect_err(|_| abandoned.store(true, Ordering::Relaxed))?;
            }
        }
    }
}
