//! What the editor, the remote and the command line all show of a console.

use serde::Serialize;

use super::Console;
use super::combinations::{Button, Piston};
use crate::organ::{ControlId, ControlKind, Definition, Id, ManualId, SampleSet};

/// The keyboards as the organist faces them: the highest manual on top, the pedal at the foot.
pub(crate) fn from_the_top(organ: &Definition) -> impl Iterator<Item = ManualId> {
    let of_kind =
        |pedal| organ.manuals.ids().filter(move |&id| organ.manuals[id].is_pedal == pedal);
    of_kind(false).rev().chain(of_kind(true))
}

/// A control as scripts see it.
#[derive(Serialize)]
pub(crate) struct ControlReport<'a> {
    pub number: usize,
    pub name: &'a str,
    pub label: &'a str,
    pub shown: bool,
    pub manual: Option<&'a str>,
    pub kind: &'static str,
    pub engaged: bool,
}

impl<'a> ControlReport<'a> {
    pub(crate) fn of(set: &'a SampleSet, id: ControlId, engaged: bool) -> Self {
        let (organ, face) = (set.definition(), &set.layout.controls[id]);
        let control = &organ.controls[id];
        Self {
            number: id.index() + 1,
            name: &control.name,
            label: &face.label,
            shown: face.is_shown,
            manual: control.manual.map(|manual| organ.manuals[manual].name.as_str()),
            kind: match control.kind {
                ControlKind::Stop => "stop",
                ControlKind::Coupler => "coupler",
                ControlKind::Tremulant => "tremulant",
                ControlKind::Switch => "switch",
            },
            engaged,
        }
    }
}

impl Console {
    /// The set's own. A hidden stop that a project has drawn is shown until it is retired.
    pub(crate) fn shown_controls(&self) -> impl Iterator<Item = ControlId> {
        let shown = self.organ().definition.controls.entries().filter(|&(id, control)| {
            self.layout().controls[id].is_shown
                || control.hidden && control.kind == ControlKind::Stop && self.is_drawn(id)
        });
        shown.map(|(id, _)| id)
    }

    /// Whether a stop's pipes were left out of memory, or have yet to come.
    pub(crate) fn is_without_pipes(&self, id: ControlId) -> bool {
        self.source().options.unloaded.contains(&id)
            || self.load_report().waiting.as_ref().is_some_and(|it| it.contains(&id))
    }

    /// A piston is lit while the registration is what it sets.
    pub(crate) fn is_piston_lit(&self, piston: Piston) -> bool {
        let moves = || self.moves(piston);
        let is_in_force =
            || moves().next().is_some() && moves().all(|(id, on)| self.is_drawn(id) == on);
        match piston {
            Piston::Button(Button::User(_)) => is_in_force(),
            Piston::Reversible(_) => moves().all(|(_, on)| !on),
            Piston::Button(Button::Piston(_)) | Piston::Divisional(..) => {
                is_in_force() && moves().any(|(_, on)| on)
            }
            _ => false,
        }
    }
}
