//! Keeps the connections in line with the devices that are there and with the user's choice.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::names::{MidiEndpoint, tell_apart};
use crate::control::MidiPort;
use crate::control::devices::{DeviceChoice, PortReport};
use crate::standalone::jack_client::MidiDirection::{self, In, Out};
use crate::standalone::queues::MidiQueues;

/// A port that could not be opened is tried again after this many looks.
pub(super) const LOOKS_BETWEEN_TRIES: u32 = 8;

/// A connection between a device and one of the session's ports. The host's port stands for the lamps that
/// have no device of their own.
#[derive(Debug, Clone, PartialEq)]
pub(in crate::standalone) struct MidiCable {
    pub direction: MidiDirection,
    pub port: MidiPort,
    pub to: MidiEndpoint,
}

/// What the patchbay needs of a MIDI system.
pub(in crate::standalone) trait MidiSockets {
    fn list(&mut self, direction: MidiDirection) -> Vec<MidiEndpoint>;
    fn connect(&mut self, cable: &MidiCable) -> Result<(), String>;
    fn disconnect(&mut self, cable: &MidiCable);
    /// Whether a connection still stands. A device may have gone and come back between two looks.
    fn is_whole(&self, cable: &MidiCable) -> bool;
    /// The ids of the inputs that the user has connected to the host's port.
    fn merged(&self) -> Vec<String>;
}

struct PortRefusal {
    direction: MidiDirection,
    endpoint: MidiEndpoint,
    cause: String,
    looks_left: u32,
}

pub(in crate::standalone) struct Patchbay {
    queues: Arc<MidiQueues>,
    /// The inputs and the outputs at the last look.
    endpoints: [Vec<MidiEndpoint>; 2],
    merged: Vec<String>,
    cables: Vec<MidiCable>,
    refusals: Vec<PortRefusal>,
}

impl Patchbay {
    pub(in crate::standalone) fn new(queues: Arc<MidiQueues>) -> Self {
        let (endpoints, merged, cables, refusals) = Default::default();
        Self { queues, endpoints, merged, cables, refusals }
    }

    pub(in crate::standalone) fn endpoints(&self, direction: MidiDirection) -> &[MidiEndpoint] {
        &self.endpoints[direction as usize]
    }

    /// Finds what is plugged in.
    pub(in crate::standalone) fn search(
        &mut self,
        sockets: &mut impl MidiSockets,
        twins: &mut [BTreeMap<String, String>; 2],
    ) {
        for direction in [In, Out] {
            let (known, twins) =
                (&mut self.endpoints[direction as usize], &mut twins[direction as usize]);
            *known = tell_apart(sockets.list(direction), known, twins);
        }
    }

    /// Connects and disconnects what was found.
    pub(in crate::standalone) fn patch(
        &mut self,
        sockets: &mut impl MidiSockets,
        choice: &DeviceChoice,
    ) {
        let merged = std::mem::replace(&mut self.merged, sockets.merged());
        if merged.iter().any(|it| !self.merged.contains(it)) {
            self.queues.lost.set(MidiPort::HOST, true);
        }
        self.refusals.retain_mut(|it| {
            it.looks_left -= 1;
            it.looks_left > 0
        });
        self.patch_inputs(sockets, choice);
        self.patch_outputs(sockets, choice);
    }

    fn patch_inputs(&mut self, sockets: &mut impl MidiSockets, choice: &DeviceChoice) {
        let mut wanted = self.endpoints(In).to_vec();
        wanted.retain(|it| choice.hears(&it.name) && !self.merged.contains(&it.id));
        let queues = Arc::clone(&self.queues);
        let hub = queues.session.midi();
        for cable in self.cut(sockets, In, |it| wanted.contains(&it.to)) {
            queues.lost.set(cable.port, true);
            hub.unplug(cable.port);
        }
        for to in wanted {
            if self.is_connected(In, &to, |_| true) || self.refusal(In, &to).is_some() {
                continue;
            }
            match hub.plug(&to.name) {
                Some(port)
                    if !self.lay(sockets, MidiCable { direction: In, port, to: to.clone() }) =>
                {
                    hub.unplug(port)
                }
                Some(_) => {}
                None => self.refuse(In, to, "too many devices are open".to_owned()),
            }
        }
    }

