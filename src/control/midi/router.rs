//! Takes each message to the part of the console that it works, or to the keys. Only `new` allocates.

use std::sync::atomic::Ordering::Relaxed;

use rtrb::Producer;

use super::devices::{MidiPort, PORTS};
use super::hub::{HeardMessage, MidiHub};
use super::input::{ConsoleInput, LampMessage};
use super::keys::{KeyRouter, KeySource, SUSTAIN};
use super::lamps::{Lamps, lit_button};
use super::recall::{Echoes, Recalls};
use super::wiring::{BindingLayer, MidiWiring, Origin, WiredBinding};
use crate::control::binding::{
    ChannelMessage, MOST_BINDINGS, MessageDecoder, MessageKind, MidiMessage, Motion, Rule,
};
use crate::control::changes::Changes;
use crate::control::console::{Console, ConsolePart, Target};
use crate::engine::resident::{self, Exclusive};
use crate::engine::{Event, each_note};
use crate::organ::{ControlId, EnclosureId};

const SWELL_CONTROLLER: u8 = 11;

pub(crate) struct MidiRouter {
    decoders: Vec<MessageDecoder>,
    keys: KeyRouter,
    recalls: Recalls,
    echoes: Echoes,
    lamps: Lamps,
    reports: Exclusive<Producer<HeardMessage>>,
    /// The stops that one message moves, which are one change.
    moves: Vec<(ControlId, bool)>,
    /// The number of the message.
    serial: u64,
    /// When this block began, how far it has come, and the rate.
    block_seconds: f64,
    frame: usize,
    rate: f64,
}

impl MidiRouter {
    pub(in crate::control) fn new(reports: Producer<HeardMessage>) -> Self {
        Self {
            decoders: resident::filled(MessageDecoder::NEW, PORTS),
            keys: KeyRouter::new(),
            recalls: Recalls::new(),
            echoes: Echoes::new(),
            lamps: Lamps::default(),
            reports: Exclusive::new(reports),
            moves: resident::room(MOST_BINDINGS),
            serial: 0,
            block_seconds: 0.0,
            frame: 0,
            rate: 48_000.0,
        }
    }

    /// One outside any session, with its hub.
    pub(crate) fn alone() -> (Self, MidiHub) {
        let (hub, reports) = MidiHub::new(&Changes::default());
        (Self::new(reports), hub)
    }

    pub(crate) fn set_rate(&mut self, rate: f32) {
        self.rate = rate.into();
    }

    /// The engine has let go of all keys.
    pub(crate) fn forget_keys(&mut self) {
        self.keys.clear();
    }

    fn seconds_at(&self, frame: usize) -> f64 {
        self.block_seconds + frame as f64 / self.rate
    }

    /// Comes to a frame of the block, and sends the lamps what is due before it.
    pub(crate) fn advance(
        &mut self,
        frame: usize,
        wiring: &MidiWiring,
        send: &mut impl FnMut(LampMessage),
    ) {
        if frame <= self.frame {
            return;
        }
        let seconds = self.seconds_at(self.frame)..self.seconds_at(frame);
        self.lamps.send(
            seconds,
            wiring,
            &mut self.recalls,
            &mut self.echoes,
            |seconds, port, bytes| {
                let own = ((seconds - self.block_seconds) * self.rate).round() as usize;
                send(LampMessage { frame: own.clamp(self.frame, frame - 1), port, bytes });
            },
        );
        self.frame = frame;
    }

    /// Ends the block where it has come to.
    pub(crate) fn end_block(&mut self, hub: &MidiHub) {
        (self.block_seconds, self.frame) = (self.seconds_at(self.frame), 0);
        hub.seconds.store(self.block_seconds, Relaxed);
    }

    /// Moves the console, and has events played that [`Engine::handle_routed`](crate::engine::Engine::handle_routed)
    /// takes. Each move of a swell pedal is among them too.
    pub(crate) fn take(
        &mut self,
        input: ConsoleInput,
        wiring: &MidiWiring,
        play: &mut impl FnMut(Event),
    ) {
        let (port, message) = match input {
            ConsoleInput::Midi(port, bytes) => {
                let Some(message) = self.decoders[port.index()].decode(bytes) else { return };
                (port, MidiMessage::Channel(message))
            }
            ConsoleInput::Exclusive(port, message) => (port, MidiMessage::Exclusive(message)),
            ConsoleInput::Choke(channel @ ..16, note @ ..128) => {
                let (port, origin) = (MidiPort::HOST, wiring.origin(MidiPort::HOST));
                return self.keys.choke(KeySource { port, channel, origin, wiring }, note, play);
            }
            ConsoleInput::Choke(..) => return,
            ConsoleInput::Lost(port) => return self.keys.lift(port, play),
        };
        let (origin, seconds) = (wiring.origin(port), self.seconds_at(self.frame));
        let is_echo = self.echoes.take(&message, port, seconds);
        let is_learning = wiring.hub.is_learning.load(Relaxed);
        let is_taken = is_echo
            || is_learning
            || wiring.console.is_some_and(|it| it.learn_trigger(&message))
            || self.obey(&message, origin, wiring, play);
        let is_played = match message {
            MidiMessage::Channel(it) => self.play(
                it,
                KeySource { port, channel: it.channel, origin, wiring },
                is_taken,
                play,
            ),
            MidiMessage::Exclusive(_) => false,
        };
        if !is_echo && wiring.hub.is_watched.load(Relaxed) {
            let is_heard =
                |rule: &Rule| matches!(rule, Rule::Range { .. }) && rule.hear(&message).is_some();
            let is_pedal = [BindingLayer::Trigger, BindingLayer::Organ, BindingLayer::Role]
                .into_iter()
                .any(|layer| is_learning && wiring.each_for(layer, origin, is_heard, |_| {}));
            let is_used = is_taken || is_played;
            _ = self.reports.get().push(HeardMessage { port, seconds, message, is_used, is_pedal });
        }
    }

