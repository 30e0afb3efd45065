//! The registration that an organ opens with: its own, and what more it takes for every key to sound.

use super::{Reach, footage};
use crate::organ::{
    Control, ControlId, ControlKind, CouplerKind, Definition, ManualId, Stop, StopId, SwitchId,
    Table,
};

/// The registrations tried for one keyboard. Only a set with hundreds of useless stops gets there.
const MOST_TRIALS: usize = 400;

/// A control to draw if there is one, and the switch that is to come on with it.
type DrawStep = (Option<ControlId>, SwitchId);

impl Definition {
    /// The organ's own defaults. Where keys would be silent with those, stops near 8', or 16' in
    /// the pedal, are drawn too, with any blower, ventil or coupler that it takes to hear them.
    pub fn default_registration(&self) -> Table<ControlId, bool> {
        let reach = Reach::new(self, |_| true);
        let mut drawn = self.controls.map(|control| control.engaged);
        // A keyboard with no stops comes last, to be coupled to what the others have drawn.
        let mut manuals: Vec<_> = self.manuals.ids().collect();
        manuals.sort_by_key(|&manual| !self.has_stops(manual));
        for (done, &manual) in manuals.iter().enumerate() {
            let sounding = |drawn: &Table<ControlId, bool>| -> Vec<u128> {
                manuals[..=done].iter().map(|&each| reach.sounding(drawn, each)).collect()
            };
            let (mut before, playable) = (sounding(&drawn), reach.playable(manual));
            for steps in self.remedies(manual).take(MOST_TRIALS) {
                if before[done] == playable {
                    break;
                }
                let Some(trial) = self.after(&steps, &drawn) else { continue };
                let now = sounding(&trial);
                if now[done] != before[done] && before.iter().zip(&now).all(|(a, b)| a & !b == 0) {
                    (drawn, before) = (trial, now);
                }
            }
        }
        drawn
    }

    /// What may give a manual's keys a sound, the likeliest first. Other divisions are coupled in
    /// only where it has no stops itself, or they have no keys.
    fn remedies(&self, manual: ManualId) -> impl Iterator<Item = Vec<DrawStep>> {
        let has_stops = self.has_stops(manual);
        let couplers = self.couplers.iter().filter(move |coupler| {
            coupler.source == manual
                && coupler.kind != CouplerKind::UnisonOff
                && (!has_stops || self.manuals[coupler.destination].compass.is_empty())
        });
        let mut couplers: Vec<_> = couplers.collect();
        couplers.sort_by_key(|coupler| (coupler.kind != CouplerKind::Normal, coupler.shift.abs()));
        let coupled = couplers.into_iter().flat_map(|coupler| {
            let step = (None, coupler.switch);
            let stops = self.foundations(coupler.destination).map(move |stop| vec![step, stop]);
            [vec![step]].into_iter().chain(stops)
        });
        self.foundations(manual).map(|stop| vec![stop]).chain(coupled)
    }

    fn after(
        &self,
        steps: &[DrawStep],
        drawn: &Table<ControlId, bool>,
    ) -> Option<Table<ControlId, bool>> {
        let mut drawn = drawn.clone();
        for &(control, switch) in steps {
            if let Some(control) = control {
                let before = self.settle(&drawn);
                drawn[control] = true;
                let on = self.settle(&drawn);
                // It may sound through a twin of this stop: under a tremulant, or at another pitch.
                let is_twin = |(id, stop): (StopId, &Stop)| {
                    let is_its = !before[stop.switch] || self.controls[control].stops.contains(&id);
                    on[stop.switch] && is_its && stop.speaks()
                };
                if self.stops.entries().any(is_twin) {
                    continue;
                }
            }
            for (id, on) in self.needs(switch, &drawn, control)? {
                drawn[id] = on;
            }
        }
        Some(drawn)
    }

    /// A manual's stops: first those nearest to 8', or 16' in the pedal, over most of its keys.
    fn foundations(&self, manual: ManualId) -> impl Iterator<Item = DrawStep> {
        let wanted = if self.manuals[manual].is_pedal { 4.0 } else { 8.0 };
        let unfitness = |control: &Control| {
            let is_own = |id: &&StopId| self.stops[**id].manual == manual;
            let own = || control.stops.iter().filter(is_own).map(|&id| &self.stops[id]);
            let pipes: Vec<_> = own().flat_map(|stop| stop.pipes()).collect();
            let middle = &self.pipes[*pipes.get(pipes.len() / 2)?];
            let harmonic = feet_within(&control.name).map_or(middle.harmonic, |feet| 64.0 / feet);
            let semitones = (12.0 * (harmonic / wanted).log2()).abs().round() as u32;
            let keys = 0..self.manuals[manual].keys;
            let keys = keys.filter(|&key| own().any(|stop| !stop.pipes_of(key).is_empty()));
            let is_short = 4 * keys.count() < 3 * self.manuals[manual].compass.len();
            Some(((control.hidden, semitones, is_short), own().next()?.switch))
        };
        let stops = self.controls.entries().filter(|(_, it)| it.kind == ControlKind::Stop);
        let mut stops: Vec<_> = stops.filter_map(|(id, it)| Some((unfitness(it)?, id))).collect();
        stops.sort_by_key(|&((unfitness, _), id)| (unfitness, id));
        stops.into_iter().map(|((_, switch), id)| (Some(id), switch))
    }
}

/// The length in a name that may go on after it, as "Octave 4' Bass" does.
pub(super) fn feet_within(name: &str) -> Option<f32> {
    let ends = name.match_indices([' ', '(']).map(|(end, _)| end).chain([name.len()]);
    // The 2 of "2 2/3'" is no length.
    let is_whole = |end: usize| !name[end..].trim_start().starts_with(char::is_numeric);
    ends.rev()
        .filter(|&end| is_whole(end))
        .find_map(|end| footage(&name[..end]).filter(|_| name[..end].contains(char::is_alphabetic)))
}
