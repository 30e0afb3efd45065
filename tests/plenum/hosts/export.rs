//! An export that the host announces after a live activation, of an organ that is streamed.

#![allow(unsafe_code)]

use std::ptr::null_mut;

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComWrapper};

use super::bundles;
use super::chapel::down;
use super::clap::Host;
use super::vst3_calls::instance;
use crate::engine::player::peak;
use crate::organ::fixtures::demo_path;
use crate::organ::kit::Set;

/// So low that a voice gets through its recording before any reader has woken.
const RATE: f64 = 3000.0;
const BLOCK: usize = 3000;
const BLOCKS: usize = 3;
const NOTES: [u8; 2] = [43, 55];

fn on_a_streamed_organ(body: impl FnOnce()) {
    let home = Set::empty();
    home.write("machine.json", r#"{"memory_mb": 20}"#);
    let (organ, settings, cache) = (demo_path(), home.path(""), home.path("cache"));
    let variables =
        [("PLENUM_ORGAN", &*organ), ("PLENUM_SETTINGS", &settings), ("PLENUM_CACHE", &cache)];
    bundles::alone(&variables, body);
}

/// Key-downs, each a channel and a note.
pub struct Chord(pub Vec<(u8, u8)>);

impl Class for Chord {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Chord {
    unsafe fn getEventCount(&self) -> i32 {
        self.0.len() as i32
    }

    unsafe fn getEvent(&self, index: i32, place: *mut Event) -> tresult {
        // SAFETY: an event is plain numbers, and the plugin gives a place for one.
        unsafe {
            let mut event: Event = std::mem::zeroed();
            event.r#type = Event_::EventTypes_::kNoteOnEvent as u16;
            let (channel, note) = self.0[index as usize];
            event.__field0.noteOn.channel = channel.into();
            event.__field0.noteOn.pitch = note.into();
            event.__field0.noteOn.velocity = 1.0;
            event.__field0.noteOn.noteId = -1;
            place.write(event);
        }
        kResultOk
    }

    unsafe fn addEvent(&self, _: *mut Event) -> tresult {
        kNotImplemented
    }
}

/// The left channel of a chord, in blocks that are marked as offline, after a set-up in some mode.
fn vst3_export(set_up_as: i32) -> Vec<f32> {
    let (processor, chord) =
        (instance(), ComWrapper::new(Chord(NOTES.map(|note| (0, note)).into())));
    let component = processor.cast::<IComponent>().unwrap();
    let mut setup = ProcessSetup {
        processMode: set_up_as,
        symbolicSampleSize: 0,
        maxSamplesPerBlock: BLOCK as i32,
        sampleRate: RATE,
    };
    let (mut left, mut right) = (vec![0.0; BLOCKS * BLOCK], vec![0.0; BLOCK]);
    // SAFETY: the buffers outlive the calls, which come in the order that a host makes them.
    unsafe {
        processor.setupProcessing(&mut setup);
        component.setActive(1);
        processor.setProcessing(1);
        let mut events = chord.as_com_ref::<IEventList>().unwrap().as_ptr();
        for left in left.chunks_mut(BLOCK) {
            let mut channels = [left.as_mut_ptr(), right.as_mut_ptr()];
            let mut bus: AudioBusBuffers = std::mem::zeroed();
            (bus.numChannels, bus.__field0.channelBuffers32) = (2, channels.as_mut_ptr());
            let mut block = ProcessData {
                processMode: 2,
                numSamples: BLOCK as i32,
                numOutputs: 1,
                outputs: &raw mut bus,
                inputEvents: std::mem::replace(&mut events, null_mut()),
                ..std::mem::zeroed()
            };
            assert_eq!(processor.process(&mut block), kResultOk);
        }
        processor.setProcessing(0);
        component.setActive(0);
    }
    left
}

#[test]
fn vst3_waits_for_the_disk_when_only_its_blocks_say_offline() {
    on_a_streamed_organ(|| {
        // VST3 numbers real time 0 and offline 2.
        let [as_ardour, announced] = [0, 2].map(vst3_export);
        assert!(peak(&announced[(BLOCKS - 1) * BLOCK..]) > 0.01);
        assert!(as_ardour == announced);
    });
}

#[test]
fn clap_waits_for_the_disk_from_the_moment_it_is_told_even_with_no_restart() {
    on_a_streamed_organ(|| {
        let [late, announced] = [false, true].map(|is_announced| {
            let mut host = Host::new(&bundles::clap());
            host.set_offline(is_announced);
            host.activate(RATE, BLOCK);
            host.set_offline(true);
            host.play(BLOCKS * BLOCK, &NOTES.map(|note| (0, down(0, note)))).remove(0)
        });
        assert!(peak(&announced[0][(BLOCKS - 1) * BLOCK..]) > 0.01);
        assert!(late == announced);
    });
}
