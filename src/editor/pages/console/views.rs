//! The choice between Plenum's own view of the console and the set's panels.

use std::collections::HashMap;

use egui::{Rect, Ui};

use crate::control::ConsoleView;
use crate::editor::scene::Scene;
use crate::editor::widgets;
use crate::organ::panel::PanelLayout;

const OWN_VIEW: &str = "Plenum's view";

pub(super) enum ShownView {
    Plenum,
    /// A panel is chosen, and they are still being read.
    Awaited,
    Panel(usize),
}

/// A name of its own for each panel, which is what a project saves.
fn names(layout: &PanelLayout) -> impl Iterator<Item = String> {
    let mut uses = HashMap::new();
    layout.panels.iter().map(move |panel| {
        let name = Some(panel.name.trim()).filter(|it| !it.is_empty()).unwrap_or("Panel");
        match *uses.entry(name).and_modify(|count| *count += 1).or_insert(1) {
            1 => name.to_owned(),
            nth => format!("{name} #{nth}"),
        }
    })
}

/// A panel that the set no longer has gives way to Plenum's view, and stays in the project.
pub(super) fn shown(scene: &Scene) -> ShownView {
    match (scene.session.console_view(), scene.pictures.layout()) {
        (ConsoleView::Panel(name), Some(layout)) => {
            names(layout).position(|it| it == name).map_or(ShownView::Plenum, ShownView::Panel)
        }
        (ConsoleView::Panel(_), None) if scene.pictures.may_have_panels() => ShownView::Awaited,
        _ => ShownView::Plenum,
    }
}

/// An organ that is new to the project opens on its main panel, if it has pictures.
pub fn settle(scene: &Scene) {
    if let Some((console, layout)) = scene.console.zip(scene.pictures.layout())
        && !layout.pictures.is_empty()
        && let Some(main) = names(layout).next()
    {
        scene.session.settle_console_view(console, ConsoleView::Panel(main));
    }
}

/// Shows the menu, and says whether something was picked from it.
pub fn menu(ui: &Ui, rect: Rect, scene: &Scene) -> bool {
    let layout = scene.pictures.layout();
    let panels = layout.into_iter().flat_map(|it| it.panels.iter().zip(names(it)));
    let labels = panels.map(|(panel, name)| match &panel.group {
        Some(group) => format!("{group}: {name}"),
        None => name,
    });
    let options = Vec::from_iter([OWN_VIEW.to_owned()].into_iter().chain(labels));
    let at = if let ShownView::Panel(place) = shown(scene) { place + 1 } else { 0 };
    let (picked, response) = widgets::menu(ui, rect, "View of the console", &options, at);
    response.on_hover_text(
        "What the Console page shows: Plenum's own view, or one of the set's panels.",
    );
    if let Some(index) = picked {
        let name = index.checked_sub(1).and_then(|place| names(layout?).nth(place));
        scene.session.choose_console_view(name.map_or(ConsoleView::Plenum, ConsoleView::Panel));
    }
    picked.is_some()
}
