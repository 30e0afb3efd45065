//! A recording played as an attack, with its loops.

use std::sync::Arc;

use super::level::{LevelCurve, level};
use super::{Course, Loop, Recording, Release, period, pitch};

/// A loop this quiet, three steps of 16 bits, only marks time until key-up.
const PLACEHOLDER_LEVEL: f32 = 3.0 / 32_768.0;

/// What plays from key-down: the speech of the pipe, then its loops.
#[derive(Debug, Clone)]
pub struct Attack {
    /// The audio.
    pub recording: Arc<Recording>,
    /// The first frame played.
    pub start: u32,
    loops: Vec<Loop>,
    crossfade: u32,
    measures: Measures,
}

/// Where a voice is in an attack.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Place {
    /// Which loop it is on course for.
    pub loop_index: usize,
    /// Its position on that course.
    pub position: f64,
    /// Whether it has been moved back from the end of a loop before.
    pub lapped: bool,
}

/// What listening to an attack has shown.
#[derive(Debug, Clone, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Measures {
    period: Option<f64>,
    tone_period: Option<f64>,
    steady_level: f32,
    envelope: LevelCurve,
}

impl Attack {
    /// A pipe may still be speaking for this long, even if a loop starts earlier.
    pub const SPEECH_SECONDS: f64 = 0.5;

    /// Without loops the recording plays once, to its end. Loops that do not fit the audio are
    /// left out. The last `crossfade` frames of a loop blend into the audio before its start, or
    /// as many as that loop has room for.
    pub fn new(recording: Arc<Recording>, start: u32, loops: Vec<Loop>, crossfade: u32) -> Self {
        Self::with_measures(recording, start, loops, crossfade, None)
    }

    /// The same, which takes no listening if its measures are known.
    pub(crate) fn with_measures(
        recording: Arc<Recording>,
        start: u32,
        mut loops: Vec<Loop>,
        crossfade: u32,
        known: Option<Measures>,
    ) -> Self {
        loops.retain(|found| found.fits(recording.pcm.frames()) && found.start >= start);
        let attack = Self { recording, start, loops, crossfade, measures: Measures::default() };
        Self { measures: known.unwrap_or_else(|| attack.measure()), ..attack }
    }

    pub(crate) fn measures(&self) -> &Measures {
        &self.measures
    }

    fn measure(&self) -> Measures {
        let Some(&first) = self.loops.first() else { return Measures::default() };
        let (pcm, rate, course) = (&self.recording.pcm, self.recording.rate, self.course(0));
        let steady_level =
            level(pcm, course, first.start, first.frames().min(rate / 4 + 1) as usize);
        if steady_level <= PLACEHOLDER_LEVEL {
            return Measures { steady_level, ..Measures::default() };
        }
        let (period, may_be_several) = period::repeats(pcm, course, first.start, rate);
        let part = may_be_several.then(|| pitch::period_within(period, pcm, course, first.start));
        let last = (0..self.loops.len()).max_by_key(|&index| self.loops[index].end).unwrap_or(0);
        let end = self.loops[last].end.max(self.start + LevelCurve::filled_after(period) as u32);
        Measures {
            period: Some(period),
            tone_period: Some(part.flatten().unwrap_or(period)),
            steady_level,
            envelope: LevelCurve::measure(pcm, self.course(last), self.start, end, period),
        }
    }

    /// The loops that play.
    pub fn loops(&self) -> &[Loop] {
        &self.loops
    }

    /// How many frames at the end of a loop are blended.
    pub fn crossfade(&self, of: Loop) -> u32 {
        self.crossfade.min(of.start).min(of.frames())
    }

    /// The way round one of the loops, or straight to the end if there is no such loop.
    pub fn course(&self, loop_index: usize) -> Course {
        match self.loops.get(loop_index) {
            Some(&round) => Course::Looped { round, crossfade: self.crossfade(round) },
            None => Course::Once { end: self.recording.pcm.frames() as u32 },
        }
    }

    /// After how many frames the sustain repeats best: the period of the pipe, or a multiple.
    /// `None` if there is no loop, or only a silent placeholder.
    pub fn period(&self) -> Option<f64> {
        self.measures.period
    }

    /// The period of the pipe itself, whose multiples its partials are.
    pub(crate) fn tone_period(&self) -> Option<f64> {
        self.measures.tone_period
    }

    /// The RMS level of the sustain.
    pub fn steady_level(&self) -> f32 {
        self.measures.steady_level
    }

    /// The RMS level that the pipe has reached at a frame. Once it has `lapped` a loop, even the
    /// first frames have sound before them.
    pub fn level_at(&self, frame: f64, lapped: bool) -> f32 {
        let filled = self.measures.period.filter(|_| lapped).map_or(0, LevelCurve::filled_after);
        self.measures.envelope.at((frame - f64::from(self.start)).max(filled as f64))
    }

    /// Whether the pipe may still be speaking at a place.
    pub(crate) fn is_speaking(&self, place: Place) -> bool {
        let frames = place.position - f64::from(self.start);
        !place.lapped && frames < Self::SPEECH_SECONDS * f64::from(self.recording.rate)
    }

    /// The first loop as something to cross into, for a change of tremulant under a held key.
    pub fn sustain(&self) -> Release {
        let start = self.loops.first().map_or(self.start, |round| round.start);
        Release {
            recording: self.recording.clone(),
            start,
            end: self.recording.pcm.frames() as u32,
        }
    }

    /// The memory that its measurements take.
    pub fn bytes(&self) -> usize {
        self.measures.envelope.bytes()
    }
}
