//! The kernels that move lanes, one lane at a time. They define what the others compute.

use super::column::Lane;

/// The next lane at or after `base` whose number has this low byte.
#[inline(always)]
pub fn advance(base: usize, low_byte: u8) -> usize {
    base + usize::from(low_byte.wrapping_sub(base as u8))
}

#[inline(always)]
pub fn count(masks: &[u64]) -> usize {
    masks.iter().map(|mask| mask.count_ones() as usize).sum()
}

pub fn masks(out: &mut [u64], flags: &[i8]) -> usize {
    /// Multiplying by this gathers the low bits of eight bytes in the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    for (mask, flags) in out.iter_mut().zip(flags.as_chunks::<64>().0) {
        *mask = flags.as_chunks::<8>().0.iter().rfold(0, |mask, bytes| {
            mask << 8 | u64::from_le_bytes(bytes.map(|flag| flag as u8)).wrapping_mul(GATHER) >> 56
        });
    }
    count(&out[..flags.len() / 64])
}

pub fn look_up_bytes(out: &mut [i8], table: &[i8; 128], indices: &[i8]) {
    for (out, &index) in out.iter_mut().zip(indices) {
        *out = table[index as usize & 127];
    }
}

pub fn spread<T: Lane, const EXPAND: bool, const COMPRESS: bool>(
    out: &mut [T],
    source: &[T],
    parents: &[u8],
    masks: &[u64],
) {
    let (mut base, mut filled) = (0, 0);
    for (chunk, parents) in parents.as_chunks::<64>().0.iter().enumerate() {
        base = if EXPAND { advance(base, parents[0]) } else { 64 * chunk };
        let value = |lane: usize| {
            source[base + if EXPAND { usize::from(parents[lane].wrapping_sub(parents[0])) } else { lane }]
        };
        if COMPRESS {
            let mut mask = masks[chunk];
            while mask != 0 {
                out[filled] = value(mask.trailing_zeros() as usize);
                (filled, mask) = (filled + 1, mask & (mask - 1));
            }
        } else {
            out[64 * chunk..][..64].iter_mut().enumerate().for_each(|(lane, out)| *out = value(lane));
        }
    }
}
