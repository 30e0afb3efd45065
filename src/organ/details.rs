//! What a source says of a set beyond its [`Definition`], whose fields are released and fixed.

use std::path::PathBuf;
use std::sync::Arc;

use super::odf::{CmbSettings, SettingsIndex};
use super::registration::comparable;
use super::{
    CombinationId, ControlId, ControlKind, Definition, EnclosureId, Fingerprint, ManualId, PipeId,
    RegistrationError, Table, labels, perspectives,
};

/// How the console presents and stores one control.
#[derive(Debug, Clone)]
pub(crate) struct ControlDetails {
    pub label: String,
    pub is_shown: bool,
    /// Whether storing a general takes it in, and storing a divisional of its manual.
    pub in_generals: bool,
    pub in_divisionals: bool,
}

/// The same for one of the set's pistons.
#[derive(Debug, Clone)]
pub(crate) struct PistonDetails {
    pub label: String,
    pub is_shown: bool,
    /// Whether the user is kept from storing on it.
    pub is_protected: bool,
}

/// While it is engaged, a divisional presses those of its number on the manuals after its own.
#[derive(Debug, Clone)]
pub(crate) struct DivisionalCoupler {
    pub name: String,
    pub manuals: Vec<ManualId>,
    /// And on those before it.
    pub is_two_way: bool,
    pub engaged: bool,
}

/// The companion of a definition, with an entry for each of its parts.
#[derive(Debug, Clone, Default)]
pub(crate) struct Details {
    pub controls: Table<ControlId, ControlDetails>,
    pub pistons: Table<CombinationId, PistonDetails>,
    pub enclosure_labels: Table<EnclosureId, String>,
    /// The faders that are microphone perspectives. No two share a speaking pipe.
    pub perspectives: Vec<EnclosureId>,
    /// The faders that start muted.
    pub muted: Vec<EnclosureId>,
    /// The pistons that turn one control over, each with its name.
    pub reversibles: Vec<(String, ControlId)>,
    pub divisional_couplers: Vec<DivisionalCoupler>,
    /// What GrandOrgue's settings files refer to, and one of them that comes with the set.
    pub index: Option<Arc<SettingsIndex>>,
    pub shipped: Option<Arc<CmbSettings>>,
    /// The control that each `switch_N` parameter works.
    pub automated: Vec<ControlId>,
    /// Manuals, controls, enclosures and pistons as Plenum 0.1.0 read them, where that may differ.
    /// Projects and scripts know them by those names.
    pub former: Option<Definition>,
    /// Every file on disk that the load opened or looked up.
    pub files: Vec<PathBuf>,
    /// What tells the set from others. Only a load for a session takes it.
    pub fingerprint: Fingerprint,
    /// The samples that the set names and that are not there.
    pub missing: Vec<String>,
    /// The pipes whose main recording is missing or cannot be read.
    pub lost: Table<PipeId, bool>,
    /// While it is still loading, the stops whose pipes have yet to come.
    pub waiting: Option<Vec<ControlId>>,
}

impl Details {
    /// For a source that says no more than its definition does.
    pub(crate) fn of(organ: &Definition) -> Self {
        let controls =
            organ.controls.iter().zip(labels::controls(organ)).map(|(control, label)| {
                // Combinations leave the blower and the like alone.
                let is_machinery =
                    control.kind == ControlKind::Switch && control.after_cancel.is_none();
                let is_stored = !control.hidden && !is_machinery || !control.stops.is_empty();
                let is_shown = !control.hidden;
                ControlDetails {
                    label,
                    is_shown,
                    in_generals: is_stored,
                    in_divisionals: is_stored,
                }
            });
        let piston = |label| PistonDetails { label, is_shown: true, is_protected: true };
        Self {
            controls: controls.collect(),
            pistons: labels::pistons(organ).into_iter().map(piston).collect(),
            enclosure_labels: organ.enclosures.map(|it| labels::enclosure(&it.name)),
            perspectives: perspectives::find(organ),
            automated: organ.controls.ids().collect(),
            lost: organ.pipes.map(|_| false),
            ..Self::default()
        }
    }

    /// The definition whose names projects save.
    pub(crate) fn saved_names<'a>(&'a self, organ: &'a Definition) -> &'a Definition {
        self.former.as_ref().unwrap_or(organ)
    }

    /// A control's label as `Manual/Label`, if it has a manual.
    pub(crate) fn full_label(&self, organ: &Definition, id: ControlId) -> String {
        organ.full_name(organ.controls[id].manual, &self.controls[id].label)
    }

    /// The control that a number or a name means, or else a label.
    pub(crate) fn find_control(
        &self,
        organ: &Definition,
        name: &str,
    ) -> Result<ControlId, RegistrationError> {
        let by_label = || {
            let bare = |name: &str| comparable(name).replace('\'', "");
            let mut found = organ.controls.ids().filter(|&id| {
                [&self.controls[id].label, &self.full_label(organ, id)]
                    .into_iter()
                    .any(|label| bare(label) == bare(name))
            });
            found.next().filter(|_| found.next().is_none())
        };
        (self.saved_names(organ).find_control(name))
            .or_else(|_| organ.find_control(name))
            .or_else(|error| by_label().ok_or(error))
    }

    /// [`Definition::registration`], with every name that [`Self::find_control`] takes.
    pub(crate) fn registration(
        &self,
        organ: &Definition,
        list: &str,
    ) -> Result<Table<ControlId, bool>, RegistrationError> {
        organ.registration_by(list, |name| self.find_control(organ, name))
    }
}
