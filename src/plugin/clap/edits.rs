//! Tells a CLAP host of the remote's gestures, at the start of a block or of a flush.

use std::ptr::null_mut;

use clap_sys::events::{
    CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_IS_LIVE, CLAP_EVENT_PARAM_GESTURE_BEGIN,
    CLAP_EVENT_PARAM_GESTURE_END, CLAP_EVENT_PARAM_VALUE, clap_event_header,
    clap_event_param_gesture, clap_event_param_value, clap_output_events,
};

use crate::plugin::outbox::{Outbox, ParameterEdit};

/// # Safety
/// `list` is null, or the host's list for the call that is under way.
pub(super) unsafe fn send(outbox: &Outbox, list: *const clap_output_events) {
    // SAFETY: the caller's.
    let Some(push) = (unsafe { list.as_ref() }).and_then(|it| it.try_push) else { return };
    let header = |type_, size: usize| clap_event_header {
        size: size as u32,
        time: 0,
        space_id: CLAP_CORE_EVENT_SPACE_ID,
        type_,
        flags: CLAP_EVENT_IS_LIVE,
    };
    let gesture = |type_, param_id| {
        let header = header(type_, size_of::<clap_event_param_gesture>());
        let event = clap_event_param_gesture { header, param_id };
        // SAFETY: the event is of the type and size that its header names, and outlives the call.
        unsafe { push(list, (&raw const event).cast()) }
    };
    for edit in outbox.take() {
        match edit {
            ParameterEdit::Begin(number) => gesture(CLAP_EVENT_PARAM_GESTURE_BEGIN, number),
            ParameterEdit::End(number) => gesture(CLAP_EVENT_PARAM_GESTURE_END, number),
            ParameterEdit::Set { number, normalized, steps } => {
                let value = f64::from(normalized) * steps as f64;
                let event = clap_event_param_value {
                    header: header(CLAP_EVENT_PARAM_VALUE, size_of::<clap_event_param_value>()),
                    param_id: number,
                    cookie: null_mut(),
                    note_id: -1,
                    port_index: -1,
                    channel: -1,
                    key: -1,
                    value: if steps > 1 { value.round() } else { value },
                };
                // SAFETY: as above.
                unsafe { push(list, (&raw const event).cast()) }
            }
        };
    }
}
