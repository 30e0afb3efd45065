//! Takes over GrandOrgue's settings for a set. It is not for the audio thread.

mod assignments;
mod combinations;
mod rules;
mod sound;
mod voicing;

pub(crate) use self::sound::ImportedSound;
use super::Console;
use crate::engine::Temperament;
use crate::organ::{CmbControl, CmbPart, CmbSettings, ControlId, Omissions};

const LAMPS: &str =
    "it has messages for lamps, which are sent only while lamps are turned on, on the MIDI page";

impl Console {
    /// Returns what the user should know, if anything. `left_out` is what the caller has left out already, and
    /// `temperament` the one that the organ is to sound in.
    pub(in crate::control) fn take_over(
        &self,
        imported: &CmbSettings,
        temperament: Temperament,
        mut left_out: Omissions,
    ) -> Option<String> {
        self.take_registration(imported, &mut left_out);
        if let Some(setter) = &imported.setter {
            self.take_combinations(setter, &mut left_out);
        }
        if let Some(voicing) = &imported.voicing {
            self.take_voicing(voicing, temperament != Temperament::Original, &mut left_out);
        }
        let has_lamps = self.take_assignments(&imported.assignments, &mut left_out);
        let other_organ = imported.other_organ.as_ref().map(|other| {
            let own = &self.definition().name;
            format!("it was made for \"{other}\" and not for \"{own}\", so check its stops")
        });
        let left_out = (!left_out.is_empty()).then(|| format!("not taken over: {left_out}"));
        let news = [other_organ, has_lamps.then(|| LAMPS.to_owned()), left_out];
        news.into_iter().flatten().reduce(|all, more| format!("{all}; {more}"))
    }

    fn take_registration(&self, imported: &CmbSettings, left_out: &mut Omissions) {
        let drawn = imported.drawn.iter().filter_map(|&(it, on)| Some((self.control_for(it)?, on)));
        let drawn = Vec::from_iter(drawn);
        let controls = &self.definition().controls;
        let stops = Vec::from_iter(controls.ids().filter(|&id| !controls[id].stops.is_empty()));
        let is_left_in = |&id: &ControlId| {
            drawn.contains(&(id, false)) || !self.is_drawn(id) && !drawn.contains(&(id, true))
        };
        // With every stop in the organ would open silent, which is right only where a console draws them.
        let has_console = imported.assignments.iter().any(|it| {
            !matches!(it.part, CmbPart::Keyboard(_) | CmbPart::Swell(_)) && !it.received.is_empty()
        });
        if has_console || drawn.is_empty() || !stops.iter().all(is_left_in) {
            self.draw(drawn);
        } else {
            left_out.note("its registration, which draws no stop");
        }
        for &(id, opening) in &imported.swell {
            self.set_swell(id, opening);
        }
    }

    /// `None` for a coupler from a manual that has no keys.
    fn control_for(&self, control: CmbControl) -> Option<ControlId> {
        match control {
            CmbControl::Own(id) => Some(id),
            CmbControl::Coupler(coupler) => self.additions.control(coupler),
            CmbControl::DivisionalCoupler(place) => {
                self.additions.divisional_couplers.get(place).copied()
            }
        }
    }
}
