//! The memory levels to and from a [`Setup`]. It is not for the audio thread.

use std::collections::BTreeMap;

use super::Console;
use super::combinations::{Button, MOST_DIVISIONALS, MOST_GENERALS, Piston};
use super::levels::MEMORY_LEVELS;
use super::names::SavedNames;
use super::setup::{EngagedNames, LevelSetup, Setup};

/// All that a level can have something on.
fn pistons(names: &SavedNames) -> impl Iterator<Item = Piston> {
    let own = |manual| (0..MOST_DIVISIONALS).map(move |slot| Piston::Divisional(manual, slot));
    let buttons =
        (0..MOST_GENERALS).map(Button::User).chain(names.pistons.ids().map(Button::Piston));
    buttons.map(Piston::from).chain(names.manuals.ids().flat_map(own))
}

fn on_first_level<'a>(
    setup: &'a Setup,
    piston: Piston,
    names: &SavedNames,
) -> Option<&'a EngagedNames> {
    match piston {
        Piston::Button(Button::User(slot)) => setup.combinations.get(&(slot + 1)),
        Piston::Button(Button::Piston(id)) => setup.pistons.get(&names.pistons[id]),
        Piston::Divisional(manual, slot) => {
            setup.setter.divisionals.get(&names.manuals[manual])?.get(&(slot + 1))
        }
        _ => None,
    }
}

impl Console {
    pub(super) fn saved_levels(&self, names: &SavedNames) -> BTreeMap<usize, LevelSetup> {
        let levels = (1..=MEMORY_LEVELS).map(|level| (level, self.saved_level(level, names)));
        levels.filter(|(_, saved)| *saved != LevelSetup::default()).collect()
    }

    fn saved_level(&self, level: usize, names: &SavedNames) -> LevelSetup {
        let mut saved = LevelSetup { name: self.level_name(level), ..LevelSetup::default() };
        if !self.levels.is_used(level) {
            return saved;
        }
        for piston in pistons(names) {
            if level > 1
                && let Some(registration) = self.stored_on(level, piston)
            {
                saved.pistons.insert(names.part(piston.into()), names.marked(&registration));
            }
            if let Some(scope) = self.scope_on(level, piston) {
                saved.scopes.insert(names.part(piston.into()), names.marked(&scope));
            }
        }
        saved
    }

    pub(super) fn restore_levels(&self, setup: &Setup, names: &SavedNames) {
        let empty = LevelSetup::default();
        let table = |saved: Option<&EngagedNames>| saved.map(|it| names.registration(it));
        for level in 1..=MEMORY_LEVELS {
            let saved = setup.levels.get(&level).unwrap_or(&empty);
            self.name_level(level, &saved.name);
            if level > 1 && saved.pistons.is_empty() && !self.levels.is_used(level) {
                continue;
            }
            for piston in pistons(names) {
                let name = names.part(piston.into());
                let first = (level == 1).then(|| on_first_level(setup, piston, names)).flatten();
                let registration = table(first.or(saved.pistons.get(&name)));
                self.put(
                    level,
                    piston,
                    registration.as_ref(),
                    table(saved.scopes.get(&name)).as_ref(),
                );
            }
        }
        self.set_level(setup.level.unwrap_or(1));
    }
}
