//! The sequencer: its steps as a list, and its buttons on the console.

use egui::{Align, Align2, Rect, Ui};

use super::listed;
use super::scope::Scoped;
use crate::control::{Console, ConsolePart, MOST_STEPS, Piston};
use crate::editor::layout::{self, Cut, columns, middle};
use crate::editor::scene::{Scene, learnable};
use crate::editor::theme::{FAINT, GAP, ROW, TEXT, sans};
use crate::editor::widgets::{self, Look, PushButton};
use crate::editor::{paint, words};

/// The width of [`buttons`].
pub const BUTTONS_WIDTH: f32 = 178.0;

fn button(
    ui: &Ui,
    rect: Rect,
    piston: Piston,
    text: &str,
    tip: &str,
    scene: &Scene,
    console: &Console,
) {
    let is_idle = match piston {
        Piston::Undo => !console.can_undo(),
        Piston::Previous => console.step() <= 1,
        Piston::Next => console.step() >= console.steps(),
        Piston::Delete => console.step() == 0,
        _ => console.steps() >= MOST_STEPS,
    };
    let (name, look) =
        (words::part(console, piston.into()), if is_idle { Look::Vacant } else { Look::Piston });
    let response = PushButton::new(text).named(&name, 0).look(look).show(ui, rect);
    learnable(ui, scene, piston, &response, |_| {});
    if response.on_hover_text(tip).clicked() {
        scene.session.push(piston);
    }
}

/// Undo, and the way through the sequence.
pub fn buttons(ui: &Ui, mut rect: Rect, scene: &Scene, console: &Console) {
    button(
        ui,
        rect.cut_left(50.0, GAP),
        Piston::Undo,
        "Undo",
        "Takes back the last change of registration.",
        scene,
        console,
    );
    button(ui, rect.cut_left(28.0, 0.0), Piston::Previous, "‹", "The step before.", scene, console);
    button(ui, rect.cut_right(28.0, 0.0), Piston::Next, "›", "The next step.", scene, console);
    let text = format!("{} / {}", console.step(), console.steps());
    paint::text(
        ui.painter(),
        rect,
        Align2::CENTER_CENTER,
        &text,
        sans(12.0),
        if console.steps() > 0 { TEXT } else { FAINT },
    );
    let response = ui.interact(rect, ui.make_persistent_id("step"), egui::Sense::click());
    response.widget_info(|| {
        egui::WidgetInfo::labeled(egui::Role::Label, true, format!("Sequencer at {text}"))
    });
    learnable(ui, scene, ConsolePart::Step, &response, |_| {});
    response.on_hover_text(format!("The sequencer's step. {}", console.step_name(console.step())));
}

/// The button that adds a step.
pub fn insert(ui: &Ui, rect: Rect, scene: &Scene, console: &Console) {
    button(
        ui,
        rect,
        Piston::Insert,
        "Insert",
        "Puts the registration into the sequence, after this step.",
        scene,
        console,
    );
}

/// Shows the card.
pub fn card(ui: &mut Ui, rect: Rect, scene: &Scene, console: &Console, shows_scope: &mut bool) {
    let (mut line, mut inside) = paint::titled_card(ui.painter(), rect, "Sequencer");
    buttons(ui, middle(line.cut_right(BUTTONS_WIDTH, 0.0), 24.0), scene, console);
    let (step, mut cells) = (console.step(), columns(inside.cut_bottom(ROW, GAP), 4, GAP));
    let mut cell = || cells.next().unwrap_or(Rect::NOTHING);
    insert(ui, cell(), scene, console);
    let look = if step == 0 { Look::Vacant } else { Look::Piston };
    let store = PushButton::new("Store").named("Store step", 0).look(look);
    if store.show(ui, cell()).on_hover_text("Replaces this step with the registration.").clicked() {
        scene.session.revise("store", |it| it.store_step(step, |id| it.is_drawn(id)));
    }
    let scope = PushButton::new("Scope").named("Scope of the step", 0).look(look).on(*shows_scope);
    *shows_scope ^= scope.show(ui, cell()).on_hover_text("Which stops this step moves.").clicked();
    button(ui, cell(), Piston::Delete, "Delete", "Takes this step out.", scene, console);
    if step > 0 {
        let mut name = console.step_name(step);
        if widgets::field(
            ui,
            inside.cut_bottom(ROW + 2.0, GAP),
            "Name of the step",
            &mut name,
            "A name for this step",
        )
        .changed()
        {
            console.name_step(step, &name);
        }
    }
    if console.steps() == 0 {
        let text = "Draw the first registration of a piece on the console, and press Insert here or there. Do the same for each change.";
        paint::paragraph(ui.painter(), inside, Align2::LEFT_TOP, text, FAINT);
    }
    let (height, shown) = (ROW + 4.0, ui.make_persistent_id("shown step"));
    let has_moved =
        ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or(shown, 0), step)) != step;
    layout::scrolled(ui, "steps", inside, console.steps() as f32 * height, |ui, all| {
        let row = |step: usize| {
            all.with_min_y(all.top() + (step - 1) as f32 * height)
                .with_max_y(all.top() + step as f32 * height)
        };
        if has_moved && step > 0 {
            ui.scroll_to_rect(row(step), Some(Align::Center));
        }
        for each in (1..=console.steps()).filter(|&it| ui.is_rect_visible(row(it))) {
            let (mut row, number) = (middle(row(each), ROW), each.to_string());
            let name = format!("Step {each}");
            let button = PushButton::new(&number).named(&name, 0).on(each == step);
            let mut response = button.show(ui, row.cut_left(44.0, GAP));
            if let Some(scope) = Scoped::Step(each).mark(ui, response.rect, console) {
                response = response.on_hover_text(scope);
            }
            if response.clicked() {
                scene.session.go_to(each);
            }
            match console.step_name(each) {
                name if name.is_empty() => {
                    let drawn = console.step_states(each).filter(|&(_, on)| on).map(|(id, _)| id);
                    widgets::label(ui, row, &listed(console, drawn), sans(11.5), FAINT)
                }
                name => widgets::label(ui, row, &name, sans(12.5), TEXT),
            };
        }
    });
}
