//! Tries whether any key gets through a coupler to a pipe.

use super::trial::KeyResult;
use super::{Checker, FindingKind};
use crate::organ::{ControlKind, Coupler, CouplerKind, ManualId};

impl Checker<'_> {
    pub(super) fn coupler(&mut self, coupler: &Coupler) {
        let organ = self.organ;
        let controls = organ.controls_behind(coupler.switch);
        let control = (controls.iter().copied())
            .min_by_key(|&id| organ.controls[id].kind != ControlKind::Coupler);
        let [from, to] = [coupler.source, coupler.destination].map(|id| &organ.manuals[id].name);
        let name = control.map_or(format!("The coupler of {to} to {from}"), |id| self.name(id));
        if let Err(cause) = self.try_coupler(coupler) {
            self.report(
                FindingKind::SilentCoupler,
                control,
                0,
                format!("{name} never sounds: {cause}"),
            );
        }
    }

    fn try_coupler(&mut self, coupler: &Coupler) -> Result<(), &'static str> {
        let (organ, off) = (self.organ, "no setting of the switches engages it");
        let is_keyless = organ.manuals[coupler.source].compass.is_empty();
        let is_within = coupler.source == coupler.destination;
        // Its keys may have to come through other couplers, or go on through them.
        let mut drawn = self.coupled(self.bare.clone(), |other| other.source != coupler.source);
        for (id, control) in organ.controls.entries().filter(|(_, it)| !it.stops.is_empty()) {
            drawn[id] = is_within || control.manual != Some(coupler.source);
        }
        let drawn = self.with(drawn, coupler.switch).ok_or(off)?;
        if coupler.kind == CouplerKind::UnisonOff {
            return Ok(());
        }
        let played = |id: &ManualId| is_keyless || *id == coupler.source;
        let passes = |heard: &KeyResult| heard.came_through(coupler);
        match organ.manuals.ids().filter(played).any(|it| self.trial.notes(&drawn, it, passes) != 0)
        {
            true => Ok(()),
            false if organ.has_stops(coupler.destination) => {
                Err("no key gets through it to a pipe")
            }
            false => Err("the division that it couples has no stops"),
        }
    }
}
