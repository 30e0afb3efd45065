//! The whole pipe: attack, loops, cue and release, with its alignment points and playheads.

use egui::{Align2, Color32, Mesh, Painter, Rangef, Rect, Shape, Stroke, Ui, lerp, pos2, vec2};

use super::study::{Stretch, Study, extremes};
use crate::editor::layout::Cut;
use crate::editor::theme::{
    ALERT, BRASS, FAINT, GRID, IVORY, LINE, SKY, VERDIGRIS, WELL, mix, sans,
};
use crate::editor::{paint, widgets, words};

/// A stretch of a recording, and the width that it is drawn across.
struct Span<'a>(&'a Stretch, Rangef);

impl Span<'_> {
    fn x(&self, frame: f64) -> f32 {
        let frames = &self.0.frames;
        let share = (frame - f64::from(frames.start)) / frames.len().max(1) as f64;
        lerp(self.1, share.clamp(0.0, 1.0) as f32)
    }
}

/// Shows the card.
pub fn show(ui: &Ui, rect: Rect, study: &Study, playheads: [Option<f32>; 2]) {
    let painter = ui.painter();
    let (line, mut inside) = paint::titled_card(painter, rect, "Recording");
    let colours = [
        ("Loop", SKY),
        ("Cue and release", VERDIGRIS),
        ("Alignment points", IVORY),
        ("Key-up", ALERT),
    ];
    widgets::label(ui, super::legend(ui, line, &colours), &study.sound.file, sans(11.0), FAINT);
    let axis = inside.cut_bottom(13.0, 2.0);
    paint::well(painter, inside);
    let plot = inside.shrink2(vec2(8.0, 5.0));

    let [attack, release] = &study.stretches;
    let seconds = attack.seconds + release.seconds;
    let cue = lerp(plot.x_range(), (attack.seconds / seconds) as f32);
    let spans = [
        Span(attack, Rangef::new(plot.left(), cue)),
        Span(release, Rangef::new(cue, plot.right())),
    ];
    time(painter, plot, axis, seconds as f32);

    let mut wave = plot;
    let lane = wave.cut_bottom((0.2 * plot.height()).min(40.0), 4.0);
    let loops = study.attack().loops();
    let brackets = wave.cut_top(4.0 * loops.len().min(4) as f32, 2.0);
    for (index, round) in loops.iter().enumerate() {
        let across = spans[0].x(round.start.into())..=spans[0].x(round.end.into());
        let is_played = index == study.splice.from.loop_index;
        if is_played {
            let band = Rect::from_x_y_ranges(across.clone(), plot.top()..=wave.bottom());
            painter.rect_filled(band, 0.0, SKY.gamma_multiply(0.09));
        }
        let colour = if is_played { SKY } else { mix(WELL, SKY, 0.45) };
        painter.hline(
            across,
            brackets.top() + 4.0 * (index % 4) as f32 + 1.0,
            Stroke::new(2.0, colour),
        );
    }
    let [low, high] =
        extremes(&[attack.outline.as_flattened(), release.outline.as_flattened()].concat());
    for (span, colour) in spans.iter().zip([BRASS, VERDIGRIS]) {
        let place = Rect::from_x_y_ranges(span.1, wave.y_range());
        band(painter, place, &span.0.outline, high.max(-low), mix(WELL, colour, 0.5));
        band(painter, place, &span.0.body, high.max(-low), mix(WELL, colour, 0.85));
    }

    painter.hline(spans[0].1, lane.bottom(), Stroke::new(1.0, LINE));
    for &(frame, correlation) in &study.points {
        let x = painter.round_to_pixel_center(spans[0].x(frame));
        let top = lane.bottom() - lane.height() * correlation.clamp(0.0, 1.0);
        painter.vline(x, top..=lane.bottom(), Stroke::new(1.0, IVORY.gamma_multiply(0.22)));
        painter.circle_filled(pos2(x, top), 1.2, IVORY);
    }
    let place = Rect::from_x_y_ranges(spans[0].1, lane.y_range());
    widgets::announce(ui, place, "Alignment points").on_hover_text(
        "A selection of the places at which the release fits in from its first frame. \
        The height of each is its correlation, up to 1.",
    );

    let from = study.splice.from;
    let key_up = spans[0].x(study.attack().course(from.loop_index).frame_at(from.position));
    for (x, colour) in [(cue, VERDIGRIS), (key_up, ALERT)] {
        painter.vline(x, plot.y_range(), Stroke::new(1.5, colour));
        let flag =
            [vec2(-4.5, -2.0), vec2(4.5, -2.0), vec2(0.0, 5.0)].map(|to| pos2(x, plot.top()) + to);
        painter.add(Shape::convex_polygon(flag.into(), colour, Stroke::NONE));
    }
    for (span, frame) in spans.iter().zip(playheads) {
        let Some(x) = frame.map(|frame| span.x(frame.into())) else { continue };
        painter.vline(x, plot.y_range(), Stroke::new(5.0, IVORY.gamma_multiply(0.18)));
        painter.vline(x, plot.y_range(), Stroke::new(1.5, Color32::WHITE));
        widgets::announce(ui, Rect::from_x_y_ranges(x..=x, plot.y_range()), "Playhead");
    }
    let summary = format!("Waveform with {}", words::count(loops.len(), "loop"));
    widgets::announce(ui, wave, &summary);
}

fn time(painter: &Painter, plot: Rect, axis: Rect, seconds: f32) {
    let steps = [0.1, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 30.0, 60.0];
    let step =
        steps.into_iter().find(|step| step / seconds * plot.width() > 64.0).unwrap_or(seconds);
    for tick in (0..100).map(|tick| tick as f32 * step).take_while(|&tick| tick < 0.98 * seconds) {
        let x = painter.round_to_pixel_center(lerp(plot.x_range(), tick / seconds));
        painter.vline(x, plot.y_range(), Stroke::new(1.0, GRID));
        let place = Rect::from_center_size(pos2(x, axis.center().y), vec2(48.0, axis.height()));
        let text = format!("{} s", (100.0 * tick).round() / 100.0);
        paint::text(painter, place, Align2::CENTER_CENTER, &text, sans(10.0), FAINT);
    }
}

/// Fills between the extremes of each column, with `peak` at the edge of `rect`.
pub fn band(painter: &Painter, rect: Rect, outline: &[[f32; 2]], peak: f32, colour: Color32) {
    let mut mesh = Mesh::default();
    let x = |column: usize| lerp(rect.x_range(), column as f32 / outline.len() as f32);
    let y =
        |sample: f32| rect.center().y - 0.5 * rect.height() * sample / peak.max(f32::MIN_POSITIVE);
    for (column, &[low, high]) in outline.iter().enumerate() {
        mesh.add_colored_rect(
            Rect::from_x_y_ranges(x(column)..=x(column + 1), y(high) - 0.5..=y(low) + 0.5),
            colour,
        );
    }
    painter.add(mesh);
}
