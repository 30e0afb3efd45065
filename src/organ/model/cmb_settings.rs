//! GrandOrgue's settings files (`.cmb`) as data: what they refer to in a set, and what they hold.

use std::collections::HashMap;
use std::sync::Arc;

use crate::organ::{CombinationId, ControlId, EnclosureId, ManualId, PipeId};

/// Only a GrandOrgue set has these.
#[derive(Debug, Clone, Default)]
pub(crate) struct CmbSupport {
    pub index: Option<Arc<SettingsIndex>>,
    /// The settings that come with the set.
    pub shipped: Option<Arc<CmbSettings>>,
}

/// The kinds of thing that a combination lists.
pub(in crate::organ) const KINDS: [&str; 4] = ["Stop", "Coupler", "Tremulant", "Switch"];

/// For each of [`KINDS`], the control of each number from 1.
pub(in crate::organ) type Lists = [Vec<Option<ControlId>>; 4];

/// The organ, a windchest, a rank or a pipe, with the definition's own values for it.
#[derive(Debug)]
pub(in crate::organ) struct Level {
    pub section: String,
    /// Its number in the rank, if it is a pipe.
    pub pipe: Option<usize>,
    pub pipes: Vec<PipeId>,
    pub amplitude: f32,
    pub gain_db: f32,
    pub cents: f32,
}

/// The sections and numbers of a definition.
#[derive(Debug, Default)]
pub(crate) struct SettingsIndex {
    pub(in crate::organ) church: String,
    pub(in crate::organ) controls: Vec<(String, ControlId)>,
    pub(in crate::organ) enclosures: Vec<Option<EnclosureId>>,
    /// The section of each piston, and its manual.
    pub(in crate::organ) pistons: Vec<(String, Option<ManualId>)>,
    /// By the number of their section, from 0 for the pedal.
    pub(in crate::organ) manuals: Vec<Option<(ManualId, Lists)>>,
    pub(in crate::organ) global: Lists,
    pub(in crate::organ) levels: Vec<Level>,
}

/// The controls that a combination engages.
pub(in crate::organ) type EngagedControls = Vec<ControlId>;

/// What can be taken over.
#[derive(Debug, Clone, Default)]
pub(crate) struct CmbSettings {
    pub drawn: Vec<(ControlId, bool)>,
    pub swell: Vec<(EnclosureId, f32)>,
    pub pistons: Vec<(CombinationId, EngagedControls)>,
    /// Each by its number from 0.
    pub generals: Vec<(usize, EngagedControls)>,
    pub sequence: Vec<(usize, EngagedControls)>,
    pub crescendo: Vec<(usize, EngagedControls)>,
    /// dB and cents.
    pub voicing: HashMap<PipeId, [f32; 2]>,
    /// What cannot, in words.
    pub left_out: Vec<String>,
}
