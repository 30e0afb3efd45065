//! The pistons: the user's own with their setter, the set's, and general cancel.

use egui::{Pos2, Rect, Stroke, Ui, vec2};

use crate::control::{self, Console, Target, USER_COMBINATIONS};
use crate::editor::layout::{self, Cut, SCROLL_BAR};
use crate::editor::scene::{Scene, learnable};
use crate::editor::theme::{GAP, LINE, PADDING};
use crate::editor::widgets::{Button, Look};
use crate::editor::{paint, words};
use crate::organ::{Combination, CombinationId, Definition, Id, ManualId};

const SIDE: f32 = 24.0;
const BETWEEN: f32 = 3.0;
/// The rail grows to this many rows, and then scrolls.
const MOST_ROWS: f32 = 2.0;

/// The set's generals, or one manual's divisionals, in rows.
#[derive(Default)]
pub struct Pistons {
    places: Vec<((CombinationId, String), Rect)>,
    /// The height of the rows.
    pub height: f32,
}

impl Pistons {
    /// Sets pistons of some height in rows of some width.
    pub fn arrange(
        ui: &Ui,
        organ: &Definition,
        manual: Option<ManualId>,
        room: f32,
        height: f32,
    ) -> Self {
        let own = organ.combinations.entries().filter(|(_, piston)| piston.manual == manual);
        // The set's generals stand beside the user's combinations, which go by bare numbers.
        let text = |(id, piston): (_, &Combination)| match piston.name.parse::<u32>() {
            Ok(number) if manual.is_none() => (id, format!("P{number}")),
            _ => (id, piston.name.clone()),
        };
        let texts: Vec<_> = own.map(text).collect();
        let widths = texts.iter().map(|(_, text)| Button::new(text).look(Look::Piston).width(ui));
        let (places, height) = layout::flow(widths, room, height, BETWEEN);
        Self { places: texts.into_iter().zip(places).collect(), height }
    }
}

/// Shows pistons from a corner. One is lit while the registration is what it sets.
pub fn show(ui: &Ui, corner: Pos2, pistons: &Pistons, scene: &Scene, console: &Console) {
    let organ = &console.organ().definition;
    for &((id, ref text), place) in &pistons.places {
        let (piston, button) = (&organ.combinations[id], control::Button::Piston(id));
        let is_at = piston.states.iter().all(|&(control, on)| console.is_drawn(control) == on);
        let is_lit = is_at && piston.states.iter().any(|&(_, on)| on);
        let name = words::target(organ, Target::Button(button));
        let shown = Button::new(text).named(&name, id.index()).look(Look::Piston).on(is_lit);
        let response = shown.show(ui, place.translate(corner.to_vec2()));
        learnable(ui, console, Target::Button(button), &response, |_| {});
        if response.on_hover_text(name).clicked() {
            scene.session.press(button);
        }
    }
}

/// Cuts the rail of general pistons off the foot of `page`.
pub fn rail(ui: &mut Ui, page: &mut Rect, scene: &Scene, console: &Console, setting: &mut bool) {
    let own_width = 44.0 + GAP + USER_COMBINATIONS as f32 * (SIDE + BETWEEN);
    let room = page.width() - 2.0 * PADDING - own_width - 64.0 - 3.0 * GAP - SCROLL_BAR;
    let generals = Pistons::arrange(ui, &console.organ().definition, None, room, SIDE);
    let height = generals.height.clamp(SIDE, MOST_ROWS * (SIDE + BETWEEN) - BETWEEN);
    let card = page.cut_bottom(height + 14.0, GAP);
    paint::card(ui.painter(), card);
    let mut rect = card.shrink2(vec2(PADDING, 7.0));

    let cancel = Button::new("Cancel").named("General cancel", 0);
    let cancel = cancel.show(ui, layout::middle(rect.cut_right(64.0, GAP), SIDE));
    learnable(ui, console, Target::Button(control::Button::Cancel), &cancel, |_| {});
    if cancel.on_hover_text("Retires every stop and coupler.").clicked() {
        scene.session.press(control::Button::Cancel);
    }
    own(ui, layout::middle(rect.cut_left(own_width, GAP - BETWEEN), SIDE), scene, console, setting);
    if generals.height > 0.0 {
        ui.painter().vline(
            rect.cut_left(1.0, GAP).center().x,
            rect.y_range(),
            Stroke::new(1.0, LINE),
        );
        layout::scrolled(ui, "generals", rect, generals.height, |ui, rect| {
            show(ui, rect.min, &generals, scene, console);
        });
    }
}

fn own(ui: &Ui, mut rect: Rect, scene: &Scene, console: &Console, setting: &mut bool) {
    let setter =
        Button::new("Set").look(Look::Danger).on(*setting).show(ui, rect.cut_left(44.0, GAP));
    *setting ^= setter
        .on_hover_text("Press this, then a numbered piston, to store the registration there.")
        .clicked();
    for slot in 0..USER_COMBINATIONS {
        let (button, is_set) = (control::Button::User(slot), console.has_combination(slot));
        let name = words::target(&console.organ().definition, Target::Button(button));
        let look = if is_set || *setting { Look::Piston } else { Look::Vacant };
        let number = (slot + 1).to_string();
        let piston =
            Button::new(&number).named(&name, 0).look(look).on(console.is_at_combination(slot));
        let response = piston.show(ui, rect.cut_left(SIDE, BETWEEN));
        learnable(ui, console, Target::Button(button), &response, |ui| {
            if ui.button("Store the registration").clicked() {
                console.store_combination(slot);
            }
            if is_set && ui.button("Empty").clicked() {
                console.set_combination(slot, None);
            }
        });
        let tip = if is_set { name } else { format!("{name} is empty. Press Set, then this.") };
        if response.on_hover_text(tip).clicked() {
            match std::mem::take(setting) {
                true => console.store_combination(slot),
                false => scene.session.press(button),
            }
        }
    }
}
