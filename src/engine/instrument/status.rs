//! What an instrument tells of itself, to its driver and to the display.

use std::sync::Arc;

use super::Instrument;
use crate::engine::monitor::{Pressures, Tap};
use crate::engine::{Corrections, Velocities, Voicing};
use crate::organ::{ControlId, EnclosureId, ManualId, Organ, Table};

impl Instrument {
    /// The organ.
    pub fn organ(&self) -> &Arc<Organ> {
        &self.organ
    }

    /// Which controls are engaged.
    pub fn registration(&self) -> &Table<ControlId, bool> {
        &self.linkage.controls
    }

    /// Those and the ones that are added to them, as the pipes last knew it.
    pub(crate) fn engaged(&self) -> &Table<ControlId, bool> {
        &self.linkage.engaged
    }

    /// Where each swell pedal stands, from 0 (shut) to 1.
    pub fn swell(&self) -> &Table<EnclosureId, f32> {
        &self.chests.pedals
    }

    /// The logical keys that are down on each manual, couplers included.
    pub fn keys(&self) -> &Table<ManualId, Velocities> {
        self.linkage.sounding()
    }

    /// The user's adjustment of each stop.
    pub fn voicing(&self) -> &Table<ControlId, Voicing> {
        &self.voicings
    }

    /// Whether a stop's percussive pipes fade out at key-up.
    pub(crate) fn is_damped(&self, id: ControlId) -> bool {
        self.damped.get(id) == Some(&true)
    }

    /// What has become of the spectral key-ups since the last reset.
    pub fn corrections(&self) -> Corrections {
        self.pipework.crossfades.corrections()
    }

    /// How many tails have faded early since the last reset, because there were too many voices.
    pub fn tails_taken(&self) -> u64 {
        self.pipework.voices.taken()
    }

    /// How often a voice has faded out since the last reset, because the disk did not deliver.
    pub fn late_voices(&self) -> u64 {
        self.pipework.voices.late()
    }

    /// Starts or stops keeping key-ups for the display.
    pub(in crate::engine) fn watch(&mut self, watched: bool) {
        self.pipework.crossfades.watch(watched);
    }

    /// Tells the display of the key-ups so far, which are heard `latency` frames late, and of the
    /// keys and voices if that is due.
    pub(in crate::engine) fn report(&mut self, tap: &mut Tap, latency: usize) {
        for key_up in self.pipework.crossfades.take_reports() {
            tap.key_up(key_up, latency as i64 - (self.frame - key_up.at) as i64);
        }
        tap.count(self.corrections(), [self.tails_taken(), self.late_voices()]);
        tap.report(|status, pressures: &mut Pressures, followed| {
            for (share, pressure) in pressures.iter_mut().zip(self.wind.pressures.iter()) {
                *share = pressure.end;
            }
            status.voices = self.voices();
            status.set_keys(&self.organ.definition.manuals, self.keys());
            if let Some(pipe) = followed {
                [status.sustain_frame, status.release_frame] = self.pipework.voices.playheads(pipe);
            }
        });
    }

    pub(in crate::engine) fn voices(&self) -> usize {
        self.pipework.voices.len()
    }

    /// Whether anything sounds, or is about to, that will end by itself.
    pub(in crate::engine) fn is_ringing(&self) -> bool {
        self.tracker.next_due().is_some() || self.pipework.voices.is_ringing()
    }

    pub(in crate::engine) fn tail_frames(&self) -> usize {
        // A low pitch draws releases out, but a high one shortens neither fades nor delays.
        let stretch = (440.0 / self.settings.pitch_hz).max(1.0);
        (self.longest_tail_seconds * f64::from(self.rate * stretch)).ceil() as usize
    }
}
