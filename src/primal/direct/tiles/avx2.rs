//! The tiles' kernels in AVX2. Each gives what its portable twin does, and a test holds them to that.

#![allow(unsafe_code)]

use core::arch::x86_64::*;
use core::mem::transmute;

use super::strip::Strip;
use crate::base::vector::has_avx2;

/// Shows that the processor has AVX2.
#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    #[inline(always)]
    pub fn detect() -> Option<Self> {
        has_avx2().then_some(Self(()))
    }

    #[inline(always)]
    pub fn pack_bits(self, levels: &[u8; 64]) -> u64 {
        // SAFETY: the processor has AVX2.
        unsafe { pack_bits(levels) }
    }

    #[inline(always)]
    pub fn bit_surplus(self, strip: Strip<u64>, prices: &[u8]) -> u64 {
        // SAFETY: the processor has AVX2.
        unsafe { bit_surplus(strip, prices) }
    }

    #[inline(always)]
    pub fn bit_spread(self, strip: Strip<u64>, amount: i16, sums: &mut [i16]) {
        // SAFETY: the processor has AVX2.
        unsafe { bit_spread(strip, amount, sums) }
    }

    #[inline(always)]
    pub fn byte_surplus(self, strip: Strip<[u8; 32]>, magnification: u16, prices: &[u8]) -> u64 {
        // SAFETY: the processor has AVX2.
        unsafe { byte_surplus(strip, magnification, prices) }
    }

    #[inline(always)]
    pub fn word_surplus(self, strip: Strip<[u16; 16]>, magnification: u16, prices: &[u16]) -> u64 {
        // SAFETY: the processor has AVX2.
        unsafe { word_surplus(strip, magnification, prices) }
    }
}

#[target_feature(enable = "avx2")]
#[inline]
fn pack_bits(levels: &[u8; 64]) -> u64 {
    let (halves, _) = levels.as_chunks();
    let bits_of = |half| u64::from(_mm256_movemask_epi8(_mm256_slli_epi16::<7>(of_bytes(half))).cast_unsigned());
    bits_of(&halves[0]) | bits_of(&halves[1]) << 32
}

/// A magnified bit is a byte of all ones.
#[target_feature(enable = "avx2")]
#[inline]
fn bit_surplus(strip: Strip<u64>, prices: &[u8]) -> u64 {
    const EACH_BYTE: i64 = 0x0101_0101_0101_0101;
    const EACH_BIT: u64 = 0x8040_2010_0804_0201;

    // Each lane takes the byte of the tile that holds its bit, and then tests that bit.
    let low_bytes = _mm256_setr_epi64x(0, EACH_BYTE, 2 * EACH_BYTE, 3 * EACH_BYTE);
    let high_bytes = _mm256_add_epi8(low_bytes, _mm256_set1_epi8(4));
    let lane_bits = _mm256_set1_epi64x(EACH_BIT.cast_signed());
    let (prices, _) = prices.as_chunks::<32>().0.as_chunks::<2>();
    let mut totals = _mm256_setzero_si256();
    for (&tile, block) in strip.iter() {
        let tile = _mm256_set1_epi64x(tile.cast_signed());
        for (bytes, prices) in [low_bytes, high_bytes].into_iter().zip(&prices[block]) {
            let bits = _mm256_and_si256(_mm256_shuffle_epi8(tile, bytes), lane_bits);
            let levels = _mm256_cmpeq_epi8(bits, lane_bits);
            totals = add_bytes(totals, _mm256_subs_epu8(levels, of_bytes(prices)));
        }
    }
    sum_of_quarters(totals)
}

/// A magnified bit is worth any price.
#[target_feature(enable = "avx2")]
#[inline]
fn bit_spread(strip: Strip<u64>, amount: i16, sums: &mut [i16]) {
    let lane_bits = of_words(&core::array::from_fn(|lane| 1 << lane));
    let amounts = _mm256_set1_epi16(amount);
    let (sums, _) = sums.as_chunks_mut::<16>().0.as_chunks_mut::<4>();
    for (&tile, block) in strip.iter() {
        for (quarter, sums) in sums[block].iter_mut().enumerate() {
            let bits = _mm256_and_si256(_mm256_set1_epi16((tile >> (16 * quarter)) as i16), lane_bits);
            let added = _mm256_and_si256(_mm256_cmpeq_epi16(bits, lane_bits), amounts);
            // SAFETY: both types are 32 bytes, of which any value is valid.
            *sums = unsafe {
                transmute::<__m256i, [i16; 16]>(_mm256_adds_epi16(transmute::<[i16; 16], __m256i>(*sums), added))
            };
        }
    }
}

/// A magnified level fits its byte, so a product of two bytes at once carries nothing from one to the other.
#[target_feature(enable = "avx2")]
#[inline]
fn byte_surplus(strip: Strip<[u8; 32]>, magnification: u16, prices: &[u8]) -> u64 {
    let factor = _mm256_set1_epi16(magnification.cast_signed());
    let (prices, _) = prices.as_chunks();
    let mut totals = _mm256_setzero_si256();
    for (tile, block) in strip.iter() {
        let levels = _mm256_mullo_epi16(of_bytes(tile), factor);
        totals = add_bytes(totals, _mm256_subs_epu8(levels, of_bytes(&prices[block])));
    }
    sum_of_quarters(totals)
}

/// It adds up the words' low and high bytes apart, since nothing adds unsigned words across lanes.
#[target_feature(enable = "avx2")]
#[inline]
fn word_surplus(strip: Strip<[u16; 16]>, magnification: u16, prices: &[u16]) -> u64 {
    let factor = _mm256_set1_epi16(magnification.cast_signed());
    let (prices, _) = prices.as_chunks();
    let mut of_low_bytes = _mm256_setzero_si256();
    let mut of_high_bytes = _mm256_setzero_si256();
    for (tile, block) in strip.iter() {
        let levels = _mm256_mullo_epi16(of_words(tile), factor);
        let surpluses = _mm256_subs_epu16(levels, of_words(&prices[block]));
        of_low_bytes = add_bytes(of_low_bytes, _mm256_and_si256(surpluses, _mm256_set1_epi16(0xff)));
        of_high_bytes = add_bytes(of_high_bytes, _mm256_srli_epi16::<8>(surpluses));
    }
    sum_of_quarters(_mm256_add_epi64(of_low_bytes, _mm256_slli_epi64::<8>(of_high_bytes)))
}

/// Adds eight bytes to each of four totals.
#[target_feature(enable = "avx2")]
#[inline]
fn add_bytes(totals: __m256i, bytes: __m256i) -> __m256i {
    _mm256_add_epi64(totals, _mm256_sad_epu8(bytes, _mm256_setzero_si256()))
}

#[inline(always)]
fn sum_of_quarters(totals: __m256i) -> u64 {
    // SAFETY: both types are 32 bytes, of which any value is valid.
    unsafe { transmute::<__m256i, [u64; 4]>(totals) }.iter().sum()
}

#[inline(always)]
fn of_bytes(bytes: &[u8; 32]) -> __m256i {
    // SAFETY: both types are 32 bytes, of which any value is valid.
    unsafe { transmute(*bytes) }
}

#[inline(always)]
fn of_words(words: &[u16; 16]) -> __m256i {
    // SAFETY: both types are 32 bytes, of which any value is valid.
    unsafe { transmute(*words) }
}
