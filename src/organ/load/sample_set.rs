//! What a load gives. [`Organ`] is the public part of it.

use std::path::PathBuf;
use std::sync::Arc;

use super::fingerprint::Fingerprint;
use crate::organ::model::cmb_index::CmbSupport;
use crate::organ::model::derived::registration::comparable;
use crate::organ::model::panel::Panels;
use crate::organ::{
    ConsoleLayout, ControlId, Definition, Organ, PipeId, RegistrationError, StatedWind, Table,
};

/// An organ, with all else that its source says and its load has found.
#[derive(Clone)]
pub(crate) struct SampleSet {
    pub organ: Arc<Organ>,
    pub layout: ConsoleLayout,
    pub cmb: CmbSupport,
    pub panels: Panels,
    /// Empty if the set says nothing of its wind.
    pub wind: Arc<Table<PipeId, StatedWind>>,
    pub report: LoadReport,
}

/// What a load has found on disk.
#[derive(Debug, Clone, Default)]
pub(crate) struct LoadReport {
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

impl LoadReport {
    /// Of a load that has lost nothing so far.
    pub(super) fn new(organ: &Definition) -> Self {
        Self { lost: organ.pipes.map(|_| false), ..Self::default() }
    }
}

impl SampleSet {
    /// For an organ that comes from no file, and says no more than its definition does.
    pub(crate) fn of(organ: Organ) -> Self {
        let (layout, report) =
            (ConsoleLayout::of(&organ.definition), LoadReport::new(&organ.definition));
        Self {
            organ: Arc::new(organ),
            layout,
            cmb: CmbSupport::default(),
            panels: Panels::default(),
            wind: Arc::default(),
            report,
        }
    }

    pub(crate) fn definition(&self) -> &Definition {
        &self.organ.definition
    }

    /// The definition whose names projects save.
    pub(crate) fn saved_names(&self) -> &Definition {
        self.layout.former.as_ref().unwrap_or(self.definition())
    }

    /// A control's label as `Manual/Label`, if it has a manual.
    pub(crate) fn full_label(&self, id: ControlId) -> String {
        let organ = self.definition();
        organ.full_name(organ.controls[id].manual, &self.layout.controls[id].label)
    }

    /// The control that a number or a name means, or else a label.
    pub(crate) fn find_control(&self, name: &str) -> Result<ControlId, RegistrationError> {
        let by_label = || {
            let bare = |name: &str| comparable(name).replace('\'', "");
            let mut found = self.definition().controls.ids().filter(|&id| {
                [&self.layout.controls[id].label, &self.full_label(id)]
                    .into_iter()
                    .any(|label| bare(label) == bare(name))
            });
            found.next().filter(|_| found.next().is_none())
        };
        (self.saved_names().find_control(name))
            .or_else(|_| self.definition().find_control(name))
            .or_else(|error| by_label().ok_or(error))
    }

    /// [`Definition::registration`], with every name that [`Self::find_control`] takes.
    pub(crate) fn registration(
        &self,
        list: &str,
    ) -> Result<Table<ControlId, bool>, RegistrationError> {
        self.definition().registration_by(list, |name| self.find_control(name))
    }
}
