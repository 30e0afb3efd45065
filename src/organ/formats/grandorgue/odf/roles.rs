//! Tells what each control is to the organist.
//!
//! Many sets drive every stop from switches, together with a blower, a ventil or a tutti. Of the
//! controls that can draw a stop, its drawstop is the one that bears on the fewest other things.

use super::OdfReader;
use super::influence::{self, Influences, SwitchInfluence};
use crate::organ::model::derived::name_hints::{names_coupler, names_tremulant};
use crate::organ::{
    ControlId, ControlKind, Function, Id, ManualId, StopId, SwitchId, Table, TremulantId,
};

/// Something musical that follows a switch.
#[derive(Clone, Copy)]
struct MusicalPart {
    switch: SwitchId,
    kind: ControlKind,
    manual: Option<ManualId>,
    stop: Option<StopId>,
}

impl OdfReader<'_> {
    pub(in crate::organ) fn assign_roles(&mut self) {
        let influences = influence::trace(&self.definition);
        self.mark_key_noises(&influences);
        let mut parts = self.parts();
        let reach = self.reach(&parts, &influences);
        for id in self.stops.ids().filter(|&id| self.stops[id].is_effect).collect::<Vec<_>>() {
            let is_noise = self.effect_is_noise(id, &influences, &reach);
            self.definition.stops[id].is_noise = is_noise;
            parts.extend((!is_noise).then(|| self.stop_part(id, ControlKind::Switch)));
        }
        let reach = self.reach(&parts, &influences);
        let mut owned = self.definition.controls.map(|_| Vec::new());
        let mut draws_alone = self.definition.controls.map(|_| false);
        for part in &parts {
            let drawstops = self.drawstops(part, &influences, &reach);
            for &control in &drawstops {
                draws_alone[control] |= drawstops.len() == 1 && part.kind == ControlKind::Stop;
                owned[control].push(*part);
            }
        }
        self.place_listed_switches();
        for (id, parts) in owned.entries() {
            self.describe(id, parts, reach[id], draws_alone[id]);
        }
    }

    fn stop_part(&self, id: StopId, kind: ControlKind) -> MusicalPart {
        let stop = &self.definition.stops[id];
        MusicalPart { switch: stop.switch, kind, manual: Some(stop.manual), stop: Some(id) }
    }

    /// The speaking stops, the couplers and the tremulants.
    fn parts(&self) -> Vec<MusicalPart> {
        let organ = &self.definition;
        let stops = (organ.stops.ids())
            .filter(|&id| !organ.stops[id].is_noise && !self.stops[id].is_effect)
            .map(|id| self.stop_part(id, ControlKind::Stop));
        let couplers = organ.couplers.iter().map(|coupler| MusicalPart {
            switch: coupler.switch,
            kind: ControlKind::Coupler,
            manual: Some(coupler.source),
            stop: None,
        });
        let mut divisions = organ.windchests.map(|_| 0u32);
        for pipe in organ.pipes.iter() {
            divisions[pipe.windchest] |= 1 << pipe.division.index();
        }
        let only_division_shaken = |id: TremulantId| {
            let chests =
                organ.windchests.entries().filter(|(_, chest)| chest.tremulants.contains(&id));
            let shaken = chests.fold(0, |all, (chest, _)| all | divisions[chest]);
            shaken.is_power_of_two().then(|| ManualId(shaken.ilog2()))
        };
        let tremulants = organ.tremulants.entries().map(|(id, tremulant)| {
            let lists = |&manual: &ManualId| {
                self.manuals[manual].tremulants.contains(&Some(tremulant.switch))
            };
            let manual = self.manuals.ids().find(lists).or_else(|| only_division_shaken(id));
            MusicalPart {
                switch: tremulant.switch,
                kind: ControlKind::Tremulant,
                manual,
                stop: None,
            }
        });
        stops.chain(couplers).chain(tremulants).collect()
    }

    /// How many parts each control bears on.
    fn reach(&self, parts: &[MusicalPart], influences: &Influences) -> Table<ControlId, usize> {
        let mut reach = self.definition.controls.map(|_| 0);
        for by in parts.iter().flat_map(|part| &influences[part.switch]) {
            reach[by.control] += 1;
        }
        reach
    }

    fn drawstops(
        &self,
        part: &MusicalPart,
        influences: &Influences,
        reach: &Table<ControlId, usize>,
    ) -> Vec<ControlId> {
        let unlikeliness = |by: &SwitchInfluence| {
            let control = &self.definition.controls[by.control];
            (!by.raises, reach[by.control], control.after_cancel != Some(false), control.engaged)
        };
        let candidates =
            influences[part.switch].iter().filter(|by| by.raises || part.stop.is_none());
        let least = candidates.clone().map(unlikeliness).min();
        let mut found: Vec<_> =
            candidates.filter(|by| Some(unlikeliness(by)) == least).map(|by| by.control).collect();
        let is_machinery = |id: &ControlId| self.is_machinery(*id);
        if !found.iter().all(is_machinery) {
            found.retain(|id| !is_machinery(id));
        }
        found
    }

    /// A switch that only one manual lists belongs to it, unless what it drives says otherwise.
    fn place_listed_switches(&mut self) {
        let mut listers = self.definition.switches.map(|_| 0u32);
        for (manual, lists) in self.manuals.entries() {
            for &id in lists.switches.iter().flatten() {
                listers[id] |= 1 << manual.index();
            }
        }
        for stop in self.definition.stops.iter() {
            listers[stop.switch] |= 1 << stop.manual.index();
        }
        for (switch, listers) in self.definition.switches.iter().zip(listers.iter()) {
            if let (Function::Input(control), true) = (switch.function, listers.is_power_of_two()) {
                self.definition.controls[control].manual = Some(ManualId(listers.ilog2()));
            }
        }
    }

    /// `parts` are those that the control is the drawstop of, among the `reach` that it bears on.
    fn describe(&mut self, id: ControlId, parts: &[MusicalPart], reach: usize, draws_alone: bool) {
        use ControlKind::{Coupler, Stop, Switch, Tremulant};
        let control = &mut self.definition.controls[id];
        let count = |kind| parts.iter().filter(|part| part.kind == kind).count();
        // Sets also build tremulants and couplers from logic that swaps whole stops, which only
        // their names tell. But a Koppelflöte is the one drawstop of its pipes.
        let is_named = |names: fn(&str) -> bool| reach > 0 && !draws_alone && names(&control.name);
        control.kind = match (count(Stop), count(Coupler), count(Tremulant)) {
            (0, _, 1..) => Tremulant,
            (_, _, 1..) if names_tremulant(&control.name) => Tremulant,
            (_, 0, _) if is_named(names_tremulant) => Tremulant,
            _ if is_named(names_coupler) => Coupler,
            (0, 0, _) => Switch,
            (stops, couplers, _) if stops >= couplers => Stop,
            _ => Coupler,
        };
        let mut chief = parts.iter().filter(|part| part.kind == control.kind);
        if control.kind == Stop {
            control.stops = chief.clone().filter_map(|part| part.stop).collect();
        }
        let listed =
            control.manual.filter(|&listed| chief.clone().any(|part| part.manual == Some(listed)));
        control.manual = listed.or(chief.find_map(|part| part.manual)).or(control.manual);
        control.hidden = reach == 0;
    }
}
