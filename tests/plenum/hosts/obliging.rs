//! The least that an editor needs of a host: one that sets each parameter as soon as it is asked.

#![allow(unsafe_code)]

use std::sync::Arc;

use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::{GuiContextInner, ParamPtr, Params, PluginApi, PluginState};
use plenum::control::Session;

struct Obliging;

impl GuiContextInner for Obliging {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Standalone
    }

    unsafe fn raw_begin_set_parameter(&self, _: ParamPtr) {}

    unsafe fn raw_set_parameter_normalized(&self, parameter: ParamPtr, normalized: f32) {
        // SAFETY: the caller promises that the parameter is alive.
        unsafe { parameter._internal_set_normalized_value(normalized) };
    }

    unsafe fn raw_end_set_parameter(&self, _: ParamPtr) {}

    fn get_state(&self) -> PluginState {
        unreachable!("the editor never saves")
    }

    fn set_state(&self, _: PluginState) {
        unreachable!("the editor never restores")
    }

    fn request_restart(&self) {}
}

/// For `Session::connect` and the editor.
pub fn host() -> GuiContext {
    GuiContext::new(Arc::new(Obliging))
}

fn find(session: &Session, id: &str) -> ParamPtr {
    let all = [
        session.parameters().param_map(),
        session.room_parameters().param_map(),
        session
            .automation()
            .param_map()
            .into_iter()
            .chain(session.later_parameters().param_map())
            .collect::<Vec<_>>(),
    ]
    .concat();
    all.into_iter().find(|(each, ..)| each == id).expect("there is such a parameter").1
}

/// Automates a parameter as a CLAP host does: from 0 to 1, or to its number of steps.
pub fn set(session: &Session, id: &str, value: f32) {
    let parameter = find(session, id);
    // SAFETY: the session owns the parameter and is borrowed throughout.
    unsafe {
        parameter
            ._internal_set_normalized_value(value / parameter.step_count().unwrap_or(1) as f32);
    }
}

/// A parameter's value as a host would show it.
pub fn shown(session: &Session, id: &str) -> String {
    let parameter = find(session, id);
    // SAFETY: the session owns the parameter and is borrowed throughout.
    unsafe { parameter.normalized_value_to_string(parameter.modulated_normalized_value(), true) }
}
