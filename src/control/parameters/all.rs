//! All the parameters of an instance, in the order in which hosts list them.

use std::collections::BTreeMap;
use std::sync::Arc;

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{IntParam, Params};

use super::automation::Automation;
use super::level::LevelParameter;
use super::mutes::{MUTES, MuteParameter};
use super::names::ParameterNames;
use super::routing::RoutingParameter;
use super::sequencer::SequencerParameters;
use super::sound::Parameters;
use super::subjects::{
    CrescendoParameter, OutputParameters, PredelayParameter, RoomParameters, TuningParameters,
    VoiceParameters, WindParameters,
};
use super::switches;
use super::switches::{AS_DRAWN, ExtraSwitch};
use super::validation::{SettingError, check, check_numbered};
use crate::control::changes::Changes;
use crate::control::console::{Console, SWITCHES};
use crate::engine::Settings;
use crate::organ::{ControlId, EnclosureId};

/// Each keeps its id, its group and its place, so a new one goes last.
#[derive(Params)]
pub(crate) struct AllParameters {
    #[nested]
    pub(in crate::control) sound: Arc<Parameters>,
    #[nested]
    pub(in crate::control) automation: Arc<Automation>,
    #[nested]
    pub(in crate::control) after_switches: AfterSwitches,
    #[nested]
    pub(in crate::control) sequencer: SequencerParameters,
    #[nested(array, group = "Mute")]
    mutes: Vec<MuteParameter>,
    #[nested(array, group = "Extra switch")]
    extras: Vec<ExtraSwitch>,
    #[nested]
    predelay: Arc<PredelayParameter>,
    #[nested]
    pub(in crate::control) level: LevelParameter,
    #[nested]
    pub(in crate::control) routing: RoutingParameter,
    #[nested]
    wind: Arc<WindParameters>,
}

/// The parts of [`Parameters`] that hosts list after the switches. It gives only their order.
#[derive(Params)]
pub(in crate::control) struct AfterSwitches {
    #[nested]
    tuning: Arc<TuningParameters>,
    #[nested]
    voices: Arc<VoiceParameters>,
    #[nested]
    room: Arc<RoomParameters>,
    #[nested]
    output: Arc<OutputParameters>,
    #[nested]
    crescendo: Arc<CrescendoParameter>,
}

impl AllParameters {
    pub(in crate::control) fn new(changes: &Changes) -> Self {
        let (sound, names) = (Arc::new(Parameters::new(changes)), ParameterNames::default());
        Self {
            automation: Arc::new(Automation::new(names.clone(), changes)),
            after_switches: AfterSwitches {
                tuning: Arc::clone(&sound.tuning),
                voices: Arc::clone(&sound.voices),
                room: Arc::clone(&sound.room),
                output: Arc::clone(&sound.output),
                crescendo: Arc::clone(&sound.crescendo),
            },
            sequencer: SequencerParameters::new(changes),
            mutes: (0..MUTES).map(|slot| MuteParameter::new(slot, changes)).collect(),
            extras: (0..SWITCHES).map(|slot| ExtraSwitch::new(slot, &names, changes)).collect(),
            predelay: Arc::clone(&sound.room.predelay),
            level: LevelParameter::new(changes),
            routing: RoutingParameter::new(changes),
            wind: Arc::clone(&sound.wind),
            sound,
        }
    }

