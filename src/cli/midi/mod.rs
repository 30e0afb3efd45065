//! Standard MIDI files, as events in seconds.
//!
//! A file goes from `chunks` through `track` and `tempo` to messages in time. Whatever is damaged
//! costs as little of it as can be, and gives a warning. Once the organ is known, `recording` and
//! `pairing` turn the messages into what that organ plays.

mod chunks;
mod damage;
mod pairing;
mod recording;
mod tempo;
#[cfg(test)]
mod tests;
mod track;
pub(super) mod writer;

use std::path::{Path, PathBuf};

use self::damage::Damages;
use self::recording::Assignment;
use self::track::Message;
use super::{Result, about};
use crate::control::binding::Motion;
use crate::control::{Console, ConsoleInput, ConsolePart, MidiPort, Target};
use crate::engine::{ChannelMap, Event};
use crate::organ::{ControlKind, Definition};

/// Far above any real piece.
const MAX_FILE_BYTES: u64 = 256 << 20;

/// Something that happens in a piece.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Cue {
    /// A note or a controller.
    Event(Event),
    /// Any other message that a console may send.
    Message(Box<[u8]>),
    /// What a recording by GrandOrgue says of a part of the console.
    Move(ConsolePart, Motion),
}

impl Cue {
    pub(super) fn event(&self) -> Option<Event> {
        if let Self::Event(event) = *self { Some(event) } else { None }
    }

    /// As a host would pass it on.
    pub(super) fn input(&self) -> Option<ConsoleInput> {
        let bytes = match *self {
            Self::Event(Event::Note { channel, note, velocity }) => {
                [0x90 | channel, note, velocity]
            }
            Self::Event(Event::Controller { channel, number, value }) => {
                [0xB0 | channel, number, value]
            }
            Self::Message(ref bytes) => return ConsoleInput::parse(MidiPort::HOST, bytes),
            Self::Event(_) | Self::Move(..) => return None,
        };
        Some(ConsoleInput::Midi(MidiPort::HOST, bytes))
    }
}

/// A piece of music.
#[derive(Default)]
pub(super) struct Score {
    /// In order of time.
    pub events: Vec<(f64, Cue)>,
    /// When its last track ends.
    pub seconds: f64,
    /// What a recording by GrandOrgue says of its channels, each with the number of events before it.
    assignments: Vec<(usize, Assignment)>,
    /// Whether it is such a recording. Its messages are then no console's, and pass by all bindings.
    pub is_recording: bool,
    /// The file that warnings name.
    path: PathBuf,
}

impl Score {
    pub(super) fn built_in() -> Self {
        let messages = super::piece::messages().into_iter();
        let events: Vec<_> = messages
            .filter_map(|(seconds, bytes)| Some((seconds, Cue::Event(Event::from_midi(bytes)?))))
            .collect();
        let seconds = events.last().map_or(0.0, |(seconds, _)| *seconds);
        Self { seconds, events, ..Self::default() }
    }

    pub(super) fn read(path: &Path) -> Result<Self> {
        if path.metadata().map_err(about(path))?.len() > MAX_FILE_BYTES {
            return Err(about(path)("too large for a MIDI file"));
        }
        let bytes = std::fs::read(path).map_err(about(path))?;
        let (score, damages) = Self::parse(&bytes).map_err(about(path))?;
        for damage in damages.describe() {
            eprintln!("warning: {}: {damage}", path.display());
        }
        Ok(Self { path: path.to_owned(), ..score })
    }

    fn parse(bytes: &[u8]) -> std::result::Result<(Self, Damages), &'static str> {
        let mut damages = Damages::default();
        let file = chunks::read(bytes, &mut damages)?;
        let mut score = Self::default();
        for (seconds, message) in tempo::in_seconds(file, &mut damages) {
            score.seconds = seconds;
            match message {
                Message::Channel(bytes @ [0xC0..0xD0, ..]) => {
                    score.events.push((seconds, Cue::Message(bytes.into())));
                }
                Message::Channel(bytes) => {
                    score
                        .events
                        .extend(Event::from_midi(bytes).map(|it| (seconds, Cue::Event(it))));
                }
                Message::Exclusive(bytes) => match Assignment::parse(bytes) {
                    Some(assignment) => score.assignments.push((score.events.len(), assignment)),
                    None => {
                        score.events.push((seconds, Cue::Message([&[0xF0], bytes].concat().into())))
                    }
                },
                Message::Tempo(_) | Message::Other => {}
            }
        }
        Ok((score, damages))
    }

    /// Makes the events those that an organ plays. `channels` comes as the user chose it, and is
    /// left as the events need it.
    pub(super) fn fit(&mut self, console: &Console, channels: &mut ChannelMap) {
        let assignments = std::mem::take(&mut self.assignments);
        self.is_recording = !assignments.is_empty();
        if self.is_recording {
            for warning in recording::translate(&mut self.events, assignments, console, channels) {
                eprintln!("warning: {}: {warning}", self.path.display());
            }
        }
        pairing::pair(&mut self.events);
    }

    /// Whether it states a registration of its own, once it has been fitted.
    pub(super) fn draws_stops(&self, organ: &Definition) -> bool {
        self.events.iter().any(|(_, cue)| {
            matches!(*cue, Cue::Move(ConsolePart::Target(Target::Control(id)), Motion::Set(true)) if organ.controls[id].kind == ControlKind::Stop)
        })
    }
}
