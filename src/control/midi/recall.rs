//! What is known of each thing on the console, and of the messages that it may send back. Nothing here allocates.

use std::collections::{HashMap, VecDeque};

use super::devices::MidiPort;
use crate::control::binding::{
    ChannelMessage, MOST_BINDINGS, MessageKind, MidiMessage, fingerprint,
};

const MOST_SENDERS: usize = 3 * MOST_BINDINGS;
/// More than a cable carries while an echo is awaited.
const MOST_ECHOES: usize = 2048;

/// Of one stop, or of one byte of them.
#[derive(Clone, Copy, Default)]
pub(super) struct Recall {
    /// Its state or its byte, as it was last sent either way.
    pub value: Option<u8>,
    /// The bits that the message of this number changed.
    pub changed: (u64, u8),
    /// Whether the console has moved it, and is owed a reply.
    pub is_owed: bool,
    /// The round of refreshing in which it was last sent.
    pub round: u64,
    /// When it last toggled or pressed.
    pub fired: Option<f64>,
}

pub(super) struct Recalls(HashMap<u64, Recall>);

impl Recalls {
    pub(super) fn new() -> Self {
        let mut all = HashMap::with_capacity(MOST_SENDERS);
        // So that its memory has been touched.
        all.extend((0..MOST_SENDERS as u64).map(|it| (it, Recall::default())));
        all.clear();
        Self(all)
    }

    pub(super) fn of(&mut self, sender: u64) -> &mut Recall {
        if self.0.len() + 1 >= MOST_SENDERS {
            self.0.clear();
        }
        self.0.entry(sender).or_default()
    }
}

struct Echo {
    message: u64,
    sender: u64,
    port: Option<MidiPort>,
    until: f64,
}

/// The messages that were sent lately. A console that echoes sends each back once, and in order.
pub(super) struct Echoes(VecDeque<Echo>);

impl Echoes {
    pub(super) fn new() -> Self {
        Self(crate::engine::resident::room(MOST_ECHOES).into())
    }

    /// An echo need not keep a velocity or a bank.
    fn likeness(message: &MidiMessage) -> u64 {
        match *message {
            MidiMessage::Channel(it @ ChannelMessage { kind: MessageKind::Note, .. }) => {
                fingerprint(ChannelMessage { value: it.value.min(1), ..it })
            }
            MidiMessage::Channel(it @ ChannelMessage { kind: MessageKind::Program, .. }) => {
                fingerprint(ChannelMessage { number: 0, ..it })
            }
            _ => fingerprint(message),
        }
    }

    pub(super) fn expect(
        &mut self,
        message: &MidiMessage,
        sender: u64,
        port: Option<MidiPort>,
        until: f64,
    ) {
        if self.0.len() == MOST_ECHOES {
            self.0.pop_front();
        }
        self.0.push_back(Echo { message: Self::likeness(message), sender, port, until });
    }

    /// Whether a message is one. A thing's later message is none while its earlier one is awaited.
    pub(super) fn take(&mut self, message: &MidiMessage, port: MidiPort, now: f64) -> bool {
        self.0.retain(|it| it.until > now);
        if self.0.is_empty() {
            return false;
        }
        let likeness = Self::likeness(message);
        let is_it = |it: &Echo| it.message == likeness && it.port.is_none_or(|it| it == port);
        let is_first =
            |&place: &usize| self.0.range(..place).all(|it| it.sender != self.0[place].sender);
        self.0
            .iter()
            .position(is_it)
            .filter(is_first)
            .and_then(|place| self.0.remove(place))
            .is_some()
    }

    /// A thing has sent something else, so it does not echo.
    pub(super) fn forget(&mut self, sender: u64) {
        self.0.retain(|it| it.sender != sender);
    }
}
