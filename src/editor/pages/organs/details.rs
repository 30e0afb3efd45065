//! The organ that is open: what it is, how it is loaded, and what is wrong with it.

use egui::text::TextFormat;
use egui::{Align, Align2, Rect, Ui, vec2};

use crate::control::{Console, Source};
use crate::editor::layout::{self, Cut, SCROLL_BAR, columns};
use crate::editor::scene::Scene;
use crate::editor::theme::{ALERT, FAINT, GAP, MUTED, PADDING, ROW, TEXT, sans, serif};
use crate::editor::widgets::{self, PushButton};
use crate::editor::{paint, words};
use crate::organ::{ControlKind, LoadOptions};

const DEPTHS: [&str; 2] = ["As recorded", "16 bits"];

/// Shows the card.
pub fn show(ui: &mut Ui, rect: Rect, scene: &Scene, console: &Console) {
    let painter = &ui.painter().clone();
    let (_, mut inside) = paint::titled_card(painter, rect, "Now playing");
    let (organ, source) = (console.organ(), console.source());
    let definition = &organ.definition;
    let name = paint::wrap(
        painter,
        &definition.name,
        TextFormat::simple(serif(20.0), TEXT),
        inside.width(),
        2,
        Align::LEFT,
    );
    paint::place(painter, inside.cut_top(name.size().y, 2.0), Align2::LEFT_TOP, name, TEXT);
    let path =
        source.path.as_ref().map_or("Built into Plenum".into(), |path| path.display().to_string());
    let written = paint::paragraph(
        painter,
        inside.with_max_y(inside.top() + 52.0),
        Align2::LEFT_TOP,
        &path,
        FAINT,
    );
    widgets::announce(ui, inside.cut_top(written.height(), PADDING), &path).on_hover_text(&path);

    let stops =
        definition.controls.iter().filter(|it| it.kind == ControlKind::Stop && !it.hidden).count();
    let figures = [
        ("Divisions", definition.manuals.len().to_string()),
        ("Stops", stops.to_string()),
        ("Pipes", definition.pipes.len().to_string()),
        ("Pitch", console.pitch().map_or("–".into(), |pitch| format!("{:.0}", pitch.original_hz))),
    ];
    for (mut cell, (name, figure)) in
        columns(inside.cut_top(38.0, PADDING), figures.len(), GAP).zip(figures)
    {
        paint::caption(painter, cell.cut_top(14.0, 0.0), Align2::LEFT_CENTER, name);
        paint::text(painter, cell, Align2::LEFT_CENTER, &figure, serif(20.0), TEXT);
    }
    if source.path.is_some() {
        options(ui, &mut inside, scene, console);
    }

    // What `plenum check` finds comes first, and what is usual in it last.
    let (usual, faults): (Vec<_>, Vec<_>) =
        console.findings().iter().partition(|it| it.kind.is_usual());
    let warnings = faults
        .iter()
        .map(|finding| &finding.message)
        .chain(&organ.warnings)
        .chain(scene.pictures.warnings());
    let notes = usual.iter().map(|finding| (&finding.message, FAINT));
    let lines: Vec<_> = warnings.map(|warning| (warning, ALERT)).chain(notes).collect();
    let heading = match lines.len() - usual.len() {
        0 => "No warnings".into(),
        count => words::count(count, "warning"),
    };
    paint::caption(painter, inside.cut_top(16.0, 4.0), Align2::LEFT_CENTER, &heading);
    let width = inside.width() - SCROLL_BAR - 10.0;
    let lay_out = |&(warning, colour): &(&String, _)| {
        let galley = paint::wrap(
            painter,
            warning,
            TextFormat::simple(sans(11.5), MUTED),
            width,
            12,
            Align::LEFT,
        );
        (galley, colour)
    };
    let warnings: Vec<_> = lines.iter().map(lay_out).collect();
    let height = warnings.iter().map(|(warning, _)| warning.size().y.round() + GAP).sum();
    layout::scrolled(ui, "warnings", inside, height, |ui, mut rest| {
        for (warning, colour) in warnings {
            let mut row = rest.cut_top(warning.size().y, GAP);
            ui.painter().rect_filled(row.cut_left(2.0, 8.0).shrink2(vec2(0.0, 1.0)), 1.0, colour);
            widgets::announce(ui, row, warning.text());
            paint::place(ui.painter(), row, Align2::LEFT_TOP, warning, MUTED);
        }
    });
}

/// The choices that take a reload.
fn options(ui: &Ui, inside: &mut Rect, scene: &Scene, console: &Console) {
    let (members, source) = (&console.organ().members, console.source());
    let reload = |options| scene.session.open(Source { options, path: source.path.clone() });
    let mut captioned = |name| {
        paint::caption(ui.painter(), inside.cut_top(16.0, 3.0), Align2::LEFT_CENTER, name);
        inside.cut_top(ROW, PADDING)
    };
    if members.len() > 1 {
        let chosen = source.options.member.as_deref().unwrap_or("1");
        let by_number = chosen.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        let at = by_number
            .or(members.iter().position(|name| name.eq_ignore_ascii_case(chosen)))
            .unwrap_or(0);
        let (picked, _) = widgets::menu(
            ui,
            captioned("Organs in this package"),
            "Organ of the package",
            members,
            at,
        );
        if let Some(index) = picked.filter(|&index| index != at) {
            // Another organ's stops have other numbers.
            let member = Some((index + 1).to_string());
            reload(LoadOptions { member, unloaded: Vec::new(), ..source.options.clone() });
        }
    }
    let mut line = captioned("Samples");
    let again = PushButton::new("Reload").show(ui, line.cut_right(62.0, 6.0));
    if again.on_hover_text("Reads the organ's files again. Its settings stay.").clicked() {
        reload(source.options.clone());
    }
    let at = usize::from(source.options.sixteen_bit);
    let (picked, response) = widgets::segments(ui, line, "Samples", &DEPTHS, at);
    response
        .on_hover_text("At 16 bits, a 24-bit set takes a third less memory and plays more voices.");
    if let Some(index) = picked.filter(|&index| index != at) {
        reload(LoadOptions { sixteen_bit: index == 1, ..source.options.clone() });
    }
}
