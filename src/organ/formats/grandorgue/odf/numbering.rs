//! Numbers the controls. Projects and scripts hold these numbers, and the names beside them.
//!
//! The order goes by division and kind, so it would change with every better way to tell a noise
//! or to read a name. It therefore comes from a second reading, by the rules of Plenum 0.1.0.

use super::OdfReader;
use crate::organ::{ControlId, Definition, Function, Id};

impl OdfReader<'_> {
    /// Gives this reading and the `former` one the numbers that Plenum 0.1.0 gave: by division, as
    /// a console shows them, and the hidden ones last.
    pub(in crate::organ) fn number_controls(&mut self, former: &mut OdfReader) {
        let controls = &former.definition.controls;
        let mut order: Vec<_> = controls.ids().collect();
        order.sort_by_key(|&id| {
            let control = &controls[id];
            (control.hidden, control.manual.is_none(), control.manual, control.kind as u8)
        });
        reorder(&mut self.definition, &order);
        reorder(&mut former.definition, &order);
    }
}

fn reorder(organ: &mut Definition, order: &[ControlId]) {
    let mut renumbered = organ.controls.map(|_| ControlId(0));
    for (place, &id) in order.iter().enumerate() {
        renumbered[id] = ControlId::new(place);
    }
    organ.controls = order.iter().map(|&id| organ.controls[id].clone()).collect();
    for switch in organ.switches.iter_mut() {
        if let Function::Input(control) = &mut switch.function {
            *control = renumbered[*control];
        }
    }
}

/// The controls that have a `switch_N` parameter. Those that were hidden come after the others.
pub(in crate::organ) fn automated(organ: &Definition, former: &Definition) -> Vec<ControlId> {
    let is_automated = |&id: &ControlId| !former.controls[id].hidden || !organ.controls[id].hidden;
    organ.controls.ids().filter(is_automated).collect()
}
