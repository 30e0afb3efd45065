//! The parameter that chooses the memory level of the pistons. At 0 it leaves the level as it is.

use std::sync::Arc;

use nice_plug::prelude::{IntParam, IntRange, Params};

use super::moved::Moved;
use super::typed;
use crate::control::changes::Changes;
use crate::control::console::MEMORY_LEVELS;

#[derive(Params)]
pub(in crate::control) struct LevelParameter {
    #[id = "level"]
    pub parameter: IntParam,
    pub moved: Moved,
}

impl LevelParameter {
    pub(in crate::control) fn new(changes: &Changes) -> Self {
        let (moved, range) =
            (Moved::default(), IntRange::Linear { min: 0, max: MEMORY_LEVELS as i32 });
        let parameter = IntParam::new("Memory level", 0, range)
            .with_string_to_value(Arc::new(|text| typed::whole_number(text, "")))
            .with_callback(moved.listener(changes));
        Self { parameter, moved }
    }
}
