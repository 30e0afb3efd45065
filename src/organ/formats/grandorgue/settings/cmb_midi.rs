//! The MIDI assignments of a `.cmb`, and the part of the console that each section stands for.

use std::collections::HashMap;

use super::cmb_combinations::divisional;
use super::event::{self, Direction, EventKey};
use crate::organ::files::limits::LIST;
use crate::organ::files::text;
use crate::organ::formats::grandorgue::ini::{Ini, Section};
use crate::organ::model::cmb_index::{ListKind, SettingsIndex};
use crate::organ::model::cmb_settings::{
    BankedPiston, CmbAssignment, CmbControl, CmbEvent, CmbPart, CmbSetter,
};
use crate::organ::{CombinationId, Id, Omissions};

const BUTTONS: [(&str, CmbPart); 9] = [
    ("SetterSwell", CmbPart::Crescendo),
    ("SetterSet", CmbPart::Set),
    ("SetterGC", CmbPart::Cancel),
    ("SetterPrev", CmbPart::Previous),
    ("SetterNext", CmbPart::Next),
    ("SetterInsert", CmbPart::Insert),
    ("SetterDelete", CmbPart::Delete),
    ("SetterGeneralPrev", CmbPart::PreviousBank),
    ("SetterGeneralNext", CmbPart::NextBank),
];

/// The sections of a file that the organ knows, by their lines. Those of controls that switches drive have no part.
pub(super) type SectionParts = HashMap<u32, Option<CmbPart>>;

pub(super) fn parts(index: &SettingsIndex, ini: &Ini, first_divisional: usize) -> SectionParts {
    let mut parts = SectionParts::new();
    for (name, id) in &index.controls {
        let part = id.map(|id| CmbPart::Control(CmbControl::Own(id)));
        parts.extend(ini.section(name).map(|it| (it.line(), part)));
    }
    let mut add = |section: Option<Section>, part| {
        parts.extend(section.map(|it| (it.line(), Some(part))));
    };
    let numbered = |name: &str, number: usize| ini.section(&format!("{name}{number}"));
    for (name, coupler) in index.extra_couplers() {
        add(ini.section(&name), CmbPart::Control(CmbControl::Coupler(coupler)));
    }
    for (listed, number) in index.list(None, ListKind::DivisionalCoupler).iter().zip(1..) {
        if let Some(control) = listed.control {
            add(numbered("DivisionalCoupler", number), CmbPart::Control(control));
        }
    }
    for (enclosure, number) in index.enclosures.iter().zip(1..) {
        if let &Some((id, _)) = enclosure {
            add(numbered("Enclosure", number), CmbPart::Swell(id));
        }
    }
    for (number, id) in index.keyboards() {
        add(numbered("Manual", number), CmbPart::Keyboard(id));
        add(ini.section(&format!("Setter{number}DivisionalPrevBank")), CmbPart::PreviousBank);
        add(ini.section(&format!("Setter{number}DivisionalNextBank")), CmbPart::NextBank);
        for slot in 0..CmbSetter::DIVISIONALS {
            let part = CmbPart::Banked(BankedPiston::Divisional(id, slot));
            add(divisional(ini, number, first_divisional + slot), part);
        }
    }
    for (place, (name, _)) in index.pistons.iter().enumerate() {
        add(ini.section(name), CmbPart::Piston(CombinationId::new(place)));
    }
    for (place, name) in index.reversibles.iter().enumerate() {
        add(ini.section(name), CmbPart::Reversible(place));
    }
    // The button `SetterGeneral1` and the combination `SetterGeneral001` are one section here, but share no key.
    for slot in 0..CmbSetter::GENERALS {
        add(numbered("SetterGeneral", slot), CmbPart::Banked(BankedPiston::General(slot)));
    }
    for (name, part) in BUTTONS {
        add(ini.section(name), part);
    }
    parts
}

pub(super) fn read(
    ini: &Ini,
    parts: &SectionParts,
    left_out: &mut Omissions,
) -> Vec<CmbAssignment> {
    let mut assignments = Vec::new();
    for section in ini.sections() {
        let [received, sent] =
            [Direction::Received, Direction::Sent].map(|it| events(section, it, left_out));
        if received.is_empty() && sent.is_empty() {
            continue;
        }
        let name = text::excerpt(section.title());
        if name.ends_with("DivisionalNextBank") || name.ends_with("DivisionalPrevBank") {
            left_out.note(
                "separate banks for each manual, whose buttons change the level of all pistons",
            );
        }
        match parts.get(&section.line()) {
            Some(&Some(part)) => assignments.push(CmbAssignment { part, name, received, sent }),
            // GrandOrgue does not hear for these either.
            Some(None) if sent.is_empty() => {}
            Some(None) => left_out.name(event::DRIVEN, name),
            None => left_out.name(event::UNKNOWN_PART, name),
        }
    }
    assignments
}

fn events(section: Section, direction: Direction, left_out: &mut Omissions) -> Vec<CmbEvent> {
    let (count, prefix) = match direction {
        Direction::Received => ("NumberOfMIDIEvents", "MIDI"),
        Direction::Sent => ("NumberOfMIDISendEvents", "MIDISend"),
    };
    let mut events = Vec::new();
    for number in 1..=section.count(count, LIST) {
        let find = |key: EventKey| {
            let field =
                key.cmb.iter().find_map(|it| section.get(&format!("{prefix}{it}{number:03}")));
            field.map(|it| it.value)
        };
        events.extend(event::read(direction, find, section.title(), left_out));
    }
    events
}
