//! The kernels that move lanes, for AVX2. It has no instruction that compresses, so a table of shuffles does.

use super::column::{Lane, Width};
use super::portable;
use std::arch::x86_64::*;

/// Declares functions that are compiled for this instruction set.
macro_rules! with_avx2 {
    ($($function:item)*) => {$(
        #[target_feature(enable = "avx2,popcnt")]
        $function
    )*};
}
pub(super) use with_avx2;

pub fn is_available() -> bool {
    is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt")
}

/// For each mask of eight lanes, the numbers of the lanes that are set, one a byte.
const SURVIVORS: [i64; 256] = {
    let (mut table, mut mask) = ([0; 256], 1usize);
    while mask < 256 {
        table[mask] = table[mask & (mask - 1)] << 8 | mask.trailing_zeros() as i64;
        mask += 1;
    }
    table
};

with_avx2! {
    #[inline]
    pub fn load_half<T: Copy>(lanes: &[T]) -> __m128i {
        // SAFETY: the slice has just been cut to the 16 bytes that are read.
        unsafe { _mm_loadu_si128(lanes[..16 / size_of::<T>()].as_ptr().cast()) }
    }

    #[inline]
    fn store_half<T: Lane>(lanes: &mut [T], vector: __m128i) {
        // SAFETY: the slice has just been cut to the 16 bytes that are written, and any bytes are lanes.
        unsafe { _mm_storeu_si128(lanes[..16 / size_of::<T>()].as_mut_ptr().cast(), vector) }
    }

    #[inline]
    fn load<T: Lane>(lanes: &[T]) -> __m256i {
        // SAFETY: the slice has just been cut to the 32 bytes that are read.
        unsafe { _mm256_loadu_si256(lanes[..32 / size_of::<T>()].as_ptr().cast()) }
    }

    #[inline]
    fn store<T: Lane>(lanes: &mut [T], vector: __m256i) {
        // SAFETY: the slice has just been cut to the 32 bytes that are written, and any bytes are lanes.
        unsafe { _mm256_storeu_si256(lanes[..32 / size_of::<T>()].as_mut_ptr().cast(), vector) }
    }

    pub fn masks(out: &mut [u64], flags: &[i8]) -> usize {
        let half = |flags: &[i8]| u64::from(_mm256_movemask_epi8(_mm256_slli_epi16::<7>(load(flags))) as u32);
        for (mask, flags) in out.iter_mut().zip(flags.as_chunks::<64>().0) {
            *mask = half(flags) | half(&flags[32..]) << 32;
        }
        portable::count(&out[..flags.len() / 64])
    }

    pub fn look_up_bytes(out: &mut [i8], table: &[i8; 128], indices: &[i8]) {
        let pieces = table.as_chunks::<16>().0;
        let used = pieces.iter().rposition(|piece| *piece != [0; 16]).map_or(0, |last| last + 1);
        for (out, indices) in out.as_chunks_mut::<32>().0.iter_mut().zip(indices.as_chunks::<32>().0) {
            let (mut indices, mut found) = (load(indices), _mm256_setzero_si256());
            for piece in &pieces[..used] {
                // An index outside this piece gets its top bit set, for which a shuffle gives zero.
                let within = _mm256_adds_epu8(indices, _mm256_set1_epi8(0x70));
                let piece = _mm256_broadcastsi128_si256(load_half(piece));
                found = _mm256_or_si256(found, _mm256_shuffle_epi8(piece, within));
                indices = _mm256_sub_epi8(indices, _mm256_set1_epi8(16));
            }
            store(out, found);
        }
    }

    pub fn spread<T: Lane, const EXPAND: bool, const COMPRESS: bool>(
        out: &mut [T],
        source: &[T],
        parents: &[u8],
        masks: &[u64],
    ) {
        if T::WIDTH == Width::Full {
            return portable::spread::<T, EXPAND, COMPRESS>(out, source, parents, masks);
        }
        let lanes = if T::WIDTH == Width::Byte && !COMPRESS { 16 } else { 8 };
        let (mut base, mut filled) = (0, 0);
        for (chunk, parents) in parents.as_chunks::<64>().0.iter().enumerate() {
            for start in (0..64 / lanes).map(|vector| vector * lanes) {
                let (mut bytes, first) = ([0; 16], parents[start]);
                bytes[..lanes].copy_from_slice(&parents[start..][..lanes]);
                base = if EXPAND { portable::advance(base, first) } else { 64 * chunk + start };
                let mut offsets = _mm_sub_epi8(load_half(&bytes), _mm_set1_epi8(first as i8));
                let mut taken = lanes;
                if COMPRESS {
                    let mask = (masks[chunk] >> start) as u8;
                    let survivors = _mm_cvtsi64_si128(SURVIVORS[usize::from(mask)]);
                    offsets = if EXPAND { _mm_shuffle_epi8(offsets, survivors) } else { survivors };
                    taken = mask.count_ones() as usize;
                }
                let (out, source) = (&mut out[filled..], &source[base..]);
                if T::WIDTH == Width::Byte {
                    store_half(out, _mm_shuffle_epi8(load_half(source), offsets));
                } else {
                    store(out, _mm256_permutevar8x32_epi32(load(source), _mm256_cvtepu8_epi32(offsets)));
                }
                filled += taken;
            }
        }
    }
}
