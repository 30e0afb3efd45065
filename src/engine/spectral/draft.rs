//! Where the frames of one correction are gathered, and turned into audio to play.

use std::ops::Range;

use super::layout::{FrameLayout, work};
use super::passage::Recordings;
use super::turn::Angles;
use crate::dsp::raised_cosine;
use crate::dsp::vector::widest;
use crate::engine::SPAN;

/// A correction that starts late sets in over this many times its delay, and at most this share of the fade.
const ONSET_DELAYS: f64 = 4.0;
const ONSET_SHARE: f64 = 0.4;

pub(super) struct Draft<'a> {
    /// The audio from `first_frame` on: `r + (1−b) q` before `finished`, and the sum so far after it.
    pub audio: [&'a mut [f32]; 2],
    pub first_frame: i64,
    pub finished: i64,
    /// Where the correction starts, if the fade has started without it.
    pub onset: Option<i64>,
    /// One for each group of partials.
    pub angles: &'a mut [Angles],
}

impl Draft<'_> {
    #[inline(always)]
    pub(super) fn part(&mut self, Range { start, end }: Range<i64>) -> [&mut [f32]; 2] {
        let part = (start - self.first_frame) as usize..(end - self.first_frame) as usize;
        let [left, right] = &mut self.audio;
        [&mut left[part.clone()], &mut right[part]]
    }

    /// Turns the sums up to a position into audio to play, and returns the work that it took.
    pub(super) fn finish(
        &mut self,
        recordings: &Recordings,
        layout: &FrameLayout,
        end: i64,
    ) -> f32 {
        let start = self.finished;
        widest(
            #[inline(always)]
            || self.weigh(recordings, layout, start..end),
        );
        self.finished = end.max(start);
        work::FRAME * (self.finished - start) as f32
    }

    #[inline(always)]
    fn weigh(
        &mut self,
        recordings: &Recordings,
        layout: &FrameLayout,
        Range { start, end }: Range<i64>,
    ) {
        let each = 1.0 / layout.fade as f32;
        let onset = self.onset.map(|onset| {
            let frames =
                (ONSET_DELAYS * (onset as f64 - layout.entry)).min(ONSET_SHARE * layout.fade);
            onset..onset + 1 + frames as i64
        });
        for first in (start..end).step_by(SPAN) {
            let sums = self.part(first..end.min(first + SPAN as i64));
            let (mut weights, mut recorded) = ([0.0; SPAN], [0.0; SPAN]);
            let (weights, recorded) =
                (&mut weights[..sums[0].len()], &mut recorded[..sums[0].len()]);
            let left = (layout.entry + layout.fade - 0.5 - first as f64) as f32;
            for (weight, at) in weights.iter_mut().zip(0i32..) {
                *weight = raised_cosine((left - at as f32) * each);
            }
            if let Some(onset) = onset.as_ref().filter(|onset| first < onset.end) {
                let (gone, each) =
                    ((first - onset.start) as f32, 1.0 / (onset.end - onset.start) as f32);
                for (weight, at) in weights.iter_mut().zip(0i32..) {
                    *weight *= raised_cosine((gone + at as f32) * each);
                }
            }
            for (channel, sums) in sums.into_iter().enumerate() {
                recordings.arriving(channel, first, recorded);
                for ((sum, recorded), weight) in sums.iter_mut().zip(&*recorded).zip(&*weights) {
                    *sum = recorded + weight * *sum;
                }
            }
        }
    }
}