    /// The values of those that a project may have been saved without.
    pub(crate) fn defaults() -> impl Iterator<Item = (String, ParamValue)> {
        let default = Settings::default();
        let singles = [
            ("true_pitch", ParamValue::Bool(default.true_pitch)),
            ("allowance", ParamValue::F32(default.allowance_percent)),
            ("polyphony", ParamValue::I32(default.polyphony)),
            ("threads", ParamValue::I32(1)),
            ("reverb", ParamValue::String("off".to_owned())),
            ("wet", ParamValue::F32(default.wet_db)),
            ("limiter", ParamValue::Bool(default.limiter)),
            ("crescendo", ParamValue::F32(default.crescendo_percent)),
            ("step", ParamValue::I32(0)),
            ("predelay", ParamValue::F32(default.predelay_ms)),
            ("level", ParamValue::I32(0)),
            ("outputs", ParamValue::String("first".to_owned())),
            ("wind", ParamValue::String("off".to_owned())),
            ("wind_depth", ParamValue::F32(default.wind_depth_percent)),
        ];
        let mutes = (1..=MUTES).map(|number| (format!("mute_{number}"), ParamValue::Bool(false)));
        let extras = (1..=SWITCHES).map(|it| (format!("extra_{it}"), ParamValue::I32(AS_DRAWN)));
        singles.into_iter().map(|(id, value)| (id.to_owned(), value)).chain(mutes).chain(extras)
    }

    /// The parameter that mutes a fader.
    pub(in crate::control) fn mute(
        &self,
        console: &Console,
        id: EnclosureId,
    ) -> Option<&MuteParameter> {
        self.mutes.get(console.layout().perspectives.iter().position(|&it| it == id)?)
    }

    /// The parameter that works a stop, coupler or tremulant.
    pub(in crate::control) fn switch(&self, console: &Console, id: ControlId) -> Option<&IntParam> {
        let slot = |ids: &[ControlId]| ids.iter().position(|&it| it == id);
        let own = slot(&console.shown).and_then(|slot| self.automation.switch(slot));
        own.or_else(|| Some(&self.extras.get(slot(&console.extras)?)?.parameter))
    }

    /// Ends any hold that the editor has on the mutes and the step.
    pub(in crate::control) fn heed_mutes_and_step(&self) {
        for moved in self.mutes.iter().map(|mute| &mute.moved).chain([&self.sequencer.moved]) {
            moved.hold(false);
        }
    }

    /// Carries out the host's moves since the last call. The memory level comes first, and a step or a
    /// combination before single switches.
    pub(in crate::control) fn automate(&self, console: &Console) {
        if self.level.moved.take() {
            console.set_level(self.level.parameter.value() as usize);
        }
        if self.sequencer.moved.take() {
            console.go_to(self.sequencer.step.value() as usize);
        }
        for (slot, mute) in self.mutes.iter().enumerate() {
            if mute.moved.take()
                && let Some(&id) = console.layout().perspectives.get(slot)
            {
                console.set_muted(id, mute.parameter.value());
            }
        }
        self.automation.work(console);
        for (slot, extra) in self.extras.iter().enumerate() {
            switches::work(&extra.parameter, &extra.moved, console, console.extras.get(slot));
        }
        let crescendo = &self.sound.crescendo;
        if crescendo.moved.take() {
            console.set_crescendo(crescendo.parameter.value() / 100.0);
        }
    }

    /// Drops the moves that have not been carried out, such as those of loading a project.
    pub(in crate::control) fn forget_moves(&self) {
        let mutes = self.mutes.iter().map(|mute| &mute.moved);
        let extras = self.extras.iter().map(|extra| &extra.moved);
        let all = [&self.sequencer.moved].into_iter().chain(mutes).chain(self.automation.moves());
        for moved in all.chain(extras).chain([&self.sound.crescendo.moved, &self.level.moved]) {
            moved.take();
        }
    }

    /// Checks the values of a saved project.
    pub(in crate::control) fn check(
        &self,
        saved: &BTreeMap<String, ParamValue>,
    ) -> Result<(), SettingError> {
        self.sound.check(saved)?;
        self.automation.check(saved)?;
        check_numbered("mute", self.mutes.iter().map(|it| &it.parameter), saved)?;
        check_numbered("extra", self.extras.iter().map(|it| &it.parameter), saved)?;
        check("level", &self.level.parameter, saved)?;
        check("outputs", &self.routing.parameter, saved)?;
        check("step", &self.sequencer.step, saved)
    }
}
