//! The calls in which a host learns of the output buses and chooses among them, on its main thread,
//! with arguments that are valid as VST3 describes them.
//!
//! nice-plug keeps its eight buses whatever is chosen, since their number may not change.

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{
    BusDirection, BusDirections_, BusInfo, IAudioProcessor, IComponent, MediaType, MediaTypes_,
    SpeakerArr, SpeakerArrangement,
};
use nice_plug::wrapper::vst3::vst3::Steinberg::{
    TBool, kInvalidArgument, kResultFalse, kResultOk, tresult,
};

use super::buses::BUSES;
use super::host::Vtable;
use crate::plugin::outputs::EIGHT_OUTPUTS;

/// # Safety
/// The processor is alive, and not yet mended.
pub(super) unsafe fn take_eight_buses(processor: *mut IAudioProcessor) {
    let (mut unread, mut outputs) = (0, [SpeakerArr::kStereo; BUSES]);
    // SAFETY: the caller's. nice-plug refuses a null pointer even where it points to no buses.
    unsafe {
        let arrange = (*(*processor).vtbl).setBusArrangements;
        arrange(processor, &mut unread, 0, outputs.as_mut_ptr(), BUSES as i32);
    }
}

fn is_audio_output(media: MediaType, direction: BusDirection) -> bool {
    i64::from(media) == i64::from(MediaTypes_::kAudio)
        && i64::from(direction) == i64::from(BusDirections_::kOutput)
}

/// nice-plug names the buses after divisions. All stay active by default: DawDreamer 0.9 has no
/// buffers for one that is activated later, and crashes.
pub(super) unsafe extern "system" fn describe_bus(
    this: *mut IComponent,
    media: MediaType,
    direction: BusDirection,
    index: i32,
    info: *mut BusInfo,
) -> tresult {
    // SAFETY: see the module.
    unsafe {
        let describe = Vtable::around((*this).vtbl).original.getBusInfo;
        let result = describe(this, media, direction, index, info);
        if result != kResultOk || !is_audio_output(media, direction) {
            return result;
        }
        let name = match usize::try_from(index) {
            Ok(0) => EIGHT_OUTPUTS.main_output_name(),
            Ok(index) => EIGHT_OUTPUTS.aux_output_name(index - 1).unwrap_or_default(),
            Err(_) => return kInvalidArgument,
        };
        let mut units = name.encode_utf16();
        (*info).name = std::array::from_fn(|_| units.next().unwrap_or(0));
        kResultOk
    }
}

pub(super) unsafe extern "system" fn activate_bus(
    this: *mut IComponent,
    media: MediaType,
    direction: BusDirection,
    index: i32,
    state: TBool,
) -> tresult {
    // SAFETY: see the module.
    let table = unsafe { Vtable::around((*this).vtbl) };
    // SAFETY: the host's call is passed on.
    let result = unsafe { (table.original.activateBus)(this, media, direction, index, state) };
    if result == kResultOk
        && is_audio_output(media, direction)
        && let (Some(host), Some(notifier)) = (table.host.upgrade(), table.notifier.upgrade())
    {
        host.buses.activate(index as usize, state != 0);
        host.buses.report(&notifier.session);
    }
    result
}

pub(super) unsafe extern "system" fn arrange_buses(
    this: *mut IAudioProcessor,
    inputs: *mut SpeakerArrangement,
    input_count: i32,
    outputs: *mut SpeakerArrangement,
    output_count: i32,
) -> tresult {
    let is_list =
        |start: *mut SpeakerArrangement, count| count == 0 || count > 0 && !start.is_null();
    if !is_list(inputs, input_count) || !is_list(outputs, output_count) {
        return kInvalidArgument;
    }
    if input_count > 0 || output_count == 0 {
        return kResultFalse;
    }
    // SAFETY: see the module.
    let (table, outputs) = unsafe {
        (Vtable::around((*this).vtbl), std::slice::from_raw_parts(outputs, output_count as usize))
    };
    match (table.host.upgrade(), table.notifier.upgrade()) {
        (Some(host), Some(notifier)) if host.buses.arrange(outputs) => {
            host.buses.report(&notifier.session);
            kResultOk
        }
        _ => kResultFalse,
    }
}
