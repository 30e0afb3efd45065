//! From a saved [`Setup`] to the console. It is not for the audio thread.

use super::Console;
use super::names::SavedNames;
use super::setup::{EngagedNames, RankSetup, Setter, Setup, StepSetup};
use super::voicing::Voiced;
use crate::engine::{Trim, Voicing};
use crate::organ::{CRESCENDO_STEPS, ControlId, Table};

impl Console {
    /// Starts over with a setup, so that no earlier registration can be gone back to.
    pub(crate) fn set_up(&self, setup: &Setup) {
        self.change_to(setup);
        self.history.clear();
    }

    pub(super) fn change_to(&self, setup: &Setup) {
        let (names, organ) = (SavedNames::of(self), self.definition());
        // A stop that is new to a project must not be drawn over the project's own registration.
        let is_registered = names.controls.iter().any(|name| setup.registration.contains_key(name));
        let usual = |id: ControlId| match self.usual.get(id) {
            Some(&usual) if !is_registered || organ.controls[id].stops.is_empty() => usual,
            _ => organ.controls[id].engaged,
        };
        let saved = |(id, name)| (id, setup.registration.get(name).map_or(usual(id), |&on| on));
        self.draw(names.controls.entries().map(saved));
        for (id, name) in names.controls.entries() {
            let [gain_db, cents] = setup.voicing.get(name).copied().unwrap_or_default();
            self.set_voicing(id, Voicing { gain_db, cents });
            self.set_damped(id, setup.damped.contains(name));
        }
        for (id, name) in names.enclosures.entries() {
            self.set_swell(id, setup.swell.get(name).copied().unwrap_or(1.0));
            self.set_muted(id, setup.muted.contains(name));
        }
        for (id, name) in names.tremulants.entries() {
            self.set_tremulant_voicing(id, setup.tremulants.get(name).copied().unwrap_or_default());
        }
        self.restore_levels(setup, &names);
        for channel in 0..16 {
            let name = setup.channels.get(&(channel + 1));
            self.set_channel(
                channel,
                names.manuals.ids().find(|&id| Some(&names.manuals[id]) == name),
            );
        }
        self.learned().listen(None);
        for (part, old) in self.learned().parts() {
            let new = setup.learned.get(&names.part(part)).copied();
            if new != old {
                self.learned().bind_part(part, new);
            }
        }
        self.restore_bindings(&setup.bindings, &names);
        self.set_up_setter(&setup.setter, &names);
        for (index, (rank, name)) in self.ranks().iter().zip(&names.ranks).enumerate() {
            let RankSetup { whole, pipes } = setup.ranks.get(name).cloned().unwrap_or_default();
            self.set_trim(Voiced::Rank(index), Trim(whole));
            for &id in &rank.pipes {
                self.set_trim(
                    Voiced::Pipe(id),
                    Trim(pipes.get(&organ.pipes[id].key).copied().unwrap_or_default()),
                );
            }
        }
    }

    fn set_up_setter(&self, setter: &Setter, names: &SavedNames) {
        let table = |engaged: Option<&EngagedNames>| -> Option<Table<ControlId, bool>> {
            engaged.map(|it| names.registration(it))
        };
        for step in 1..=CRESCENDO_STEPS {
            self.edit_crescendo(step, table(setter.crescendo.get(&step)).as_ref());
        }
        self.set_crescendo(setter.pedal);
        self.resize_sequence(setter.sequence.len());
        for (StepSetup(name, engaged, scope), step) in setter.sequence.iter().zip(1..) {
            self.store_step(step, |id| engaged.contains(&names.controls[id]));
            self.set_step_scope(step, table(scope.as_ref()).as_ref());
            self.name_step(step, name);
        }
        self.point_at(setter.step);
    }
}
