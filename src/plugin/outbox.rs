//! The remote's way to the host, which is there whether or not the window is open.
//!
//! nice-plug has such a way only for an open window, and only for the thread that draws it. So a
//! parameter is set here at once, on the remote's thread, and the gesture waits in a queue for
//! whichever thread its format lets tell the host.

#![expect(unsafe_code)]

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use crossbeam::queue::ArrayQueue;
use nice_plug::prelude::{GuiContextInner, ParamPtr, Params, PluginApi, PluginState};

use crate::control::AllParameters;

/// Room for two pistons that each move every parameter. Beyond it the oldest are dropped.
const MOST_EDITS: usize = 4096;

/// One part of a gesture, with the number by which hosts know its parameter.
#[derive(Debug, Clone, Copy)]
pub(super) enum ParameterEdit {
    Begin(u32),
    /// From 0 to 1, over so many steps, or over 1 if it has none.
    Set {
        number: u32,
        normalized: f32,
        steps: usize,
    },
    End(u32),
}

pub(super) struct Outbox {
    parameters: Arc<AllParameters>,
    /// Unset in the standalone program, which has nobody to tell.
    pub(super) api: OnceLock<PluginApi>,
    numbers: OnceLock<HashMap<ParamPtr, u32>>,
    edits: ArrayQueue<ParameterEdit>,
}

impl Outbox {
    pub(super) fn new(parameters: Arc<AllParameters>) -> Self {
        let (api, numbers) = Default::default();
        Self { parameters, api, numbers, edits: ArrayQueue::new(MOST_EDITS) }
    }

    /// Those that are waiting now. It is safe on the audio thread.
    pub(super) fn take(&self) -> impl Iterator<Item = ParameterEdit> {
        (0..self.edits.len()).map_while(|_| self.edits.pop())
    }

    fn post(&self, parameter: ParamPtr, edit: impl FnOnce(u32) -> ParameterEdit) {
        let numbers = self.numbers.get_or_init(|| {
            self.parameters.param_map().into_iter().map(|(id, it, _)| (it, number(&id))).collect()
        });
        if let (Some(_), Some(&number)) = (self.api.get(), numbers.get(&parameter)) {
            self.edits.force_push(edit(number));
        }
    }
}

/// As nice-plug makes it of an id.
fn number(id: &str) -> u32 {
    id.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into())) & !(1 << 31)
}

impl GuiContextInner for Outbox {
    fn plugin_api(&self) -> PluginApi {
        self.api.get().copied().unwrap_or(PluginApi::Standalone)
    }

    unsafe fn raw_begin_set_parameter(&self, parameter: ParamPtr) {
        self.post(parameter, ParameterEdit::Begin);
    }

    unsafe fn raw_set_parameter_normalized(&self, parameter: ParamPtr, normalized: f32) {
        // SAFETY: the caller promises that the parameter is alive.
        let steps = unsafe {
            parameter._internal_set_normalized_value(normalized);
            parameter.step_count().unwrap_or(1)
        };
        self.post(parameter, |number| ParameterEdit::Set { number, normalized, steps });
    }

    unsafe fn raw_end_set_parameter(&self, parameter: ParamPtr) {
        self.post(parameter, ParameterEdit::End);
    }

    // The remote neither saves nor restores.
    fn get_state(&self) -> PluginState {
        let (version, params, fields) = Default::default();
        PluginState { version, params, fields }
    }

    fn set_state(&self, _: PluginState) {}

    fn request_restart(&self) {}
}
