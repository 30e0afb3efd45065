//! The MIDI ports of ALSA, Core MIDI or Windows, by way of midir. Each input calls on a thread of its own,
//! and one more thread sends the lamps.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use midir::{Ignore, MidiIO, MidiInput, MidiInputConnection, MidiOutput, MidiOutputConnection};
use rtrb::Consumer;

use super::names::MidiEndpoint;
use super::patchbay::MidiCable;
use crate::control::MidiPort;
use crate::standalone::jack_client::MidiDirection;
use crate::standalone::queues::{MidiQueues, QueuedLamp};

const CLIENT: &str = "Plenum";
/// A message that seems older than this shows that the device's clock has drifted.
const MOST_LAG: Duration = Duration::from_millis(10);

/// One connection serves all ports that send there, since Windows allows no second.
struct OpenOutput {
    id: String,
    ports: Vec<MidiPort>,
    connection: MidiOutputConnection,
}

pub(in crate::standalone) struct SystemMidi {
    queues: Arc<MidiQueues>,
    /// The clients that list the ports.
    clients: Option<(MidiInput, MidiOutput)>,
    inputs: Vec<(MidiPort, MidiInputConnection<()>)>,
    outputs: Arc<Mutex<Vec<OpenOutput>>>,
    pub fault: Option<String>,
}

fn lock(outputs: &Mutex<Vec<OpenOutput>>) -> MutexGuard<'_, Vec<OpenOutput>> {
    outputs.lock().unwrap_or_else(PoisonError::into_inner)
}

impl SystemMidi {
    pub(in crate::standalone) fn new(
        queues: Arc<MidiQueues>,
        lamps: Consumer<QueuedLamp>,
    ) -> Result<Self, String> {
        let outputs = Arc::<Mutex<_>>::default();
        let its_outputs = Arc::clone(&outputs);
        (thread::Builder::new().name("plenum-lamps".to_owned()))
            .spawn(move || send_lamps(lamps, &its_outputs))
            .map_err(|error| error.to_string())?;
        Ok(Self { queues, clients: None, inputs: Vec::new(), outputs, fault: None })
    }

    pub(in crate::standalone) fn list(&mut self, direction: MidiDirection) -> Vec<MidiEndpoint> {
        if self.clients.is_none() {
            let clients = open_clients();
            self.fault = clients
                .as_ref()
                .err()
                .map(|it| format!("This computer's MIDI ports are out of reach: {it}."));
            self.clients = clients.ok();
        }
        let Some((input, output)) = &self.clients else { return Vec::new() };
        match direction {
            MidiDirection::In => endpoints(input, midir::MidiInputPort::id),
            MidiDirection::Out => endpoints(output, midir::MidiOutputPort::id),
        }
    }

    pub(super) fn connect(&mut self, cable: &MidiCable) -> Result<(), String> {
        if cable.direction == MidiDirection::In {
            // On ALSA, midir takes all that follows an unfinished SysEx for more of it, key-ups included. So there
            // the keys have a connection of their own.
            let is_split = cfg!(target_os = "linux");
            let keys = self.listen(cable, !is_split, true)?;
            let exclusive = is_split.then(|| self.listen(cable, true, false)).transpose()?;
            self.inputs.extend([keys].into_iter().chain(exclusive).map(|it| (cable.port, it)));
            return Ok(());
        }
        if let Some(open) = lock(&self.outputs).iter_mut().find(|it| it.id == cable.to.id) {
            open.ports.push(cable.port);
            return Ok(());
        }
        let client = MidiOutput::new(CLIENT).map_err(|it| it.to_string())?;
        let port = find(&client, midir::MidiOutputPort::id, &cable.to)?;
        let connection = client.connect(&port, "Lamps").map_err(|it| it.to_string())?;
        lock(&self.outputs).push(OpenOutput {
            id: cable.to.id.clone(),
            ports: vec![cable.port],
            connection,
        });
        Ok(())
    }

