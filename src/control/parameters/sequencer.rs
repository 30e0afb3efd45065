//! The parameter that takes the sequencer to a step.

use std::sync::Arc;

use nice_plug::prelude::{IntParam, IntRange, Params};

use super::moved::Moved;
use super::typed;
use crate::control::changes::Changes;
use crate::control::console::MOST_STEPS;

#[derive(Params)]
pub(in crate::control) struct SequencerParameters {
    #[id = "step"]
    pub step: IntParam,
    pub moved: Moved,
}

impl SequencerParameters {
    pub(in crate::control) fn new(changes: &Changes) -> Self {
        let moved = Moved::default();
        let step = IntParam::new("Step", 0, IntRange::Linear { min: 0, max: MOST_STEPS as i32 })
            .with_string_to_value(Arc::new(|text| typed::whole_number(text, "")))
            .with_callback(moved.listener(changes));
        Self { step, moved }
    }
}
