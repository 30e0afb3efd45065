//! The resampling kernel for AVX-512 with VNNI. It takes two frames at a time, and gives just what `avx2` does.
#![expect(unsafe_code)]

use std::arch::x86_64::*;

use super::avx2;
use super::filter::{ROW_TAPS, TapRow};
use super::source::Source;
use super::stream::{Checked, PartialSums, Stream};

/// Adds one frame of the stream to each of `sums`.
///
/// # Safety
/// The processor has AVX-512 with VNNI, and the stream was checked for `sums.len()` frames.
#[target_feature(enable = "avx2,fma,avx512f,avx512bw,avx512dq,avx512vl,avx512vnni")]
pub(super) unsafe fn add(
    checked: &Checked,
    sums: &mut [PartialSums],
    mut gains: impl Iterator<Item = f32>,
) {
    let stream = checked.stream();
    // SAFETY: the caller's. The last frame is one of those that were checked.
    unsafe {
        if matches!(stream.source, Source::Float(_)) {
            return avx2::add(checked, sums, gains);
        }
        let (pairs, rest) = sums.as_chunks_mut();
        match stream.filter.rows_per_phase {
            1 => add_rows(stream, 1, pairs, &mut gains),
            2 => add_rows(stream, 2, pairs, &mut gains),
            rows => add_rows(stream, rows, pairs, &mut gains),
        }
        if !rest.is_empty() {
            avx2::add(&checked.after(2 * pairs.len()), rest, gains);
        }
    }
}

/// Inlined into each arm of [`add`], so that the loops over common row counts unroll.
#[inline(always)]
unsafe fn add_rows(
    stream: &Stream,
    rows: usize,
    pairs: &mut [[PartialSums; 2]],
    gains: &mut impl Iterator<Item = f32>,
) {
    let filter = stream.filter;
    let (table, shift) = (filter.rows.as_ptr(), 32 - filter.phase_bits);
    let (mut position, step) = (stream.position, stream.step);
    // Runs `$sum` for each frame, with `$at` its first source frame and `$taps` its first row.
    macro_rules! each_frame {
        (|$at:ident, $taps:ident| $sum:expr) => {
            for pair in pairs {
                let mut both = [_mm512_setzero_si512(); 2];
                for sum in &mut both {
                    let $at = (position >> 32) as usize;
                    let $taps = table.add((position as u32 >> shift) as usize * rows);
                    *sum = $sum;
                    position += step;
                }
                let early = _mm512_shuffle_i32x4::<0x88>(both[0], both[1]);
                let late = _mm512_shuffle_i32x4::<0xDD>(both[0], both[1]);
                let sums = _mm512_cvtepi32_ps(_mm512_add_epi32(early, late));
                let first = _mm512_set1_ps(gains.next().unwrap_or(0.0));
                let gain = _mm512_mask_blend_ps(
                    0xFF00,
                    first,
                    _mm512_set1_ps(gains.next().unwrap_or(0.0)),
                );
                let lanes = pair.as_mut_ptr().cast::<f32>();
                _mm512_storeu_ps(lanes, _mm512_fmadd_ps(sums, gain, _mm512_loadu_ps(lanes)));
            }
        };
    }
    // SAFETY: a phase has `phase_bits` bits, so its rows are in the table. The stream was checked,
    // so `rows * ROW_TAPS` samples follow each `at`.
    unsafe {
        match stream.source {
            Source::Int16(high) => {
                each_frame!(|at, taps| add_dot_16(_mm512_setzero_si512(), high, at, taps, rows))
            }
            Source::Int24(high, low) => each_frame!(|at, taps| {
                let low = _mm512_srai_epi32::<8>(dot_8(low, at, taps, rows));
                add_dot_16(low, high, at, taps, rows)
            }),
            Source::Float(_) => {}
        }
    }
}

/// Eight sums of the left channel, then eight of the right.
#[inline(always)]
unsafe fn add_dot_16(
    mut sum: __m512i,
    channels: [&[i16]; 2],
    at: usize,
    taps: *const TapRow,
    rows: usize,
) -> __m512i {
    // SAFETY: the caller passes `rows` rows of taps and of samples.
    unsafe {
        for row in 0..rows {
            let left = _mm256_loadu_si256(channels[0].as_ptr().add(at + row * ROW_TAPS).cast());
            let right = _mm256_loadu_si256(channels[1].as_ptr().add(at + row * ROW_TAPS).cast());
            let samples = _mm512_inserti64x4::<1>(_mm512_castsi256_si512(left), right);
            sum = _mm512_dpwssd_epi32(sum, samples, _mm512_broadcast_i64x4(*taps.add(row).cast()));
        }
        sum
    }
}

#[inline(always)]
unsafe fn dot_8(channels: [&[u8]; 2], at: usize, taps: *const TapRow, rows: usize) -> __m512i {
    // SAFETY: the caller passes `rows` rows of taps and of samples.
    unsafe {
        let mut sum = _mm512_setzero_si512();
        for row in 0..rows {
            let left = channels[0].as_ptr().add(at + row * ROW_TAPS);
            let right = channels[1].as_ptr().add(at + row * ROW_TAPS);
            let samples = _mm512_cvtepu8_epi16(_mm256_loadu2_m128i(right.cast(), left.cast()));
            sum = _mm512_dpwssd_epi32(sum, samples, _mm512_broadcast_i64x4(*taps.add(row).cast()));
        }
        sum
    }
}
