//! Sends each key to its manual, and its key-up after it, whatever has been learned in between.

use super::devices::{MidiPort, PORTS};
use super::wiring::{MidiWiring, Origin};
use crate::engine::{Event, each_note, manual_channel, resident};

/// Twice all notes of all channels. A key beyond that does not sound, and so cannot hang.
const MOST_KEYS: usize = 4096;
pub(super) const SUSTAIN: u8 = 64;
const RESET_CONTROLLERS: u8 = 121;

/// One channel of one port.
#[derive(Clone, Copy)]
pub(super) struct KeySource<'a> {
    pub port: MidiPort,
    pub channel: u8,
    pub origin: Origin,
    pub wiring: &'a MidiWiring<'a>,
}

impl KeySource<'_> {
    /// Visits the engine's channel, the note and the velocity of each key that one of its own plays.
    fn each_key(self, note: u8, velocity: u8, mut visit: impl FnMut(u8, u8, u8)) {
        let is_bound = self.wiring.each_keyboard(self.origin, self.channel, |manual, keys| {
            if let Some((note, velocity)) = keys.play(note, velocity) {
                visit(manual_channel(manual), note, velocity);
            }
        });
        if !is_bound {
            visit(self.channel, note, velocity);
        }
    }

    /// A bit for each of the engine's channels that it plays.
    pub(super) fn channels(self) -> u128 {
        let mut channels = 0;
        self.wiring.each_keyboard(self.origin, self.channel, |manual, _| {
            channels |= 1 << manual_channel(manual);
        });
        if channels == 0 { 1 << self.channel } else { channels }
    }
}

#[derive(Clone, Copy)]
struct RoutedKey {
    port: MidiPort,
    /// The channel and the note, as they came and as they went.
    from: [u8; 2],
    to: [u8; 2],
    /// The key-ups that it is owed.
    strokes: u8,
}

pub(super) struct KeyRouter {
    held: Vec<RoutedKey>,
    /// For each channel of each port, a bit for each of the engine's channels that it has sustained.
    sustained: Vec<[u128; 16]>,
}

impl KeyRouter {
    pub(super) fn new() -> Self {
        Self { held: resident::room(MOST_KEYS), sustained: resident::filled([0; 16], PORTS) }
    }

    pub(super) fn clear(&mut self) {
        self.held.clear();
        self.sustained.fill([0; 16]);
    }

    /// Says whether it plays anything.
    pub(super) fn down(
        &mut self,
        source: KeySource,
        note: u8,
        velocity: u8,
        play: &mut impl FnMut(Event),
    ) -> bool {
        let (port, from, mut plays) = (source.port, [source.channel, note], false);
        source.each_key(note, velocity, |channel, note, velocity| {
            let (to, is_full) = ([channel, note], self.held.len() == MOST_KEYS);
            match self.held.iter_mut().find(|it| (it.port, it.from, it.to) == (port, from, to)) {
                Some(key) => key.strokes = key.strokes.saturating_add(1),
                None if is_full => return,
                None => self.held.push(RoutedKey { port, from, to, strokes: 1 }),
            }
            plays = true;
            play(Event::Note { channel, note, velocity });
        });
        plays
    }

    /// Says whether the key was down.
    pub(super) fn up(
        &mut self,
        port: MidiPort,
        from: [u8; 2],
        play: &mut impl FnMut(Event),
    ) -> bool {
        let mut was_down = false;
        self.held.retain_mut(|key| {
            if (key.port, key.from) == (port, from) {
                play(Event::Note { channel: key.to[0], note: key.to[1], velocity: 0 });
                (key.strokes, was_down) = (key.strokes - 1, true);
            }
            key.strokes > 0
        });
        was_down
    }

    /// A key-up for a key that was not down, by which the engine knows that a host lifts them all. A device's own
    /// would lift those of its twin.
    pub(super) fn stray_up(source: KeySource, note: u8, play: &mut impl FnMut(Event)) {
        if source.port == MidiPort::HOST {
            source.each_key(note, 0, |channel, note, velocity| {
                play(Event::Note { channel, note, velocity })
            });
        }
    }

    pub(super) fn choke(&mut self, source: KeySource, note: u8, play: &mut impl FnMut(Event)) {
        let is_its =
            |it: &mut RoutedKey| (it.port, it.from) == (source.port, [source.channel, note]);
        for RoutedKey { to: [channel, note], .. } in self.held.extract_if(.., is_its) {
            play(Event::Choke { channel, note });
        }
        // The sustain pedal may hold it.
        source.each_key(note, 0, |channel, note, _| play(Event::Choke { channel, note }));
    }

    /// The sustain pedal, or a channel mode message.
    pub(super) fn controller(
        &mut self,
        source: KeySource,
        number: u8,
        value: u8,
        play: &mut impl FnMut(Event),
    ) {
        let sustained = &mut self.sustained[source.port.index()][usize::from(source.channel)];
        let mut channels = source.channels();
        match (number, value) {
            (SUSTAIN, 64..) => *sustained |= channels,
            (SUSTAIN | RESET_CONTROLLERS, _) => channels |= std::mem::take(sustained),
            (120 | 123..=127, _) => {
                let is_its =
                    |it: &mut RoutedKey| (it.port, it.from[0]) == (source.port, source.channel);
                channels |= self
                    .held
                    .extract_if(.., is_its)
                    .fold(*sustained, |all, it| all | 1 << it.to[0]);
            }
            _ => return,
        }
        for channel in each_note(channels) {
            play(Event::Controller { channel: channel as u8, number, value });
        }
    }

    /// Lets go of all that a port holds.
    pub(super) fn lift(&mut self, port: MidiPort, play: &mut impl FnMut(Event)) {
        for key in self.held.extract_if(.., |it| it.port == port) {
            for _ in 0..key.strokes {
                play(Event::Note { channel: key.to[0], note: key.to[1], velocity: 0 });
            }
        }
        let sustained = std::mem::take(&mut self.sustained[port.index()]);
        for channel in each_note(sustained.into_iter().fold(0, |all, it| all | it)) {
            play(Event::Controller { channel: channel as u8, number: SUSTAIN, value: 0 });
        }
    }
}
