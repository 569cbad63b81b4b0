//! The file, pipe or terminal under a stream. Waiting for one never keeps an interrupt out.

use ronri_machine::Interrupter;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Read, Seek, SeekFrom, Write};
use std::os::fd::AsFd;

/// How long a wait lasts before it looks for an interrupt.
const PATIENCE: Timespec = Timespec { tv_sec: 0, tv_nsec: 20_000_000 };
/// What a pipe that polls as writable is sure to take without blocking.
const PIPE_BLOCK: usize = 4096;
/// What a pipe holds.
const PIPE_CAPACITY: usize = 1 << 16;

pub struct Device {
    file: File,
    /// A regular file never blocks, and can be repositioned.
    pub regular: bool,
    pub terminal: bool,
    /// While this has something to say, transfers end with `ErrorKind::Interrupted`.
    pub interrupter: Option<Interrupter>,
}

impl Device {
    pub fn new(file: File) -> Device {
        let regular = file.metadata().is_ok_and(|it| it.is_file());
        Device { regular, terminal: !regular && file.is_terminal(), file, interrupter: None }
    }

    /// A device on a copy of one of the process's own descriptors.
    pub fn standard(descriptor: impl AsFd) -> Option<Device> {
        descriptor.as_fd().try_clone_to_owned().ok().map(|copy| Device::new(copy.into()))
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    fn check_interrupt(&self) -> io::Result<()> {
        match &self.interrupter {
            Some(interrupter) if interrupter.is_pending() => Err(ErrorKind::Interrupted.into()),
            _ => Ok(()),
        }
    }

    fn wait_until(&self, ready: PollFlags) -> io::Result<()> {
        while let Ok(0) | Err(rustix::io::Errno::INTR) =
            poll(&mut [PollFd::new(&self.file, ready)], Some(&PATIENCE))
        {
            self.check_interrupt()?;
        }
        Ok(())
    }

    /// Appends up to `wanted` bytes, waiting only for the first. None means the end.
    pub fn read(&mut self, out: &mut Vec<u8>, wanted: usize) -> io::Result<usize> {
        self.check_interrupt()?;
        if self.regular {
            out.reserve(wanted);
            return (&self.file).take(wanted as u64).read_to_end(out);
        }
        self.wait_until(PollFlags::IN)?;
        let start = out.len();
        out.resize(start + wanted.min(PIPE_CAPACITY), 0);
        let count = self.file.read(&mut out[start..]);
        out.truncate(start + *count.as_ref().unwrap_or(&0));
        count
    }

    /// Writes out and empties a buffer. An interrupt leaves what is unwritten; a failure drops it, so
    /// that it is reported once.
    pub fn drain(&mut self, buffer: &mut Vec<u8>) -> io::Result<()> {
        let mut written = 0;
        let result = self.write(buffer, &mut written);
        let interrupted = result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Interrupted);
        buffer.drain(..if interrupted { written } else { buffer.len() });
        result
    }

    fn write(&mut self, bytes: &[u8], written: &mut usize) -> io::Result<()> {
        if self.regular {
            return self.file.write_all(bytes);
        }
        for block in bytes.chunks(PIPE_BLOCK) {
            self.wait_until(PollFlags::OUT)?;
            self.file.write_all(block)?;
            *written += block.len();
        }
        Ok(())
    }

    pub fn seek(&mut self, offset: u64) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(offset)).map(drop)
    }

    /// The size of a regular file.
    pub fn length(&self) -> io::Result<u64> {
        Ok(self.file.metadata()?.len())
    }
}
