//! The voices that sound.
//!
//! Time passes first, and they are played when its sound is needed. A voice that an event touches
//! is played up to that frame at once, so an event costs only those. Voices end between spans, so
//! their number and order do not depend on the host's block size.
//!
//! They are played in groups that depend on the slots alone, and the groups are added in order, so
//! the number of threads makes no difference either.

mod bits;
mod envelope;
mod fade_out;
mod group;
mod overlays;
mod polyphony;
mod pool;
mod prefetcher;
mod priority;
mod span;
mod speed_grid;
mod tails;
mod voice;
mod work;
mod workers;
mod workspace;

use std::ops::Range;
use std::sync::Arc;

pub(super) use self::envelope::Envelope;
pub(super) use self::overlays::{Overlay, Overlays};
use self::polyphony::PolyphonyLimit;
pub(super) use self::pool::VoiceId;
use self::pool::VoicePool;
use self::prefetcher::Prefetcher;
use self::tails::Tails;
pub(super) use self::voice::{Summing, Voice, VoiceRole};
use self::workers::MOST_GROUPS;
pub(crate) use self::workers::{MOST_THREADS, Workers};
use self::workspace::{SpanContext, Workspace};
use super::chests::buses::{Buses, Sums};
use super::{SPAN, resident};
use crate::dsp::resample::Kernel;
use crate::organ::{Organ, PipeId, Table, WindchestId};

pub(super) struct Voices {
    pool: VoicePool,
    tails: Tails,
    limit: PolyphonyLimit,
    held: Table<PipeId, Option<VoiceId>>,
    prefetcher: Prefetcher,
    /// The windchests whose pipes get no voices.
    pub(super) muted: Table<WindchestId, bool>,
    span: SpanContext,
    workspace: Box<Workspace>,
    /// The frames of this span that have passed and not been played.
    passed: Range<usize>,
    /// The frames that have been played, and the rate.
    frame: u64,
    rate: f32,
    /// That of the voices that have started since it was last [taken](Self::take_starting_work).
    starting_work: f32,
    /// Of all voices, and of each group.
    sums: Sums,
    group_sums: Vec<Sums>,
}

