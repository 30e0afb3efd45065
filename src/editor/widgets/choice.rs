//! One of several: side by side, or in a menu.

use egui::{
    Align2, Popup, Rect, Response, Role, ScrollArea, Sense, Stroke, TextWrapMode, Ui, WidgetInfo,
    vec2,
};

use crate::editor::layout::{Cut, columns};
use crate::editor::paint;
use crate::editor::theme::{BRASS, INK, IVORY, LINE, MUTED, RAISED, TEXT, WELL, mix, sans};

/// The width that shows every one of these [`segments`] whole.
pub fn segments_width(ui: &Ui, options: &[impl AsRef<str>]) -> f32 {
    let widths = options.iter().map(|each| paint::width(ui.painter(), each.as_ref(), sans(12.0)));
    options.len() as f32 * (widths.fold(0.0, f32::max) + 18.0) + 4.0
}

/// Every option at once. Returns the one that was clicked, and the response of them all.
pub fn segments(
    ui: &Ui,
    rect: Rect,
    name: &str,
    options: &[impl AsRef<str>],
    chosen: usize,
) -> (Option<usize>, Response) {
    paint::plate(ui.painter(), rect, 6.0, WELL, LINE);
    let mut all = ui.interact(rect, ui.make_persistent_id(name), Sense::hover());
    let mut clicked = None;
    for (index, cell) in columns(rect.shrink(2.0), options.len(), 0.0).enumerate() {
        let option = options[index].as_ref();
        let response = ui.interact(cell, all.id.with(index), Sense::click());
        response.widget_info(|| {
            let label = format!("{name}: {option}");
            WidgetInfo::selected(Role::RadioButton, true, index == chosen, label)
        });
        let (fill, ink) = match (index == chosen, response.hovered()) {
            (true, _) => (BRASS, INK),
            (_, true) => (RAISED, TEXT),
            _ => (WELL, MUTED),
        };
        ui.painter().rect_filled(cell, 4.0, fill);
        paint::text(ui.painter(), cell.shrink(2.0), Align2::CENTER_CENTER, option, sans(12.0), ink);
        super::show_focus(ui, &response);
        clicked = clicked.or(response.clicked().then_some(index));
        all |= response;
    }
    (clicked, all)
}

/// The chosen option, which opens a list of them all. Returns the one that was picked from it.
pub fn menu(
    ui: &Ui,
    rect: Rect,
    name: &str,
    options: &[impl AsRef<str>],
    chosen: usize,
) -> (Option<usize>, Response) {
    let response = ui.interact(rect, ui.make_persistent_id(name), Sense::click());
    let current = options.get(chosen).map_or("", AsRef::as_ref);
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(current.to_owned()),
        ..WidgetInfo::labeled(Role::ComboBox, true, name)
    });
    let fill = if response.hovered() { mix(RAISED, IVORY, 0.1) } else { RAISED };
    paint::plate(ui.painter(), rect, 5.0, fill, LINE);
    let mut inside = rect.shrink2(vec2(9.0, 0.0));
    let arrow = inside.cut_right(8.0, 4.0).center();
    let chevron = [vec2(-3.5, -1.5), vec2(0.0, 2.0), vec2(3.5, -1.5)].map(|to| arrow + to);
    ui.painter().line(chevron.into(), Stroke::new(1.4, MUTED));
    if inside.width() > 0.0 {
        paint::text(ui.painter(), inside, Align2::LEFT_CENTER, current, sans(12.0), TEXT);
    }
    super::show_focus(ui, &response);

    let mut picked = None;
    Popup::menu(&response).id(response.id.with("options")).gap(3.0).show(|ui| {
        ui.set_min_width(rect.width() - 16.0);
        ui.style_mut().wrap_mode = Some(TextWrapMode::Extend);
        ScrollArea::vertical().max_height(300.0).show(ui, |ui| {
            for (index, option) in options.iter().enumerate() {
                if ui.selectable_label(index == chosen, option.as_ref()).clicked() {
                    picked = Some(index);
                }
            }
        });
    });
    (picked, response)
}
