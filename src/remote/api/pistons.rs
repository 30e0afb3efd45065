//! The names by which the interface knows pistons.

use crate::control::{Button, Console, Piston, USER_COMBINATIONS, USER_DIVISIONALS};
use crate::organ::Id;

/// Every piston that a console has.
pub(super) fn all(console: &Console) -> Vec<Piston> {
    use Piston::{Delete, Insert, LevelDown, LevelUp, Next, Previous, Undo};
    let organ = console.definition();
    let divisionals = |manual| (0..USER_DIVISIONALS).map(move |it| Piston::Divisional(manual, it));
    let buttons = (0..USER_COMBINATIONS).map(Button::User);
    (buttons.chain(organ.combinations.ids().map(Button::Piston)).map(Piston::from))
        .chain(organ.manuals.ids().flat_map(divisionals))
        .chain(console.further_pistons())
        .chain((0..console.layout().reversibles.len()).map(Piston::Reversible))
        .chain([Button::Cancel.into(), Undo, Previous, Next, Insert, Delete, LevelDown, LevelUp])
        .collect()
}

pub(super) fn id(piston: Piston) -> String {
    match piston {
        Piston::Button(Button::User(slot)) => format!("general-{}", slot + 1),
        Piston::Button(Button::Piston(id)) => format!("preset-{}", id.index() + 1),
        Piston::Divisional(manual, slot) => {
            format!("divisional-{}-{}", manual.index() + 1, slot + 1)
        }
        Piston::Reversible(index) => format!("reversible-{}", index + 1),
        Piston::Button(Button::Cancel) => "cancel".into(),
        Piston::Undo => "undo".into(),
        Piston::Previous => "previous".into(),
        Piston::Next => "next".into(),
        Piston::Insert => "insert".into(),
        Piston::Delete => "delete".into(),
        Piston::LevelDown => "level-down".into(),
        Piston::LevelUp => "level-up".into(),
    }
}

/// Whether it holds a registration or turns a control over, and so can be lit.
pub(super) fn is_combination(piston: Piston) -> bool {
    matches!(
        piston,
        Piston::Button(Button::User(_) | Button::Piston(_))
            | Piston::Divisional(..)
            | Piston::Reversible(_)
    )
}
