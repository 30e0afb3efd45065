//! Stands between a host's list of events and nice-plug, on the audio thread, and holds back what nice-plug would
//! allocate for or abort on.

use std::ffi::c_void;

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::Event_::EventTypes_;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{
    Event, IEventList, IEventListVtbl, ProcessData,
};
use nice_plug::wrapper::vst3::vst3::Steinberg::{
    FUnknown, FUnknownVtbl, TUID, kNoInterface, kResultFalse, tresult,
};

use crate::plugin::midi::MOST_EVENTS;

static FUNCTIONS: IEventListVtbl = IEventListVtbl {
    base: FUnknownVtbl {
        queryInterface: no_interface,
        addRef: one_reference,
        release: one_reference,
    },
    getEventCount: count,
    getEvent: get,
    addEvent: add,
};

/// It lives on the stack, for one block.
#[repr(C)]
struct MendedList {
    own: IEventList,
    hosts: *mut IEventList,
    count: i32,
}

/// Calls `process` with a block whose list is mended. Returns too whether events were held back for their number.
///
/// # Safety
/// The block is valid as VST3 describes it.
pub(super) unsafe fn mended<T>(
    block: &ProcessData,
    process: impl FnOnce(&mut ProcessData) -> T,
) -> (T, bool) {
    let (mut block, hosts) = (*block, block.inputEvents);
    // SAFETY: the caller's.
    let count = unsafe { hosts.as_ref().map_or(0, |it| ((*it.vtbl).getEventCount)(hosts)) };
    let mut list = MendedList {
        own: IEventList { vtbl: &FUNCTIONS },
        hosts,
        count: count.min(MOST_EVENTS as i32),
    };
    if !hosts.is_null() {
        block.inputEvents = (&raw mut list).cast();
    }
    (process(&mut block), count > MOST_EVENTS as i32)
}

extern "system" fn no_interface(_: *mut FUnknown, _: *const TUID, _: *mut *mut c_void) -> tresult {
    kNoInterface
}

extern "system" fn one_reference(_: *mut FUnknown) -> u32 {
    1
}

extern "system" fn add(_: *mut IEventList, _: *mut Event) -> tresult {
    kResultFalse
}

unsafe extern "system" fn count(list: *mut IEventList) -> i32 {
    // SAFETY: it is the list of `mended`.
    unsafe { (*list.cast::<MendedList>()).count }
}

unsafe extern "system" fn get(list: *mut IEventList, index: i32, event: *mut Event) -> tresult {
    // SAFETY: as above. The event is nice-plug's to fill, any bytes are valid in it, and a data event has its bytes.
    unsafe {
        let hosts = (*list.cast::<MendedList>()).hosts;
        event.write_bytes(0, 1);
        // A type that nice-plug passes over.
        (*event).r#type = u16::MAX;
        let result = ((*(*hosts).vtbl).getEvent)(hosts, index, event);
        if (*event).r#type == EventTypes_::kDataEvent as u16 {
            let data = (*event).__field0.data;
            // A fragment would be read as a channel message.
            if data.bytes.is_null() || data.size == 0 || *data.bytes != 0xF0 {
                (*event).r#type = u16::MAX;
            }
        }
        result
    }
}
