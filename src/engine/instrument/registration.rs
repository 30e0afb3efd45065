//! Events that move stops, pedals and the voicing.

use super::Instrument;
use crate::engine::pipes::pipe_note::PlayContext;
use crate::engine::{Event, TremulantVoicing, Trim, Voicing};
use crate::organ::{ControlId, EnclosureId, ManualId, PipeId, TremulantId};

impl Instrument {
    /// Applies an event that moves stops, swell pedals or the voicing.
    pub(in crate::engine) fn register(&mut self, event: Event) {
        let (organ, controls) = (&self.organ.definition, &mut self.linkage.controls);
        let mut set = |id: ControlId, engaged: bool| {
            if let Some(state) = controls.get_mut(id) {
                self.registration_changed |= std::mem::replace(state, engaged) != engaged;
            }
        };
        match event {
            Event::Control(id, engaged) => set(id, engaged),
            Event::Combination(id) => {
                for (id, engaged) in organ.piston(id) {
                    set(id, engaged);
                }
            }
            Event::Cancel => {
                for (id, engaged) in organ.cancel() {
                    set(id, engaged);
                }
            }
            Event::Swell(id, opening) => self.set_swell(id, opening),
            Event::Voice(id, voicing) => self.set_voicing(id, voicing),
            Event::Add(id, is_added) => {
                if let Some(state) = self.linkage.added.get_mut(id) {
                    self.registration_changed |= std::mem::replace(state, is_added) != is_added;
                }
            }
            Event::Mute(id, is_muted) => self.set_muted(id, is_muted),
            Event::Damp(id, damped) => {
                if let Some(state) = self.damped.get_mut(id) {
                    *state = damped;
                }
            }
            _ => {}
        }
    }

    /// Moves the swell pedals of a manual.
    pub(in crate::engine) fn set_swell_of(&mut self, manual: ManualId, opening: f32) {
        for index in
            0..self.organ.definition.manuals.get(manual).map_or(0, |manual| manual.enclosures.len())
        {
            self.set_swell(self.organ.definition.manuals[manual].enclosures[index], opening);
        }
    }

    pub(super) fn set_swell(&mut self, id: EnclosureId, opening: f32) {
        if let Some(pedal) = self.chests.pedals.get_mut(id).filter(|_| opening.is_finite()) {
            *pedal = opening.clamp(0.0, 1.0);
            if self.frame == 0 {
                self.chests.reset(&self.organ.definition);
            }
        }
    }

    pub(super) fn set_muted(&mut self, id: EnclosureId, is_muted: bool) {
        if self.muted.get_mut(id).is_none_or(|state| std::mem::replace(state, is_muted) == is_muted)
        {
            return;
        }
        for (id, chest) in self.organ.definition.windchests.entries() {
            let is_muted = chest.enclosures.iter().any(|&it| self.muted[it]);
            if std::mem::replace(&mut self.pipework.voices.muted[id], is_muted) != is_muted {
                for &pipe in &self.pipes_on[id] {
                    self.pipework.mute(pipe, is_muted, context!(self));
                }
            }
        }
        if is_muted {
            self.pipework.mute_tails(id, context!(self));
        }
    }

    pub(in crate::engine) fn set_trim(&mut self, pipe: PipeId, trim: Trim) {
        if let Some(state) = self.trims.get_mut(pipe) {
            self.voicing_changed |= std::mem::replace(state, trim) != trim;
        }
    }

    pub(in crate::engine) fn voice_tremulant(
        &mut self,
        id: TremulantId,
        voicing: TremulantVoicing,
    ) {
        self.chests.voice_tremulant(id, voicing);
    }

    pub(super) fn set_voicing(&mut self, id: ControlId, Voicing { gain_db, cents }: Voicing) {
        if let Some(voicing) = self.voicings.get_mut(id).filter(|_| (gain_db + cents).is_finite()) {
            *voicing = Voicing {
                gain_db: gain_db.clamp(-120.0, 40.0),
                cents: cents.clamp(-1200.0, 1200.0),
            };
            self.voicing_changed = true;
        }
    }

    pub(super) fn voicing_of(&self, pipe: PipeId) -> (Voicing, Trim) {
        let (stop, trim) = (
            self.voiced_by[pipe].map_or(Voicing::default(), |it| self.voicings[it]),
            self.trims[pipe],
        );
        (Voicing { gain_db: stop.gain_db + trim.gain_db(), cents: stop.cents + trim.cents() }, trim)
    }
}
