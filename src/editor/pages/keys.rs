//! The foot of a page: the keyboards and the swell pedals.

use egui::{Align2, Rect, Ui, vec2};

use crate::control::{Console, Target};
use crate::editor::layout::{self, Cut, columns, middle, rows};
use crate::editor::scene::{Scene, learnable};
use crate::editor::theme::{GAP, MUTED, PADDING, ROW, serif};
use crate::editor::widgets::{self, Dial, Keyboard, Turn};
use crate::editor::{paint, words};
use crate::organ::{Definition, EnclosureId, Id, ManualId};

/// If the keyboards need more than this share of the page, one is shown at a time.
const MOST_OF_PAGE: f32 = 0.26;
/// With more swell boxes than this, they are a list of sliders.
const MOST_PEDALS: usize = 4;

/// The keyboards as the organist faces them: the highest manual on top, the pedal at the foot.
pub fn from_the_top(organ: &Definition) -> impl Iterator<Item = ManualId> {
    let of_kind =
        |pedal| organ.manuals.ids().filter(move |&id| organ.manuals[id].is_pedal == pedal);
    of_kind(false).rev().chain(of_kind(true))
}

/// Whether a manual has keys, and is not reached by couplers alone.
fn is_played(organ: &Definition, id: ManualId) -> bool {
    !organ.manuals[id].compass.is_empty()
}

/// Remembers which keyboard is shown where there is room for one only.
#[derive(Default)]
pub struct Keys {
    chosen: usize,
}

impl Keys {
    /// Cuts one keyboard, with a menu of the others, off the foot of `page`.
    pub fn show_one(&mut self, ui: &Ui, page: &mut Rect, scene: &mut Scene) {
        let rect = page.cut_bottom((0.085 * page.height()).clamp(48.0, 72.0), GAP);
        paint::card(ui.painter(), rect);
        self.chooser(ui, rect.shrink2(vec2(PADDING, 7.0)), scene);
    }

    /// Cuts all keyboards and swell pedals off the foot of `page`.
    pub fn show_all(&mut self, ui: &mut Ui, page: &mut Rect, scene: &mut Scene) {
        let Some(console) = scene.console else { return };
        let organ = &console.organ().definition;
        let played: Vec<ManualId> =
            from_the_top(organ).filter(|&id| is_played(organ, id)).collect();
        let count = played.len();
        let all_fit = 30.0 * count as f32 <= MOST_OF_PAGE * page.height();
        let stacked = if all_fit { count.max(1) } else { 1 } as f32;
        let each = (0.18 * page.height() / stacked).clamp(26.0, 54.0).round();
        let mut dock = page.cut_bottom((stacked * (each + 4.0) + 12.0).max(84.0), GAP);
        swell_pedals(ui, &mut dock, scene, console);
        paint::card(ui.painter(), dock);
        let inside = dock.shrink2(vec2(PADDING, 8.0));
        if !all_fit {
            return self.chooser(ui, middle(inside, 46.0), scene);
        }
        for (mut row, id) in rows(inside, count, 4.0).zip(played) {
            let name = row.cut_left((0.12 * inside.width()).max(96.0), GAP);
            widgets::label(ui, name, &organ.manuals[id].name, serif(14.5), MUTED);
            keyboard(ui, row, scene, organ, id);
        }
    }

    fn chooser(&mut self, ui: &Ui, mut rect: Rect, scene: &mut Scene) {
        let Some(organ) = scene.console.map(|console| &console.organ().definition) else { return };
        let played: Vec<ManualId> =
            organ.manuals.ids().filter(|&id| is_played(organ, id)).collect();
        let names: Vec<&str> = played.iter().map(|&id| organ.manuals[id].name.as_str()).collect();
        let Some(last) = names.len().checked_sub(1) else { return };
        let menu = middle(rect.cut_left(132.0, PADDING), ROW);
        let (picked, _) = widgets::menu(ui, menu, "Keyboard", &names, self.chosen.min(last));
        self.chosen = picked.unwrap_or(self.chosen).min(last);
        keyboard(ui, rect, scene, organ, played[self.chosen]);
    }
}

fn keyboard(ui: &Ui, rect: Rect, scene: &mut Scene, organ: &Definition, id: ManualId) {
    let compasses =
        || organ.manuals.iter().map(|manual| &manual.compass).filter(|it| !it.is_empty());
    let lowest = compasses().map(|compass| *compass.start()).min().unwrap_or(0);
    let highest = compasses().map(|compass| *compass.end()).max().unwrap_or(0);
    let keyboard = Keyboard {
        manual: &organ.manuals[id],
        salt: id.index(),
        span: lowest..=highest,
        down: scene.feed.gauges.keys.get(id.index()).copied().unwrap_or(0),
    };
    scene.held = scene.held.or(keyboard.show(ui, rect).map(|note| (id, note)));
}

/// Cuts the swell pedals, if there are any, off the right of `dock`.
fn swell_pedals(ui: &mut Ui, dock: &mut Rect, scene: &Scene, console: &Console) {
    let boxes = &console.organ().definition.enclosures;
    let count = boxes.len();
    if count == 0 {
        return;
    }
    let width = if count > MOST_PEDALS { 290.0 } else { 78.0 * count as f32 + 12.0 };
    let card = dock.cut_right(width, GAP);
    paint::card(ui.painter(), card);
    let inside = card.shrink2(vec2(6.0, 8.0));
    if count > MOST_PEDALS {
        return layout::list(ui, "swell pedals", inside, (count, 22.0), |ui, index, mut row| {
            row.cut_left(6.0, 0.0);
            widgets::label(
                ui,
                row.cut_left(122.0, 0.0),
                &boxes[EnclosureId::new(index)].name,
                serif(13.5),
                MUTED,
            );
            swell(ui, scene, console, EnclosureId::new(index), |dial| dial.slider(ui, row));
        });
    }
    for (mut cell, (id, enclosure)) in columns(inside, count, 2.0).zip(boxes.entries()) {
        let below = cell.cut_bottom(14.0, 3.0);
        paint::text(
            ui.painter(),
            below,
            Align2::CENTER_CENTER,
            &enclosure.name,
            serif(13.0),
            MUTED,
        );
        let shoe = Rect::from_center_size(cell.center(), vec2(52.0, cell.height()));
        swell(ui, scene, console, id, |dial| dial.pedal(ui, shoe));
    }
}

fn swell(
    ui: &Ui,
    scene: &Scene,
    console: &Console,
    id: EnclosureId,
    shape: impl FnOnce(Dial) -> Turn,
) {
    let name = words::target(&console.organ().definition, Target::Swell(id));
    let value = console.swell(id);
    let text = format!("{:.0} %", 100.0 * value);
    let dial = Dial {
        name: &name,
        salt: id.index(),
        value,
        default: 1.0,
        origin: 0.0,
        step: 0.05,
        text: &text,
    };
    let Turn { value, response } = shape(dial);
    value.inspect(|&opening| scene.session.move_swell(id, opening));
    if response.drag_stopped() || (value.is_some() && !response.dragged()) {
        scene.session.release_swell();
    }
    learnable(ui, console, Target::Swell(id), &response, |_| {});
    response.on_hover_text(format!("{name}: {text} open"));
}
