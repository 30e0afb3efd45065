//! A strip over the page: a question, a load, MIDI learn, an organ that has moved, or an error.

use std::time::Duration;

use egui::{Align2, Color32, Rect, Ui, vec2};

use crate::control::{ConsolePart, Loading, Target};
use crate::editor::bindings::target_name;
use crate::editor::layout::{Cut, middle};
use crate::editor::pages::{FilePurpose, Page, Pages};
use crate::editor::scene::Scene;
use crate::editor::theme::{
    ALERT, BRASS, GAP, MUTED, PADDING, PANEL, RADIUS, ROW, SKY, TEXT, mix, sans,
};
use crate::editor::widgets::{self, Look, PushButton};
use crate::editor::{paint, words};

/// Cuts the notice, if there is one, off the top of `page`.
pub fn notice(ui: &Ui, page: &mut Rect, scene: &Scene, pages: &mut Pages) {
    let session = scene.session;
    if let Some(question) = session.import_or_ask() {
        let mut rect = strip(ui, page.cut_top(60.0, GAP), BRASS);
        let cancel = PushButton::new("Cancel").named("Cancel the import", 0).look(Look::Primary);
        if cancel.show(ui, middle(rect.cut_right(72.0, GAP), ROW)).clicked() {
            session.answer_import(false);
        }
        let import = PushButton::new("Import anyway").look(Look::Danger);
        if import.show(ui, middle(rect.cut_right(110.0, PADDING), ROW)).clicked() {
            session.answer_import(true);
        }
        let covered = paint::paragraph(ui.painter(), rect, Align2::LEFT_CENTER, &question, TEXT);
        widgets::announce(ui, covered, &question).on_hover_text(question);
        return;
    }
    if let Some(loading) = session.loading() {
        let mut rect = strip(ui, page.cut_top(40.0, GAP), BRASS);
        let cancel = PushButton::new("Cancel").named("Cancel loading", 0);
        if cancel.show(ui, middle(rect.cut_right(72.0, PADDING), ROW)).clicked() {
            session.cancel_load();
        }
        return progress(ui, rect, &loading);
    }
    if let Some(learner) = scene.learner {
        let text =
            format!("Learning {}. {}", target_name(scene.console, learner.target), learner.prompt);
        if is_learning_cancelled(ui, page, &text) {
            session.learn(None);
        }
        return;
    }
    if let Some((console, target)) =
        scene.console.and_then(|it| Some((it, it.learned().listening_part()?)))
    {
        let action = match target {
            ConsolePart::Target(Target::Swell(_)) | ConsolePart::Crescendo | ConsolePart::Step => {
                "Move the controller"
            }
            _ => "Send the note, controller or program change",
        };
        let text = format!("{action} that is to work {}.", words::part(console, target));
        if is_learning_cancelled(ui, page, &text) {
            console.learned().listen(None);
        }
        return;
    }
    let (error, missing) = (session.error(), session.missing());
    let absent = missing.as_ref().map(|source| {
        format!(
            "This project's organ, {}, is not open. Its settings are kept.",
            words::source(source)
        )
    });
    let text = absent.into_iter().chain(error.clone()).collect::<Vec<_>>().join("\n");
    if text.is_empty() {
        return;
    }
    let is_short = paint::width(ui.painter(), &text, sans(12.0)) < page.width() - 240.0;
    let height = if is_short && !text.contains('\n') { 40.0 } else { 60.0 };
    let mut rect = strip(ui, page.cut_top(height, GAP), ALERT);
    let mut button = || middle(rect.cut_right(84.0, GAP), ROW);
    if error.is_some() && PushButton::new("Dismiss").show(ui, button()).clicked() {
        session.set_error(None);
    }
    if missing.is_some()
        && PushButton::new("Find it…").look(Look::Primary).show(ui, button()).clicked()
    {
        pages.browse(FilePurpose::Relocate, scene);
    }
    let covered = paint::paragraph(ui.painter(), rect, Align2::LEFT_CENTER, &text, TEXT);
    widgets::announce(ui, covered, &text).on_hover_text(text);
}

/// Shows what the user is to do on the console.
fn is_learning_cancelled(ui: &Ui, page: &mut Rect, text: &str) -> bool {
    let mut rect = strip(ui, page.cut_top(40.0, GAP), SKY);
    let place = middle(rect.cut_right(72.0, PADDING), ROW);
    widgets::label(ui, rect, text, sans(12.5), TEXT);
    PushButton::new("Cancel").named("Cancel learning", 0).show(ui, place).clicked()
}

/// The same for the reason why the standalone program cannot be heard.
pub fn no_sound(ui: &Ui, page: &mut Rect, scene: &Scene, pages: &mut Pages) {
    let Some(text) = scene.session.devices().and_then(|it| it.report.silence) else { return };
    let mut rect = strip(ui, page.cut_top(40.0, GAP), ALERT);
    let choose = PushButton::new("Choose a device…").look(Look::Primary);
    if pages.current() != Page::Devices
        && choose.show(ui, middle(rect.cut_right(130.0, GAP), ROW)).clicked()
    {
        pages.turn_to(Page::Devices, scene);
    }
    let covered = paint::paragraph(ui.painter(), rect, Align2::LEFT_CENTER, &text, TEXT);
    widgets::announce(ui, covered, &text).on_hover_text(text);
}

pub(super) fn strip(ui: &Ui, rect: Rect, colour: Color32) -> Rect {
    paint::plate(ui.painter(), rect, RADIUS, mix(PANEL, colour, 0.1), mix(PANEL, colour, 0.5));
    rect.shrink2(vec2(PADDING, 2.0))
}

fn progress(ui: &Ui, mut rect: Rect, loading: &Loading) {
    let title = format!("Opening {}", words::source(&loading.source));
    widgets::label(ui, rect.cut_left(0.36 * rect.width(), PADDING), &title, sans(12.5), TEXT);
    let left = loading.time_left.map(time_left).unwrap_or_default();
    let figures = format!("{:.0} %{left}", (100.0 * loading.fraction).floor());
    widgets::label(ui, rect.cut_right(130.0, PADDING), &figures, sans(12.0), MUTED);
    widgets::bar(ui.painter(), middle(rect, 6.0), loading.fraction, BRASS);
}

fn time_left(time: Duration) -> String {
    match time.as_secs() + 1 {
        seconds @ ..90 => format!("  ·  {seconds} s left"),
        seconds => format!("  ·  {} min left", (seconds + 30) / 60),
    }
}
