//! Stops and pistons, from the bursts of messages that each move sends.

use super::LessonState;
use crate::control::binding::{
    Address, ChannelMessage, MessageKind, MidiMessage, Pattern, RodgersMap, Rule,
};
use crate::control::midi::devices::MidiPort;
use crate::control::midi::hub::HeardMessage;

/// The messages of one move follow each other more closely than this.
const GAP_SECONDS: f64 = 0.04;
/// A button sends on and off for one press, as a tab does for two moves. If they come this close, a second press is
/// awaited for so long.
const PRESS_SECONDS: f64 = 0.6;
const SECOND_PRESS_SECONDS: f64 = 2.0;
/// From this controller on, a difference in bit 6 alone is taken for Ahlborn's way until a second stop tells.
const FIRST_AHLBORN_CONTROLLER: u16 = 60;

/// The messages of one move, without those that only lead up to another.
struct Burst {
    seconds: f64,
    messages: Vec<MidiMessage>,
    /// Whether a bank was chosen in it.
    is_banked: bool,
}

fn channel_message(message: &MidiMessage) -> Option<ChannelMessage> {
    if let MidiMessage::Channel(it) = *message { Some(it) } else { None }
}

/// The port that spoke first, and those of its bursts that are over.
fn bursts(heard: &[HeardMessage], now: f64) -> Option<(MidiPort, Vec<Burst>)> {
    // A key that was down before it began.
    let is_key_up = |it: &&HeardMessage| {
        channel_message(&it.message).is_some_and(|it| (it.kind, it.value) == (MessageKind::Note, 0))
    };
    let mut heard = heard.iter().skip_while(is_key_up).peekable();
    let port = heard.peek()?.port;
    let own: Vec<_> = heard.filter(|it| it.port == port).collect();
    let groups = own.chunk_by(|a, b| b.seconds - a.seconds < GAP_SECONDS);
    let burst = |group: &[&HeardMessage]| {
        let all = || group.iter().filter_map(|it| channel_message(&it.message));
        let has_preambles =
            all().any(|it| !matches!(it.kind, MessageKind::Controller | MessageKind::Note));
        let is_whole = |it: &MidiMessage| {
            !has_preambles || !channel_message(it).is_some_and(|it| it.is_preamble())
        };
        let is_bank =
            |it: ChannelMessage| it.kind == MessageKind::Controller && matches!(it.number, 0 | 32);
        let messages = group.iter().map(|it| it.message).filter(is_whole).collect();
        Burst { seconds: group[0].seconds, messages, is_banked: all().any(is_bank) }
    };
    let is_over = |group: &&[&HeardMessage]| now - group[group.len() - 1].seconds >= GAP_SECONDS;
    Some((port, groups.filter(is_over).map(burst).collect()))
}

impl Burst {
    fn address(&self, message: ChannelMessage) -> Address {
        let has_number = message.kind != MessageKind::Program || self.is_banked;
        Address { number: has_number.then_some(message.number), ..Address::of(message) }
    }

    /// What stands for a message: any velocity for a key's, and the upper half for a controller's highest value.
    fn pattern(&self, message: &MidiMessage) -> Pattern {
        match message {
            MidiMessage::Exclusive(it) => Pattern::exclusive(it.bytes()),
            MidiMessage::Channel(it) if it.kind == MessageKind::Note && it.value > 0 => {
                Pattern::Values(self.address(*it), [1, 127])
            }
            MidiMessage::Channel(it) => Pattern::exactly(self.address(*it), it.value),
        }
    }

    /// That of a piston. Some send the map of the stops too.
    fn press(&self) -> Pattern {
        let own = self.messages.iter().find(|it| RodgersMap::of(it).is_none());
        self.pattern(own.unwrap_or(&self.messages[0]))
    }

