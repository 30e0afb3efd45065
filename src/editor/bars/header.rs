//! The name of the organ, the undo for settings, and the tabs.

use egui::{Align2, Painter, Rect, Role, Sense, Shape, Stroke, Ui, WidgetInfo, pos2, vec2};

use crate::editor::layout::{Cut, middle};
use crate::editor::pages::{Page, Pages, views};
use crate::editor::scene::Scene;
use crate::editor::theme::{
    BRASS, INK, IVORY, LINE, MUTED, PANEL, RAISED, ROW, TEXT, mix, sans, serif,
};
use crate::editor::widgets::{self, PushButton};
use crate::editor::{paint, words};

/// So much of the organ's name comes before the menu of panels.
const NAME_WIDTH: f32 = 190.0;

/// Shows the header.
pub fn header(ui: &Ui, rect: Rect, scene: &Scene, pages: &mut Pages) {
    let painter = ui.painter();
    paint::shade(painter, rect, mix(PANEL, RAISED, 0.7), PANEL);
    painter.hline(rect.x_range(), rect.bottom() - 0.5, Stroke::new(1.0, mix(LINE, BRASS, 0.3)));
    let mut rect = rect.shrink2(vec2(16.0, 0.0));
    pipes(painter, middle(rect.cut_left(29.0, 9.0), 28.0));
    let (is_narrow, revision) = (rect.width() < 1000.0, scene.session.last_revision());
    // In a narrow window the title makes room for the undo, and for the menu of panels.
    let has_panels = scene.pictures.may_have_panels();
    if !is_narrow || revision.is_none() && !has_panels {
        let title = paint::text(painter, rect, Align2::LEFT_CENTER, "Plenum", serif(23.0), BRASS);
        rect.cut_left(title.width(), 14.0);
    }
    painter.vline(
        rect.cut_left(1.0, 14.0).center().x,
        middle(rect, 20.0).y_range(),
        Stroke::new(1.0, LINE),
    );

    let margin = if is_narrow { 13.0 } else { 22.0 };
    for (page, name) in Page::ALL.into_iter().rev() {
        let place = rect.cut_right(paint::width(painter, name, sans(13.0)) + margin, 0.0);
        if tab(ui, place, name, pages.current() == page) {
            pages.turn_to(page, scene);
        }
    }
    let organ = scene.console.map(|console| console.organ());
    let warnings = organ.map_or(0, |organ| organ.warnings.len()) + scene.pictures.warnings().len();
    let count = words::count(warnings, "warning");
    let button = PushButton::new(&count).look(widgets::Look::Danger);
    let spare = if warnings > 0 { button.width(ui) + 12.0 } else { 0.0 };
    let name = organ.map_or("No organ yet", |organ| &organ.definition.name);
    let undo_text = revision.map(|name| format!("Undo {name}"));
    let undo = undo_text.as_deref().map(PushButton::new);
    if has_panels {
        let taken = paint::width(painter, name, serif(18.0)).min(NAME_WIDTH)
            + spare
            + undo.as_ref().map_or(0.0, |it| it.width(ui) + 10.0);
        // Where the organ's name needs the room, the menu is only an arrow.
        let free = rect.width() - taken - 14.0;
        let width = if free < 116.0 { 26.0 } else { free.min(170.0).floor() };
        if views::menu(ui, middle(rect.cut_right(width, 0.0), ROW - 2.0), scene) {
            pages.go_home();
        }
    }
    rect.cut_right(if has_panels { 8.0 } else { 12.0 }, 0.0);
    if let Some(undo) = undo {
        let place = middle(rect.cut_right(undo.width(ui), 10.0), ROW - 4.0);
        let tip = "Brings back the settings that this replaced.";
        if undo.show(ui, place).on_hover_text(tip).clicked() {
            scene.session.undo_revision();
        }
    }

    let written =
        widgets::label(ui, rect.with_max_x(rect.right() - spare), name, serif(18.0), TEXT);
    rect.cut_left(written.width(), 12.0);
    if warnings > 0
        && button.show(ui, middle(rect.cut_left(spare - 12.0, 0.0), ROW - 4.0)).clicked()
    {
        pages.turn_to(Page::Organ, scene);
    }
}

fn tab(ui: &Ui, rect: Rect, name: &str, is_current: bool) -> bool {
    let response = ui.interact(rect, ui.make_persistent_id(("tab", name)), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_current, name));
    let is_lit = is_current || response.hovered() || response.has_focus();
    paint::text(
        ui.painter(),
        rect,
        Align2::CENTER_CENTER,
        name,
        sans(13.0),
        if is_lit { IVORY } else { MUTED },
    );
    if is_current {
        ui.painter().rect_filled(rect.shrink2(vec2(8.0, 0.0)).cut_bottom(3.0, 0.0), 1.0, BRASS);
    }
    response.clicked()
}

/// The emblem: a tower of five pipes.
fn pipes(painter: &Painter, rect: Rect) {
    for (index, height) in [0.62, 0.8, 1.0, 0.8, 0.62].into_iter().enumerate() {
        let (left, mouth) = (rect.left() + 6.0 * index as f32, rect.bottom() - 7.0);
        let body = Rect::from_x_y_ranges(
            left..=left + 5.0,
            rect.bottom() - height * rect.height()..=mouth,
        );
        paint::shade(painter, body, mix(BRASS, IVORY, 0.5), BRASS);
        let foot =
            vec![body.left_bottom(), body.right_bottom(), pos2(left + 2.5, rect.bottom() + 1.0)];
        painter.add(Shape::convex_polygon(foot, mix(BRASS, INK, 0.2), Stroke::NONE));
        painter.hline(left + 1.0..=left + 4.0, mouth - 1.0, Stroke::new(2.0, INK));
    }
}
