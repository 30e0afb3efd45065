//! What needs the ports of a real system, with a stand-in for them.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::names::tell_apart;
use super::patchbay::LOOKS_BETWEEN_TRIES;
use super::system::DeviceClock;
use super::*;
use crate::control::Session;
use crate::control::devices::DeviceChoice;
use crate::standalone::playback::Playback;
use crate::standalone::queues::MidiQueues;

/// From 128 up, clients are programs, so no card of this computer has a say.
fn keyboard(client: u8) -> MidiEndpoint {
    MidiEndpoint::of_system(format!("{client}:0"), format!("Keys:Keys MIDI 1 {client}:0"))
}

fn names(endpoints: &[MidiEndpoint]) -> Vec<(&str, &str)> {
    endpoints.iter().map(|it| (it.id.as_str(), it.name.as_str())).collect()
}

#[test]
fn twins_keep_their_names_when_one_goes_and_after_a_restart() {
    let mut twins = BTreeMap::new();
    let both = tell_apart(vec![keyboard(131), keyboard(130)], &[], &mut twins);
    assert_eq!(names(&both), [("130:0", "Keys:Keys MIDI 1"), ("131:0", "Keys:Keys MIDI 1 #2")]);
    for before in [&both[..], &[]] {
        assert_eq!(tell_apart(vec![keyboard(131)], before, &mut twins), both[1..]);
    }
    let moved = tell_apart(vec![keyboard(131), keyboard(140)], &[], &mut twins);
    assert_eq!(names(&moved), [("140:0", "Keys:Keys MIDI 1"), ("131:0", "Keys:Keys MIDI 1 #2")]);
}

#[test]
fn an_input_is_paired_with_the_output_of_its_own_device() {
    let device = |name: &str| MidiEndpoint::of_jack(name.to_owned()).device();
    assert_eq!(device("MIDIIN2 (Organ)"), device("MIDIOUT2 (Organ)"));
    assert_eq!(device("system:midi_capture_2"), device("system:midi_playback_2"));
    assert_ne!(device("system:midi_capture_2"), device("system:midi_playback_1"));
}

#[derive(Default)]
struct BusySockets {
    is_free: bool,
    tries: u32,
}

impl MidiSockets for BusySockets {
    fn list(&mut self, direction: MidiDirection) -> Vec<MidiEndpoint> {
        Vec::from_iter((direction == MidiDirection::In).then(|| keyboard(130)))
    }

    fn connect(&mut self, _: &MidiCable) -> Result<(), String> {
        self.tries += 1;
        if self.is_free { Ok(()) } else { Err("in use".to_owned()) }
    }

    fn disconnect(&mut self, _: &MidiCable) {}

    fn is_whole(&self, _: &MidiCable) -> bool {
        true
    }

    fn merged(&self) -> Vec<String> {
        Vec::new()
    }
}

#[test]
fn a_busy_port_is_reported_and_tried_again() {
    let (session, _player) = Session::new(None);
    let (mut patchbay, mut sockets) =
        (Patchbay::new(MidiQueues::new(session.clone(), 8).0), BusySockets::default());
    patchbay.search(&mut sockets, &mut Default::default());
    for (is_free, tries, state) in
        [(false, 1, Err("Busy, and tried again: in use".to_owned())), (true, 2, Ok("Open"))]
    {
        sockets.is_free = is_free;
        for _ in 0..LOOKS_BETWEEN_TRIES {
            patchbay.patch(&mut sockets, &DeviceChoice::default());
        }
        assert_eq!((sockets.tries, &patchbay.report(MidiDirection::In)[0].state), (tries, &state));
        assert_eq!(session.midi().devices.plugged_in().len(), usize::from(is_free));
    }
}

#[test]
fn a_late_message_keeps_the_time_of_its_stamp_until_the_clocks_have_drifted() {
    let (mut clock, start, ms) = (DeviceClock::default(), Instant::now(), Duration::from_millis);
    for (stamp, came, time) in [(500, 2, 2), (600, 100, 100), (700, 207, 200), (800, 330, 330)] {
        assert_eq!(clock.time(ms(stamp), start + ms(came)), start + ms(time));
    }
}

#[test]
fn a_key_whose_key_up_finds_the_queue_full_rises() {
    let (session, player) = Session::new(None);
    let (queues, ends, _lamps) = MidiQueues::new(session.clone(), 4);
    let mut playback = Playback::new(player, queues.clone(), ends, 1);
    playback.activate(48_000);
    session.wait(None);
    let port = session.midi().plug("Keys").unwrap();
    let mut peak_after = |messages: &[[u8; 3]], blocks| {
        for message in messages {
            queues.receive(port, Instant::now(), message);
        }
        for _ in 0..blocks {
            playback.play(4800, |_| {}, |_, _, _| {});
        }
        playback.channels().flatten().fold(0.0f32, |peak, it| peak.max(it.abs()))
    };
    assert!(peak_after(&[[0x90, 60, 100]], 10) > 0.01);
    assert!(peak_after(&[[[0x90, 62, 100]; 4].as_slice(), &[[0x80, 60, 0]]].concat(), 80) < 1e-5);
    assert!(session.error().unwrap().starts_with("More MIDI messages"));
}
