//! The pistons: the user's own with their setter, the set's, and general cancel.

use egui::{Pos2, Rect, Stroke, Ui, vec2};

use crate::control::{self, Console, Piston, Target, USER_COMBINATIONS, USER_DIVISIONALS};
use crate::editor::layout::{self, Cut, SCROLL_BAR};
use crate::editor::pages::setter::{crescendo, sequencer};
use crate::editor::scene::{Scene, learnable};
use crate::editor::theme::{GAP, LINE, PADDING};
use crate::editor::widgets::{Look, PushButton};
use crate::editor::{paint, words};
use crate::organ::{CombinationId, Id, ManualId};

const SIDE: f32 = 24.0;
const BETWEEN: f32 = 3.0;
/// The rail grows to this many rows, and then scrolls.
const MOST_ROWS: f32 = 2.0;

/// The set's generals and reversibles, or one manual's divisionals and the user's, in rows.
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
        manual: Option<ManualId>,
        room: f32,
        height: f32,
    ) -> Self {
        let (organ, faces) = (&console.organ().definition, &console.layout().pistons);
        let is_own = |&id: &_| organ.combinations[id].manual == manual && faces[id].is_shown;
        let own = organ.combinations.ids().filter(is_own);
        // The set's generals stand beside the user's combinations, which go by bare numbers.
        let text = |id: CombinationId| match faces[id].label.parse::<u32>() {
            Ok(number) if manual.is_none() => format!("P{number}"),
            _ => faces[id].label.clone(),
        };
        let mut texts: Vec<_> =
            own.map(|id| (control::Button::Piston(id).into(), text(id))).collect();
        match manual {
            Some(manual) => {
                texts.extend((0..USER_DIVISIONALS).map(|it| {
                    (Piston::Divisional(manual, it), words::own_divisional(it).to_owned())
                }))
            }
            None => texts.extend(
                console
                    .layout()
                    .reversibles
                    .iter()
                    .zip(0..)
                    .map(|((name, _), it)| (Piston::Reversible(it), name.clone())),
            ),
        }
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
    setting: &mut bool,
) {
    for &((id, ref text), place) in &pistons.places {
        let place = place.translate(corner.to_vec2());
        piston(ui, place, id, text, scene, console, setting);
    }
}

/// One piston, which is lit while the registration is what it sets.
fn piston(
    ui: &Ui,
    place: Rect,
    button: Piston,
    text: &str,
    scene: &Scene,
    console: &Console,
    setting: &mut bool,
) {
    let (name, can_store) = (words::part(console, button.into()), console.can_store(button));
    let is_blank = console.moves(button).next().is_none();
    let is_set = || {
        console.moves(button).all(|(control, on)| console.is_drawn(control) == on)
            && console.moves(button).any(|(_, on)| on)
    };
    let (salt, is_lit) = match button {
        Piston::Button(control::Button::User(slot)) => (0, console.is_at_combination(slot)),
        Piston::Reversible(index) => (index, console.moves(button).all(|(_, on)| !on)),
        Piston::Button(control::Button::Piston(id)) => (id.index(), is_set()),
        Piston::Divisional(manual, _) => (manual.index(), is_set()),
        _ => (0, false),
    };
    let is_vacant = if *setting { !can_store } else { is_blank };
    let look = if is_vacant { Look::Vacant } else { Look::Piston };
    let response = PushButton::new(text).named(&name, salt).look(look).on(is_lit).show(ui, place);
    let store = || scene.session.revise("store", |it| it.store(button, Some(&it.states())));
    learnable(ui, scene, button, &response, |ui| {
        if can_store && ui.button("Store the registration").clicked() {
            store();
        }
        if console.stored(button).is_some() && ui.button("Empty").clicked() {
            scene.session.revise("emptying", |console| console.store(button, None));
        }
    });
    let tip = match (is_blank, can_store) {
        (true, true) => format!("{name} is empty. Press Set, then this."),
        (true, false) => format!("{name} is empty, and the set protects it."),
        (false, false) if *setting => format!("{name} is protected by the set."),
        (false, _) => name,
    };
    if response.on_hover_text(tip).clicked() {
        match (std::mem::take(setting), can_store) {
            (false, _) => scene.session.push(button),
            (true, true) => store(),
            (true, false) => scene.session.set_error(Some(format!(
                "{} is protected by the set, so nothing was stored.",
                words::part(console, button.into())
            ))),
        }
    }
}

/// Cuts the rail of general pistons off the foot of `page`.
pub fn rail(ui: &mut Ui, page: &mut Rect, scene: &Scene, console: &Console, setting: &mut bool) {
    let own_width = 44.0 + GAP + USER_COMBINATIONS as f32 * (SIDE + BETWEEN);
    let room = page.width() - 2.0 * PADDING - own_width - 64.0 - 3.0 * GAP - SCROLL_BAR;
    let generals = Pistons::arrange(ui, console, None, room, SIDE);
    let height = generals.height.clamp(SIDE, MOST_ROWS * (SIDE + BETWEEN) - BETWEEN);
    // The set's generals take the room beside the user's, so the sequencer then has a row of its own.
    let below = if generals.height > 0.0 { SIDE + 6.0 } else { 0.0 };
    let card = page.cut_bottom(height + below + 14.0, GAP);
    paint::card(ui.painter(), card);
    let mut rect = card.shrink2(vec2(PADDING, 7.0));
    let mut row = match generals.height > 0.0 {
        true => rect.cut_bottom(SIDE, 6.0),
        false => rect
            .with_min_x(rect.left() + own_width + GAP)
            .with_max_x(rect.right() - 64.0 - 2.0 * GAP),
    };
    sequencer::buttons(ui, row.cut_left(sequencer::BUTTONS_WIDTH, GAP), scene, console);
    sequencer::insert(ui, row.cut_left(54.0, 2.0 * GAP), scene, console);
    crescendo::pedal(ui, row.cut_left(300.0, 0.0), scene, console);

    let cancel = PushButton::new("Cancel").named("General cancel", 0);
    let cancel = cancel.show(ui, layout::middle(rect.cut_right(64.0, GAP), SIDE));
    learnable(ui, scene, Target::Button(control::Button::Cancel), &cancel, |_| {});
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
            show(ui, rect.min, &generals, scene, console, setting);
        });
    }
}

fn own(ui: &Ui, mut rect: Rect, scene: &Scene, console: &Console, setting: &mut bool) {
    let setter =
        PushButton::new("Set").look(Look::Danger).on(*setting).show(ui, rect.cut_left(44.0, GAP));
    *setting ^= setter
        .on_hover_text("Press this, then a piston, to store the registration there.")
        .clicked();
    for slot in 0..USER_COMBINATIONS {
        let (place, number) = (rect.cut_left(SIDE, BETWEEN), (slot + 1).to_string());
        piston(ui, place, control::Button::User(slot).into(), &number, scene, console, setting);
    }
}
