//! The pistons: the user's own with their setter, the set's, and general cancel.

use egui::{Pos2, Rect, Response, Stroke, Ui, vec2};

use crate::control::{self, Console, ConsolePart, Piston, Target, USER_COMBINATIONS};
use crate::editor::layout::{self, Cut, SCROLL_BAR};
use crate::editor::pages::setter::scope::Scoped;
use crate::editor::pages::setter::{crescendo, levels, sequencer};
use crate::editor::scene::{Scene, learnable};
use crate::editor::theme::{GAP, LINE, PADDING};
use crate::editor::widgets::{Look, PushButton};
use crate::editor::{paint, words};
use crate::organ::{Id, ManualId};

const SIDE: f32 = 24.0;
const BETWEEN: f32 = 3.0;
/// The rail grows to this many rows, and then scrolls.
const MOST_ROWS: f32 = 2.0;
const LEVELS_WIDTH: f32 = 200.0;
/// The least room for the sequencer, the crescendo and the memory level.
const AIDS_WIDTH: f32 = sequencer::BUTTONS_WIDTH + LEVELS_WIDTH + 230.0;

/// The user's further generals with the set's generals and reversibles, or one manual's divisionals and the user's, in rows.
#[derive(Default)]
pub struct Pistons {
    places: Vec<((Piston, String), Rect)>,
    /// The height of the rows.
    pub height: f32,
}

impl Pistons {
    /// Sets pistons of some height in rows of some width.
    pub fn arrange(
        ui: &Ui,
        console: &Console,
        further: &[Piston],
        manual: Option<ManualId>,
        room: f32,
        height: f32,
    ) -> Self {
        let texts = words::pistons(console, further, manual);
        let widths =
            texts.iter().map(|(_, text)| PushButton::new(text).look(Look::Piston).width(ui));
        let (places, height) = layout::flow(widths, room, height, BETWEEN);
        Self { places: texts.into_iter().zip(places).collect(), height }
    }
}

/// Shows pistons from a corner.
pub fn show(
    ui: &Ui,
    corner: Pos2,
    pistons: &Pistons,
    scene: &Scene,
    console: &Console,
    scoped: &mut Option<Piston>,
) {
    for &((id, ref text), place) in &pistons.places {
        let place = place.translate(corner.to_vec2());
        piston(ui, place, id, text, scene, console, scoped);
    }
}

fn piston(
    ui: &Ui,
    place: Rect,
    button: Piston,
    text: &str,
    scene: &Scene,
    console: &Console,
    scoped: &mut Option<Piston>,
) {
    let salt = match button {
        Piston::Reversible(index) => index,
        Piston::Button(control::Button::Piston(id)) => id.index(),
        Piston::Divisional(manual, _) => manual.index(),
        _ => 0,
    };
    let is_vacant = match console.is_setting() {
        true => !console.can_store(button),
        false => console.moves(button).next().is_none(),
    };
    let look = if is_vacant { Look::Vacant } else { Look::Piston };
    let name = words::part(console, button.into());
    let piston =
        PushButton::new(text).named(&name, salt).look(look).on(console.is_piston_lit(button));
    work(ui, piston.show(ui, place), button, scene, console, scoped);
}

/// Gives a piston of any look its menu and its tip, and presses it or stores on it.
pub fn work(
    ui: &Ui,
    response: Response,
    button: Piston,
    scene: &Scene,
    console: &Console,
    scoped: &mut Option<Piston>,
) {
    let (name, can_store) = (words::part(console, button.into()), console.can_store(button));
    let (is_blank, is_setting) = (console.moves(button).next().is_none(), console.is_setting());
    let store = || scene.session.revise("store", |it| it.store_present(button));
    learnable(ui, scene, button, &response, |ui| {
        if can_store && ui.button("Store the registration").clicked() {
            store();
        }
        if can_store && ui.button("Scope…").clicked() {
            *scoped = Some(button);
        }
        if console.stored(button).is_some() && ui.button("Empty").clicked() {
            scene.session.revise("emptying", |console| console.store(button, None));
        }
    });
    let scope = Scoped::Piston(button).mark(ui, response.rect, console);
    let tip = match (is_blank, can_store) {
        _ if scope.is_some() => format!("{name}. {}", scope.unwrap_or_default()),
        (true, true) => format!("{name} is empty. Press Set, then this."),
        (true, false) => format!("{name} is empty, and the set protects it."),
        (false, false) if is_setting => format!("{name} is protected by the set."),
        (false, _) => name,
    };
    if response.on_hover_text(tip).clicked()
        && let Err(refusal) = scene.session.push_or_store(button)
    {
        scene.session.set_error(Some(refusal));
    }
}

