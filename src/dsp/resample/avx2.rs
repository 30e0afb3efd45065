//! The resampling kernel for AVX2 with FMA. `portable` is its twin.
#![expect(unsafe_code)]

use std::arch::x86_64::*;

use super::filter::{ROW_TAPS, TapRow};
use super::source::Source;
use super::stream::{Checked, PartialSums, Stream};

/// Adds one frame of the stream to each of `sums`.
///
/// # Safety
/// The processor has AVX2 and FMA, and the stream was checked for `sums.len()` frames.
#[target_feature(enable = "avx2,fma")]
pub(super) unsafe fn add(
    checked: &Checked,
    sums: &mut [PartialSums],
    gains: impl Iterator<Item = f32>,
) {
    let stream = checked.stream();
    // SAFETY: the caller's.
    unsafe {
        match stream.filter.rows_per_phase {
            1 => add_rows(stream, 1, sums, gains),
            2 => add_rows(stream, 2, sums, gains),
            3 => add_rows(stream, 3, sums, gains),
            rows => add_rows(stream, rows, sums, gains),
        }
    }
}

/// Inlined into each arm of [`add`], so that the loops over common row counts unroll.
#[inline(always)]
unsafe fn add_rows(
    stream: &Stream,
    rows: usize,
    sums: &mut [PartialSums],
    gains: impl Iterator<Item = f32>,
) {
    let filter = stream.filter;
    let (table, shift) = (filter.rows.as_ptr(), 32 - filter.phase_bits);
    let (mut position, step) = (stream.position, stream.step);
    // Runs `$sum` for each frame, with `$at` its first source frame and `$taps` its first row.
    macro_rules! each_frame {
        (|$at:ident, $taps:ident| $sum:expr) => {
            for (lanes, gain) in sums.iter_mut().zip(gains) {
                let $at = (position >> 32) as usize;
                let $taps = table.add((position as u32 >> shift) as usize * rows);
                let lanes = (&raw mut *lanes).cast::<__m256>();
                *lanes = _mm256_fmadd_ps($sum, _mm256_set1_ps(gain), *lanes);
                position += step;
            }
        };
    }
    // SAFETY: a phase has `phase_bits` bits, so its rows are in the table. The stream was checked,
    // so `rows * ROW_TAPS` samples follow each `at`. `PartialSums` and `TapRow` are aligned as vectors.
    unsafe {
        match stream.source {
            Source::Int16([left, right]) => each_frame!(|at, taps| fold(
                dot_16(left.as_ptr().add(at), taps, rows),
                dot_16(right.as_ptr().add(at), taps, rows)
            )),
            Source::Int24([left, right], [left_low, right_low]) => each_frame!(|at, taps| fold(
                dot_24(left.as_ptr().add(at), left_low.as_ptr().add(at), taps, rows),
                dot_24(right.as_ptr().add(at), right_low.as_ptr().add(at), taps, rows)
            )),
            Source::Float([left, right]) => each_frame!(|at, taps| {
                let left = dot_float(left.as_ptr().add(at), taps, rows);
                let right = dot_float(right.as_ptr().add(at), taps, rows);
                _mm256_add_ps(
                    _mm256_blend_ps::<0xF0>(left, right),
                    _mm256_permute2f128_ps::<0x21>(left, right),
                )
            }),
        }
    }
}

/// Eight sums of each channel to four. The taps that meet in a lane total less than 2 in size,
/// so 32 bits hold them.
#[inline(always)]
unsafe fn fold(left: __m256i, right: __m256i) -> __m256 {
    // SAFETY: only AVX2 is needed.
    unsafe {
        let crossed = _mm256_permute2x128_si256::<0x21>(left, right);
        _mm256_cvtepi32_ps(_mm256_add_epi32(_mm256_blend_epi32::<0xF0>(left, right), crossed))
    }
}

#[inline(always)]
unsafe fn dot_16(samples: *const i16, taps: *const TapRow, rows: usize) -> __m256i {
    // SAFETY: the caller passes `rows` rows of taps and of samples.
    unsafe {
        let mut sum = _mm256_setzero_si256();
        for row in 0..rows {
            let samples = _mm256_loadu_si256(samples.add(row * ROW_TAPS).cast());
            sum = _mm256_add_epi32(sum, _mm256_madd_epi16(samples, *taps.add(row).cast()));
        }
        sum
    }
}

#[inline(always)]
unsafe fn dot_24(high: *const i16, low: *const u8, taps: *const TapRow, rows: usize) -> __m256i {
    // SAFETY: the caller passes `rows` rows of taps and of both parts of the samples.
    unsafe {
        let mut sum = _mm256_setzero_si256();
        for row in 0..rows {
            let low = _mm256_cvtepu8_epi16(_mm_loadu_si128(low.add(row * ROW_TAPS).cast()));
            sum = _mm256_add_epi32(sum, _mm256_madd_epi16(low, *taps.add(row).cast()));
        }
        _mm256_add_epi32(dot_16(high, taps, rows), _mm256_srai_epi32::<8>(sum))
    }
}

#[inline(always)]
unsafe fn dot_float(samples: *const f32, taps: *const TapRow, rows: usize) -> __m256 {
    // SAFETY: the caller passes `rows` rows of taps and of samples; a row is two halves of 8.
    unsafe {
        let mut sum = _mm256_setzero_ps();
        for half in 0..2 * rows {
            let taps = _mm256_cvtepi32_ps(_mm256_cvtepi16_epi32(*taps.cast::<__m128i>().add(half)));
            sum = _mm256_fmadd_ps(_mm256_loadu_ps(samples.add(8 * half)), taps, sum);
        }
        sum
    }
}
