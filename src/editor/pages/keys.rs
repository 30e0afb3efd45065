//! The foot of a page: the keyboards and the swell pedals.

use egui::{Rect, Ui, vec2};

use super::swell_pedals;
use crate::control::ConsolePart;
pub(crate) use crate::control::from_the_top;
use crate::editor::layout::{Cut, middle, rows};
use crate::editor::paint;
use crate::editor::scene::{Scene, learnable};
use crate::editor::theme::{GAP, MUTED, PADDING, ROW, serif};
use crate::editor::widgets::{self, KeyboardWidget};
use crate::organ::{Definition, Id, ManualId};

/// If the keyboards need more than this share of the page, one is shown at a time.
const MOST_OF_PAGE: f32 = 0.26;

/// Whether a manual has keys, and is not reached by couplers alone.
fn is_played(organ: &Definition, id: ManualId) -> bool {
    !organ.manuals[id].compass.is_empty()
}

/// Remembers which keyboard is shown where there is room for one only.
#[derive(Default)]
pub struct KeyboardStrip {
    chosen: usize,
}

impl KeyboardStrip {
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
        swell_pedals::show(ui, &mut dock, scene, console);
        paint::card(ui.painter(), dock);
        let inside = dock.shrink2(vec2(PADDING, 8.0));
        if !all_fit {
            return self.chooser(ui, middle(inside, 46.0), scene);
        }
        let width =
            |&id: &ManualId| paint::width(ui.painter(), &organ.manuals[id].name, serif(14.5));
        let widest = played.iter().map(width).fold(0.0, f32::max) + 2.0;
        for (mut row, id) in rows(inside, count, 4.0).zip(played) {
            let name = row.cut_left(widest.clamp(96.0, 180.0), GAP);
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
    let keyboard = KeyboardWidget {
        manual: &organ.manuals[id],
        salt: id.index(),
        span: lowest..=highest,
        down: scene.feed.gauges.keys.get(id.index()).copied().unwrap_or(0),
    };
    let Some((held, response)) = keyboard.show(ui, rect) else { return };
    scene.held = scene.held.or(held.map(|note| (id, note)));
    learnable(ui, scene, ConsolePart::Keyboard(id), &response, |_| {});
}
