//! Sums and products of magnitudes on the lanes of AVX-512, whose multiplier takes digits of 52 bits.
//! Holding a `Lanes` shows that the processor has the instructions.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::MaybeUninit;

const LANES: usize = 8;
const DIGIT_BITS: usize = 52;
/// The bytes that a vector of digits packs into.
const PACKED: usize = DIGIT_BITS * LANES / 8;
/// The vectors of a product that are summed at once, which keeps both multipliers busy.
const BLOCK: usize = 4;
/// The zero digits on each side of a factor, which a block reads past its ends.
const MARGIN: usize = (BLOCK - 1) * LANES;
const MAX_VECTORS: usize = (8 * Lanes::MAX_FACTOR).div_ceil(PACKED);

#[derive(Clone, Copy)]
pub(super) struct Lanes(());

impl Lanes {
    /// The most limbs in a factor. No column of such a product overflows its lane.
    pub const MAX_FACTOR: usize = 260;

    #[inline(always)]
    pub fn detect() -> Option<Lanes> {
        let has_all = is_x86_feature_detected!("avx512ifma")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512dq");
        has_all.then_some(Lanes(()))
    }

    /// Writes the low limbs of a sum or difference. Without `first`, `out` is that operand.
    pub fn combine<const SUBTRACTS: bool>(self, out: &mut [u64], first: Option<&[u64]>, second: &[u64]) {
        // SAFETY: the processor has the instructions.
        unsafe { combine::<SUBTRACTS>(out, first, second) }
    }

    /// Writes the low limbs of a multiple.
    pub fn scale(self, out: &mut [u64], run: &[u64], factor: u32) {
        // SAFETY: the processor has the instructions.
        unsafe { scale(out, run, factor) }
    }

    /// Writes the low limbs of a product.
    pub fn multiply(self, out: &mut [u64], long: &[u64], short: &[u64]) {
        // SAFETY: the processor has the instructions.
        unsafe { multiply(out, long, short) }
    }
}

/// A vector whose bytes are a function of their places.
macro_rules! bytes {
    (|$at:ident| $value:expr) => {
        const {
            let (mut bytes, mut $at) = ([0_u8; 64], 0);
            while $at < 64 {
                bytes[$at] = $value as u8;
                $at += 1;
            }
            // SAFETY: any 64 bytes are a vector.
            unsafe { std::mem::transmute::<[u8; 64], __m512i>(bytes) }
        }
    };
}

/// Two digits fill 13 bytes, and share the seventh. This is where each byte of a lane comes from.
const UNPACKING: __m512i = bytes!(|at| at / 16 * 13 + at / 8 % 2 * 6 + at % 8);
/// How far up the digit of each lane lies in its bytes.
const OFFSETS: __m512i = bytes!(|at| if at % 16 == 8 { 4 } else { 0 });
/// Where each packed byte comes from in the even lanes, and in the odd ones. A lane's last byte is zero.
const PACKING: [__m512i; 2] = [
    bytes!(|at| at / 13 * 16 + if at % 13 < 7 { at % 13 } else { 7 }),
    bytes!(|at| at / 13 * 16 + if at % 13 < 6 { 7 } else { at % 13 + 2 }),
];

macro_rules! on_lanes {
    ($($function:item)*) => {$(
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vbmi,avx512ifma")]
        $function
    )*};
}

