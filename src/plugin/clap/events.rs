//! Stands between a host's lists of events and nice-plug, on the audio thread.
//!
//! On the way in it holds back what nice-plug would allocate for or abort on. On the way out it makes notes into
//! MIDI bytes, so that a lamp gets exactly the message that is meant.

use std::ptr::null;

use clap_sys::events::{
    CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_MIDI, CLAP_EVENT_MIDI_SYSEX, CLAP_EVENT_NOTE_OFF,
    CLAP_EVENT_NOTE_ON, CLAP_EVENT_PARAM_VALUE, clap_event_header, clap_event_midi,
    clap_event_midi_sysex, clap_event_note, clap_input_events, clap_output_events,
};
use clap_sys::process::clap_process;

use crate::plugin::midi::MOST_EVENTS;

/// Calls `process` with a block whose lists are mended. Returns too whether events were held back for their number.
///
/// # Safety
/// The block is valid as CLAP describes it.
pub(super) unsafe fn mended<T>(
    block: &clap_process,
    process: impl FnOnce(&clap_process) -> T,
) -> (T, bool) {
    let inputs = clap_input_events {
        ctx: block.in_events.cast_mut().cast(),
        size: Some(count),
        get: Some(get),
    };
    let outputs =
        clap_output_events { ctx: block.out_events.cast_mut().cast(), try_push: Some(push) };
    let in_events = if block.in_events.is_null() { null() } else { &raw const inputs };
    let out_events = if block.out_events.is_null() { null() } else { &raw const outputs };
    // SAFETY: the caller's.
    let is_flood = !in_events.is_null() && unsafe { count(in_events) } as usize > MOST_EVENTS;
    (process(&clap_process { in_events, out_events, ..*block }), is_flood)
}

unsafe extern "C" fn count(list: *const clap_input_events) -> u32 {
    // SAFETY: it is the list of `mended`, whose context is the host's.
    unsafe {
        let hosts = (*list).ctx.cast::<clap_input_events>();
        (*hosts).size.map_or(0, |size| size(hosts))
    }
}

/// nice-plug passes over a null pointer.
unsafe extern "C" fn get(list: *const clap_input_events, index: u32) -> *const clap_event_header {
    // SAFETY: as above. An event is of the type that its header names.
    unsafe {
        let hosts = (*list).ctx.cast::<clap_input_events>();
        let event = (*hosts).get.map_or(null(), |get| get(hosts, index));
        match event.as_ref().filter(|it| it.space_id == CLAP_CORE_EVENT_SPACE_ID).map(|it| it.type_)
        {
            Some(CLAP_EVENT_PARAM_VALUE) => event,
            _ if index as usize >= MOST_EVENTS => null(),
            Some(CLAP_EVENT_MIDI_SYSEX) => {
                let clap_event_midi_sysex { buffer, size, .. } = *event.cast();
                // A fragment would be read as a channel message.
                if buffer.is_null() || size == 0 || *buffer != 0xF0 { null() } else { event }
            }
            _ => event,
        }
    }
}

unsafe extern "C" fn push(
    list: *const clap_output_events,
    event: *const clap_event_header,
) -> bool {
    // SAFETY: as above, and the event is nice-plug's own.
    unsafe {
        let hosts = (*list).ctx.cast::<clap_output_events>();
        let Some(push) = (*hosts).try_push else { return false };
        let status = match (*event).type_ {
            CLAP_EVENT_NOTE_ON => 0x90,
            CLAP_EVENT_NOTE_OFF => 0x80,
            _ => return push(hosts, event),
        };
        let note = *event.cast::<clap_event_note>();
        let size = size_of::<clap_event_midi>() as u32;
        let midi = clap_event_midi {
            header: clap_event_header { size, type_: CLAP_EVENT_MIDI, ..note.header },
            port_index: 0,
            data: [
                status | note.channel as u8,
                note.key as u8,
                (127.0 * note.velocity).round() as u8,
            ],
        };
        push(hosts, (&raw const midi).cast())
    }
}
