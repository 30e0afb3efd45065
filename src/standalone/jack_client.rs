//! Sound and MIDI through JACK.
//!
//! JACK merges all that is connected to one port, so each device gets a port of its own. `midi_input`
//! and `midi_output` are for the user to connect.

use std::sync::Arc;

use jack::{
    AsyncClient, AudioOut, Client, ClientOptions, Control, MidiIn, MidiOut, Port, PortFlags,
    PortSpec, ProcessHandler, ProcessScope, RawMidi,
};
use nice_plug::prelude::AudioIOLayout;
use rtrb::{Consumer, Producer, RingBuffer};

use super::flags::JACK;
use super::playback::{LONGEST_BLOCK, PlaybackSeat};
use super::queues::PortSet;
use crate::control::MidiPort;
use crate::control::devices::SoundFormat;

const CLIENT: &str = "plenum";
const PORTS: usize = MidiPort::COUNT;

/// Which way MIDI goes, as Plenum sees it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum MidiDirection {
    In,
    Out,
}

/// A port on its way to the audio thread.
enum NewPort {
    In(Port<MidiIn>),
    Out(Port<MidiOut>),
}

pub(super) struct JackClient {
    client: AsyncClient<(), JackProcess>,
    new_ports: Producer<(MidiPort, NewPort)>,
    heard: Arc<PortSet>,
}

impl JackClient {
    pub(super) fn open(seat: &Arc<PlaybackSeat>, layout: &AudioIOLayout) -> Result<Self, String> {
        let (client, _) =
            Client::new(CLIENT, ClientOptions::NO_START_SERVER).map_err(|error| match error {
                jack::Error::LibraryError(_) => "JACK is not installed",
                _ => "JACK is not running",
            })?;
        Self::activate(client, seat, layout)
            .map_err(|error| format!("JACK refuses Plenum: {error}"))
    }

    fn activate(
        client: Client,
        seat: &Arc<PlaybackSeat>,
        layout: &AudioIOLayout,
    ) -> Result<Self, jack::Error> {
        let others = (0..).map_while(|index| layout.aux_output_name(index));
        let audio = ([layout.main_output_name()].into_iter().chain(others))
            .flat_map(|name| {
                [1, 2].map(|side| format!("{name} {side}").to_lowercase().replace(' ', "_"))
            })
            .map(|name| client.register_port(&name, AudioOut::default()))
            .collect::<Result<Vec<_>, _>>()?;
        let main = [audio[0].name()?, audio[1].name()?];
        let ((new_ports, arriving), heard) =
            (RingBuffer::new(2 * PORTS), Arc::<PortSet>::default());
        heard.set(MidiPort::HOST, true);
        let process = JackProcess {
            seat: Arc::clone(seat),
            audio,
            arriving,
            heard: Arc::clone(&heard),
            inputs: [const { None }; _],
            outputs: [const { None }; _],
        };
        let mut this = Self { client: client.activate_async((), process)?, new_ports, heard };
        this.register(MidiDirection::In, MidiPort::HOST)?;
        this.register(MidiDirection::Out, MidiPort::HOST)?;
        let client = this.client.as_client();
        let mut speakers = ["system:playback_1", "system:playback_2"].map(str::to_owned).to_vec();
        if client.port_by_name(&speakers[0]).is_none() {
            // As under PipeWire.
            let flags = PortFlags::IS_INPUT | PortFlags::IS_PHYSICAL;
            speakers = client.ports(None, Some(AudioOut::default().jack_port_type()), flags);
        }
        for (output, speaker) in main.iter().zip(speakers) {
            _ = client.connect_ports_by_name(output, &speaker);
        }
        Ok(this)
    }

    pub(super) fn format(&self) -> SoundFormat {
        let client = self.client.as_client();
        SoundFormat {
            device: JACK.to_owned(),
            rate: client.sample_rate(),
            block: client.buffer_size(),
            is_fixed: true,
        }
    }

    fn midi_ports(&self, flags: PortFlags) -> Vec<String> {
        self.client.as_client().ports(None, Some(MidiIn::default().jack_port_type()), flags)
    }

    /// The MIDI ports of other programs than Plenum.
    pub(super) fn ports(&self, direction: MidiDirection) -> Vec<String> {
        let mut ports = self.midi_ports(match direction {
            MidiDirection::In => PortFlags::IS_OUTPUT,
            MidiDirection::Out => PortFlags::IS_INPUT,
        });
        ports.retain(|name| name.split([':', '-']).next() != Some(CLIENT));
        ports
    }

    /// Whether the server brings in the computer's MIDI devices.
    pub(super) fn has_hardware_midi(&self) -> bool {
        !self.midi_ports(PortFlags::IS_PHYSICAL).is_empty()
    }

