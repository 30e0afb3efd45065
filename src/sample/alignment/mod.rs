//! Where a release fits into a sustain.
//!
//! At load, the head of the release is correlated with the whole attack and sustain. The peaks are
//! the positions at which the release could start from its first frame. They lie on a line,
//! `t = t₀ + T n`, for as long as the pipe is steady, so a few line segments stand for them all.
//! At key-up the audio thread looks up the segment, and enters the release as far after its first
//! frame as the voice is past the last peak.

mod fade;
mod search;
mod segments;
mod short_note_tail;

use std::ops::Range;

use self::search::FitSearch;
use self::segments::Segments;
use self::short_note_tail::RoomDecay;
pub(crate) use self::short_note_tail::Tail;
use super::level::{LevelCurve, level};
use super::{Attack, Place, Release};
use crate::dsp::prefetch;

/// A release that is this much louder than the sustain is a noise of its own, not the same tone.
const UNRELATED_LEVEL: f32 = 30.0;
/// In the sustain, a passing dip lowers the release no further than this: its tail is the room's
/// memory of the whole note.
const STEADY_GAIN_FLOOR: f32 = 0.7;

/// How to enter a release from one place.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Fit {
    /// Frames of the release to skip.
    pub offset: f64,
    /// The factor, at most 1, that starts it at the level that the pipe has reached.
    pub gain: f32,
    /// How alike the two are there, up to 1.
    pub correlation: f32,
}

impl Fit {
    /// The release as it is.
    pub const UNALIGNED: Self = Self { offset: 0.0, gain: 1.0, correlation: 0.0 };
}

/// The table that maps a position in an attack to an offset into one release.
#[derive(Debug, Clone, Default, serde::Serialize, serde::Deserialize)]
pub struct Alignment {
    /// For the recording played straight through.
    straight: Segments,
    /// For each loop, from the position whose near future lies across its end.
    seams: Vec<(u32, Segments)>,
    head_level: f32,
    /// The frames of the attack that each correlation takes in.
    head_frames: f32,
    room: RoomDecay,
    /// Frames of the release for each frame of the attack.
    rate_ratio: f64,
    correlation: Option<f32>,
    fade_seconds: Option<f32>,
}

impl Alignment {
    /// Correlates the release with the attack. A silent or missing loop gives an empty table,
    /// which leaves the release as it is.
    pub fn measure(attack: &Attack, release: &Release) -> Self {
        let Some(period) = attack.period() else { return Self::default() };
        let rate_ratio = f64::from(release.recording.rate) / f64::from(attack.recording.rate);
        let head_level = head_level(attack, release, period * rate_ratio);
        if head_level <= 0.0 || head_level > UNRELATED_LEVEL * attack.steady_level() {
            return Self::default();
        }
        let mut search = FitSearch::new(attack, release, period);
        let (lookahead, head_frames) = (search.lookahead(), search.head_frames() as f32);
        let seam_start = |index: usize| {
            attack.course(index).plain_until().saturating_sub(lookahead).max(attack.start)
        };
        let loops = 0..attack.loops().len();
        let longest = loops.clone().max_by_key(|&index| seam_start(index)).unwrap_or(0);
        let mut table = |index: usize, positions: Range<u32>| {
            Segments::fit(&search.peaks(index, positions), period)
        };
        let straight = table(longest, attack.start..seam_start(longest));
        let seams = loops.map(|index| {
            (seam_start(index), table(index, seam_start(index)..attack.loops()[index].end + 1))
        });
        let mut alignment = Self {
            seams: seams.collect(),
            straight,
            head_level,
            head_frames,
            room: RoomDecay::of(release, head_level),
            rate_ratio,
            ..Self::default()
        };
        alignment.correlation = alignment.mean_correlation(attack);
        alignment.fade_seconds = alignment.correlation.map(|mean| {
            fade::shortest_clean(release, attack.tone_period().unwrap_or(period) * rate_ratio, mean)
        });
        alignment
    }

    fn mean_correlation(&self, attack: &Attack) -> Option<f32> {
        const PLACES: u32 = 64;
        let mut sum = 0.0;
        for (index, round) in attack.loops().iter().enumerate() {
            let positions = (0..PLACES).map(|place| {
                f64::from(round.start)
                    + f64::from(round.frames()) * f64::from(place) / f64::from(PLACES)
            });
            sum += positions
                .map(|position| {
                    self.fit(attack, Place { loop_index: index, position, lapped: true })
                        .correlation
                })
                .sum::<f32>();
        }
        (!attack.loops().is_empty()).then(|| sum / (PLACES as usize * attack.loops().len()) as f32)
    }

