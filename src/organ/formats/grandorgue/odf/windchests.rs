//! Swell boxes, tremulants and the windchests that they act on.

use super::OdfReader;
use super::voicing::OdfVoicing;
use crate::organ::files::limits::LIST;
use crate::organ::formats::grandorgue::ini::Section;
use crate::organ::{Enclosure, Tremulant, TremulantKind, Windchest, WindchestId};

impl OdfReader<'_> {
    pub(in crate::organ) fn read_wind(&mut self) {
        for section in self.sections("NumberOfEnclosures", "Enclosure") {
            let id = section.map(|section| {
                let level = section.real("AmpMinimumLevel", 0.0..=100.0).unwrap_or(20.0);
                let enclosure = Enclosure { name: section.name(), closed_gain: level / 100.0 };
                let id = self.definition.enclosures.push(enclosure);
                let input = section.integer("MIDIInputNumber", 0..=200).unwrap_or(0);
                self.pedalled.extend((input > 0).then_some(id));
                id
            });
            self.enclosures.push(id);
        }
        for section in self.sections("NumberOfTremulants", "Tremulant") {
            let id = section.map(|section| {
                let switch = self.add_switch(section);
                self.definition.tremulants.push(Tremulant { switch, kind: tremulant_kind(section) })
            });
            self.tremulants.push(id);
        }
        for section in self.sections("NumberOfWindchestGroups", "WindchestGroup") {
            let entry = section.map(|section| {
                let windchest = Windchest {
                    enclosures: members(
                        section,
                        "NumberOfEnclosures",
                        "Enclosure",
                        &self.enclosures,
                    ),
                    tremulants: members(
                        section,
                        "NumberOfTremulants",
                        "Tremulant",
                        &self.tremulants,
                    ),
                };
                (self.definition.windchests.push(windchest), self.voicing.under(section, ""))
            });
            self.windchests.push(entry);
        }
    }

    /// The windchest of a rank, and what the rank inherits from it.
    pub(in crate::organ) fn windchest_of(&mut self, rank: Section) -> (WindchestId, OdfVoicing) {
        let named = match rank.get("WindchestGroup") {
            Some(field) => field.pick(&self.windchests),
            None => self.windchests.first().copied().flatten(),
        };
        named.unwrap_or_else(|| {
            let add = || self.definition.windchests.push(Windchest::default());
            (*self.spare_windchest.get_or_insert_with(add), self.voicing)
        })
    }
}

fn members<T: Copy + Ord>(
    section: Section,
    count_key: &str,
    item: &str,
    all: &[Option<T>],
) -> Vec<T> {
    let mut ids: Vec<_> =
        section.list(count_key, item, LIST).filter_map(|(_, field)| field?.pick(all)).collect();
    ids.sort_unstable();
    ids.dedup();
    ids
}

fn tremulant_kind(section: Section) -> TremulantKind {
    let kinds = [("Synth", false), ("Wave", true)];
    if section.get("TremulantType").and_then(|field| field.choice(&kinds)) == Some(true) {
        return TremulantKind::Sampled;
    }
    let required = |key, range| section.require(key).and_then(|field| field.real(range));
    let ramp_ms = |key| 1000.0 / section.real(key, 1.0..=100.0).unwrap_or(8.0);
    TremulantKind::Synthetic {
        period_ms: required("Period", 32.0..=441_000.0).unwrap_or(200.0),
        depth: required("AmpModDepth", 0.0..=100.0).unwrap_or(15.0) / 100.0,
        start_ms: ramp_ms("StartRate"),
        stop_ms: ramp_ms("StopRate"),
    }
}
