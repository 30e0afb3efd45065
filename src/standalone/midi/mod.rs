//! The MIDI devices: which there are, what they are called, and which are connected. It runs on the
//! supervisor's thread.

mod names;
mod patchbay;
mod system;
#[cfg(test)]
mod tests;

pub(super) use self::names::MidiEndpoint;
pub(super) use self::patchbay::Patchbay;
use self::patchbay::{MidiCable, MidiSockets};
pub(super) use self::system::SystemMidi;
use super::jack_client::{JackClient, MidiDirection};
use crate::control::MidiPort;

/// JACK's ports while it plays, and the system's unless JACK has them already.
pub(super) struct AllMidi<'a> {
    pub jack: Option<&'a mut JackClient>,
    pub system: Option<&'a mut SystemMidi>,
}

impl MidiSockets for AllMidi<'_> {
    fn list(&mut self, direction: MidiDirection) -> Vec<MidiEndpoint> {
        let jack = self.jack.iter().flat_map(|it| it.ports(direction)).map(MidiEndpoint::of_jack);
        let is_bridged = self.jack.as_ref().is_some_and(|it| it.has_hardware_midi());
        let system =
            self.system.iter_mut().filter(|_| !is_bridged).flat_map(|it| it.list(direction));
        jack.chain(system).collect()
    }

    fn connect(&mut self, cable: &MidiCable) -> Result<(), String> {
        match (&mut self.jack, &mut self.system) {
            (Some(jack), _) if cable.to.is_jack => {
                jack.connect(cable.direction, cable.port, &cable.to.id)
            }
            (_, Some(system)) => system.connect(cable),
            _ => Err("it has gone".to_owned()),
        }
    }

    fn disconnect(&mut self, cable: &MidiCable) {
        match (&mut self.jack, &mut self.system) {
            (Some(jack), _) if cable.to.is_jack => {
                jack.disconnect(cable.direction, cable.port, &cable.to.id)
            }
            (_, Some(system)) => system.disconnect(cable),
            _ => {}
        }
    }

    fn is_whole(&self, cable: &MidiCable) -> bool {
        let has_it = |jack: &JackClient| {
            jack.connections(cable.direction, cable.port).contains(&cable.to.id)
        };
        !cable.to.is_jack || self.jack.as_deref().is_some_and(has_it)
    }

    fn merged(&self) -> Vec<String> {
        self.jack.iter().flat_map(|it| it.connections(MidiDirection::In, MidiPort::HOST)).collect()
    }
}
