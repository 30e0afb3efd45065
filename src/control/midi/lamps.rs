//! Tells the console where its stops stand, in its own messages and no faster than a DIN cable carries them.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::devices::MidiPort;
use super::recall::{Echoes, Recalls};
use super::wiring::{BindingLayer, MidiWiring, WiredBinding};
use crate::control::binding::{Address, MessageKind, MidiMessage, Pattern, RodgersMap, Rule};
use crate::control::console::Console;

const BYTES_PER_SECOND: f64 = 3125.0;
/// How long an echo is awaited: of a state, of a toggle, and of a lit button's message, which may well be pressed again.
const STATE_ECHO_SECONDS: f64 = 1.0;
const TOGGLE_ECHO_SECONDS: f64 = 0.5;
const BUTTON_ECHO_SECONDS: f64 = 0.2;
const LAYERS: [BindingLayer; 2] = [BindingLayer::Trigger, BindingLayer::Organ];

/// The address of a button that toggles by a high value. Its lamp goes by the value that it is sent, whereas any
/// other toggle can only be turned over.
pub(super) fn lit_button(pattern: &Pattern) -> Option<Address> {
    match *pattern {
        Pattern::Values(address, [1..=127, 127]) if address.kind != MessageKind::Program => {
            Some(address)
        }
        _ => None,
    }
}

#[derive(Default)]
pub(super) struct Lamps {
    /// When the cable is free again.
    free_at: f64,
    /// Counts the times that all have been due, and what made them so.
    round: u64,
    occasion: Option<[u64; 2]>,
    /// The count of changes that all lamps have followed.
    followed: Option<u64>,
}

/// What a lamp is to be sent.
struct Reply {
    message: Option<MidiMessage>,
    /// Whether its bank is sent before it.
    is_banked: bool,
    echo_seconds: f64,
}

impl Reply {
    fn of(pattern: Option<&Pattern>, echo_seconds: f64) -> Self {
        let is_banked = matches!(
            pattern,
            Some(Pattern::Values(Address { kind: MessageKind::Program, number: Some(_), .. }, _))
        );
        Self { message: pattern.and_then(Pattern::message), is_banked, echo_seconds }
    }

    fn state(message: Option<MidiMessage>) -> Self {
        Self { message, is_banked: false, echo_seconds: STATE_ECHO_SECONDS }
    }

    /// For a state, or for a whole byte.
    fn to(rule: &Rule, value: u8) -> Self {
        let is_on = value != 0;
        match rule {
            Rule::State { on, off } => {
                Self::of(Some(if is_on { on } else { off }), STATE_ECHO_SECONDS)
            }
            Rule::Lamp { on, off } => {
                Self::of(if is_on { on } else { off }.as_ref(), STATE_ECHO_SECONDS)
            }
            Rule::On(it) => Self::of(is_on.then_some(it), STATE_ECHO_SECONDS),
            Rule::Off(it) => Self::of((!is_on).then_some(it), STATE_ECHO_SECONDS),
            Rule::Toggle(it) => match lit_button(it) {
                Some(address) if !is_on => {
                    Self::of(Some(&Pattern::exactly(address, 0)), BUTTON_ECHO_SECONDS)
                }
                Some(_) => Self::of(Some(it), BUTTON_ECHO_SECONDS),
                None => Self::of(Some(it), TOGGLE_ECHO_SECONDS),
            },
            Rule::Bit { address, .. } => {
                Self::state(Some(MidiMessage::Channel(address.with(value))))
            }
            Rule::Rodgers { device, stop } => {
                Self::state(RodgersMap::setting(*device, *stop, value))
            }
            Rule::Range { .. } | Rule::Keys(_) => Self::state(None),
        }
    }

    fn each_on_the_wire(&self, sends_key_up: bool, mut send: impl FnMut(&[u8])) {
        match self.message {
            Some(MidiMessage::Exclusive(message)) => send(message.bytes()),
            Some(MidiMessage::Channel(it))
                if sends_key_up && (it.kind, it.value) == (MessageKind::Note, 0) =>
            {
                send(&[0x80 | it.channel, it.number as u8, 0]);
            }
            Some(MidiMessage::Channel(message)) => {
                for bytes in message.bank_select().iter().filter(|_| self.is_banked) {
                    send(bytes);
                }
                message.each_on_the_wire(send);
            }
            None => {}
        }
    }
}

