//! Tells a VST3 host of the remote's gestures.
//!
//! Gestures are for the main thread, which on Linux a plugin can reach only through an open window.
//! Without it the values alone go out with the next block, as the processor's own changes.

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{
    IComponentHandler, IComponentHandlerTrait, IParamValueQueueTrait, IParameterChanges,
    IParameterChangesTrait,
};
use nice_plug::wrapper::vst3::vst3::{ComPtr, ComRef};

use crate::plugin::outbox::{Outbox, ParameterEdit};

/// # Safety
/// This is the host's main thread.
pub(super) unsafe fn perform(outbox: &Outbox, handler: &ComPtr<IComponentHandler>) {
    for edit in outbox.take() {
        // SAFETY: the caller's, and a reference to the handler is held.
        unsafe {
            match edit {
                ParameterEdit::Begin(number) => handler.beginEdit(number),
                ParameterEdit::Set { number, normalized, .. } => {
                    handler.performEdit(number, normalized.into())
                }
                ParameterEdit::End(number) => handler.endEdit(number),
            }
        };
    }
}

/// # Safety
/// `changes` is null, or the host's list for the block that is under way.
pub(super) unsafe fn put_out(outbox: &Outbox, changes: *mut IParameterChanges) {
    // SAFETY: the caller's.
    let Some(changes) = (unsafe { ComRef::from_raw(changes) }) else { return };
    for edit in outbox.take() {
        let ParameterEdit::Set { number, normalized, .. } = edit else { continue };
        // SAFETY: the host answers with null, or with a queue that lasts as long as the list.
        unsafe {
            if let Some(queue) = ComRef::from_raw(changes.addParameterData(&number, &mut 0)) {
                queue.addPoint(0, normalized.into(), &mut 0);
            }
        }
    }
}