    fn short_name(direction: MidiDirection, port: MidiPort) -> String {
        let way = if direction == MidiDirection::In { "input" } else { "output" };
        match port.index() {
            0 => format!("midi_{way}"),
            index => format!("device_{index}_{way}"),
        }
    }

    fn own_name(&self, direction: MidiDirection, port: MidiPort) -> String {
        format!("{}:{}", self.client.as_client().name(), Self::short_name(direction, port))
    }

    /// Makes one of Plenum's ports, unless it is there. It stays for the next device.
    fn register(&mut self, direction: MidiDirection, port: MidiPort) -> Result<(), jack::Error> {
        let (client, name) = (self.client.as_client(), Self::short_name(direction, port));
        if client.port_by_name(&self.own_name(direction, port)).is_none() {
            let new = match direction {
                MidiDirection::In => NewPort::In(client.register_port(&name, MidiIn::default())?),
                MidiDirection::Out => {
                    NewPort::Out(client.register_port(&name, MidiOut::default())?)
                }
            };
            _ = self.new_ports.push((port, new));
        }
        Ok(())
    }

    /// The source and the destination of a connection.
    fn ends(&self, direction: MidiDirection, port: MidiPort, other: &str) -> [String; 2] {
        let own = self.own_name(direction, port);
        if direction == MidiDirection::In {
            [other.to_owned(), own]
        } else {
            [own, other.to_owned()]
        }
    }

    pub(super) fn connect(
        &mut self,
        direction: MidiDirection,
        port: MidiPort,
        other: &str,
    ) -> Result<(), String> {
        self.register(direction, port).map_err(|it| it.to_string())?;
        if direction == MidiDirection::In {
            self.heard.set(port, true);
        }
        let [from, to] = self.ends(direction, port, other);
        match self.client.as_client().connect_ports_by_name(&from, &to) {
            Ok(()) | Err(jack::Error::PortAlreadyConnected(..)) => Ok(()),
            Err(error) => Err(error.to_string()),
        }
    }

    /// An input is no longer heard from this moment, though JACK takes a block to follow.
    pub(super) fn disconnect(&mut self, direction: MidiDirection, port: MidiPort, other: &str) {
        if direction == MidiDirection::In {
            self.heard.set(port, false);
        }
        let [from, to] = self.ends(direction, port, other);
        _ = self.client.as_client().disconnect_ports_by_name(&from, &to);
    }

    /// What one of Plenum's ports is connected to.
    pub(super) fn connections(&self, direction: MidiDirection, port: MidiPort) -> Vec<String> {
        let own = self.client.as_client().port_by_name(&self.own_name(direction, port));
        own.map(|it| it.get_connections()).unwrap_or_default()
    }
}

/// What JACK's audio thread owns.
struct JackProcess {
    seat: Arc<PlaybackSeat>,
    audio: Vec<Port<AudioOut>>,
    arriving: Consumer<(MidiPort, NewPort)>,
    heard: Arc<PortSet>,
    inputs: [Option<Port<MidiIn>>; PORTS],
    outputs: [Option<Port<MidiOut>>; PORTS],
}

impl ProcessHandler for JackProcess {
    fn process(&mut self, _: &Client, scope: &ProcessScope) -> Control {
        while let Ok((port, new)) = self.arriving.pop() {
            match new {
                NewPort::In(new) => self.inputs[port.index()] = Some(new),
                NewPort::Out(new) => self.outputs[port.index()] = Some(new),
            }
        }
        let mut writers = self.outputs.each_mut().map(|it| it.as_mut().map(|it| it.writer(scope)));
        for port in &mut self.audio {
            port.as_mut_slice(scope).fill(0.0);
        }
        // JACK's blocks end at 8192 frames.
        let frames = (scope.n_frames() as usize).min(LONGEST_BLOCK);
        self.seat.visit(|playback| {
            playback.play(
                frames,
                |hear| {
                    for (port, input) in MidiPort::all().into_iter().zip(&self.inputs) {
                        let input = input.as_ref().filter(|_| self.heard.contains(port));
                        for message in input.into_iter().flat_map(|it| it.iter(scope)) {
                            hear(message.time as usize, port, message.bytes);
                        }
                    }
                },
                |frame, port, bytes| {
                    if let Some(writer) = &mut writers[port.index()] {
                        _ = writer.write(&RawMidi { time: frame as u32, bytes });
                    }
                },
            );
            for (port, channel) in self.audio.iter_mut().zip(playback.channels()) {
                port.as_mut_slice(scope)[..frames].copy_from_slice(&channel[..frames]);
            }
        });
        Control::Continue
    }
}
