//! One spectral crossfade while it plays: it stays a little ahead of its voice.

use super::corrector::{Corrector, FrameCursor};
use super::draft::Draft;
use super::layout::FrameLayout;
use super::passage::Passage;
use crate::engine::SPAN;
use crate::engine::voices::{Overlay, Overlays, Voice, VoiceId};
use crate::organ::{PipeId, Sound};

/// A correction sets in within this share of the fade, or not at all.
const PATIENCE: f64 = 0.25;
/// For the last so many spans of that, it goes before those that can still wait.
const PRESSING_SPANS: f64 = 2.0;
/// A crossfade counts as corrected if no frame was lost between these shares of its fade, outside of
/// which even opposite phases lose under 3 dB.
const CRITICAL: std::ops::Range<f64> = 0.25..0.75;
/// Outside this share of its length, a window adds under -40 dB.
const WEIGHTY: f64 = 0.8;
/// Tremulants bend the speed by a few hundredths at most.
const MOST_BEND: f64 = 1.1;

/// How soon a frame is needed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Urgency {
    /// The part of its window that counts is about to be played.
    Overdue,
    /// The start of its window is.
    Due,
    /// It will be due within a hop.
    Ahead,
}

#[derive(Clone, Copy)]
pub(super) struct Crossfade {
    pub pipe: PipeId,
    /// The one that fades in.
    pub voice: VoiceId,
    /// How much of its damage would be heard.
    pub audibility: f32,
    /// The work that it is expected to take in each span.
    pub work_per_span: f32,
    /// Whether a frame that matters came too late.
    pub has_gap: bool,
    /// Whether it waits for the disk.
    waits: bool,
    passage: Passage,
    layout: FrameLayout,
    overlay: Option<Overlay>,
    onset: Option<i64>,
    progress: FrameCursor,
    /// The positions that the voice reads in this span.
    needed: [i64; 2],
}

impl Crossfade {
    pub(super) fn new(
        id: VoiceId,
        voice: &Voice,
        passage: Passage,
        layout: FrameLayout,
        audibility: f32,
        waits: bool,
    ) -> Self {
        Self {
            pipe: voice.pipe,
            voice: id,
            audibility,
            work_per_span: layout.work_per_frame() * voice.step as f32 * SPAN as f32,
            has_gap: false,
            waits,
            passage,
            layout,
            overlay: None,
            onset: None,
            progress: FrameCursor::default(),
            needed: [0; 2],
        }
    }

    pub(super) fn has_begun(&self) -> bool {
        self.overlay.is_some()
    }

    /// Whether any of its frames is still to be worked out.
    pub(super) fn has_frames_left(&self) -> bool {
        self.progress.next < self.layout.frames
    }

    /// Notes what its voice will play in the `frames` left of this span. Returns false once the
    /// fade is over, or it is too late to begin.
    pub(super) fn follow(&mut self, voice: &Voice, frames: usize) -> bool {
        let (position, reach) = (i64::from(voice.reader.frame()), voice.reader.reach() as i64);
        let ahead = (MOST_BEND * voice.step * frames as f64) as i64 + 2;
        self.needed = [position - reach, position + ahead + reach];
        let FrameLayout { entry, fade, .. } = self.layout;
        match self.overlay {
            Some(_) => voice.overlay.is_some() && self.needed[0] < self.layout.faded().end,
            None => (position as f64) < entry + PATIENCE * fade,
        }
    }

    /// Whether it is about to be too late to begin.
    pub(super) fn is_pressing(&self, voice: &Voice) -> bool {
        let soon = f64::from(voice.reader.frame()) + PRESSING_SPANS * voice.step * SPAN as f64;
        soon >= self.layout.entry + PATIENCE * self.layout.fade
    }

    /// Takes room for its audio, if there is any.
    pub(super) fn begin(&mut self, voice: &Voice, sound: &Sound, overlays: &mut Overlays) -> bool {
        let FrameLayout { size, hop, fade, .. } = self.layout;
        let (reach, span) = (voice.reader.reach(), (MOST_BEND * voice.step * SPAN as f64) as usize);
        // Twice a span, so that it need not slide in every one.
        let frames = (2 * size + hop as usize).min(fade as usize) + 2 * (reach + span) + 8;
        self.overlay = overlays.lend(self.needed[0], frames.max(self.layout.notes()));
        if voice.reader.position > crate::dsp::resample::fixed(self.layout.entry) {
            // What the filter has read already must stay as it was.
            let onset = self.needed[0] + 2 * reach as i64;
            self.onset = Some(onset);
            self.finish_to(onset, sound, overlays);
        }
        self.has_begun()
    }

