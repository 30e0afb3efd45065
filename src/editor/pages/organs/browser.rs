//! The file browser. It only draws what the library's worker has read.

use std::path::PathBuf;

use egui::{Align2, Key, Rect, Ui, vec2};

use super::FilePurpose;
use super::row::{self, ListRow};
use crate::editor::layout::{self, Cut};
use crate::editor::library::{FileKind, FolderEntry, Library};
use crate::editor::theme::{ALERT, FAINT, GAP, MUTED, ROW, sans};
use crate::editor::widgets::{self, Look, PushButton};
use crate::editor::{paint, words};

/// Remembers what has been typed.
#[derive(Default)]
pub struct Browser {
    typed: String,
}

impl Browser {
    /// Shows the card. Returns the file or folder that was chosen.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        library: &Library,
        purpose: FilePurpose,
    ) -> Option<PathBuf> {
        let title = match purpose {
            FilePurpose::Open => "Open an organ",
            FilePurpose::Relocate => "Find the project's organ",
            FilePurpose::Scale => "Choose a Scala file",
            FilePurpose::Impulse => "Choose an impulse response",
            FilePurpose::RightImpulse => "Choose the response's right file",
            FilePurpose::Import => "Import settings",
            FilePurpose::Export => "Export settings",
        };
        let (_, mut inside) = paint::titled_card(ui.painter(), rect, title);
        self.path_line(ui, inside.cut_top(ROW + 2.0, GAP), library);
        let listing = library.listing.as_ref()?;

        let mut line = inside.cut_top(ROW - 2.0, GAP);
        for (name, folder) in
            [("Up", listing.folder.parent()), ("Home", library.places.home.as_deref())]
        {
            let button = PushButton::new(name);
            let place = line.cut_left(button.width(ui), 4.0);
            if let Some(folder) = folder.filter(|_| button.show(ui, place).clicked()) {
                library.visit(folder);
            }
        }
        line.cut_left(4.0, 0.0);
        let path = tail(ui, &listing.folder.display().to_string(), line.width());
        widgets::label(ui, line, &path, sans(12.0), MUTED);

        let mut chosen = None;
        let folder = match purpose {
            FilePurpose::Export => Some([
                "Write them here",
                "No file is written over.",
                "Choose a folder, or type a file's name.",
            ]),
            _ => purpose.is_organ().then_some([
                "Open this folder",
                "Plays a folder of recordings with no definition. Each subfolder is a stop.",
                "Click an organ or a sample to open it.",
            ]),
        };
        if let Some([text, tip, hint]) = folder {
            let mut foot = inside.cut_bottom(ROW + 4.0, GAP);
            foot.cut_bottom(4.0, 0.0);
            let button = PushButton::new(text);
            let place = foot.cut_right(button.width(ui), GAP);
            chosen =
                button.show(ui, place).on_hover_text(tip).clicked().then(|| listing.folder.clone());
            widgets::label(ui, foot, hint, sans(11.5), FAINT);
        }

        paint::well(ui.painter(), inside);
        let suits = |entry: &&FolderEntry| match entry.kind {
            FileKind::Folder => true,
            FileKind::Organ => purpose.is_organ(),
            FileKind::Sample => {
                purpose.is_organ()
                    || matches!(purpose, FilePurpose::Impulse | FilePurpose::RightImpulse)
            }
            FileKind::Settings => purpose == FilePurpose::Import,
            FileKind::Scale => purpose == FilePurpose::Scale,
            FileKind::Other | FileKind::Missing => false,
        };
        let entries: Vec<&FolderEntry> = listing.entries.iter().flatten().filter(suits).collect();
        if entries.is_empty() {
            let fault = listing.entries.as_ref().err().map(|error| (error.as_str(), ALERT));
            let (text, ink) = fault.unwrap_or(("Nothing to open in this folder.", FAINT));
            widgets::announce(
                ui,
                paint::paragraph(
                    ui.painter(),
                    inside.shrink(20.0),
                    Align2::CENTER_CENTER,
                    text,
                    ink,
                ),
                text,
            );
        }
        let name = listing.folder.to_string_lossy();
        layout::list(
            ui,
            &name,
            inside.shrink2(vec2(4.0, 5.0)),
            layout::Rows { count: entries.len(), height: row::HEIGHT },
            |ui, index, rect| {
                let FolderEntry { path, name, kind, bytes } = entries[index];
                let note =
                    if *kind == FileKind::Folder { String::new() } else { words::bytes(*bytes) };
                let response = ListRow { kind: *kind, name, note: &note, is_open: false }
                    .show(ui, rect, "Browser", index);
                // The second half of a double click would land in the folder that the first opened.
                if response.clicked() && !response.double_clicked() {
                    library.visit(path);
                }
            },
        );
        chosen
    }

    fn path_line(&mut self, ui: &mut Ui, mut line: Rect, library: &Library) {
        let go = PushButton::new("Open").look(Look::Primary).show(ui, line.cut_right(62.0, 6.0));
        let field = widgets::field(ui, line, "Path", &mut self.typed, "Paste or type a path");
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if (is_entered || go.clicked()) && !self.typed.trim().is_empty() {
            let folder = library.listing.as_ref().map(|listing| listing.folder.clone());
            library.visit(&folder.unwrap_or_default().join(library.places.resolve(&self.typed)));
        }
    }
}

/// As much of the end of a path as fits.
fn tail(ui: &Ui, path: &str, width: f32) -> String {
    let parents =
        path.match_indices(std::path::is_separator).map(|(at, _)| format!("…{}", &path[at..]));
    let mut endings = [path.to_owned()].into_iter().chain(parents);
    endings
        .find(|ending| paint::width(ui.painter(), ending, sans(12.0)) <= width)
        .unwrap_or(path.into())
}
