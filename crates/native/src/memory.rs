//! Memory for machine code: one mapping, so that every jump is near. It is never writable and
//! executable at once, and is changed only while no native code runs in it.
#![allow(unsafe_code)]

use ronri_machine::Enter;
use ronri_term::Region;
use std::io;

/// Within the reach of a direct jump on both targets.
const CAPACITY: usize = 96 << 20;
const ALIGNMENT: usize = 32;
/// A multiple of every target's page size.
const PAGE: usize = 64 << 10;

pub(crate) struct CodeMemory {
    region: Region,
    used: usize,
    /// The range that has been made writable, if any.
    open: Option<(usize, usize)>,
}

impl CodeMemory {
    pub fn new() -> io::Result<CodeMemory> {
        Ok(CodeMemory { region: Region::reserve(CAPACITY)?, used: 0, open: None })
    }

    pub fn used(&self) -> usize {
        self.used
    }

    /// Forgets all code from an offset on.
    pub fn truncate(&mut self, used: usize) {
        self.used = used;
        self.region.release_above(self.region.start() + used);
    }

    /// Copies code in, and returns its address, unless the memory is full.
    pub fn add(&mut self, code: &[u8]) -> io::Result<usize> {
        let start = self.used.next_multiple_of(ALIGNMENT);
        if start + code.len() > CAPACITY {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        self.used = start + code.len();
        self.write(self.region.start() + start, code).map(|()| self.region.start() + start)
    }

    fn protect(&self, (start, end): (usize, usize), protection: libc::c_int) -> io::Result<()> {
        // SAFETY: the range is whole pages of this mapping, which holds no Rust value.
        let status =
            unsafe { libc::mprotect(start as *mut libc::c_void, end - start, libc::PROT_READ | protection) };
        if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
    }

    /// Overwrites code. `seal` must follow before any runs.
    pub fn write(&mut self, address: usize, bytes: &[u8]) -> io::Result<()> {
        let base = self.region.start();
        assert!(base <= address && address + bytes.len() <= base + self.used);
        let (start, end) = (
            base + (address - base) / PAGE * PAGE,
            base + (address - base + bytes.len()).next_multiple_of(PAGE),
        );
        let range = self.open.map_or((start, end), |open| (open.0.min(start), open.1.max(end)));
        if self.open != Some(range) {
            self.protect(range, libc::PROT_WRITE)?;
            self.open = Some(range);
        }
        // SAFETY: the range is inside the mapping and writable, and no Rust reference points into it.
        unsafe { (address as *mut u8).copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
        Ok(())
    }

    /// Makes what has been written executable.
    pub fn seal(&mut self) -> io::Result<()> {
        let Some(range) = self.open.take() else { return Ok(()) };
        #[cfg(target_arch = "aarch64")]
        {
            unsafe extern "C" {
                fn __clear_cache(start: usize, end: usize);
            }
            // SAFETY: the range is mapped, and the compiler's runtime supplies this function.
            unsafe { __clear_cache(range.0, range.1) };
        }
        self.protect(range, libc::PROT_EXEC)
    }

    /// The way into native code, given the address of the stub that was compiled for that.
    pub fn as_enter(&self, address: usize) -> Enter {
        assert!((self.region.start()..self.region.start() + self.used).contains(&address));
        // SAFETY: `stubs::enter` has this signature in the platform's C convention. The machine keeps the
        // pointer only as long as it keeps the compiler that owns this memory.
        unsafe { std::mem::transmute::<usize, Enter>(address) }
    }
}
