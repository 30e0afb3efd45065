//! An editor in egui_kittest, with the audio thread in the test's own hands.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::epaint::{ClippedShape, TextShape};
use egui::{Key, Pos2, Rect, Shape, Vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use plenum::control::{Console, Input, Player, Session};
use plenum::editor::{Editor, Places};
use tempfile::TempDir;

use super::organs;
use crate::hosts::obliging;

pub const RATE: f32 = 48_000.0;
pub const PAGES: [&str; 9] =
    ["Console", "Setter", "Spectrum", "Releases", "Voicing", "Room", "MIDI", "Settings", "Organs"];
pub const FAULT: &str = "The editor has met a fault";

pub struct Rig {
    pub ui: Harness<'static, Option<Editor>>,
    pub session: Arc<Session>,
    pub player: Player,
    /// The user's home, with the configuration and GrandOrgue's folder in it.
    pub home: TempDir,
}

/// Waits for another thread to bring something about.
pub fn eventually(what: &str, mut is_so: impl FnMut() -> bool) {
    let started = Instant::now();
    while !is_so() {
        assert!(started.elapsed() < Duration::from_secs(30), "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

impl Rig {
    /// The smallest window on the organ that `organ` names or writes into the home folder.
    pub fn on(organ: impl FnOnce(&Path) -> Option<PathBuf>) -> Self {
        let home = tempfile::tempdir().unwrap();
        let (session, player) = Session::new(organ(home.path()));
        session.wait(None);
        let builder = Harness::builder().with_size(Editor::SMALLEST).with_step_dt(1.0 / 60.0);
        let show = |ui: &mut egui::Ui, editor: &mut Option<Editor>| {
            // The harness's own margin is not part of a real window.
            let whole = egui::UiBuilder::new().max_rect(ui.ctx().content_rect());
            let mut ui = ui.new_child(whole);
            ui.set_clip_rect(ui.max_rect());
            editor.iter_mut().for_each(|editor| editor.show(&mut ui));
        };
        let mut rig = Self { ui: builder.build_ui_state(show, None), session, player, home };
        rig.open_editor();
        rig
    }

    pub fn chapel() -> Self {
        Self::on(|home| Some(organs::chapel(home)))
    }

    /// The demo organ has pictures, and would open on its main panel.
    pub fn in_plenums_view(mut self) -> Self {
        self.await_label("Panel ");
        self.pick("View of the console", "Plenum's view");
        self
    }

    pub fn open_editor(&mut self) {
        let home = self.home.path();
        let places = Places {
            home: Some(home.into()),
            recent_file: Some(home.join(".config/recent.json")),
            organ_folders: vec![home.join("GrandOrgue")],
        };
        self.close_editor();
        let editor = Editor::new(Arc::clone(&self.session), obliging::host(), places, &self.ui.ctx);
        *self.ui.state_mut() = Some(editor.unwrap());
        self.step();
    }

    pub fn close_editor(&mut self) {
        *self.ui.state_mut() = None;
    }

    pub fn console(&self) -> Arc<Console> {
        self.session.console().unwrap()
    }

    /// Draws a few frames, none of which may panic.
    pub fn step(&mut self) {
        self.ui.run_steps(3);
        assert_eq!(self.label(FAULT), None);
    }

    /// The whole of the first label that starts with some words.
    pub fn label(&self, start: &str) -> Option<String> {
        let nodes = self.ui.query_all_by_label_contains(start).map(|node| node.accesskit_node());
        nodes
            .filter_map(|node| node.label().or(node.value()))
            .find(|label| label.starts_with(start))
    }

    /// Draws until a label has appeared.
    pub fn await_label(&mut self, start: &str) -> String {
        eventually(start, || {
            self.step();
            self.label(start).is_some()
        });
        let label = self.label(start).unwrap();
        // What was drawn before it in the same frame is still the old.
        self.step();
        label
    }

    pub fn rect(&self, label: &str) -> Rect {
        self.ui.get_by_label(label).rect()
    }

    pub fn is_lit(&self, label: &str) -> bool {
        self.ui.get_by_label(label).accesskit_node().toggled()
            == Some(egui::accesskit::Toggled::True)
    }

    pub fn click(&mut self, label: &str) {
        self.ui.get_by_label(label).click();
        self.step();
    }

    pub fn right_click(&mut self, label: &str) {
        self.ui.get_by_label(label).click_secondary();
        self.step();
    }

    /// Picks an option from a menu. Where the page has the same words, the menu's come last.
    pub fn pick(&mut self, menu: &str, option: &str) {
        self.click(menu);
        self.ui.get_all_by_label(option).last().unwrap().click();
        self.step();
    }

    pub fn press_at(&mut self, place: Pos2) {
        self.ui.hover_at(place);
        self.ui.drag_at(place);
        self.step();
    }

    pub fn drag(&mut self, label: &str, by: Vec2) {
        let from = self.rect(label).center();
        self.press_at(from);
        self.ui.hover_at(from + by);
        self.step();
        self.ui.drop_at(from + by);
        self.step();
    }

    /// Types a line into a field.
    pub fn enter(&mut self, field: &str, text: &str) {
        self.ui.get_by_label(field).focus();
        self.step();
        self.ui.key_press_modifiers(egui::Modifiers::COMMAND, Key::A);
        self.ui.get_by_label(field).type_text(text);
        self.ui.key_press(Key::Enter);
        self.step();
    }

    /// Sends MIDI and plays on, drawing as it goes. Returns the peak of the last tenth of a second.
    pub fn play(&mut self, messages: &[[u8; 3]], seconds: f32) -> f32 {
        let (mut messages, mut peak) = (messages.iter(), 0.0);
        for _ in 0..(10.0 * seconds).round() as usize {
            let mut block = [[0.0; RATE as usize / 10]; 2];
            let inputs = messages.by_ref().map(|&message| (0, Input::Midi(message)));
            self.player.process(&mut [block.each_mut().map(|channel| &mut channel[..])], inputs);
            crate::engine::player::assert_sound(self.player.engine(), &block[1]);
            peak = crate::engine::player::peak(&block[0]);
            self.ui.step();
        }
        self.step();
        peak
    }

    /// Has a part of this organ's console learn a pedal's controller, or a button that always sends one message.
    pub fn learn(&mut self, label: &str, message: [u8; 3]) {
        self.right_click(label);
        let item = self.label("Learn MIDI for this organ");
        self.click(item.as_deref().unwrap_or("Learn MIDI"));
        let [status, number, value] = message;
        for value in if status >> 4 == 0xB { [127, 0] } else { [value; 2] } {
            if self.label("Learning ").is_some() {
                self.play(&[[status, number, value]], 0.9);
            }
        }
        assert_eq!(self.label("Learning "), None, "{label}");
    }

    /// Everything that the last frame painted, with its clip.
    pub fn shapes(&self) -> Vec<(Rect, &Shape)> {
        let mut waiting: Vec<_> = self
            .ui
            .output()
            .shapes
            .iter()
            .map(|ClippedShape { clip_rect, shape, .. }| (*clip_rect, shape))
            .collect();
        let mut shapes = Vec::new();
        while let Some((clip, shape)) = waiting.pop() {
            match shape {
                Shape::Vec(parts) => waiting.extend(parts.iter().map(|part| (clip, part))),
                _ => shapes.push((clip, shape)),
            }
        }
        shapes
    }

    pub fn texts(&self) -> Vec<(Rect, &TextShape)> {
        let texts = self.shapes().into_iter().filter_map(|(clip, shape)| match shape {
            Shape::Text(text) if !text.galley.text().is_empty() => Some((clip, text)),
            _ => None,
        });
        texts.collect()
    }
}

pub const DOWN: [u8; 3] = [0x90, 60, 100];
pub const UP: [u8; 3] = [0x80, 60, 0];

pub fn db(ratio: f32) -> f32 {
    20.0 * ratio.log10()
}
