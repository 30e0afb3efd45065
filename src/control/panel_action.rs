//! What an element of a panel means on this console: its name, where it stands, and what it does.

use std::cell::OnceCell;

use nice_plug::prelude::Enum;

use crate::control::words::{self, TEMPERAMENTS};
use crate::control::{Button, Console, ConsolePart, Piston, Session, Target};
use crate::engine::Temperament;
use crate::organ::panel::{PanelElement, PanelLink, SetterElement};
use crate::organ::{ControlId, Id, ManualId, Pitch, SwitchId, Table};

/// A [`PanelLink`], with those that are worked alike brought together.
#[derive(Clone, Copy, PartialEq)]
pub enum ElementAction<'a> {
    None,
    Control(ControlId),
    Indicator(SwitchId),
    /// One that holds a registration, or a reversible.
    Combination(Piston),
    /// Any other that can be learned.
    Push(Piston),
    Pedal(ConsolePart),
    Key(ManualId, u8),
    Set,
    Setter(SetterElement),
    Dead(&'a str),
}

impl<'a> ElementAction<'a> {
    pub fn of(link: &'a PanelLink, console: &Console) -> Self {
        let own = |piston: Piston| match console.can_store(piston) {
            true => Self::Combination(piston),
            false => Self::Dead("a piston beyond those of a memory level"),
        };
        match *link {
            PanelLink::None => Self::None,
            PanelLink::Control { id, .. } => Self::Control(id),
            PanelLink::Indicator { id, .. } => Self::Indicator(id),
            PanelLink::Piston(id) => Self::Combination(Button::Piston(id).into()),
            PanelLink::Reversible(index) => Self::Combination(Piston::Reversible(index)),
            PanelLink::DivisionalCoupler(index) => {
                let id = console.additions().divisional_couplers.get(index);
                id.map_or(Self::Dead("a divisional coupler"), |&id| Self::Control(id))
            }
            PanelLink::Enclosure { id, .. } => Self::Pedal(Target::Swell(id).into()),
            PanelLink::Key(manual, note) => Self::Key(manual, note),
            PanelLink::Dead(ref what) => Self::Dead(what),
            PanelLink::Setter(element) => match element {
                SetterElement::Set => Self::Set,
                SetterElement::General(slot) => own(Button::User(slot).into()),
                SetterElement::Divisional(manual, slot) => own(Piston::Divisional(manual, slot)),
                SetterElement::Cancel => Self::Push(Button::Cancel.into()),
                SetterElement::Level(-1) => Self::Push(Piston::LevelDown),
                SetterElement::Level(1) => Self::Push(Piston::LevelUp),
                SetterElement::Step(-1) => Self::Push(Piston::Previous),
                SetterElement::Step(1) => Self::Push(Piston::Next),
                SetterElement::InsertStep => Self::Push(Piston::Insert),
                SetterElement::DeleteStep => Self::Push(Piston::Delete),
                SetterElement::Crescendo => Self::Pedal(ConsolePart::Crescendo),
                other => Self::Setter(other),
            },
        }
    }

    /// As Plenum's own view calls it.
    pub fn name(self, element: &PanelElement, console: &Console) -> String {
        match self {
            Self::Control(id) => words::target(console, Target::Control(id)),
            Self::Combination(piston) | Self::Push(piston) => words::part(console, piston.into()),
            Self::Pedal(part) => words::part(console, part),
            Self::Set => words::part(console, ConsolePart::Set),
            Self::Key(manual, note) => {
                format!(
                    "{} {}",
                    console.definition().manuals[manual].name,
                    words::note(note.into())
                )
            }
            Self::Setter(setter) => setter_name(setter).unwrap_or_else(|| element.name.clone()),
            Self::None | Self::Indicator(_) | Self::Dead(_) => match &element.text {
                Some(text) if element.name.is_empty() => text.text.clone(),
                _ => element.name.clone(),
            },
        }
    }
}

fn setter_name(element: SetterElement) -> Option<String> {
    let by = |what: &str, count: i32| format!("{what} {}", words::signed(count as f32, 0));
    Some(match element {
        SetterElement::Panic => "Silence the organ".into(),
        SetterElement::Level(count) => by("Memory level", count),
        SetterElement::Step(0) => "This step again".into(),
        SetterElement::Step(count) => by("Step", count),
        SetterElement::FirstStep => "First step".into(),
        SetterElement::StepDigit(digit) => format!("Step ending in {digit}"),
        SetterElement::Pitch(cents) => by("Pitch", cents) + " ct",
        SetterElement::Transpose(semitones) => by("Transpose", semitones),
        SetterElement::Temperament(..0) => "Previous temperament".into(),
        SetterElement::Temperament(_) => "Next temperament".into(),
        SetterElement::LevelLabel => "Memory level".into(),
        SetterElement::StepLabel => "Step".into(),
        SetterElement::CrescendoLabel => "Crescendo step".into(),
        SetterElement::PitchLabel => "Pitch".into(),
        SetterElement::TransposeLabel => "Transposition".into(),
        SetterElement::TemperamentLabel => "Temperament".into(),
        _ => return None,
    })
}