    /// The rule by which this is on and another off, unless they are the same.
    fn against(&self, off: &Self) -> Option<Rule> {
        let mut pairs = self.messages.iter().zip(&off.messages);
        let (on_message, off_message) = pairs.find(|(a, b)| self.pattern(a) != off.pattern(b))?;
        if let Some((on, off)) = RodgersMap::of(on_message).zip(RodgersMap::of(off_message)) {
            let moved =
                |&stop: &u16| on.is_on(stop).zip(off.is_on(stop)).is_some_and(|(a, b)| a != b);
            if let Some(stop) = (0..RodgersMap::STOPS).find(moved) {
                return Some(Rule::Rodgers { device: on.device, stop });
            }
        }
        let state = Rule::State { on: self.pattern(on_message), off: off.pattern(off_message) };
        let is_one_value = |(on, off): &(ChannelMessage, ChannelMessage)| {
            Address::of(*on) == Address::of(*off)
                && !matches!(on.kind, MessageKind::Note | MessageKind::Program)
        };
        let Some((on, off)) =
            channel_message(on_message).zip(channel_message(off_message)).filter(is_one_value)
        else {
            return Some(state);
        };
        let (address, bits) = (Address::of(on), on.value ^ off.value);
        let [high, low] = [[64, 127], [0, 63]].map(|values| Pattern::Values(address, values));
        let is_bit =
            on.kind == MessageKind::Controller && bits.is_power_of_two() && on.value > off.value;
        Some(match (on.value, off.value) {
            (127, 0) => Rule::State { on: high, off: low },
            (0, 127) => Rule::State { on: low, off: high },
            (64, 0) if is_bit && on.number < FIRST_AHLBORN_CONTROLLER => {
                Rule::Bit { address, bit: 6 }
            }
            _ if is_bit && bits != 64 => Rule::Bit { address, bit: bits.ilog2() as u8 },
            _ => state,
        })
    }
}

/// The message for on, if the one for off is what a button sends when it is let go.
fn button_press(rule: &Rule) -> Option<Pattern> {
    match rule {
        Rule::State {
            on: on @ Pattern::Values(address, [1..=127, _]),
            off: Pattern::Values(other, [0, _]),
        } if address == other && address.kind != MessageKind::Program => Some(on.clone()),
        _ => None,
    }
}

pub(super) fn stop(heard: &[HeardMessage], now: f64) -> LessonState {
    let (port, bursts) = bursts(heard, now).unwrap_or((MidiPort::HOST, Vec::new()));
    let (on, off, later) = match &bursts[..] {
        [] => return LessonState::Asks("Draw it, or press its button."),
        [_] => return LessonState::Asks("Now put it in again."),
        [on, off, later @ ..] => (on, off, later),
    };
    let Some(rule) = on.against(off) else {
        return LessonState::Learned(port, Rule::Toggle(on.press()));
    };
    match button_press(&rule).filter(|_| off.seconds - on.seconds < PRESS_SECONDS) {
        Some(press) if later.first().is_some_and(|it| on.against(it).is_none()) => {
            LessonState::Learned(port, Rule::Toggle(press))
        }
        Some(_) if now - off.seconds < SECOND_PRESS_SECONDS => {
            LessonState::Asks("If it is a button, press it again. Otherwise wait.")
        }
        _ => LessonState::Learned(port, rule),
    }
}

pub(super) fn piston(heard: &[HeardMessage], now: f64) -> LessonState {
    let first = bursts(heard, now).and_then(|(port, bursts)| Some((port, bursts.first()?.press())));
    first.map_or(LessonState::Asks("Press it."), |(port, it)| {
        LessonState::Learned(port, Rule::On(it))
    })
}

pub(super) fn held_piston(heard: &[HeardMessage], now: f64) -> LessonState {
    let (port, bursts) = bursts(heard, now).unwrap_or((MidiPort::HOST, Vec::new()));
    match &bursts[..] {
        [] => LessonState::Asks("Press it, and let it go."),
        [_] => LessonState::Asks("Now let it go, or press it again."),
        [on, off, ..] => {
            LessonState::Learned(port, on.against(off).unwrap_or(Rule::Toggle(on.press())))
        }
    }
}
