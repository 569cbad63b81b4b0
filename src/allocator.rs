//! What the C library's allocator tells of itself. Only glibc tells anything.
#![allow(unsafe_code)]

use ronri_machine::Gauge;

/// A measure of all that the process has allocated, in Rust or in C. From now on threads share one arena,
/// since each further one reserves 64 MB of address space.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn start_measuring() -> Option<Gauge> {
    use std::sync::LazyLock;
    type Usage = extern "C" fn() -> libc::mallinfo2;
    // It is looked up at run time, since a glibc older than 2.33 could not link it.
    static USAGE: LazyLock<Option<Usage>> = LazyLock::new(|| {
        // SAFETY: the name ends in a zero.
        let symbol = unsafe { libc::dlsym(libc::RTLD_DEFAULT, c"mallinfo2".as_ptr()) };
        // SAFETY: the symbol is null or a function of this type, which takes the allocator's locks.
        unsafe { std::mem::transmute::<*mut libc::c_void, Option<Usage>>(symbol) }
    });
    // SAFETY: the parameter may be set at any time.
    unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    let gauge: Gauge = || USAGE.map(|usage| usage()).map_or(0, |usage| usage.uordblks + usage.hblkhd);
    USAGE.map(|_| gauge)
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn start_measuring() -> Option<Gauge> {
    None
}
