//! The couplers that every organ gets, and the set's divisional couplers.

use egui::{Rect, Ui};

use crate::control::{Console, Target};
use crate::editor::layout::{self, Cut, columns, middle};
use crate::editor::scene::{Scene, learnable};
use crate::editor::theme::{GAP, MUTED, ROW, serif};
use crate::editor::widgets::{self, PushButton};
use crate::editor::{paint, words};
use crate::organ::{ControlId, CouplerSpec, Id, ManualId};

const ROW_HEIGHT: f32 = ROW + 2.0;

fn rows(console: &Console) -> usize {
    console.definition().manuals.len() + console.additions().divisional_couplers.len()
}

/// That of the card, if all its rows are to be seen.
pub fn height(console: &Console) -> f32 {
    58.0 + ROW_HEIGHT * rows(console) as f32
}

/// Shows the card, for the keyboard that is `chosen` among those that are played.
pub fn card(ui: &mut Ui, rect: Rect, scene: &Scene, console: &Console, chosen: &mut usize) {
    let (mut line, inside) = paint::titled_card(ui.painter(), rect, "More couplers");
    let (organ, additions) = (console.definition(), console.additions());
    let played: Vec<_> =
        organ.manuals.ids().filter(|&id| !organ.manuals[id].compass.is_empty()).collect();
    let name = |&id: &ManualId| {
        let drawn = additions
            .couplers
            .iter()
            .filter(|(coupler, it)| coupler.source == id && console.is_drawn(*it))
            .count();
        format!(
            "On {}{}",
            organ.manuals[id].name,
            if drawn > 0 { format!(" ({drawn})") } else { String::new() }
        )
    };
    let (names, Some(last)) =
        (played.iter().map(name).collect::<Vec<_>>(), played.len().checked_sub(1))
    else {
        return;
    };
    *chosen = widgets::menu(
        ui,
        line.cut_right(200.0, 0.0),
        "Coupled keyboard",
        &names,
        last.min(*chosen),
    )
    .0
    .unwrap_or(*chosen)
    .min(last);
    let switch = |ui: &Ui, place, text: &str, id: ControlId| {
        let name = words::target(console, Target::Control(id));
        let response =
            PushButton::new(text).named(&name, id.index()).on(console.is_drawn(id)).show(ui, place);
        learnable(ui, scene, Target::Control(id), &response, |_| {});
        if response.clicked() {
            scene.session.draw(id, !console.is_drawn(id));
        }
    };
    layout::list(
        ui,
        "couplers",
        inside,
        layout::Rows { count: rows(console), height: ROW_HEIGHT },
        |ui, index, row| {
            let mut row = middle(row, ROW - 2.0);
            if let Some(index) = index.checked_sub(organ.manuals.len()) {
                let id = additions.divisional_couplers[index];
                return switch(ui, row, &console.layout().controls[id].label, id);
            }
            let destination = ManualId::new(index);
            widgets::label(
                ui,
                row.cut_left(0.24 * row.width(), GAP),
                &organ.manuals[destination].name,
                serif(14.5),
                MUTED,
            );
            for (place, coupler) in
                columns(row, 5, 4.0).zip(CouplerSpec::between(played[*chosen], destination))
            {
                if let Some(id) = additions.control(coupler) {
                    switch(ui, place, &coupler.word().replace('\'', "′"), id);
                }
            }
        },
    );
}
