//! The requests that move the console. Each is the gesture that the editor would make.

use std::ops::RangeInclusive;

use hyper::{Method, StatusCode};
use nice_plug::prelude::Param;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::pistons;
use super::reply::{Refusal, place};
use crate::control::panel_action::{self, ElementAction};
use crate::control::{Console, Session};
use crate::organ::{ControlId, EnclosureId, Id};

/// What a move does with the pedals.
pub(super) enum PedalGesture {
    None,
    Held,
    LetGo,
}

pub(super) fn make(
    session: &Session,
    console: &Console,
    method: &Method,
    route: &[&str],
    body: &[u8],
) -> Result<PedalGesture, Refusal> {
    let organ = console.definition();
    let pedal = |move_to: &dyn Fn(f32)| {
        let position = number(body, "position", 0.0..=1.0)?;
        let is_held = field::<Option<bool>>(body, "held", "true or false")? == Some(true);
        move_to(position);
        Ok(if is_held { PedalGesture::Held } else { PedalGesture::LetGo })
    };
    let engaged = || field(body, "engaged", "true or false");
    match (method.as_str(), route) {
        ("PUT", ["controls", number]) => {
            let id = ControlId::new(place(number, organ.controls.len(), "control")?);
            session.draw(id, engaged()?);
        }
        ("POST", ["pistons", id]) => {
            let piston = pistons::all(console).into_iter().find(|&it| pistons::id(it) == *id);
            match piston.ok_or_else(|| Refusal::no_such("piston"))? {
                piston if pistons::is_combination(piston) => session
                    .push_or_store(piston)
                    .map_err(|text| Refusal::new(StatusCode::CONFLICT, text))?,
                piston => session.push(piston),
            }
        }
        ("PUT", ["setter"]) if engaged()? => console.begin_single_setting(),
        ("PUT", ["setter"]) => console.set_setting(false),
        ("PUT", ["level"]) => {
            session.choose_level(number(body, "level", 1..=Console::MEMORY_LEVELS)?);
        }
        ("PUT", ["step"]) => session.go_to(number(body, "step", 0..=console.steps())?),
        ("PUT", ["swells", number]) => {
            let id = EnclosureId::new(place(number, organ.enclosures.len(), "swell pedal")?);
            return pedal(&|position| session.move_swell(id, position));
        }
        ("PUT", ["crescendo"]) => return pedal(&|position| session.move_crescendo(position)),
        ("PUT", ["transpose"]) => {
            let transpose = &session.parameters().transpose;
            let range = transpose.preview_plain(0.0)..=transpose.preview_plain(1.0);
            session.set(transpose, number(body, "semitones", range)?);
        }
        ("POST", ["panic"]) => session.panic(),
        ("POST", ["panels", panel, "buttons", element]) => {
            let panels = console.set().panels.ready().map_or(&[][..], |it| &it.panels);
            let elements = &panels[place(panel, panels.len(), "panel")?].elements;
            let link = &elements[place(element, elements.len(), "button")?].link;
            let ElementAction::Setter(button) = ElementAction::of(link, console) else {
                return Err(Refusal::no_such("button"));
            };
            panel_action::press(button, session, console);
        }
        _ => return Err(Refusal::no_such("route, or not with this method")),
    }
    Ok(PedalGesture::None)
}

fn wrong(name: &str, wanted: &str) -> Refusal {
    let text = format!("The body must be a JSON object whose \"{name}\" is {wanted}.");
    Refusal::new(StatusCode::BAD_REQUEST, text)
}

fn field<T: DeserializeOwned>(body: &[u8], name: &str, wanted: &str) -> Result<T, Refusal> {
    let value = serde_json::from_slice::<Value>(body).and_then(|it| T::deserialize(&it[name]));
    value.map_err(|_| wrong(name, wanted))
}

fn number<T>(body: &[u8], name: &str, range: RangeInclusive<T>) -> Result<T, Refusal>
where
    T: DeserializeOwned + PartialOrd + std::fmt::Display,
{
    let wanted = format!("from {} to {}", range.start(), range.end());
    let number = field(body, name, &wanted)?;
    if range.contains(&number) { Ok(number) } else { Err(wrong(name, &wanted)) }
}
