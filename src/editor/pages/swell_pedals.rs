//! The swell pedals, and the faders of a set's microphones and noises.

use egui::{Align2, Rect, Ui, vec2};

use crate::control::{Console, Target};
use crate::editor::layout::{self, Cut, columns};
use crate::editor::scene::{Scene, learnable};
use crate::editor::theme::{GAP, MUTED, serif};
use crate::editor::widgets::{self, Dial, Turn};
use crate::editor::{paint, words};
use crate::organ::{EnclosureId, Id};

/// With more swell boxes than this, they are a list of sliders.
const MOST_PEDALS: usize = 4;
/// The width of a pedal with its name: the least and the most.
const PEDAL_WIDTHS: [f32; 2] = [78.0, 130.0];
const SLIDER_WIDTH: f32 = 140.0;

/// Cuts the faders and the swell pedals, if there are any, off the right of `dock`.
pub fn show(ui: &mut Ui, dock: &mut Rect, scene: &Scene, console: &Console) {
    let organ = &console.organ().definition;
    let (faders, boxes): (Vec<_>, Vec<_>) =
        organ.enclosures.ids().partition(|&id| organ.is_fader(id));
    sliders(ui, dock, "Faders", &faders, scene, console);
    let width = widest(ui, console, &boxes, 13.0).max(PEDAL_WIDTHS[0]);
    if boxes.is_empty() || boxes.len() > MOST_PEDALS || width > PEDAL_WIDTHS[1] {
        return sliders(ui, dock, "Swell boxes", &boxes, scene, console);
    }
    let card = dock.cut_right((width + 2.0) * boxes.len() as f32 + 10.0, GAP);
    paint::card(ui.painter(), card);
    for (mut cell, id) in columns(card.shrink2(vec2(6.0, 8.0)), boxes.len(), 2.0).zip(boxes) {
        let (below, label) = (cell.cut_bottom(14.0, 3.0), &console.layout().enclosure_labels[id]);
        paint::text(ui.painter(), below, Align2::CENTER_CENTER, label, serif(13.0), MUTED);
        let shoe = Rect::from_center_size(cell.center(), vec2(52.0, cell.height()));
        dial(ui, scene, console, id, |dial| dial.pedal(ui, shoe));
    }
}

fn widest(ui: &Ui, console: &Console, ids: &[EnclosureId], size: f32) -> f32 {
    let labels = ids.iter().map(|&id| &console.layout().enclosure_labels[id]);
    labels.map(|label| paint::width(ui.painter(), label, serif(size))).fold(0.0, f32::max) + 2.0
}

/// A card with a list of them, which scrolls.
fn sliders(
    ui: &mut Ui,
    dock: &mut Rect,
    title: &str,
    ids: &[EnclosureId],
    scene: &Scene,
    console: &Console,
) {
    if ids.is_empty() {
        return;
    }
    let names = widest(ui, console, ids, 13.5).clamp(60.0, 190.0);
    let card = dock.cut_right(names + SLIDER_WIDTH + 30.0, GAP);
    paint::card(ui.painter(), card);
    let mut inside = card.shrink2(vec2(6.0, 5.0)).with_min_x(card.left() + 12.0);
    paint::caption(ui.painter(), inside.cut_top(14.0, 0.0), Align2::LEFT_CENTER, title);
    let height = (inside.height() / ids.len() as f32).floor().clamp(17.0, 22.0);
    layout::list(
        ui,
        title,
        inside,
        layout::Rows { count: ids.len(), height },
        |ui, index, mut row| {
            let label = &console.layout().enclosure_labels[ids[index]];
            widgets::label(ui, row.cut_left(names, 4.0), label, serif(13.5), MUTED);
            dial(ui, scene, console, ids[index], |dial| dial.slider(ui, row));
        },
    );
}

/// One swell pedal or fader, in any shape.
pub fn dial(
    ui: &Ui,
    scene: &Scene,
    console: &Console,
    id: EnclosureId,
    shape: impl FnOnce(Dial) -> Turn,
) {
    let (name, value) = (words::target(console, Target::Swell(id)), console.swell(id));
    let text = format!("{:.0} %", 100.0 * value);
    let salt = id.index();
    let dial =
        Dial { name: &name, salt, value, default: 1.0, origin: 0.0, step: 0.05, text: &text };
    let Turn { value, response } = shape(dial);
    if let Some(opening) = value {
        scene.session.move_swell(id, opening);
    }
    if response.drag_stopped() || (value.is_some() && !response.dragged()) {
        scene.session.release_swell();
    }
    learnable(ui, scene, Target::Swell(id), &response, |_| {});
    let open = if console.organ().definition.is_fader(id) { "" } else { " open" };
    response.on_hover_text(format!("{name}: {text}{open}"));
}
