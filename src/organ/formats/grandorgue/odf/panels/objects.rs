//! What the numbers in a panel lead to. The load fills these tables.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use crate::organ::files::limits::LIST;
use crate::organ::formats::grandorgue::ini::{Field, Section};
use crate::organ::formats::grandorgue::odf::{List, OdfReader};
use crate::organ::model::panel::{ElementKind, PanelLink};
use crate::organ::{ControlKind, Function, ManualId, SwitchId};

/// A button or an enclosure of the organ.
pub(super) struct OdfObject {
    /// The title of its own section.
    pub section: String,
    pub kind: ElementKind,
    pub link: PanelLink,
}

pub(super) struct ManualObjects {
    pub section: String,
    pub id: ManualId,
    pub compass: RangeInclusive<u8>,
    /// In the order of [`MANUAL_TYPES`].
    pub lists: [List<OdfObject>; 3],
}

pub(super) struct OdfObjects {
    /// In the order of [`ORGAN_TYPES`].
    pub lists: [List<OdfObject>; 6],
    /// From 0 for the pedal.
    pub manuals: List<ManualObjects>,
}

/// The types that are numbered through the organ, from back to front, each with the key that counts them.
pub(super) const ORGAN_TYPES: [(&str, &str); 6] = [
    ("Enclosure", "NumberOfEnclosures"),
    ("Tremulant", "NumberOfTremulants"),
    ("DivisionalCoupler", "NumberOfDivisionalCouplers"),
    ("General", "NumberOfGenerals"),
    ("ReversiblePiston", "NumberOfReversiblePistons"),
    ("Switch", "NumberOfSwitches"),
];

/// Those that go by their place in a manual's list.
pub(super) const MANUAL_TYPES: [(&str, &str); 3] = [
    ("Coupler", "NumberOfCouplers"),
    ("Stop", "NumberOfStops"),
    ("Divisional", "NumberOfDivisionals"),
];

impl OdfObject {
    fn new(section: Section, kind: ElementKind, link: PanelLink) -> Self {
        Self { section: section.title().to_owned(), kind, link }
    }

    /// `kind` is for one that other switches drive.
    fn of_switch(reader: &OdfReader, id: SwitchId, kind: ElementKind) -> Self {
        let (organ, section, is_inverted) = (&reader.definition, reader.switch_sections[id], false);
        let Function::Input(control) = organ.switches[id].function else {
            return Self::new(section, kind, PanelLink::Indicator { id, is_inverted });
        };
        let kind = match organ.controls[control].kind {
            ControlKind::Stop => ElementKind::Stop,
            ControlKind::Coupler => ElementKind::Coupler,
            ControlKind::Tremulant => ElementKind::Tremulant,
            ControlKind::Switch => ElementKind::Switch,
        };
        Self::new(section, kind, PanelLink::Control { id: control, is_inverted })
    }
}

fn each<T: Copy>(
    list: &[Option<T>],
    mut make: impl FnMut(T) -> Option<OdfObject>,
) -> List<OdfObject> {
    list.iter().map(|&entry| make(entry?)).collect()
}

impl OdfObjects {
    pub(super) fn of(reader: &OdfReader) -> Self {
        let organ = &reader.definition;
        let switch = |id, kind| Some(OdfObject::of_switch(reader, id, kind));
        let pistons: HashMap<_, _> =
            reader.pistons.iter().map(|it| it.line()).zip(organ.combinations.ids()).collect();
        let piston = |section: Section| {
            let link = PanelLink::Piston(*pistons.get(&section.line())?);
            Some(OdfObject::new(section, ElementKind::Piston, link))
        };
        let manual = |id: ManualId| {
            let own = &reader.manuals[id];
            let divisional = |field: Option<Field>| piston(field?.section("Divisional")?.1);
            let divisionals = own.section.list("NumberOfDivisionals", "Divisional", LIST);
            ManualObjects {
                section: own.section.title().to_owned(),
                id,
                compass: organ.manuals[id].compass.clone(),
                lists: [
                    each(&own.couplers, |id| switch(id, ElementKind::Coupler)),
                    each(&own.stops, |id| switch(organ.stops[id].switch, ElementKind::Stop)),
                    divisionals.map(|(_, field)| divisional(field)).collect(),
                ],
            }
        };
        let [enclosures, _, divisional_couplers, generals, reversibles, _] =
            ORGAN_TYPES.map(|(kind, count_key)| reader.sections(count_key, kind));
        // The organ's own lists leave out what could not be read.
        let mut enclosure_ids = organ.enclosures.ids();
        let enclosures = each(&enclosures, |section| {
            let link = PanelLink::Enclosure { id: enclosure_ids.next()?, is_inverted: false };
            Some(OdfObject::new(section, ElementKind::Enclosure, link))
        });
        let mut places = 0..;
        let divisional_couplers = each(&divisional_couplers, |section| {
            let link = PanelLink::DivisionalCoupler(places.next()?);
            Some(OdfObject::new(section, ElementKind::Coupler, link))
        });
        let working = reader.reversibles();
        let reversibles = each(&reversibles, |section| {
            let place = working.iter().position(|it| it.0.line() == section.line());
            let link = place.map_or_else(|| PanelLink::Dead(section.name()), PanelLink::Reversible);
            Some(OdfObject::new(section, ElementKind::Piston, link))
        });
        Self {
            lists: [
                enclosures,
                each(&reader.tremulants, |id| {
                    switch(organ.tremulants[id].switch, ElementKind::Tremulant)
                }),
                divisional_couplers,
                each(&generals, piston),
                reversibles,
                each(&reader.switches, |id| switch(id, ElementKind::Switch)),
            ],
            manuals: reader.manual_ids.iter().map(|id| id.map(manual)).collect(),
        }
    }

    pub(super) fn manual(&self, number: usize) -> Option<&ManualObjects> {
        self.manuals.get(number)?.as_ref()
    }
}
