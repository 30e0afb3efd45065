//! What the organist sees and touches: manuals, stops, couplers, switches and pistons.
//!
//! A *key* is an index, from 0, into a manual's logical keys, some of which only couplers reach.

use std::ops::RangeInclusive;

use crate::organ::{ControlId, EnclosureId, ManualId, PipeId, StopId, SwitchId, Table};

/// A keyboard or the pedalboard.
#[derive(Debug, Clone, PartialEq)]
pub struct Manual {
    /// As on the console.
    pub name: String,
    /// Whether the feet play it.
    pub is_pedal: bool,
    /// The number of logical keys, at most [`Manual::MAX_KEYS`].
    pub keys: usize,
    /// The MIDI note of key 0. It may be negative.
    pub first_note: i32,
    /// The notes that the organist can press.
    pub compass: RangeInclusive<u8>,
    /// The note that each incoming MIDI note is taken for; short octaves rearrange it.
    pub note_map: [u8; 128],
    /// The swell boxes that the expression pedal of this manual's channel moves.
    pub enclosures: Vec<EnclosureId>,
}

impl Manual {
    /// The most logical keys that a manual has.
    pub const MAX_KEYS: usize = 192;

    /// A manual whose keys can all be pressed, each by its own note.
    pub fn new(name: &str, is_pedal: bool, compass: RangeInclusive<u8>) -> Self {
        Self {
            name: name.to_owned(),
            is_pedal,
            keys: compass.len(),
            first_note: i32::from(*compass.start()),
            compass,
            note_map: std::array::from_fn(|note| note as u8),
            enclosures: Vec::new(),
        }
    }

    /// The key that an incoming note presses.
    pub fn key_for(&self, note: i32) -> Option<usize> {
        let note = *self.note_map.get(usize::try_from(note).ok()?)?;
        self.logical_key(note.into()).filter(|_| self.compass.contains(&note))
    }

    /// The logical key of a note, whether or not the organist can reach it.
    pub fn logical_key(&self, note: i32) -> Option<usize> {
        usize::try_from(note - self.first_note).ok().filter(|&key| key < self.keys)
    }
}

/// How a switch gets its state.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Function {
    /// The organist sets it, through a [`Control`].
    Input(ControlId),
    /// All inputs are on.
    And,
    /// Some input is on.
    Or,
    /// Some input is off.
    Nand,
    /// No input is on; with one input, its negation.
    Nor,
    /// An odd number of inputs is on.
    Xor,
}

/// A node in the switch logic. Every stop, coupler and tremulant follows one.
#[derive(Debug, Clone, PartialEq)]
pub struct Switch {
    /// How the inputs combine.
    pub function: Function,
    /// Earlier switches only, so that one pass in order settles them all.
    pub inputs: Vec<SwitchId>,
}

impl Switch {
    /// The state that follows from the controls and from the switches before this one.
    pub fn evaluate(
        &self,
        controls: &Table<ControlId, bool>,
        switches: &Table<SwitchId, bool>,
    ) -> bool {
        let on = self.inputs.iter().filter(|&&input| switches[input]).count();
        match self.function {
            Function::Input(control) => controls[control],
            Function::And => on == self.inputs.len(),
            Function::Or => on > 0,
            Function::Nand => on < self.inputs.len(),
            Function::Nor => on == 0,
            Function::Xor => on % 2 == 1,
        }
    }
}

/// What drawing a control chiefly does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ControlKind {
    /// Lets pipes speak.
    Stop,
    /// Joins keyboards.
    Coupler,
    /// Shakes the wind.
    Tremulant,
    /// Anything else: a blower, a noise, a ventil, a bell.
    Switch,
}

/// Something that the organist draws or retires. Users know it by its id plus 1.
#[derive(Debug, Clone, PartialEq)]
pub struct Control {
    /// As on the console.
    pub name: String,
    /// What it chiefly does.
    pub kind: ControlKind,
    /// The division that it belongs to.
    pub manual: Option<ManualId>,
    /// The stops that it is the drawstop of; empty unless it is a [`ControlKind::Stop`].
    pub stops: Vec<StopId>,
    /// Its state when the organ opens.
    pub engaged: bool,
    /// Its state after a general cancel; `None` leaves it alone.
    pub after_cancel: Option<bool>,
    /// Whether it is a noise or an internal switch, which the console does not show.
    pub hidden: bool,
}

/// What a drawn stop does.
#[derive(Debug, Clone, PartialEq)]
pub enum StopAction {
    /// For each logical key of its manual, the pipes that sound. Missing keys have none.
    Keys(Vec<Vec<PipeId>>),
    /// One pipe sounds for as long as the stop is drawn, whatever the keys do.
    Effect(PipeId),
}

/// One or more ranks under one name.
#[derive(Debug, Clone, PartialEq)]
pub struct Stop {
    /// As the set names it.
    pub name: String,
    /// The keyboard that plays it.
    pub manual: ManualId,
    /// It is drawn while this is on.
    pub switch: SwitchId,
    /// Its pipes.
    pub action: StopAction,
    /// Whether it is a blower, stop or key noise, which the `noises` parameter turns off.
    pub is_noise: bool,
}

/// Which keys a coupler passes on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CouplerKind {
    /// All of them.
    Normal,
    /// The lowest.
    Bass,
    /// The highest.
    Melody,
    /// None; it keeps the manual's own keys from its stops.
    UnisonOff,
}

/// The kinds of coupler through which a coupled key travels on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Chaining {
    /// Those that do not shift the key.
    pub unison: bool,
    /// Those that shift it up on another manual.
    pub upward_intermanual: bool,
    /// Those that shift it down on another manual.
    pub downward_intermanual: bool,
    /// Those that shift it up on their own manual.
    pub upward_intramanual: bool,
    /// Those that shift it down on their own manual.
    pub downward_intramanual: bool,
}

/// Presses keys on one manual for those held on another, or on the same.
#[derive(Debug, Clone, PartialEq)]
pub struct Coupler {
    /// It acts while this is on.
    pub switch: SwitchId,
    /// Which keys it passes on.
    pub kind: CouplerKind,
    /// The manual that is played.
    pub source: ManualId,
    /// The manual whose keys go down.
    pub destination: ManualId,
    /// Semitones from the source's note to the destination's.
    pub shift: i32,
    /// The notes of the source that it takes.
    pub notes: RangeInclusive<i32>,
    /// Where its keys go on to.
    pub chaining: Chaining,
}

impl Coupler {
    /// Whether a key that arrives through this coupler goes on through `next`.
    pub fn continues_through(&self, next: &Coupler) -> bool {
        let within = next.source == next.destination;
        self.kind == CouplerKind::Normal
            && self.destination == next.source
            && match (next.shift.signum(), within) {
                (0, _) => self.chaining.unison,
                (1, false) => self.chaining.upward_intermanual,
                (1, true) => self.chaining.upward_intramanual,
                (_, false) => self.chaining.downward_intermanual,
                (_, true) => self.chaining.downward_intramanual,
            }
    }
}

/// A piston that the set comes with.
#[derive(Debug, Clone, PartialEq)]
pub struct Combination {
    /// As on the piston.
    pub name: String,
    /// The manual of a divisional; `None` for a general.
    pub manual: Option<ManualId>,
    /// The controls that it sets. The others stay as they are.
    pub states: Vec<(ControlId, bool)>,
}
