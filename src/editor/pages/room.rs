//! Where the organ is heard from: its microphones, the room that is added, the limiter and the outputs.

use egui::{Align2, Rect, Ui};

use super::{FilePurpose, impulse, outputs, swell_pedals};
use crate::control::{Console, ConsolePart, Source};
use crate::editor::layout::{self, Cut, columns, middle};
use crate::editor::scene::{Number, Scene, learnable};
use crate::editor::theme::{FAINT, GAP, PADDING, ROW, TEXT, sans, serif};
use crate::editor::widgets::{self, PushButton};
use crate::editor::{paint, words};
use crate::organ::{Id, LoadOptions};

const ROOMS: [&str; 5] = ["Off", "Chapel", "Church", "Cathedral", "Impulse"];

/// Shows the page, and says what the user wants to choose a file for.
pub fn show(ui: &mut Ui, mut rect: Rect, scene: &Scene) -> Option<FilePurpose> {
    let wanted = room(ui, rect.cut_top(228.0, GAP), scene);
    outputs::show(ui, rect.cut_bottom(38.0, GAP), scene);
    if let Some(console) = scene.console {
        microphones(ui, rect, scene, console);
    }
    wanted
}

fn room(ui: &Ui, rect: Rect, scene: &Scene) -> Option<FilePurpose> {
    let (_, mut inside) = paint::titled_card(ui.painter(), rect, "Room");
    let parameters = scene.session.parameters();
    let (room, predelay) = (&parameters.room, &parameters.room.predelay.parameter);
    let mut knobs = columns(middle(inside.cut_right(300.0, PADDING), 116.0), 3, GAP);
    let (text, tip) = (
        format!("{} dB", words::signed(room.wet.value(), 1)),
        "The level of the room, which is added to the dry sound.",
    );
    let mut knob = || knobs.next().unwrap_or(Rect::NOTHING);
    let delay = Number {
        steps: 500.0,
        text: format!("{:.0} ms", predelay.value()),
        centred: false,
        tip: "How much later the sound enters the room.",
    };
    scene.dial(predelay, delay, |dial| dial.knob(ui, knob()));
    scene.dial(&room.wet, Number { steps: 144.0, text, centred: false, tip }, |dial| {
        dial.knob(ui, knob())
    });
    scene.gain(|dial| dial.knob(ui, knob()));

    let mut wants_file = false;
    let (place, tip) = (
        inside.cut_top(ROW + 6.0, PADDING),
        "A chapel rings for 1.4 s, a church for 2.8 s and a cathedral for 6 s.",
    );
    scene.choice(&room.reverb, tip, |name, at| {
        let (picked, response) = widgets::segments(ui, place, name, &ROOMS, at);
        wants_file = picked == Some(ROOMS.len() - 1) && scene.session.impulse().is_none();
        (picked.filter(|_| !wants_file), response)
    });
    let (mut line, tip) = (
        inside.cut_bottom(ROW, GAP),
        "Keeps the output below full scale. Under −1 dB it does nothing.",
    );
    scene.switch(ui, line.cut_left(140.0, PADDING), &parameters.output.limiter, tip);
    widgets::label(ui, line, tip, sans(12.0), FAINT);
    impulse::show(ui, inside, scene).or(wants_file.then_some(FilePurpose::Impulse))
}

fn microphones(ui: &mut Ui, rect: Rect, scene: &Scene, console: &Console) {
    let (_, inside) = paint::titled_card(ui.painter(), rect, "Microphones");
    let (perspectives, source) = (&console.layout().perspectives, console.source());
    if perspectives.is_empty() {
        paint::paragraph(
            ui.painter(),
            inside,
            Align2::LEFT_TOP,
            "This set has one perspective. One that was recorded from several places has a fader here for each.",
            FAINT,
        );
    }
    layout::list(
        ui,
        "microphones",
        inside,
        layout::Rows { count: perspectives.len(), height: ROW + 8.0 },
        |ui, index, row| {
            let (id, mut row) = (perspectives[index], middle(row, ROW - 2.0));
            let (label, stand_in) =
                (&console.layout().enclosure_labels[id], LoadOptions::perspective(index));
            widgets::label(ui, row.cut_left(0.24 * row.width(), GAP), label, serif(15.0), TEXT);
            let (is_loaded, name) =
                (!source.options.unloaded.contains(&stand_in), format!("Load {label}"));
            let load = PushButton::new(if is_loaded { "Loaded" } else { "Left out" })
                .named(&name, id.index())
                .on(is_loaded);
            if load
                .show(ui, row.cut_right(76.0, GAP))
                .on_hover_text("One that is left out takes no memory. The organ loads again.")
                .clicked()
            {
                let others = source.options.unloaded.iter().copied().filter(|&it| it != stand_in);
                let unloaded = others.chain(is_loaded.then_some(stand_in)).collect();
                scene.session.open(Source {
                    options: LoadOptions { unloaded, ..source.options.clone() },
                    ..source.clone()
                });
            }
            let name = words::part(console, ConsolePart::Mute(id));
            let mute = PushButton::new("Mute")
                .named(&name, id.index())
                .on(console.is_muted(id))
                .show(ui, row.cut_right(60.0, PADDING));
            learnable(ui, scene, ConsolePart::Mute(id), &mute, |_| {});
            if mute.on_hover_text("A muted perspective takes no voices.").clicked() {
                scene.session.mute(id, !console.is_muted(id));
            }
            swell_pedals::dial(ui, scene, console, id, |dial| dial.slider(ui, row));
        },
    );
}
