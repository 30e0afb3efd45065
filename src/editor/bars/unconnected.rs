//! A strip over the page while sound goes to an output that the host has not connected.

use egui::{Align2, Id, Rect, Ui};

use super::notice::strip;
use crate::control::UsedOutput;
use crate::editor::layout::{Cut, middle};
use crate::editor::paint;
use crate::editor::scene::Scene;
use crate::editor::theme::{ALERT, GAP, ROW, TEXT};
use crate::editor::widgets::{self, Look, PushButton};
use crate::engine::Routing;

/// Cuts the warning, if there is one, off the top of `page`. Once dismissed, it stays away until it
/// has something else to say.
pub fn unconnected(ui: &Ui, page: &mut Rect, scene: &Scene) {
    let (session, dismissed) = (scene.session, Id::unique("dismissed outputs"));
    let console = scene.console.filter(|_| !session.are_all_outputs_connected());
    let mut lost = console.map(|it| session.used_outputs(it)).unwrap_or_default();
    lost.retain(|output| !output.is_connected);
    let Some(text) = warning(&lost) else {
        return ui.data_mut(|data| data.remove::<String>(dismissed));
    };
    if ui.data(|data| data.get_temp::<String>(dismissed)).as_ref() == Some(&text) {
        return;
    }
    let mut rect = strip(ui, page.cut_top(40.0, GAP), ALERT);
    let dismiss = PushButton::new("Dismiss").named("Dismiss the outputs' warning", 0);
    if dismiss.show(ui, middle(rect.cut_right(84.0, GAP), ROW)).clicked() {
        ui.data_mut(|data| data.insert_temp(dismissed, text.clone()));
    }
    let gather = PushButton::new("Put all on the first").look(Look::Primary);
    if lost[0].number > 1 && gather.show(ui, middle(rect.cut_right(136.0, GAP), ROW)).clicked() {
        session.set(session.routing_parameter(), Routing::First);
    }
    let covered = paint::paragraph(ui.painter(), rect, Align2::LEFT_CENTER, &text, TEXT);
    widgets::announce(ui, covered, &text).on_hover_text(text);
}

fn warning(lost: &[UsedOutput]) -> Option<String> {
    let words = |it: &UsedOutput| format!("{} ({})", it.number, it.carries.join(", "));
    let (last, others) = lost.split_last()?;
    let others: Vec<_> = others.iter().map(words).collect();
    let outputs = match others.join(", ") {
        none if none.is_empty() => format!("output {}", words(last)),
        others => format!("outputs {others} and {}", words(last)),
    };
    Some(format!("Sound goes to {outputs}, which the host has not connected."))
}
