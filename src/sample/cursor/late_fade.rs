//! The fades of a voice whose chunks come late. It runs on the audio thread.

use crate::dsp::raised_cosine;
use crate::dsp::resample::Mixer;

/// The frames at this rate that a late voice takes to fade out, and to fade in again.
pub(super) const FADE_RATE: f32 = 48_000.0;
pub(super) const FADE_OUT: usize = 2 * Mixer::MAX_FRAMES;
const FADE_IN: usize = 4 * Mixer::MAX_FRAMES;

/// The frames that each fade has run. Neither ever turns round, as the corner in the gain would tick.
#[derive(Clone, Copy)]
pub(super) struct LateFade {
    risen: f32,
    fallen: f32,
}

impl LateFade {
    pub(super) fn new(is_late: bool) -> Self {
        Self { risen: FADE_IN as f32, fallen: if is_late { FADE_OUT as f32 } else { 0.0 } }
    }

    #[inline]
    pub(super) fn is_whole(self) -> bool {
        self.risen == FADE_IN as f32 && self.fallen == 0.0
    }

    /// Multiplies the gains of the next frames, each of which lasts `pace` frames at [`FADE_RATE`].
    pub(super) fn apply(&mut self, is_late: bool, pace: f32, gains: &mut [f32]) {
        if self.fallen == FADE_OUT as f32 && !is_late {
            *self = Self { risen: 0.0, fallen: 0.0 };
        }
        let Self { risen, fallen } = *self;
        let falling = if is_late || fallen > 0.0 { pace } else { 0.0 };
        for (index, gain) in gains.iter_mut().enumerate() {
            let rise = raised_cosine((risen + pace * index as f32) / FADE_IN as f32);
            let fall = raised_cosine(1.0 - (fallen + falling * index as f32) / FADE_OUT as f32);
            *gain *= rise * fall.max(0.0);
        }
        self.risen = (risen + pace * gains.len() as f32).min(FADE_IN as f32);
        self.fallen = (fallen + falling * gains.len() as f32).min(FADE_OUT as f32);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fades_take_as_long_at_any_rate() {
        for rate in [44_100.0, 96_000.0, 192_000.0] {
            let mut late_fade = LateFade::new(false);
            for (is_late, frames) in [(true, FADE_OUT), (false, FADE_IN)] {
                let mut gains = [1.0; 4096];
                late_fade.apply(is_late, FADE_RATE / rate, &mut gains);
                let half = gains.iter().position(|&gain| (gain < 0.5) == is_late).unwrap();
                assert!((half as f32 * FADE_RATE / rate - frames as f32 / 2.0).abs() < 1.5);
            }
        }
    }

    #[test]
    fn whenever_chunks_come_and_go_the_gain_has_no_corner_and_is_gone_in_time() {
        let mut random = fastrand::Rng::with_seed(0);
        let (mut late_fade, mut gains) = (LateFade::new(false), Vec::new());
        let (mut is_late, mut since) = (false, 0);
        let mut settled = [0; 2];
        for _ in 0..5000 {
            if random.u8(..6) == 0 {
                (is_late, since) = (!is_late, 0);
            }
            let mut span = vec![1.0; random.usize(1..=Mixer::MAX_FRAMES)];
            late_fade.apply(is_late, 1.0, &mut span);
            if since >= if is_late { FADE_OUT } else { FADE_OUT + Mixer::MAX_FRAMES + FADE_IN } {
                assert!(span.iter().all(|gain| (gain - f32::from(!is_late)).abs() < 1e-6));
                assert_eq!(late_fade.is_whole(), !is_late);
                settled[usize::from(is_late)] += 1;
            }
            since += span.len();
            gains.extend(span);
        }
        let bends = gains.windows(3).map(|it| (it[0] + it[2] - 2.0 * it[1]).abs());
        let sharpest = bends.fold(0.0, f32::max);
        assert!(sharpest < 1.5e-4 && settled.iter().all(|&it| it > 100), "{sharpest} {settled:?}");
    }
}