impl Lamps {
    /// Sends what is due, as far as the cable takes it within some seconds. Each message comes with its own.
    pub(super) fn send(
        &mut self,
        seconds: Range<f64>,
        wiring: &MidiWiring,
        recalls: &mut Recalls,
        echoes: &mut Echoes,
        mut send: impl FnMut(f64, Option<MidiPort>, &[u8]),
    ) {
        let Some(console) = wiring.console.filter(|_| wiring.has_lamps()) else {
            self.occasion = None;
            return;
        };
        let count = wiring.hub.changes.count().wrapping_add(console.changes.count());
        let occasion = [console.load, wiring.hub.refreshes.load(Relaxed)];
        if self.occasion.replace(occasion) != Some(occasion) {
            (self.round, self.followed) = (self.round + 1, None);
        }
        self.free_at = self.free_at.max(seconds.start);
        if self.free_at >= seconds.end || self.followed.replace(count) == Some(count) {
            return;
        }
        let mut visit = |wire: WiredBinding| {
            let Some(is_on) = wire.part.and_then(|part| console.is_lit(part)) else { return };
            let (rule, recall) = (&wire.binding.rule, recalls.of(wire.sender));
            let mask = rule.mask().unwrap_or(1);
            let differs = (recall.value.unwrap_or(0) & mask != 0) != is_on;
            let is_blind = matches!(rule, Rule::Toggle(it) if lit_button(it).is_none());
            if !differs && (is_blind || !recall.is_owed && recall.round == self.round) {
                return;
            }
            if self.free_at >= seconds.end {
                self.followed = None;
                return;
            }
            let value = match rule.mask() {
                Some(_) => whole_field(wire.sender, recall.value.unwrap_or(0), wiring, console),
                None => is_on.into(),
            };
            (recall.value, recall.is_owed, recall.round) = (Some(value), false, self.round);
            if !is_answered(wire, wiring) {
                return;
            }
            let reply = Reply::to(rule, value);
            let port = wire.device.and_then(|device| wiring.hub.devices.port_of(device));
            let start = self.free_at;
            reply.each_on_the_wire(wire.binding.sends_key_up, |bytes| {
                send(start, port, bytes);
                self.free_at += bytes.len() as f64 / BYTES_PER_SECOND;
            });
            if let Some(message) = &reply.message {
                echoes.expect(message, wire.sender, port, self.free_at + reply.echo_seconds);
            }
        };
        for layer in LAYERS {
            wiring.each(layer, |_| true, &mut visit);
        }
    }

    /// Has the next call look at every lamp.
    pub(super) fn wake(&mut self) {
        self.followed = None;
    }
}

/// A part that has lamps of its own is not sent what it hears.
fn is_answered(wire: WiredBinding, wiring: &MidiWiring) -> bool {
    let is_lamp = |rule: &Rule| matches!(rule, Rule::Lamp { .. });
    let mut has_lamp = false;
    wiring.each(BindingLayer::Organ, is_lamp, |lamp| has_lamp |= lamp.part == wire.part);
    is_lamp(&wire.binding.rule) || !has_lamp
}

/// A byte with the bits of all its stops as they stand. The others stay as the console has them.
fn whole_field(sender: u64, mut byte: u8, wiring: &MidiWiring, console: &Console) -> u8 {
    wiring.each(
        BindingLayer::Organ,
        |rule| rule.mask().is_some(),
        |wire| {
            let is_on =
                wire.part.filter(|_| wire.sender == sender).and_then(|it| console.is_lit(it));
            if let Some((is_on, mask)) = is_on.zip(wire.binding.rule.mask()) {
                byte = if is_on { byte | mask } else { byte & !mask };
            }
        },
    );
    byte
}
