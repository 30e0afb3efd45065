//! The spectrogram, which runs down from the spectrum on the same axis.

use egui::{Align2, Color32, Rect, Role, Sense, Shape, Stroke, Ui, WidgetInfo, lerp, pos2, vec2};

use super::plot;
use crate::editor::feed::{Spectrogram, scale};
use crate::editor::theme::{FAINT, VERDIGRIS, WELL, sans};
use crate::editor::{paint, words};

/// Shows it in `rect`, with the time on the left and the key-ups marked.
pub fn show(ui: &Ui, rect: Rect, spectrogram: &mut Spectrogram) {
    let painter = ui.painter();
    let (texture, [newest, oldest]) = spectrogram.picture(ui.ctx());
    // The texture wraps round, so its very edges are left out, and the rest keeps its place.
    painter.image(
        texture,
        rect.shrink2(vec2(0.001 * rect.width(), 0.0)),
        Rect::from_min_max(pos2(0.001, newest), pos2(0.999, oldest)),
        Color32::WHITE,
    );
    let y = |age: f32| lerp(rect.y_range(), age / Spectrogram::SECONDS);
    for age in [2.0, 4.0, 6.0] {
        let place = Rect::from_center_size(pos2(rect.left() - 23.0, y(age)), vec2(34.0, 14.0));
        paint::text(painter, place, Align2::RIGHT_CENTER, &format!("−{age} s"), sans(10.0), FAINT);
    }
    let mut last = f32::INFINITY;
    for (age, hz) in spectrogram.marks() {
        let (across, y) = (scale::across(hz).clamp(0.0, 1.0), y(age));
        let x = lerp(rect.x_range(), across);
        painter.circle(pos2(x, y), 2.5, VERDIGRIS, Stroke::new(1.0, WELL));
        if (std::mem::replace(&mut last, y) - y).abs() > 0.5 {
            let tip = pos2(rect.right() + 2.0, y);
            let arrow = vec![tip, tip + vec2(7.0, -3.0), tip + vec2(7.0, 3.0)];
            painter.add(Shape::convex_polygon(arrow, VERDIGRIS, Stroke::NONE));
        }
    }
    let legend = Rect::from_min_size(rect.right_top() + vec2(3.0, -19.0), vec2(40.0, 14.0));
    paint::text(painter, legend, Align2::LEFT_CENTER, "Key-up", sans(10.0), VERDIGRIS);

    let response = ui.interact(rect, ui.make_persistent_id("spectrogram"), Sense::hover());
    response.widget_info(|| {
        let name =
            format!("Spectrogram with {}", words::count(spectrogram.marks().count(), "key-up"));
        WidgetInfo::labeled(Role::Image, true, name)
    });
    if let Some(pointer) = response.hover_pos() {
        let place = (pointer - rect.min) / rect.size();
        let age = place.y * Spectrogram::SECONDS;
        let level = plot::level(spectrogram.level_db(place.x, age));
        let text =
            format!("{}  ·  {level}  ·  {age:.1} s ago", words::pitch(scale::hz_at(place.x)));
        plot::read_out(ui, rect, pointer, &text);
    }
}
