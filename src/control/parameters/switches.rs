//! The parameters that work one stop, coupler or tremulant each.
//!
//! A switch has a third value between off and on, its default, which leaves the stop as it is drawn.

use std::sync::Arc;

use nice_plug::prelude::{IntParam, IntRange, Params};

use super::moved::Moved;
use super::names::{ParameterNames, after_name};
use super::typed;
use crate::control::changes::Changes;
use crate::control::console::Console;
use crate::organ::ControlId;

const POSITIONS: [&str; 3] = ["off", "as drawn", "on"];
pub(in crate::control) const OFF: i32 = 0;
pub(in crate::control) const AS_DRAWN: i32 = 1;
pub(in crate::control) const ON: i32 = 2;

#[derive(Params)]
pub(super) struct SwitchParameter {
    #[id = "switch"]
    pub(in crate::control) parameter: IntParam,
    pub(in crate::control) moved: Moved,
}

impl SwitchParameter {
    pub(in crate::control) fn new(slot: usize, names: &ParameterNames, changes: &Changes) -> Self {
        let control = move |console: &Console| console.shown.get(slot).copied();
        Self::titled(format!("Switch {}", slot + 1), control, names, changes)
    }

    fn titled(
        title: String,
        control: impl Fn(&Console) -> Option<ControlId> + Send + Sync + 'static,
        names: &ParameterNames,
        changes: &Changes,
    ) -> Self {
        let (moved, names) = (Moved::default(), names.clone());
        let parameter = IntParam::new(title, AS_DRAWN, IntRange::Linear { min: OFF, max: ON })
            .with_value_to_string(Arc::new(move |position| {
                let name = names.of(|console| Some(console.name_of(control(console)?)));
                format!("{name}: {}", POSITIONS[position.clamp(OFF, ON) as usize])
            }))
            .with_string_to_value(Arc::new(|text| {
                let word = after_name(text);
                let position = typed::switch(word).map(|on| if on { ON } else { OFF });
                position.or((typed::word(word) == "asdrawn").then_some(AS_DRAWN))
            }))
            .with_callback(moved.listener(changes));
        Self { parameter, moved }
    }
}

/// A switch for a control that has no `switch_N`, such as a coupler that Plenum adds.
#[derive(Params)]
pub(super) struct ExtraSwitch {
    #[id = "extra"]
    pub(in crate::control) parameter: IntParam,
    pub(in crate::control) moved: Moved,
}

impl ExtraSwitch {
    pub(in crate::control) fn new(slot: usize, names: &ParameterNames, changes: &Changes) -> Self {
        let control = move |console: &Console| console.extras.get(slot).copied();
        let SwitchParameter { parameter, moved } =
            SwitchParameter::titled(format!("Extra switch {}", slot + 1), control, names, changes);
        Self { parameter, moved }
    }
}

/// Moves a control as its switch says, if that has changed.
pub(super) fn work(parameter: &IntParam, moved: &Moved, console: &Console, id: Option<&ControlId>) {
    if moved.take() && parameter.value() != AS_DRAWN {
        console.draw(id.map(|&id| (id, parameter.value() == ON)));
    }
}
