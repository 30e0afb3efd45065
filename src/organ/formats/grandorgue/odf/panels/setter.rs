//! The types of element that belong to the player and not to the organ.

use super::objects::OdfObjects;
use crate::organ::model::panel::SetterElement::{self, *};
use crate::organ::model::panel::{ElementKind, PanelLink};

const GENERALS: usize = 50;
const DIVISIONALS: usize = 10;

/// Each type with what it works, and its name. GrandOrgue's banks of generals are Plenum's memory levels.
const TYPES: [(&str, SetterElement, &str); 35] = [
    ("Set", Set, "Set"),
    ("GC", Cancel, "G.C."),
    ("PanicButton", Panic, "Panic"),
    ("GeneralPrev", Level(-1), "Level -"),
    ("GeneralNext", Level(1), "Level +"),
    ("GeneralLabel", LevelLabel, "Memory level"),
    ("Prev", Step(-1), "Previous"),
    ("Next", Step(1), "Next"),
    ("Current", Step(0), "Current"),
    ("M1", Step(-1), "-1"),
    ("M10", Step(-10), "-10"),
    ("M100", Step(-100), "-100"),
    ("P1", Step(1), "+1"),
    ("P10", Step(10), "+10"),
    ("P100", Step(100), "+100"),
    ("Home", FirstStep, "First step"),
    ("Insert", InsertStep, "Insert"),
    ("Delete", DeleteStep, "Delete"),
    ("Label", StepLabel, "Sequencer step"),
    ("SequencerLabel", StepLabel, "Sequencer step"),
    ("Swell", Crescendo, "Crescendo"),
    ("CrescendoLabel", CrescendoLabel, "Crescendo step"),
    ("PitchM1", Pitch(-1), "-1 cent"),
    ("PitchM10", Pitch(-10), "-10 cents"),
    ("PitchM100", Pitch(-100), "-100 cents"),
    ("PitchP1", Pitch(1), "+1 cent"),
    ("PitchP10", Pitch(10), "+10 cents"),
    ("PitchP100", Pitch(100), "+100 cents"),
    ("PitchLabel", PitchLabel, "Pitch"),
    ("TransposeDown", Transpose(-1), "Transpose -"),
    ("TransposeUp", Transpose(1), "Transpose +"),
    ("TransposeLabel", TransposeLabel, "Transposition"),
    ("TemperamentPrev", Temperament(-1), "<"),
    ("TemperamentNext", Temperament(1), ">"),
    ("TemperamentLabel", TemperamentLabel, "Temperament"),
];

/// The kind, link and name of an element of this `Type`.
pub(super) fn element(word: &str, objects: &OdfObjects) -> (ElementKind, PanelLink, String) {
    let lower = word.to_ascii_lowercase();
    let kind = match lower.as_str() {
        "swell" => ElementKind::Enclosure,
        it if it.ends_with("label") || it.ends_with("divisionalbank") => ElementKind::Label,
        _ => ElementKind::Setter,
    };
    let listed = TYPES.iter().find(|it| it.0.eq_ignore_ascii_case(word));
    match listed.map(|&(_, it, name)| (it, name.to_owned())).or_else(|| numbered(&lower, objects)) {
        Some((element, name)) => (kind, PanelLink::Setter(element), name),
        None => (kind, PanelLink::Dead(word.to_owned()), word.to_owned()),
    }
}

fn numbered(word: &str, objects: &OdfObjects) -> Option<(SetterElement, String)> {
    let number = |digits: &str| digits.parse::<usize>().ok();
    if let Some(digits) = word.strip_prefix("general") {
        let nth = number(digits).filter(|it| (1..=GENERALS).contains(it))?;
        return Some((General(nth - 1), nth.to_string()));
    }
    if let Some(digits) = word.strip_prefix('l') {
        let digit = number(digits).filter(|&it| it < 10)?;
        return Some((StepDigit(digit), format!("__{digit}")));
    }
    let (manual, place) = word.strip_prefix("setter")?.split_once("divisional")?;
    let place = number(place).filter(|&it| it < DIVISIONALS)?;
    Some((Divisional(objects.manual(number(manual)?)?.id, place), (place + 1).to_string()))
}
