//! What is found about one pipe: its markers, its fit, and trial key-ups in each mode.

use serde::Serialize;

use super::chord::HeardKeyUp;
use super::click::{AUDIBLE_DB, Ear};
use super::partials::PartialMeter;
use super::trials::{GOLDEN, KEY_UPS};
use crate::dsp::hertz_of;
use crate::engine::{ReleaseMode, Settings, Splice, SplicePicture};
use crate::organ::Sound;
use crate::sample::{Place, measure_pitch};

pub(super) const MODES: [(ReleaseMode, &str); 3] = [
    (ReleaseMode::Spectral, "spectral"),
    (ReleaseMode::Aligned, "aligned"),
    (ReleaseMode::Plain, "plain"),
];
/// So many damaged partials weigh as much as a click that is just heard.
const MUCH_DAMAGE_PCT: f32 = 10.0;

/// One value for each of [`MODES`].
#[derive(Serialize, Clone, Copy)]
pub(super) struct ByMode {
    pub spectral: f32,
    pub aligned: f32,
    pub plain: f32,
}

impl ByMode {
    pub(super) fn from_fn(value: impl FnMut(usize) -> f32) -> Self {
        let [spectral, aligned, plain] = std::array::from_fn(value);
        Self { spectral, aligned, plain }
    }

    pub(super) fn values(self) -> [f32; 3] {
        [self.spectral, self.aligned, self.plain]
    }
}

/// How well a release joins its sustain.
#[derive(Serialize)]
pub(super) struct ReleaseQuality {
    /// The mean over the loops, up to 1.
    pub correlation: f32,
    /// The straight pieces of the alignment table.
    pub segments: usize,
    pub fade_ms: f32,
    pub damaged_partials_pct: ByMode,
    pub spill_db: ByMode,
    /// The worst of the trials.
    pub click_db: ByMode,
    /// The trial that an aligned fade damages most.
    #[serde(skip)]
    pub worst: Splice,
}

#[derive(Serialize)]
pub(super) struct PipeSurvey {
    pub file: String,
    pub rate: u32,
    pub channels: usize,
    pub frames: usize,
    /// Measured, as a frequency and as a MIDI note.
    pub pitch_hz: Option<f64>,
    pub note: Option<f64>,
    pub stated_note: Option<f64>,
    /// First and last frame.
    pub loops: Vec<[u32; 2]>,
    /// The first frame of the release, in its own recording.
    pub cue: Option<u32>,
    /// Of the pair of attack and release that fits worst.
    pub fit: Option<ReleaseQuality>,
}

impl PipeSurvey {
    /// The key-ups that were `heard` in a chord are judged, or else some of the pipe alone.
    pub(super) fn of(sound: &Sound, heard: &[HeardKeyUp], settings: &Settings) -> Option<Self> {
        let pairs = (0..sound.attacks().len())
            .flat_map(|attack| (0..sound.releases().len()).map(move |release| (attack, release)));
        let fits =
            pairs.filter_map(|pair| Some((pair, sound.alignment(pair.0, pair.1).correlation()?)));
        let worst = fits.min_by(|a, b| a.1.total_cmp(&b.1));
        let (attack_index, release_index) = worst.map_or((0, 0), |(pair, _)| pair);
        let attack = &sound.attacks().get(attack_index)?.attack;
        let (recording, note) = (&attack.recording, measure_pitch(&attack.recording));
        let pitch_hz = note.map(hertz_of);
        let hertz = pitch_hz.or(attack.period().map(|period| f64::from(recording.rate) / period));
        Some(Self {
            file: sound.file.clone(),
            rate: recording.rate,
            channels: recording.pcm.channels(),
            frames: recording.pcm.frames(),
            pitch_hz,
            note,
            stated_note: recording.markers.note,
            loops: attack.loops().iter().map(|round| [round.start, round.end]).collect(),
            cue: sound.releases().get(release_index).map(|choice| choice.release.start),
            fit: worst.zip(hertz).map(|((pair, correlation), hertz)| {
                ReleaseQuality::of(sound, heard, pair, correlation, hertz, settings)
            }),
        })
    }
}

impl ReleaseQuality {
    fn of(
        sound: &Sound,
        heard: &[HeardKeyUp],
        indices: (usize, usize),
        correlation: f32,
        hertz: f64,
        settings: &Settings,
    ) -> Self {
        let (attack, release) = sound.pair(indices.0, indices.1);
        let mut meter = PartialMeter::new(hertz, release.recording.rate);
        let ear = Ear::new(hertz, release.recording.rate);
        let trials: [_; KEY_UPS] = std::array::from_fn(|trial| {
            let loop_index = trial % attack.loops().len();
            let round = attack.loops()[loop_index];
            let laps = 1.0 + ((trial + 1) as f64 * GOLDEN).fract();
            let position = f64::from(round.start) + laps * f64::from(round.frames());
            let splice = Splice::plan(
                sound,
                indices,
                Place { loop_index, position, lapped: true },
                f64::INFINITY,
                1.0,
                settings,
            );
            let heard = heard.get(trial);
            let splice = heard.map_or(splice, |heard| heard.splice);
            let verdicts = MODES.map(|(mode, _)| {
                let mut picture =
                    SplicePicture::with_margin(sound, &splice.in_mode(sound, mode), meter.margin());
                if let Some(heard) = heard.filter(|_| mode == ReleaseMode::Spectral) {
                    for (result, audio) in picture.result.iter_mut().zip(&heard.audio) {
                        for (sample, at) in
                            result.iter_mut().zip(heard.key_up as isize - picture.key_up as isize..)
                        {
                            *sample = audio.get(at as usize).copied().unwrap_or(0.0);
                        }
                    }
                }
                let tracks = meter.tracks(&picture);
                let damaged = tracks.iter().filter(|track| track.is_damaged()).count();
                let click_db = ear.clicks_db(&picture).into_iter().fold(0.0, f32::max);
                [damaged as f32 / tracks.len() as f32, meter.spill(&picture), click_db]
            });
            (splice, verdicts)
        });
        let mean = |mode: usize, figure: usize| {
            trials.iter().map(|(_, verdicts)| verdicts[mode][figure]).sum::<f32>() / KEY_UPS as f32
        };
        let worst = trials
            .iter()
            .fold(&trials[0], |worst, trial| if trial.1[1] > worst.1[1] { trial } else { worst })
            .0;
        Self {
            correlation,
            segments: sound.alignment(indices.0, indices.1).segments(),
            fade_ms: (1000.0 * worst.fade / f64::from(attack.recording.rate)) as f32,
            damaged_partials_pct: ByMode::from_fn(|mode| 100.0 * mean(mode, 0)),
            spill_db: ByMode::from_fn(|mode| 10.0 * mean(mode, 1).max(1e-12).log10()),
            click_db: ByMode::from_fn(|mode| {
                trials.iter().map(|(_, verdicts)| verdicts[mode][2]).fold(0.0, f32::max)
            }),
            worst,
        }
    }

    /// The damage and the click of the spectral crossfade together, each over what is just too much.
    pub(super) fn badness(&self) -> f32 {
        self.damaged_partials_pct.spectral / MUCH_DAMAGE_PCT + self.click_db.spectral / AUDIBLE_DB
    }
}
