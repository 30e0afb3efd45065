//! Draws a spectrum on a logarithmic axis, with its grid and read-out.

use egui::{
    Align2, Color32, Mesh, Painter, Pos2, Rect, Role, Sense, Stroke, Ui, Vec2, WidgetInfo, lerp,
    pos2, vec2,
};

use crate::editor::feed::scale::{self, FLOOR_DB, Spacing};
use crate::editor::feed::{SingleFrame, Spectrum};
use crate::editor::theme::{BRASS, FAINT, GRID, IVORY, LINE, MUTED, TEXT, VERDIGRIS, mix, sans};
use crate::editor::{paint, words};

/// The width of a column of a trace.
const COLUMN: f32 = 1.25;

/// The place of a spectrum. In a signed one, levels grow both ways from the middle.
pub struct Plot {
    /// What the axes span.
    pub rect: Rect,
    /// Whether it shows coefficients.
    pub signed: bool,
}

impl Plot {
    fn x(&self, hz: f32) -> f32 {
        lerp(self.rect.x_range(), scale::across(hz))
    }

    fn base(&self) -> f32 {
        if self.signed { self.rect.center().y } else { self.rect.bottom() }
    }

    fn y(&self, db: f32) -> f32 {
        lerp(self.rect.top()..=self.base(), (db / FLOOR_DB).clamp(0.0, 1.0))
    }

    fn trace(&self, levels_db: &[f32], spacing: Spacing) -> Vec<Pos2> {
        let columns = ((self.rect.width() / COLUMN) as usize).max(1);
        let x = |column: usize| lerp(self.rect.x_range(), (column as f32 + 0.5) / columns as f32);
        let levels = spacing.spread(levels_db, columns).into_iter().enumerate();
        levels.map(|(column, db)| pos2(x(column), self.y(db))).collect()
    }

    /// Strokes the parts of a trace that are above the floor.
    fn stroke(&self, painter: &Painter, trace: &[Pos2], stroke: Stroke) {
        let is_up = |point: &Pos2| point.y < self.base() - 0.01;
        for run in trace.chunk_by(|a, b| is_up(a) || is_up(b)).filter(|run| run.len() > 1) {
            painter.line(run.to_vec(), stroke);
        }
    }

    /// A line for each C, named in `axis`.
    pub fn notes(&self, painter: &Painter, axis: Rect) {
        for note in (12..=132).step_by(12) {
            let hz = words::note_hz(note as f32);
            let x = painter.round_to_pixel_center(self.x(hz));
            painter.vline(
                x,
                self.rect.y_range(),
                Stroke::new(1.0, if note == 60 { LINE } else { GRID }),
            );
            let place = Rect::from_center_size(pos2(x, axis.center().y), vec2(28.0, axis.height()));
            paint::text(
                painter,
                place,
                Align2::CENTER_CENTER,
                &words::note(note),
                sans(10.5),
                MUTED,
            );
        }
        painter.hline(self.rect.x_range(), self.base(), Stroke::new(1.0, LINE));
    }

    /// A line for each step of level, named on the left.
    pub fn levels(&self, painter: &Painter) {
        let fits = |step: &usize| self.y(-(*step as f32)) - self.rect.top() >= 20.0;
        let step = [12, 24, 36].into_iter().find(fits).unwrap_or(54);
        for db in (0..-FLOOR_DB as usize - step / 2).step_by(step).map(|down| -(down as f32)) {
            let mirrored = self.signed.then(|| 2.0 * self.base() - self.y(db));
            for y in mirrored.into_iter().chain([self.y(db)]) {
                painter.hline(
                    self.rect.x_range(),
                    painter.round_to_pixel_center(y),
                    Stroke::new(1.0, GRID),
                );
                let text = if db == 0.0 { "0 dB".into() } else { words::signed(db, 0) };
                let place =
                    Rect::from_center_size(pos2(self.rect.left() - 23.0, y), vec2(34.0, 14.0));
                paint::text(painter, place, Align2::RIGHT_CENTER, &text, sans(10.0), FAINT);
            }
        }
    }

