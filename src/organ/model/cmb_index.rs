//! The sections, numbers and names by which GrandOrgue's settings files refer to the parts of a set.

use std::sync::Arc;

use super::cmb_settings::{CmbControl, CmbSettings};
use super::derived::added_couplers::CouplerSpec;
use crate::organ::{CombinationId, ControlId, EnclosureId, Id, ManualId, PipeId};

/// Only a GrandOrgue set has these.
#[derive(Debug, Clone, Default)]
pub(crate) struct CmbSupport {
    pub index: Option<Arc<SettingsIndex>>,
    /// The settings that come with the set.
    pub shipped: Option<Arc<CmbSettings>>,
}

/// The kinds of thing that a combination lists.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::organ) enum ListKind {
    Stop,
    Coupler,
    Tremulant,
    Switch,
    DivisionalCoupler,
}

impl ListKind {
    pub(in crate::organ) const ALL: [Self; 5] =
        [Self::Stop, Self::Coupler, Self::Tremulant, Self::Switch, Self::DivisionalCoupler];

    /// Its name in a `.cmb`, the key that counts them there, and its key in YAML.
    pub(in crate::organ) fn keys(self) -> [&'static str; 3] {
        match self {
            Self::Stop => ["Stop", "NumberOfStops", "stops"],
            Self::Coupler => ["Coupler", "NumberOfCouplers", "couplers"],
            Self::Tremulant => ["Tremulant", "NumberOfTremulants", "tremulants"],
            Self::Switch => ["Switch", "NumberOfSwitches", "switches"],
            Self::DivisionalCoupler => {
                ["DivisionalCoupler", "NumberOfDivisionalCouplers", "divisional-couplers"]
            }
        }
    }
}

/// One entry of such a list.
#[derive(Debug, Clone, Default)]
pub(in crate::organ) struct ListedControl {
    /// Folded.
    pub name: String,
    /// `None` if switches drive it.
    pub control: Option<CmbControl>,
}

/// One for each [`ListKind`], which files count from 1.
pub(in crate::organ) type Lists = [Vec<ListedControl>; 5];

/// The organ, a windchest, a rank or a pipe, with the definition's own values for it.
#[derive(Debug)]
pub(in crate::organ) struct Level {
    pub section: String,
    /// Its number in the rank, if it is a pipe.
    pub pipe: Option<usize>,
    pub pipes: Vec<PipeId>,
    /// The section of GrandOrgue's own fader for it.
    pub fader: Option<String>,
    pub amplitude: f32,
    pub gain_db: f32,
    pub cents: f32,
    pub delay_ms: f32,
}

/// The sections and numbers of a definition.
#[derive(Debug, Default)]
pub(crate) struct SettingsIndex {
    pub(in crate::organ) church: String,
    /// The section of each stop, coupler, tremulant and switch, and its control unless switches drive it.
    pub(in crate::organ) controls: Vec<(String, Option<ControlId>)>,
    /// Each with its gain when shut.
    pub(in crate::organ) enclosures: Vec<Option<(EnclosureId, f32)>>,
    /// The section of each piston, and its manual.
    pub(in crate::organ) pistons: Vec<(String, Option<ManualId>)>,
    /// The section of each.
    pub(in crate::organ) reversibles: Vec<String>,
    /// By the number of their section, from 0 for the pedal.
    pub(in crate::organ) manuals: Vec<Option<(ManualId, Lists)>>,
    pub(in crate::organ) global: Lists,
    /// From the organ down to the pipes.
    pub(in crate::organ) levels: Vec<Level>,
}

impl SettingsIndex {
    pub(in crate::organ) fn manual(&self, number: usize) -> Option<ManualId> {
        self.manuals.get(number)?.as_ref().map(|&(id, _)| id)
    }

    /// Each with its number.
    pub(in crate::organ) fn keyboards(&self) -> impl Iterator<Item = (usize, ManualId)> {
        (0..self.manuals.len()).filter_map(|number| Some((number, self.manual(number)?)))
    }

    /// That of a manual, or else the organ's. It is empty if there is no such manual.
    pub(in crate::organ) fn list(&self, manual: Option<usize>, kind: ListKind) -> &[ListedControl] {
        match manual.map(|number| self.manuals.get(number)) {
            None => &self.global[kind as usize],
            Some(Some(Some((_, lists)))) => &lists[kind as usize],
            Some(_) => &[],
        }
    }

    /// The set's generals, or the divisionals of a manual.
    pub(in crate::organ) fn row(
        &self,
        manual: Option<ManualId>,
    ) -> impl Iterator<Item = CombinationId> {
        let all = self.pistons.iter().enumerate();
        all.filter(move |(_, it)| it.1 == manual).map(|(place, _)| CombinationId::new(place))
    }

    /// The couplers that GrandOrgue adds to every set, each with the section that it has in a `.cmb`.
    pub(in crate::organ) fn extra_couplers(&self) -> impl Iterator<Item = (String, CouplerSpec)> {
        let pairs = self.keyboards().flat_map(|from| self.keyboards().map(move |to| (from, to)));
        pairs.flat_map(|((from, source), (to, destination))| {
            let name = move |end| format!("SetterManual{from:03}Coupler{to:03}{end}");
            let names = ["T16", "T8", "T4", "BAS", "MEL"].into_iter().map(name);
            names.zip(CouplerSpec::between(source, destination))
        })
    }
}
