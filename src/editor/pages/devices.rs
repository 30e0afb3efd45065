//! The standalone program's sound device and MIDI ports.

use egui::{Align2, Rect, Ui};

use crate::control::Session;
use crate::control::devices::{DeviceChoice, DeviceReport, Devices, PortReport};
use crate::editor::layout::{self, Cut, Rows, columns, middle};
use crate::editor::paint;
use crate::editor::theme::{ALERT, GAP, MUTED, PADDING, ROW, TEXT, sans};
use crate::editor::widgets::{self, PushButton};

const RATES: [u32; 5] = [44_100, 48_000, 88_200, 96_000, 192_000];
const BLOCKS: [u32; 7] = [32, 64, 128, 256, 512, 1024, 2048];

/// Shows the page.
pub fn show(ui: &mut Ui, mut rect: Rect, session: &Session) {
    let Some(Devices { choice: before, report, .. }) = session.devices() else { return };
    let mut choice = before.clone();
    sound(ui, rect.cut_top(124.0, GAP), &report, &mut choice);

    let inputs = PortList {
        title: "MIDI inputs",
        switch: "Listen",
        hint: "Each is heard as soon as it is plugged in, unless you switch it off.",
        ports: &report.midi_inputs,
        absence: report.midi_fault.as_deref().unwrap_or("No keyboard is plugged in."),
    };
    let left = rect.cut_left((rect.width() - GAP) / 2.0, GAP);
    if let Some((name, is_on)) = inputs.show(ui, left, |name| choice.hears(name)) {
        choice.set_heard(name, is_on);
    }
    let outputs = PortList {
        title: "MIDI outputs",
        switch: "Send",
        hint: "A lamp goes back to its own console. Any other goes to those switched on.",
        ports: &report.midi_outputs,
        absence: "None is plugged in.",
    };
    if let Some((name, is_on)) = outputs.show(ui, rect, |name| choice.lamp_outputs.contains(name)) {
        choice.set_lamp_output(name, is_on);
    }
    if choice != before {
        session.change_devices(|devices| devices.choice = choice);
    }
}

fn sound(ui: &Ui, rect: Rect, report: &DeviceReport, choice: &mut DeviceChoice) {
    let (_, mut inside) = paint::titled_card(ui.painter(), rect, "Sound");
    let mut line = inside.cut_top(ROW + 18.0, GAP);
    let numbers = line.cut_right(320.0, PADDING);
    menu(ui, line, "Output device", &report.outputs, &mut choice.output, |it| it.name.clone());
    let is_fixed = report.playing.as_ref().is_some_and(|it| it.is_fixed);
    let menus = [
        ("Sample rate", &RATES[..], &mut choice.rate, "Hz"),
        ("Block size", &BLOCKS[..], &mut choice.block, "frames"),
    ];
    for ((name, options, chosen, unit), mut cell) in
        menus.into_iter().zip(columns(numbers, 2, PADDING))
    {
        if is_fixed {
            paint::caption(ui.painter(), cell.cut_top(18.0, 0.0), Align2::LEFT_TOP, name);
            widgets::label(ui, cell, "Set by JACK", sans(12.0), MUTED);
        } else {
            menu(ui, cell, name, options, chosen, |it| format!("{it} {unit}"));
        }
    }
    let text = report.playing.as_ref().map_or("Nothing can be heard.".to_owned(), |it| {
        let block_ms = 1000.0 * it.block as f32 / it.rate as f32;
        format!(
            "Playing on {} at {} Hz, in blocks of {} frames ({block_ms:.1} ms).",
            it.device, it.rate, it.block
        )
    });
    widgets::label(ui, inside.cut_top(18.0, 0.0), &text, sans(12.0), MUTED);
}

/// Offers "Automatic", the options, and what is chosen even if it is not among them.
fn menu<T: Clone + PartialEq>(
    ui: &Ui,
    mut rect: Rect,
    name: &str,
    options: &[T],
    chosen: &mut Option<T>,
    words: impl Fn(&T) -> String,
) {
    paint::caption(ui.painter(), rect.cut_top(18.0, 0.0), Align2::LEFT_TOP, name);
    let other = chosen.as_ref().filter(|it| !options.contains(it));
    let all: Vec<_> = [None].into_iter().chain(options.iter().chain(other).map(Some)).collect();
    let names: Vec<_> = all.iter().map(|it| it.map_or("Automatic".to_owned(), &words)).collect();
    let at = all.iter().position(|&it| it == chosen.as_ref()).unwrap_or(0);
    if let Some(index) = widgets::menu(ui, rect, name, &names, at).0 {
        *chosen = all[index].cloned();
    }
}

struct PortList<'a> {
    title: &'a str,
    switch: &'a str,
    hint: &'a str,
    ports: &'a [PortReport],
    /// What it says while it is empty.
    absence: &'a str,
}

impl<'a> PortList<'a> {
    /// Returns the port that was switched, and its new state.
    fn show(
        &self,
        ui: &mut Ui,
        rect: Rect,
        is_on: impl Fn(&str) -> bool,
    ) -> Option<(&'a str, bool)> {
        let (_, mut inside) = paint::titled_card(ui.painter(), rect, self.title);
        widgets::label(ui, inside.cut_top(18.0, GAP), self.hint, sans(11.5), MUTED);
        if self.ports.is_empty() {
            let covered =
                paint::paragraph(ui.painter(), inside, Align2::LEFT_TOP, self.absence, TEXT);
            widgets::announce(ui, covered, self.absence);
        }
        let (rows, mut switched) = (Rows { count: self.ports.len(), height: ROW + 6.0 }, None);
        layout::list(ui, self.title, inside, rows, |ui, index, mut row| {
            let PortReport { name, state } = &self.ports[index];
            let label = format!("{} to {name}", self.switch);
            let switch = PushButton::new(self.switch).named(&label, index).on(is_on(name));
            if switch.show(ui, middle(row.cut_left(62.0, PADDING), ROW)).clicked() {
                switched = Some((name.as_str(), !is_on(name)));
            }
            let (state, ink) = match state {
                Ok(purpose) => (*purpose, MUTED),
                Err(fault) => (fault.as_str(), ALERT),
            };
            let width = paint::width(ui.painter(), state, sans(11.5)).min(row.width() / 2.0);
            if !state.is_empty() {
                widgets::label(ui, row.cut_right(width + 2.0, GAP), state, sans(11.5), ink);
            }
            widgets::label(ui, row, name, sans(12.5), TEXT);
        });
        switched
    }
}
