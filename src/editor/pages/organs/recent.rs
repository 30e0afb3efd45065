//! The organs that are one click away: recent ones, the built-in one, and those installed.

use std::path::PathBuf;

use egui::{Align2, Rect, Response, Ui, vec2};

use super::row::{self, ListRow};
use crate::editor::layout::{self, Cut};
use crate::editor::library::{FileKind, FolderEntry, Library};
use crate::editor::paint;
use crate::editor::scene::Scene;
use crate::editor::theme::{ALERT, FAINT, GAP};

/// Shows both lists. Returns the organ that was clicked, with `None` for the built-in one.
pub fn show(
    ui: &mut Ui,
    mut rect: Rect,
    library: &Library,
    scene: &Scene,
) -> Option<Option<PathBuf>> {
    let open = scene.console.map(|console| console.source().path.as_ref());
    let mut chosen = None;
    let mut entry = |ui: &Ui, rect, list, index, entry: &FolderEntry| -> Response {
        let note = if entry.kind == FileKind::Missing { "not found" } else { "" };
        let row = ListRow {
            kind: entry.kind,
            name: &entry.name,
            note,
            is_open: open == Some(Some(&entry.path)),
        };
        let response =
            row.show(ui, rect, list, index).on_hover_text(entry.path.display().to_string());
        if response.clicked() {
            chosen = Some(Some(entry.path.clone()));
        }
        response
    };

    let (_, mut inside) =
        paint::titled_card(ui.painter(), rect.cut_top(0.5 * rect.height(), GAP), "Recent");
    if let Some(error) = &library.recent_error {
        paint::paragraph(
            ui.painter(),
            inside.cut_bottom(52.0, 4.0),
            Align2::LEFT_BOTTOM,
            error,
            ALERT,
        );
    } else if library.recent.is_empty() {
        paint::paragraph(
            ui.painter(),
            inside,
            Align2::LEFT_TOP,
            "The organs that you open are listed here.",
            FAINT,
        );
    }
    let rows = layout::Rows { count: library.recent.len(), height: row::HEIGHT };
    layout::list(ui, "recent", inside.expand2(vec2(6.0, 0.0)), rows, |ui, index, rect| {
        entry(ui, rect, "Recent", index, &library.recent[index]).context_menu(|ui| {
            if ui.button("Remove from the list").clicked() {
                library.forget(&library.recent[index].path);
            }
        });
    });

    let (_, mut inside) = paint::titled_card(ui.painter(), rect, "Installed");
    let builtin = ListRow {
        kind: FileKind::Organ,
        name: "Built-in organ",
        note: "",
        is_open: open == Some(None),
    };
    let builtin =
        builtin.show(ui, inside.cut_top(row::HEIGHT, 0.0).expand2(vec2(6.0, 0.0)), "Installed", 0);
    let found = library.found.as_deref().unwrap_or_default();
    if found.is_empty() {
        let text = if library.found.is_some() {
            "GrandOrgue's folders hold no others."
        } else {
            "Searching…"
        };
        paint::paragraph(
            ui.painter(),
            inside.shrink2(vec2(0.0, 6.0)),
            Align2::LEFT_TOP,
            text,
            FAINT,
        );
    }
    layout::list(
        ui,
        "found",
        inside.expand2(vec2(6.0, 0.0)),
        layout::Rows { count: found.len(), height: row::HEIGHT },
        |ui, index, rect| {
            entry(ui, rect, "Installed", index, &found[index]);
        },
    );
    builtin.clicked().then_some(None).or(chosen)
}
