//! The parameters that work one stop, coupler or tremulant each, and the names that they show.
//!
//! A switch has a third value between off and on, its default, which leaves the stop as it is drawn.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use nice_plug::prelude::{IntParam, IntRange, Params};

use super::automation::Moved;
use super::link::Changes;
use super::{Console, typed};
use crate::organ::ControlId;

/// How many there are of `switch_N`, and again of `extra_N`.
pub(super) const SWITCHES: usize = 256;
const POSITIONS: [&str; 3] = ["off", "as drawn", "on"];
pub(super) const OFF: i32 = 0;
pub(super) const AS_DRAWN: i32 = 1;
pub(super) const ON: i32 = 2;

/// The console that displayed values take their names from. The audio thread never asks for one.
#[derive(Clone, Default)]
pub(super) struct ParameterNames(Arc<Mutex<Weak<Console>>>);

impl ParameterNames {
    pub(super) fn of(&self, name: impl FnOnce(&Console) -> Option<String>) -> String {
        let console = self.0.lock().unwrap_or_else(PoisonError::into_inner).upgrade();
        console.and_then(|console| name(&console)).unwrap_or_else(|| "unused".to_owned())
    }

    pub(super) fn take_from(&self, console: &Arc<Console>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Arc::downgrade(console);
    }
}

/// A displayed value without the name before it.
pub(super) fn after_name(text: &str) -> &str {
    text.rsplit(':').next().unwrap_or(text).trim()
}

#[derive(Params)]
pub(super) struct SwitchParameter {
    #[id = "switch"]
    pub(super) parameter: IntParam,
    pub(super) moved: Moved,
}

impl SwitchParameter {
    pub(super) fn new(slot: usize, names: &ParameterNames, changes: &Changes) -> Self {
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
pub(super) struct Extra {
    #[id = "extra"]
    pub(super) parameter: IntParam,
    pub(super) moved: Moved,
}

impl Extra {
    pub(super) fn new(slot: usize, names: &ParameterNames, changes: &Changes) -> Self {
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

/// The control of each `extra_N`: those that the switches have no room for, the couplers that are
/// added after the set's `own` controls, and then its noises.
pub(super) fn extras(automated: &[ControlId], own: usize, all: usize) -> Vec<ControlId> {
    let ids = |range: std::ops::Range<usize>| range.map(crate::organ::Id::new);
    let noises = ids(0..own).filter(|id| !automated.contains(id));
    let beyond = automated.iter().copied().skip(SWITCHES);
    beyond.chain(ids(own..all)).chain(noises).take(SWITCHES).collect()
}
