//! A VST3 host's callbacks, all for its main thread, and the tables through which it calls back.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use nice_plug::prelude::PluginApi;
use nice_plug::wrapper::vst3::vst3::ComPtr;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{
    IAudioProcessorVtbl, IComponentHandler, IComponentHandler2, IComponentHandler2Trait,
    IComponentHandlerTrait, IComponentVtbl, IEditControllerVtbl, RestartFlags_,
};

use super::buses::OutputBuses;
use crate::plugin::notifier::{Host, HostNotifier};
use crate::plugin::outbox::Outbox;

/// The notifier owns it, so that it lives as long as the instance.
pub(super) struct Vst3Host {
    pub(super) tables: Vtables,
    pub(super) buses: OutputBuses,
    pub(super) handler: Mutex<Option<ComPtr<IComponentHandler>>>,
}

impl Vst3Host {
    fn handler(&self) -> Option<ComPtr<IComponentHandler>> {
        self.handler.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl Host for Vst3Host {
    fn api(&self) -> PluginApi {
        PluginApi::Vst3
    }

    fn perform_edits(&self, outbox: &Outbox) {
        if let Some(handler) = self.handler() {
            // SAFETY: this is the main thread.
            unsafe { super::edits::perform(outbox, &handler) };
        }
    }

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

/// An interface's table of functions, and behind it what those functions need.
#[repr(C)]
pub(super) struct Vtable<Functions> {
    mended: Functions,
    pub(super) original: Functions,
    pub(super) notifier: Weak<HostNotifier>,
    pub(super) host: Weak<Vst3Host>,
}

pub(super) struct Vtables {
    pub(super) processor: Vtable<IAudioProcessorVtbl>,
    pub(super) component: Vtable<IComponentVtbl>,
    pub(super) controller: Vtable<IEditControllerVtbl>,
}

impl<Functions: Copy> Vtable<Functions> {
    pub(super) fn new(
        original: Functions,
        notifier: &Arc<HostNotifier>,
        host: &Weak<Vst3Host>,
        mend: impl FnOnce(&mut Functions),
    ) -> Self {
        let mut mended = original;
        mend(&mut mended);
        Self { mended, original, notifier: Arc::downgrade(notifier), host: host.clone() }
    }

    /// # Safety
    /// `functions` is what a mended object points to, and the object outlives the result.
    pub(super) unsafe fn around<'a>(functions: *const Functions) -> &'a Self {
        // SAFETY: the caller's.
        unsafe { &*functions.cast() }
    }
}
