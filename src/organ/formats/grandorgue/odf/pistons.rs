//! The generals and divisionals that a set comes with.

use std::collections::{HashMap, HashSet};

use super::manuals::read_once;
use super::{ManualLists, OdfReader};
use crate::organ::files::error::Cause;
use crate::organ::files::limits::LIST;
use crate::organ::formats::grandorgue::ini::{Field, Section};
use crate::organ::model::derived::name_hints::names_cancel;
use crate::organ::{Combination, Control, ControlKind, Function, ManualId, SwitchId};

/// What a piston can set: the key that counts them, and the start of the keys that list them.
const KINDS: [(&str, &str); 4] = [
    ("NumberOfStops", "Stop"),
    ("NumberOfCouplers", "Coupler"),
    ("NumberOfTremulants", "Tremulant"),
    ("NumberOfSwitches", "Switch"),
];

impl<'a> OdfReader<'a> {
    /// Returns their sections.
    pub(in crate::organ) fn read_pistons(&mut self) -> Result<Vec<Section<'a>>, Cause> {
        let mut sections: Vec<_> =
            self.sections("NumberOfGenerals", "General").into_iter().flatten().collect();
        let mut pistons: Vec<_> = sections.iter().map(|&it| self.piston(it, None)).collect();
        let mut seen = HashMap::new();
        for (manual, lists) in self.manuals.entries() {
            read_once(lists.section, "Divisional", &mut seen, |section| {
                self.progress.check()?;
                pistons.push(self.piston(section, Some(manual)));
                sections.push(section);
                Ok(Some(()))
            })?;
        }
        let mut rest = &sections[..];
        for row in pistons.chunk_by_mut(|a, b| a.manual == b.manual) {
            self.empty_blanks(row, rest.split_off(..row.len()).unwrap_or_default());
            tell_apart(row);
        }
        self.definition.combinations = pistons.into_iter().collect();
        Ok(sections)
    }

    /// Sets write a blank piston as one that retires every stop. A cancel looks the same, but is
    /// named as one, or is protected and the only one of its row.
    fn empty_blanks(&self, row: &mut [Combination], sections: &[Section]) {
        let retires_all = |piston: &Combination| {
            let is_in_reach = |it: &Control| {
                it.kind == ControlKind::Stop
                    && piston.manual.is_none_or(|own| it.manual == Some(own))
            };
            let listed: HashSet<_> = piston.states.iter().map(|&(id, _)| id).collect();
            let mut stops = self.definition.controls.entries().filter(|(_, it)| is_in_reach(it));
            piston.states.iter().all(|&(_, on)| !on) && stops.all(|(id, _)| listed.contains(&id))
        };
        let candidates: Vec<_> = row.iter().map(retires_all).collect();
        let is_alone = candidates.iter().filter(|&&is_one| is_one).count() == 1;
        for ((piston, section), is_candidate) in row.iter_mut().zip(sections).zip(candidates) {
            let is_cancel =
                names_cancel(&piston.name) || is_alone && section.flag("Protected") == Some(true);
            if is_candidate && !is_cancel {
                piston.states.clear();
            }
        }
    }

    fn piston(&self, section: Section, manual: Option<ManualId>) -> Combination {
        let mut states = Vec::new();
        for (count_key, kind) in KINDS {
            let item = if manual.is_some() { kind.to_owned() } else { format!("{kind}Number") };
            for (number, field) in section.list(count_key, &item, LIST) {
                let manual_key = format!("{kind}Manual{number:03}");
                let state = field.and_then(|field| match (manual, kind) {
                    (Some(manual), _) => self.pick_in(&self.manuals[manual], kind, field),
                    (None, "Tremulant") => (field.pick_signed(&self.tremulants))
                        .map(|(id, on)| (self.definition.tremulants[id].switch, on)),
                    (None, "Switch") if is_global(section.get(&manual_key)) => {
                        field.pick_signed(&self.switches)
                    }
                    (None, _) => {
                        let manual = self.manual(section.require(&manual_key)?)?;
                        self.pick_in(&self.manuals[manual], kind, field)
                    }
                });
                // What follows other switches cannot be set.
                if let Some((switch, on)) = state
                    && let Function::Input(control) = self.definition.switches[switch].function
                {
                    states.push((control, on));
                }
            }
        }
        Combination { name: section.name(), manual, states }
    }

    fn pick_in(&self, lists: &ManualLists, kind: &str, field: Field) -> Option<(SwitchId, bool)> {
        match kind {
            "Stop" => (field.pick_signed(&lists.stops))
                .map(|(id, on)| (self.definition.stops[id].switch, on)),
            "Coupler" => field.pick_signed(&lists.couplers),
            "Tremulant" => field.pick_signed(&lists.tremulants),
            _ => field.pick_signed(&lists.switches),
        }
    }
}

/// A switch is counted among all of the organ's unless the piston names a manual for it.
fn is_global(manual: Option<Field>) -> bool {
    manual.is_none_or(|field| field.value.starts_with('-'))
}

/// Pistons of one row that share a name are told apart by their place in it.
fn tell_apart(row: &mut [Combination]) {
    let names: Vec<_> = row.iter().map(|piston| piston.name.clone()).collect();
    for (piston, place) in row.iter_mut().zip(1..) {
        if names.iter().filter(|name| **name == piston.name).count() > 1 {
            piston.name = match piston.name.parse::<u32>() {
                Ok(_) => format!("{place}"),
                Err(_) => format!("{} {place}", piston.name),
            };
        }
    }
}
