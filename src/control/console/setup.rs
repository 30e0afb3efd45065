//! A console as a project saves it. It is not for the audio thread.
//!
//! Everything goes by name, so that a project still fits when a new version of its set has more
//! stops or another order. Names that the organ lacks are passed over.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::names::SavedNames;
use super::{
    Button, Console, MOST_STEPS, Piston, Trigger, USER_COMBINATIONS, USER_DIVISIONALS, Voiced,
};
use crate::engine::{Trim, Voicing};
use crate::organ::{CRESCENDO_STEPS, ControlId, Id, Table};

/// The names of the controls that are engaged.
type EngagedNames = BTreeSet<String>;

/// What the user has done to one organ. What it does not name is as the organ opens.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Setup {
    pub(super) registration: BTreeMap<String, bool>,
    pub(super) swell: BTreeMap<String, f32>,
    /// By their number from 1.
    pub(super) combinations: BTreeMap<usize, EngagedNames>,
    /// dB and cents.
    pub(super) voicing: BTreeMap<String, [f32; 2]>,
    /// Manuals by their channel from 1.
    pub(super) channels: BTreeMap<usize, String>,
    pub(super) learned: BTreeMap<String, Trigger>,
    /// Those of the set's pistons that the user has stored on.
    #[serde(default)]
    pub(super) pistons: BTreeMap<String, EngagedNames>,
    #[serde(default)]
    pub(super) damped: BTreeSet<String>,
    #[serde(default, skip_serializing_if = "Setter::is_empty")]
    pub(super) setter: Setter,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) ranks: BTreeMap<String, RankSetup>,
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub(super) muted: BTreeSet<String>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Setter {
    /// By manual, and then by their number from 1.
    pub(super) divisionals: BTreeMap<String, BTreeMap<usize, EngagedNames>>,
    /// The steps that the user has edited, and where the pedal stands.
    pub(super) crescendo: BTreeMap<usize, EngagedNames>,
    pub(super) pedal: f32,
    /// Each step with its name, and the present one.
    pub(super) sequence: Vec<(String, EngagedNames)>,
    pub(super) step: usize,
}

impl Setter {
    fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

/// Each in the order of a [`Trim`], the pipes by their MIDI note.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct RankSetup {
    pub(super) whole: [f32; Trim::ASPECTS],
    pub(super) pipes: BTreeMap<i32, [f32; Trim::ASPECTS]>,
}

impl Setup {
    /// Names the part that holds an impossible value.
    pub(in crate::control) fn fault(&self) -> Option<&'static str> {
        let Setter { divisionals, crescendo, pedal, sequence, step } = &self.setter;
        let mut trims =
            self.ranks.values().flat_map(|rank| rank.pipes.values().chain([&rank.whole])).flatten();
        let parts = [
            ("swell", self.swell.values().all(|opening| (0.0..=1.0).contains(opening))),
            ("combinations", self.combinations.keys().all(|n| (1..=USER_COMBINATIONS).contains(n))),
            ("voicing", self.voicing.values().flatten().all(|value| value.is_finite())),
            ("channels", self.channels.keys().all(|channel| (1..=16).contains(channel))),
            ("learned", self.learned.values().all(|trigger| trigger.is_valid())),
            (
                "divisionals",
                divisionals
                    .values()
                    .flat_map(BTreeMap::keys)
                    .all(|n| (1..=USER_DIVISIONALS).contains(n)),
            ),
            (
                "crescendo",
                crescendo.keys().all(|n| (1..=CRESCENDO_STEPS).contains(n))
                    && (0.0..=1.0).contains(pedal),
            ),
            ("sequence", sequence.len() <= MOST_STEPS && *step <= sequence.len()),
            ("ranks", trims.all(|value| value.is_finite())),
        ];
        parts.into_iter().find_map(|(part, sound)| (!sound).then_some(part))
    }
}

impl Console {
    pub(in crate::control) fn setup(&self) -> Setup {
        let names = SavedNames::of(self);
        let controls = || names.controls.entries().map(|(id, name)| (id, name.clone()));
        let drawn_by = |piston: Piston| {
            Some(names.engaged(self.stored(piston)?.entries().map(|(id, &on)| (id, on))))
        };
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
            combinations: (0..USER_COMBINATIONS)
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
            (0..USER_DIVISIONALS)
                .filter_map(|slot| Some((slot + 1, drawn_by(Piston::Divisional(manual, slot))?)))
                .collect::<BTreeMap<_, _>>()
        };
        let divisionals = names.manuals.entries().map(|(id, name)| (name.clone(), own(id)));
        let in_step = |step| {
            names.engaged(names.controls.ids().map(|id| (id, self.is_in_crescendo(step, id))))
        };
        let edited = (1..=CRESCENDO_STEPS).filter(|&step| self.is_crescendo_edited(step));
        Setter {
            divisionals: divisionals.filter(|(_, own)| !own.is_empty()).collect(),
            crescendo: edited.map(|step| (step, in_step(step))).collect(),
            pedal: self.crescendo(),
            sequence: (1..=self.steps())
                .map(|it| (self.step_name(it), names.engaged(self.step_states(it))))
                .collect(),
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
        let users =
            (0..USER_COMBINATIONS).map(|it| (Button::User(it), setup.combinations.get(&(it + 1))));
        let pistons =
            names.pistons.entries().map(|(id, it)| (Button::Piston(id), setup.pistons.get(it)));
        for (button, engaged) in users.chain(pistons) {
            self.store(button, engaged.map(|it| names.registration(it)).as_ref());
        }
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
        for (manual, name) in names.manuals.entries() {
            for slot in 0..USER_DIVISIONALS {
                let engaged = setter.divisionals.get(name).and_then(|own| own.get(&(slot + 1)));
                self.store(Piston::Divisional(manual, slot), table(engaged).as_ref());
            }
        }
        for step in 1..=CRESCENDO_STEPS {
            self.edit_crescendo(step, table(setter.crescendo.get(&step)).as_ref());
        }
        self.set_crescendo(setter.pedal);
        self.resize_sequence(setter.sequence.len());
        for ((name, engaged), step) in setter.sequence.iter().zip(1..) {
            self.store_step(step, |id| engaged.contains(&names.controls[id]));
            self.name_step(step, name);
        }
        self.point_at(setter.step);
    }
}
