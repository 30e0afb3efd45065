//! What GrandOrgue's settings files refer to: the sections and numbers of the definition.

use super::OdfReader;
use super::ranks::RankSlot;
use crate::organ::files::limits::LIST;
use crate::organ::formats::grandorgue::ini::Section;
use crate::organ::model::cmb_index::{Level, ListKind, ListedControl, Lists, SettingsIndex};
use crate::organ::model::cmb_settings::CmbControl;
use crate::organ::model::derived::console_layout::DivisionalCoupler;
use crate::organ::{ControlId, CouplerSpec, Function, ManualId, SwitchId, fold};

impl<'a> OdfReader<'a> {
    fn control_of(&self, switch: Option<SwitchId>) -> Option<ControlId> {
        let Function::Input(control) = self.definition.switches[switch?].function else {
            return None;
        };
        Some(control)
    }

    fn listed_control(&self, switch: Option<SwitchId>) -> ListedControl {
        ListedControl {
            name: switch.map(|id| fold(&self.switch_sections[id].name())).unwrap_or_default(),
            control: self.control_of(switch).map(CmbControl::Own),
        }
    }

    fn lists_of(&self, id: ManualId) -> Lists {
        let (own, organ) = (&self.manuals[id], &self.definition);
        let stops: Vec<_> = own.stops.iter().map(|it| Some(organ.stops[(*it)?].switch)).collect();
        let mut lists = [&stops, &own.couplers, &own.tremulants, &own.switches, &Vec::new()]
            .map(|list| Vec::from_iter(list.iter().map(|&it| self.listed_control(it))));
        // GrandOrgue counts the couplers that it adds after the manual's own.
        for &destination in self.manual_ids.iter().flatten() {
            let names = ["16", if destination == id { "u.o." } else { "8" }, "4", "bas", "mel"];
            for (name, coupler) in names.into_iter().zip(CouplerSpec::between(id, destination)) {
                let (name, control) = (name.to_owned(), Some(CmbControl::Coupler(coupler)));
                lists[ListKind::Coupler as usize].push(ListedControl { name, control });
            }
        }
        lists
    }

    fn global_lists(&self) -> Lists {
        let tremulant = |id: &Option<_>| id.map(|id| self.definition.tremulants[id].switch);
        let tremulants = self.tremulants.iter().map(|it| self.listed_control(tremulant(it)));
        let switches = self.switches.iter().map(|&it| self.listed_control(it));
        let mut places = 0..;
        let couplers =
            self.divisional_coupler_sections().into_iter().map(|section| ListedControl {
                name: section.map(|it| fold(&it.name())).unwrap_or_default(),
                control: section.and_then(|_| places.next()).map(CmbControl::DivisionalCoupler),
            });
        [Vec::new(), Vec::new(), tremulants.collect(), switches.collect(), couplers.collect()]
    }

    pub(in crate::organ) fn index(
        &self,
        pistons: &[Section],
        reversibles: &[Section],
    ) -> SettingsIndex {
        let organ = &self.definition;
        let with_gain = |id| (id, organ.enclosures[id].closed_gain);
        SettingsIndex {
            church: organ.name.clone(),
            controls: (self.switch_sections.entries())
                .map(|(id, it)| (it.title().to_owned(), self.control_of(Some(id))))
                .collect(),
            enclosures: self.enclosures.iter().map(|id| id.map(with_gain)).collect(),
            pistons: pistons
                .iter()
                .zip(organ.combinations.iter())
                .map(|(it, piston)| (it.title().to_owned(), piston.manual))
                .collect(),
            reversibles: reversibles.iter().map(|it| it.title().to_owned()).collect(),
            manuals: self
                .manual_ids
                .iter()
                .map(|id| id.map(|id| (id, self.lists_of(id))))
                .collect(),
            global: self.global_lists(),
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
                fader: None,
                amplitude,
                gain_db: real("Gain").unwrap_or(0.0),
                cents: real("PitchTuning").unwrap_or(0.0),
                delay_ms: real("TrackerDelay").unwrap_or(0.0),
            }
        };
        let pipes = &self.definition.pipes;
        let mut levels = vec![Level {
            fader: Some("SetterMasterVolume".to_owned()),
            ..level(self.organ, None, pipes.ids().collect())
        }];
        for (chest, number) in self.windchests.iter().zip(1..) {
            if let Some(((chest, _), section)) =
                chest.zip(self.organ.ini.section(&format!("WindchestGroup{number}")))
            {
                let own = pipes.ids().filter(|&it| pipes[it].windchest == chest).collect();
                let fader = Some(format!("SetterMaster{number}"));
                levels.push(Level { fader, ..level(section, None, own) });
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
        self.divisional_coupler_sections().into_iter().flatten().map(read).collect()
    }

    fn divisional_coupler_sections(&self) -> Vec<Option<Section<'a>>> {
        self.sections("NumberOfDivisionalCouplers", "DivisionalCoupler")
    }
}