    fn listen(
        &self,
        cable: &MidiCable,
        takes_exclusive: bool,
        takes_others: bool,
    ) -> Result<MidiInputConnection<()>, String> {
        let mut client = MidiInput::new(CLIENT).map_err(|it| it.to_string())?;
        client.ignore(if takes_exclusive { Ignore::TimeAndActiveSense } else { Ignore::All });
        let source = find(&client, midir::MidiInputPort::id, &cable.to)?;
        let (queues, port, mut clock) =
            (Arc::clone(&self.queues), cable.port, DeviceClock::default());
        let receive = move |microseconds, bytes: &[u8], _: &mut ()| {
            // A whole SysEx may come behind one that never ended.
            let start = bytes.iter().rposition(|&byte| byte == 0xF0);
            if takes_others || start.is_some() {
                let time = clock.time(Duration::from_micros(microseconds), Instant::now());
                queues.receive(port, time, &bytes[start.unwrap_or(0)..]);
            }
        };
        client.connect(&source, "Console", receive, ()).map_err(|it| it.to_string())
    }

    pub(super) fn disconnect(&mut self, cable: &MidiCable) {
        if cable.direction == MidiDirection::In {
            return self.inputs.retain(|(port, _)| *port != cable.port);
        }
        lock(&self.outputs).retain_mut(|open| {
            open.ports.retain(|&port| open.id != cable.to.id || port != cable.port);
            !open.ports.is_empty()
        });
    }
}

fn open_clients() -> Result<(MidiInput, MidiOutput), Box<dyn std::error::Error>> {
    if cfg!(target_os = "linux") && !std::path::Path::new("/dev/snd/seq").exists() {
        return Err("ALSA has no sequencer, /dev/snd/seq".into());
    }
    Ok((MidiInput::new(CLIENT)?, MidiOutput::new(CLIENT)?))
}

/// Each port that is not Plenum's own. Windows gives all ports of one device the same id, so there its name is
/// part of it.
fn ports<T: MidiIO>(client: &T, id: fn(&T::Port) -> String) -> Vec<(MidiEndpoint, T::Port)> {
    let describe = |port| {
        let name = client.port_name(&port).ok().filter(|it| !it.starts_with("Plenum:"))?;
        let id = if cfg!(windows) { format!("{} {name}", id(&port)) } else { id(&port) };
        Some((MidiEndpoint::of_system(id, name), port))
    };
    client.ports().into_iter().filter_map(describe).collect()
}

fn endpoints<T: MidiIO>(client: &T, id: fn(&T::Port) -> String) -> Vec<MidiEndpoint> {
    ports(client, id).into_iter().map(|it| it.0).collect()
}

fn find<T: MidiIO>(
    client: &T,
    id: fn(&T::Port) -> String,
    wanted: &MidiEndpoint,
) -> Result<T::Port, &'static str> {
    ports(client, id)
        .into_iter()
        .find(|it| it.0.id == wanted.id)
        .map(|it| it.1)
        .ok_or("it has gone")
}

/// Runs until the playback has gone.
fn send_lamps(mut lamps: Consumer<QueuedLamp>, outputs: &Mutex<Vec<OpenOutput>>) {
    while !lamps.is_abandoned() {
        while let Ok(lamp) = lamps.pop() {
            for open in lock(outputs).iter_mut().filter(|it| it.ports.contains(&lamp.port)) {
                // An output that fails has been pulled out, which the next look will see.
                _ = open.connection.send(lamp.bytes());
            }
        }
        let is_idle = lock(outputs).is_empty();
        thread::sleep(Duration::from_millis(if is_idle { 100 } else { 2 }));
    }
}

/// Turns a device's times, which count from a moment of its own, into this computer's.
#[derive(Default)]
pub(super) struct DeviceClock {
    /// The message that came with the least delay: its stamp, and when it came.
    promptest: Option<(Duration, Instant)>,
}

impl DeviceClock {
    pub(super) fn time(&mut self, stamp: Duration, now: Instant) -> Instant {
        let time =
            self.promptest.and_then(|(then, came)| came.checked_add(stamp.checked_sub(then)?));
        time.filter(|&time| time <= now && now - time <= MOST_LAG).unwrap_or_else(|| {
            self.promptest = Some((stamp, now));
            now
        })
    }
}
