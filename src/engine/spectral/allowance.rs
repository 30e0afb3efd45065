//! Shares out each span's allowance of work among the crossfades.

use super::crossfade::Urgency;
use super::{Crossfades, Now, QueuedCrossfade, layout};
use crate::engine::SPAN;
use crate::engine::voices::Voices;
use crate::organ::Organ;

/// The share of a span's time that crossfades may take with no voices, and the least that they get.
/// The more the voices take, the less is left.
const ALLOWANCE: [f32; 2] = [0.3, 0.09];
/// The share of the work of starting voices that their span's allowance makes room for. With more, too many
/// corrections would be too late to set in.
const START_SHARE: f32 = 7.0 / 22.0;
/// The work of giving a voice one span of its corrected audio.
const DELIVERING: f32 = layout::work::FRAME * SPAN as f32;
/// Frames that are not due yet are worked out until a span has had this much of its even share.
const EVEN_SHARE: f32 = 1.1;

impl Crossfades {
    /// Sees to all crossfades at the start of a span, and to new ones at any frame. So it makes no
    /// difference how often it is called.
    pub(in crate::engine) fn work(&mut self, organ: &Organ, voices: &mut Voices, now: Now) {
        let whole = 1e9 * SPAN as f32 / now.rate;
        let left = ALLOWANCE[0] * whole - voices.work();
        let allowance = now.effort * left.max(ALLOWANCE[1] * whole);
        let span = now.frame / SPAN as u64;
        if std::mem::replace(&mut self.span, span) != span {
            (self.followed, self.promised) = (0, 0.0);
            self.credit = self.credit.min(0.0) + allowance;
        }
        let starting = START_SHARE * voices.take_starting_work();
        self.credit = (self.credit - starting).max(self.credit.min(0.0));
        if self.followed == self.entries.len() {
            return;
        }
        let work = self.share_out(organ, voices, now, allowance);
        voices.note_work(work);
    }

    /// Returns the work that it has done.
    fn share_out(&mut self, organ: &Organ, voices: &mut Voices, now: Now, allowance: f32) -> f32 {
        let credit = self.credit;
        self.follow(voices, SPAN - now.frame as usize % SPAN);
        let before = self.promised;
        // Nothing can be put off for those that have begun, so they are seen to first.
        for QueuedCrossfade { crossfade, .. } in &self.entries[self.followed..] {
            if crossfade.has_begun() {
                self.credit -= DELIVERING;
                self.promised +=
                    if crossfade.has_frames_left() { crossfade.work_per_span } else { 0.0 };
            }
        }
        self.advance(organ, voices, Urgency::Overdue, f32::NEG_INFINITY);
        for must_press in [true, false] {
            self.begin_most_audible(organ, voices, allowance, must_press);
        }
        let enough = (self.credit - EVEN_SHARE * (self.promised - before)).max(0.0);
        self.advance(organ, voices, Urgency::Due, 0.0);
        self.advance(organ, voices, Urgency::Ahead, enough);
        let (voices, overlays) = voices.with_overlays();
        for QueuedCrossfade { crossfade, .. } in &mut self.entries[self.followed..] {
            if let (Some(sound), Some(voice)) =
                (&organ.sounds[crossfade.pipe], voices.get_mut(crossfade.voice))
                && crossfade.has_begun()
            {
                self.credit -= crossfade.deliver(voice, sound, overlays) - DELIVERING;
            }
        }
        self.followed = self.entries.len();
        credit - self.credit
    }

    /// Works out the frames that are needed so soon, while more than `floor` is left of the allowance.
    fn advance(&mut self, organ: &Organ, voices: &mut Voices, urgency: Urgency, floor: f32) {
        let (_, overlays) = voices.with_overlays();
        for QueuedCrossfade { crossfade, .. } in &mut self.entries[self.followed..] {
            let Some(sound) = &organ.sounds[crossfade.pipe] else { continue };
            while self.credit > floor
                && let Some(work) = crossfade.advance(urgency, sound, &mut self.corrector, overlays)
            {
                self.credit -= work;
            }
        }
    }

    /// Brings those not yet followed up to their voices and into order, and ends those that are over.
    fn follow(&mut self, voices: &mut Voices, frames: usize) {
        let (voices, overlays) = voices.with_overlays();
        let is_over = |QueuedCrossfade { crossfade, is_key_up, .. }: &mut QueuedCrossfade| {
            let Some(voice) = voices.get_mut(crossfade.voice) else {
                // It was inaudible or cut off, and had no crossfade to correct.
                *is_key_up = false;
                return true;
            };
            let is_over = !crossfade.follow(voice, frames);
            voice.overlay.take_if(|_| is_over);
            is_over
        };
        for mut entry in self.entries.extract_if(self.followed.., is_over) {
            entry.crossfade.end(overlays);
            if let Some(untold) = entry.untold {
                self.reports.add(untold, false);
            }
            match entry.crossfade.has_gap {
                true => self.corrections.missed += u64::from(entry.is_key_up),
                false => self.corrections.turned += u64::from(entry.is_key_up),
            }
        }
        if !self.is_sorted {
            let order = |a: &QueuedCrossfade, b: &QueuedCrossfade| {
                b.crossfade.audibility.total_cmp(&a.crossfade.audibility)
            };
            self.entries[self.followed..].sort_unstable_by(order);
            self.is_sorted = self.followed == 0;
        }
    }

    /// Begins those that wait, as far as this span can start them and the next ones can keep up. If they
    /// `must_press`, those that can wait only have their share set aside.
    fn begin_most_audible(
        &mut self,
        organ: &Organ,
        voices: &mut Voices,
        allowance: f32,
        must_press: bool,
    ) {
        let ((voices, overlays), mut set_aside) = (voices.with_overlays(), 0.0);
        for QueuedCrossfade { crossfade, untold, .. } in &mut self.entries[self.followed..] {
            if self.credit <= 0.0 {
                return;
            }
            if !crossfade.has_begun()
                && self.promised + set_aside + crossfade.work_per_span <= allowance
                && let (Some(sound), Some(voice)) =
                    (&organ.sounds[crossfade.pipe], voices.get_mut(crossfade.voice))
            {
                if must_press && !crossfade.is_pressing(voice) {
                    set_aside += crossfade.work_per_span;
                    continue;
                }
                if !crossfade.begin(voice, sound, overlays) {
                    return;
                }
                self.promised += crossfade.work_per_span;
                self.credit -= DELIVERING;
                while let Some(work) =
                    crossfade.advance(Urgency::Overdue, sound, &mut self.corrector, overlays)
                {
                    self.credit -= work;
                }
                if let Some(untold) = untold.take() {
                    self.reports.add(untold, true);
                }
            }
        }
    }
}
