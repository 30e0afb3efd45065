//! A VST3 host's callbacks, all for its main thread.

use std::sync::{Mutex, PoisonError};

use nice_plug::wrapper::vst3::vst3::ComPtr;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{
    IComponentHandler, IComponentHandler2, IComponentHandler2Trait, IComponentHandlerTrait,
    RestartFlags_,
};

use super::instance::Vtables;
use crate::plugin::herald::Host;

/// The herald owns it, so that it lives as long as the instance.
pub(super) struct Vst3Host {
    pub(super) tables: Vtables,
    pub(super) handler: Mutex<Option<ComPtr<IComponentHandler>>>,
}

impl Vst3Host {
    fn handler(&self) -> Option<ComPtr<IComponentHandler>> {
        self.handler.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl Host for Vst3Host {
    fn mark_dirty(&self) {
        if let Some(handler) = self.handler().and_then(|it| it.cast::<IComponentHandler2>()) {
            // SAFETY: a reference to the handler is held, and this is the main thread.
            unsafe { handler.setDirty(1) };
        }
    }

    fn rescan_texts(&self) {
        if let Some(handler) = self.handler() {
            // SAFETY: a reference to the handler is held, and this is the main thread.
            unsafe { handler.restartComponent(RestartFlags_::kParamValuesChanged) };
        }
    }
}
