//! The couplers that Plenum adds to any organ, as hidden controls after the set's own.

use super::console_layout::ControlFace;
use crate::organ::{
    Chaining, ConsoleLayout, Control, ControlId, ControlKind, Coupler, CouplerKind, Definition,
    Function, ManualId, Switch,
};

/// One way to join a manual to another or to itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct CouplerSpec {
    pub source: ManualId,
    pub destination: ManualId,
    pub kind: CouplerKind,
    pub shift: i32,
}

impl CouplerSpec {
    /// The five between two manuals. On one manual, unison off stands for unison.
    pub(crate) fn between(source: ManualId, destination: ManualId) -> impl Iterator<Item = Self> {
        use CouplerKind::{Bass, Melody, Normal, UnisonOff};
        let is_own = source == destination;
        let unison = if is_own { UnisonOff } else { Normal };
        // Its own lowest or highest key sounds anyway, so those two go an octave further out.
        let outward = if is_own { 12 } else { 0 };
        let ways = [(Normal, -12), (unison, 0), (Normal, 12), (Bass, -outward), (Melody, outward)];
        ways.into_iter().map(move |(kind, shift)| Self { source, destination, kind, shift })
    }

    /// Its kind, as a console would engrave it.
    pub(crate) fn word(self) -> String {
        match (self.kind, self.shift) {
            (CouplerKind::UnisonOff, _) => "unison off".to_owned(),
            (CouplerKind::Bass, _) => "bass".to_owned(),
            (CouplerKind::Melody, _) => "melody".to_owned(),
            (_, -12) => "16'".to_owned(),
            (_, 0) => "8'".to_owned(),
            (_, 12) => "4'".to_owned(),
            (_, shift) => format!("{shift:+}"),
        }
    }
}

/// The controls that were added.
#[derive(Debug, Clone, Default)]
pub(crate) struct AddedCouplers {
    pub couplers: Vec<(CouplerSpec, ControlId)>,
    /// One for each of the set's divisional couplers.
    pub divisional_couplers: Vec<ControlId>,
}

impl AddedCouplers {
    /// Adds every usual coupler, and the `unusual` ones, to a definition and its layout.
    pub(crate) fn to(
        organ: &mut Definition,
        layout: &mut ConsoleLayout,
        unusual: &[CouplerSpec],
    ) -> Self {
        let played = organ.manuals.ids().filter(|&id| !organ.manuals[id].compass.is_empty());
        let pairs = played.flat_map(|from| organ.manuals.ids().map(move |to| (from, to)));
        let mut couplers: Vec<_> =
            pairs.flat_map(|(from, to)| CouplerSpec::between(from, to)).collect();
        for coupler in unusual {
            couplers.extend((!couplers.contains(coupler)).then_some(coupler));
        }
        let couplers = couplers.into_iter().map(
            |coupler @ CouplerSpec { source, destination, kind, shift }| {
                // Projects save it, so it takes the manual's name as they do.
                let name = |organ: &Definition| {
                    format!("+ {} {}", organ.manuals[destination].name, coupler.word())
                };
                let (label, saved) = (name(organ), name(layout.former.as_ref().unwrap_or(organ)));
                let control = add_control(organ, layout, [label, saved], Some(source), false);
                let switch = organ
                    .switches
                    .push(Switch { function: Function::Input(control), inputs: Vec::new() });
                let (notes, chaining) = (i32::MIN..=i32::MAX, Chaining::default());
                organ.couplers.push(Coupler {
                    switch,
                    kind,
                    source,
                    destination,
                    shift,
                    notes,
                    chaining,
                });
                (coupler, control)
            },
        );
        let couplers = couplers.collect();
        let divisional_couplers = layout.divisional_couplers.clone().into_iter().map(|coupler| {
            add_control(
                organ,
                layout,
                [coupler.name.clone(), format!("+ {}", coupler.name)],
                None,
                coupler.engaged,
            )
        });
        Self { couplers, divisional_couplers: divisional_couplers.collect() }
    }

    pub(crate) fn control(&self, coupler: CouplerSpec) -> Option<ControlId> {
        self.couplers.iter().find(|(each, _)| *each == coupler).map(|&(_, id)| id)
    }
}

fn add_control(
    organ: &mut Definition,
    layout: &mut ConsoleLayout,
    [label, name]: [String; 2],
    manual: Option<ManualId>,
    engaged: bool,
) -> ControlId {
    let (kind, stops, after_cancel) = (ControlKind::Coupler, Vec::new(), manual.and(Some(false)));
    let control = Control { name, kind, manual, stops, engaged, after_cancel, hidden: true };
    let is_stored = manual.is_some();
    layout.controls.push(ControlFace {
        label,
        is_shown: false,
        in_generals: is_stored,
        in_divisionals: is_stored,
    });
    if let Some(former) = &mut layout.former {
        former.controls.push(control.clone());
    }
    organ.controls.push(control)
}
