//! The mended instance around a plugin that only notes how it is activated.

use std::sync::{Arc, Mutex};

use nice_plug::prelude::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{
    IAudioProcessorTrait, IComponent, IComponentTrait,
};

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ProcessSetup;

use super::{ComWrapper, HostNotifier, Wrapper, instance};
use crate::control::Session;

static MODES: Mutex<Vec<ProcessMode>> = Mutex::new(Vec::new());

#[derive(Default, Params)]
struct Probe {}

impl Plugin for Probe {
    const NAME: &'static str = "Probe";
    const VENDOR: &'static str = "";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = "";
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[];
    type Editor = ();
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        Arc::new(Self {})
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        buffers: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        MODES.lock().unwrap().push(buffers.process_mode);
        true
    }

    fn process(
        &mut self,
        _: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        _: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        ProcessStatus::Normal
    }
}

impl Vst3Plugin for Probe {
    const VST3_CLASS_ID: [u8; 16] = [0; 16];
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = &[];
}

#[test]
fn each_activation_has_the_mode_that_the_host_has_just_set_up() {
    let notifier = HostNotifier::new(Session::new(None).0);
    // SAFETY: the notifier is new, and is dropped last.
    let processor =
        unsafe { instance::mended(ComWrapper::new(Wrapper::<Probe>::new()), &notifier) }.unwrap();
    let component = processor.cast::<IComponent>().unwrap();
    // VST3 numbers real time 0 and offline 2.
    for mode in [2, 0, 2] {
        let mut setup = ProcessSetup {
            processMode: mode,
            symbolicSampleSize: 0,
            maxSamplesPerBlock: 64,
            sampleRate: 48e3,
        };
        // SAFETY: the set-up outlives the call, and these come in the order that a host makes them.
        let results = unsafe {
            [processor.setupProcessing(&mut setup), component.setActive(1), component.setActive(0)]
        };
        assert_eq!(results, [0; 3]);
    }
    assert_eq!(
        *MODES.lock().unwrap(),
        [ProcessMode::Offline, ProcessMode::Realtime, ProcessMode::Offline]
    );
}
