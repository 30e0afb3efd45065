//! A set's panels as JSON, and their pictures in forms that a browser reads. Pictures go by number.

use std::collections::BTreeMap;

use hyper::StatusCode;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::PngEncoder;
use image::{DynamicImage, RgbaImage};
use serde_json::{Value, json};

use super::pistons;
use super::reply::{Content, Refusal, place};
use super::report::LABELS;
use crate::control::panel_action::{ElementAction, is_inverted};
use crate::control::{Console, ConsolePart, Target, words};
use crate::organ::Id;
use crate::organ::panel::{PanelElement, Panels, Picture, PictureId};

/// A larger picture is sent smaller, which a tablet's memory and screen ask for.
const LONGEST_SIDE: u32 = 4096;
/// From this many pixels on, an opaque picture is taken for a photograph.
const PHOTOGRAPH: usize = 250_000;

/// It may read files.
pub(super) fn panel(console: &Console, number: &str) -> Result<Content, Refusal> {
    let layout = console.set().panels.layout();
    let panel = &layout.panels[place(number, layout.panels.len(), "panel")?];
    let used = panel.elements.iter().flat_map(|it| &it.faces).filter_map(|it| it.picture);
    Ok(Content::json(&json!({
        "name": panel.name,
        "width": panel.size[0],
        "height": panel.size[1],
        "pictures": BTreeMap::from_iter(used.map(|id| (id.0 + 1, layout.pictures[id.0].1))),
        "elements": Vec::from_iter(panel.elements.iter().map(|it| element(console, it))),
    })))
}

fn element(console: &Console, element: &PanelElement) -> Value {
    let action = ElementAction::of(&element.link, console);
    let (works, manual) = match action {
        ElementAction::Control(id) => (
            json!({ "type": "control", "number": id.index() + 1 }),
            Some(console.definition().controls[id].manual),
        ),
        ElementAction::Indicator(id) => {
            (json!({ "type": "indicator", "number": id.index() + 1 }), None)
        }
        ElementAction::Combination(piston) | ElementAction::Push(piston) => (
            json!({ "type": "piston", "id": pistons::id(piston), "lights": pistons::is_combination(piston) }),
            console.manual_of(piston).map(Some),
        ),
        ElementAction::Pedal(ConsolePart::Target(Target::Swell(id))) => {
            (json!({ "type": "swell", "number": id.index() + 1 }), None)
        }
        ElementAction::Pedal(_) => (json!({ "type": "crescendo" }), None),
        ElementAction::Set => (json!({ "type": "setter" }), None),
        ElementAction::Setter(setter) => match LABELS.iter().find(|it| it.0 == setter) {
            Some((_, id)) => (json!({ "type": "label", "id": id }), None),
            None => (json!({ "type": "button" }), None),
        },
        ElementAction::None | ElementAction::Key(..) | ElementAction::Dead(_) => {
            (Value::Null, None)
        }
    };
    let faces = element.faces.iter().map(|face| {
        json!({
            "picture": face.picture.map(|id| id.0 + 1),
            "offset": face.tile_offset,
            "stand_in": face.stand_in,
            "up_to": face.up_to,
        })
    });
    let mouse = element.mouse.map(|it| {
        json!({
            "rect": it.rect,
            "radius": it.radius,
            "precedence": it.precedence,
            "opens_upwards": it.opens_upwards,
        })
    });
    json!({
        "rect": element.rect,
        "faces": Vec::from_iter(faces),
        "text": element.text,
        "mouse": mouse,
        "name": (!works.is_null()).then(|| action.name(element, console)),
        "caption": (!works.is_null()).then_some(&element.name),
        "division": manual.map(|it| words::division(console.definition(), it)),
        "inverted": is_inverted(&element.link),
        "works": works,
    })
}

/// It reads files.
pub(super) fn picture(panels: &Panels, number: &str) -> Result<Content, Refusal> {
    let id = PictureId(place(number, panels.layout().pictures.len(), "picture")?);
    let unreadable = || Refusal::new(StatusCode::NOT_FOUND, "That picture cannot be read.");
    let Picture { size: [width, height], pixels } = panels.decode(id).map_err(|_| unreadable())?;
    let colours = pixels.as_chunks::<4>().0;
    let is_photograph = colours.len() >= PHOTOGRAPH && colours.iter().all(|it| it[3] == u8::MAX);
    let mut image =
        DynamicImage::from(RgbaImage::from_raw(width, height, pixels).ok_or_else(unreadable)?);
    if width.max(height) > LONGEST_SIDE {
        image = image.thumbnail(LONGEST_SIDE, LONGEST_SIDE);
    }
    let mut bytes = Vec::new();
    let (kind, written) = if is_photograph {
        let encoder = JpegEncoder::new_with_quality(&mut bytes, 90);
        ("image/jpeg", image.into_rgb8().write_with_encoder(encoder))
    } else {
        ("image/png", image.write_with_encoder(PngEncoder::new(&mut bytes)))
    };
    written.map(|()| Content { kind, bytes: bytes.into() }).map_err(|_| unreadable())
}
