//! Cuts from a recording the wait before its direct sound, and the noise after its decay.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Impulse, onset};
use crate::dsp::{energy, median, raised_cosine};

/// The longest room.
pub(super) const MOST_SECONDS: u32 = 20;
/// The sound starts 20 dB under its peak, and so much is kept before that.
const ONSET_SHARE: f32 = 0.1;
const LEAD_SECONDS: f32 = 0.002;
/// A longer wait is no sound's way through a church, and a longer floor was left by nobody who trimmed.
const UNTRIMMED_START_SECONDS: f32 = 0.1;
const UNTRIMMED_END_SECONDS: f32 = 1.5;
/// The decay is followed in windows of this length, and so many of them must be down at the floor.
const WINDOW_SECONDS: f32 = 0.05;
const WINDOWS_DOWN: usize = 4;
/// A floor lies this far under the peak, and falls by less than this from one half to the other.
const LEAST_DEPTH_DB: f32 = 20.0;
const MOST_FALL_DB: f32 = 3.0;
/// The fade at a cut end, against the length before it.
const FADE_SHARE: f32 = 0.15;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Trimming {
    /// Nothing
    Off,
    /// The wait before the direct sound
    Start,
    /// The noise after the decay
    End,
    /// Both
    Both,
}

/// What was cut from a response.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cuts {
    pub trimming: Trimming,
    pub start_seconds: f32,
    pub end_seconds: f32,
    /// Whether it still went on after [`MOST_SECONDS`].
    pub was_too_long: bool,
}

impl Impulse {
    /// With `None`, it cuts what was plainly never trimmed.
    pub(super) fn trim(&mut self, trimming: Option<Trimming>) -> Cuts {
        let (frames, rate) = (self.frames(), self.rate as f32);
        let first = onset(self.paths.iter().map(|path| &path.taps[..]), ONSET_SHARE);
        let lead = (LEAD_SECONDS * rate) as usize;
        let (start, fade) = (first.saturating_sub(lead), self.ending(first));
        let trimming = trimming.unwrap_or_else(|| {
            let waits = first as f32 > UNTRIMMED_START_SECONDS * rate;
            match (waits, (frames - fade.start) as f32 > UNTRIMMED_END_SECONDS * rate) {
                _ if !self.is_dense(first) => Trimming::Off,
                (false, false) => Trimming::Off,
                (true, false) => Trimming::Start,
                (false, true) => Trimming::End,
                (true, true) => Trimming::Both,
            }
        });
        let start = if matches!(trimming, Trimming::Start | Trimming::Both) { start } else { 0 };
        let cuts_end = matches!(trimming, Trimming::End | Trimming::Both);
        let mut fade = if cuts_end { fade } else { frames..frames };
        let most = (MOST_SECONDS * self.rate) as usize;
        let was_too_long = fade.end - start > most;
        if was_too_long {
            fade = start + most - (FADE_SHARE * most as f32) as usize..start + most;
        }
        for path in &mut self.paths {
            for (tap, at) in path.taps[fade.clone()].iter_mut().rev().zip(0..) {
                *tap *= raised_cosine(at as f32 / fade.len() as f32);
            }
            path.taps = path.taps[start..fade.end].to_vec();
            let rise = if start > 0 { lead / 2 } else { 0 };
            for (at, tap) in path.taps.iter_mut().take(rise).enumerate() {
                *tap *= raised_cosine(at as f32 / rise as f32);
            }
        }
        let [start_seconds, end_seconds] = [start, frames - fade.end].map(|it| it as f32 / rate);
        Cuts { trimming, start_seconds, end_seconds, was_too_long }
    }

    fn sounds_at(&self, frame: usize) -> bool {
        self.paths.iter().any(|path| path.taps.get(frame).is_some_and(|&tap| tap != 0.0))
    }

    /// Whether it is a room's sound. Single echoes were put where they are on purpose.
    fn is_dense(&self, first: usize) -> bool {
        let frames = (2.0 * WINDOW_SECONDS * self.rate as f32) as usize;
        2 * (first..first + frames).filter(|&frame| self.sounds_at(frame)).count() > frames
    }

    /// The frames over which to fade it out: from where its decay meets a floor, or else none, after
    /// the last that sounds.
    fn ending(&self, first: usize) -> Range<usize> {
        let end = (first..self.frames()).rfind(|&it| self.sounds_at(it)).unwrap_or(first) + 1;
        let window = (WINDOW_SECONDS * self.rate as f32) as usize;
        let level_db = |index: usize| {
            let of = |taps: &[f32]| energy(&taps[first + index * window..][..window]);
            10.0 * self.paths.iter().map(|path| of(&path.taps)).sum::<f32>().max(1e-30).log10()
        };
        let levels_db = Vec::from_iter((0..(end - first) / window).map(level_db));
        floor_from(&levels_db).map_or(end..end, |windows| {
            let decay = windows * window;
            first + decay..end.min(first + decay + window.max((FADE_SHARE * decay as f32) as usize))
        })
    }
}

/// The window at which a decay is no stronger than a steady floor that follows it.
fn floor_from(levels_db: &[f32]) -> Option<usize> {
    let middle = |levels: &[f32]| median(levels.iter().copied());
    let floor_db = middle(&levels_db[levels_db.len() * 3 / 4..])?;
    let (peak, peak_db) = levels_db.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1))?;
    let is_down = |levels: &[f32]| middle(levels).is_some_and(|it| it <= floor_db + 3.0);
    let decay = levels_db[peak..].windows(WINDOWS_DOWN).position(is_down)? + 1;
    let rest = &levels_db[peak + decay..];
    let (earlier, later) = rest.split_at(rest.len() / 2);
    let (depth_db, fall_db) = (peak_db - floor_db, middle(earlier)? - middle(later)?);
    // A decay that only goes on would fall by this much.
    let onward_db = depth_db * earlier.len() as f32 / decay as f32;
    (depth_db > LEAST_DEPTH_DB && fall_db < MOST_FALL_DB.min(onward_db / 4.0))
        .then_some(peak + decay)
}
