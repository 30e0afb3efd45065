//! The names by which projects know the parts of a console.

use std::collections::{BTreeSet, HashMap};

use super::Console;
use super::combinations::{Button, Piston};
use super::parts::{ConsolePart, Target};
use crate::organ::{CombinationId, ControlId, EnclosureId, ManualId, Table, TremulantId};

/// A name of its own for each part of an organ.
pub(super) struct SavedNames {
    pub manuals: Table<ManualId, String>,
    pub controls: Table<ControlId, String>,
    pub enclosures: Table<EnclosureId, String>,
    pub pistons: Table<CombinationId, String>,
    pub ranks: Vec<String>,
    pub tremulants: Table<TremulantId, String>,
    reversibles: Vec<String>,
}

impl SavedNames {
    pub(super) fn of(console: &Console) -> Self {
        let organ = console.played().saved_names();
        Self {
            manuals: distinct(organ.manuals.iter().map(|manual| manual.name.clone())),
            controls: distinct(
                organ.controls.iter().map(|it| organ.full_name(it.manual, &it.name)),
            ),
            enclosures: distinct(organ.enclosures.iter().map(|enclosure| enclosure.name.clone())),
            pistons: distinct(
                organ.combinations.iter().map(|it| organ.full_name(it.manual, &it.name)),
            ),
            ranks: distinct(console.ranks().iter().map(|rank| rank.name.clone())),
            tremulants: distinct(console.definition().tremulants.ids().map(|id| {
                let control = console.tremulant_control(id).and_then(|it| organ.controls.get(it));
                control.map_or("Tremulant".to_owned(), |it| organ.full_name(it.manual, &it.name))
            })),
            reversibles: distinct(
                console.layout().reversibles.iter().map(|(name, _)| name.clone()),
            ),
        }
    }

    pub(super) fn part(&self, part: ConsolePart) -> String {
        match part {
            ConsolePart::Target(Target::Control(id)) => format!("control {}", self.controls[id]),
            ConsolePart::Target(Target::Swell(id)) => format!("swell {}", self.enclosures[id]),
            ConsolePart::Target(Target::Button(button))
            | ConsolePart::Piston(Piston::Button(button)) => match button {
                Button::Piston(id) => format!("piston {}", self.pistons[id]),
                Button::User(slot) => format!("combination {}", slot + 1),
                Button::Cancel => "cancel".to_owned(),
            },
            ConsolePart::Piston(Piston::Divisional(manual, slot)) => {
                format!("divisional {}/{}", self.manuals[manual], slot + 1)
            }
            ConsolePart::Piston(Piston::Reversible(index)) => {
                format!("reversible {}", self.reversibles[index])
            }
            ConsolePart::Piston(Piston::Undo) => "undo".to_owned(),
            ConsolePart::Piston(Piston::Previous) => "previous".to_owned(),
            ConsolePart::Piston(Piston::Next) => "next".to_owned(),
            ConsolePart::Piston(Piston::Insert) => "insert".to_owned(),
            ConsolePart::Piston(Piston::Delete) => "delete".to_owned(),
            ConsolePart::Piston(Piston::LevelDown) => "level down".to_owned(),
            ConsolePart::Piston(Piston::LevelUp) => "level up".to_owned(),
            ConsolePart::Set => "set".to_owned(),
            ConsolePart::Keyboard(id) => format!("keyboard {}", self.manuals[id]),
            ConsolePart::Crescendo => "crescendo".to_owned(),
            ConsolePart::Step => "step".to_owned(),
            ConsolePart::Mute(id) => format!("mute {}", self.enclosures[id]),
        }
    }

    /// Those of the controls that are engaged.
    pub(super) fn engaged(
        &self,
        states: impl IntoIterator<Item = (ControlId, bool)>,
    ) -> BTreeSet<String> {
        states.into_iter().filter(|&(_, on)| on).map(|(id, _)| self.controls[id].clone()).collect()
    }

    /// The same for a whole registration, or a scope.
    pub(super) fn marked(&self, table: &Table<ControlId, bool>) -> BTreeSet<String> {
        self.engaged(table.entries().map(|(id, &on)| (id, on)))
    }

    pub(super) fn registration(&self, engaged: &BTreeSet<String>) -> Table<ControlId, bool> {
        self.controls.map(|name| engaged.contains(name))
    }
}

/// Numbers each name from its second use on.
fn distinct<T: FromIterator<String>>(names: impl Iterator<Item = String>) -> T {
    let mut uses = HashMap::new();
    let number = |name: String| match *uses.entry(name.clone()).and_modify(|n| *n += 1).or_insert(1)
    {
        1 => name,
        nth => format!("{name} #{nth}"),
    };
    names.map(number).collect()
}

impl Console {
    /// A control as the host shows it.
    pub(in crate::control) fn name_of(&self, id: ControlId) -> String {
        self.played().full_label(id)
    }

    pub(in crate::control) fn name_of_button(&self, button: Button) -> Option<String> {
        Some(match button {
            Button::User(slot) => format!("Combination {}", slot + 1),
            Button::Cancel => "General cancel".to_owned(),
            Button::Piston(id) => {
                let piston = self.definition().combinations.get(id)?;
                self.definition().full_name(piston.manual, &self.layout().pistons[id].label)
            }
        })
    }
}
