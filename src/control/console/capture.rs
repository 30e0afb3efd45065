//! From the console to the [`Setup`] that is saved. It is not for the audio thread.

use std::collections::BTreeMap;

use super::Console;
use super::combinations::{Button, MOST_DIVISIONALS, MOST_GENERALS, Piston};
use super::names::SavedNames;
use super::setup::{EngagedNames, RankSetup, Setter, Setup, StepSetup};
use super::voicing::Voiced;
use crate::engine::{TremulantVoicing, Trim};
use crate::organ::{CRESCENDO_STEPS, ControlId, Id};

impl Console {
    pub(in crate::control) fn setup(&self) -> Setup {
        let names = SavedNames::of(self);
        let controls = || names.controls.entries().map(|(id, name)| (id, name.clone()));
        let drawn_by = |piston: Piston| Some(names.marked(&self.stored_on(1, piston)?));
        // Of the many couplers that are added, only those that are in use.
        let is_told = |(id, _): &(ControlId, _)| {
            id.index() < self.usual.len()
                || self.is_drawn(*id) != self.definition().controls[*id].engaged
        };
        let enclosures = || names.enclosures.entries().map(|(id, name)| (id, name.clone()));
        Setup {
            registration: controls()
                .filter(is_told)
                .map(|(id, name)| (name, self.is_drawn(id)))
                .collect(),
            swell: enclosures().map(|(id, name)| (name, self.swell(id))).collect(),
            muted: enclosures()
                .filter(|&(id, _)| self.is_muted(id))
                .map(|(_, name)| name)
                .collect(),
            combinations: (0..MOST_GENERALS)
                .filter_map(|slot| Some((slot + 1, drawn_by(Button::User(slot).into())?)))
                .collect(),
            pistons: (names.pistons.entries())
                .filter_map(|(id, name)| Some((name.clone(), drawn_by(Button::Piston(id).into())?)))
                .collect(),
            damped: names.engaged(names.controls.ids().map(|id| (id, self.is_damped(id)))),
            voicing: controls()
                .map(|(id, name)| (name, [self.voicing(id).gain_db, self.voicing(id).cents]))
                .filter(|(_, voicing)| *voicing != [0.0; 2])
                .collect(),
            channels: (1..)
                .zip(self.channels().0)
                .filter_map(|(channel, manual)| {
                    Some((channel, names.manuals.get(manual?)?.clone()))
                })
                .collect(),
            learned: (self.learned().parts())
                .filter_map(|(part, trigger)| Some((trigger?, part)))
                .map(|(trigger, part)| (names.part(part), trigger))
                .collect(),
            bindings: self.saved_bindings(&names),
            tremulants: (names.tremulants.entries())
                .map(|(id, name)| (name.clone(), self.tremulant_voicing(id)))
                .filter(|(_, voicing)| *voicing != TremulantVoicing::default())
                .collect(),
            level: Some(self.level()).filter(|&it| it > 1),
            levels: self.saved_levels(&names),
            setter: self.setter(&names, drawn_by),
            ranks: (names.ranks.iter().cloned().zip((0..).map(|index| self.rank_setup(index))))
                .filter(|(_, rank)| *rank != RankSetup::default())
                .collect(),
        }
    }

    fn setter(
        &self,
        names: &SavedNames,
        drawn_by: impl Fn(Piston) -> Option<EngagedNames>,
    ) -> Setter {
        let own = |manual| {
            (0..MOST_DIVISIONALS)
                .filter_map(|slot| Some((slot + 1, drawn_by(Piston::Divisional(manual, slot))?)))
                .collect::<BTreeMap<_, _>>()
        };
        let divisionals = names.manuals.entries().map(|(id, name)| (name.clone(), own(id)));
        let in_step = |step| {
            names.engaged(names.controls.ids().map(|id| (id, self.is_in_crescendo(step, id))))
        };
        let edited = (1..=CRESCENDO_STEPS).filter(|&step| self.is_crescendo_edited(step));
        let saved_step = |step| {
            let scope = self.step_scope(step).map(|it| names.marked(&it));
            StepSetup(self.step_name(step), names.engaged(self.stored_step(step)), scope)
        };
        Setter {
            divisionals: divisionals.filter(|(_, own)| !own.is_empty()).collect(),
            crescendo: edited.map(|step| (step, in_step(step))).collect(),
            pedal: self.crescendo(),
            sequence: (1..=self.steps()).map(saved_step).collect(),
            step: self.step(),
        }
    }

    fn rank_setup(&self, index: usize) -> RankSetup {
        let pipes = self.ranks()[index].pipes.iter();
        let pipes =
            pipes.map(|&id| (self.definition().pipes[id].key, self.trim(Voiced::Pipe(id)).0));
        RankSetup {
            whole: self.trim(Voiced::Rank(index)).0,
            pipes: pipes.filter(|(_, it)| *it != Trim::default().0).collect(),
        }
    }
}
