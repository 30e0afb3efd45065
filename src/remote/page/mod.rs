//! The page's own files, which are built in and say nothing of any organ.

/// The place of Libertinus Serif Semibold among the fonts of `typst_assets`.
const SERIF_INDEX: usize = 4;

macro_rules! files {
    ($path:expr, $kind:literal: $($name:literal),+) => {
        match $path {
            $(concat!("/", $name) => Some(($kind, include_str!($name))),)+
            _ => None,
        }
    };
}

/// The type and the text of what a browser asks for.
pub(super) fn file(path: &str) -> Option<(&'static str, &'static str)> {
    if path == "/" {
        return Some(("text/html; charset=utf-8", include_str!("index.html")));
    }
    let scripts = files!(path, "text/javascript; charset=utf-8":
        "main.js", "aids.js", "connection.js", "dom.js", "faces.js", "lettering.js", "panel.js", "pedal.js",
        "sequencer.js", "speech.js", "stops.js", "touch.js", "view.js"
    );
    scripts
        .or(files!(path, "text/css; charset=utf-8": "layout.css", "controls.css", "panel.css"))
        .or(files!(path, "image/svg+xml": "emblem.svg"))
}

/// The face of stops, divisions and titles, on the page as in the editor.
pub(crate) fn serif_font() -> &'static [u8] {
    // Picked by a constant, the crate's other fonts are left out of the binary.
    typst_assets::fonts().nth(SERIF_INDEX).unwrap_or(ttf_inter::REGULAR)
}
