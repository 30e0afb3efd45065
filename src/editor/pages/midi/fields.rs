//! The rows of captioned fields in which a rule is typed.

use egui::{Align2, Rect, Ui};

use super::draft::{BindingDraft, RuleKind};
use super::pattern_draft::{PatternDraft, PatternKind};
use crate::control::binding::MessageKind;
use crate::editor::layout::Cut;
use crate::editor::paint;
use crate::editor::theme::{GAP, ROW};
use crate::editor::widgets::{self, PushButton};

const COLUMNS: f32 = 4.0;
const CAPTION: f32 = 17.0;
/// How many of [`PatternKind::ALL`] are offered.
const ADDRESSES: usize = 5;
const MESSAGES: usize = 6;
const LAMP_MESSAGES: usize = 7;

/// Hands out the places of a grid, from left to right.
pub struct FieldGrid<'a> {
    ui: &'a mut Ui,
    rest: Rect,
    row: Rect,
}

impl<'a> FieldGrid<'a> {
    pub fn new(ui: &'a mut Ui, rest: Rect) -> Self {
        let mut grid = Self { ui, rest, row: rest };
        grid.next_row();
        grid
    }

    pub fn next_row(&mut self) {
        self.row = self.rest.cut_top(CAPTION + ROW, GAP);
    }

    fn place(&mut self, caption: &str, columns: f32) -> Rect {
        let width = (self.rest.width() + GAP) * columns / COLUMNS - GAP;
        let mut cell = self.row.cut_left(width, GAP);
        paint::caption(self.ui.painter(), cell.cut_top(CAPTION, 0.0), Align2::LEFT_CENTER, caption);
        cell
    }

    /// Returns the option that is chosen now.
    pub fn menu(
        &mut self,
        name: &str,
        columns: f32,
        options: &[impl AsRef<str>],
        at: usize,
    ) -> usize {
        let place = self.place(name, columns);
        widgets::menu(self.ui, place, name, options, at).0.unwrap_or(at)
    }

    fn text(&mut self, name: &str, columns: f32, text: &mut String, hint: &str) {
        let place = self.place(name, columns);
        widgets::field(self.ui, place, name, text, hint);
    }

    fn switch(&mut self, name: &str, is_on: &mut bool, tip: &str) {
        let place = self.place("", 1.0);
        *is_on ^=
            PushButton::new(name).on(*is_on).show(self.ui, place).on_hover_text(tip).clicked();
    }

    fn channel(&mut self, name: &str, channel: &mut Option<u8>) {
        let names: Vec<_> =
            ["Any".into()].into_iter().chain((1..=16).map(|it| it.to_string())).collect();
        let at = self.menu(name, 1.0, &names, channel.map_or(0, |it| usize::from(it) + 1));
        *channel = (at as u8).checked_sub(1);
    }

    /// The names of its fields start with `side`. With only the kinds of an address, it has no values.
    fn pattern(&mut self, side: &str, draft: &mut PatternDraft, kinds: usize) {
        let (offered, name) = (&PatternKind::ALL[..kinds], |field| format!("{side}{field}"));
        let names: Vec<_> = offered.iter().map(|&(_, name)| name).collect();
        let at = offered.iter().position(|&(kind, _)| kind == draft.kind).unwrap_or(0);
        draft.kind = offered[self.menu(&name("Message"), 1.0, &names, at)].0;
        match draft.kind {
            PatternKind::Nothing => {}
            PatternKind::Exclusive => self.text(&name("Bytes"), 3.0, &mut draft.bytes, "F0 … F7"),
            PatternKind::Channel(kind) => {
                let (number, hint, values) = match kind {
                    MessageKind::Program => ("Bank", "Any", "Program"),
                    MessageKind::Note => ("Number", "", "Velocities"),
                    _ => ("Number", "", "Values"),
                };
                self.channel(&name("Channel"), &mut draft.channel);
                self.text(&name(number), 1.0, &mut draft.number, hint);
                if kinds > ADDRESSES {
                    self.text(&name(values), 1.0, &mut draft.values, "1 to 127");
                }
            }
        }
    }

    /// The fields that the draft's kind of rule has.
    pub fn rule(&mut self, draft: &mut BindingDraft) {
        match draft.kind {
            RuleKind::State | RuleKind::Lamp => {
                let kinds = if draft.kind == RuleKind::Lamp { LAMP_MESSAGES } else { MESSAGES };
                self.pattern("On: ", &mut draft.on, kinds);
                self.next_row();
                self.pattern("Off: ", &mut draft.off, kinds);
            }
            RuleKind::Toggle | RuleKind::On | RuleKind::Off => {
                self.pattern("", &mut draft.on, MESSAGES)
            }
            RuleKind::Bit => {
                self.pattern("", &mut draft.on, ADDRESSES);
                self.text("Bit", 1.0, &mut draft.bit, "0 to 6");
            }
            RuleKind::Rodgers => {
                self.text("Device ID", 1.0, &mut draft.rodgers_device, "16");
                self.text("Stop number", 1.0, &mut draft.rodgers_stop, "From 0");
            }
            RuleKind::Range => {
                self.pattern("", &mut draft.on, ADDRESSES);
                self.next_row();
                self.text("Shut at", 1.0, &mut draft.ends[0], "");
                return self.text("Open at", 1.0, &mut draft.ends[1], "");
            }
            RuleKind::Keys => return self.keyboard(draft),
        }
        self.next_row();
        self.text("Debounce, ms", 1.0, &mut draft.debounce_ms, "");
        let tip = "Puts a lamp out by a key-up (8n), in place of a note with a velocity of 0.";
        self.switch("Send key-up", &mut draft.sends_key_up, tip);
    }

    fn keyboard(&mut self, draft: &mut BindingDraft) {
        self.channel("Channel", &mut draft.on.channel);
        self.text("Lowest key", 1.0, &mut draft.ends[0], "36");
        self.text("Highest key", 1.0, &mut draft.ends[1], "96");
        self.text("Transposition", 1.0, &mut draft.transpose, "Semitones");
        self.next_row();
        self.text("Velocities", 1.0, &mut draft.velocities, "All as 127");
        let tip =
            "The lowest E, F♯ and G♯ sound C, D and E. Give the C below them as the lowest key.";
        self.switch("Short octave", &mut draft.is_short_octave, tip);
    }
}
