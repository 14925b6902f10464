//! The operations on words with AVX2, eight words to a register.

use core::arch::x86_64::*;

use super::{Avx2, JUST_BELOW_ONE};
use crate::kernel::shuffles::{COMPRESS, EXPAND};
use crate::kernel::{Halves, Vector, WordSimd};

impl WordSimd for Avx2 {
    type Words = [__m256i; 2];

    #[inline(always)]
    fn load_words(self, bytes: &Vector) -> Self::Words {
        let halves = bytes.as_chunks().0;
        [self.load(&halves[0]), self.load(&halves[1])]
    }

    #[inline(always)]
    fn store_words(self, words: Self::Words, bytes: &mut Vector) {
        for (half, words) in bytes.as_chunks_mut().0.iter_mut().zip(words) {
            self.store(half, words);
        }
    }

    #[inline(always)]
    fn splat(self, value: u32) -> Self::Words {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_set1_epi32(value as i32); 2] }
    }

    #[inline(always)]
    fn add(self, a: Self::Words, b: Self::Words) -> Self::Words {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_add_epi32(a[0], b[0]), _mm256_add_epi32(a[1], b[1])] }
    }

    #[inline(always)]
    fn sub(self, a: Self::Words, b: Self::Words) -> Self::Words {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_sub_epi32(a[0], b[0]), _mm256_sub_epi32(a[1], b[1])] }
    }

    #[inline(always)]
    fn mul(self, a: Self::Words, b: Self::Words) -> Self::Words {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_mullo_epi32(a[0], b[0]), _mm256_mullo_epi32(a[1], b[1])] }
    }

    #[inline(always)]
    fn and(self, a: Self::Words, mask: u32) -> Self::Words {
        let [mask, _] = self.splat(mask);
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_and_si256(a[0], mask), _mm256_and_si256(a[1], mask)] }
    }

    #[inline(always)]
    fn shl(self, a: Self::Words, bits: u32) -> Self::Words {
        let [bits, _] = self.splat(bits);
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_sllv_epi32(a[0], bits), _mm256_sllv_epi32(a[1], bits)] }
    }

    #[inline(always)]
    fn shr(self, a: Self::Words, bits: u32) -> Self::Words {
        let [bits, _] = self.splat(bits);
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_srlv_epi32(a[0], bits), _mm256_srlv_epi32(a[1], bits)] }
    }

    #[inline(always)]
    fn div(self, mut a: Self::Words, b: Self::Words) -> Self::Words {
        for (a, b) in a.iter_mut().zip(b) {
            // SAFETY: `self` proves AVX2.
            unsafe {
                let inverse = _mm256_div_ps(_mm256_set1_ps(JUST_BELOW_ONE), _mm256_cvtepi32_ps(b));
                let estimate = _mm256_cvttps_epi32(_mm256_mul_ps(_mm256_cvtepi32_ps(*a), inverse));
                let is_right =
                    _mm256_cmpgt_epi32(_mm256_mullo_epi32(estimate, b), _mm256_sub_epi32(*a, b));
                // A true comparison is -1.
                *a = _mm256_add_epi32(_mm256_add_epi32(estimate, _mm256_set1_epi32(1)), is_right);
            }
        }
        a
    }

    #[inline(always)]
    fn gather<const LEN: usize>(self, table: &[u32; LEN], indices: Self::Words) -> Self::Words {
        const { assert!(LEN.is_power_of_two() && LEN < 1 << 31) };
        let ([low, high], table) = (self.and(indices, LEN as u32 - 1), table.as_ptr().cast());
        // SAFETY: `self` proves AVX2, and the mask keeps each index in the table.
        unsafe {
            [_mm256_i32gather_epi32::<4>(table, low), _mm256_i32gather_epi32::<4>(table, high)]
        }
    }

    #[inline(always)]
    fn shift_in(self, words: &mut Self::Words, input: &Halves) -> usize {
        let mut taken = 0;
        for words in words {
            // SAFETY: `self` proves AVX2, and the table is aligned. The first eight words
            // take at most 16 bytes, so both loads end inside the array.
            unsafe {
                let low = _mm256_cmpgt_epi32(_mm256_set1_epi32(1 << 15), *words);
                let mask = _mm256_movemask_ps(_mm256_castsi256_ps(low)) as u8;
                let shuffle = _mm_load_si128(EXPAND.0[usize::from(mask)].as_ptr().cast());
                let halves =
                    _mm_shuffle_epi8(_mm_loadu_si128(input.as_ptr().add(taken).cast()), shuffle);
                let shifted =
                    _mm256_sllv_epi32(*words, _mm256_and_si256(low, _mm256_set1_epi32(16)));
                *words = _mm256_or_si256(shifted, _mm256_cvtepu16_epi32(halves));
                taken += 2 * mask.count_ones() as usize;
            }
        }
        taken
    }

    #[inline(always)]
    fn shift_out(self, words: &mut Self::Words, bounds: Self::Words, output: &mut Halves) -> usize {
        let mut given = 0;
        for (words, bounds) in words.iter_mut().zip(bounds).rev() {
            // SAFETY: `self` proves AVX2, and the table is aligned. The last eight words
            // give at most 16 bytes, so both stores start inside the array.
            unsafe {
                let high = _mm256_cmpgt_epi32(*words, bounds);
                let mask = _mm256_movemask_ps(_mm256_castsi256_ps(high)) as u8;
                let halves = _mm256_and_si256(*words, _mm256_set1_epi32(0xFFFF));
                let halves = _mm_packus_epi32(
                    _mm256_castsi256_si128(halves),
                    _mm256_extracti128_si256::<1>(halves),
                );
                let shuffle = _mm_load_si128(COMPRESS.0[usize::from(mask)].as_ptr().cast());
                _mm_storeu_si128(
                    output.as_mut_ptr().add(16 - given).cast(),
                    _mm_shuffle_epi8(halves, shuffle),
                );
                *words = _mm256_srlv_epi32(*words, _mm256_and_si256(high, _mm256_set1_epi32(16)));
                given += 2 * mask.count_ones() as usize;
            }
        }
        given
    }

    #[inline(always)]
    fn search(self, rising: &[u16; 16], value: u16) -> usize {
        // SAFETY: `self` proves AVX2, and the array is as long as the load.
        let at_most = unsafe {
            let rising = _mm256_loadu_si256(rising.as_ptr().cast());
            let lowered = _mm256_min_epu16(rising, _mm256_set1_epi16(value as i16));
            _mm256_movemask_epi8(_mm256_cmpeq_epi16(lowered, rising)) as u32
        };
        (at_most >> 2).count_ones() as usize / 2
    }
}
