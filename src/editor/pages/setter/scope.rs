//! The scope of a piston or a step: which controls it moves, and which it leaves alone.

use egui::{Rect, Ui, vec2};

use crate::control::{Console, Piston, Scope, Target};
use crate::editor::layout::{self, Cut, SCROLL_BAR};
use crate::editor::pages::keys::from_the_top;
use crate::editor::scene::Scene;
use crate::editor::theme::{FAINT, GAP, ROW, VERDIGRIS, sans};
use crate::editor::widgets::{self, Look, PushButton};
use crate::editor::{paint, words};
use crate::organ::{ControlId, Id};

const NAMES: f32 = 120.0;
const HEIGHT: f32 = ROW - 4.0;

/// What can have a scope.
#[derive(Clone, Copy)]
pub enum Scoped {
    Piston(Piston),
    Step(usize),
}

impl Scoped {
    fn scope(self, console: &Console) -> Option<Scope> {
        match self {
            Self::Piston(piston) => console.scope(piston),
            Self::Step(step) => console.step_scope(step),
        }
    }

    /// The controls that it would move without a scope.
    fn reach(self, console: &Console) -> Vec<ControlId> {
        let manual = match self {
            Self::Piston(piston) => console.manual_of(piston),
            Self::Step(_) => None,
        };
        console.definition().controls.ids().filter(|&id| console.takes_in(manual, id)).collect()
    }

    /// The same as it stands. One of the set's pistons may come with a scope of its own.
    fn moved(self, console: &Console) -> Scope {
        let all = || console.definition().controls.map(|_| true);
        match self {
            Self::Piston(piston) if console.moves(piston).next().is_some() => {
                let mut moved = console.definition().controls.map(|_| false);
                for (id, _) in console.moves(piston) {
                    moved[id] = true;
                }
                moved
            }
            _ => self.scope(console).unwrap_or_else(all),
        }
    }

    /// Underlines its button if it has a scope, and then says what that is.
    pub fn mark(self, ui: &Ui, button: Rect, console: &Console) -> Option<String> {
        let scope = self.scope(console)?;
        let line = Rect::from_center_size(button.center_bottom() - vec2(0.0, 1.0), vec2(12.0, 3.0));
        ui.painter().rect_filled(line, 1.5, VERDIGRIS);
        let count =
            self.reach(console).into_iter().filter(|&id| scope[id] && is_listed(console, id));
        Some(format!("Its scope is {}.", words::count(count.count(), "control")))
    }
}

/// Hidden controls go in and out with their division.
pub(super) fn is_listed(console: &Console, id: ControlId) -> bool {
    console.layout().controls[id].is_shown || console.organ().definition.controls.get(id).is_none()
}

/// Shows the card, and says whether the user is done with it.
pub fn card(ui: &mut Ui, rect: Rect, scene: &Scene, console: &Console, scoped: Scoped) -> bool {
    let title = match scoped {
        Scoped::Piston(piston) => format!("Scope of {}", words::part(console, piston.into())),
        Scoped::Step(step) => format!("Scope of step {step}"),
    };
    let (mut line, mut inside) = paint::titled_card(ui.painter(), rect, &title);
    let before = scoped.moved(console);
    let mut scope = before.clone();
    let mut is_clicked = |text, name, look, tip| {
        let button = PushButton::new(text).named(name, 0).look(look);
        let place = line.cut_right(button.width(ui), GAP);
        button.show(ui, place).on_hover_text(tip).clicked()
    };
    let is_done = is_clicked("Done", "Done with the scope", Look::Primary, "Closes this card.");
    if is_clicked("Drawn", "Scope: what is drawn", Look::Plain, "Just what is drawn now.") {
        scope = console.states();
    }
    if is_clicked("None", "Scope: nothing", Look::Plain, "Takes everything out of the scope.") {
        scope = scope.map(|_| false);
    }
    if is_clicked("All", "Scope: everything", Look::Plain, "It then has no scope.") {
        scope = scope.map(|_| true);
    }
    let hint = "It moves what is lit, and leaves the rest alone. Storing on it keeps the scope.";
    widgets::label(ui, inside.cut_top(18.0, GAP), hint, sans(11.5), FAINT);
    divisions(ui, inside, console, &scoped.reach(console), &mut scope);
    if scope != before {
        scene.session.revise("scope", |console| match scoped {
            Scoped::Piston(piston) => console.set_scope(piston, &scope),
            Scoped::Step(step) => console.set_step_scope(step, Some(&scope)),
        });
    }
    is_done
}

/// A button for each division and for each of its controls.
fn divisions(ui: &mut Ui, rect: Rect, console: &Console, reach: &[ControlId], scope: &mut Scope) {
    let (organ, room) = (console.definition(), rect.width() - NAMES - SCROLL_BAR);
    let button = |id: ControlId| PushButton::new(&console.layout().controls[id].label);
    let division = |manual| {
        let own: Vec<_> =
            reach.iter().copied().filter(|&id| organ.controls[id].manual == manual).collect();
        let listed: Vec<_> = own.iter().copied().filter(|&id| is_listed(console, id)).collect();
        let (places, height) =
            layout::flow(listed.iter().map(|&id| button(id).width(ui)), room, HEIGHT, 3.0);
        let places: Vec<_> = listed.into_iter().zip(places).collect();
        (!own.is_empty()).then_some((manual, own, places, height.max(HEIGHT) + GAP))
    };
    let all: Vec<_> = from_the_top(organ).map(Some).chain([None]).filter_map(division).collect();
    layout::scrolled(ui, "scope", rect, all.iter().map(|it| it.3).sum(), |ui, mut rest| {
        for (manual, own, places, height) in all {
            let mut block = rest.cut_top(height, 0.0);
            let (text, is_whole) =
                (words::division(organ, manual), own.iter().all(|&id| scope[id]));
            let name = format!("In the scope: {text}");
            let whole = PushButton::new(text).named(&name, manual.map_or(0, |it| it.index() + 1));
            let place = block.cut_left(NAMES - GAP, GAP).cut_top(HEIGHT, 0.0);
            let response = whole.look(Look::Piston).on(is_whole).show(ui, place);
            if response.on_hover_text("Puts the whole division in, or takes it out.").clicked() {
                for id in own {
                    scope[id] = !is_whole;
                }
            }
            for (id, place) in places {
                let name = format!("In the scope: {}", words::target(console, Target::Control(id)));
                let place = place.translate(block.min.to_vec2());
                scope[id] ^=
                    button(id).named(&name, id.index()).on(scope[id]).show(ui, place).clicked();
            }
        }
    });
}
