//! A console as a project saves it. It is not for the audio thread.
//!
//! Everything goes by name, so that a project still fits when a new version of its set has more
//! stops or another order. Names that the organ lacks are passed over.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::bindings::SavedBindings;
use super::combinations::{MOST_DIVISIONALS, MOST_GENERALS};
use super::levels::MEMORY_LEVELS;
use super::sequencer::MOST_STEPS;
use super::trigger::Trigger;
use crate::engine::{TremulantVoicing, Trim};
use crate::organ::CRESCENDO_STEPS;

/// The names of the controls that are engaged.
pub(super) type EngagedNames = BTreeSet<String>;
/// And of those that are in a scope.
pub(super) type ScopeNames = BTreeSet<String>;

/// What the user has done to one organ. What it does not name is as the organ opens.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Setup {
    pub(super) registration: BTreeMap<String, bool>,
    pub(super) swell: BTreeMap<String, f32>,
    /// By their number from 1.
    pub(super) combinations: BTreeMap<usize, EngagedNames>,
    /// dB and cents.
    pub(super) voicing: BTreeMap<String, [f32; 2]>,
    /// Manuals by their channel from 1.
    pub(super) channels: BTreeMap<usize, String>,
    pub(super) learned: BTreeMap<String, Trigger>,
    /// Those of the set's pistons that the user has stored on.
    #[serde(default)]
    pub(super) pistons: BTreeMap<String, EngagedNames>,
    #[serde(default)]
    pub(super) damped: BTreeSet<String>,
    #[serde(default, skip_serializing_if = "Setter::is_empty")]
    pub(super) setter: Setter,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) ranks: BTreeMap<String, RankSetup>,
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub(super) muted: BTreeSet<String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) bindings: SavedBindings,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) tremulants: BTreeMap<String, TremulantVoicing>,
    /// The present memory level, unless it is the first.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) level: Option<usize>,
    /// The first level's registrations are not here, but in `combinations`, `pistons` and `setter`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) levels: BTreeMap<usize, LevelSetup>,
}

/// Its pistons go by the names that their bindings have.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct LevelSetup {
    #[serde(skip_serializing_if = "String::is_empty")]
    pub(super) name: String,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) pistons: BTreeMap<String, EngagedNames>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) scopes: BTreeMap<String, ScopeNames>,
}

/// A step's name, its registration and any scope.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct StepSetup(
    pub(super) String,
    pub(super) EngagedNames,
    #[serde(default, skip_serializing_if = "Option::is_none")] pub(super) Option<ScopeNames>,
);

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Setter {
    /// By manual, and then by their number from 1.
    pub(super) divisionals: BTreeMap<String, BTreeMap<usize, EngagedNames>>,
    /// The steps that the user has edited, and where the pedal stands.
    pub(super) crescendo: BTreeMap<usize, EngagedNames>,
    pub(super) pedal: f32,
    /// The steps, and the present one.
    pub(super) sequence: Vec<StepSetup>,
    pub(super) step: usize,
}

impl Setter {
    fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

/// Each in the order of a [`Trim`], the pipes by their MIDI note.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct RankSetup {
    pub(super) whole: [f32; Trim::ASPECTS],
    pub(super) pipes: BTreeMap<i32, [f32; Trim::ASPECTS]>,
}

impl Setup {
    /// Names the part that holds an impossible value.
    pub(in crate::control) fn fault(&self) -> Option<&'static str> {
        let Setter { divisionals, crescendo, pedal, sequence, step } = &self.setter;
        let mut trims =
            self.ranks.values().flat_map(|rank| rank.pipes.values().chain([&rank.whole])).flatten();
        let parts = [
            ("swell", self.swell.values().all(|opening| (0.0..=1.0).contains(opening))),
            ("combinations", self.combinations.keys().all(|n| (1..=MOST_GENERALS).contains(n))),
            ("voicing", self.voicing.values().flatten().all(|value| value.is_finite())),
            ("channels", self.channels.keys().all(|channel| (1..=16).contains(channel))),
            ("bindings", self.bindings.values().flatten().all(|it| it.rule.is_valid())),
            ("learned", self.learned.values().all(|trigger| trigger.is_valid())),
            (
                "divisionals",
                divisionals
                    .values()
                    .flat_map(BTreeMap::keys)
                    .all(|n| (1..=MOST_DIVISIONALS).contains(n)),
            ),
            (
                "crescendo",
                crescendo.keys().all(|n| (1..=CRESCENDO_STEPS).contains(n))
                    && (0.0..=1.0).contains(pedal),
            ),
            ("sequence", sequence.len() <= MOST_STEPS && *step <= sequence.len()),
            ("level", self.level.is_none_or(|it| (1..=MEMORY_LEVELS).contains(&it))),
            ("levels", self.levels.keys().all(|it| (1..=MEMORY_LEVELS).contains(it))),
            ("tremulants", self.tremulants.values().all(|it| it.is_valid())),
            ("ranks", trims.all(|value| value.is_finite())),
        ];
        parts.into_iter().find_map(|(part, sound)| (!sound).then_some(part))
    }
}
