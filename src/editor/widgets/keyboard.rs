//! A manual or the pedalboard, whose keys light up and can be played with the pointer.

use std::ops::RangeInclusive;

use egui::{Color32, CornerRadius, Rect, Response, Role, Sense, Ui, WidgetInfo};

use crate::editor::paint;
use crate::editor::theme::{BRASS, INK, IVORY, RAISED, WELL, mix};
use crate::editor::words;
use crate::organ::Manual;

const FELT: Color32 = Color32::from_rgb(0x8C, 0x24, 0x20);
const LIT: Color32 = Color32::from_rgb(0xFF, 0xB3, 0x30);
const MAPLE: Color32 = Color32::from_rgb(0x9C, 0x80, 0x5E);
/// The widest that a natural is drawn, as a share of its length.
const WIDEST: f32 = 0.85;

/// One keyboard.
pub struct KeyboardWidget<'a> {
    /// Its name and compass.
    pub manual: &'a Manual,
    /// Tells it from others of that name.
    pub salt: usize,
    /// The notes that the width stands for, so that keyboards line up.
    pub span: RangeInclusive<u8>,
    /// A bit for each MIDI note that is down.
    pub down: u128,
}

/// The middle of each key of an octave, in naturals from its left edge.
const CENTRES: [f32; 12] = [0.5, 0.92, 1.5, 2.08, 2.5, 3.5, 3.88, 4.5, 5.0, 5.5, 6.12, 6.5];

fn is_sharp(note: u8) -> bool {
    matches!(note % 12, 1 | 3 | 6 | 8 | 10)
}

fn centre(note: u8) -> f32 {
    7.0 * f32::from(note / 12) + CENTRES[usize::from(note % 12)]
}

impl KeyboardWidget<'_> {
    /// Shows it, and returns the note that the pointer holds down, with the response of all its keys.
    pub fn show(self, ui: &Ui, rect: Rect) -> Option<(Option<u8>, Response)> {
        let first = centre(*self.span.start()) - 0.5;
        let naturals = centre(*self.span.end()) + 0.5 - first;
        let width = (rect.width() / naturals).min(WIDEST * rect.height());
        let left = rect.center().x - width * naturals / 2.0;
        let (is_pedal, painter) = (self.manual.is_pedal, ui.painter());
        let key = |note: u8| {
            let (breadth, length) = match (is_sharp(note), is_pedal) {
                (true, true) => (0.36, 0.55),
                (true, false) => (0.6, 0.6),
                (false, true) => (0.6, 1.0),
                (false, false) => (1.0, 1.0),
            };
            // A pedal's sharp lies midway between its naturals.
            let middle =
                if is_pedal && is_sharp(note) { centre(note).round() } else { centre(note) };
            let edge = |side: f32| (left + width * (middle + side * breadth - first)).round();
            let across = edge(-0.5)..=edge(0.5) - 1.0;
            Rect::from_x_y_ranges(
                across,
                rect.top()..=(rect.top() + length * rect.height()).round(),
            )
        };
        let compass = || self.manual.compass.clone().filter(|&note| note < 128);
        let notes = || {
            compass()
                .filter(|&note| !is_sharp(note))
                .chain(compass().filter(|&note| is_sharp(note)))
        };
        let bed = notes().map(key).reduce(Rect::union)?;
        painter.rect_filled(bed.expand(2.0), 3.0, WELL);

        let id = ui.make_persistent_id(("keyboard", self.salt));
        let mut all = ui.interact(bed, id, Sense::hover());
        let (mut is_held, mut tapped) = (false, None);
        for note in notes() {
            let response = ui.interact(key(note), id.with(note), Sense::CLICK | Sense::DRAG);
            let is_down = self.down >> note & 1 == 1;
            response.widget_info(|| {
                let name = format!("{} {}", self.manual.name, words::note(note.into()));
                WidgetInfo::selected(Role::Button, true, is_down, name)
            });
            is_held |= response.is_pointer_button_down_on();
            if response.clicked() {
                // A tap can start and end between two frames, and then sounds until the next.
                tapped = Some(note);
                ui.request_repaint();
            }
            let colour = match (is_down, is_sharp(note), is_pedal) {
                (true, ..) => LIT,
                (false, true, true) => mix(RAISED, MAPLE, 0.25),
                (false, true, false) => mix(WELL, RAISED, 0.6),
                (false, false, true) => MAPLE,
                (false, false, false) => mix(IVORY, RAISED, 0.14),
            };
            let colour = if response.hovered() { mix(colour, BRASS, 0.3) } else { colour };
            let front = CornerRadius { sw: 2, se: 2, ..CornerRadius::ZERO };
            if is_sharp(note) {
                painter.rect_filled(response.rect.expand(1.0), front, WELL);
            }
            painter.rect_filled(response.rect, front, colour);
            let lip = response.rect.with_min_y(response.rect.bottom() - 3.0);
            if !is_down {
                let edge = if is_sharp(note) { IVORY } else { INK };
                painter.rect_filled(lip, front, mix(colour, edge, 0.18));
            }
            all |= response;
        }
        let shadow = bed.with_max_y(bed.top() + 0.3 * bed.height());
        paint::shade(painter, shadow, Color32::from_black_alpha(120), Color32::TRANSPARENT);
        painter.rect_filled(bed.with_max_y(bed.top() + 2.0), 0.0, FELT);

        let pointer =
            ui.input(|input| input.pointer.interact_pos().filter(|_| input.pointer.primary_down()));
        let under = |pointer| notes().rfind(|&note| key(note).expand(0.5).contains(pointer));
        Some((pointer.filter(|_| is_held).and_then(under).or(tapped), all))
    }
}
