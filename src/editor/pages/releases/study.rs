//! All that the page shows of one key-up, worked out once by a worker thread.

use std::ops::Range;
use std::sync::Arc;

use crate::dsp::energy;
use crate::engine::{Splice, SplicePicture};
use crate::organ::Sound;
use crate::sample::alignment::correlation_curve;
use crate::sample::{Attack, Place, Recording};

/// The columns of a whole waveform.
const COLUMNS: f64 = 900.0;
/// The places in the attack at which its alignment table is looked up.
const PROBES: usize = 150;
/// The periods of the correlation that are shown on either side of the key-up.
const PERIODS: f64 = 3.0;

/// A stretch of a recording.
pub struct Stretch {
    /// Its frames.
    pub frames: Range<u32>,
    /// How long it lasts.
    pub seconds: f64,
    /// The lowest and highest sample of each column.
    pub outline: Vec<[f32; 2]>,
    /// Its RMS level, below and above zero.
    pub body: Vec<[f32; 2]>,
}

/// One key-up, ready to draw.
pub struct Study {
    /// The pipe's recordings.
    pub sound: Arc<Sound>,
    /// The key-up.
    pub splice: Splice,
    /// The attack with its loops, and the release.
    pub stretches: [Stretch; 2],
    /// Alignment points spread over the attack: each one's frame and correlation.
    pub points: Vec<(f64, f32)>,
    /// The correlation round the key-up, which is in its middle, frame by frame.
    pub curve: Vec<f32>,
    /// The alignment points there, in frames from the key-up.
    pub near_points: Vec<f64>,
    /// What goes into the fade and what comes out.
    pub picture: SplicePicture,
}

impl Study {
    /// This reads the whole of both recordings.
    pub fn new(sound: Arc<Sound>, splice: Splice) -> Self {
        let (attack, release) = sound.pair(splice.attack, splice.release);
        let looped = attack.loops().iter().map(|round| round.end + 1).max().unwrap_or(attack.start);
        let is_one_file = Arc::ptr_eq(&attack.recording, &release.recording);
        let end = if is_one_file { looped.max(release.start) } else { looped };
        let parts = [
            (&attack.recording, attack.start..end),
            (&release.recording, release.start..release.end),
        ];
        let seconds = |(recording, frames): &(&Arc<Recording>, Range<u32>)| {
            frames.len() as f64 / f64::from(recording.rate)
        };
        let total: f64 = parts.iter().map(seconds).sum();
        let period = attack.period().unwrap_or(1.0);
        let stretches = parts.map(|part| {
            let (seconds, (recording, frames)) = (seconds(&part), part);
            let columns = (COLUMNS * seconds / total) as usize;
            let (outline, body) = outline(recording, frames.clone(), columns, period).unzip();
            Stretch { frames, seconds, outline, body }
        });

        let rate_ratio = f64::from(release.recording.rate) / f64::from(attack.recording.rate);
        let point_before = |place: Place| {
            let fit = sound.alignment(splice.attack, splice.release).fit(attack, place);
            (place.position - fit.offset / rate_ratio, fit.correlation)
        };
        let loop_index =
            attack.loops().iter().position(|round| round.end + 1 == looped).unwrap_or(0);
        let stride = ((looped - attack.start) as usize / PROBES).max(1);
        let probes = (attack.start..looped).step_by(stride).skip(1);
        let points = probes
            .map(|frame| point_before(Place { loop_index, position: frame.into(), lapped: false }));

        let reach = (PERIODS * period).ceil() as i64;
        let middle = splice.from.position.round() as i64;
        let near = (-reach..=reach).map(|frame| {
            let position = (middle + frame).max(attack.start.into()) as f64;
            point_before(Place { position, ..splice.from }).0 - middle as f64
        });
        let mut near_points: Vec<f64> = near.filter(|point| point.abs() <= reach as f64).collect();
        near_points.dedup_by(|next, last| (*next - *last).abs() < 2.0);
        Self {
            points: points.collect(),
            curve: correlation_curve(
                attack,
                release,
                splice.from.loop_index,
                middle - reach..middle + reach + 1,
            ),
            near_points,
            picture: SplicePicture::new(&sound, &splice),
            stretches,
            splice,
            sound,
        }
    }

    /// The attack that was playing.
    pub fn attack(&self) -> &Attack {
        &self.sound.attacks()[self.splice.attack].attack
    }

    /// How far into the release the splice enters.
    pub fn offset_seconds(&self) -> f64 {
        self.splice.fit.offset / f64::from(self.picture.rate)
    }
}

/// The lowest and the highest of some samples.
pub fn extremes(samples: &[f32]) -> [f32; 2] {
    samples.iter().fold([f32::MAX, f32::MIN], |[low, high], &it| [low.min(it), high.max(it)])
}

/// The extremes and the level of each column. Each is taken over whole periods, or a low pipe
/// would beat against the columns.
fn outline(
    recording: &Recording,
    frames: Range<u32>,
    columns: usize,
    period: f64,
) -> impl Iterator<Item = ([f32; 2], [f32; 2])> {
    let step = frames.len().div_ceil(columns.max(1)).max(1);
    let width = ((step as f64 / period).ceil() * period).ceil() as usize;
    let mut samples = vec![0.0; 2 * width];
    frames.step_by(step).map(move |start| {
        for (channel, half) in samples.chunks_mut(width).enumerate() {
            recording.pcm.read(channel, start.into(), half);
        }
        let level = (energy(&samples) / samples.len() as f32).sqrt();
        (extremes(&samples), [-level, level])
    })
}
