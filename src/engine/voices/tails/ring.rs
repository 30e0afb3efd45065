//! The frames of a sum that have been added ahead, at their recordings' rate.

use std::ops::Range;

use crate::dsp::resample::{Gain, Source};
use crate::dsp::vector::widest;

/// A power of two, so that frames can be counted round all of `u32`.
pub(super) const RING_FRAMES: usize = 8192;
/// The channels take turns after so many frames. Memory delivers their planes faster side by side.
const STRIDE: usize = 64;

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
        let planes = &mut self.planes[..1 + usize::from(is_dulled)];
        widest(
            #[inline(always)]
            || {
                for (place, done) in Self::places(first, part.len()) {
                    let from = part.start + done;
                    match gain {
                        Gain::Steady(gain) => {
                            add(planes, place, source, from, weights, |_| std::iter::repeat(gain))
                        }
                        Gain::Varying(gains) => add(planes, place, source, from, weights, |at| {
                            gains[done + at..].iter().copied()
                        }),
                    }
                }
            },
        );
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

/// With the gains from so many frames in.
#[inline(always)]
fn add<G: Iterator<Item = f32>>(
    planes: &mut [[Plane; 2]],
    place: Range<usize>,
    source: Source,
    first: usize,
    weights: Weights,
    gains: impl Fn(usize) -> G,
) {
    let mut done = 0;
    while done < place.len() {
        let frames = STRIDE.min(place.len() - done);
        for (planes, weights) in planes.iter_mut().zip(&weights) {
            for channel in 0..2 {
                let (sums, weight) = (&mut planes[channel][place.start + done..], weights[channel]);
                // A length that is known makes whole vectors.
                match frames {
                    STRIDE => add_channel(
                        &mut sums[..STRIDE],
                        source,
                        channel,
                        first + done,
                        weight,
                        gains(done),
                    ),
                    _ => add_channel(
                        &mut sums[..frames],
                        source,
                        channel,
                        first + done,
                        weight,
                        gains(done),
                    ),
                }
            }
        }
        done += frames;
    }
}

#[inline(always)]
fn add_channel(
    sums: &mut [f32],
    source: Source,
    channel: usize,
    first: usize,
    weight: f32,
    gains: impl Iterator<Item = f32>,
) {
    let frames = sums.len();
    match source {
        Source::Int16(all) => {
            let weight = weight / 32_768.0;
            for ((sum, &sample), gain) in
                sums.iter_mut().zip(&all[channel][first..][..frames]).zip(gains)
            {
                *sum += f32::from(sample) * (gain * weight);
            }
        }
        Source::Int24(high, low) => {
            let weight = weight / 8_388_608.0;
            let samples =
                high[channel][first..][..frames].iter().zip(&low[channel][first..][..frames]);
            for ((sum, (&high, &low)), gain) in sums.iter_mut().zip(samples).zip(gains) {
                *sum += (i32::from(high) << 8 | i32::from(low)) as f32 * (gain * weight);
            }
        }
        Source::Float(all) => {
            for ((sum, &sample), gain) in
                sums.iter_mut().zip(&all[channel][first..][..frames]).zip(gains)
            {
                *sum += sample * (gain * weight);
            }
        }
    }
}
