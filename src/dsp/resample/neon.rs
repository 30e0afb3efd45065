//! The resampling kernel for 64-bit ARM. `portable` is its twin.
//!
//! NEON multiplies, widens and adds in one instruction, where the portable kernel must add
//! neighbouring products in another. So a lane holds every fourth tap here. Those total less than
//! 2 in size, and 32 bits hold their sum.
#![expect(unsafe_code)]

use std::arch::aarch64::*;

use super::filter::{ROW_TAPS, TapRow};
use super::source::Source;
use super::stream::{Checked, PartialSums, Stream};

/// Adds one frame of the stream to each of `sums`.
///
/// # Safety
/// The stream was checked for `sums.len()` frames.
pub(super) unsafe fn add(
    checked: &Checked,
    sums: &mut [PartialSums],
    gains: impl Iterator<Item = f32>,
) {
    let (stream, frames) = (checked.stream(), sums.iter_mut().zip(gains));
    // SAFETY: the caller's.
    unsafe {
        match stream.filter.rows_per_phase {
            1 => add_rows(stream, 1, frames),
            2 => add_rows(stream, 2, frames),
            rows => add_rows(stream, rows, frames),
        }
    }
}

/// Inlined into each arm of [`add`], so that the loops over common row counts unroll.
#[inline(always)]
unsafe fn add_rows<'a>(
    stream: &Stream,
    rows: usize,
    frames: impl Iterator<Item = (&'a mut PartialSums, f32)>,
) {
    // SAFETY: every 64-bit ARM processor has NEON. The stream was checked, so a row of samples
    // follows each `at`.
    unsafe {
        let zero = vdupq_n_s32(0);
        match stream.source {
            Source::Int16(channels) => each_frame(
                stream,
                rows,
                frames,
                zero,
                |sum, channel, at, row| dot(sum, load_16(channels[channel].as_ptr().add(at)), row),
                |sum| vcvtq_f32_s32(sum),
            ),
            Source::Int24(high, low) => each_frame(
                stream,
                rows,
                frames,
                [zero; 2],
                |[upper, lower], channel, at, row| {
                    let high = load_16(high[channel].as_ptr().add(at));
                    let low = load_8(low[channel].as_ptr().add(at));
                    [dot(upper, high, row), dot(lower, low, row)]
                },
                |[upper, lower]| vcvtq_f32_s32(vsraq_n_s32::<8>(upper, lower)),
            ),
            Source::Float(channels) => each_frame(
                stream,
                rows,
                frames,
                // Adding to this zero changes no number, so the first addition is compiled away.
                vdupq_n_f32(-0.0),
                |sum, channel, at, row| dot_float(sum, channels[channel].as_ptr().add(at), row),
                |sum| sum,
            ),
        }
    }
}

/// `add_row` takes a sum, a channel, a source frame and the row of taps that starts there.
#[inline(always)]
unsafe fn each_frame<'a, Sum: Copy>(
    stream: &Stream,
    rows: usize,
    frames: impl Iterator<Item = (&'a mut PartialSums, f32)>,
    zero: Sum,
    add_row: impl Fn(Sum, usize, usize, &TapRow) -> Sum,
    finish: impl Fn(Sum) -> float32x4_t,
) {
    let (table, shift) = (stream.filter.rows.as_ptr(), 32 - stream.filter.phase_bits);
    let mut position = stream.position;
    for (PartialSums(lanes), gain) in frames {
        let (first, at) = ((position as u32 >> shift) as usize * rows, (position >> 32) as usize);
        let [mut left, mut right] = [zero; 2];
        for index in 0..rows {
            // SAFETY: a phase has `phase_bits` bits, so its rows are in the table.
            let (row, at) = (unsafe { &*table.add(first + index) }, at + index * ROW_TAPS);
            [left, right] = [add_row(left, 0, at, row), add_row(right, 1, at, row)];
        }
        let lanes = lanes.as_mut_ptr().cast::<f32>();
        // SAFETY: there are four lanes of each channel.
        unsafe {
            let left = vfmaq_n_f32(vld1q_f32(lanes), finish(left), gain);
            let right = vfmaq_n_f32(vld1q_f32(lanes.add(4)), finish(right), gain);
            vst1q_f32(lanes, left);
            vst1q_f32(lanes.add(4), right);
        }
        position += stream.step;
    }
}

#[inline(always)]
unsafe fn load_16(samples: *const i16) -> [int16x8_t; 2] {
    // SAFETY: the caller passes a row of samples.
    unsafe { [vld1q_s16(samples), vld1q_s16(samples.add(8))] }
}

#[inline(always)]
unsafe fn load_8(samples: *const u8) -> [int16x8_t; 2] {
    // SAFETY: the caller passes a row of samples.
    unsafe {
        let bytes = vld1q_u8(samples);
        let (early, late) = (vmovl_u8(vget_low_u8(bytes)), vmovl_high_u8(bytes));
        [vreinterpretq_s16_u16(early), vreinterpretq_s16_u16(late)]
    }
}

#[inline(always)]
fn dot(mut sum: int32x4_t, samples: [int16x8_t; 2], row: &TapRow) -> int32x4_t {
    // SAFETY: the taps are a row, and only NEON is needed.
    unsafe {
        let taps = load_16(row.0.as_ptr());
        for half in 0..2 {
            sum = vmlal_s16(sum, vget_low_s16(samples[half]), vget_low_s16(taps[half]));
            sum = vmlal_high_s16(sum, samples[half], taps[half]);
        }
    }
    sum
}

#[inline(always)]
unsafe fn dot_float(mut sum: float32x4_t, samples: *const f32, row: &TapRow) -> float32x4_t {
    for at in [0, 4, 8, 12] {
        // SAFETY: the caller passes a row of samples, which is as long as that of the taps.
        unsafe {
            let taps = vcvtq_f32_s32(vmovl_s16(vld1_s16(row.0.as_ptr().add(at))));
            sum = vfmaq_f32(sum, vld1q_f32(samples.add(at)), taps);
        }
    }
    sum
}
