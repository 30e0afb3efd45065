//! Delays the sound on its way into a room. A new delay is crossfaded to, so no pitch bends.

use crate::dsp::raised_cosine;
use crate::engine::{Block, resident};

/// The longest delay.
pub(crate) const MOST_PREDELAY_MS: f32 = 500.0;
const CROSSFADE_SECONDS: f32 = 0.03;

/// To the nearest frame.
pub(super) fn frames_of(ms: f32, rate: f32) -> usize {
    (ms.clamp(0.0, MOST_PREDELAY_MS) * rate / 1000.0).round() as usize
}

pub(super) struct Predelay {
    /// Its length is a power of two.
    ring: Vec<[f32; 2]>,
    /// Since the last reset. What the ring holds from before that counts as silence.
    written: usize,
    /// The delays that are faded from and to, and the frames that this takes and has left.
    from: usize,
    to: usize,
    fade_frames: usize,
    fade_left: usize,
}

impl Predelay {
    pub(super) fn new(rate: f32) -> Self {
        let length = (frames_of(MOST_PREDELAY_MS, rate) + 1).next_power_of_two();
        let fade_frames = (CROSSFADE_SECONDS * rate) as usize + 1;
        let ring = resident::filled([0.0; 2], length);
        Self { ring, written: 0, from: 0, to: 0, fade_frames, fade_left: 0 }
    }

    /// Forgets all input, and takes a delay at once.
    pub(super) fn reset(&mut self, delay: usize) {
        (self.written, self.from, self.to, self.fade_left) = (0, delay, delay, 0);
    }

    /// A `delay` that changes during a crossfade is taken up after it.
    pub(super) fn process(&mut self, [left, right]: &mut Block, frames: usize, delay: usize) {
        let mask = self.ring.len() - 1;
        for (left, right) in left.iter_mut().zip(right).take(frames) {
            if self.fade_left == 0 && delay != self.to {
                (self.from, self.to, self.fade_left) = (self.to, delay, self.fade_frames);
            }
            self.ring[self.written & mask] = [*left, *right];
            let tap =
                |delay| self.written.checked_sub(delay).map_or([0.0; 2], |at| self.ring[at & mask]);
            [*left, *right] = tap(self.to);
            if self.fade_left > 0 {
                let share = raised_cosine(self.fade_left as f32 / self.fade_frames as f32);
                let old = tap(self.from);
                *left += share * (old[0] - *left);
                *right += share * (old[1] - *right);
                self.fade_left -= 1;
            }
            self.written += 1;
        }
    }
}
