//! The voicing curve, which is dragged right on the spectrum.

use egui::{Align2, Rect, Shape, Stroke, Ui, lerp, pos2, vec2};

use crate::editor::feed::scale;
use crate::editor::scene::{Number, Scene};
use crate::editor::theme::{SKY, TEXT, sans};
use crate::editor::{paint, words};
use crate::engine::{BAND_HZ, voicing_db};

/// The most that a band lifts or cuts.
const RANGE_DB: f32 = 12.0;
/// The share of the plot's height that the whole range takes.
const REACH: f32 = 0.6;

/// Shows the curve over `plot`, and its scale on the right.
pub fn show(ui: &Ui, plot: Rect, scene: &Scene) {
    let (parameters, painter) = (scene.session.parameters(), ui.painter());
    let bands_db = parameters.bands().map(|band| band.value());
    let is_heard = parameters.resynthesis.value();
    let travel = REACH * plot.height();
    let at = |across, db: f32| {
        pos2(lerp(plot.x_range(), across), plot.center().y - 0.5 * travel * db / RANGE_DB)
    };
    for db in [RANGE_DB, 0.0, -RANGE_DB] {
        let place = Rect::from_center_size(at(1.0, db) + vec2(23.0, 0.0), vec2(34.0, 14.0));
        let text = if db == 0.0 { "0 dB".into() } else { words::signed(db, 0) };
        paint::text(
            painter,
            place,
            Align2::LEFT_CENTER,
            &text,
            sans(10.0),
            SKY.gamma_multiply(0.8),
        );
    }
    let steps = (0..=200).map(|step| step as f32 / 200.0);
    let line: Vec<_> =
        steps.map(|across| at(across, voicing_db(&bands_db, scale::hz_at(across)))).collect();
    let title =
        if is_heard { "Voicing curve" } else { "Voicing curve: silent until resynthesis is on" };
    let corner = plot.shrink2(vec2(8.0, 5.0));
    paint::text(painter, corner, Align2::RIGHT_TOP, title, sans(10.5), SKY.gamma_multiply(0.8));
    if is_heard {
        paint::fill_to(painter, &line, plot.center().y, |_| SKY.gamma_multiply(0.1));
        painter.line(line, Stroke::new(1.8, SKY));
    } else {
        painter.extend(Shape::dashed_line(
            &line,
            Stroke::new(1.2, SKY.gamma_multiply(0.55)),
            5.0,
            4.0,
        ));
    }
    for ((band, db), hz) in parameters.bands().into_iter().zip(bands_db).zip(BAND_HZ) {
        let text = format!("{} dB at {}", words::signed(db, 1), words::frequency(hz));
        let tip = format!("{text}. Drag up or down.");
        let centre = at(scale::across(hz), db);
        scene.dial(
            band,
            Number { steps: 48.0, text: text.clone(), centred: true, tip: &tip },
            |dial| {
                let turn = dial.handle(ui, centre, travel);
                if turn.response.dragged() {
                    paint::tag(painter, plot, centre, &text, TEXT);
                }
                turn
            },
        );
    }
}
