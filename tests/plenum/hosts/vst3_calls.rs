//! The VST3 bundle, called directly in ways that DawDreamer does not.

#![allow(unsafe_code)]

use std::env::consts::{ARCH, OS};
use std::mem::ManuallyDrop;
use std::ptr::null_mut;
use std::sync::Mutex;
use std::thread::{self, ThreadId};

use nice_plug::prelude::Vst3Plugin;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComWrapper, Interface};
use plenum::plugin::Plenum;

use super::clap::number_of;
use super::{bundles, chapel};

pub(crate) fn instance() -> ComPtr<IAudioProcessor> {
    let path = bundles::vst3().join("Contents").join(match OS {
        "macos" => "MacOS/Plenum".to_owned(),
        "windows" => format!(r"{ARCH}-win\Plenum.vst3"),
        _ => format!("{ARCH}-linux/Plenum.so"),
    });
    let (class, mut place) = (Plenum::PLATFORM_VST3_CLASS_ID, null_mut());
    // SAFETY: the bundle is Plenum's own and stays loaded, and VST3 gives the function this type.
    unsafe {
        let library = ManuallyDrop::new(libloading::Library::new(path).expect("the bundle loads"));
        let entry = library.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory");
        let factory = ComPtr::from_raw(entry.unwrap()()).unwrap();
        let interface = IAudioProcessor::IID;
        factory.createInstance(class.as_ptr().cast(), interface.as_ptr().cast(), &mut place);
        ComPtr::from_raw(place.cast()).unwrap()
    }
}

#[derive(Debug, PartialEq)]
enum Call {
    Restart(i32),
    Dirty,
}

#[derive(Default)]
struct Handler(Mutex<Vec<(ThreadId, Call)>>);

impl Handler {
    fn note(&self, call: Call) -> tresult {
        self.0.lock().unwrap().push((thread::current().id(), call));
        kResultOk
    }

    /// The calls since the last time, which must all have come on this thread.
    fn take(&self) -> Vec<Call> {
        let (threads, calls): (Vec<_>, _) = self.0.lock().unwrap().drain(..).unzip();
        assert!(threads.iter().all(|&each| each == thread::current().id()));
        calls
    }
}

impl Class for Handler {
    type Interfaces = (IComponentHandler, IComponentHandler2);
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, _: ParamID) -> tresult {
        kNotImplemented
    }

    unsafe fn performEdit(&self, _: ParamID, _: f64) -> tresult {
        kNotImplemented
    }

    unsafe fn endEdit(&self, _: ParamID) -> tresult {
        kNotImplemented
    }

    unsafe fn restartComponent(&self, flags: i32) -> tresult {
        self.note(Call::Restart(flags))
    }
}

impl IComponentHandler2Trait for Handler {
    unsafe fn setDirty(&self, _: TBool) -> tresult {
        self.note(Call::Dirty)
    }

    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        kNotImplemented
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        kNotImplemented
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        kNotImplemented
    }
}

#[test]
fn no_inputs_may_be_a_null_pointer_but_missing_outputs_may_not() {
    let (processor, mut stereo) = (instance(), SpeakerArr::kStereo);
    // SAFETY: each pointer is null or has as many arrangements as its count says.
    unsafe {
        assert_eq!(processor.setBusArrangements(null_mut(), 0, &mut stereo, 1), kResultOk);
        assert_eq!(processor.setBusArrangements(null_mut(), 0, null_mut(), 0), kResultFalse);
        assert_eq!(processor.setBusArrangements(null_mut(), 1, &mut stereo, 1), kInvalidArgument);
        assert_eq!(processor.setBusArrangements(null_mut(), 0, null_mut(), 1), kInvalidArgument);
    }
}

#[test]
fn vst3_takes_typed_values() {
    let controller = instance().cast::<IEditController>().unwrap();
    let read = |id, text: &str| {
        let (mut text, mut value) = (text.encode_utf16().chain([0]).collect::<Vec<_>>(), 0.0);
        let number = number_of(id).get();
        // SAFETY: the text ends in a zero, and both outlive the call.
        let result =
            unsafe { controller.getParamValueByString(number, text.as_mut_ptr(), &mut value) };
        (result == kResultOk).then_some(value)
    };
    assert_eq!([read("pitch", "405Hz"), read("temperament", "Meantone")], [Some(0.25); 2]);
    assert_eq!([read("gain", "−57,5"), read("temperament", "Mean")], [Some(1.0 / 32.0), None]);
}

#[test]
fn vst3_has_its_tail_at_activation_and_hears_of_texts_and_changes_on_its_main_thread() {
    let folder = tempfile::tempdir().unwrap();
    bundles::alone(&[("PLENUM_ORGAN", &chapel::write(folder.path()))], || {
        let (processor, handler) = (instance(), ComWrapper::new(Handler::default()));
        let component = processor.cast::<IComponent>().unwrap();
        let controller = processor.cast::<IEditController>().unwrap();
        let mut offline = ProcessSetup {
            processMode: 2,
            symbolicSampleSize: 0,
            maxSamplesPerBlock: 64,
            sampleRate: 48e3,
        };
        // SAFETY: the arguments outlive the calls, which come in the order that a host makes them.
        unsafe {
            controller
                .setComponentHandler(handler.as_com_ref::<IComponentHandler>().unwrap().as_ptr());
            processor.setupProcessing(&mut offline);
            component.setActive(1);
            processor.setProcessing(1);
            assert_eq!(processor.getTailSamples(), 24_000);
            assert_eq!(handler.take(), [Call::Restart(RestartFlags_::kParamValuesChanged)]);
            processor.setProcessing(0);
            component.setActive(0);
            controller.setParamNormalized(number_of("switch_2").get(), 1.0);
            component.setActive(1);
            assert_eq!(handler.take(), [Call::Dirty]);
            component.setActive(0);
        }
    });
}
