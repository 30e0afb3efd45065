//! The later parameters through which a host works the console: the sequencer, the microphones'
//! mutes and the extra switches. Like [`Automation`](super::Automation), each acts when
//! its value changes and at no other time.

use std::collections::BTreeMap;
use std::sync::Arc;

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{BoolParam, IntParam, IntRange, Params};

use super::automation::Moved;
use super::link::Changes;
use super::setting::{SettingError, check};
use super::switches::{self, AS_DRAWN, Extra, ParameterNames, SWITCHES};
use super::{Console, MOST_STEPS, typed};
use crate::organ::EnclosureId;

const MUTES: usize = 8;

#[derive(Params)]
pub(super) struct Mute {
    #[id = "mute"]
    pub(super) parameter: BoolParam,
    pub(super) moved: Moved,
}

/// The parameters `step`, `mute_1` to `mute_8`, and `extra_1` to `extra_256`.
#[derive(Params)]
pub(crate) struct LaterAutomation {
    #[id = "step"]
    pub(super) step: IntParam,
    #[nested(array, group = "Mute")]
    mutes: Vec<Mute>,
    #[nested(array, group = "Extra switch")]
    extras: Vec<Extra>,
    pub(super) stepped: Moved,
}

impl LaterAutomation {
    pub(super) fn new(names: &ParameterNames, changes: &Changes) -> Self {
        let mute = |slot: usize| {
            let moved = Moved::default();
            let parameter = BoolParam::new(format!("Mute {}", slot + 1), false)
                .with_string_to_value(Arc::new(typed::switch))
                .with_callback(moved.listener(changes));
            Mute { parameter, moved }
        };
        let stepped = Moved::default();
        let step = IntParam::new("Step", 0, IntRange::Linear { min: 0, max: MOST_STEPS as i32 })
            .with_string_to_value(Arc::new(|text| typed::whole_number(text, "")))
            .with_callback(stepped.listener(changes));
        let extras = (0..SWITCHES).map(|slot| Extra::new(slot, names, changes)).collect();
        Self { step, mutes: (0..MUTES).map(mute).collect(), extras, stepped }
    }

    /// What they are in a project that was saved without them.
    pub(crate) fn defaults() -> impl Iterator<Item = (String, ParamValue)> {
        let mutes = (1..=MUTES).map(|number| (format!("mute_{number}"), ParamValue::Bool(false)));
        let extras = (1..=SWITCHES).map(|it| (format!("extra_{it}"), ParamValue::I32(AS_DRAWN)));
        mutes.chain(extras).chain([("step".to_owned(), ParamValue::I32(0))])
    }

    pub(super) fn mute(&self, console: &Console, id: EnclosureId) -> Option<&Mute> {
        self.mutes.get(console.layout().perspectives.iter().position(|&it| it == id)?)
    }

    pub(super) fn extra(&self, slot: usize) -> Option<&IntParam> {
        self.extras.get(slot).map(|extra| &extra.parameter)
    }

    /// Ends any hold that the editor has on them.
    pub(super) fn heed_all(&self) {
        for moved in self.mutes.iter().map(|mute| &mute.moved).chain([&self.stepped]) {
            moved.hold(false);
        }
    }

    /// Like [`work`](Self::work), for the switches, which come after any step or combination.
    pub(super) fn work_extras(&self, console: Option<&Console>) {
        for (slot, Extra { parameter, moved }) in self.extras.iter().enumerate() {
            match console {
                Some(console) => {
                    switches::work(parameter, moved, console, console.extras.get(slot))
                }
                None => _ = moved.take(),
            }
        }
    }

    /// Carries out the changes since the last call, or with no console drops them.
    pub(super) fn work(&self, console: Option<&Console>) {
        if let (true, Some(console)) = (self.stepped.take(), console) {
            console.go_to(self.step.value() as usize);
        }
        for (slot, mute) in self.mutes.iter().enumerate() {
            let fader = console.and_then(|it| it.layout().perspectives.get(slot));
            if let (true, Some(console), Some(&id)) = (mute.moved.take(), console, fader) {
                console.set_muted(id, mute.parameter.value());
            }
        }
    }

    pub(super) fn check(&self, saved: &BTreeMap<String, ParamValue>) -> Result<(), SettingError> {
        for (number, mute) in (1..).zip(&self.mutes) {
            check(&format!("mute_{number}"), &mute.parameter, saved)?;
        }
        for (number, extra) in (1..).zip(&self.extras) {
            check(&format!("extra_{number}"), &extra.parameter, saved)?;
        }
        check("step", &self.step, saved)
    }
}
