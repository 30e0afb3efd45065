//! The fixed pool of parameters through which a host works the console of any organ.
//!
//! A plugin cannot move its own parameters while its window is closed, so these do not hold the
//! registration. Each is one more hand on the [`Console`], which acts when its value changes and
//! at no other time.
//!
//! The host sets them on any thread. A change is noted in an atomic, and whichever thread next
//! looks at the console carries it out.

use std::collections::BTreeMap;
use std::sync::Arc;

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{FloatParam, FloatRange, IntParam, IntRange, Params};

use super::moved::Moved;
use super::names::{ParameterNames, after_name};
use super::switches::SwitchParameter;
use super::validation::{SettingError, check, check_numbered};
use super::{switches, typed};
use crate::control::changes::Changes;
use crate::control::console::{Button, Console, SWITCHES, USER_COMBINATIONS};
use crate::organ::{CombinationId, EnclosureId, Id};

const SWELLS: usize = 16;
/// The values of `combination`, after 0 for none.
const BUTTONS: i32 = 127;

impl ParameterNames {
    /// The value of `combination` that a text gives by its number or by its button's name.
    fn value_of(&self, text: &str) -> Option<i32> {
        let name = |value| match button(value) {
            None => "none".to_owned(),
            Some(button) => self.of(|console| console.name_of_button(button)),
        };
        let by_name =
            || (0..=BUTTONS).find(|&value| typed::word(&name(value)) == typed::word(text));
        typed::whole_number(text.split(':').next()?, "").or_else(by_name)
    }
}

#[derive(Params)]
struct Swell {
    #[id = "swell"]
    parameter: FloatParam,
    moved: Moved,
}

impl Swell {
    fn new(slot: usize, names: &ParameterNames, changes: &Changes) -> Self {
        let (moved, names) = (Moved::default(), names.clone());
        let range = FloatRange::Linear { min: 0.0, max: 1.0 };
        let parameter = FloatParam::new(format!("Swell {}", slot + 1), 1.0, range)
            .with_value_to_string(Arc::new(move |opening| {
                let name = names.of(|console| {
                    let enclosures = &console.organ().definition.enclosures;
                    Some(enclosures.get(EnclosureId::new(slot))?.name.clone())
                });
                format!("{name}: {:.0}%", opening * 100.0)
            }))
            .with_string_to_value(Arc::new(|text| {
                Some(typed::number(after_name(text), "%")? / 100.0)
            }))
            .with_callback(moved.listener(changes));
        Self { parameter, moved }
    }
}

/// The button that a value of `combination` presses.
fn button(value: i32) -> Option<Button> {
    Some(match usize::try_from(value).ok()?.checked_sub(1)? {
        slot @ ..USER_COMBINATIONS => Button::User(slot),
        USER_COMBINATIONS => Button::Cancel,
        later => Button::Piston(CombinationId::new(later - USER_COMBINATIONS - 1)),
    })
}

/// The parameters `combination`, `swell_1` to `swell_16` and `switch_1` to `switch_256`.
#[derive(Params)]
pub struct Automation {
    #[id = "combination"]
    combination: IntParam,
    #[nested(array, group = "Swell")]
    swells: Vec<Swell>,
    #[nested(array, group = "Switch")]
    switches: Vec<SwitchParameter>,
    pressed: Moved,
    names: ParameterNames,
}

impl Automation {
    pub(super) fn new(names: ParameterNames, changes: &Changes) -> Self {
        let pressed = Moved::default();
        let (pistons, typed_pistons) = (names.clone(), names.clone());
        let range = IntRange::Linear { min: 0, max: BUTTONS };
        let combination = IntParam::new("Combination", 0, range)
            .with_value_to_string(Arc::new(move |value| match button(value) {
                None => "0: none".to_owned(),
                Some(button) => {
                    format!("{value}: {}", pistons.of(|console| console.name_of_button(button)))
                }
            }))
            .with_string_to_value(Arc::new(move |text| typed_pistons.value_of(text)))
            .with_callback(pressed.listener(changes));
        Self {
            combination,
            swells: (0..SWELLS).map(|slot| Swell::new(slot, &names, changes)).collect(),
            switches: (0..SWITCHES)
                .map(|slot| SwitchParameter::new(slot, &names, changes))
                .collect(),
            pressed,
            names,
        }
    }

    pub(in crate::control) fn name_after(&self, console: &Arc<Console>) {
        self.names.take_from(console);
    }

    /// Carries out the changes since the last call: the combination first, then single switches.
    pub(super) fn work(&self, console: &Console) {
        if let Some(button) =
            self.pressed.take().then(|| button(self.combination.value())).flatten()
        {
            console.press(button);
        }
        for (slot, swell) in self.swells.iter().enumerate() {
            if swell.moved.take() {
                console.set_swell(EnclosureId::new(slot), swell.parameter.value());
            }
        }
        for (slot, switch) in self.switches.iter().enumerate() {
            switches::work(&switch.parameter, &switch.moved, console, console.shown.get(slot));
        }
    }

    pub(in crate::control) fn moves(&self) -> impl Iterator<Item = &Moved> {
        let swells = self.swells.iter().map(|swell| &swell.moved);
        let switches = self.switches.iter().map(|switch| &switch.moved);
        swells.chain(switches).chain([&self.pressed])
    }

    pub(in crate::control) fn switch(&self, slot: usize) -> Option<&IntParam> {
        self.switches.get(slot).map(|switch| &switch.parameter)
    }

    pub(in crate::control) fn swell(&self, id: EnclosureId) -> Option<(&FloatParam, &Moved)> {
        self.swells.get(id.index()).map(|swell| (&swell.parameter, &swell.moved))
    }

    pub(in crate::control) fn swell_ids() -> impl Iterator<Item = EnclosureId> {
        (0..SWELLS).map(EnclosureId::new)
    }

    pub(in crate::control) fn check(
        &self,
        saved: &BTreeMap<String, ParamValue>,
    ) -> Result<(), SettingError> {
        check_numbered("swell", self.swells.iter().map(|it| &it.parameter), saved)?;
        check_numbered("switch", self.switches.iter().map(|it| &it.parameter), saved)?;
        check("combination", &self.combination, saved)
    }
}
