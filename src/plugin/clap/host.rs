//! A CLAP host's callbacks. Each says which thread CLAP allows it on.

use std::ffi::{CStr, CString};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui};
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_host_latency};
use clap_sys::ext::log::{CLAP_EXT_LOG, CLAP_LOG_WARNING, clap_host_log};
use clap_sys::ext::params::{
    CLAP_EXT_PARAMS, CLAP_PARAM_RESCAN_TEXT, CLAP_PARAM_RESCAN_VALUES, clap_host_params,
};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_host_tail};
use clap_sys::host::clap_host;
use nice_plug::prelude::PluginApi;

use crate::plugin::notifier::Host;

type Callback = Option<unsafe extern "C" fn(*const clap_host)>;

/// A host, with those of its extensions that it has.
pub(super) struct ClapHost {
    host: *const clap_host,
    request_restart: Callback,
    request_callback: Callback,
    latency: Option<clap_host_latency>,
    tail: Option<clap_host_tail>,
    state: Option<clap_host_state>,
    parameters: Option<clap_host_params>,
    log: Option<clap_host_log>,
    pub(super) has_windows: bool,
    /// Whether a call on the main thread has been asked for and has not come yet.
    is_called_for: AtomicBool,
}

// SAFETY: the pointer is only ever handed back to the host, on the threads that CLAP allows.
unsafe impl Send for ClapHost {}
// SAFETY: as above.
unsafe impl Sync for ClapHost {}

/// # Safety
/// `host` is alive, and `T` is the extension that `id` names.
unsafe fn extension<T: Copy>(host: *const clap_host, id: &CStr) -> Option<T> {
    // SAFETY: the caller's. A host answers with null or with the extension.
    unsafe { (*host).get_extension?(host, id.as_ptr()).cast::<T>().as_ref().copied() }
}

impl ClapHost {
    /// # Safety
    /// The plugin is being initialised, and `host` stays alive for as long as the result is used.
    pub(super) unsafe fn new(host: *const clap_host) -> Self {
        // SAFETY: the caller's, and each id is that of its field's type.
        unsafe {
            Self {
                host,
                request_restart: (*host).request_restart,
                request_callback: (*host).request_callback,
                latency: extension(host, CLAP_EXT_LATENCY),
                tail: extension(host, CLAP_EXT_TAIL),
                state: extension(host, CLAP_EXT_STATE),
                parameters: extension(host, CLAP_EXT_PARAMS),
                log: extension(host, CLAP_EXT_LOG),
                has_windows: extension::<clap_host_gui>(host, CLAP_EXT_GUI).is_some(),
                is_called_for: AtomicBool::new(false),
            }
        }
    }

    fn call(&self, callback: Callback) {
        if let Some(callback) = callback {
            // SAFETY: it is the host's own function, and the host is alive.
            unsafe { callback(self.host) };
        }
    }

    /// Any thread.
    pub(super) fn request_restart(&self) {
        self.call(self.request_restart);
    }

    /// Any thread. It asks once until the call has [come](Self::called_back).
    pub(super) fn request_callback(&self) {
        if !self.is_called_for.swap(true, SeqCst) {
            self.call(self.request_callback);
        }
    }

    pub(super) fn called_back(&self) {
        self.is_called_for.store(false, SeqCst);
    }

    /// The main thread, during activation.
    pub(super) fn latency_changed(&self) {
        self.call(self.latency.and_then(|latency| latency.changed));
    }

    /// The audio thread.
    pub(super) fn tail_changed(&self) {
        self.call(self.tail.and_then(|tail| tail.changed));
    }
}

impl Host for ClapHost {
    fn api(&self) -> PluginApi {
        PluginApi::Clap
    }

    fn request_edits(&self) -> bool {
        self.call(self.parameters.and_then(|parameters| parameters.request_flush));
        self.request_callback();
        true
    }

    fn mark_dirty(&self) {
        self.call(self.state.and_then(|state| state.mark_dirty));
    }

    fn rescan_texts(&self) {
        if let Some(rescan) = self.parameters.and_then(|parameters| parameters.rescan) {
            // SAFETY: it is the host's own function, and both flags are allowed while active.
            unsafe { rescan(self.host, CLAP_PARAM_RESCAN_TEXT | CLAP_PARAM_RESCAN_VALUES) };
        }
    }

    fn log(&self, message: &str) {
        if let Some((log, message)) = self.log.and_then(|it| it.log).zip(CString::new(message).ok())
        {
            // SAFETY: it is the host's own function, and the message outlives the call.
            unsafe { log(self.host, CLAP_LOG_WARNING, message.as_ptr()) };
        }
    }
}
