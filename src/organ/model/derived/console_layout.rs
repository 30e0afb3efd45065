//! How a set's console is laid out: labels, what is shown and stored, microphones and reversibles.

use super::{labels, perspectives};
use crate::organ::{
    CombinationId, ControlId, ControlKind, Definition, EnclosureId, ManualId, Table,
};

/// How the console presents and stores one control.
#[derive(Debug, Clone)]
pub(crate) struct ControlFace {
    pub label: String,
    pub is_shown: bool,
    /// Whether storing a general takes it in, and storing a divisional of its manual.
    pub in_generals: bool,
    pub in_divisionals: bool,
}

/// The same for one of the set's pistons.
#[derive(Debug, Clone)]
pub(crate) struct PistonFace {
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

/// It has an entry for each part of a definition's console.
#[derive(Debug, Clone, Default)]
pub(crate) struct ConsoleLayout {
    pub controls: Table<ControlId, ControlFace>,
    pub pistons: Table<CombinationId, PistonFace>,
    pub enclosure_labels: Table<EnclosureId, String>,
    /// The faders that are microphone perspectives. No two share a speaking pipe.
    pub perspectives: Vec<EnclosureId>,
    /// The faders that start muted.
    pub muted: Vec<EnclosureId>,
    /// The pistons that turn one control over, each with its name.
    pub reversibles: Vec<(String, ControlId)>,
    pub divisional_couplers: Vec<DivisionalCoupler>,
    /// The control that each `switch_N` parameter works.
    pub automated: Vec<ControlId>,
    /// Manuals, controls, enclosures and pistons as Plenum 0.1.0 read them, where that may differ.
    /// Projects and scripts know them by those names.
    pub former: Option<Definition>,
}

impl ConsoleLayout {
    /// For a source that says no more than its definition does.
    pub(crate) fn of(organ: &Definition) -> Self {
        let controls =
            organ.controls.iter().zip(labels::controls(organ)).map(|(control, label)| {
                // Combinations leave the blower and the like alone.
                let is_machinery =
                    control.kind == ControlKind::Switch && control.after_cancel.is_none();
                let is_stored = !control.hidden && !is_machinery || !control.stops.is_empty();
                let is_shown = !control.hidden;
                ControlFace { label, is_shown, in_generals: is_stored, in_divisionals: is_stored }
            });
        let piston = |label| PistonFace { label, is_shown: true, is_protected: true };
        Self {
            controls: controls.collect(),
            pistons: labels::pistons(organ).into_iter().map(piston).collect(),
            enclosure_labels: organ.enclosures.map(|it| labels::enclosure(&it.name)),
            perspectives: perspectives::find(organ),
            automated: organ.controls.ids().collect(),
            ..Self::default()
        }
    }
}