    /// Says whether a binding heard it.
    fn obey(
        &mut self,
        message: &MidiMessage,
        origin: Origin,
        wiring: &MidiWiring,
        play: &mut impl FnMut(Event),
    ) -> bool {
        self.serial += 1;
        let is_heard = [BindingLayer::Trigger, BindingLayer::Organ, BindingLayer::Role]
            .into_iter()
            .any(|layer| {
                wiring.each_for(
                    layer,
                    origin,
                    |rule| rule.hear(message).is_some(),
                    |wire| {
                        let (Some(console), Some(part)) = (wiring.console, wire.part) else {
                            return;
                        };
                        match (part, self.motion(wire, message, console.is_lit(part))) {
                            (_, None) => {}
                            (ConsolePart::Target(Target::Control(id)), Some(motion)) => {
                                self.moves.push((id, motion.applied_to(console.is_drawn(id))));
                            }
                            (ConsolePart::Target(Target::Swell(id)), Some(motion)) => {
                                move_swell(console, id, motion.position(console.swell(id)), play);
                            }
                            (_, Some(motion)) => console.work(part, motion),
                        }
                    },
                )
            });
        if let Some(console) = wiring.console.filter(|_| !self.moves.is_empty()) {
            console.draw(self.moves.drain(..));
        }
        is_heard
    }

    /// What a message asks through one binding, unless that is a bounce or a bit that has not changed. It notes
    /// what the console now shows.
    fn motion(
        &mut self,
        wire: WiredBinding,
        message: &MidiMessage,
        is_lit: Option<bool>,
    ) -> Option<Motion> {
        let (rule, now) = (&wire.binding.rule, self.seconds_at(self.frame));
        let (motion, recall) = (rule.hear(message)?, self.recalls.of(wire.sender));
        if motion == Motion::Toggle || motion == Motion::Set(true) && is_lit.is_none() {
            let (serial, debounce) = (self.serial, f64::from(wire.binding.debounce_ms) / 1000.0);
            if recall.changed.0 != serial && recall.fired.is_some_and(|last| now - last < debounce)
            {
                return None;
            }
            recall.fired = Some(now);
        }
        // Several parts may hear one sender.
        if recall.changed.0 != self.serial {
            let value = match (rule, motion) {
                (Rule::Toggle(it), _) if lit_button(it).is_none() => {
                    Some(recall.value.unwrap_or(0) ^ 1)
                }
                (_, Motion::Set(is_on)) => rule.field(message).or(Some(is_on.into())),
                _ => recall.value,
            };
            let changed = recall.value.zip(value).map_or(u8::MAX, |(old, new)| old ^ new);
            (recall.value, recall.changed) = (value, (self.serial, changed));
            self.echoes.forget(wire.sender);
        }
        if rule.mask().is_some_and(|mask| recall.changed.1 & mask == 0) {
            return None;
        }
        if let Some(is_lit) = is_lit {
            recall.is_owed |= motion.applied_to(is_lit) != is_lit;
            self.lamps.wake();
        }
        Some(motion)
    }

    /// Plays a message as a keyboard's, and says whether it meant anything. Keys and the sustain pedal rise even by
    /// one that is taken, since they may have been down when it was learned.
    fn play(
        &mut self,
        message: ChannelMessage,
        source: KeySource,
        is_taken: bool,
        play: &mut impl FnMut(Event),
    ) -> bool {
        let ChannelMessage { kind, channel, value, .. } = message;
        match (kind, message.number as u8, value) {
            (MessageKind::Note, note, 0) => {
                if !self.keys.up(source.port, [channel, note], play) && !is_taken {
                    KeyRouter::stray_up(source, note, play);
                }
            }
            (MessageKind::Controller, number @ SUSTAIN, ..64)
            | (MessageKind::Controller, number @ 120.., _) => {
                self.keys.controller(source, number, value, play);
            }
            _ if is_taken => {}
            (MessageKind::Note, note, velocity) => {
                return self.keys.down(source, note, velocity, play);
            }
            (MessageKind::Controller, SUSTAIN, _) => {
                self.keys.controller(source, SUSTAIN, value, play)
            }
            (MessageKind::Controller, SWELL_CONTROLLER, _) => {
                let Some(console) = source.wiring.console else { return false };
                let (manuals, map) = (&console.definition().manuals, console.channels());
                let played = each_note(source.channels())
                    .filter_map(|it| manuals.get(map.routed(it, manuals.len())));
                for &id in played.flat_map(|manual| &manual.enclosures) {
                    move_swell(console, id, f32::from(value) / 127.0, play);
                }
            }
            _ => return message.is_preamble(),
        }
        true
    }
}

fn move_swell(console: &Console, id: EnclosureId, opening: f32, play: &mut impl FnMut(Event)) {
    console.set_swell(id, opening);
    play(Event::Swell(id, console.swell(id)));
}
