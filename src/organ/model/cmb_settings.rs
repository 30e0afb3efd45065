//! What GrandOrgue's settings files hold, be they `.cmb` or YAML, as plain data about one set.

use std::collections::HashMap;

use super::derived::added_couplers::CouplerSpec;
use super::omissions::Omissions;
use crate::organ::{CombinationId, ControlId, EnclosureId, ManualId, PipeId};

/// All that a file says. What it does not speak of is `None` or empty.
#[derive(Debug, Clone, Default)]
pub(crate) struct CmbSettings {
    /// The organ that it was made for, if that has another name.
    pub other_organ: Option<String>,
    pub drawn: Vec<(CmbControl, bool)>,
    pub swell: Vec<(EnclosureId, f32)>,
    pub setter: Option<CmbSetter>,
    pub voicing: Option<HashMap<PipeId, CmbVoicing>>,
    pub assignments: Vec<CmbAssignment>,
    pub volume_db: Option<f32>,
    /// By its English name.
    pub temperament: Option<String>,
    /// What has no place above.
    pub left_out: Omissions,
}

/// Something that is drawn or retired.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum CmbControl {
    Own(ControlId),
    /// One that GrandOrgue adds to every set, as Plenum does.
    Coupler(CouplerSpec),
    /// By its place among the set's.
    DivisionalCoupler(usize),
}

#[derive(Debug, Clone, Default)]
pub(crate) struct CmbCombination {
    /// Of two for one control, the later counts.
    pub states: Vec<(CmbControl, bool)>,
    /// Whether the controls that are not listed retire. If not, they stay.
    pub retires_others: bool,
    /// Whether those retire too that a piston does not usually store.
    pub is_full: bool,
}

impl CmbCombination {
    pub(crate) fn is_empty(&self) -> bool {
        self.states.is_empty() && !self.retires_others
    }
}

/// One of the pistons that GrandOrgue has in banks, from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum BankedPiston {
    General(usize),
    Divisional(ManualId, usize),
}

/// All combinations. Banks and steps count from 0, and empty ones are not listed.
#[derive(Debug, Clone, Default)]
pub(crate) struct CmbSetter {
    /// Here an empty one empties the set's.
    pub pistons: Vec<(CombinationId, CmbCombination)>,
    pub banked: Vec<(usize, BankedPiston, CmbCombination)>,
    pub sequence: Vec<(usize, CmbCombination)>,
    pub crescendos: Vec<CmbCrescendo>,
}

impl CmbSetter {
    pub(crate) const BANKS: usize = 20;
    pub(crate) const GENERALS: usize = 50;
    pub(crate) const DIVISIONALS: usize = 10;
    pub(in crate::organ) const STEPS: usize = 1000;
    pub(in crate::organ) const CRESCENDOS: [char; 4] = ['A', 'B', 'C', 'D'];
}

#[derive(Debug, Clone)]
pub(crate) struct CmbCrescendo {
    pub letter: char,
    /// Whether its steps replace the drawn stops. If not, they add to them.
    pub overrides: bool,
    pub steps: Vec<(usize, CmbCombination)>,
}

/// What one pipe differs by from its definition.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct CmbVoicing {
    pub gain_db: f32,
    /// In the original temperament, and in all others.
    pub cents: f32,
    pub retuned_cents: f32,
    /// The time in which its release is faded out.
    pub tail_ms: Option<f32>,
    /// From -100 for the dullest to 100.
    pub tone_balance: f32,
}

/// A part of GrandOrgue's console that Plenum has too.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum CmbPart {
    Control(CmbControl),
    Keyboard(ManualId),
    Swell(EnclosureId),
    Crescendo,
    Piston(CombinationId),
    Reversible(usize),
    Banked(BankedPiston),
    Set,
    Cancel,
    Previous,
    Next,
    Insert,
    Delete,
    PreviousBank,
    NextBank,
}

/// The MIDI of one part.
#[derive(Debug, Clone)]
pub(crate) struct CmbAssignment {
    pub part: CmbPart,
    /// What the file calls it.
    pub name: String,
    pub received: Vec<CmbEvent>,
    pub sent: Vec<CmbEvent>,
}

/// One line of GrandOrgue's MIDI event editor. No number has been checked.
#[derive(Debug, Clone)]
pub(crate) struct CmbEvent {
    pub kind: String,
    /// `None` is any.
    pub device: Option<String>,
    /// From 1; -1 is any.
    pub channel: i32,
    pub key: i32,
    pub low: i32,
    pub high: i32,
    /// A manual's lowest and highest key, and what is added to them.
    pub keys: [i32; 2],
    pub shift: i32,
    pub debounce_ms: i32,
    pub sends_key_up: bool,
}
