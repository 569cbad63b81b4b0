//! Reserved address space for a stack. Pages are committed when first touched and returned on request.
#![allow(unsafe_code)]

use std::io;

const GRANULE: usize = 2 << 20;

/// A zeroed mapping that never moves.
pub struct Region {
    start: usize,
    length: usize,
}

impl Region {
    /// Reserves at least this many bytes.
    pub fn reserve(bytes: usize) -> io::Result<Region> {
        let length = bytes.checked_next_multiple_of(GRANULE).ok_or(io::ErrorKind::OutOfMemory)?;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        let protection = libc::PROT_READ | libc::PROT_WRITE;
        // SAFETY: a fresh anonymous mapping overlaps nothing.
        let start = unsafe { libc::mmap(std::ptr::null_mut(), length, protection, flags, -1, 0) };
        if start == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        let region = Region { start: start as usize, length };
        // Huge pages would slow start-up, so only a stack that has grown gets them.
        #[cfg(target_os = "linux")]
        region.advise(region.start + GRANULE / 2, libc::MADV_HUGEPAGE);
        Ok(region)
    }

    #[inline(always)]
    pub fn start(&self) -> usize {
        self.start
    }

    #[inline(always)]
    pub fn end(&self) -> usize {
        self.start + self.length
    }

    /// Gives the pages well above an address back to the system. Their contents are lost.
    pub fn release_above(&self, address: usize) {
        self.advise(address, libc::MADV_DONTNEED);
    }

    fn advise(&self, from: usize, advice: libc::c_int) {
        let from = from.max(self.start).next_multiple_of(GRANULE);
        if from < self.end() {
            // SAFETY: the range is inside this mapping, to which no Rust reference points.
            unsafe { libc::madvise(from as *mut libc::c_void, self.end() - from, advice) };
        }
    }
}

impl Drop for Region {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `reserve` made, and its owner is gone.
        unsafe { libc::munmap(self.start as *mut libc::c_void, self.length) };
    }
}
