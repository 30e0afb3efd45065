//! The ways by which MIDI reaches the audio thread and leaves it. That thread waits for none of them.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Release};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use rtrb::{Consumer, Producer};

use crate::control::{ConsoleInput, Fault, MidiPort, Session, SysEx};
use crate::engine::resident;

/// Lamps are paced for a DIN cable, which takes a second over this many.
const UNSENT_LAMPS: usize = 1024;

/// A set of MIDI ports that threads share.
#[derive(Default)]
pub(super) struct PortSet(AtomicU32);

impl PortSet {
    pub(super) fn set(&self, port: MidiPort, is_in: bool) {
        if is_in {
            self.0.fetch_or(1 << port.index(), Release);
        } else {
            self.0.fetch_and(!(1 << port.index()), Release);
        }
    }

    pub(super) fn contains(&self, port: MidiPort) -> bool {
        self.0.load(Acquire) >> port.index() & 1 != 0
    }

    /// Empties it at once.
    pub(super) fn take(&self) -> impl Iterator<Item = MidiPort> + use<> {
        let bits = self.0.swap(0, AcqRel);
        MidiPort::all().into_iter().filter(move |port| bits >> port.index() & 1 != 0)
    }
}

/// A lamp's message on its way to one of the system's ports.
pub(super) struct QueuedLamp {
    /// The host's stands for the outputs that the user has chosen.
    pub port: MidiPort,
    length: usize,
    bytes: [u8; SysEx::LONGEST],
}

impl QueuedLamp {
    pub(super) fn new(port: MidiPort, message: &[u8]) -> Option<Self> {
        let mut bytes = [0; _];
        bytes.get_mut(..message.len())?.copy_from_slice(message);
        Some(Self { port, length: message.len(), bytes })
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}

/// What all threads share.
pub(super) struct MidiQueues {
    pub session: Arc<Session>,
    /// Only the threads of the system's inputs take this lock.
    arrivals: Mutex<Producer<(Instant, ConsoleInput)>>,
    /// Those whose keys must rise, after all that they have sent so far.
    pub lost: PortSet,
    /// Those that have an output of their own for their lamps.
    pub answered: PortSet,
}

/// The audio thread's ends.
pub(super) struct PlaybackEnds {
    pub arrivals: Consumer<(Instant, ConsoleInput)>,
    pub lamps: Producer<QueuedLamp>,
}

impl MidiQueues {
    pub(super) fn new(
        session: Arc<Session>,
        capacity: usize,
    ) -> (Arc<Self>, PlaybackEnds, Consumer<QueuedLamp>) {
        let (producer, arrivals) = resident::queue(capacity);
        let (lamps, unsent) = resident::queue(UNSENT_LAMPS);
        let (lost, answered) = Default::default();
        let queues = Self { session, arrivals: Mutex::new(producer), lost, answered };
        (Arc::new(queues), PlaybackEnds { arrivals, lamps }, unsent)
    }

    /// Passes on a message from one of the system's inputs.
    pub(super) fn receive(&self, port: MidiPort, time: Instant, bytes: &[u8]) {
        let Some(input) = ConsoleInput::parse(port, bytes) else { return };
        let mut arrivals = self.arrivals.lock().unwrap_or_else(PoisonError::into_inner);
        if arrivals.push((time, input)).is_err() {
            self.overflow(port);
        }
    }

    /// A message had no room, and may have been a key-up. It is safe on the audio thread.
    pub(super) fn overflow(&self, port: MidiPort) {
        self.lost.set(port, true);
        self.session.note_fault(Fault::Flood);
    }
}
