//! The kernels that move lanes, for AVX-512 with its byte permutes.

use super::column::{Lane, Width};
use super::portable;
use std::arch::x86_64::*;

/// Declares functions that are compiled for this instruction set.
macro_rules! with_avx512 {
    ($($function:item)*) => {$(
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,popcnt")]
        $function
    )*};
}
pub(super) use with_avx512;

pub fn is_available() -> bool {
    is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512vl")
        && is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("avx512vbmi2")
        && is_x86_feature_detected!("popcnt")
}

with_avx512! {
    #[inline]
    fn load<T: Copy>(lanes: &[T]) -> __m512i {
        // SAFETY: the slice has just been cut to the 64 bytes that are read.
        unsafe { _mm512_loadu_si512(lanes[..64 / size_of::<T>()].as_ptr().cast()) }
    }

    #[inline]
    fn store<T: Lane>(lanes: &mut [T], vector: __m512i) {
        // SAFETY: the slice has just been cut to the 64 bytes that are written, and any bytes are lanes.
        unsafe { _mm512_storeu_si512(lanes[..64 / size_of::<T>()].as_mut_ptr().cast(), vector) }
    }

    pub fn masks(out: &mut [u64], flags: &[i8]) -> usize {
        for (mask, flags) in out.iter_mut().zip(flags.as_chunks::<64>().0) {
            *mask = _mm512_cmpneq_epi8_mask(load(flags), _mm512_setzero_si512());
        }
        portable::count(&out[..flags.len() / 64])
    }

    pub fn look_up_bytes(out: &mut [i8], table: &[i8; 128], indices: &[i8]) {
        let (low, high) = (load(table), load(&table[64..]));
        for (out, indices) in out.as_chunks_mut::<64>().0.iter_mut().zip(indices.as_chunks::<64>().0) {
            store(out, _mm512_permutex2var_epi8(low, load(indices), high));
        }
    }

    pub fn spread<T: Lane, const EXPAND: bool, const COMPRESS: bool>(
        out: &mut [T],
        source: &[T],
        parents: &[u8],
        masks: &[u64],
    ) {
        let lanes = 64 / size_of::<T>();
        let (mut base, mut filled) = (0, 0);
        for (chunk, parents) in parents.as_chunks::<64>().0.iter().enumerate() {
            for start in (0..size_of::<T>()).map(|vector| vector * lanes) {
                let (parents, first) = (&parents[start..][..lanes], parents[start]);
                base = if EXPAND { portable::advance(base, first) } else { 64 * chunk + start };
                let mut vector = load(&source[base..]);
                if EXPAND {
                    vector = if T::WIDTH == Width::Byte {
                        _mm512_permutexvar_epi8(_mm512_sub_epi8(load(parents), _mm512_set1_epi8(first as i8)), vector)
                    } else {
                        let mut bytes = [0; 16];
                        bytes[..lanes].copy_from_slice(parents);
                        let offsets = _mm_sub_epi8(super::avx2::load_half(&bytes), _mm_set1_epi8(first as i8));
                        match T::WIDTH {
                            Width::Half => _mm512_permutexvar_epi32(_mm512_cvtepu8_epi32(offsets), vector),
                            _ => _mm512_permutexvar_epi64(_mm512_cvtepu8_epi64(offsets), vector),
                        }
                    };
                }
                if COMPRESS {
                    let mask = masks[chunk] >> start & u64::MAX >> (64 - lanes);
                    // Merging into the vector itself avoids a false dependency of the zeroing form on AMD's processors.
                    let survivors = match T::WIDTH {
                        Width::Byte => _mm512_mask_compress_epi8(vector, mask, vector),
                        Width::Half => _mm512_mask_compress_epi32(vector, mask as u16, vector),
                        Width::Full => _mm512_mask_compress_epi64(vector, mask as u8, vector),
                    };
                    store(&mut out[filled..], survivors);
                    filled += mask.count_ones() as usize;
                } else {
                    store(&mut out[64 * chunk + start..], vector);
                }
            }
        }
    }
}