    /// Lends its draft, with room up to `end` if that can be made.
    fn with_draft(
        &mut self,
        end: i64,
        overlays: &mut Overlays,
        write: impl FnOnce(&mut Draft) -> f32,
    ) -> Option<f32> {
        let overlay = self.overlay.as_mut()?;
        if end > overlay.room().end {
            let room = overlay.room().end - overlay.room().start;
            let first = self.needed[0].min(overlay.first_frame + i64::from(overlay.ready));
            (end <= first + room).then(|| overlays.slide(overlay, first))?;
        }
        let ([left, right, notes], first_frame) =
            (overlays.planes_mut(*overlay), overlay.first_frame);
        let (finished, angles) =
            (first_frame + i64::from(overlay.ready), notes.as_chunks_mut().0.as_chunks_mut().0);
        let mut draft =
            Draft { audio: [left, right], first_frame, finished, onset: self.onset, angles };
        let work = write(&mut draft);
        overlay.ready = (draft.finished - first_frame) as u32;
        Some(work)
    }

    /// Works out its next frame if that is needed so soon, and returns the work that it took.
    pub(super) fn advance(
        &mut self,
        urgency: Urgency,
        sound: &Sound,
        corrector: &mut Corrector,
        overlays: &mut Overlays,
    ) -> Option<f32> {
        let (layout, overlay) = (self.layout, self.overlay?);
        let (hop, finished) = (layout.hop as i64, overlay.first_frame + i64::from(overlay.ready));
        while self.has_frames_left() && layout.centre(self.progress.next) + hop / 4 < finished {
            self.lose_frame();
        }
        let mut progress = self.has_frames_left().then_some(self.progress)?;
        let (centre, size) = (layout.centre(progress.next), layout.size as i64);
        let lead = match urgency {
            Urgency::Overdue => (WEIGHTY * size as f64) as i64,
            Urgency::Due => size,
            Urgency::Ahead => size + hop,
        };
        (centre - lead < self.needed[1]).then_some(())?;
        let recordings = self.passage.recordings(sound, self.waits);
        recordings.are_there(centre - size..centre + size).then_some(())?;
        // A large set lies in no cache, so each frame sends for what is new in the next one.
        let ahead = if progress.next + 1 < layout.frames { hop } else { 0 };
        let new = if progress.is_first() { centre - size } else { centre + size };
        recordings.prefetch(new..centre + size + ahead);
        let work = self.with_draft(layout.under(progress.next).end, overlays, |draft| {
            corrector.add_frame(&recordings, &layout, &mut progress, draft)
        })?;
        self.progress = progress;
        Some(work)
    }

    fn lose_frame(&mut self) {
        let share =
            (self.layout.centre(self.progress.next) as f64 - self.layout.entry) / self.layout.fade;
        self.has_gap |= CRITICAL.contains(&share);
        self.progress.next += 1;
    }

    fn finish_to(&mut self, end: i64, sound: &Sound, overlays: &mut Overlays) -> Option<f32> {
        let (recordings, layout) = (self.passage.recordings(sound, self.waits), self.layout);
        self.with_draft(end, overlays, |draft| draft.finish(&recordings, &layout, end))
    }

    /// Gives its voice all that it plays in this span, and returns the work that it took.
    pub(super) fn deliver(
        &mut self,
        voice: &mut Voice,
        sound: &Sound,
        overlays: &mut Overlays,
    ) -> f32 {
        let work = self.finish_to(self.needed[1], sound, overlays);
        voice.overlay = self.overlay.filter(|_| work.is_some());
        work.unwrap_or(0.0)
    }

    /// Gives back its room.
    pub(super) fn end(&mut self, overlays: &mut Overlays) {
        while self.has_frames_left() {
            self.lose_frame();
        }
        if let Some(overlay) = self.overlay {
            overlays.give_back(overlay);
        }
    }
}
