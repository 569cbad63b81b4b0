//! The loops over lanes, in a version for each instruction set, and the choice among them.
//!
//! Kernels work on whole chunks of 64 lanes, and those that move lanes need a chunk of room past the end.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod column;
mod elementwise;
mod portable;

pub(crate) use column::with_lane;
pub use column::{Column, Lane, Width};
pub use elementwise::{Binary, Comparison, Cursor, Operand, gcd};

/// The lanes of one mask.
pub const CHUNK: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Instructions {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    Scalar,
}

/// A set of kernels that this processor can run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel(Instructions);

/// Calls one of three versions of a kernel.
macro_rules! choose {
    ($kernel:expr, $avx512:expr, $avx2:expr, $scalar:expr) => {
        match $kernel.0 {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: only `Kernel::available` makes a kernel, once it has detected the instructions.
            Instructions::Avx512 => unsafe { $avx512 },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: as above.
            Instructions::Avx2 => unsafe { $avx2 },
            Instructions::Scalar => $scalar,
        }
    };
}

/// Makes a method of each elementwise kernel, which is compiled once for each instruction set.
macro_rules! elementwise {
    ($($name:ident<$($lane:ident),*>($($argument:ident: $type:ty),*);)*) => {$(
        pub fn $name<$($lane: Lane),*>(self, $($argument: $type),*) {
            #[cfg(target_arch = "x86_64")]
            avx512::with_avx512! {
                fn widest<$($lane: Lane),*>($($argument: $type),*) { elementwise::$name($($argument),*) }
            }
            #[cfg(target_arch = "x86_64")]
            avx2::with_avx2! {
                fn wide<$($lane: Lane),*>($($argument: $type),*) { elementwise::$name($($argument),*) }
            }
            #[inline(never)]
            fn plain<$($lane: Lane),*>($($argument: $type),*) { elementwise::$name($($argument),*) }
            choose!(self, widest($($argument),*), wide($($argument),*), plain($($argument),*))
        }
    )*};
}

impl Kernel {
    /// The kernels of this processor, the fastest first.
    pub fn available() -> impl Iterator<Item = Kernel> {
        let all = [
            #[cfg(target_arch = "x86_64")]
            (Instructions::Avx512, avx512::is_available()),
            #[cfg(target_arch = "x86_64")]
            (Instructions::Avx2, avx2::is_available()),
            (Instructions::Scalar, true),
        ];
        all.into_iter().filter_map(|(instructions, is_there)| is_there.then_some(Kernel(instructions)))
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => "avx512",
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => "avx2",
            Instructions::Scalar => "scalar",
        }
    }

    elementwise! {
        binary<T>(out: &mut [T], function: Binary, a: &[T], b: Operand<T>);
        keep<T>(flags: &mut [i8], comparison: Comparison, a: &[T], b: Operand<T>);
        fill<T>(out: &mut [T], value: T);
        select<T>(out: &mut [T], flags: &[i8], a: &[T], b: &[T]);
        convert<T, S>(out: &mut [T], source: &[S]);
        look_up<T>(out: &mut [T], table: &[T], indices: &[i32]);
        enumerate<T>(rows: &mut [T], parents: &mut [u8], counts: &[i64], cursor: &mut Cursor, lanes: &mut usize);
    }

    /// Packs flags into masks, and counts those that are set.
    pub fn masks(self, out: &mut [u64], flags: &[i8]) -> usize {
        choose!(self, avx512::masks(out, flags), avx2::masks(out, flags), portable::masks(out, flags))
    }

    /// An index outside the table gives one of its entries, or zero.
    pub fn look_up_bytes(self, out: &mut [i8], table: &[i8; 128], indices: &[i8]) {
        choose!(
            self,
            avx512::look_up_bytes(out, table, indices),
            avx2::look_up_bytes(out, table, indices),
            portable::look_up_bytes(out, table, indices)
        )
    }

    /// Copies a column for as many candidates as there are `parents`. With `EXPAND` each candidate takes the
    /// value of its parent, given by its low byte; parents start at 0 and rise by at most 1. With `COMPRESS`
    /// only the candidates in `masks` are written, one after the other.
    pub fn spread<T: Lane, const EXPAND: bool, const COMPRESS: bool>(
        self,
        out: &mut [T],
        source: &[T],
        parents: &[u8],
        masks: &[u64],
    ) {
        choose!(
            self,
            avx512::spread::<T, EXPAND, COMPRESS>(out, source, parents, masks),
            avx2::spread::<T, EXPAND, COMPRESS>(out, source, parents, masks),
            portable::spread::<T, EXPAND, COMPRESS>(out, source, parents, masks)
        )
    }
}
