//! The two recordings of a crossfade. The spectral crossfade reads them here and nowhere else.
//!
//! Places are positions on the course of the recording that fades in, so a transposed pipe needs
//! nothing special. No read lies more than [`Passage::REACH`] before the fade or after it.

use std::ops::Range;

use crate::dsp::raised_cosine;
use crate::dsp::resample::{Filter, Kernel, Mixer};
use crate::engine::Splice;
use crate::organ::Sound;
use crate::sample::{Attack, Course, Fit, PcmAccess, Place, Reader, Recording, Scratch};

/// What a held pipe crosses into.
#[derive(Debug, Clone, Copy)]
pub(in crate::engine) enum Destination {
    /// One of its releases.
    Release(usize),
    /// The first loop of another attack, when the sampled tremulant changes.
    Sustain(usize),
}

/// One pipe's way from a sustain into another recording.
#[derive(Debug, Clone, Copy)]
pub(in crate::engine) struct Passage {
    pub attack: usize,
    pub from: Place,
    pub to: Destination,
    pub fit: Fit,
    /// In frames of the attack.
    pub fade: f64,
    /// The gain that the sustain glides to early in that.
    pub brake: f32,
}

/// A passage with its recordings at hand.
pub(super) struct Recordings<'a> {
    pub attack: &'a Attack,
    leaving: Course,
    arriving: (&'a Recording, Course),
    /// Where the fade starts, and where the sustain is then.
    pub entry: f64,
    position: f64,
    /// Frames of the sustain for each frame of the other.
    pub ratio: f64,
    /// That of the recording that fades in.
    pub gain: f32,
    brake: f32,
    /// Whether a read waits for the disk.
    waits: bool,
}

/// What it takes to read a sustain at another rate.
pub(super) struct Resampler(Mixer, Scratch);

impl Resampler {
    pub(super) fn new() -> Self {
        Self(Mixer::new(Kernel::fastest()), Scratch::default())
    }
}

impl Passage {
    /// In frames of the recording that fades in.
    pub const REACH: usize = 10_240;

    pub(super) fn of(splice: &Splice, sound: &Sound) -> Self {
        let Splice { attack, from, release, fit, fade, .. } = *splice;
        let brake = splice.brake(sound).unwrap_or(1.0);
        Self { attack, from, to: Destination::Release(release), fit, fade, brake }
    }

    pub(super) fn recordings<'a>(&self, sound: &'a Sound, waits: bool) -> Recordings<'a> {
        let attack = &sound.attacks()[self.attack].attack;
        let (recording, course, start) = match self.to {
            Destination::Release(index) => {
                let release = &sound.releases()[index].release;
                (&*release.recording, release.course(), release.start)
            }
            Destination::Sustain(index) => {
                let other = &sound.attacks()[index].attack;
                let start = other.loops().first().map_or(other.start, |round| round.start);
                (&*other.recording, other.course(0), start)
            }
        };
        Recordings {
            attack,
            leaving: attack.course(self.from.loop_index),
            arriving: (recording, course),
            entry: f64::from(start) + self.fit.offset,
            position: self.from.position,
            ratio: f64::from(attack.recording.rate) / f64::from(recording.rate),
            gain: self.fit.gain,
            brake: self.brake,
            waits,
        }
    }
}

impl Recordings<'_> {
    fn access<'a>(&self, recording: &'a Recording) -> PcmAccess<'a> {
        PcmAccess { pcm: &recording.pcm, waits: self.waits }
    }

    /// The position of the sustain that goes with one of the other.
    fn leaving_at(&self, position: i64) -> i64 {
        (self.position + (position as f64 - self.entry) * self.ratio) as i64
    }

    /// Starts to bring both recordings at some positions into the processor's cache.
    pub(super) fn prefetch(&self, positions: Range<i64>) {
        let leaving = self.leaving_at(positions.start)..self.leaving_at(positions.end);
        self.leaving.prefetch(&self.attack.recording.pcm, leaving);
        self.arriving.1.prefetch(&self.arriving.0.pcm, positions);
    }

    /// Whether the disk has delivered both recordings at some positions.
    pub(super) fn are_there(&self, positions: Range<i64>) -> bool {
        let reach = Filter::MAX_REACH as i64;
        let leaving =
            self.leaving_at(positions.start) - reach..self.leaving_at(positions.end) + reach;
        self.leaving.is_there(self.access(&self.attack.recording), leaving)
            && self.arriving.1.is_there(self.access(self.arriving.0), positions)
    }

    /// The gain of the sustain, beside its fade, when this share of that is over.
    pub(super) fn leaving_gain(&self, share: f32) -> f32 {
        1.0 - (1.0 - self.brake) * raised_cosine(share / Splice::BRAKING_SHARE)
    }

    /// That of the recording that fades in.
    pub(super) fn rate(&self) -> u32 {
        self.arriving.0.rate
    }

    /// The frequency, in cycles per frame, above which one of the two has nothing to cancel.
    pub(super) fn bandwidth(&self) -> f32 {
        self.arriving.0.bandwidth.min(self.attack.recording.bandwidth * self.ratio as f32)
    }

    /// Reads one channel of the recording that fades in.
    #[inline(always)]
    pub(super) fn arriving(&self, channel: usize, first: i64, out: &mut [f32]) {
        self.arriving.1.play(self.access(self.arriving.0), channel, first, out);
    }

    /// By how much of a frame [`Self::leaving`] gives the sustain late.
    pub(super) fn lateness(&self) -> f64 {
        let shift = self.position - self.entry;
        if self.ratio == 1.0 { shift - shift.round() } else { 0.0 }
    }

    /// Reads the sustain that goes with it. At the same rate that is its nearest whole frames.
    #[inline(always)]
    pub(super) fn leaving(&self, first: i64, out: [&mut [f32]; 2], resampler: &mut Resampler) {
        if self.ratio != 1.0 {
            return self.leaving_exactly(first, out, resampler);
        }
        let first = first + (self.position - self.entry).round() as i64;
        for (channel, out) in out.into_iter().enumerate() {
            self.leaving.play(self.access(&self.attack.recording), channel, first, out);
        }
    }

    /// The same, resampled, with silence before its start.
    pub(super) fn leaving_exactly(
        &self,
        first: i64,
        out: [&mut [f32]; 2],
        resampler: &mut Resampler,
    ) {
        let first = self.position + (first as f64 - self.entry) * self.ratio;
        let silent = ((-first / self.ratio).ceil() as usize).min(out[0].len());
        let out = out.map(|channel| {
            channel[..silent].fill(0.0);
            &mut channel[silent..]
        });
        let (recording, Resampler(mixer, scratch)) = (&self.attack.recording, resampler);
        let position = (first + silent as f64 * self.ratio).max(0.0);
        let mut reader = Reader::new(self.leaving, position, self.ratio, 1.0, recording.bandwidth);
        reader.read_access(self.access(recording), 1.0, out, mixer, scratch);
    }
}
