//! The kernels in which lanes do not move. They are plain loops, inlined into one function for each
//! instruction set, which the compiler vectorises. A dead lane may hold anything, so none of them can fail.

use super::column::{Lane, Width};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Quotient,
    Remainder,
    Min,
    Max,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Gcd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    AtLeast,
}

#[derive(Clone, Copy, Debug)]
pub enum Operand<'a, T> {
    Lanes(&'a [T]),
    /// The same value in every lane.
    Uniform(T),
}

/// The next candidate of a batch: a lane, and a row among those that the lane generates.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    pub lane: usize,
    pub row: i64,
}

#[inline(always)]
fn update<O: Lane, T: Lane>(out: &mut [O], a: &[T], b: Operand<T>, function: impl Fn(O, i64, i64) -> O) {
    match b {
        Operand::Lanes(b) => {
            for ((out, a), b) in out.iter_mut().zip(a).zip(b) {
                *out = function(*out, a.wide(), b.wide());
            }
        }
        Operand::Uniform(b) => {
            for (out, a) in out.iter_mut().zip(a) {
                *out = function(*out, a.wide(), b.wide());
            }
        }
    }
}

/// A quotient whose low bits are right. Processors divide vectors only of floats, which are exact for 32 bits.
#[inline(always)]
fn quotient<T: Lane>(a: i64, b: i64) -> i64 {
    /// Adding this leaves an integer in the low bits of a float.
    const ALIGNER: f64 = (3u64 << 51) as f64;
    if T::WIDTH == Width::Full {
        a.checked_div(b).unwrap_or(0)
    } else {
        ((f64::from(a as i32) / f64::from(b as i32)).trunc() + ALIGNER).to_bits() as i64
    }
}

pub fn gcd(a: i64, b: i64) -> i64 {
    let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a as i64
}

#[inline(always)]
pub fn binary<T: Lane>(out: &mut [T], function: Binary, a: &[T], b: Operand<T>) {
    macro_rules! each {
        (|$a:ident, $b:ident| $value:expr) => {
            update(out, a, b, |_, $a, $b| T::wrap($value))
        };
    }
    match function {
        Binary::Add => each!(|a, b| a.wrapping_add(b)),
        Binary::Subtract => each!(|a, b| a.wrapping_sub(b)),
        Binary::Multiply => each!(|a, b| a.wrapping_mul(b)),
        Binary::Quotient => each!(|a, b| quotient::<T>(a, b)),
        Binary::Remainder => each!(|a, b| a.wrapping_sub(quotient::<T>(a, b).wrapping_mul(b))),
        Binary::Gcd => each!(|a, b| gcd(a, b)),
        Binary::Min => each!(|a, b| a.min(b)),
        Binary::Max => each!(|a, b| a.max(b)),
        Binary::And => each!(|a, b| a & b),
        Binary::Or => each!(|a, b| a | b),
        Binary::Xor => each!(|a, b| a ^ b),
        Binary::ShiftLeft => each!(|a, b| a << (b & 63)),
        Binary::ShiftRight => each!(|a, b| a >> (b & 63)),
    }
}

/// Clears the flag of each lane in which a comparison does not hold. A flag is 0 or 1.
#[inline(always)]
pub fn keep<T: Lane>(flags: &mut [i8], comparison: Comparison, a: &[T], b: Operand<T>) {
    match comparison {
        Comparison::Equal => update(flags, a, b, |flag, a, b| flag & i8::from(a == b)),
        Comparison::NotEqual => update(flags, a, b, |flag, a, b| flag & i8::from(a != b)),
        Comparison::Less => update(flags, a, b, |flag, a, b| flag & i8::from(a < b)),
        Comparison::AtLeast => update(flags, a, b, |flag, a, b| flag & i8::from(a >= b)),
    }
}

#[inline(always)]
pub fn fill<T: Lane>(out: &mut [T], value: T) {
    out.fill(value);
}

#[inline(always)]
pub fn select<T: Lane>(out: &mut [T], flags: &[i8], a: &[T], b: &[T]) {
    for (((out, &flag), &a), &b) in out.iter_mut().zip(flags).zip(a).zip(b) {
        let chosen = -i64::from(flag != 0);
        *out = T::wrap(a.wide() & chosen | b.wide() & !chosen);
    }
}

#[inline(always)]
pub fn convert<T: Lane, S: Lane>(out: &mut [T], source: &[S]) {
    for (out, value) in out.iter_mut().zip(source) {
        *out = T::wrap(value.wide());
    }
}

#[inline(always)]
pub fn look_up<T: Lane>(out: &mut [T], table: &[T], indices: &[i32]) {
    let Some(last) = table.len().checked_sub(1) else { return };
    for (out, &index) in out.iter_mut().zip(indices) {
        *out = table[(index as u32 as usize).min(last)];
    }
}

/// Lists the next candidates of lanes that generate `counts` rows each, at least one: each candidate's row,
/// and the low byte of its lane's distance from the first. Both lists have room past `lanes`.
#[inline(always)]
pub fn enumerate<T: Lane>(
    rows: &mut [T],
    parents: &mut [u8],
    counts: &[i64],
    cursor: &mut Cursor,
    lanes: &mut usize,
) {
    const STRIDE: usize = 32;
    let (first, room, mut filled) = (cursor.lane, *lanes, 0);
    while filled < room
        && let Some(&count) = counts.get(cursor.lane)
    {
        let taken = (count - cursor.row).clamp(1, (room - filled) as i64) as usize;
        let mut done = 0;
        while done < taken {
            let start = cursor.row + done as i64;
            for (row, offset) in rows[filled + done..][..STRIDE].iter_mut().zip(0..) {
                *row = T::wrap(start + offset);
            }
            parents[filled + done..][..STRIDE].fill((cursor.lane - first) as u8);
            done += STRIDE;
        }
        filled += taken;
        cursor.row += taken as i64;
        if cursor.row >= count {
            *cursor = Cursor { lane: cursor.lane + 1, row: 0 };
        }
    }
    *lanes = filled;
}
