//! The text on buttons, labels and enclosures.

use super::built_in::{Rgb, rgb};
use super::look::{self, InnerRect, LENGTHS};
use crate::organ::files::text;
use crate::organ::formats::grandorgue::ini::{Field, Section};
use crate::organ::model::panel::{PanelElement, PanelText, PixelRect, StandIn, TextAlignment};

const PIXELS_PER_POINT: f32 = 4.0 / 3.0;
const NAMED_POINTS: [(&str, i32); 3] = [("Small", 6), ("Normal", 7), ("Large", 10)];

pub(super) const BLACK: Rgb = rgb(0x000000);
pub(super) const WHITE: Rgb = rgb(0xFFFFFF);
pub(super) const DARK_RED: Rgb = rgb(0x800000);
const COLOURS: [(&str, Rgb); 17] = [
    ("Black", BLACK),
    ("White", WHITE),
    ("Red", rgb(0xFF0000)),
    ("Green", rgb(0x00FF00)),
    ("Blue", rgb(0x0000FF)),
    ("Cyan", rgb(0x00FFFF)),
    ("Magenta", rgb(0xFF00FF)),
    ("Yellow", rgb(0xFFFF00)),
    ("Dark Red", DARK_RED),
    ("Dark Green", rgb(0x008000)),
    ("Dark Blue", rgb(0x000080)),
    ("Dark Cyan", rgb(0x008080)),
    ("Dark Magenta", rgb(0x800080)),
    ("Dark Yellow", rgb(0x808000)),
    ("Light Grey", rgb(0xC0C0C0)),
    ("Dark Grey", rgb(0x808080)),
    ("Brown", rgb(0xA52A2A)),
];

/// How a kind of element is lettered unless its section says otherwise.
pub(super) struct LetteringStyle<'a> {
    pub font: Option<Field<'a>>,
    pub colour: Rgb,
    pub down: TextAlignment,
    /// Whether its lines are kept from the rim of a disc.
    pub has_margin: bool,
    /// The colour of the stand-in, if the picture that the text was meant for is lacking.
    pub stand_in: Option<Rgb>,
}

impl LetteringStyle<'_> {
    /// `None` if the set wants none, as when the picture has it.
    pub(super) fn text(
        &self,
        section: Section,
        rect: PixelRect,
        words: String,
    ) -> Option<PanelText> {
        let plain = self.plain(InnerRect::read(section, "TextRect").within(rect, 1), words);
        let colour = section.get("DispLabelColour").and_then(colour).unwrap_or(self.colour);
        let font = section.get("DispLabelFontName").map(|it| text::excerpt(it.value));
        let points = section.get("DispLabelFontSize").and_then(points).unwrap_or(7);
        let wrap = section.integer("TextBreakWidth", LENGTHS);
        (wrap != Some(0)).then(|| PanelText {
            wrap: wrap.or(plain.wrap),
            font: font.unwrap_or(plain.font),
            pixels: points as f32 * PIXELS_PER_POINT,
            colour: self.stand_in.map_or(colour, |ground| readable(colour, ground)),
            ..plain
        })
    }

    /// For the words that a lacking picture would have carried.
    pub(super) fn in_place_of_picture(&self, rect: PixelRect, name: &str) -> Option<PanelText> {
        let colour = readable(BLACK, self.stand_in?);
        Some(PanelText { colour, ..self.plain(rect, name.to_owned()) })
    }

    fn plain(&self, rect: PixelRect, text: String) -> PanelText {
        let margin = match (self.has_margin, rect.width) {
            (false, _) => 0,
            (true, ..50) => 4,
            (true, _) => 14,
        };
        PanelText {
            text,
            rect,
            alignment: [TextAlignment::Centre, self.down],
            wrap: Some((rect.width - margin).max(1)),
            font: self.font.map(|it| text::excerpt(it.value)).unwrap_or_default(),
            pixels: (rect.width as f32 / 6.5).min(rect.height as f32 / 3.0).clamp(9.0, 28.0),
            is_bold: false,
            is_italic: false,
            colour: self.colour,
        }
    }
}

fn points(field: Field) -> Option<i32> {
    match field.value.starts_with(char::is_alphabetic) {
        true => field.choice(&NAMED_POINTS),
        false => field.integer(1..=200),
    }
}

fn colour(field: Field) -> Option<Rgb> {
    let Some(hex) = field.value.strip_prefix('#') else { return field.choice(&COLOURS) };
    let digits: Option<Vec<_>> = hex.chars().take(7).map(|it| it.to_digit(16)).collect();
    match digits.filter(|it| it.len() == 6) {
        // GrandOrgue weighs the first digit by ten, and makers chose their colours by what it showed.
        Some(digits) => Some([0, 2, 4].map(|at| (10 * digits[at] + digits[at + 1]) as u8)),
        None => field.reject("not a colour", "is not of the form #RRGGBB"),
    }
}

/// The colour, or else black or white if it would be lost on the ground.
fn readable(colour: Rgb, ground: Rgb) -> Rgb {
    const LEAST_CONTRAST: i32 = 100;
    let luma = |colour: Rgb| {
        let [red, green, blue] = colour.map(i32::from);
        (3 * red + 6 * green + blue) / 10
    };
    match luma(ground) {
        ground if (luma(colour) - ground).abs() >= LEAST_CONTRAST => colour,
        ..128 => WHITE,
        _ => BLACK,
    }
}

/// Bare text was coloured for the picture behind it. Where that is lacking, something else shows through.
pub(super) fn keep_readable(elements: &mut [PanelElement]) {
    for place in 0..elements.len() {
        let (behind, [element, ..]) = elements.split_at_mut(place) else { continue };
        let Some(text) = element.text.as_mut().filter(|_| element.faces.is_empty()) else {
            continue;
        };
        let PixelRect { x, y, width, height } = text.rect;
        let centre = [x + width / 2, y + height / 2].map(|it| it as f32);
        let layers = behind.iter().rev().filter(|it| it.rect.contains(centre));
        let is_exposed = layers.clone().any(look::is_lacking_image);
        let ground =
            layers.filter(|it| !look::is_lacking_image(it)).find_map(|it| it.faces.first());
        if let Some(face) = ground.filter(|it| is_exposed && it.picture.is_none())
            && let StandIn::Wood { colour, .. }
            | StandIn::Drawstop { colour, .. }
            | StandIn::Piston { colour, .. }
            | StandIn::Plate { colour } = face.stand_in
        {
            text.colour = readable(text.colour, colour);
        }
    }
}
