//! The frames of a sum that have been added ahead, at their recordings' rate.

use std::ops::Range;

use crate::dsp::resample::{Gain, Source};
use crate::dsp::vector::widest;

/// A power of two, so that frames can be counted round all of `u32`.
pub(super) const RING_FRAMES: usize = 2048;

/// A tail's factors on its left and right channel: straight to the output, and through the swell's low-pass.
pub(super) type Weights = [[f32; 2]; 2];

type Plane = [f32; RING_FRAMES];

#[derive(Clone)]
#[repr(C, align(64))]
pub(super) struct Ring {
    /// In the order of [`Weights`].
    planes: [[Plane; 2]; 2],
    /// Whether the second pair has been added to.
    pub is_dulled: bool,
}

impl Ring {
    pub(super) const SILENT: Self = Self { planes: [[[0.0; RING_FRAMES]; 2]; 2], is_dulled: false };

    /// Where some frames lie, each part with the frames before it.
    fn places(first: u32, frames: usize) -> impl Iterator<Item = (Range<usize>, usize)> {
        let start = first as usize % RING_FRAMES;
        let fitting = frames.min(RING_FRAMES - start);
        let parts = [(start..start + fitting, 0), (0..frames - fitting, fitting)];
        parts.into_iter().filter(|(place, _)| !place.is_empty())
    }

    /// Adds a part of some audio, from a frame of the ring on.
    pub(super) fn add(
        &mut self,
        first: u32,
        source: Source,
        part: Range<usize>,
        gain: Gain,
        weights: Weights,
    ) {
        let is_dulled = weights[1] != [0.0; 2];
        self.is_dulled |= is_dulled;
        for (place, done) in Self::places(first, part.len()) {
            for (planes, weights) in
                self.planes.iter_mut().zip(weights).take(1 + usize::from(is_dulled))
            {
                let sums = planes.each_mut().map(|plane| &mut plane[place.clone()]);
                widest(
                    #[inline(always)]
                    || match gain {
                        Gain::Steady(gain) => {
                            add(sums, source, part.start + done, weights, std::iter::repeat(gain))
                        }
                        Gain::Varying(gains) => add(
                            sums,
                            source,
                            part.start + done,
                            weights,
                            gains[done..].iter().copied(),
                        ),
                    },
                );
            }
        }
    }

    /// Some frames of one pair in one piece, by way of `spare` if they go round the end.
    pub(super) fn read<'a>(
        &'a self,
        pair: usize,
        first: u32,
        frames: usize,
        spare: [&'a mut [f32]; 2],
    ) -> [&'a [f32]; 2] {
        let (start, [left, right]) = (first as usize % RING_FRAMES, &self.planes[pair]);
        if start + frames <= RING_FRAMES {
            return [&left[start..][..frames], &right[start..][..frames]];
        }
        for (place, done) in Self::places(first, frames) {
            spare[0][done..][..place.len()].copy_from_slice(&left[place.clone()]);
            spare[1][done..][..place.len()].copy_from_slice(&right[place]);
        }
        spare.map(|channel| &channel[..frames])
    }

    /// Silences frames that have been played, for their next time round.
    pub(super) fn clear(&mut self, first: u32, frames: usize) {
        for plane in self.planes[..1 + usize::from(self.is_dulled)].as_flattened_mut() {
            for (place, _) in Self::places(first, frames) {
                plane[place].fill(0.0);
            }
        }
    }
}

#[inline(always)]
fn add(
    sums: [&mut [f32]; 2],
    source: Source,
    first: usize,
    weights: [f32; 2],
    gains: impl Iterator<Item = f32> + Clone,
) {
    for (channel, sums) in sums.into_iter().enumerate() {
        let (part, gains) = (first..first + sums.len(), gains.clone());
        match source {
            Source::Int16(all) => {
                let weight = weights[channel] / 32_768.0;
                for ((sum, &sample), gain) in sums.iter_mut().zip(&all[channel][part]).zip(gains) {
                    *sum += f32::from(sample) * (gain * weight);
                }
            }
            Source::Int24(high, low) => {
                let weight = weights[channel] / 8_388_608.0;
                let samples = high[channel][part.clone()].iter().zip(&low[channel][part]);
                for ((sum, (&high, &low)), gain) in sums.iter_mut().zip(samples).zip(gains) {
                    *sum += (i32::from(high) << 8 | i32::from(low)) as f32 * (gain * weight);
                }
            }
            Source::Float(all) => {
                for ((sum, &sample), gain) in sums.iter_mut().zip(&all[channel][part]).zip(gains) {
                    *sum += sample * (gain * weights[channel]);
                }
            }
        }
    }
}
