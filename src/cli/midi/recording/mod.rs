//! GrandOrgue's own recordings. System-exclusive messages give each manual a channel and each
//! control an NRPN number; the notes and the NRPN values then follow as in any file.

mod element;

use std::collections::{BTreeSet, HashMap};

use self::element::{Element, RecordedPart};
use super::Cue;
use crate::control::Target;
use crate::control::binding::Motion;
use crate::engine::{ChannelMap, Event};
use crate::organ::{Definition, ManualId};

/// The manufacturer's number for private use, and "GO".
const SIGNATURE: &[u8] = &[0x7D, 0x47, 0x4F];
const DATA_ENTRY: u8 = 6;
const ALL_NOTES_OFF: u8 = 123;

/// What one system-exclusive message says.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Assignment {
    Clear,
    /// The element is `None` for one of GrandOrgue's own buttons.
    Give {
        channel: u8,
        number: [u8; 2],
        element: Option<Element>,
    },
}

impl Assignment {
    pub(super) fn parse(bytes: &[u8]) -> Option<Self> {
        match *bytes.strip_prefix(SIGNATURE)? {
            [0, ..] => Some(Self::Clear),
            [kind @ 0x10..0x20, high, low, ref name @ ..] => {
                let name = name.split(|&byte| matches!(byte, 0 | 0xF7)).next()?;
                let element = str::from_utf8(name).ok().and_then(Element::parse);
                Some(Self::Give { channel: kind & 15, number: [high, low], element })
            }
            _ => None,
        }
    }
}

/// Rewrites a recording for an organ, and returns the names of what it uses and the organ lacks.
///
/// A channel may pass from one manual to another, so each manual gets a new one of its own, which
/// is put in `channels`. What that held before overrules the recording.
pub(super) fn translate(
    events: &mut Vec<(f64, Cue)>,
    assignments: Vec<(usize, Assignment)>,
    organ: &Definition,
    channels: &mut ChannelMap,
) -> Vec<String> {
    let mut translator = Translator {
        organ,
        chosen: std::mem::take(channels),
        manuals: [None; 16],
        controls: HashMap::new(),
        selected: [[None; 2]; 16],
        played: [None; 16],
        channels,
        lacking: BTreeSet::new(),
    };
    let mut assignments = assignments.into_iter().peekable();
    for (place, (seconds, cue)) in std::mem::take(events).into_iter().enumerate() {
        while let Some((_, assignment)) = assignments.next_if(|(before, _)| *before <= place) {
            translator.assign(assignment);
        }
        if let Some(event) = cue.event() {
            translator.translate(event, |cue| events.push((seconds, cue)));
        }
    }
    translator.lacking.iter().map(Element::to_string).collect()
}

struct Translator<'a> {
    organ: &'a Definition,
    /// The user's choice of manuals.
    chosen: ChannelMap,
    /// The recording's.
    manuals: [Option<Element>; 16],
    /// By channel and NRPN number.
    controls: HashMap<(u8, [u8; 2]), Option<Element>>,
    /// The NRPN number that each channel's next value is for.
    selected: [[Option<u8>; 2]; 16],
    /// The new channel that each channel's last note went to.
    played: [Option<u8>; 16],
    /// The manual of each new channel.
    channels: &'a mut ChannelMap,
    lacking: BTreeSet<Element>,
}

impl Translator<'_> {
    fn assign(&mut self, assignment: Assignment) {
        match assignment {
            Assignment::Clear => (self.manuals, self.controls) = Default::default(),
            Assignment::Give { channel, element: manual @ Some(Element::Manual(_)), .. } => {
                self.manuals[usize::from(channel)] = manual;
            }
            Assignment::Give { channel, number, element } => {
                self.controls.insert((channel, number), element);
            }
        }
    }

    fn translate(&mut self, event: Event, mut send: impl FnMut(Cue)) {
        match event {
            Event::Note { channel: old, note, velocity } => {
                let Some(channel) = self.new_channel(old) else { return };
                let before = self.played[usize::from(old)].replace(channel);
                // The keys that it still holds on another manual would never get their key-ups.
                if let Some(left) = before.filter(|&left| !self.played.contains(&Some(left))) {
                    send(Cue::Event(Event::Controller {
                        channel: left,
                        number: ALL_NOTES_OFF,
                        value: 0,
                    }));
                }
                send(Cue::Event(Event::Note { channel, note, velocity }));
            }
            Event::Controller { channel, number, value } => {
                let selected = &mut self.selected[usize::from(channel)];
                match number {
                    99 => selected[0] = Some(value),
                    98 => selected[1] = Some(value),
                    // Values are now for a registered parameter.
                    100 | 101 => *selected = [None; 2],
                    DATA_ENTRY => {
                        if let Some(event) = self.movement(channel, value) {
                            send(event);
                        }
                    }
                    _ => {
                        if let Some(channel) = self.new_channel(channel) {
                            send(Cue::Event(Event::Controller { channel, number, value }));
                        }
                    }
                }
            }
            _ => send(Cue::Event(event)),
        }
    }

    /// What an NRPN value does.
    fn movement(&mut self, channel: u8, value: u8) -> Option<Cue> {
        let [high, low] = self.selected[usize::from(channel)];
        let element = (*self.controls.get(&(channel, [high?, low?]))?)?;
        let part = element.find(self.organ);
        if part.is_none() && value > 0 {
            self.lacking.insert(element);
        }
        match part? {
            RecordedPart::Control(id) => {
                Some(Cue::Move(Target::Control(id).into(), Motion::Set(value >= 64)))
            }
            RecordedPart::Enclosure(id) => Some(Cue::Move(
                Target::Swell(id).into(),
                Motion::Position(f32::from(value) / 127.0),
            )),
            RecordedPart::Manual(_) | RecordedPart::Driven => None,
        }
    }

    fn new_channel(&mut self, old: u8) -> Option<u8> {
        let old = usize::from(old);
        let manual = match self.manuals[old].filter(|_| self.chosen.0[old].is_none()) {
            None => self.chosen.manual(old, self.organ.manuals.len()),
            Some(element) => match element.find(self.organ) {
                Some(RecordedPart::Manual(id)) => id,
                _ => {
                    self.lacking.insert(element);
                    ManualId(0)
                }
            },
        };
        let new = self.channels.0.iter().position(|each| each.is_none_or(|id| id == manual))?;
        self.channels.0[new] = Some(manual);
        Some(new as u8)
    }
}
