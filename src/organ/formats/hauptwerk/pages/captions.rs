//! The text on a page, and the names that stand-ins bear.

use std::collections::BTreeMap;

use super::placement::pixels;
use crate::organ::files::text;
use crate::organ::formats::hauptwerk::schema::{text_instance, text_style};
use crate::organ::formats::hauptwerk::tables::XmlRow;
use crate::organ::model::panel::{PanelText, PixelRect, TextAlignment};

const LONGEST_TEXT: usize = 2000;
const BOLD: i32 = 3;
const USUAL_FONT: &str = "Arial";
const USUAL_PIXELS: f32 = 10.0;
pub(super) const SMALLEST_PIXELS: f32 = 6.0;
/// The width of an average letter, in ems.
const LETTER_WIDTH: f32 = 0.58;

pub(super) struct PageCaption {
    /// The instance that it is attached to.
    pub owner: Option<u32>,
    pub text: PanelText,
}

fn plain(text: String, rect: PixelRect) -> PanelText {
    PanelText {
        text,
        rect,
        alignment: [TextAlignment::Centre; 2],
        wrap: Some(rect.width).filter(|&width| width > 0),
        font: USUAL_FONT.to_owned(),
        pixels: USUAL_PIXELS,
        is_bold: false,
        is_italic: false,
        colour: [u8::MAX; 3],
    }
}

/// A style, as a text without words or a place.
pub(super) fn style(style: XmlRow) -> PanelText {
    use text_style::*;
    let alignment = |field| match style.whole(field, 0) {
        1 => TextAlignment::Start,
        2 => TextAlignment::End,
        _ => TextAlignment::Centre,
    };
    PanelText {
        alignment: [ACROSS, DOWN].map(alignment),
        font: text::excerpt(style.text(FONT).unwrap_or(USUAL_FONT)),
        pixels: style.within(PIXELS, 1.0, 500.0).map_or(USUAL_PIXELS, |it| it as f32),
        is_bold: style.whole(WEIGHT, 2) >= BOLD,
        is_italic: style.flag(IS_ITALIC, false),
        colour: [RED, GREEN, BLUE].map(|it| style.within(it, 0.0, 255.0).unwrap_or(255.0) as u8),
        ..plain(String::new(), PixelRect::default())
    }
}

impl PageCaption {
    /// With the ID of its page. `instances` has the page and the top left of each.
    pub(super) fn read(
        row: XmlRow,
        styles: &BTreeMap<u32, PanelText>,
        instances: &BTreeMap<u32, (u32, [i32; 2])>,
    ) -> Option<(u32, Self)> {
        use text_instance::*;
        let owner = row.follow(INSTANCE, |id| instances.get(id));
        let page = row.id(PAGE).or(owner.map(|it| it.0))?;
        let [left, top] = owner.filter(|_| row.flag(IS_RELATIVE, false)).map_or([0; 2], |it| it.1);
        let rect = PixelRect {
            x: left + pixels(row, X),
            y: top + pixels(row, Y),
            width: pixels(row, WIDTH).max(0),
            height: pixels(row, HEIGHT).max(0),
        };
        let letters = row.text(TEXT)?.chars().take(LONGEST_TEXT).filter(|&it| it != '\r');
        let letters = letters.map(|it| if it.is_control() && it != '\n' { ' ' } else { it });
        let mut text = plain(letters.collect(), rect);
        if let Some(style) = row.follow(STYLE, |id| styles.get(id)) {
            text = PanelText { text: text.text, rect, wrap: text.wrap, ..style.clone() };
        }
        Some((page, Self { owner: row.id(INSTANCE), text }))
    }
}

/// A point that a text covers.
pub(super) fn middle(text: &PanelText) -> [f32; 2] {
    let along = |from: i32, length: i32, alignment| match (length, alignment) {
        (0, TextAlignment::Start) => from as f32 + text.pixels / 2.0,
        (0, TextAlignment::End) => from as f32 - text.pixels / 2.0,
        _ => from as f32 + length as f32 / 2.0,
    };
    let PixelRect { x, y, width, height } = text.rect;
    [along(x, width, text.alignment[0]), along(y, height, text.alignment[1])]
}

/// A name in the middle of a rectangle, in a size that fits. `None` if that could not be read.
pub(super) fn fitted(name: &str, within: PixelRect) -> Option<PanelText> {
    // A round knob has no corners.
    let [across, down] = [within.width / 7, within.height / 7];
    let (width, height) = (within.width - 2 * across, within.height - 2 * down);
    let longest = name.split(' ').map(|word| word.chars().count()).max()?.max(9) as f32;
    let by_word = width as f32 / (LETTER_WIDTH * longest);
    // Lines are seldom full, and have space between them.
    let by_area = (width as f32 * height as f32 / (1.5 * name.chars().count() as f32)).sqrt();
    let pixels = by_word.min(by_area).min(height as f32 / 2.0).floor();
    let rect = PixelRect { x: within.x + across, y: within.y + down, width, height };
    (pixels >= SMALLEST_PIXELS && !name.is_empty())
        .then(|| PanelText { pixels, ..plain(name.to_owned(), rect) })
}
