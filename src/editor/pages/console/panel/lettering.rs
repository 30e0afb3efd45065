//! A panel's text in the editor's fonts: broken at spaces, and made smaller until it fits.

use egui::text::{LayoutJob, TextFormat};
use egui::{Align, Align2, Color32, FontId, Painter, Pos2, Rect, Vec2, vec2};

use super::placement::{PanelPlacement, unscaled};
use super::stand_ins::{self, FACE, rgb};
use crate::editor::theme::{INK, IVORY, sans, serif};
use crate::organ::panel::{PanelText, StandIn, TextAlignment};

/// In ems.
const LEADING: f32 = 1.12;
/// Words are measured at this size.
const MEASURE: f32 = 24.0;
/// The largest type, in the screen's pixels, so that its glyphs fit the fonts' texture.
const LARGEST: f32 = 200.0;
const MOST_LETTERS: usize = 4000;
const SERIFS: [&str; 14] = [
    "times",
    "serif",
    "roman",
    "georgia",
    "garamond",
    "palatino",
    "book",
    "antiqua",
    "century",
    "cambria",
    "baskerville",
    "fraktur",
    "script",
    "old",
];

/// The editor's nearest font, and the size at which it runs about as wide as the usual ones do.
fn font(family: &str) -> (fn(f32) -> FontId, f32) {
    let family = family.to_lowercase();
    let has = |words: &[&str]| words.iter().any(|it| family.contains(it));
    match () {
        () if has(&["courier", "mono", "consol"]) && !has(&["monotype"]) => {
            (FontId::monospace, 1.0)
        }
        () if has(&SERIFS) && !has(&["sans", "gothic", "arial"]) => (serif, 1.0),
        () if has(&["narrow", "condensed"]) => (sans, 0.78),
        () if has(&["verdana", "dejavu"]) => (sans, 1.0),
        () => (sans, 0.93),
    }
}

/// A stand-in that text lies on, with its place on the panel.
pub type Ground = (StandIn, Rect);

/// In the set's pixels, so that it holds at any scale.
pub struct Lettering {
    lines: String,
    font: FontId,
    anchor: Pos2,
    align: Align2,
    ink: Color32,
    is_bold: bool,
    is_italic: bool,
    fits: bool,
}

impl Lettering {
    pub fn fit(painter: &Painter, words: &str, text: &PanelText, ground: Option<Ground>) -> Self {
        let (font, share) = font(&text.font);
        let words: String = words.chars().take(MOST_LETTERS).collect();
        let ems = |word: &str| {
            painter.layout_no_wrap(word.to_owned(), font(MEASURE), INK).size().x / MEASURE
        };
        let space = ems("n n") - ems("nn");
        let paragraphs = Vec::from_iter(words.lines().map(|line| {
            Vec::from_iter(
                line.split([' ', '\t']).filter(|it| !it.is_empty()).map(|it| (it, ems(it))),
            )
        }));
        let align = Align2(text.alignment.map(|it| match it {
            TextAlignment::Start => Align::Min,
            TextAlignment::Centre => Align::Center,
            TextAlignment::End => Align::Max,
        }));
        let room = unscaled(text.rect);
        let anchor = align.pos_in_rect(&room);
        let wrap = text.wrap.map_or(f32::INFINITY, |it| it as f32);
        let fits = |lines: &[(String, f32)], size: f32| {
            let block = align.anchor_size(anchor, vec2(0.0, lines.len() as f32 * LEADING * size));
            let is_on_ground = |((_, ems), row): (&(String, f32), usize)| {
                let middle = Pos2::new(anchor.x, block.top() + (row as f32 + 0.5) * LEADING * size);
                let line =
                    Align2([align.x(), Align::Center]).anchor_size(middle, size * vec2(*ems, 0.66));
                (room.width() == 0.0
                    || line.width() <= room.width().max(text.wrap.unwrap_or(0) as f32))
                    && ground.is_none_or(|it| holds(it, line))
            };
            (room.height() == 0.0 || block.height() <= room.height() + 0.4 * size)
                && lines.iter().zip(0..).all(is_on_ground)
        };
        let at = |step: u8| {
            let size = text.pixels.max(1.0) * share * 0.96_f32.powi(step.into());
            (break_lines(&paragraphs, space, wrap / size), size)
        };
        // Text that no size would fit was not meant to, and keeps its own.
        let (lines, size) = (0..24).map(at).find(|it| fits(&it.0, it.1)).unwrap_or_else(|| at(0));
        Self {
            fits: fits(&lines, size),
            lines: Vec::from_iter(lines.into_iter().map(|it| it.0)).join("\n"),
            font: font(size),
            anchor,
            align,
            ink: legible(rgb(text.colour), ground.and_then(|it| stand_ins::ground(it.0))),
            is_bold: text.is_bold,
            is_italic: text.is_italic,
        }
    }

