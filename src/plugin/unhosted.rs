//! The plugin without a host: what a host would do for its parameters and its state.

#![expect(unsafe_code)]

use std::sync::Arc;

use nice_plug::context::gui::GuiContext;
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{GuiContextInner, ParamPtr, Params, Plugin, PluginApi, PluginState};

use super::Plenum;
use super::autosave::{Autosave, keep_state};
use super::notifier::HostNotifier;
use super::saved::{self, Saved};
use crate::control::{Player, Session};
use crate::remote::Remote;

/// An instance as it was last closed. It is saved as it changes, and when this is dropped.
pub(crate) struct Unhosted {
    /// It ends first, so that its last move is saved.
    _remote: Arc<Remote>,
    pub session: Arc<Session>,
    /// For the editor.
    pub host: GuiContext,
    notifier: Arc<HostNotifier>,
    _autosave: Option<Autosave>,
}

impl Unhosted {
    pub(crate) fn resume() -> (Self, Player) {
        keep_state();
        let Plenum { remote, session, player, notifier, saved, .. } = Plenum::default();
        let host = GuiContext::new(Arc::new(OwnHost(saved)));
        let _autosave = Autosave::resume(&session, &host);
        session.start();
        remote.start();
        (Self { _remote: remote, session, host, notifier, _autosave }, player)
    }

    /// Puts a new error on standard error.
    pub(crate) fn log_error(&self) {
        self.notifier.log_error();
    }
}

/// It sets parameters at once, so the window works whether or not any sound is being made.
struct OwnHost(Arc<Saved>);

impl GuiContextInner for OwnHost {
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
        // SAFETY: `self` owns the parameters.
        let value = |parameter| unsafe {
            match parameter {
                ParamPtr::FloatParam(it) => ParamValue::F32((*it).value()),
                ParamPtr::IntParam(it) => ParamValue::I32((*it).value()),
                ParamPtr::BoolParam(it) => ParamValue::Bool((*it).value()),
                ParamPtr::EnumParam(it) => match (*it).unmodulated_plain_id() {
                    Some(id) => ParamValue::String(id.to_owned()),
                    None => ParamValue::I32(parameter.unmodulated_plain_value() as i32),
                },
            }
        };
        PluginState {
            version: Plenum::VERSION.to_owned(),
            params: self.0.param_map().into_iter().map(|(id, it, _)| (id, value(it))).collect(),
            fields: self.0.serialize_fields(),
        }
    }

    fn set_state(&self, mut state: PluginState) {
        use nice_plug::params::InternalParamMut;

        saved::vet(&mut state);
        for (id, parameter, _) in self.0.param_map() {
            let Some(value) = state.params.get(&id) else { continue };
            // SAFETY: `self` owns the parameters.
            unsafe {
                match (parameter, value) {
                    (ParamPtr::FloatParam(it), &ParamValue::F32(to)) => {
                        (*it)._internal_set_plain_value(to)
                    }
                    (ParamPtr::IntParam(it), &ParamValue::I32(to)) => {
                        (*it)._internal_set_plain_value(to)
                    }
                    (ParamPtr::BoolParam(it), &ParamValue::Bool(to)) => {
                        (*it)._internal_set_plain_value(to)
                    }
                    (ParamPtr::EnumParam(it), &ParamValue::I32(to)) => {
                        (*it)._internal_set_plain_value(to)
                    }
                    (ParamPtr::EnumParam(it), ParamValue::String(id)) => (*it).set_from_id(id),
                    _ => false,
                };
            }
        }
        self.0.deserialize_fields(&state.fields);
    }

    fn request_restart(&self) {}
}
