//! The generals and divisionals that a set comes with.

use std::collections::HashMap;

use super::manuals::read_once;
use super::{ManualLists, Reader};
use crate::organ::error::Cause;
use crate::organ::ini::{Field, Section};
use crate::organ::limits::LIST;
use crate::organ::{Combination, Function, ManualId, SwitchId};

/// What a piston can set: the key that counts them, and the start of the keys that list them.
const KINDS: [(&str, &str); 4] = [
    ("NumberOfStops", "Stop"),
    ("NumberOfCouplers", "Coupler"),
    ("NumberOfTremulants", "Tremulant"),
    ("NumberOfSwitches", "Switch"),
];

impl Reader<'_> {
    pub(super) fn read_pistons(&mut self) -> Result<(), Cause> {
        let generals = self.sections("NumberOfGenerals", "General").into_iter().flatten();
        let mut pistons: Vec<_> = generals.map(|section| self.piston(section, None)).collect();
        let mut seen = HashMap::new();
        for (manual, lists) in self.manuals.entries() {
            read_once(lists.section, "Divisional", &mut seen, |section| {
                self.progress.check()?;
                pistons.push(self.piston(section, Some(manual)));
                Ok(Some(()))
            })?;
        }
        pistons.chunk_by_mut(|a, b| a.manual == b.manual).for_each(tell_apart);
        self.definition.combinations = pistons.into_iter().collect();
        Ok(())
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
                    (None, "Switch") if section.get(&manual_key).is_none() => {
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
