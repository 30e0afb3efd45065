//! The VST3 bundle's eight buses, under hosts that use only some of them.

#![allow(unsafe_code)]

use std::ptr::null_mut;

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{ComPtr, ComWrapper};

use super::bundles;
use super::chapel::{self, RATE, tones};
use super::clap::heap::forbid_heap;
use super::clap::number_of;
use super::export::Chord;
use super::vst3_calls::instance;

const FRAMES: usize = 9600;
const AUDIO: MediaType = MediaTypes_::kAudio as MediaType;
const OUTPUT: BusDirection = BusDirections_::kOutput as BusDirection;

/// What a host passes for a bus.
#[derive(Clone, Copy, PartialEq)]
enum Given {
    Buffers,
    NullChannels,
    NullList,
    NoChannels,
}
use Given::*;

/// The left channel of each bus with buffers, in one block with a key down on each manual.
fn play(processor: &ComPtr<IAudioProcessor>, routing: f64, given: &[Given]) -> Vec<Vec<f32>> {
    let (component, controller) =
        (processor.cast::<IComponent>().unwrap(), processor.cast::<IEditController>().unwrap());
    let keys = ComWrapper::new(Chord(vec![(0, 60), (1, 60), (2, 60)]));
    // Offline, so that it waits for the organ. The block is longer than announced.
    let mut setup = ProcessSetup {
        processMode: 2,
        symbolicSampleSize: 0,
        maxSamplesPerBlock: 512,
        sampleRate: RATE,
    };
    let mut audio = vec![[(); 2].map(|()| vec![f32::NAN; FRAMES]); given.len()];
    let mut channels: Vec<_> =
        audio.iter_mut().map(|bus| bus.each_mut().map(|side| side.as_mut_ptr())).collect();
    let bus = |(channels, &given): (&mut [*mut f32; 2], &Given)| {
        if given == NullChannels {
            *channels = [null_mut(); 2];
        }
        let list = if given == NullList { null_mut() } else { channels.as_mut_ptr() };
        AudioBusBuffers {
            numChannels: if given == NoChannels { 0 } else { 2 },
            silenceFlags: 0,
            __field0: AudioBusBuffers__type0 { channelBuffers32: list },
        }
    };
    let mut buses: Vec<_> = channels.iter_mut().zip(given).map(bus).collect();
    // SAFETY: the buffers outlive the calls, which come in the order that a host makes them.
    unsafe {
        controller.setParamNormalized(number_of("outputs").get(), routing);
        processor.setupProcessing(&mut setup);
        component.setActive(1);
        processor.setProcessing(1);
        let mut block = ProcessData {
            processMode: 2,
            numSamples: FRAMES as i32,
            numOutputs: buses.len() as i32,
            outputs: buses.as_mut_ptr(),
            inputEvents: keys.as_com_ref::<IEventList>().unwrap().as_ptr(),
            ..std::mem::zeroed()
        };
        assert_eq!(forbid_heap(|| processor.process(&mut block)), kResultOk);
        processor.setProcessing(0);
        component.setActive(0);
    }
    let with_buffers = audio.into_iter().zip(given).filter(|(_, given)| **given == Buffers);
    with_buffers.map(|([left, _], _)| left).collect()
}

fn on_the_chapel(body: impl FnOnce()) {
    let folder = tempfile::tempdir().unwrap();
    bundles::alone(&[("PLENUM_ORGAN", &chapel::write(folder.path()))], body);
}

#[test]
fn vst3_has_eight_stereo_buses_whatever_the_host_arranges() {
    let processor = instance();
    let component = processor.cast::<IComponent>().unwrap();
    let (stereo, empty) = (SpeakerArr::kStereo, SpeakerArr::kEmpty);
    // SAFETY: each pointer is null or has as many items as its count says.
    unsafe {
        let arrange = |outputs: &mut [SpeakerArrangement]| {
            processor.setBusArrangements(null_mut(), 0, outputs.as_mut_ptr(), outputs.len() as i32)
        };
        assert_eq!(component.getBusCount(AUDIO, OUTPUT), 8);
        assert_eq!(arrange(&mut [stereo; 8]), kResultOk);
        assert_eq!(arrange(&mut [stereo, empty, stereo]), kResultOk);
        assert_eq!(arrange(&mut [stereo]), kResultOk);
        assert_eq!(arrange(&mut [SpeakerArr::kMono]), kResultFalse);
        assert_eq!(arrange(&mut [stereo; 9]), kResultFalse);
        assert_eq!(component.getBusCount(AUDIO, OUTPUT), 8);
        let mut info: BusInfo = std::mem::zeroed();
        for bus in 0..8 {
            assert_eq!(component.getBusInfo(AUDIO, OUTPUT, bus, &mut info), kResultOk);
            let name = String::from_utf16_lossy(&info.name);
            assert_eq!(name.trim_end_matches('\0'), format!("Output {}", bus + 1));
            assert_eq!((info.channelCount, info.busType), (2, i32::from(bus > 0)));
            assert_eq!(i64::from(info.flags), i64::from(BusInfo_::BusFlags_::kDefaultActive));
        }
        for bus in [-1, 8] {
            assert_eq!(component.getBusInfo(AUDIO, OUTPUT, bus, &mut info), kInvalidArgument);
            assert_eq!(component.activateBus(AUDIO, OUTPUT, bus, 1), kInvalidArgument);
        }
    }
}

#[test]
fn a_vst3_host_that_takes_only_the_first_bus_loses_nothing() {
    on_the_chapel(|| {
        let all = play(&instance(), 0.0, &[Buffers; 8]);
        assert_eq!(tones(&all[0][4800..]), [200, 400, 1200]);
        assert!(all[1..].iter().flatten().all(|&sample| sample == 0.0));
        for others in
            [&[][..], &[NullChannels; 7], &[NullList; 7], &[NoChannels; 7], &[NullList; 2]]
        {
            assert!(play(&instance(), 0.0, &[&[Buffers], others].concat()) == all[..1]);
        }
        let (processor, mut stereo) = (instance(), SpeakerArr::kStereo);
        // SAFETY: there is one arrangement.
        assert_eq!(
            unsafe { processor.setBusArrangements(null_mut(), 0, &mut stereo, 1) },
            kResultOk
        );
        assert!(play(&processor, 0.0, &[Buffers]) == all[..1]);
    });
}

#[test]
fn each_vst3_bus_has_its_division_whichever_others_are_missing() {
    on_the_chapel(|| {
        let heard = |given: &[Given]| {
            Vec::from_iter(play(&instance(), 0.5, given).iter().map(|left| tones(&left[4800..])))
        };
        assert_eq!(heard(&[Buffers; 3]), [[400], [1200], [200]]);
        assert_eq!(heard(&[Buffers, NullChannels, Buffers]), [[400], [200]]);
        assert_eq!(heard(&[NoChannels, Buffers]), [[1200]]);
        assert!(heard(&[NoChannels; 8]).is_empty() && heard(&[]).is_empty());
    });
}
