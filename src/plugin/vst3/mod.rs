//! The entry points and class factory of the VST3 bundle. Hosts call them on their main thread.
//!
//! They stand in for `nice_export_vst3!`, which has no place to mend an [`instance`].
#![expect(unsafe_code)]

mod arrangement;
mod buses;
mod edits;
mod events;
mod host;
mod instance;
#[cfg(test)]
mod tests;

use std::ffi::c_void;

use nice_plug::prelude::Vst3Plugin;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComWrapper};
use nice_plug::wrapper::vst3::{PluginInfo, Wrapper};

use super::Plenum;
use super::notifier::HostNotifier;

/// Offers one class.
struct Factory(PluginInfo);

impl Class for Factory {
    type Interfaces = (IPluginFactory3,);
}

/// Gives the host what it asked to know of the class at `index`.
///
/// # Safety
/// `place` is null or can be written.
unsafe fn answer<T>(index: i32, place: *mut T, value: T) -> tresult {
    if index != 0 || place.is_null() {
        return kInvalidArgument;
    }
    // SAFETY: the caller's.
    unsafe { place.write(value) };
    kResultOk
}

// SAFETY: in all of these, VST3 has the host pass pointers that are null or valid.
impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, place: *mut PFactoryInfo) -> tresult {
        unsafe { answer(0, place, self.0.create_factory_info()) }
    }

    unsafe fn countClasses(&self) -> i32 {
        1
    }

    unsafe fn getClassInfo(&self, index: i32, place: *mut PClassInfo) -> tresult {
        unsafe { answer(index, place, self.0.create_class_info()) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        place: *mut *mut c_void,
    ) -> tresult {
        let is_ours =
            unsafe { class.cast::<[u8; 16]>().as_ref() } == Some(&Plenum::PLATFORM_VST3_CLASS_ID);
        if !is_ours || interface.is_null() || place.is_null() {
            return kInvalidArgument;
        }
        // On Windows it panics if it is refused a window for its messages.
        let Ok(wrapper) = std::panic::catch_unwind(Wrapper::<Plenum>::new) else {
            return kInternalError;
        };
        let wrapper = ComWrapper::new(wrapper);
        // SAFETY: the notifier is that of the new plugin, which owns it.
        let mend = |notifier| unsafe { instance::mended(wrapper, &notifier) };
        let Some(processor) = HostNotifier::newest().and_then(mend) else { return kInternalError };
        let unknown = processor.as_ptr().cast::<FUnknown>();
        unsafe { ((*(*unknown).vtbl).queryInterface)(unknown, interface.cast(), place) }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: i32, place: *mut PClassInfo2) -> tresult {
        unsafe { answer(index, place, self.0.create_class_info_2()) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: i32, place: *mut PClassInfoW) -> tresult {
        unsafe { answer(index, place, self.0.create_class_info_unicode()) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}

#[unsafe(export_name = "GetPluginFactory")]
extern "system" fn factory() -> *mut IPluginFactory {
    let factory = ComWrapper::new(Factory(PluginInfo::for_plugin::<Plenum>()));
    factory.to_com_ptr().map_or(std::ptr::null_mut(), ComPtr::into_raw)
}

/// Some systems pass a handle, which a C function may ignore.
#[cfg_attr(windows, unsafe(export_name = "InitDll"))]
#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleEntry"))]
#[cfg_attr(not(any(windows, target_os = "macos")), unsafe(export_name = "ModuleEntry"))]
extern "C" fn enter() -> bool {
    nice_plug::wrapper::setup_logger::<Plenum>();
    true
}

#[cfg_attr(windows, unsafe(export_name = "ExitDll"))]
#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleExit"))]
#[cfg_attr(not(any(windows, target_os = "macos")), unsafe(export_name = "ModuleExit"))]
extern "C" fn leave() -> bool {
    true
}