    /// How to enter the release from a place in the attack. It takes logarithmic time.
    pub fn fit(&self, attack: &Attack, Place { loop_index, position, lapped }: Place) -> Fit {
        let Some((seam_start, seam)) = self.seams.get(loop_index) else { return Fit::UNALIGNED };
        let frame = attack.course(loop_index).frame_at(position);
        let segments = if frame >= f64::from(*seam_start) { seam } else { &self.straight };
        let (offset, correlation) = segments.look_up(frame);
        let lapped = lapped || position > frame;
        let mut level = attack.level_at(frame, lapped);
        if lapped
            || frame
                >= f64::from(attack.loops()[loop_index].start)
                    .max(Attack::SPEECH_SECONDS * f64::from(attack.recording.rate))
        {
            level = level.max(STEADY_GAIN_FLOOR * attack.steady_level());
        }
        Fit {
            offset: offset * self.rate_ratio,
            gain: (level / self.head_level).min(1.0),
            correlation,
        }
    }

    /// Starts to bring the table into the processor's cache.
    pub(crate) fn prefetch(&self) {
        prefetch::values(&self.seams);
        self.straight.prefetch();
    }

    /// How far the partials are expected to be out of phase during a fade of some frames of the
    /// attack, from 0 for not at all. `None` if there was nothing to align.
    pub(crate) fn mismatch(&self, fit: Fit, fade: f64) -> Option<f32> {
        // They drift apart at an even pace, beyond the part that was compared too.
        let stretch = (fade as f32 / self.head_frames).max(1.0);
        // The mean tells of faint partials that one good match may hide.
        let off = |mean: f32| (1.0 - fit.correlation).max(0.25 * (1.0 - mean)).max(1e-4);
        self.correlation.map(|mean| off(mean) * stretch * stretch)
    }

    /// What becomes of the gain of a release after a note too short to fill the room.
    pub(crate) fn tail(
        &self,
        attack: &Attack,
        fit: Fit,
        held_seconds: f64,
        pitch_ratio: f64,
    ) -> Option<Tail> {
        let frames = held_seconds * pitch_ratio * f64::from(attack.recording.rate);
        let gain_at = |share: f32| {
            let frame = f64::from(attack.start) + f64::from(share) * frames;
            attack.level_at(frame, false) / self.head_level
        };
        let speech = (held_seconds < Attack::SPEECH_SECONDS).then_some(gain_at);
        self.room.tail(fit.gain, held_seconds as f32, speech)
    }

    /// The mean correlation over the loops; `None` if there was nothing to align.
    pub fn correlation(&self) -> Option<f32> {
        self.correlation
    }

    /// The shortest fade that is clean, at the recorded pitch; `None` if there was nothing to align.
    pub fn fade_seconds(&self) -> Option<f32> {
        self.fade_seconds
    }

    /// The number of line segments in the table.
    pub fn segments(&self) -> usize {
        self.straight.len() + self.seams.iter().map(|(_, seam)| seam.len()).sum::<usize>()
    }

    /// The memory that the table takes.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.segments() * Segments::BYTES_EACH
    }
}

/// The level at which the release starts. If it fades in, the level that it reaches within 50 ms
/// counts, up to the sustain's.
fn head_level(attack: &Attack, release: &Release, period: f64) -> f32 {
    let Release { recording, start, end } = release;
    let first = level(&recording.pcm, release.course(), *start, LevelCurve::window(period));
    let soon = LevelCurve::measure(
        &recording.pcm,
        release.course(),
        *start,
        start.saturating_add(recording.rate / 20).min(*end),
        period,
    );
    first.max(soon.highest().min(attack.steady_level()))
}

/// The normalised correlation that the table is made from, at each of `positions` on the course
/// round one loop. It is for display, and allocates.
pub fn correlation_curve(
    attack: &Attack,
    release: &Release,
    loop_index: usize,
    positions: Range<i64>,
) -> Vec<f32> {
    match attack.period() {
        Some(period) => {
            FitSearch::new(attack, release, period).curve(loop_index, positions).to_vec()
        }
        None => vec![0.0; positions.count()],
    }
}