    fn patch_outputs(&mut self, sockets: &mut impl MidiSockets, choice: &DeviceChoice) {
        let queues = Arc::clone(&self.queues);
        let (hub, outputs) = (queues.session.midi(), self.endpoints(Out));
        // An open output may be closed to other programs, so none is opened for nothing.
        let inputs = self.cables.iter().filter(|it| it.direction == In && hub.map().has_lamps);
        let own = inputs.filter_map(|input| {
            Some((input.port, outputs.iter().find(|it| it.device() == input.to.device())?))
        });
        let chosen = outputs.iter().filter(|it| choice.lamp_outputs.contains(&it.name));
        let wanted: Vec<_> = (own.chain(chosen.map(|it| (MidiPort::HOST, it))))
            .map(|(port, to)| MidiCable { direction: Out, port, to: to.clone() })
            .collect();
        for cable in self.cut(sockets, Out, |it| wanted.contains(it)) {
            queues.answered.set(cable.port, false);
        }
        for cable in wanted {
            let port = cable.port;
            if !self.cables.contains(&cable)
                && self.refusal(Out, &cable.to).is_none()
                && self.lay(sockets, cable)
            {
                queues.answered.set(port, true);
                hub.refresh_lamps();
            }
        }
    }

    /// Removes the cables that are broken or not wanted, and returns them.
    fn cut(
        &mut self,
        sockets: &mut impl MidiSockets,
        direction: MidiDirection,
        is_wanted: impl Fn(&MidiCable) -> bool,
    ) -> Vec<MidiCable> {
        let is_cut = |it: &mut MidiCable| {
            it.direction == direction && !(is_wanted(it) && sockets.is_whole(it))
        };
        let cut: Vec<_> = self.cables.extract_if(.., is_cut).collect();
        for cable in &cut {
            sockets.disconnect(cable);
        }
        cut
    }

    /// Says whether it could.
    fn lay(&mut self, sockets: &mut impl MidiSockets, cable: MidiCable) -> bool {
        if let Err(cause) = sockets.connect(&cable) {
            self.refuse(cable.direction, cable.to, cause);
            return false;
        }
        self.cables.push(cable);
        true
    }

    fn refuse(&mut self, direction: MidiDirection, endpoint: MidiEndpoint, cause: String) {
        self.refusals.push(PortRefusal {
            direction,
            endpoint,
            cause,
            looks_left: LOOKS_BETWEEN_TRIES,
        });
    }

    fn refusal(&self, direction: MidiDirection, endpoint: &MidiEndpoint) -> Option<&PortRefusal> {
        self.refusals.iter().find(|it| it.direction == direction && it.endpoint == *endpoint)
    }

    fn is_connected(
        &self,
        direction: MidiDirection,
        to: &MidiEndpoint,
        by: impl Fn(MidiPort) -> bool,
    ) -> bool {
        self.cables.iter().any(|it| it.direction == direction && it.to == *to && by(it.port))
    }

    pub(in crate::standalone) fn report(&self, direction: MidiDirection) -> Vec<PortReport> {
        let state = |endpoint| match (self.refusal(direction, endpoint), direction) {
            (Some(refusal), _) => Err(format!("Busy, and tried again: {}", refusal.cause)),
            (_, In) if self.merged.contains(&endpoint.id) => Ok("Heard on midi_input"),
            (_, In) if self.is_connected(In, endpoint, |_| true) => Ok("Open"),
            (_, Out) if self.is_connected(Out, endpoint, |it| it != MidiPort::HOST) => {
                Ok("Gets its own lamps")
            }
            _ => Ok(""),
        };
        let endpoints = self.endpoints(direction).iter();
        endpoints.map(|it| PortReport { name: it.name.clone(), state: state(it) }).collect()
    }
}
