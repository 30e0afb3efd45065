//! What GrandOrgue's settings files refer to: the sections and numbers of the definition.

use super::OdfReader;
use super::ranks::RankSlot;
use crate::organ::files::limits::LIST;
use crate::organ::formats::grandorgue::ini::Section;
use crate::organ::model::cmb_settings::{Level, SettingsIndex};
use crate::organ::model::derived::console_layout::DivisionalCoupler;
use crate::organ::{ControlId, Function, ManualId, SwitchId};

impl<'a> OdfReader<'a> {
    fn control_of(&self, switch: Option<SwitchId>) -> Option<ControlId> {
        let Function::Input(control) = self.definition.switches[switch?].function else {
            return None;
        };
        Some(control)
    }

    pub(in crate::organ) fn index(&self, pistons: &[Section]) -> SettingsIndex {
        let organ = &self.definition;
        let controls = |switches: &[Option<SwitchId>]| {
            switches.iter().map(|&it| self.control_of(it)).collect()
        };
        let lists = |id: ManualId| {
            let own = &self.manuals[id];
            let stops: Vec<_> =
                own.stops.iter().map(|stop| Some(organ.stops[(*stop)?].switch)).collect();
            (id, [&stops, &own.couplers, &own.tremulants, &own.switches].map(|it| controls(it)))
        };
        let tremulants: Vec<_> =
            self.tremulants.iter().map(|it| Some(organ.tremulants[(*it)?].switch)).collect();
        let named = self.switch_sections.entries();
        SettingsIndex {
            church: organ.name.clone(),
            controls: named
                .filter_map(|(id, it)| Some((it.title().to_owned(), self.control_of(Some(id))?)))
                .collect(),
            enclosures: self.enclosures.clone(),
            pistons: pistons
                .iter()
                .zip(organ.combinations.iter())
                .map(|(it, piston)| (it.title().to_owned(), piston.manual))
                .collect(),
            manuals: self.manual_ids.iter().map(|id| id.map(lists)).collect(),
            global: [Vec::new(), Vec::new(), controls(&tremulants), controls(&self.switches)],
            levels: self.levels(),
        }
    }

    fn levels(&self) -> Vec<Level> {
        let level = |section: Section, pipe: Option<usize>, pipes| {
            // Faults in these have been reported already.
            let prefix = pipe.map_or(String::new(), |number| format!("Pipe{number:03}"));
            let real = |key: &str| {
                section
                    .get(&[&prefix, key].concat())?
                    .value
                    .replace(',', ".")
                    .parse()
                    .ok()
                    .filter(|it: &f32| it.is_finite())
            };
            let (amplitude, section) =
                (real("AmplitudeLevel").unwrap_or(100.0), section.title().to_owned());
            Level {
                section,
                pipe,
                pipes,
                amplitude,
                gain_db: real("Gain").unwrap_or(0.0),
                cents: real("PitchTuning").unwrap_or(0.0),
            }
        };
        let pipes = &self.definition.pipes;
        let mut levels = vec![level(self.organ, None, pipes.ids().collect())];
        for (chest, number) in self.windchests.iter().zip(1..) {
            if let Some(((chest, _), section)) =
                chest.zip(self.organ.ini.section(&format!("WindchestGroup{number}")))
            {
                levels.push(level(
                    section,
                    None,
                    pipes.ids().filter(|&it| pipes[it].windchest == chest).collect(),
                ));
            }
        }
        for rank in &self.ranks {
            let own = || {
                rank.slots.iter().zip(1..).filter_map(|(slot, number)| {
                    if let RankSlot::Own(pipe) = slot { Some((*pipe, number)) } else { None }
                })
            };
            levels.push(level(rank.section, None, own().map(|(pipe, _)| pipe).collect()));
            levels
                .extend(own().map(|(pipe, number)| level(rank.section, Some(number), vec![pipe])));
        }
        levels
    }

    /// The section of each, with its name and the control that it turns over.
    pub(in crate::organ) fn reversibles(&self) -> Vec<(Section<'a>, (String, ControlId))> {
        let read = |section: Section<'a>| {
            let kind = section.require("ObjectType")?.choice(&[
                ("Stop", 0),
                ("Coupler", 1),
                ("Tremulant", 2),
                ("Switch", 3),
            ])?;
            let (number, organ) = (section.require("ObjectNumber")?, &self.definition);
            let manual = || Some(&self.manuals[self.manual(section.require("ManualNumber")?)?]);
            let switch = match kind {
                0 => organ.stops[number.pick(&manual()?.stops)?].switch,
                1 => number.pick(&manual()?.couplers)?,
                2 => organ.tremulants[number.pick(&self.tremulants)?].switch,
                _ => number.pick(&self.switches)?,
            };
            Some((section, (section.name(), self.control_of(Some(switch))?)))
        };
        self.sections("NumberOfReversiblePistons", "ReversiblePiston")
            .into_iter()
            .flatten()
            .filter_map(read)
            .collect()
    }

    pub(in crate::organ) fn divisional_couplers(&self) -> Vec<DivisionalCoupler> {
        let read = |section: Section| DivisionalCoupler {
            name: section.name(),
            manuals: section
                .list("NumberOfManuals", "Manual", LIST)
                .filter_map(|(_, it)| self.manual(it?))
                .collect(),
            is_two_way: section.flag("BiDirectionalCoupling").unwrap_or(false),
            engaged: section.flag("DefaultToEngaged").unwrap_or(false),
        };
        self.sections("NumberOfDivisionalCouplers", "DivisionalCoupler")
            .into_iter()
            .flatten()
            .map(read)
            .collect()
    }
}
