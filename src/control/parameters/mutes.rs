//! The parameters that mute one microphone perspective each.

use std::sync::Arc;

use nice_plug::prelude::{BoolParam, Params};

use super::moved::Moved;
use super::typed;
use crate::control::changes::Changes;

pub(super) const MUTES: usize = 8;

#[derive(Params)]
pub(in crate::control) struct MuteParameter {
    #[id = "mute"]
    pub parameter: BoolParam,
    pub moved: Moved,
}

impl MuteParameter {
    pub(in crate::control) fn new(slot: usize, changes: &Changes) -> Self {
        let moved = Moved::default();
        let parameter = BoolParam::new(format!("Mute {}", slot + 1), false)
            .with_string_to_value(Arc::new(typed::switch))
            .with_callback(moved.listener(changes));
        Self { parameter, moved }
    }
}
