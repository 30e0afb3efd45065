//! One key-up as audio to look at or to measure. It allocates, so the audio thread never makes one.

use super::correction::Correction;
use super::corrector::{Corrector, FrameCursor};
use super::draft::Draft;
use super::passage::{Passage, Resampler};
use crate::dsp::raised_cosine;
use crate::engine::{ReleaseMode, Splice};
use crate::organ::Sound;

/// Both channels of what goes into a key-up and what comes out, before the pipe's own level and
/// transposition. All have one length.
#[derive(Debug, Clone, PartialEq)]
pub struct SplicePicture {
    /// Frames per second: that of the release's recording.
    pub rate: u32,
    /// The frame at which the key goes up.
    pub key_up: usize,
    /// The frames that the fade takes.
    pub fade: usize,
    /// The note as it would have gone on.
    pub sustain: [Vec<f32>; 2],
    /// The release at the splice's offset and gain.
    pub release: [Vec<f32>; 2],
    /// What is heard.
    pub result: [Vec<f32>; 2],
}

impl SplicePicture {
    /// The fade, with a third as much before and after it.
    pub fn new(sound: &Sound, splice: &Splice) -> Self {
        Self::with_margin(sound, splice, splice.fade as usize / 3)
    }

    /// The fade, with `margin` frames before and after it.
    pub fn with_margin(sound: &Sound, splice: &Splice, margin: usize) -> Self {
        let (attack, release) = sound.pair(splice.attack, splice.release);
        let rate = release.recording.rate;
        let fade = splice.fade * f64::from(rate) / f64::from(attack.recording.rate);
        let passage = Passage::of(splice, sound);
        let recordings = passage.recordings(sound, true);
        let (first_frame, frames) =
            (recordings.entry as i64 - margin as i64, fade as usize + 2 * margin + 2);
        let after = first_frame as f64 - recordings.entry;

        let mut sustain = [vec![0.0; frames], vec![0.0; frames]];
        let out = sustain.each_mut().map(|all| &mut all[..]);
        recordings.leaving_exactly(first_frame, out, &mut Resampler::new());
        let mut release = release.course().excerpt(&release.recording.pcm, first_frame, frames);
        let mut result = release.clone();
        if let (Correction::Turning(layout, _), ReleaseMode::Spectral) =
            (Correction::of(&passage, sound), splice.mode)
        {
            for channel in result.iter_mut() {
                channel.fill(0.0);
            }
            let (audio, angles) = (
                result.each_mut().map(|all| &mut all[..]),
                &mut vec![Default::default(); layout.groups()],
            );
            let mut draft =
                Draft { audio, first_frame, finished: first_frame, onset: None, angles };
            let (mut corrector, mut progress) =
                (Corrector::new(layout.size), FrameCursor::default());
            while progress.next < layout.frames {
                corrector.add_frame(&recordings, &layout, &mut progress, &mut draft);
            }
            draft.finish(&recordings, &layout, first_frame + frames as i64);
        }
        for sample in release.iter_mut().flatten() {
            *sample *= splice.fit.gain;
        }
        for (result, sustain) in result.iter_mut().zip(&sustain) {
            for (at, (sample, sustain)) in result.iter_mut().zip(sustain).enumerate() {
                let share = ((after + at as f64 + 0.5) / fade) as f32;
                let (rise, sustain) =
                    (raised_cosine(share), sustain * recordings.leaving_gain(share));
                *sample = sustain + (*sample * splice.fit.gain - sustain) * rise;
            }
        }
        Self { rate, key_up: margin, fade: fade.round() as usize, sustain, release, result }
    }
}