/// Whether an element shows the opposite of what it works.
pub fn is_inverted(link: &PanelLink) -> bool {
    matches!(
        link,
        PanelLink::Control { is_inverted: true, .. }
            | PanelLink::Indicator { is_inverted: true, .. }
            | PanelLink::Enclosure { is_inverted: true, .. }
    )
}

/// The console during one frame.
pub struct ConsoleReading<'a> {
    pub session: &'a Session,
    pub console: &'a Console,
    /// A bit for each note that is down, by manual.
    keys: &'a [u128],
    switches: OnceCell<Table<SwitchId, bool>>,
}

impl<'a> ConsoleReading<'a> {
    pub fn new(session: &'a Session, console: &'a Console, keys: &'a [u128]) -> Self {
        Self { session, console, keys, switches: OnceCell::new() }
    }

    /// From 0 to 1. It is `None` for a button without a state, which is in while it is held.
    pub fn position(&self, action: ElementAction) -> Option<f32> {
        let console = self.console;
        let is_on = match action {
            ElementAction::Control(id) => console.is_drawn(id),
            ElementAction::Indicator(id) => self.switches().get(id) == Some(&true),
            ElementAction::Combination(piston) => console.is_piston_lit(piston),
            ElementAction::Set => console.is_setting(),
            ElementAction::Key(manual, note) => {
                let keys = self.keys.get(manual.index());
                keys.and_then(|it| it.checked_shr(note.into())).is_some_and(|it| it & 1 == 1)
            }
            ElementAction::Pedal(ConsolePart::Target(Target::Swell(id))) => {
                return Some(console.swell(id));
            }
            ElementAction::Pedal(_) => return Some(console.crescendo()),
            ElementAction::Push(_) | ElementAction::Setter(_) => return None,
            ElementAction::None | ElementAction::Dead(_) => false,
        };
        Some(f32::from(is_on))
    }

    /// As the engine has them, with what the crescendo adds.
    pub fn switches(&self) -> &Table<SwitchId, bool> {
        self.switches.get_or_init(|| {
            let (console, organ) = (self.console, self.console.definition());
            let step = console.crescendo_step();
            let is_on = |id| console.is_drawn(id) || console.is_in_crescendo(step, id);
            organ.settle(&organ.controls.ids().map(is_on).collect())
        })
    }

    /// The text of a label that shows a value.
    pub fn value(&self, action: ElementAction) -> Option<String> {
        let ElementAction::Setter(element) = action else { return None };
        let (console, session) = (self.console, self.session);
        let parameters = session.parameters();
        Some(match element {
            SetterElement::LevelLabel => console.level().to_string(),
            SetterElement::StepLabel => console.step().to_string(),
            SetterElement::CrescendoLabel => console.crescendo_step().to_string(),
            SetterElement::PitchLabel => {
                let own = console.pitch().unwrap_or(Pitch::STANDARD);
                format!("{:.1} Hz", parameters.settings().sounding_hz(own))
            }
            SetterElement::TransposeLabel => words::signed(parameters.transpose.value() as f32, 0),
            SetterElement::TemperamentLabel => {
                match TEMPERAMENTS.get(parameters.temperament.value().to_index()) {
                    Some(&name) => name.to_owned(),
                    None => session.scale().map_or("Scala".into(), |it| it.name),
                }
            }
            _ => return None,
        })
    }
}

/// Presses one of the setter's buttons that is no piston.
pub fn press(element: SetterElement, session: &Session, console: &Console) {
    let parameters = session.parameters();
    let moved = |from: usize, by: i32, last: usize| {
        from.saturating_add_signed(by as isize).min(last).max(1)
    };
    match element {
        SetterElement::Panic => session.panic(),
        SetterElement::Level(by) => {
            session.choose_level(moved(console.level(), by, Console::MEMORY_LEVELS));
        }
        SetterElement::Step(by) => session.go_to(moved(console.step(), by, console.steps())),
        SetterElement::FirstStep => session.go_to(1),
        SetterElement::StepDigit(digit) => session.go_to(console.step() / 10 * 10 + digit),
        SetterElement::Pitch(cents) => {
            let hertz = parameters.pitch.value() * (cents as f32 / 1200.0).exp2();
            session.set(&parameters.pitch, hertz);
        }
        SetterElement::Transpose(by) => {
            session.set(&parameters.transpose, parameters.transpose.value().saturating_add(by));
        }
        SetterElement::Temperament(by) => {
            let count = TEMPERAMENTS.len() + usize::from(session.scale().is_some());
            let at = parameters.temperament.value().to_index() as i64 + i64::from(by);
            let next = Temperament::from_index(at.rem_euclid(count as i64) as usize);
            session.set(&parameters.temperament, next);
        }
        _ => {}
    }
}