impl Voices {
    /// With room for so many frames of [`Overlays`].
    pub(super) fn new(
        organ: &Arc<Organ>,
        buses: &Buses,
        kernel: Kernel,
        overlay_frames: usize,
    ) -> Self {
        let definition = &organ.definition;
        let (limit, pool) = PolyphonyLimit::new(definition.pipes.len());
        let sums = Sums::new(buses);
        Self {
            pool,
            tails: Tails::new(organ, limit.most),
            limit,
            held: definition.pipes.map(|_| None),
            prefetcher: Prefetcher::new(organ),
            muted: definition.windchests.map(|_| false),
            span: SpanContext {
                organ: Arc::clone(organ),
                kernel,
                overlays: Overlays::new(overlay_frames),
                waits: true,
                voices: 0,
                other_work: 0.0,
                routes: resident::room(buses.len()),
                pitches: definition.windchests.map(|_| 1.0),
                pressures: definition.manuals.map(|_| 0.0),
            },
            workspace: Box::default(),
            passed: 0..0,
            frame: 0,
            rate: 48_000.0,
            starting_work: 0.0,
            group_sums: vec![sums.clone(); MOST_GROUPS],
            sums,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.pool.len() + self.tails.len()
    }

    /// The work that they take in each span.
    pub(super) fn work(&self) -> f32 {
        work::VOICE * (self.pool.len() + self.tails.sums()) as f32
            + work::SUMMED * self.tails.len() as f32
    }

    pub(super) fn take_starting_work(&mut self) -> f32 {
        std::mem::take(&mut self.starting_work)
    }

    /// Takes note of other work in this span, which the sums of tails make way for.
    pub(super) fn note_work(&mut self, work: f32) {
        self.span.other_work += work;
    }

    pub(super) fn waits(&self) -> bool {
        self.span.waits
    }

    pub(super) fn set_waits(&mut self, waits: bool) {
        self.span.waits = waits;
    }

    /// Takes the organ of others, which has the same pipes and more sounds.
    pub(super) fn swap_organs(&mut self, other: &mut Self) {
        std::mem::swap(&mut self.span.organ, &mut other.span.organ);
        self.prefetcher.take_over(&mut other.prefetcher);
    }

    /// How many tails have given way to the limit.
    pub(super) fn taken(&self) -> u64 {
        self.limit.taken
    }

    /// How often a voice has had to fade out because its chunk was not there.
    pub(super) fn late(&self) -> u64 {
        self.prefetcher.late
    }

    /// Whether any will end by itself.
    pub(super) fn is_ringing(&self) -> bool {
        self.tails.len() > 0 || self.pool.iter().any(|(_, voice)| !voice.is_held())
    }

    /// The voice, unless it has ended. It is up to date if it is new, or the span is.
    pub(super) fn get(&self, id: VoiceId) -> Option<&Voice> {
        self.pool.get(id)
    }

    /// The same holds for these.
    pub(super) fn with_overlays(&mut self) -> (&mut VoicePool, &mut Overlays) {
        (&mut self.pool, &mut self.span.overlays)
    }

    /// The voice, played up to this frame.
    fn touch(&mut self, id: VoiceId) -> Option<&mut Voice> {
        let voice = self.pool.get_mut(id)?;
        if usize::from(voice.played) < self.passed.end {
            voice.follow_chest(&self.span);
            voice.play(&self.passed, &self.span, &mut self.workspace, &mut self.sums);
        }
        Some(voice)
    }

    /// Starts a voice at this frame.
    pub(super) fn start(&mut self, mut voice: Voice) -> Option<VoiceId> {
        if self.muted[self.span.organ.definition.pipes[voice.pipe].windchest] {
            return None;
        }
        if self.pool.len() == self.pool.capacity() {
            let victim = self.limit.victim(&self.pool)?;
            self.touch(victim);
            self.pool.remove(victim);
        }
        self.prefetcher.ask(&mut voice);
        self.starting_work += work::START;
        self.span.other_work += work::START;
        let (pipe, is_held, known_level) = (voice.pipe, voice.is_held(), voice.level());
        let id = self.pool.insert(Voice { played: self.passed.end as u8, known_level, ..voice })?;
        if is_held {
            self.held[pipe] = Some(id);
        }
        Some(id)
    }

    pub(super) fn held(&mut self, pipe: PipeId) -> Option<&mut Voice> {
        self.touch(self.held[pipe]?)
    }

    /// The same, which may be behind within the span.
    pub(super) fn held_as_it_stands(&self, pipe: PipeId) -> Option<&Voice> {
        self.pool.get(self.held[pipe]?)
    }

    /// The frame of its recording that a pipe's newest attack is at, and its newest release.
    pub(super) fn playheads(&self, pipe: PipeId) -> [Option<f32>; 2] {
        let [attack, release] = [false, true].map(|released| {
            let ids = std::iter::successors(self.pool.newest(pipe), |&id| self.pool.older(id));
            let mut voices = ids.filter_map(|id| self.pool.get(id));
            let reader =
                voices.find(|it| matches!(it.role, VoiceRole::Released) == released)?.reader;
            Some(reader.course.frame_at(reader.frame().into()) as f32)
        });
        [attack, release.or_else(|| self.tails.playhead(pipe))]
    }

    /// Starts anew from silence, at an output rate.
    pub(super) fn reset(&mut self, rate: f32) {
        self.workspace.drain(&(0..SPAN), &self.span, &mut self.sums);
        for sums in self.group_sums.iter_mut().chain([&mut self.sums]) {
            sums.clear();
        }
        self.pool.clear();
        self.tails.clear();
        self.limit.clear();
        self.span.overlays.clear();
        self.held.fill(None);
        (self.passed, self.frame, self.rate) = (0..0, 0, rate);
        (self.span.other_work, self.starting_work) = (0.0, 0.0);
        self.prefetcher.reset(rate);
    }
}
