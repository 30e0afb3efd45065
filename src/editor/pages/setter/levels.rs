//! The memory level of the pistons: its choice, and its name.

use egui::{Rect, Ui};

use crate::control::{Console, Piston};
use crate::editor::layout::{Cut, middle};
use crate::editor::scene::{Scene, learnable};
use crate::editor::theme::ROW;
use crate::editor::widgets::{self, Look, PushButton};
use crate::editor::{paint, words};

/// That of the [`card`].
pub const HEIGHT: f32 = ROW + 48.0;

/// A menu of the levels, between the buttons that go down and up.
pub fn chooser(ui: &Ui, mut rect: Rect, scene: &Scene, console: &Console) {
    let level = console.level();
    let (down, up) = (rect.cut_left(24.0, 3.0), rect.cut_right(24.0, 3.0));
    for (place, piston, text, last) in
        [(down, Piston::LevelDown, "−", 1), (up, Piston::LevelUp, "+", Console::MEMORY_LEVELS)]
    {
        let name = words::part(console, piston.into());
        let look = if level == last { Look::Vacant } else { Look::Piston };
        let response = PushButton::new(text).named(&name, 0).look(look).show(ui, place);
        learnable(ui, scene, piston, &response, |_| {});
        if response.on_hover_text(name).clicked() {
            scene.session.push(piston);
        }
    }
    let names: Vec<_> = (1..=Console::MEMORY_LEVELS).map(|it| words::level(console, it)).collect();
    let (picked, response) = widgets::menu(ui, rect, "Memory level", &names, level - 1);
    if let Some(index) = picked {
        scene.session.choose_level(index + 1);
    }
    response.on_hover_text("Each memory level has its own generals and divisionals.");
}

/// Shows the card. `renamed` is the level whose name is being typed.
pub fn card(
    ui: &mut Ui,
    rect: Rect,
    scene: &Scene,
    console: &Console,
    renamed: &mut Option<usize>,
) {
    let (line, mut inside) = paint::titled_card(ui.painter(), rect, "Memory");
    chooser(ui, middle(line, 24.0), scene, console);
    let level = console.level();
    let mut name = console.level_name(level);
    let place = inside.cut_top(ROW + 2.0, 0.0);
    let field = widgets::field(ui, place, "Name of the level", &mut name, "A name for this level");
    if field.changed() {
        // One undo takes back all that was typed.
        match renamed.replace(level) == Some(level) {
            true => console.name_level(level, &name),
            false => scene.session.revise("renaming", |it| it.name_level(level, &name)),
        }
    }
    if !field.has_focus() {
        *renamed = None;
    }
}
