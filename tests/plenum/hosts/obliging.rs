//! The least that an editor needs of a host: one that sets each parameter as soon as it is asked.

#![allow(unsafe_code)]

use std::sync::Arc;

use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::{GuiContextInner, ParamPtr, PluginApi, PluginState};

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
