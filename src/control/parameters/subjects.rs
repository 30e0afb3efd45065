//! The parameters of tuning, voices, room, output, wind and crescendo that are not public fields of
//! [`Parameters`](super::Parameters).

use std::sync::Arc;

use nice_plug::prelude::{BoolParam, EnumParam, FloatParam, IntParam, Params};

use super::moved::Moved;
use crate::engine::{Reverb, WindMode};

#[derive(Params)]
pub(crate) struct TuningParameters {
    /// Whether `pitch` is the a′ that sounds, whatever the organ stands at.
    #[id = "true_pitch"]
    pub true_pitch: BoolParam,
}

#[derive(Params)]
pub(crate) struct VoiceParameters {
    /// The time that spectral crossfades may take, in percent of the usual.
    #[id = "allowance"]
    pub allowance: FloatParam,
    /// The most voices.
    #[id = "polyphony"]
    pub polyphony: IntParam,
    /// The threads that play voices, the audio thread included. It is no part of the sound.
    #[id = "threads"]
    pub threads: IntParam,
}

#[derive(Params)]
pub(crate) struct RoomParameters {
    /// The room that is added. `Impulse` stands for the session's file.
    #[id = "reverb"]
    pub reverb: EnumParam<Reverb>,
    /// Its level in dB.
    #[id = "wet"]
    pub wet: FloatParam,
    /// Hosts list it apart from the others.
    pub predelay: Arc<PredelayParameter>,
}

/// How much later the sound enters the room, in ms.
#[derive(Params)]
pub(crate) struct PredelayParameter {
    #[id = "predelay"]
    pub parameter: FloatParam,
}

#[derive(Params)]
pub(crate) struct OutputParameters {
    /// Whether the output is kept below full scale.
    #[id = "limiter"]
    pub limiter: BoolParam,
}

#[derive(Params)]
pub(crate) struct WindParameters {
    /// How the wind gives way when pipes draw on it.
    #[id = "wind"]
    pub mode: EnumParam<WindMode>,
    /// How far it moves, in percent of the usual.
    #[id = "wind_depth"]
    pub depth: FloatParam,
}

/// The crescendo pedal in percent. It moves the console's when it changes.
#[derive(Params)]
pub(in crate::control) struct CrescendoParameter {
    #[id = "crescendo"]
    pub parameter: FloatParam,
    pub moved: Moved,
}
