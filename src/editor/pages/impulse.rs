//! The Room page's impulse response: its files, how they were read, and the menus that change that.

use std::path::{Path, PathBuf};

use egui::{Rect, Ui};

use super::FilePurpose;
use crate::control::Session;
use crate::editor::layout::{Cut, columns};
use crate::editor::scene::Scene;
use crate::editor::theme::{ALERT, FAINT, GAP, MUTED, PADDING, ROW, TEXT, sans};
use crate::editor::widgets::{self, PushButton};
use crate::editor::words;
use crate::engine::Reverb;
use crate::sample::impulse::{ChannelLayout, ImpulseFile, ImpulseOptions, LayoutChoice, Trimming};

const TRIMMINGS: [(Trimming, &str); 4] = [
    (Trimming::Off, "Not trimmed"),
    (Trimming::Start, "Start trimmed"),
    (Trimming::End, "End trimmed"),
    (Trimming::Both, "Both ends trimmed"),
];

/// Says what the user wants to choose a file for.
pub(super) fn show(ui: &Ui, mut rect: Rect, scene: &Scene) -> Option<FilePurpose> {
    let (session, mut line) = (scene.session, rect.cut_top(ROW, GAP));
    let button = PushButton::new("Impulse response…").show(ui, line.cut_left(140.0, PADDING));
    let wanted = button.clicked().then_some(FilePurpose::Impulse);
    let label = |rect, text: &str, ink| _ = widgets::label(ui, rect, text, sans(12.0), ink);
    let Some((path, file)) = session.impulse() else {
        label(line, "WAV or FLAC: mono, stereo, a pair, surround or ambisonic.", FAINT);
        return wanted;
    };
    let Some(file) = file else {
        label(line, &format!("{} could not be read", words::file(&path)), ALERT);
        return wanted;
    };
    let is_heard = session.parameters().room.reverb.value() == Reverb::Impulse;
    label(line, &file.names(&path), if is_heard { TEXT } else { FAINT });
    let mut places = columns(rect.cut_top(ROW, 2.0), 3, GAP);
    let mut place = || places.next().unwrap_or(Rect::NOTHING);
    let wants_right = files(ui, place(), session, &path, &file);
    if let Some(layout) = layout(ui, place(), &file) {
        let layout = LayoutChoice::Given(layout);
        session.open_impulse_as(path.clone(), ImpulseOptions { layout, ..file.options.clone() });
    }
    if let trim @ Some(_) = trimming(ui, place(), &file) {
        session.open_impulse_as(path, ImpulseOptions { trim, ..file.options.clone() });
    }
    match &file.warning {
        Some(warning) => label(rect.cut_top(ROW, 0.0), warning, ALERT),
        None => label(rect.cut_top(ROW, 0.0), &file.summary(), MUTED),
    }
    wanted.or(wants_right.then_some(FilePurpose::RightImpulse))
}

/// Takes the response that is open for the left of a pair.
pub(super) fn pair_with(session: &Session, right: PathBuf) {
    if let Some((left, _)) = session.impulse() {
        open_files(session, &left, vec![left.clone(), right]);
    }
}

/// Other files have other channels, so the rest is guessed anew.
fn open_files(session: &Session, chosen: &Path, files: Vec<PathBuf>) {
    let options = ImpulseOptions { files: Some(files), ..ImpulseOptions::default() };
    session.open_impulse_as(chosen.to_owned(), options);
}

/// Says whether the user wants to choose a right file.
fn files(ui: &Ui, rect: Rect, session: &Session, path: &Path, file: &ImpulseFile) -> bool {
    let together = if file.files().is_empty() { &file.siblings } else { file.files() };
    let mut options = vec!["One file".to_owned()];
    match together.len() {
        0 => {}
        2 => options.push("Left and right files".to_owned()),
        count => options.push(words::count(count, "file")),
    }
    options.push("Choose a right file…".to_owned());
    let chosen = usize::from(!file.files().is_empty());
    let (picked, response) = widgets::menu(ui, rect, "Files", &options, chosen);
    response.on_hover_text("Files whose names differ only by L and R are read as a pair.");
    match picked.filter(|&it| it != chosen) {
        Some(last) if last + 1 == options.len() => return true,
        Some(0) => open_files(session, path, Vec::new()),
        Some(_) => open_files(session, path, together.to_vec()),
        None => {}
    }
    false
}

fn layout(ui: &Ui, rect: Rect, file: &ImpulseFile) -> Option<ChannelLayout> {
    let layouts = ChannelLayout::all_for(file.channels);
    let capitalised = |name: &str| name[..1].to_uppercase() + &name[1..];
    let names = Vec::from_iter(layouts.iter().map(|it| capitalised(it.name())));
    let chosen = layouts.iter().position(|&it| it == file.layout).unwrap_or(0);
    let (picked, response) = widgets::menu(ui, rect, "Channels", &names, chosen);
    response.on_hover_text("What the channels stand for. Files seldom say, so it may be a guess.");
    picked.map(|index| layouts[index])
}

fn trimming(ui: &Ui, rect: Rect, file: &ImpulseFile) -> Option<Trimming> {
    let chosen = TRIMMINGS.iter().position(|it| Some(it.0) == file.options.trim).unwrap_or(0);
    let (picked, response) = widgets::menu(ui, rect, "Trim", &TRIMMINGS.map(|it| it.1), chosen);
    response.on_hover_text("Cuts the wait before the direct sound, and the noise after the decay.");
    picked.map(|index| TRIMMINGS[index].0)
}
