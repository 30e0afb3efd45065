//! The order in which a recording's frames are heard: straight through, or round a loop for ever.
//!
//! Positions on a course keep counting past the end of its loop, so whatever looks ahead of a
//! voice, be it a filter or a correlation, sees what will really be played.

use std::ops::Range;

use super::{Pcm, PcmAccess};
use crate::dsp::raised_cosine;

/// A stretch of a recording that repeats while the key is held.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub struct Loop {
    /// The first frame.
    pub start: u32,
    /// The last frame, which is played too.
    pub end: u32,
}

impl Loop {
    /// The length in frames.
    pub fn frames(self) -> u32 {
        self.end - self.start + 1
    }

    /// Whether the loop runs forwards and lies inside audio of this length.
    pub fn fits(self, frames: usize) -> bool {
        self.start < self.end && (self.end as usize) < frames
    }
}

/// One way through a recording.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Course {
    /// Straight on, and silent from `end`.
    Once {
        /// One past the last frame.
        end: u32,
    },
    /// Straight on to the end of a loop, then round it.
    Looped {
        /// The loop.
        round: Loop,
        /// How many of its last frames blend into those before its start.
        crossfade: u32,
    },
}

impl Course {
    /// Below this position, what is heard is just the recording.
    pub fn plain_until(self) -> u32 {
        match self {
            Self::Once { end } => end,
            Self::Looped { round, crossfade } => round.end + 1 - crossfade,
        }
    }

    /// The frame of the recording that a position falls on.
    pub fn frame_at(self, position: f64) -> f64 {
        match self {
            Self::Looped { round, .. } if position >= f64::from(round.end) + 1.0 => {
                let start = f64::from(round.start);
                start + (position - start) % f64::from(round.frames())
            }
            _ => position,
        }
    }

    /// Fills `out` with what is heard in one channel from position `start` on.
    pub fn read(self, pcm: &Pcm, channel: usize, start: i64, out: &mut [f32]) {
        self.play(pcm.access(), channel, start, out);
    }

    /// Lends each run of frames that some positions are made from, with the first of those positions.
    pub(crate) fn each_run(self, positions: Range<i64>, mut take: impl FnMut(Range<i64>, i64)) {
        let plain_until = i64::from(self.plain_until());
        let Self::Looped { round, .. } = self else {
            return take(positions.start..positions.end.min(plain_until), positions.start);
        };
        let (lap, end) = (i64::from(round.frames()), i64::from(round.end) + 1);
        let (mut position, mut frame) =
            (positions.start, self.frame_at(positions.start as f64) as i64);
        // After one whole lap there is nothing new.
        for _ in 0..2 {
            let last = end.min(frame + positions.end - position);
            take(frame..last, position);
            if last > plain_until {
                let blended = frame.max(plain_until);
                take(blended - lap..last - lap, position + blended - frame);
            }
            (position, frame) = (position + last - frame, round.start.into());
            if position >= positions.end {
                return;
            }
        }
    }

    /// Starts to bring what some positions are made from into the processor's cache.
    pub(crate) fn prefetch(self, pcm: &Pcm, positions: Range<i64>) {
        self.each_run(positions, |frames, _| pcm.prefetch(frames));
    }

    /// Whether some positions can be read without a gap.
    pub(crate) fn is_there(self, access: PcmAccess, positions: Range<i64>) -> bool {
        let Some(streamed) = access.pcm.streamed() else { return true };
        let mut is_there = true;
        self.each_run(positions, |frames, _| is_there &= streamed.has(frames, access.waits));
        is_there
    }

    /// [`Self::read`], for an access that may not wait.
    pub(crate) fn play(self, pcm: PcmAccess, channel: usize, start: i64, out: &mut [f32]) {
        let plain_until = i64::from(self.plain_until());
        let Self::Looped { round, crossfade } = self else {
            let (heard, after) =
                out.split_at_mut((plain_until - start).clamp(0, out.len() as i64) as usize);
            pcm.read(channel, start, heard);
            after.fill(0.0);
            return;
        };
        let (mut frame, mut rest) = (self.frame_at(start as f64) as i64, out);
        let mut before_start = [0.0; 64];
        while !rest.is_empty() {
            let blended = frame >= plain_until;
            let room = match blended {
                true => (i64::from(round.end) + 1 - frame).min(before_start.len() as i64),
                false => plain_until - frame,
            };
            let (piece, later) = rest.split_at_mut(rest.len().min(room as usize));
            pcm.read(channel, frame, piece);
            if blended {
                pcm.read(
                    channel,
                    frame - i64::from(round.frames()),
                    &mut before_start[..piece.len()],
                );
                for ((sample, other), done) in
                    piece.iter_mut().zip(before_start).zip(frame - plain_until..)
                {
                    *sample +=
                        (other - *sample) * raised_cosine((done as f32 + 0.5) / crossfade as f32);
                }
            }
            frame += piece.len() as i64;
            if frame > i64::from(round.end) {
                frame = round.start.into();
            }
            rest = later;
        }
    }

    /// Both channels of what is heard from position `start` on. It allocates.
    pub fn excerpt(self, pcm: &Pcm, start: i64, frames: usize) -> [Vec<f32>; 2] {
        [0, 1].map(|channel| {
            let mut out = vec![0.0; frames];
            self.read(pcm, channel, start, &mut out);
            out
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::Samples;

    fn ramp() -> Pcm {
        Pcm::new(Samples::Float((0..400u16).map(f32::from).collect()), false)
    }

    #[test]
    fn a_loop_plays_its_last_frame_and_then_its_first() {
        let course = Course::Looped { round: Loop { start: 5, end: 7 }, crossfade: 0 };
        assert_eq!(course.excerpt(&ramp(), 4, 9)[1], [4.0, 5.0, 6.0, 7.0, 5.0, 6.0, 7.0, 5.0, 6.0]);
        assert_eq!(course.excerpt(&ramp(), 9, 3)[0], [6.0, 7.0, 5.0]);
    }

    #[test]
    fn there_is_silence_before_the_audio_and_after_the_end() {
        assert_eq!(
            Course::Once { end: 3 }.excerpt(&ramp(), -2, 7)[0],
            [0.0, 0.0, 0.0, 1.0, 2.0, 0.0, 0.0]
        );
    }

    #[test]
    fn a_loop_crossfade_blends_into_the_audio_before_the_start() {
        let course = Course::Looped { round: Loop { start: 100, end: 299 }, crossfade: 100 };
        for (index, heard) in course.excerpt(&ramp(), 400, 100)[0].iter().enumerate() {
            let blend = (std::f32::consts::FRAC_PI_2 * (index as f32 + 0.5) / 100.0).sin().powi(2);
            assert!((heard - (200.0 + index as f32 - 200.0 * blend)).abs() < 1e-3);
        }
    }
}
