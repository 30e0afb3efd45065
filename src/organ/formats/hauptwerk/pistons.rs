//! The generals and divisionals that a set comes with.

use std::collections::BTreeMap;

use super::schema::{combination, element};
use super::tables::{XmlRow, XmlTables};
use crate::organ::{Combination, ControlId, Definition, ManualId};

/// The hundreds of a general's type. Those of a divisional are its keyboard's assignment code more.
pub(super) const GENERAL: u32 = 1;

/// The pistons that do something, generals first, each with its ID and whether it is a cancel.
///
/// `control` gives the control that a switch is part of, and `manuals` those of assignment codes.
pub(super) fn read(
    tables: &XmlTables,
    organ: &Definition,
    manuals: &BTreeMap<u32, ManualId>,
    control: impl Fn(u32) -> Option<ControlId>,
) -> Vec<(u32, Combination, bool)> {
    let elements = tables.groups(element::COMBINATION);
    let read = |(id, row): (u32, XmlRow)| {
        let code = row.id(combination::TYPE)?;
        let manual = match (code / 100).checked_sub(GENERAL)? {
            0 => None,
            assignment => Some(*manuals.get(&assignment)?),
        };
        let is_cancel = code.is_multiple_of(100);
        let state = |row: &XmlRow| {
            let id = control(row.id(element::SWITCH)?)?;
            let is_on = row.flag(element::IS_ENGAGED, false) != row.flag(element::INVERTS, false);
            (is_on || organ.controls[id].after_cancel.is_some()).then_some((id, is_on))
        };
        let states: BTreeMap<_, _> = elements.of(Some(id)).iter().filter_map(state).collect();
        let acts = states.values().any(|&is_on| is_on || is_cancel);
        let (name, states) = (row.name(combination::NAME), states.into_iter().collect());
        acts.then_some(((manual, is_cancel, code), id, Combination { name, manual, states }))
    };
    let mut pistons: Vec<_> = tables.index(combination::ID).into_iter().filter_map(read).collect();
    pistons.sort_by_key(|piston| piston.0);
    pistons.into_iter().map(|((_, is_cancel, _), id, piston)| (id, piston, is_cancel)).collect()
}
