//! A CLAP instance: nice-plug's, with the calls mended that nice-plug 0.4 gets wrong.
//!
//! It announces the latency outside activation, has no tail before the first block and never
//! announces one, takes the words of a choice only as they are spelled, takes a new render mode only
//! when the host restarts it, and aborts when a host that has no callbacks for windows asks for one.
//!
//! Every function here is one that the host calls, on the thread that CLAP names for it, with the
//! pointer that [`create`] returned and with arguments that are valid as CLAP describes them.

use std::ffi::{CStr, CString, c_char, c_void};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, OnceLock};

use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_plugin_gui};
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_plugin_latency};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_plugin_params};
use clap_sys::ext::render::{
    CLAP_EXT_RENDER, CLAP_RENDER_OFFLINE, clap_plugin_render, clap_plugin_render_mode,
};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process, clap_process_status};
use nice_plug::wrapper::clap::Wrapper;

use super::host::ClapHost;
use super::string;
use crate::control::typed;
use crate::plugin::Plenum;
use crate::plugin::notifier::{Host, HostNotifier};

static LATENCY: clap_plugin_latency = clap_plugin_latency { get: Some(latency) };
static RENDER: clap_plugin_render = clap_plugin_render {
    has_hard_realtime_requirement: Some(needs_real_time),
    set: Some(set_render_mode),
};
static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };

/// The host points to the first field. nice-plug's functions take that pointer too, since they read
/// only its `plugin_data`.
#[repr(C)]
struct Instance {
    mended: clap_plugin,
    original: clap_plugin,
    mended_parameters: clap_plugin_params,
    original_parameters: clap_plugin_params,
    /// nice-plug's, but that it makes none.
    no_window: OnceLock<clap_plugin_gui>,
    notifier: Arc<HostNotifier>,
    raw_host: *const clap_host,
    /// A host may be called only from initialisation on.
    host: OnceLock<Arc<ClapHost>>,
    told_latency: AtomicU32,
    told_tail: AtomicU32,
    has_asked_for_restart: AtomicBool,
}

/// # Safety
/// `host` outlives the instance.
pub(super) unsafe fn create(host: *const clap_host) -> Option<*const clap_plugin> {
    // SAFETY: the caller's. On Windows it panics if it is refused a window for its messages.
    let wrapper = std::panic::catch_unwind(|| unsafe { Wrapper::<Plenum>::new(host) }).ok()?;
    let original = *wrapper.clap_plugin.borrow();
    // SAFETY: the wrapper is alive, and answers this id with this type.
    let parameters = unsafe {
        let found = original.get_extension?(&original, CLAP_EXT_PARAMS.as_ptr());
        *found.cast::<clap_plugin_params>().as_ref()?
    };
    let instance = Instance {
        mended: clap_plugin {
            init: Some(initialise),
            destroy: Some(destroy),
            activate: Some(activate),
            process: Some(process),
            get_extension: Some(extension),
            on_main_thread: Some(on_main_thread),
            ..original
        },
        original,
        mended_parameters: clap_plugin_params {
            text_to_value: Some(value_of),
            flush: Some(flush),
            ..parameters
        },
        original_parameters: parameters,
        no_window: OnceLock::new(),
        notifier: HostNotifier::newest()?,
        raw_host: host,
        host: OnceLock::new(),
        told_latency: AtomicU32::new(0),
        told_tail: AtomicU32::new(0),
        has_asked_for_restart: AtomicBool::new(false),
    };
    // nice-plug's `destroy` takes this reference back.
    std::mem::forget(wrapper);
    Some(Box::into_raw(Box::new(instance)).cast_const().cast())
}

/// # Safety
/// `plugin` came from [`create`], and is not destroyed while the result is used.
unsafe fn instance<'a>(plugin: *const clap_plugin) -> &'a Instance {
    // SAFETY: the caller's.
    unsafe { &*plugin.cast() }
}

unsafe extern "C" fn initialise(plugin: *const clap_plugin) -> bool {
    // SAFETY: see the module. `destroy` ends every use of the host.
    unsafe {
        let this = instance(plugin);
        let host = Arc::clone(this.host.get_or_init(|| Arc::new(ClapHost::new(this.raw_host))));
        this.notifier.serve(host.clone());
        this.notifier.session.after_loading(Some(Box::new(move || host.request_callback())));
        this.original.init.is_some_and(|initialise| initialise(plugin))
    }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: see the module. It is the host's last call, so the box is ours again.
    unsafe {
        let this = Box::from_raw(plugin.cast::<Instance>().cast_mut());
        this.notifier.stop_remote();
        this.notifier.session.after_loading(None);
        if let Some(destroy) = this.original.destroy {
            destroy(&this.original);
        }
    }
}

unsafe extern "C" fn activate(
    plugin: *const clap_plugin,
    rate: f64,
    least: u32,
    most: u32,
) -> bool {
    // SAFETY: see the module.
    let this = unsafe { instance(plugin) };
    // SAFETY: the host's call is passed on.
    if !this.original.activate.is_some_and(|it| unsafe { it(plugin, rate, least, most) }) {
        return false;
    }
    this.has_asked_for_restart.store(false, Relaxed);
    this.told_tail.store(this.notifier.tail.load(Relaxed), Relaxed);
    let latency = this.notifier.latency.load(Relaxed);
    if this.told_latency.swap(latency, Relaxed) != latency
        && let Some(host) = this.host.get()
    {
        host.latency_changed();
    }
    true
}

unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: see the module.
    let this = unsafe { instance(plugin) };
    let Some((process, host)) = this.original.process.zip(this.host.get()) else {
        return CLAP_PROCESS_ERROR;
    };
    // SAFETY: see the module.
    let Some(block) = (unsafe { block.as_ref() }) else { return CLAP_PROCESS_ERROR };
    // SAFETY: it is the list of this call.
    unsafe { super::edits::send(&this.notifier.outbox, block.out_events) };
    // SAFETY: the host's call is passed on.
    let (status, is_flood) =
        unsafe { super::events::mended(block, |block| process(plugin, block)) };
    this.notifier.is_flood_over.fetch_or(is_flood, Relaxed);
    let (latency, tail) = (this.notifier.latency.load(Relaxed), this.notifier.tail.load(Relaxed));
    if latency != this.told_latency.load(Relaxed) && !this.has_asked_for_restart.swap(true, Relaxed)
    {
        host.request_restart();
    }
    if this.told_tail.swap(tail, Relaxed) != tail {
        host.tail_changed();
    }
    if this.notifier.has_news() {
        host.request_callback();
    }
    status
}

unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    inputs: *const clap_input_events,
    outputs: *const clap_output_events,
) {
    // SAFETY: see the module. The host's call is passed on.
    unsafe {
        let this = instance(plugin);
        super::edits::send(&this.notifier.outbox, outputs);
        if let Some(flush) = this.original_parameters.flush {
            flush(plugin, inputs, outputs);
        }
    }
}

unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: see the module.
    let this = unsafe { instance(plugin) };
    if let Some(host) = this.host.get() {
        host.called_back();
    }
    this.notifier.adopt_thread();
    if let Some(original) = this.original.on_main_thread {
        // SAFETY: the host's call is passed on.
        unsafe { original(plugin) };
    }
    this.notifier.deliver();
}

unsafe extern "C" fn extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: see the module.
    unsafe {
        let this = instance(plugin);
        let original = this.original.get_extension.map_or(std::ptr::null(), |it| it(plugin, id));
        let lacks_windows = this.host.get().is_some_and(|host| !host.has_windows);
        match string(id) {
            Some(id) if id == CLAP_EXT_LATENCY => (&raw const LATENCY).cast(),
            Some(id) if id == CLAP_EXT_TAIL => (&raw const TAIL).cast(),
            Some(id) if id == CLAP_EXT_RENDER => (&raw const RENDER).cast(),
            Some(id) if id == CLAP_EXT_PARAMS => (&raw const this.mended_parameters).cast(),
            Some(id) if id == CLAP_EXT_GUI && lacks_windows && !original.is_null() => {
                let refusing =
                    || clap_plugin_gui { create: Some(refuse_window), ..*original.cast() };
                std::ptr::from_ref(this.no_window.get_or_init(refusing)).cast()
            }
            _ => original,
        }
    }
}

unsafe extern "C" fn refuse_window(plugin: *const clap_plugin, _: *const c_char, _: bool) -> bool {
    // SAFETY: see the module.
    let host = unsafe { instance(plugin) }.host.get();
    if let Some(host) = host {
        host.log("Plenum's window needs a host with CLAP's extension clap.gui");
    }
    false
}

extern "C" fn needs_real_time(_: *const clap_plugin) -> bool {
    false
}

unsafe extern "C" fn set_render_mode(
    plugin: *const clap_plugin,
    mode: clap_plugin_render_mode,
) -> bool {
    // SAFETY: see the module. nice-plug answers this id with this type.
    unsafe {
        let this = instance(plugin);
        this.notifier.render_mode.set(mode == CLAP_RENDER_OFFLINE);
        let original = this.original.get_extension.map(|it| it(plugin, CLAP_EXT_RENDER.as_ptr()));
        let set = original.and_then(|it| it.cast::<clap_plugin_render>().as_ref()?.set);
        set.is_some_and(|set| set(plugin, mode))
    }
}

/// CLAP lets it change only during activation.
unsafe extern "C" fn latency(plugin: *const clap_plugin) -> u32 {
    // SAFETY: see the module.
    unsafe { instance(plugin) }.told_latency.load(Relaxed)
}

unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    // SAFETY: see the module.
    unsafe { instance(plugin) }.notifier.tail.load(Relaxed)
}

unsafe extern "C" fn value_of(
    plugin: *const clap_plugin,
    parameter: u32,
    text: *const c_char,
    value: *mut f64,
) -> bool {
    // SAFETY: see the module.
    let (this, text) = unsafe { (instance(plugin), string(text)) };
    let Some((read, text)) = this.original_parameters.text_to_value.zip(text) else { return false };
    // SAFETY: the host's call is passed on, with a text that outlives it.
    let read = |text: &CStr| unsafe { read(plugin, parameter, text.as_ptr(), value) };
    read(text) || CString::new(typed::word(&text.to_string_lossy())).is_ok_and(|word| read(&word))
}
