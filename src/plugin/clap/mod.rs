//! The entry point and factory of the CLAP bundle. Hosts call them on their main thread.
//!
//! They stand in for `nice_export_clap!`, which has no place to mend an [`instance`].
#![expect(unsafe_code)]

mod edits;
mod events;
mod host;
mod instance;

use std::ffi::{CStr, c_char, c_void};
use std::ptr::null;
use std::sync::LazyLock;

use nice_plug::wrapper::clap::{
    CLAP_PLUGIN_FACTORY_ID, CLAP_VERSION, PluginDescriptor, clap_host, clap_plugin,
    clap_plugin_descriptor, clap_plugin_entry, clap_plugin_factory,
};

use super::Plenum;

static DESCRIPTOR: LazyLock<PluginDescriptor> =
    LazyLock::new(PluginDescriptor::for_plugin::<Plenum>);

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(count),
    get_plugin_descriptor: Some(describe),
    create_plugin: Some(create),
};

#[unsafe(export_name = "clap_entry")]
#[used]
static ENTRY: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(enter),
    deinit: Some(leave),
    get_factory: Some(factory),
};

/// # Safety
/// `text` is null or a C string that outlives the result.
unsafe fn string<'a>(text: *const c_char) -> Option<&'a CStr> {
    // SAFETY: the caller's.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) })
}

extern "C" fn enter(_path: *const c_char) -> bool {
    nice_plug::wrapper::setup_logger::<Plenum>();
    true
}

extern "C" fn leave() {}

unsafe extern "C" fn factory(id: *const c_char) -> *const c_void {
    // SAFETY: CLAP has the host pass a C string.
    let is_ours = unsafe { string(id) } == Some(CLAP_PLUGIN_FACTORY_ID);
    if is_ours { (&raw const FACTORY).cast() } else { null() }
}

extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn describe(_: *const clap_plugin_factory, index: u32) -> *const clap_plugin_descriptor {
    if index == 0 { DESCRIPTOR.clap_plugin_descriptor() } else { null() }
}

unsafe extern "C" fn create(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: CLAP has the host pass a C string, and itself for as long as the instance lives.
    unsafe {
        let is_ours = string(id) == Some(DESCRIPTOR.clap_id()) && !host.is_null();
        is_ours.then(|| instance::create(host)).flatten().unwrap_or(null())
    }
}
