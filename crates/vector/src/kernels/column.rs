//! A column: one value for each lane, all of one width, aligned for the widest registers.

/// How many bytes a lane takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Width {
    Byte = 1,
    Half = 4,
    Full = 8,
}

impl Width {
    /// The narrowest that holds a range.
    pub fn of(low: i64, high: i64) -> Width {
        if low >= i8::MIN.into() && high <= i8::MAX.into() {
            Width::Byte
        } else if low >= i32::MIN.into() && high <= i32::MAX.into() {
            Width::Half
        } else {
            Width::Full
        }
    }
}

/// An integer of some width.
///
/// # Safety
/// Any bytes must be a valid value, and the size must be that of `WIDTH`.
pub unsafe trait Lane: Copy + Ord {
    const WIDTH: Width;
    /// The low bits of a value.
    fn wrap(value: i64) -> Self;
    fn wide(self) -> i64;
}

macro_rules! lanes {
    ($($type:ty: $width:ident),*) => {$(
        // SAFETY: it is a plain integer of that width.
        unsafe impl Lane for $type {
            const WIDTH: Width = Width::$width;

            #[inline(always)]
            fn wrap(value: i64) -> $type {
                value as $type
            }

            #[inline(always)]
            fn wide(self) -> i64 {
                self as i64
            }
        }
    )*};
}

lanes!(i8: Byte, i32: Half, i64: Full);

/// Evaluates an expression in which a type name stands for the lanes of a width.
macro_rules! with_lane {
    ($width:expr, $lane:ident => $body:expr) => {
        match $width {
            $crate::kernels::Width::Byte => {
                type $lane = i8;
                $body
            }
            $crate::kernels::Width::Half => {
                type $lane = i32;
                $body
            }
            $crate::kernels::Width::Full => {
                type $lane = i64;
                $body
            }
        }
    };
}
pub(crate) use with_lane;

#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
struct Line([u8; 64]);

#[derive(Clone, Debug, Default)]
pub struct Column(Vec<Line>);

impl Column {
    /// At least this many lanes of zero.
    pub fn new(width: Width, lanes: usize) -> Column {
        Column(vec![Line([0; 64]); (lanes * width as usize).div_ceil(64)])
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline(always)]
    pub fn lanes<T: Lane>(&self) -> &[T] {
        // SAFETY: the lines are initialised bytes without padding, aligned for any lane.
        unsafe { std::slice::from_raw_parts(self.0.as_ptr().cast(), self.0.len() * 64 / size_of::<T>()) }
    }

    #[inline(always)]
    pub fn lanes_mut<T: Lane>(&mut self) -> &mut [T] {
        // SAFETY: as for `lanes`, and whatever is written leaves valid bytes.
        unsafe {
            std::slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), self.0.len() * 64 / size_of::<T>())
        }
    }
}
