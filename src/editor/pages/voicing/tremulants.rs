//! The rate, depth and wander of each synthetic tremulant.

use egui::{Align2, Rect, Ui};

use crate::control::{Console, Target};
use crate::editor::layout::{self, Cut, SCROLL_BAR, columns, middle};
use crate::editor::scene::Scene;
use crate::editor::theme::{FAINT, GAP, PADDING, TEXT, sans, serif};
use crate::editor::widgets::{self, Dial, PushButton};
use crate::editor::{paint, words};
use crate::engine::TremulantVoicing;
use crate::organ::{Id, TremulantId, TremulantKind};

const ROW_HEIGHT: f32 = 30.0;
const HEADS_HEIGHT: f32 = 18.0;
const MOST_ROWS: usize = 4;
/// In the order of a voicing's values: the name, the unit and the step.
const ASPECTS: [(&str, &str, f32); 3] =
    [("Rate", "Hz", 0.1), ("Depth", "%", 0.5), ("Wander", "%", 0.5)];

/// The places of a row's name, its three sliders and its switch.
fn cells(mut row: Rect) -> (Rect, Vec<Rect>, Rect) {
    let (name, switch) = (row.cut_left(0.24 * row.width(), GAP), row.cut_right(56.0, GAP));
    (name, columns(row, ASPECTS.len(), GAP).collect(), switch)
}

/// Cuts the room for them off the foot of `inside`, and shows them there.
pub fn show(ui: &mut Ui, inside: &mut Rect, scene: &Scene, console: &Console) {
    let tremulants =
        console.definition().tremulants.entries().filter_map(|(id, it)| match it.kind {
            TremulantKind::Synthetic { period_ms, depth, .. } => {
                Some((id, [1000.0 / period_ms.max(1.0), 100.0 * depth, 0.0]))
            }
            TremulantKind::Sampled => None,
        });
    let tremulants: Vec<_> = tremulants.collect();
    if tremulants.is_empty() {
        let text = "This organ has no synthetic tremulant to adjust.";
        widgets::label(ui, inside.cut_bottom(HEADS_HEIGHT, GAP), text, sans(11.5), FAINT);
        return;
    }
    let rows = tremulants.len().min(MOST_ROWS);
    let mut rect = inside.cut_bottom(HEADS_HEIGHT + rows as f32 * ROW_HEIGHT, PADDING);
    let mut heads = rect.cut_top(HEADS_HEIGHT, 0.0);
    if tremulants.len() > rows {
        heads.cut_right(SCROLL_BAR, 0.0);
    }
    let (name, sliders, _) = cells(heads);
    for (cell, head) in sliders.into_iter().zip(ASPECTS.map(|it| it.0)).chain([(name, "Tremulant")])
    {
        paint::caption(ui.painter(), cell, Align2::LEFT_CENTER, head);
    }
    let rows = layout::Rows { count: tremulants.len(), height: ROW_HEIGHT };
    layout::list(ui, "tremulants", rect, rows, |ui, index, place| {
        let (id, own) = tremulants[index];
        row(ui, middle(place, 22.0), scene, console, id, own);
    });
}

/// `own` has the set's values.
fn row(ui: &Ui, rect: Rect, scene: &Scene, console: &Console, id: TremulantId, own: [f32; 3]) {
    let (control, (label, sliders, switch)) = (console.tremulant_control(id), cells(rect));
    let name =
        control.map_or("Tremulant".to_owned(), |it| words::target(console, Target::Control(it)));
    widgets::label(ui, label, &name, serif(14.5), TEXT);
    if let Some(control) = control {
        let (is_on, title) = (console.is_drawn(control), format!("Try {name}"));
        let button = PushButton::new(if is_on { "On" } else { "Off" }).named(&title, id.index());
        if button.on(is_on).show(ui, switch).clicked() {
            scene.session.draw(control, !is_on);
        }
    }
    for (aspect, cell) in sliders.into_iter().enumerate() {
        let ((what, unit, step), [least, most]) =
            (ASPECTS[aspect], TremulantVoicing::RANGES[aspect]);
        let share = |value: f32| ((value - least) / (most - least)).clamp(0.0, 1.0);
        let mut values = console.tremulant_voicing(id).values();
        let value = values[aspect].unwrap_or(own[aspect]);
        let dial = Dial {
            name: &format!("{what} of {name}"),
            salt: id.index(),
            value: share(value),
            default: share(own[aspect]),
            origin: share(own[aspect]),
            step: step / (most - least),
            text: &format!("{value:.1} {unit}"),
        };
        let turn = dial.slider(ui, cell);
        if turn.response.on_hover_text("Double-click for the set's own.").double_clicked() {
            values[aspect] = None;
            let voicing = TremulantVoicing::of(values);
            scene.session.revise("reset", |console| console.set_tremulant_voicing(id, voicing));
        } else if let Some(share) = turn.value {
            let stepped = ((least + share * (most - least)) / step).round() / step.recip();
            values[aspect] = Some(stepped.clamp(least, most));
            console.set_tremulant_voicing(id, TremulantVoicing::of(values));
        }
    }
}
