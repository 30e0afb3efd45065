//! What a definition says of how its controls and pistons are shown and stored.

use std::collections::HashSet;

use super::OdfReader;
use crate::organ::ConsoleLayout;
use crate::organ::files::limits::LIST;
use crate::organ::formats::grandorgue::ini::{Field, Section};
use crate::organ::{ControlKind, CouplerKind, Function, SwitchId};

/// The kinds of thing that a panel can show, each with the key that counts them in older sets.
const KINDS: [(&str, &str); 6] = [
    ("Switch", "NumberOfSwitches"),
    ("Stop", "NumberOfStops"),
    ("Coupler", "NumberOfCouplers"),
    ("Tremulant", "NumberOfTremulants"),
    ("General", "NumberOfGenerals"),
    ("Divisional", "NumberOfDivisionals"),
];

/// A number in a panel. Panels are not played, so their faults get no warning.
fn number(field: Option<Field>) -> Option<usize> {
    field?.value.parse().ok()
}

impl<'a> OdfReader<'a> {
    /// The lines of the sections that some panel shows.
    fn on_panels(&self) -> HashSet<u32> {
        let ini = self.organ.ini;
        let mut shown = HashSet::new();
        let panels = number(self.organ.get("NumberOfPanels")).unwrap_or(0).min(LIST);
        for name in (0..=panels).map(|panel| format!("Panel{panel}")) {
            let Some(panel) = ini.section(&name) else { continue };
            let count = |key| number(panel.get(key)).unwrap_or(0).min(LIST);
            for nth in 1..=count("NumberOfGUIElements") {
                let Some(element) = ini.section(&format!("{name}Element{nth}")) else { continue };
                let kind = element.get("Type").map_or("", |field| field.value);
                shown.extend(self.listed(kind, element.get("Manual"), element.get(kind)));
            }
            for (kind, count_key) in KINDS {
                for key in (1..=count(count_key)).map(|nth| format!("{kind}{nth:03}")) {
                    shown.extend(self.listed(
                        kind,
                        panel.get(&format!("{key}Manual")),
                        panel.get(&key),
                    ));
                }
            }
        }
        shown
    }

    /// The line of the section that a panel means. Some kinds are counted within their manual.
    fn listed(&self, kind: &str, manual: Option<Field>, nth: Option<Field>) -> Option<u32> {
        let (ini, mut nth) = (self.organ.ini, number(nth)?);
        let is_global = ["General", "Tremulant"].iter().any(|it| it.eq_ignore_ascii_case(kind));
        if let Some(manual) = number(manual).filter(|_| !is_global) {
            let manual = ini.section(&format!("Manual{manual}"))?;
            nth = number(manual.get(&format!("{kind}{nth:03}")))?;
        }
        Some(ini.section(&format!("{kind}{nth}"))?.line())
    }

    /// `pistons` are the sections of the definition's combinations.
    pub(in crate::organ) fn describe_console(&mut self, pistons: &[Section<'a>]) -> ConsoleLayout {
        let on_panels = self.on_panels();
        let is_displayed = |section: &Section| {
            section.flag("Displayed") != Some(false) || on_panels.contains(&section.line())
        };
        let organ_flag = |key: &str| self.organ.flag(key).unwrap_or(true);
        let mut layout = ConsoleLayout::of(&self.definition);
        let inputs = self.definition.switches.entries().zip(self.switch_sections.iter());
        let controls: Vec<_> = inputs
            .filter_map(|((id, switch), section)| match switch.function {
                Function::Input(control) => Some((control, id, *section)),
                _ => None,
            })
            .collect();
        // A set that displays no stop at all has just not been given a console.
        let has_console = controls.iter().any(|(id, _, section)| {
            self.definition.controls[*id].kind == ControlKind::Stop && is_displayed(section)
        });
        let stores_undisplayed = organ_flag("CombinationsStoreNonDisplayedDrawstops");
        for (id, switch, section) in controls {
            let is_displayed = is_displayed(&section) || !has_console;
            let of_its_kind = self.divisional_key(switch).is_none_or(organ_flag);
            let control = &mut layout.controls[id];
            let is_stored = control.in_generals && (is_displayed || stores_undisplayed);
            control.is_shown &= is_displayed;
            control.in_generals = section.flag("StoreInGeneral").unwrap_or(is_stored);
            control.in_divisionals =
                section.flag("StoreInDivisional").unwrap_or(is_stored) && of_its_kind;
            // The organist could not draw it again.
            if !is_displayed
                && self.definition.controls[id].engaged
                && section.get("GCState").is_none()
            {
                self.definition.controls[id].after_cancel = None;
            }
        }
        for (piston, section) in layout.pistons.iter_mut().zip(pistons) {
            piston.is_shown = is_displayed(section) || !has_console;
            piston.is_protected = section.flag("Protected").unwrap_or(false);
        }
        layout
    }

    /// The key of the organ that says whether divisionals store a coupler or tremulant.
    fn divisional_key(&self, switch: SwitchId) -> Option<&'static str> {
        let organ = &self.definition;
        if organ.tremulants.iter().any(|tremulant| tremulant.switch == switch) {
            return Some("DivisionalsStoreTremulants");
        }
        let coupler = organ.couplers.iter().find(|coupler| coupler.switch == switch)?;
        Some(
            match coupler.source == coupler.destination || coupler.kind == CouplerKind::UnisonOff {
                true => "DivisionalsStoreIntramanualCouplers",
                false => "DivisionalsStoreIntermanualCouplers",
            },
        )
    }
}