/// Cuts the rail of general pistons off the foot of `page`.
pub fn rail(
    ui: &mut Ui,
    page: &mut Rect,
    scene: &Scene,
    console: &Console,
    scoped: &mut Option<Piston>,
) {
    let own_width = 44.0 + GAP + USER_COMBINATIONS as f32 * (SIDE + BETWEEN);
    let room = page.width() - 2.0 * PADDING - own_width - 64.0 - 3.0 * GAP - SCROLL_BAR;
    let generals =
        Pistons::arrange(ui, console, &scene.session.further_pistons(console), None, room, SIDE);
    let height = generals.height.clamp(SIDE, MOST_ROWS * (SIDE + BETWEEN) - BETWEEN);
    // The set's generals take the room beside the user's, so the sequencer then has a row of its own.
    let has_own_row = generals.height > 0.0 || room < AIDS_WIDTH;
    let below = if has_own_row { SIDE + 6.0 } else { 0.0 };
    let card = page.cut_bottom(height + below + 14.0, GAP);
    paint::card(ui.painter(), card);
    let mut rect = card.shrink2(vec2(PADDING, 7.0));
    let mut row = match has_own_row {
        true => rect.cut_bottom(SIDE, 6.0),
        false => rect
            .with_min_x(rect.left() + own_width + GAP)
            .with_max_x(rect.right() - 64.0 - 2.0 * GAP),
    };
    sequencer::buttons(ui, row.cut_left(sequencer::BUTTONS_WIDTH, GAP), scene, console);
    sequencer::insert(ui, row.cut_left(54.0, 2.0 * GAP), scene, console);
    levels::chooser(ui, row.cut_right(LEVELS_WIDTH, 2.0 * GAP), scene, console);
    crescendo::pedal(ui, row.cut_left(300.0, 0.0), scene, console);

    let cancel = PushButton::new("Cancel").named("General cancel", 0);
    let cancel = cancel.show(ui, layout::middle(rect.cut_right(64.0, GAP), SIDE));
    learnable(ui, scene, Target::Button(control::Button::Cancel), &cancel, |_| {});
    if cancel.on_hover_text("Retires every stop and coupler.").clicked() {
        scene.session.press(control::Button::Cancel);
    }
    own(ui, layout::middle(rect.cut_left(own_width, GAP - BETWEEN), SIDE), scene, console, scoped);
    if generals.height > 0.0 {
        ui.painter().vline(
            rect.cut_left(1.0, GAP).center().x,
            rect.y_range(),
            Stroke::new(1.0, LINE),
        );
        layout::scrolled(ui, "generals", rect, generals.height, |ui, rect| {
            show(ui, rect.min, &generals, scene, console, scoped);
        });
    }
}

fn own(ui: &Ui, mut rect: Rect, scene: &Scene, console: &Console, scoped: &mut Option<Piston>) {
    let setter = PushButton::new("Set").look(Look::Danger).on(console.is_setting());
    work_set(ui, setter.show(ui, rect.cut_left(44.0, GAP)), scene, console);
    for slot in 0..USER_COMBINATIONS {
        let (place, number) = (rect.cut_left(SIDE, BETWEEN), (slot + 1).to_string());
        piston(ui, place, control::Button::User(slot).into(), &number, scene, console, scoped);
    }
}

/// The same as [`work`] for the setter's button.
pub fn work_set(ui: &Ui, setter: Response, scene: &Scene, console: &Console) {
    learnable(ui, scene, ConsolePart::Set, &setter, |_| {});
    if setter.on_hover_text("Press this, then a piston, to store the registration there.").clicked()
    {
        match console.is_setting() {
            true => console.set_setting(false),
            false => console.begin_single_setting(),
        }
    }
}
