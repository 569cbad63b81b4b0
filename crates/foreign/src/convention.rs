//! The C calling convention of x86-64 and AArch64, for arguments that are one word each.
//!
//! Both put integers and floats in two separate series of registers, put the rest on the stack in order,
//! and let a routine ignore what it does not take. So one function type can call every routine.
#![allow(unsafe_code)]

use std::ffi::CStr;

/// Whether this target follows the convention.
pub const IS_SUPPORTED: bool = cfg!(all(
    target_os = "linux",
    target_endian = "little",
    any(target_arch = "x86_64", target_arch = "aarch64")
));

const FLOAT_REGISTERS: usize = 8;
const INTEGER_REGISTERS: usize = if cfg!(target_arch = "x86_64") { 6 } else { 8 };

/// The sizes of a frame, which holds the float registers, the integer registers and then the stack.
pub const SHORT: usize = FLOAT_REGISTERS + 8;
pub const LONG: usize = FLOAT_REGISTERS + 72;

/// Gives each argument in turn its place in a frame.
#[derive(Default)]
pub struct Places {
    floats: usize,
    integers: usize,
    stacked: usize,
}

impl Places {
    pub fn take(&mut self, is_float: bool) -> usize {
        let (start, count) = match is_float {
            true if self.floats < FLOAT_REGISTERS => (0, &mut self.floats),
            false if self.integers < INTEGER_REGISTERS => (FLOAT_REGISTERS, &mut self.integers),
            _ => (FLOAT_REGISTERS + INTEGER_REGISTERS, &mut self.stacked),
        };
        *count += 1;
        start + *count - 1
    }

    pub fn fit(&self, size: usize) -> bool {
        FLOAT_REGISTERS + INTEGER_REGISTERS + self.stacked <= size
    }
}

/// The address of a routine in a library that is never unloaded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Entry(pub usize);

macro_rules! caller {
    ($name:ident, $size:ident, $($word:literal)*) => {
        /// Calls the routine, and gives the bits of the register that holds its result.
        #[inline(always)]
        pub fn $name(self, frame: &[u64; $size], returns_float: bool) -> u64 {
            #[inline(always)]
            fn call<R>(entry: Entry, frame: &[u64; $size]) -> R {
                let f = |index: usize| f64::from_bits(frame[index]);
                // SAFETY: the program has declared that the routine takes what the frame holds, and the
                // buffers that it points to outlive the call. The type is variadic so that x86-64 is told
                // how many float registers are in use, which only a variadic routine reads.
                unsafe {
                    let routine: unsafe extern "C" fn(f64, ...) -> R =
                        std::mem::transmute(entry.0 as *const ());
                    routine(f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7), $(frame[FLOAT_REGISTERS + $word]),*)
                }
            }
            if returns_float { call::<f64>(self, frame).to_bits() } else { call::<u64>(self, frame) }
        }
    };
}

impl Entry {
    caller!(call_short, SHORT, 0 1 2 3 4 5 6 7);
    caller!(call_long, LONG,
        0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23
        24 25 26 27 28 29 30 31 32 33 34 35 36 37 38 39 40 41 42 43 44 45 46 47
        48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63 64 65 66 67 68 69 70 71
    );
}

/// A copy of the C string at an address that is not null.
pub fn string_at(address: u64) -> Vec<u8> {
    // SAFETY: the program has declared that a routine left a C string here.
    unsafe { CStr::from_ptr(address as *const _) }.to_bytes().to_vec()
}

/// A copy of the bytes at an address that is not null.
pub fn bytes_at(address: u64, length: usize) -> Vec<u8> {
    // SAFETY: the program has declared that a routine left an object of this size here.
    unsafe { std::slice::from_raw_parts(address as *const u8, length) }.to_vec()
}
