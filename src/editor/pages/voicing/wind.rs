//! The kind of wind, and each division's pressure as it moves.

use egui::{Align2, Rect, Stroke, Ui, lerp, pos2};

use crate::control::Console;
use crate::editor::feed::PressureTrace;
use crate::editor::layout::{self, Cut, middle};
use crate::editor::pages::keys::from_the_top;
use crate::editor::scene::{Number, Scene};
use crate::editor::theme::{BRASS, FAINT, GAP, GRID, LINE, MUTED, PADDING, TEXT, sans, serif};
use crate::editor::{paint, widgets, words};
use crate::engine::WindMode;
use crate::organ::ManualId;

const MODES: [&str; 3] = ["Off", "Steady", "Flexible"];
const ROW_HEIGHTS: [f32; 2] = [44.0, 220.0];
/// The plots reach at least this far above and below the wind's own pressure, and grow by as much.
const RANGE_PERCENT: f32 = 5.0;

/// Shows the choices in a card's title line, and the pressures below.
pub fn show(ui: &mut Ui, [mut line, inside]: [Rect; 2], scene: &Scene, console: &Console) {
    let wind = &scene.session.parameters().wind;
    let (text, tip) = (
        format!("{:.0} %", wind.depth.value()),
        "How far chords move the pressure, against the usual.",
    );
    scene.dial(&wind.depth, Number { steps: 200.0, text, centred: false, tip }, |dial| {
        dial.slider(ui, line.cut_right(200.0, GAP))
    });
    let caption = paint::caption(ui.painter(), line, Align2::RIGHT_CENTER, "Depth");
    line.cut_right(caption.width(), 2.0 * PADDING);
    let tip = "A chord makes the held notes of its division dip and shake: a little on steady wind, \
        and three times as far on flexible wind.";
    let place = line.cut_right(widgets::segments_width(ui, &MODES), GAP);
    scene.choice(&wind.mode, tip, |name, at| widgets::segments(ui, place, name, &MODES, at));

    let organ = console.definition();
    let divisions: Vec<_> = from_the_top(organ).filter(|&id| organ.has_stops(id)).collect();
    let trace = &scene.feed.pressure;
    let widest =
        divisions.iter().flat_map(|&id| trace.percents(id)).map(f32::abs).fold(0.0, f32::max);
    let range = RANGE_PERCENT * (widest / RANGE_PERCENT).ceil().max(1.0);
    let [least, most] = ROW_HEIGHTS;
    let height = (inside.height() / divisions.len().max(1) as f32).floor().clamp(least, most);
    let is_off = wind.mode.value() == WindMode::Off;
    layout::list(
        ui,
        "pressures",
        inside,
        layout::Rows { count: divisions.len(), height },
        |ui, index, row| {
            let (id, mut row) = (divisions[index], middle(row, height - 6.0));
            let (name, side) = (&organ.manuals[id].name, row.cut_left(0.16 * row.width(), GAP));
            paint::text(ui.painter(), side, Align2::LEFT_CENTER, name, serif(15.0), TEXT);
            let now =
                format!("{} %", words::signed(trace.percents(id).next_back().unwrap_or(0.0), 1));
            paint::text(
                ui.painter(),
                row.cut_right(56.0, GAP),
                Align2::RIGHT_CENTER,
                &now,
                sans(12.0),
                MUTED,
            );
            plot(ui, row, trace, id, range);
            widgets::announce(ui, row, &format!("Pressure of {name}: {now}"));
            if is_off && index == 0 {
                let (place, text) =
                    (row.with_max_y(row.center().y), "The wind stands still while it is off.");
                paint::text(ui.painter(), place, Align2::CENTER_CENTER, text, sans(11.5), FAINT);
            }
        },
    );
}

/// The last four seconds, within so many percent.
fn plot(ui: &Ui, rect: Rect, trace: &PressureTrace, division: ManualId, range: f32) {
    let (painter, inside) = (ui.painter(), rect.shrink(4.0));
    paint::well(painter, rect);
    for second in 1..4 {
        let x = lerp(inside.x_range(), second as f32 / 4.0);
        painter.vline(x, inside.y_range(), Stroke::new(1.0, GRID));
    }
    painter.hline(inside.x_range(), inside.center().y, Stroke::new(1.0, LINE));
    paint::text(painter, inside, Align2::LEFT_TOP, &format!("±{range:.0} %"), sans(10.0), FAINT);
    let points = trace.percents(division).enumerate().map(|(at, percent)| {
        let across = at as f32 / (PressureTrace::READINGS - 1) as f32;
        pos2(lerp(inside.x_range(), across), lerp(inside.y_range(), 0.5 - 0.5 * percent / range))
    });
    painter.line(points.collect(), Stroke::new(1.5, BRASS));
}
