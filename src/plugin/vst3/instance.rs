//! A VST3 instance: nice-plug's, with the calls mended that nice-plug 0.4 gets wrong.
//!
//! Each interface of the object is pointed to a copy of its table of functions. Every function here
//! is one that the host calls through such a table, on the thread that VST3 names for it, with
//! arguments that are valid as VST3 describes them.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};

use nice_plug::prelude::Vst3Plugin;
use nice_plug::wrapper::vst3::Wrapper;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{
    IAudioProcessor, IComponent, IComponentHandler, IEditController, ParamID, ProcessData,
    ProcessModes_, ProcessSetup, TChar,
};
use nice_plug::wrapper::vst3::vst3::Steinberg::{IPluginBase, TBool, kResultFalse, tresult};
use nice_plug::wrapper::vst3::vst3::{ComPtr, ComRef, ComWrapper};

use super::arrangement;
use super::buses::OutputBuses;
use super::host::{Vst3Host, Vtable, Vtables};
use crate::control::typed;
use crate::plugin::notifier::HostNotifier;

/// The processor of an instance that no one else has yet.
///
/// # Safety
/// `notifier` lives as long as the instance, and has no host yet.
pub(super) unsafe fn mended<P: Vst3Plugin>(
    instance: ComWrapper<Wrapper<P>>,
    notifier: &Arc<HostNotifier>,
) -> Option<ComPtr<IAudioProcessor>> {
    let interface = instance.to_com_ptr::<IAudioProcessor>()?;
    let processor = interface.as_ptr();
    let component = instance.as_com_ref::<IComponent>()?.as_ptr();
    let controller = instance.as_com_ref::<IEditController>()?.as_ptr();
    // SAFETY: the object is alive and on the heap, and nothing borrows it. The new tables forward
    // to the old, and the notifier keeps them.
    unsafe {
        arrangement::take_eight_buses(processor);
        let host = Arc::new_cyclic(|host| Vst3Host {
            handler: Mutex::new(None),
            buses: OutputBuses::new(),
            tables: Vtables {
                processor: Vtable::new(*(*processor).vtbl, notifier, host, |table| {
                    table.setupProcessing = set_up_twice;
                    table.setBusArrangements = arrangement::arrange_buses;
                    table.process = process;
                    table.getTailSamples = tail;
                }),
                component: Vtable::new(*(*component).vtbl, notifier, host, |table| {
                    table.setActive = set_active;
                    table.getBusInfo = arrangement::describe_bus;
                    table.activateBus = arrangement::activate_bus;
                    table.base.terminate = terminate;
                }),
                controller: Vtable::new(*(*controller).vtbl, notifier, host, |table| {
                    table.setComponentHandler = set_handler;
                    table.getParamValueByString = value_of;
                }),
            },
        });
        (*processor).vtbl = (&raw const host.tables.processor).cast();
        (*component).vtbl = (&raw const host.tables.component).cast();
        (*controller).vtbl = (&raw const host.tables.controller).cast();
        host.buses.report(&notifier.session);
        notifier.serve(host);
    }
    Some(interface)
}

/// nice-plug files each set-up with the mode of the one before it. A bounce would then not wait for
/// its organ, and the live playing after it would.
unsafe extern "system" fn set_up_twice(
    this: *mut IAudioProcessor,
    setup: *mut ProcessSetup,
) -> tresult {
    // SAFETY: see the module.
    unsafe {
        let table = Vtable::around((*this).vtbl);
        if let (Some(host), Some(setup)) = (table.host.upgrade(), setup.as_ref()) {
            host.buses.reserve(setup.maxSamplesPerBlock.max(0) as usize);
        }
        let set_up = table.original.setupProcessing;
        set_up(this, setup);
        set_up(this, setup)
    }
}

/// nice-plug does not read a block's own mode, and needs its events and buses mended.
unsafe extern "system" fn process(this: *mut IAudioProcessor, block: *mut ProcessData) -> tresult {
    // SAFETY: see the module. The plugin outlives the call, so this is not the notifier's last owner.
    unsafe {
        let table = Vtable::around((*this).vtbl);
        let (Some(notifier), Some(host), Some(block)) =
            (table.notifier.upgrade(), table.host.upgrade(), block.as_ref())
        else {
            return (table.original.process)(this, block);
        };
        let is_offline = i64::from(block.processMode) == i64::from(ProcessModes_::kOffline);
        notifier.render_mode.set_for_block(is_offline);
        if notifier.is_main_thread_away.load(Relaxed) {
            super::edits::put_out(&notifier.outbox, block.outputParameterChanges);
        }
        let (result, is_flood) = super::events::mended(block, |block| {
            host.buses.complete(block, |block| (table.original.process)(this, block))
        });
        host.buses.report(&notifier.session);
        notifier.is_flood_over.fetch_or(is_flood, Relaxed);
        result
    }
}

/// nice-plug has none until a block has been processed.
unsafe extern "system" fn tail(this: *mut IAudioProcessor) -> u32 {
    // SAFETY: see the module.
    let table = unsafe { Vtable::around((*this).vtbl) };
    table.notifier.upgrade().map_or(0, |notifier| notifier.tail.load(Relaxed))
}

/// While the editor is closed, this is the only turn on the main thread that VST3 gives.
unsafe extern "system" fn set_active(this: *mut IComponent, active: TBool) -> tresult {
    // SAFETY: see the module.
    unsafe {
        let table = Vtable::around((*this).vtbl);
        let result = (table.original.setActive)(this, active);
        if let Some(notifier) = table.notifier.upgrade() {
            notifier.deliver();
        }
        result
    }
}

/// The remote ends here, on the main thread, so that none of its calls can hold the last reference.
unsafe extern "system" fn terminate(this: *mut IPluginBase) -> tresult {
    // SAFETY: see the module. It is called through the component's table, which starts with its base.
    unsafe {
        let table = Vtable::around((*this.cast::<IComponent>()).vtbl);
        if let Some(notifier) = table.notifier.upgrade() {
            notifier.stop_remote();
        }
        (table.original.base.terminate)(this)
    }
}

unsafe extern "system" fn set_handler(
    this: *mut IEditController,
    handler: *mut IComponentHandler,
) -> tresult {
    // SAFETY: see the module.
    unsafe {
        let table = Vtable::around((*this).vtbl);
        if let Some(host) = table.host.upgrade() {
            *host.handler.lock().unwrap_or_else(PoisonError::into_inner) =
                ComRef::from_raw(handler).map(|handler| handler.to_com_ptr());
        }
        (table.original.setComponentHandler)(this, handler)
    }
}

/// nice-plug takes the words of a choice only as they are spelled.
unsafe extern "system" fn value_of(
    this: *mut IEditController,
    parameter: ParamID,
    text: *mut TChar,
    value: *mut f64,
) -> tresult {
    // SAFETY: see the module. nice-plug answers `kResultFalse` only once it has read the text, so
    // that is not null and ends in a zero.
    unsafe {
        let read = Vtable::around((*this).vtbl).original.getParamValueByString;
        let result = read(this, parameter, text, value);
        if result != kResultFalse {
            return result;
        }
        let units: Vec<u16> = (0..).map(|at| *text.add(at)).take_while(|&it| it != 0).collect();
        let word = typed::word(&String::from_utf16_lossy(&units));
        let mut word: Vec<u16> = word.encode_utf16().chain([0]).collect();
        read(this, parameter, word.as_mut_ptr(), value)
    }
}