    pub fn if_it_fits(self) -> Option<Self> {
        self.fits.then_some(self)
    }

    pub fn draw(&self, painter: &Painter, placement: PanelPlacement) {
        // In quarters of a pixel, or resizing the window would fill the fonts' texture.
        let pixels = ((4.0 * self.font.size * placement.scale).floor() / 4.0).clamp(1.0, LARGEST);
        let size = pixels / placement.pixels_per_point;
        let format = TextFormat {
            line_height: Some(LEADING * size),
            italics: self.is_italic,
            ..TextFormat::simple(FontId::new(size, self.font.family.clone()), self.ink)
        };
        let job = LayoutJob::single_section(self.lines.clone(), format);
        let galley = painter.layout_job(LayoutJob { halign: self.align.x(), ..job });
        let place = self.align.anchor_size(placement.on_screen(self.anchor), galley.size());
        let corner = place.min - galley.rect.min.to_vec2();
        // The fonts have one weight, which is between the two, and a second stroke would clog small type.
        if self.is_bold && pixels >= 24.0 {
            let beside = corner + Vec2::X / placement.pixels_per_point;
            painter.galley(beside, galley.clone(), self.ink);
        }
        painter.galley(corner, galley, self.ink);
    }
}

/// Each line with its width in ems. No word is broken.
fn break_lines(paragraphs: &[Vec<(&str, f32)>], space: f32, room: f32) -> Vec<(String, f32)> {
    let mut lines = Vec::new();
    for words in paragraphs {
        let mut line = (String::new(), 0.0);
        for &(word, ems) in words {
            if line.0.is_empty() {
                line = (word.to_owned(), ems);
            } else if line.1 + space + ems <= room {
                line = (format!("{} {word}", line.0), line.1 + space + ems);
            } else {
                lines.push(std::mem::replace(&mut line, (word.to_owned(), ems)));
            }
        }
        lines.push(line);
    }
    lines
}

/// Whether a line lies on the face of a stand-in.
fn holds((stand_in, rect): Ground, line: Rect) -> bool {
    match stand_in {
        StandIn::Drawstop { .. } | StandIn::Piston { .. } if stand_ins::is_round(rect.size()) => {
            let reach = (line.center() - rect.center()).abs() + line.size() / 2.0;
            reach.length() <= 0.5 * FACE * rect.size().min_elem() - 0.5
        }
        StandIn::Drawstop { .. } | StandIn::Piston { .. } | StandIn::Plate { .. } => {
            rect.shrink2(vec2(3.0, 1.0)).contains_rect(line)
        }
        _ => true,
    }
}

/// The set chose its colour for a picture, and it may be lost on a stand-in.
fn legible(ink: Color32, ground: Option<Color32>) -> Color32 {
    match ground.map(|it| it.intensity()) {
        Some(light) if (light - ink.intensity()).abs() < 0.3 => {
            if light > 0.45 {
                INK
            } else {
                IVORY
            }
        }
        _ => ink,
    }
}
