//! GrandOrgue's pistons, banks, sequencer and crescendo. Each of its banks becomes a memory level.

use std::collections::{BTreeMap, BTreeSet};

use crate::control::console::Console;
use crate::control::console::combinations::{Button, Piston};
use crate::organ::{
    BankedPiston, CRESCENDO_STEPS, CmbCombination, CmbCrescendo, CmbSetter, CombinationId,
    ControlId, ManualId, Omissions,
};

impl From<BankedPiston> for Piston {
    fn from(piston: BankedPiston) -> Self {
        match piston {
            BankedPiston::General(slot) => Button::User(slot).into(),
            BankedPiston::Divisional(manual, slot) => Self::Divisional(manual, slot),
        }
    }
}

impl Console {
    /// They replace the sequence, the crescendo and all on the levels that GrandOrgue has banks for.
    pub(super) fn take_combinations(&self, setter: &CmbSetter, left_out: &mut Omissions) {
        self.empty_banks();
        for (bank, piston, combination) in &setter.banked {
            let states =
                self.piston_states(combination, self.manual_of((*piston).into()), left_out);
            self.store_on_level(bank + 1, *piston, Some(&states));
            if self.level_name(bank + 1).is_empty() {
                self.name_level(bank + 1, &format!("Bank {}", char::from(b'A' + *bank as u8)));
            }
        }
        let levels = setter.banked.iter().map(|(bank, ..)| bank + 1).max().unwrap_or(1);
        for (id, combination) in &setter.pistons {
            self.take_piston(*id, combination, levels, left_out);
        }
        self.set_level(1);

        let steps = setter.sequence.iter().map(|(place, _)| place + 1).max().unwrap_or(0);
        self.resize_sequence(steps);
        for step in 1..=steps {
            self.store_scoped_step(step, &[]);
        }
        for (place, combination) in &setter.sequence {
            self.store_scoped_step(place + 1, &self.piston_states(combination, None, left_out));
        }
        self.point_at(0);

        self.take_crescendo(setter.crescendos.first(), left_out);
        for other in setter.crescendos.iter().skip(1) {
            left_out.name("further crescendos", other.letter);
        }
    }

    fn empty_banks(&self) {
        let organ = self.definition();
        let divisionals =
            |id| (0..CmbSetter::DIVISIONALS).map(move |it| Piston::Divisional(id, it));
        let buttons = (0..CmbSetter::GENERALS).map(Button::User);
        let buttons = buttons.chain(organ.combinations.ids().map(Button::Piston));
        for piston in buttons.map(Piston::from).chain(organ.manuals.ids().flat_map(divisionals)) {
            for level in 1..=CmbSetter::BANKS {
                self.store_on_level(level, piston, None);
            }
        }
    }

    /// One of the set's. It has no banks in GrandOrgue, so it is the same on all `levels`.
    fn take_piston(
        &self,
        id: CombinationId,
        combination: &CmbCombination,
        levels: usize,
        left_out: &mut Omissions,
    ) {
        let (own, piston) = (&self.definition().combinations[id], Button::Piston(id));
        let engaged = |states: &[(ControlId, bool)]| {
            BTreeSet::from_iter(states.iter().filter(|it| it.1).map(|it| it.0))
        };
        let listed = Vec::from_iter(self.listed_states(combination));
        // A file repeats the set's own pistons, and of a blank one or a cancel it may say nothing.
        let is_as_it_was = engaged(&listed) == engaged(&own.states)
            && (engaged(&listed).is_empty() || own.states.iter().all(|it| listed.contains(it)));
        if is_as_it_was {
            return;
        }
        if self.can_store(piston) {
            let states = self.piston_states(combination, own.manual, left_out);
            for level in 1..=levels {
                self.store_on_level(level, piston, Some(&states));
            }
        } else if !engaged(&listed).is_empty() && engaged(&listed) != engaged(&own.states) {
            left_out.name("pistons that the set protects", &own.name);
        }
    }

    /// Each step changes what the steps before it have drawn, so an empty one holds the last.
    fn take_crescendo(&self, crescendo: Option<&CmbCrescendo>, left_out: &mut Omissions) {
        let mut drawn = self.drawn.map(|_| false);
        for step in 1..=CRESCENDO_STEPS {
            let stored = crescendo.iter().flat_map(|it| &it.steps).filter(|it| it.0 + 1 == step);
            for (_, combination) in stored {
                if combination.retires_others {
                    drawn.fill(false);
                }
                for (id, on) in self.listed_states(combination) {
                    drawn[id] = on;
                }
            }
            self.edit_crescendo(step, crescendo.map(|_| &drawn));
        }
        if crescendo.is_some_and(|it| it.overrides) {
            left_out.note("the crescendo's Override mode, since here it only adds stops");
        }
    }

    fn listed_states(&self, combination: &CmbCombination) -> BTreeMap<ControlId, bool> {
        let states = combination.states.iter();
        states.filter_map(|&(control, on)| Some((self.control_for(control)?, on))).collect()
    }

    /// All that a general moves, or a divisional of a manual.
    fn piston_states(
        &self,
        combination: &CmbCombination,
        manual: Option<ManualId>,
        left_out: &mut Omissions,
    ) -> Vec<(ControlId, bool)> {
        let (listed, mut states) = (self.listed_states(combination), Vec::new());
        for (id, control) in self.definition().controls.entries() {
            let state = listed.get(&id).copied();
            if self.takes_in(manual, id) {
                states.extend(
                    state.or(combination.retires_others.then_some(false)).map(|on| (id, on)),
                );
                continue;
            }
            let is_retired = combination.is_full && combination.retires_others && manual.is_none();
            // One that is stored as the set starts it is most often a noise, which nobody moves.
            if state.or(is_retired.then_some(false)).is_some_and(|on| on != control.engaged) {
                let name = self.definition().full_name(control.manual, &control.name);
                left_out.name("stored controls that such a piston does not move here", name);
            }
        }
        states
    }
}
