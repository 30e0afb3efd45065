//! Keyboards, and the couplers that they list.

use std::collections::HashMap;

use super::{List, ManualLists, OdfReader, foreign};
use crate::organ::files::error::Cause;
use crate::organ::files::limits::{COUPLERS, LIST};
use crate::organ::formats::grandorgue::ini::{Field, Section};
use crate::organ::{Chaining, Coupler, CouplerKind, Definition, Manual, ManualId, SwitchId};

const COUPLER_KINDS: [(&str, CouplerKind); 3] =
    [("Normal", CouplerKind::Normal), ("Bass", CouplerKind::Bass), ("Melody", CouplerKind::Melody)];

impl<'a> OdfReader<'a> {
    pub(in crate::organ) fn read_manuals(&mut self) -> Result<(), Cause> {
        self.add_keyboards();
        if self.manuals.is_empty() {
            return Err(foreign::refusal(self.file, self.organ.ini));
        }
        let (mut stops, mut couplers) = (HashMap::new(), HashMap::new());
        for id in self.manuals.ids() {
            let section = self.manuals[id].section;
            self.manuals[id].stops =
                read_once(section, "Stop", &mut stops, |stop| self.add_stop(stop, id))?;
            self.manuals[id].couplers = read_once(section, "Coupler", &mut couplers, |coupler| {
                self.add_coupler(coupler, id)
            })?;
            let tremulant = |field: Field| field.pick(&self.tremulants);
            self.manuals[id].tremulants = (section.list("NumberOfTremulants", "Tremulant", LIST))
                .map(|(_, field)| Some(self.definition.tremulants[tremulant(field?)?].switch))
                .collect();
            self.manuals[id].switches = (section.list("NumberOfSwitches", "Switch", LIST))
                .map(|(_, field)| field?.pick(&self.switches))
                .collect();
        }
        Ok(())
    }

    /// The manuals come first and the pedal last, as their MIDI channels do.
    fn add_keyboards(&mut self) {
        let count = self.organ.get("NumberOfManuals");
        let manuals = self.organ.count("NumberOfManuals", Definition::MAX_MANUALS - 1);
        let pedal =
            self.organ.get("HasPedals").filter(|_| self.organ.flag("HasPedals") == Some(true));
        self.manual_ids = vec![None; manuals + 1];
        for (number, promise) in (1..=manuals).map(|number| (number, count)).chain([(0, pedal)]) {
            let Some(section) = promise.and_then(|field| field.numbered("Manual", number)) else {
                continue;
            };
            self.manual_ids[number] =
                Some(self.definition.manuals.push(keyboard(section, number == 0)));
            let (couplers, tremulants, switches) = Default::default();
            self.manuals.push(ManualLists {
                section,
                stops: Vec::new(),
                couplers,
                tremulants,
                switches,
            });
        }
    }

    /// The manual whose section a key gives the number of.
    pub(in crate::organ) fn manual(&self, field: Field) -> Option<ManualId> {
        let number = field.integer(0..=LIST as i32)?;
        let id = self.manual_ids.get(number as usize).copied().flatten();
        id.or_else(|| field.reject("bad reference", "is not a manual of this organ"))
    }

    fn add_coupler(
        &mut self,
        section: Section<'a>,
        source: ManualId,
    ) -> Result<Option<SwitchId>, Cause> {
        COUPLERS.check(self.definition.couplers.len() + 1)?;
        let flag = |key: &str| section.flag(key).unwrap_or(false);
        let (kind, destination) = match flag("UnisonOff") {
            true => (Some(CouplerKind::UnisonOff), Some(source)),
            false => (
                section.get("CouplerType").and_then(|field| field.choice(&COUPLER_KINDS)),
                section.require("DestinationManual").and_then(|field| self.manual(field)),
            ),
        };
        let Some(destination) = destination else { return Ok(None) };
        // The keys are counted from the manual's first, if that is the higher.
        let first = section.integer("FirstMIDINoteNumber", 0..=127).unwrap_or(0);
        let first = first.max(self.definition.manuals[source].first_note);
        let keys = section.integer("NumberOfKeys", 0..=256).unwrap_or(256);
        let chains = |through: &str| flag(&format!("CoupleToSubsequent{through}manualCouplers"));
        let switch = self.add_switch(section);
        self.definition.couplers.push(Coupler {
            switch,
            kind: kind.unwrap_or(CouplerKind::Normal),
            source,
            destination,
            shift: section.integer("DestinationKeyshift", -48..=48).unwrap_or(0),
            notes: first..=first + keys - 1,
            chaining: Chaining {
                unison: chains("UnisonInter"),
                upward_intermanual: chains("UpwardInter"),
                downward_intermanual: chains("DownwardInter"),
                upward_intramanual: chains("UpwardIntra"),
                downward_intramanual: chains("DownwardIntra"),
            },
        });
        Ok(Some(switch))
    }
}

/// Reads the sections of one `kind` that a manual lists. One that was `seen` before is not read
/// again, but keeps its place in this list too.
pub(in crate::organ) fn read_once<'a, T: Copy>(
    manual: Section<'a>,
    kind: &str,
    seen: &mut HashMap<i32, Option<T>>,
    mut read: impl FnMut(Section<'a>) -> Result<Option<T>, Cause>,
) -> Result<List<T>, Cause> {
    let count_key = format!("NumberOf{kind}s");
    let entry = |(_, field): (usize, Option<Field<'a>>)| {
        let Some((field, (number, section))) =
            field.zip(field.and_then(|field| field.section(kind)))
        else {
            return Ok(None);
        };
        if let Some(&earlier) = seen.get(&number) {
            field.reject::<()>("listed twice", "is listed twice");
            return Ok(earlier);
        }
        Ok(*seen.entry(number).or_insert(read(section)?))
    };
    manual.list(&count_key, kind, LIST).map(entry).collect()
}

fn keyboard(section: Section, is_pedal: bool) -> Manual {
    let most = Manual::MAX_KEYS;
    let first_key =
        section.integer("FirstAccessibleKeyLogicalKeyNumber", 1..=most as i32).unwrap_or(1);
    let lowest = section.require("FirstAccessibleKeyMIDINoteNumber");
    let lowest = lowest.and_then(|field| field.integer(0..=127)).unwrap_or(36);
    let logical = section.get("NumberOfLogicalKeys").map(|field| field.count(most) as i32);
    let accessible =
        section.require("NumberOfAccessibleKeys").map(|field| field.count(most) as i32);
    let accessible = accessible.or(logical.map(|keys| keys + 1 - first_key)).unwrap_or(61);
    let keys = logical.unwrap_or(0).max(first_key - 1 + accessible).min(most as i32);
    let accessible = accessible.min(keys + 1 - first_key);
    // A division that only couplers reach has an empty compass.
    let lowest_pressed = if accessible > 0 { lowest } else { lowest.max(1) };
    let highest = (lowest_pressed + accessible.max(0) - 1).min(127);
    let mapped = |note: usize| section.integer(&format!("MIDIKey{note:03}"), 0..=127);
    Manual {
        keys: keys as usize,
        first_note: lowest + 1 - first_key,
        note_map: std::array::from_fn(|note| mapped(note).map_or(note as u8, |note| note as u8)),
        ..Manual::new(&section.name(), is_pedal, lowest_pressed as u8..=highest as u8)
    }
}
