//! A private JACK server, with consoles that can be plugged in and pulled out, and a recorder.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex, MutexGuard};

use jack::contrib::ClosureProcessHandler;
use jack::{AudioIn, Client, ClientOptions, Control, MidiIn, MidiOut, Port, ProcessScope, RawMidi};

use super::program::{Home, Running, sounds};
use crate::editor::rig::eventually;
use crate::hosts::bundles::alone_without_bundles;

const SERVER: &str = "JACK_DEFAULT_SERVER";
pub const BLOCK: usize = 2048;
/// The frame of its block that each message is sent on.
pub const FRAME: usize = 700;

/// Runs a test in a process of its own, since JACK takes its server's name from the environment.
pub fn with_own_server_name(name: &str, body: impl FnOnce()) {
    let name = format!("plenum-test-{name}-{}", std::process::id());
    alone_without_bundles(&[(SERVER, Path::new(&name))], body);
}

pub fn start_program(home: &Home, flags: &[&str]) -> Running {
    Running::spawn(home.command(flags).env(SERVER, std::env::var(SERVER).unwrap()))
}

struct MidiConsole {
    keys: Port<MidiOut>,
    lamps: Port<MidiIn>,
    unsent: Vec<Vec<u8>>,
    received: Vec<Vec<u8>>,
}

pub struct JackRig {
    /// By their numbers as clients of ALSA.
    consoles: Arc<Mutex<BTreeMap<u8, MidiConsole>>>,
    recording: Arc<Mutex<Vec<f32>>>,
    bridge: Box<dyn AsRef<Client>>,
    recorder: Box<dyn AsRef<Client>>,
    _server: Running,
}

fn client(name: &str) -> Client {
    let mut client = None;
    eventually("the JACK server", || {
        client = Client::new(name, ClientOptions::NO_START_SERVER).ok();
        client.is_some()
    });
    client.unwrap().0
}

fn activate(
    client: Client,
    mut process: impl FnMut(&ProcessScope) + Send + 'static,
) -> Box<dyn AsRef<Client>> {
    let handler = ClosureProcessHandler::new(move |_, scope| {
        process(scope);
        Control::Continue
    });
    Box::new(client.activate_async((), handler).unwrap())
}

impl JackRig {
    pub fn start() -> Self {
        let mut jackd = Command::new("jackd");
        // The server waits for a late client, so that a busy machine loses no message. It sometimes waits in vain
        // after its graph has changed, for ten times the timeout, which must not pass for a lost device.
        jackd.args([
            "--name",
            &std::env::var(SERVER).unwrap(),
            "--no-realtime",
            "--sync",
            "--timeout",
            "100",
        ]);
        jackd.args(["-d", "dummy", "--rate", "44100", "--period", &BLOCK.to_string()]);
        let _server = Running::spawn(jackd.stdout(Stdio::null()).stderr(Stdio::null()));

        let consoles = Arc::<Mutex<BTreeMap<u8, MidiConsole>>>::default();
        let its_consoles = Arc::clone(&consoles);
        let bridge = activate(client("a2j"), move |scope| {
            for console in its_consoles.lock().unwrap().values_mut() {
                console.received.extend(console.lamps.iter(scope).map(|it| it.bytes.to_vec()));
                let mut writer = console.keys.writer(scope);
                for bytes in console.unsent.drain(..) {
                    writer.write(&RawMidi { time: FRAME as u32, bytes: &bytes }).unwrap();
                }
            }
        });
        let (recorder, recording) = (client("recorder"), Arc::<Mutex<Vec<f32>>>::default());
        let (input, its_recording) =
            (recorder.register_port("in", AudioIn::default()).unwrap(), Arc::clone(&recording));
        let recorder = activate(recorder, move |scope| {
            its_recording.lock().unwrap().extend(input.as_slice(scope))
        });
        Self { consoles, recording, bridge, recorder, _server }
    }

    pub fn client(&self) -> &Client {
        (*self.bridge).as_ref()
    }

    pub fn record(&self, port: &str) {
        let recorder: &Client = (*self.recorder).as_ref();
        eventually(port, || recorder.connect_ports_by_name(port, "recorder:in").is_ok());
    }

    /// All have one name but for their number, as ALSA's bridge to JACK gives it.
    pub fn port_name(number: u8, way: &str) -> String {
        format!("USB MIDI [{number}] ({way}): USB MIDI MIDI 1")
    }

    pub fn plug(&self, number: u8) {
        let keys = self
            .client()
            .register_port(&Self::port_name(number, "capture"), MidiOut::default())
            .unwrap();
        let lamps = self
            .client()
            .register_port(&Self::port_name(number, "playback"), MidiIn::default())
            .unwrap();
        let console = MidiConsole { keys, lamps, unsent: Vec::new(), received: Vec::new() };
        self.consoles.lock().unwrap().insert(number, console);
    }

    pub fn pull_out(&self, number: u8) {
        let console = self.consoles.lock().unwrap().remove(&number).unwrap();
        self.client().unregister_port(console.keys).unwrap();
        self.client().unregister_port(console.lamps).unwrap();
    }

    /// The ports that a console's keys go to.
    pub fn listeners(&self, number: u8) -> Vec<String> {
        let name = format!("a2j:{}", Self::port_name(number, "capture"));
        self.client().port_by_name(&name).unwrap().get_connections()
    }

    pub fn await_open(&self, number: u8) {
        eventually("the console to be opened", || !self.listeners(number).is_empty());
        self.await_blocks(2);
    }

    /// Sends them all in one block.
    pub fn send(&self, number: u8, messages: &[&[u8]]) {
        let messages = messages.iter().map(|it| it.to_vec());
        self.consoles.lock().unwrap().get_mut(&number).unwrap().unsent.extend(messages);
    }

    pub fn lamps(&self, number: u8) -> Vec<Vec<u8>> {
        self.consoles.lock().unwrap()[&number].received.clone()
    }

    pub fn recording(&self) -> MutexGuard<'_, Vec<f32>> {
        self.recording.lock().unwrap()
    }

    pub fn await_blocks(&self, count: usize) {
        let end = self.recording().len() + count * BLOCK;
        eventually("more blocks", || self.recording().len() >= end);
    }

    /// Waits until just these sound, of three keys that share no partial.
    pub fn await_keys(&self, notes: &[u8]) {
        eventually(&format!("the keys {notes:?}"), || {
            self.await_blocks(2);
            let recording = self.recording();
            [60, 63, 66]
                .into_iter()
                .all(|it| sounds(&recording, 44_100.0, it) == notes.contains(&it))
        });
    }

    /// Strikes a key until the organ has loaded, and lets it die away.
    pub fn await_organ(&self, number: u8) {
        self.await_open(number);
        eventually("the organ", || {
            self.send(number, &[&[0x80, 60, 0], &[0x90, 60, 100]]);
            self.await_blocks(8);
            sounds(&self.recording(), 44_100.0, 60)
        });
        self.send(number, &[&[0x80, 60, 0]]);
        self.await_keys(&[]);
    }
}
