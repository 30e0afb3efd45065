//! The resampling kernel in 128-bit vectors, for any processor. `avx2` and `neon` are its twins.

use bytemuck::cast;
use wide::{f32x4, i16x8, i32x4, u8x16};

use super::filter::{ROW_TAPS, TapRow};
use super::source::Source;
use super::stream::{Checked, PartialSums, Stream};

/// Adds one frame of the stream to each of `sums`.
pub(super) fn add(checked: &Checked, sums: &mut [PartialSums], gains: impl Iterator<Item = f32>) {
    let stream = checked.stream();
    match stream.filter.rows_per_phase {
        1 => add_rows(stream, 1, sums, gains),
        rows => add_rows(stream, rows, sums, gains),
    }
}

/// Inlined into each arm of [`add`], so that the loop over a single row disappears.
#[inline(always)]
fn add_rows(
    stream: &Stream,
    rows: usize,
    sums: &mut [PartialSums],
    gains: impl Iterator<Item = f32>,
) {
    match stream.source {
        Source::Int16(channels) => each_frame(stream, rows, sums, gains, |channel, at, taps| {
            dot_16(&channels[channel][at..at + rows * ROW_TAPS], taps).round_float()
        }),
        Source::Int24(high, low) => each_frame(stream, rows, sums, gains, |channel, at, taps| {
            let read = at..at + rows * ROW_TAPS;
            let low: i32x4 = dot_8(&low[channel][read.clone()], taps) >> 8;
            (dot_16(&high[channel][read], taps) + low).round_float()
        }),
        Source::Float(channels) => each_frame(stream, rows, sums, gains, |channel, at, taps| {
            dot_float(&channels[channel][at..at + rows * ROW_TAPS], taps)
        }),
    }
}

#[inline(always)]
fn each_frame(
    stream: &Stream,
    rows: usize,
    sums: &mut [PartialSums],
    gains: impl Iterator<Item = f32>,
    dot: impl Fn(usize, usize, &[TapRow]) -> f32x4,
) {
    let (table, shift) = (&stream.filter.rows[..], 32 - stream.filter.phase_bits);
    let (mut position, step) = (stream.position, stream.step);
    for (lanes, gain) in sums.iter_mut().zip(gains) {
        let first = (position as u32 >> shift) as usize * rows;
        let (at, taps) = ((position >> 32) as usize, &table[first..first + rows]);
        let both = [dot(0, at, taps), dot(1, at, taps)];
        for (lanes, sum) in lanes.0.iter_mut().zip(both) {
            *lanes = (f32x4::from(*lanes) + sum * gain).to_array();
        }
        position += step;
    }
}

#[inline(always)]
fn dot_halves(samples: impl Iterator<Item = [i16x8; 2]>, taps: &[TapRow]) -> i32x4 {
    samples.zip(taps).fold(i32x4::ZERO, |sum, ([early, late], row)| {
        let [early_taps, late_taps]: [i16x8; 2] = cast(row.0);
        sum + early.dot(early_taps) + late.dot(late_taps)
    })
}

#[inline(always)]
fn dot_16(samples: &[i16], taps: &[TapRow]) -> i32x4 {
    dot_halves(samples.as_chunks::<ROW_TAPS>().0.iter().map(|&row| cast(row)), taps)
}

#[inline(always)]
fn dot_8(samples: &[u8], taps: &[TapRow]) -> i32x4 {
    let rows = samples.as_chunks::<ROW_TAPS>().0.iter().map(|&row| u8x16::from(row));
    dot_halves(rows.map(|row| [i16x8::from_u8x16_low(row), i16x8::from_u8x16_high(row)]), taps)
}

#[inline(always)]
fn dot_float(samples: &[f32], taps: &[TapRow]) -> f32x4 {
    let mut sum = f32x4::ZERO;
    for (&samples, row) in samples.as_chunks::<ROW_TAPS>().0.iter().zip(taps) {
        let [samples, taps]: [[f32x4; 4]; 2] = cast([samples, row.0.map(f32::from)]);
        sum += (samples[0] * taps[0] + samples[1] * taps[1])
            + (samples[2] * taps[2] + samples[3] * taps[3]);
    }
    sum
}