on_lanes! {
    /// The 64 bytes of a run from a byte on, with zeros past its end.
    #[inline]
    fn load(run: &[u64], from: usize) -> __m512i {
        let (address, left) = (run.as_ptr().wrapping_byte_add(from), size_of_val(run).saturating_sub(from));
        // SAFETY: only the bytes that are left of the run are read.
        unsafe {
            match left {
                64.. => _mm512_loadu_si512(address.cast()),
                _ => _mm512_maskz_loadu_epi8((1 << left) - 1, address.cast()),
            }
        }
    }

    /// Writes as much of a vector as the run has room for from a byte on.
    #[inline]
    fn store(run: &mut [u64], from: usize, vector: __m512i) {
        let (left, address) = (size_of_val(run).saturating_sub(from), run.as_mut_ptr().wrapping_byte_add(from));
        // SAFETY: only the bytes that are left of the run are written.
        unsafe {
            match left {
                64.. => _mm512_storeu_si512(address.cast(), vector),
                _ => _mm512_mask_storeu_epi8(address.cast(), (1 << left) - 1, vector),
            }
        }
    }

    /// The lanes that receive a carry, given those that make one and those that pass one on. Adding the
    /// two masks ripples it through them all.
    #[inline]
    fn ripple(makes: u8, passes: u8, carry: &mut u32) -> u8 {
        let sum = 2 * u32::from(makes) + u32::from(passes) + *carry;
        *carry = sum >> LANES;
        sum as u8 ^ passes
    }

    #[inline]
    fn step<const SUBTRACTS: bool>(a: __m512i, b: __m512i, carry: &mut u32) -> __m512i {
        let minus_one = _mm512_set1_epi64(-1);
        if SUBTRACTS {
            let rest = _mm512_sub_epi64(a, b);
            let lends = ripple(_mm512_cmplt_epu64_mask(a, b), _mm512_cmpeq_epu64_mask(a, b), carry);
            _mm512_mask_add_epi64(rest, lends, rest, minus_one)
        } else {
            let sum = _mm512_add_epi64(a, b);
            let gains = ripple(_mm512_cmplt_epu64_mask(sum, a), _mm512_cmpeq_epu64_mask(sum, minus_one), carry);
            _mm512_mask_sub_epi64(sum, gains, sum, minus_one)
        }
    }

    /// A vector moved up by one lane, with the top lane of the one before it coming in.
    #[inline]
    fn moved_up(vector: __m512i, before: &mut __m512i) -> __m512i {
        _mm512_alignr_epi64::<7>(vector, std::mem::replace(before, vector))
    }

    fn combine<const SUBTRACTS: bool>(out: &mut [u64], first: Option<&[u64]>, second: &[u64]) {
        let mut carry = 0;
        for at in (0..size_of_val(out)).step_by(64) {
            let result = step::<SUBTRACTS>(load(first.unwrap_or(out), at), load(second, at), &mut carry);
            store(out, at, result);
        }
    }

    fn scale(out: &mut [u64], run: &[u64], factor: u32) {
        let (factor, mut before, mut carry) = (_mm512_set1_epi64(factor.into()), _mm512_setzero_si512(), 0);
        for at in (0..size_of_val(out)).step_by(64) {
            let limbs = load(run, at);
            let lower = _mm512_mul_epu32(limbs, factor);
            let upper = _mm512_mul_epu32(_mm512_srli_epi64::<32>(limbs), factor);
            let low = _mm512_add_epi64(lower, _mm512_slli_epi64::<32>(upper));
            let high = _mm512_srli_epi64::<32>(_mm512_add_epi64(upper, _mm512_srli_epi64::<32>(lower)));
            store(out, at, step::<false>(low, moved_up(high, &mut before), &mut carry));
        }
    }

    /// Writes a factor's digits between margins of zeros, and gives them with their number. The multiplier
    /// ignores the bits of a lane above its digit.
    #[inline]
    fn unpack<'a>(room: &'a mut [MaybeUninit<__m512i>], factor: &[u64]) -> (&'a [u64], usize) {
        let (count, margin) = ((64 * factor.len()).div_ceil(DIGIT_BITS), MARGIN / LANES);
        let room = &mut room[..count.div_ceil(LANES) + 2 * margin];
        let end = room.len() - margin;
        for at in 0..margin {
            room[at].write(_mm512_setzero_si512());
            room[end + at].write(_mm512_setzero_si512());
        }
        for (at, vector) in room[margin..end].iter_mut().enumerate() {
            vector.write(_mm512_srlv_epi64(_mm512_permutexvar_epi8(UNPACKING, load(factor, at * PACKED)), OFFSETS));
        }
        // SAFETY: every vector of the room has just been written, and a vector is eight words.
        (unsafe { std::slice::from_raw_parts(room.as_ptr().cast(), LANES * room.len()) }, count)
    }

    fn multiply(out: &mut [u64], long: &[u64], short: &[u64]) {
        let [first, second] = &mut [[MaybeUninit::uninit(); MAX_VECTORS + 2 * MARGIN / LANES]; 2];
        let ((long, long_count), (short, short_count)) = (unpack(first, long), unpack(second, short));
        let (zero, most) = (_mm512_setzero_si512(), _mm512_set1_epi64((1 << DIGIT_BITS) - 1));
        let (mut high_before, mut excess_before, mut carry) = (zero, zero, 0);
        for block in 0..size_of_val(out).div_ceil(BLOCK * PACKED) {
            // Column c is the sum of short[i] * long[c - i]. Each round takes eight neighbours of short, and
            // for each vector of columns the one digit of long that they all meet.
            let column = block * BLOCK * LANES;
            let start = (column + MARGIN + 1).saturating_sub(long_count).max(MARGIN + 1 - LANES);
            let end = MARGIN + short_count.min(column + MARGIN + 1);
            let (mut lows, mut highs) = ([zero; BLOCK], [zero; BLOCK]);
            if start < end {
                let neighbours = short[start..end + LANES - 1].array_windows::<LANES>();
                let met = &long[column + 2 * MARGIN + 1 - end..=column + 3 * MARGIN - start];
                for (neighbours, met) in neighbours.zip(met.array_windows::<{ MARGIN + 1 }>().rev()) {
                    let neighbours = load(neighbours, 0);
                    for at in 0..BLOCK {
                        let digit = _mm512_set1_epi64(met[at * LANES].cast_signed());
                        lows[at] = _mm512_madd52lo_epu64(lows[at], neighbours, digit);
                        highs[at] = _mm512_madd52hi_epu64(highs[at], neighbours, digit);
                    }
                }
            }
            for at in 0..BLOCK {
                let sums = _mm512_add_epi64(lows[at], moved_up(highs[at], &mut high_before));
                let excess = moved_up(_mm512_srli_epi64::<{ DIGIT_BITS as u32 }>(sums), &mut excess_before);
                let sums = _mm512_add_epi64(_mm512_and_si512(sums, most), excess);
                let gains = ripple(_mm512_cmpgt_epu64_mask(sums, most), _mm512_cmpeq_epu64_mask(sums, most), &mut carry);
                let digits = _mm512_and_si512(_mm512_mask_sub_epi64(sums, gains, sums, _mm512_set1_epi64(-1)), most);
                let [even, odd] = PACKING.map(|order| _mm512_permutexvar_epi8(order, _mm512_sllv_epi64(digits, OFFSETS)));
                // The next vector overwrites the bytes that this one has too many.
                store(out, (block * BLOCK + at) * PACKED, _mm512_or_si512(even, odd));
            }
        }
    }
}
