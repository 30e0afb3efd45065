//! GrandOrgue's own recordings. System-exclusive messages give each manual a channel and each
//! control an NRPN number; the notes and the NRPN values then follow as in any file.
//!
//! GrandOrgue records no piston and no crescendo pedal, but each stop that they move.

mod element;

use std::collections::{BTreeSet, HashMap};

use self::element::{Element, RecordedPart};
use super::Cue;
use crate::control::binding::Motion;
use crate::control::{Console, Target};
use crate::engine::{ChannelMap, Event};
use crate::organ::{ManualId, Omissions};

/// The manufacturer's number for private use, and "GO".
const SIGNATURE: &[u8] = &[0x7D, 0x47, 0x4F];
const DATA_ENTRY: u8 = 6;
const ALL_NOTES_OFF: u8 = 123;
const LONGEST_NAME: usize = 40;
/// The manuals without stops that GrandOrgue adds after those of a set.
const FLOATING_MANUALS: usize = 4;

/// What one system-exclusive message says.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Assignment {
    Clear,
    Give { channel: u8, number: [u8; 2], name: String },
}

impl Assignment {
    pub(super) fn parse(bytes: &[u8]) -> Option<Self> {
        match *bytes.strip_prefix(SIGNATURE)? {
            [0, ..] => Some(Self::Clear),
            [kind @ 0x10..0x20, high, low, ref name @ ..] => {
                let name = name.split(|&byte| matches!(byte, 0 | 0xF7)).next()?;
                let name = name[..name.len().min(LONGEST_NAME)].escape_ascii().to_string();
                Some(Self::Give { channel: kind & 15, number: [high, low], name })
            }
            _ => None,
        }
    }
}

/// Rewrites a recording for an organ, and returns warnings that name what is left out.
///
/// A channel may pass from one manual to another, so each manual gets a new one of its own, which
/// is put in `channels`. What that held before overrules the recording.
pub(super) fn translate(
    events: &mut Vec<(f64, Cue)>,
    assignments: Vec<(usize, Assignment)>,
    console: &Console,
    channels: &mut ChannelMap,
) -> Vec<String> {
    let mut translator = Translator {
        console,
        chosen: std::mem::take(channels),
        manuals: [None; 16],
        controls: HashMap::new(),
        selected: [[None; 2]; 16],
        played: [None; 16],
        channels,
        lacking: BTreeSet::new(),
        last_manual: 0,
        left_out: Omissions::default(),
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
    translator.warnings()
}

struct Translator<'a> {
    console: &'a Console,
    /// The user's choice of manuals.
    chosen: ChannelMap,
    /// The recording's.
    manuals: [Option<Element>; 16],
    /// Their names, by channel and NRPN number.
    controls: HashMap<(u8, [u8; 2]), String>,
    /// The NRPN number that each channel's next value is for.
    selected: [[Option<u8>; 2]; 16],
    /// The new channel that each channel's last note went to.
    played: [Option<u8>; 16],
    /// The manual of each new channel.
    channels: &'a mut ChannelMap,
    lacking: BTreeSet<Element>,
    /// The highest number that it has assigned.
    last_manual: usize,
    left_out: Omissions,
}

impl Translator<'_> {
    fn assign(&mut self, assignment: Assignment) {
        match assignment {
            Assignment::Clear => (self.manuals, self.controls) = Default::default(),
            Assignment::Give { channel, number, name } => match Element::parse(&name) {
                Some(manual @ Element::Manual(own)) => {
                    self.manuals[usize::from(channel)] = Some(manual);
                    self.last_manual = self.last_manual.max(own);
                }
                _ => drop(self.controls.insert((channel, number), name)),
            },
        }
    }

    fn warnings(mut self) -> Vec<String> {
        let own = self.console.definition().manuals.iter().filter(|it| !it.is_pedal).count();
        let is_floating = |number| self.last_manual == own + FLOATING_MANUALS && number > own;
        let mut lacking = Vec::new();
        for element in self.lacking {
            match element {
                Element::Manual(number) if is_floating(number) => {
                    self.left_out.name(
                        "GrandOrgue's coupler manuals, whose keys play the first manual",
                        number - own,
                    );
                }
                Element::ExtraCoupler { source, .. } if is_floating(source) => {
                    self.left_out.note("the couplers of its coupler manuals");
                }
                _ => lacking.push(element.to_string()),
            }
        }
        let lacking = (!lacking.is_empty()).then(|| {
            format!("it was recorded on another organ; this one has no {}", lacking.join(", "))
        });
        let left_out =
            (!self.left_out.is_empty()).then(|| format!("not played: {}", self.left_out));
        lacking.into_iter().chain(left_out).collect()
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
                    // Every recording opens with one for each manual, played or not.
                    ALL_NOTES_OFF if self.played[usize::from(channel)].is_none() => {}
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
        let name = self.controls.get(&(channel, [high?, low?]))?;
        let Some(element) = Element::parse(name) else {
            match (name.strip_prefix("SM"), value) {
                (Some(_), 127) | (None, 0) => {}
                (Some(""), _) => self.left_out.note("the master volume"),
                (Some(_), _) => self.left_out.name("the volumes of windchests", name),
                (None, _) => self.left_out.name("GrandOrgue's own buttons", name),
            }
            return None;
        };
        let part = element.find(self.console);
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
            None => self.chosen.manual(old, self.console.definition().manuals.len()),
            Some(element) => match element.find(self.console) {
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
