//! The crescendo: its pedal, and what each of its steps adds.

use egui::{Align2, Rect, Ui};

use crate::control::{Console, ConsolePart, Target};
use crate::editor::layout::{self, Cut, SCROLL_BAR, columns, middle};
use crate::editor::pages::keys::from_the_top;
use crate::editor::scene::{Scene, learnable};
use crate::editor::theme::{GAP, MUTED, PADDING, ROW, serif};
use crate::editor::widgets::{self, Dial, PushButton, Turn};
use crate::editor::{paint, words};
use crate::organ::{CRESCENDO_STEPS, ControlId, Id};

const NAMES: f32 = 112.0;

/// The pedal, as a slider with its caption.
pub fn pedal(ui: &Ui, mut rect: Rect, scene: &Scene, console: &Console) {
    let caption = paint::caption(ui.painter(), rect, Align2::LEFT_CENTER, "Cresc.");
    rect.cut_left(caption.width(), 6.0);
    let (text, steps) = (&console.crescendo_step().to_string(), CRESCENDO_STEPS as f32);
    // MIDI moves the pedal and not the parameter.
    let (name, value, step) = ("Crescendo", console.crescendo(), 1.0 / steps);
    let dial = Dial { name, salt: 0, value, default: 0.0, origin: 0.0, step, text };
    let Turn { value, response } = dial.slider(ui, rect);
    if let Some(position) = value {
        scene.session.move_crescendo((position * steps).round() / steps);
    }
    if response.drag_stopped() || (value.is_some() && !response.dragged()) {
        scene.session.release_swell();
    }
    learnable(ui, scene, ConsolePart::Crescendo, &response, |_| {});
    response.on_hover_text(
        "Adds stops to those that are drawn, in 32 steps. The Setter page has what each adds.",
    );
}

/// Shows the card, with the step from 0 that is being edited.
pub fn card(ui: &mut Ui, rect: Rect, scene: &Scene, console: &Console, chosen: &mut usize) {
    let (mut line, mut inside) = paint::titled_card(ui.painter(), rect, "Crescendo");
    for (column, step) in columns(inside.cut_top(22.0, GAP), CRESCENDO_STEPS, 1.0).zip(1..) {
        let name = format!("Crescendo step {step}");
        let response = PushButton::new("").named(&name, 0).on(step == *chosen + 1).show(ui, column);
        if step <= console.crescendo_step() {
            ui.painter().hline(
                column.x_range(),
                column.bottom() + 3.0,
                (2.0, crate::editor::theme::BRASS),
            );
        }
        if response.on_hover_text(name).clicked() {
            *chosen = step - 1;
        }
    }
    let step = *chosen + 1;
    let reset = PushButton::new("Reset")
        .named("Reset the crescendo", 0)
        .show(ui, line.cut_right(56.0, GAP));
    if reset.on_hover_text("Gives every step its usual stops again.").clicked() {
        scene.session.revise("reset", |console| {
            for step in 1..=CRESCENDO_STEPS {
                console.edit_crescendo(step, None);
            }
        });
    }
    let text = format!("Store on {step}");
    let store = PushButton::new(&text)
        .named("Store on the crescendo", 0)
        .show(ui, line.cut_right(92.0, PADDING));
    if store.on_hover_text("Makes this step the registration that is drawn.").clicked() {
        scene.session.revise("store", |it| it.edit_crescendo(step, Some(&it.states())));
    }
    pedal(ui, middle(line, 22.0), scene, console);

    let organ = &console.organ().definition;
    let room = inside.width() - NAMES - SCROLL_BAR;
    let division = |manual| {
        let is_own = |id: &ControlId| {
            organ.controls[*id].manual == manual && console.layout().controls[*id].is_shown
        };
        let ids: Vec<_> = organ.controls.ids().filter(is_own).collect();
        let widths =
            ids.iter().map(|&id| PushButton::new(&console.layout().controls[id].label).width(ui));
        let (places, height) = layout::flow(widths, room, ROW - 4.0, 3.0);
        (!ids.is_empty()).then_some((manual, ids, places, height + GAP))
    };
    let divisions: Vec<_> =
        from_the_top(organ).map(Some).chain([None]).filter_map(division).collect();
    layout::scrolled(
        ui,
        "crescendo",
        inside,
        divisions.iter().map(|it| it.3).sum(),
        |ui, mut rest| {
            for (manual, ids, places, height) in divisions {
                let mut block = rest.cut_top(height, 0.0);
                let name = block.cut_left(NAMES - GAP, GAP).cut_top(ROW - 4.0, 0.0);
                widgets::label(ui, name, words::division(organ, manual), serif(14.5), MUTED);
                for (id, place) in ids.into_iter().zip(places) {
                    let (name, is_in) = (
                        format!(
                            "In the crescendo: {}",
                            words::target(console, Target::Control(id))
                        ),
                        console.is_in_crescendo(step, id),
                    );
                    let button = PushButton::new(&console.layout().controls[id].label)
                        .named(&name, id.index())
                        .on(is_in);
                    let tip = if is_in {
                        "Takes it out of this step and those before."
                    } else {
                        "Puts it into this step and those after."
                    };
                    if button
                        .show(ui, place.translate(block.min.to_vec2()))
                        .on_hover_text(tip)
                        .clicked()
                    {
                        console.move_in_crescendo(step, id, !is_in);
                    }
                }
            }
        },
    );
}
