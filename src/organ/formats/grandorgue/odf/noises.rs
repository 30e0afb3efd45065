//! Tells the noises of blower, stops and keys from music.

use super::OdfReader;
use super::influence::{Influences, SwitchInfluence};
use crate::organ::formats::plan::Action;
use crate::organ::model::derived::name_hints::{
    Noisiness, names_background, names_effect, noisiness,
};
use crate::organ::{ControlId, StopId, Table};

impl OdfReader<'_> {
    /// The noisiness of a name. Plenum 0.1.0 believed any word of a noise.
    fn noisiness(&self, name: &str) -> Noisiness {
        match noisiness(name) {
            noisiness if self.is_former && noisiness != Noisiness::None => Noisiness::Certain,
            noisiness => noisiness,
        }
    }

    /// Whether a control is named as a blower or a noise is.
    pub(in crate::organ) fn is_machinery(&self, id: ControlId) -> bool {
        self.noisiness(&self.definition.controls[id].name) >= Noisiness::Possible
    }

    /// By its own name, or else by those of all its ranks.
    fn noisiness_of(&self, id: StopId) -> Noisiness {
        let ranks =
            self.stops[id].runs.iter().map(|run| self.noisiness(&self.ranks[run.rank].name));
        let own = self.noisiness(&self.definition.stops[id].name);
        own.max(ranks.min().unwrap_or(own))
    }

    /// Without a telling name, a key noise is a stop without pitch that is always on.
    pub(in crate::organ) fn mark_key_noises(&mut self, influences: &Influences) {
        let organ = &self.definition;
        let on = organ.settle(&organ.controls.map(|control| control.engaged));
        let cancelled =
            organ.controls.map(|control| control.after_cancel.unwrap_or(control.engaged));
        let on_after_cancel = organ.settle(&cancelled);
        let is_noise = |id: &StopId| {
            let stop = &organ.stops[*id];
            let unpitched = stop.pipes().all(|pipe| {
                !organ.pipes[pipe].accepts_retuning
                    || self.recipes[pipe].action != Action::Sustained
            });
            let controls = &influences[stop.switch];
            let by_noise_switch =
                !controls.is_empty() && controls.iter().all(|by| self.is_machinery(by.control));
            let is_named = match self.noisiness_of(*id) {
                Noisiness::None | Noisiness::Incidental => false,
                Noisiness::Possible => unpitched,
                Noisiness::Likely => unpitched || on[stop.switch],
                Noisiness::Certain => true,
            };
            is_named
                || unpitched && (by_noise_switch || on[stop.switch] && on_after_cancel[stop.switch])
        };
        let keyed = self.stops.ids().filter(|&id| !self.stops[id].is_effect);
        for id in keyed.filter(is_noise).collect::<Vec<_>>() {
            self.definition.stops[id].is_noise = true;
        }
    }

    /// Without a telling name, an effect is music if it waits for a control of its own.
    pub(in crate::organ) fn effect_is_noise(
        &self,
        id: StopId,
        influences: &Influences,
        reach: &Table<ControlId, usize>,
    ) -> bool {
        let stop = &self.definition.stops[id];
        let is_its_own = |by: &SwitchInfluence| {
            let is_engaged = self.definition.controls[by.control].engaged;
            by.raises && reach[by.control] == 0 && !is_engaged && !self.is_machinery(by.control)
        };
        let controls = &influences[stop.switch];
        let is_stop_noise = controls.iter().all(|by| reach[by.control] > 0 || !by.raises);
        self.noisiness_of(id) >= Noisiness::Possible
            || names_background(&stop.name)
            || !(controls.iter().any(is_its_own) || names_effect(&stop.name) && !is_stop_noise)
    }
}