    /// The steady magnitude.
    pub fn magnitude(&self, painter: &Painter, spectrum: &Spectrum) {
        let trace = self.trace(&spectrum.levels_db, spectrum.spacing);
        let glow =
            |y: f32| BRASS.gamma_multiply(0.07 + 0.6 * (self.base() - y) / self.rect.height());
        paint::fill_to(painter, &trace, self.base(), glow);
        self.stroke(painter, &trace, Stroke::new(1.3, BRASS));
    }

    /// The held peaks.
    pub fn peaks(&self, painter: &Painter, spectrum: &Spectrum) {
        let trace = self.trace(&spectrum.peaks_db, spectrum.spacing);
        self.stroke(painter, &trace, Stroke::new(1.0, IVORY.gamma_multiply(0.3)));
    }

    /// The smooth envelope.
    pub fn envelope(&self, painter: &Painter, levels_db: &[f32], spacing: Spacing) {
        self.stroke(painter, &self.trace(levels_db, spacing), Stroke::new(1.8, VERDIGRIS));
    }

    /// A bar for each coefficient: up if it is positive, and down if it is negative.
    pub fn coefficients(&self, painter: &Painter, frame: &SingleFrame) {
        let mut mesh = Mesh::default();
        let edge = |bin: usize| {
            self.x((bin as f32 * frame.bin_hz).max(1.0))
                .clamp(self.rect.left(), self.rect.right())
                .round()
        };
        let (mut left, mut extremes) = (self.rect.left(), [0.0_f32; 2]);
        for (bin, &value) in frame.coefficients.iter().enumerate() {
            extremes = [extremes[0].max(value), extremes[1].min(value)];
            let right = edge(bin + 1);
            if right > left {
                let [up, down] = std::mem::take(&mut extremes)
                    .map(|it| self.base() - self.y(scale::db(it * it)));
                let across = left..=if right - left > 2.5 { right - 1.0 } else { right };
                let bar = |from, to| {
                    Rect::from_x_y_ranges(across.clone(), self.base() + from..=self.base() + to)
                };
                mesh.add_colored_rect(bar(-up, 0.0), BRASS.gamma_multiply(0.85));
                mesh.add_colored_rect(
                    bar(0.0, down),
                    mix(BRASS, Color32::from_rgb(0xC8, 0x50, 0x38), 0.7),
                );
                left = right;
            }
        }
        painter.add(mesh);
    }

    /// The frequency, note and level under the pointer, or in a signed plot the frame's coefficient.
    pub fn read_out(&self, ui: &Ui, spectrum: &Spectrum, frame: &SingleFrame) {
        let response = ui.interact(self.rect, ui.make_persistent_id("spectrum"), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Live spectrum"));
        let Some(pointer) = response.hover_pos() else { return };
        let hz = scale::hz_at((pointer.x - self.rect.left()) / self.rect.width());
        let trace = self.trace(&spectrum.levels_db, spectrum.spacing);
        let column = (scale::across(hz) * trace.len() as f32) as usize;
        let steady = trace.get(column).map_or(FLOOR_DB, |at| {
            FLOOR_DB * (at.y - self.rect.top()) / (self.base() - self.rect.top())
        });
        let level = match frame.coefficients.get((hz / frame.bin_hz) as usize) {
            Some(&value) if self.signed => words::signed(value, 5),
            _ => level(steady),
        };
        if !self.signed {
            ui.painter().circle_filled(pos2(pointer.x, self.y(steady)), 3.0, IVORY);
        }
        read_out(ui, self.rect, pointer, &format!("{}  ·  {level}", words::pitch(hz)));
    }
}

/// A level in words.
pub fn level(db: f32) -> String {
    if db > FLOOR_DB + 0.05 { format!("{} dB", words::signed(db, 1)) } else { "silent".into() }
}

/// A hairline through the pointer, with a tag over all else.
pub fn read_out(ui: &Ui, plot: Rect, pointer: Pos2, text: &str) {
    ui.painter().vline(pointer.x, plot.y_range(), Stroke::new(1.0, IVORY.gamma_multiply(0.35)));
    let above =
        ui.layer_painter(egui::LayerId::new(egui::Order::Foreground, ui.make_persistent_id("tag")));
    paint::tag(&above, plot, pointer, text, TEXT);
    crate::editor::widgets::announce(ui, Rect::from_min_size(plot.min, Vec2::ZERO), text);
}
