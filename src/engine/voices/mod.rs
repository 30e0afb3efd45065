//! The voices that sound.
//!
//! Time passes first, and they are played when its sound is needed. A voice that an event touches
//! is played up to that frame at once, so an event costs only those. Voices end between spans, so
//! their number and order do not depend on the host's block size.
//!
//! They are played in groups that depend on the slots alone, and the groups are added in order, so
//! the number of threads makes no difference either.

mod envelope;
mod fade_out;
mod group;
mod overlays;
mod polyphony;
mod pool;
mod prefetcher;
mod priority;
mod voice;
mod workers;
mod workspace;

use std::ops::Range;
use std::sync::Arc;

pub(super) use self::envelope::Envelope;
use self::group::{BATCH, VoiceGroup};
pub(super) use self::overlays::{Overlay, Overlays};
use self::polyphony::PolyphonyLimit;
pub(super) use self::pool::VoiceId;
use self::pool::VoicePool;
use self::prefetcher::Prefetcher;
pub(super) use self::voice::{Role, Voice};
use self::workers::MOST_GROUPS;
pub(crate) use self::workers::{MOST_THREADS, Workers};
use self::workspace::{SpanContext, Workspace};
use super::chests::buses::{Buses, Sums};
use super::chests::swell_tremulant::Wind;
use super::{SPAN, resident};
use crate::dsp::resample::Kernel;
use crate::organ::{Organ, PipeId, Table, WindchestId};

pub(super) struct Voices {
    pool: VoicePool,
    limit: PolyphonyLimit,
    held: Table<PipeId, Option<VoiceId>>,
    prefetcher: Prefetcher,
    /// The windchests whose pipes get no voices.
    pub(super) muted: Table<WindchestId, bool>,
    span: SpanContext,
    workspace: Box<Workspace>,
    /// The frames of this span that have passed and not been played.
    passed: Range<usize>,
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
            limit,
            held: definition.pipes.map(|_| None),
            prefetcher: Prefetcher::new(organ),
            muted: definition.windchests.map(|_| false),
            span: SpanContext {
                organ: Arc::clone(organ),
                kernel,
                overlays: Overlays::new(overlay_frames),
                waits: true,
                routes: resident::room(buses.len()),
                pitches: definition.windchests.map(|_| 1.0),
            },
            workspace: Box::default(),
            passed: 0..0,
            group_sums: vec![sums.clone(); MOST_GROUPS],
            sums,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.pool.len()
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

    pub(super) fn iter(&self) -> impl Iterator<Item = &Voice> {
        self.pool.iter().map(|(_, voice)| voice)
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

    /// The frame of its recording that a pipe's newest attack is at, and its newest release.
    pub(super) fn playheads(&self, pipe: PipeId) -> [Option<f32>; 2] {
        [false, true].map(|released| {
            let ids = std::iter::successors(self.pool.newest(pipe), |&id| self.pool.older(id));
            let mut voices = ids.filter_map(|id| self.pool.get(id));
            let reader = voices.find(|it| matches!(it.role, Role::Released) == released)?.reader;
            Some(reader.course.frame_at(reader.frame().into()) as f32)
        })
    }

    /// Starts anew from silence, at an output rate.
    pub(super) fn reset(&mut self, rate: f32) {
        self.workspace.drain(&(0..SPAN), &self.span, &mut self.sums);
        for sums in self.group_sums.iter_mut().chain([&mut self.sums]) {
            sums.clear();
        }
        self.pool.clear();
        self.limit.clear();
        self.span.overlays.clear();
        self.held.fill(None);
        self.passed = 0..0;
        self.prefetcher.reset(rate);
    }

    /// Takes the wind of a new span, and keeps the voices to a number.
    pub(super) fn begin_span(&mut self, wind: &Wind, buses: &Buses, polyphony: usize, rate: f32) {
        self.span.routes.clear();
        self.span.routes.extend(buses.routes(wind));
        for chest in self.span.organ.definition.windchests.ids() {
            self.span.pitches[chest] = wind.chest(chest)[1].pitch;
        }
        self.limit.enforce(&mut self.pool, polyphony, rate);
    }

    /// Lets frames pass, to the end of the span at most.
    pub(super) fn pass(&mut self, frames: usize) {
        self.passed.end += frames;
    }

    /// Plays the frames that have passed. Returns their place in the span, and their sums, which the
    /// caller empties.
    pub(super) fn play(&mut self, workers: &Workers) -> (Range<usize>, &mut Sums) {
        let (frames, span) = (self.passed.clone(), &self.span);
        self.passed = frames.end % SPAN..frames.end % SPAN;
        self.workspace.drain(&frames, span, &mut self.sums);
        let (slots, marks) = self.pool.batches();
        let batches = (slots.len() / BATCH).div_ceil(MOST_GROUPS).max(1);
        let count = slots.len().div_ceil(batches * BATCH);
        let parts = slots.chunks_mut(batches * BATCH).zip(marks.chunks_mut(batches));
        let mut parts = parts.zip(&mut self.group_sums);
        let mut groups: [VoiceGroup; MOST_GROUPS] = std::array::from_fn(|_| {
            parts.next().map_or_else(VoiceGroup::default, |((slots, marks), sums)| VoiceGroup {
                slots,
                marks,
                sums: Some(sums),
            })
        });
        workers.run(&mut groups[..count], &mut self.workspace, |group, workspace| {
            group.play(&frames, span, workspace)
        });
        for sums in &mut self.group_sums[..count] {
            self.sums.take(sums, frames.clone());
        }
        self.pool.sweep(|voice| self.prefetcher.ask(voice));
        self.prefetcher.send();
        (frames, &mut self.sums)
    }
}
