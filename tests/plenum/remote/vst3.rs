//! The remote of the built VST3 bundle: a host hears of its moves only on the threads that VST3 names.

#![allow(unsafe_code)]

use std::sync::Mutex;
use std::thread::{self, ThreadId};

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComWrapper};

use super::rig::with_plugins;
use crate::editor::rig::eventually;
use crate::hosts::clap::{Edit, number_of};
use crate::hosts::vst3_calls::instance;

/// A host's handler, and one of its queues of values for a block.
#[derive(Default)]
struct Recorder {
    edits: Mutex<Vec<(ThreadId, ParamID, Edit)>>,
    queued: Mutex<ParamID>,
}

impl Recorder {
    fn note(&self, id: ParamID, edit: Edit) -> tresult {
        self.edits.lock().unwrap().push((thread::current().id(), id, edit));
        kResultOk
    }

    /// They must all have come on this thread, and for this parameter.
    fn take(&self, id: &str) -> Vec<Edit> {
        let (expected, edits) = ((thread::current().id(), number_of(id).get()), &self.edits);
        let check = |(thread, id, edit)| (assert_eq!((thread, id), expected), edit).1;
        edits.lock().unwrap().drain(..).map(check).collect()
    }
}

impl Class for Recorder {
    type Interfaces = (IComponentHandler, IParamValueQueue);
}

impl IComponentHandlerTrait for Recorder {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.note(id, Edit::Begin)
    }

    unsafe fn performEdit(&self, id: ParamID, value: f64) -> tresult {
        self.note(id, Edit::Value(value))
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.note(id, Edit::End)
    }

    unsafe fn restartComponent(&self, _: i32) -> tresult {
        kResultOk
    }
}

impl IParamValueQueueTrait for Recorder {
    unsafe fn getParameterId(&self) -> ParamID {
        *self.queued.lock().unwrap()
    }

    unsafe fn getPointCount(&self) -> i32 {
        0
    }

    unsafe fn getPoint(&self, _: i32, _: *mut i32, _: *mut f64) -> tresult {
        kResultFalse
    }

    unsafe fn addPoint(&self, _: i32, value: f64, _: *mut i32) -> tresult {
        self.note(*self.queued.lock().unwrap(), Edit::Value(value))
    }
}

struct Changes(ComWrapper<Recorder>);

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> i32 {
        0
    }

    unsafe fn getParameterData(&self, _: i32) -> *mut IParamValueQueue {
        std::ptr::null_mut()
    }

    unsafe fn addParameterData(&self, id: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        // SAFETY: the plugin points to an id.
        *self.0.queued.lock().unwrap() = unsafe { *id };
        self.0.as_com_ref().unwrap().as_ptr()
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "elsewhere the system's event loop brings them")]
fn a_move_goes_out_with_a_block_or_as_a_gesture_on_the_main_thread() {
    with_plugins(|_, client| {
        let (processor, handler) = (instance(), ComWrapper::new(Recorder::default()));
        let changes = ComWrapper::new(Changes(ComWrapper::new(Recorder::default())));
        let component = processor.cast::<IComponent>().unwrap();
        let controller = processor.cast::<IEditController>().unwrap();
        let mut offline = ProcessSetup {
            processMode: 2,
            symbolicSampleSize: 0,
            maxSamplesPerBlock: 64,
            sampleRate: 48e3,
        };
        // SAFETY: the arguments outlive the calls, which come in the order that a host makes them. A
        // block of all zeros has no audio, and serves to exchange parameters.
        unsafe {
            controller.setComponentHandler(handler.as_com_ref().unwrap().as_ptr());
            processor.setupProcessing(&mut offline);
            component.setActive(1);
            processor.setProcessing(1);
            eventually("the remote", || client.is_listening());
            client.draw(2, true);
            let list = changes.as_com_ref().unwrap().as_ptr();
            processor
                .process(&mut ProcessData { outputParameterChanges: list, ..std::mem::zeroed() });
            assert_eq!(changes.0.take("switch_2"), [Edit::Value(1.0)]);
            assert_eq!(controller.getParamNormalized(number_of("switch_2").get()), 1.0);

            client.draw(1, false);
            processor.setProcessing(0);
            component.setActive(0);
            assert_eq!(handler.take("switch_1"), [Edit::Begin, Edit::Value(0.0), Edit::End]);
            component.terminate();
            assert!(!client.is_listening());
        }
    });
}
