//! Tuning, sound and MIDI channels.

use egui::{Align2, Rect, Stroke, Ui, lerp, vec2};

use nice_plug::prelude::Enum;

use super::remote;
use crate::control::Console;
use crate::control::binding::Rule;
use crate::control::words::TEMPERAMENTS;
use crate::editor::layout::{Cut, columns, middle, rows};
use crate::editor::scene::{Number, RELEASE_MEANINGS, Scene};
use crate::editor::theme::{BRASS, FAINT, GAP, LINE, MUTED, PADDING, ROW, TEXT, sans, serif};
use crate::editor::widgets::{self, PushButton};
use crate::editor::{paint, words};
use crate::engine::Temperament;
use crate::organ::{Id, ManualId, Pitch};

/// Shows the page, and says whether the user asks for a Scala file.
pub fn show(ui: &mut Ui, mut rect: Rect, scene: &Scene) -> bool {
    if remote::show_if_open(ui, rect, scene.session) {
        return false;
    }
    processor(ui, rect.cut_bottom(38.0, GAP), scene);
    let mut top = rect.cut_top(rect.height() - (0.37 * rect.height()).min(220.0), GAP);
    sound(ui, top.cut_right(0.3 * rect.width(), GAP), scene);
    if let Some(status) = scene.session.remote_status() {
        remote::card(ui, rect.cut_right(remote::CARD_WIDTH, GAP), &status);
    }
    if let Some(console) = scene.console {
        channels(ui, rect, scene, console);
    }
    tuning(ui, top, scene)
}

/// Cuts a row of knobs off the foot of a card. Each call of the result gives the next one's place.
fn knobs(inside: &mut Rect, count: usize) -> impl FnMut() -> Rect + use<> {
    let row = inside.cut_bottom((0.36 * inside.height()).clamp(100.0, 124.0), PADDING);
    let mut cells = columns(row.shrink2(vec2(0.0, 2.0)), count, GAP);
    move || {
        cells.next().map_or(Rect::NOTHING, |cell| {
            Rect::from_center_size(cell.center(), vec2(cell.width().min(110.0), cell.height()))
        })
    }
}

fn tuning(ui: &Ui, rect: Rect, scene: &Scene) -> bool {
    let (mut line, mut inside) = paint::titled_card(ui.painter(), rect, "Tuning");
    let (parameters, scale) = (scene.session.parameters(), scene.session.scale());
    let browse = PushButton::new("Scala file…").show(ui, line.cut_right(92.0, GAP));
    let mut wants_file =
        browse.on_hover_text("Takes a temperament from a 12-note .scl file.").clicked();
    let file = scale.as_ref().map_or("From a Scala file…", |scale| &scale.name);
    let names: Vec<&str> = TEMPERAMENTS.into_iter().chain([file]).collect();
    let tip = "The temperament. Original plays each pipe as it was recorded and tuned.";
    scene.choice(&parameters.temperament, tip, |name, at| {
        let (picked, response) = widgets::menu(ui, line.cut_right(200.0, 0.0), name, &names, at);
        wants_file |= picked == Some(TEMPERAMENTS.len()) && scale.is_none();
        (picked.filter(|_| !wants_file), response)
    });

    let mut cell = knobs(&mut inside, 3);
    let offsets = match parameters.temperament.value() {
        Temperament::Custom(_) => Some(scale.as_ref().map_or([0.0; 12], |scale| scale.cents)),
        temperament => temperament.offsets(),
    };
    chart(ui, inside.with_min_y(inside.top() + 3.0), offsets);

    let (pitch, transpose, detune) = (&parameters.pitch, &parameters.transpose, &parameters.detune);
    let own = scene.console.and_then(|console| console.pitch()).unwrap_or(Pitch::STANDARD);
    let settings = parameters.settings();
    let text = format!("a′ = {:.1} Hz", settings.sounding_hz(own));
    let stands = format!("The organ stands at a′ = {:.1} Hz.", own.original_hz);
    let tip = &format!("The pitch of the whole organ. {stands}");
    let means = "With this on, the pitch that you set or type is the a′ that sounds. With it off, 440 \
        leaves the organ as it was recorded.";
    scene.switch(
        ui,
        line.cut_right(84.0, GAP).translate(vec2(-GAP, 0.0)),
        &parameters.tuning.true_pitch,
        &format!("{means} {stands}"),
    );
    scene.dial(pitch, Number { steps: 140.0, text, centred: true, tip }, |dial| {
        dial.knob(ui, cell())
    });
    let unit = if transpose.value().abs() == 1 { "semitone" } else { "semitones" };
    let text = format!("{} {unit}", words::signed(transpose.value() as f32, 0));
    let tip = "Moves MIDI notes to other keys. The pipes keep their pitch.";
    scene.dial(transpose, Number { steps: 48.0, text, centred: true, tip }, |dial| {
        dial.knob(ui, cell())
    });
    let text = format!("{:.1} cents", detune.value());
    let tip = "Puts each note out of tune by up to this much, at random, so that ranks beat as real ones do.";
    scene.dial(detune, Number { steps: 100.0, text, centred: false, tip }, |dial| {
        dial.knob(ui, cell())
    });
    wants_file
}

/// Each note's distance from equal temperament.
fn chart(ui: &Ui, rect: Rect, offsets: Option<[f32; 12]>) {
    let painter = ui.painter();
    paint::well(painter, rect);
    let mut inside = rect.shrink2(vec2(PADDING, 6.0));
    let (names, figures) = (inside.cut_bottom(16.0, 4.0), inside.cut_top(14.0, 4.0));
    let (is_known, offsets) = (offsets.is_some(), offsets.unwrap_or_default());
    if !is_known {
        let text = "Each pipe sounds as it was recorded and tuned.";
        paint::text(painter, figures, Align2::CENTER_CENTER, text, sans(11.5), FAINT);
    }
    let range = offsets.iter().fold(12.0_f32, |range, cents| range.max(cents.abs()));
    let y = |cents: f32| lerp(inside.y_range(), 0.5 - 0.5 * cents / range);
    painter.hline(inside.x_range(), y(0.0), Stroke::new(1.0, LINE));
    for ((cell, cents), name) in columns(inside, 12, 2.0).zip(offsets).zip(words::NOTES) {
        let across = cell.shrink2(vec2(0.3 * cell.width(), 0.0)).x_range();
        let bar = Rect::from_x_y_ranges(across, y(cents.max(0.0)) - 1.0..=y(cents.min(0.0)) + 1.0);
        painter.rect_filled(bar, 1.5, if is_known { BRASS } else { FAINT });
        let within = |line: Rect| Rect::from_x_y_ranges(cell.x_range(), line.y_range());
        paint::text(painter, within(names), Align2::CENTER_CENTER, name, serif(14.0), TEXT);
        if is_known {
            let figure = words::signed(cents, 1);
            paint::text(
                painter,
                within(figures),
                Align2::CENTER_CENTER,
                &figure,
                sans(10.5),
                MUTED,
            );
        }
    }
    widgets::announce(ui, rect, "Temperament chart").on_hover_text("Cents from equal temperament.");
}

fn sound(ui: &Ui, rect: Rect, scene: &Scene) {
    let (_, mut inside) = paint::titled_card(ui.painter(), rect, "Sound");
    let parameters = scene.session.parameters();
    let mut cell = knobs(&mut inside, 2);
    scene.gain(|dial| dial.knob(ui, cell()));
    crossfade(scene, |dial| dial.knob(ui, cell()));
    let has_room_for_words = inside.height() > 220.0;
    let mut captioned = |name, words| {
        paint::caption(ui.painter(), inside.cut_top(16.0, 3.0), Align2::LEFT_CENTER, name);
        let place = inside.cut_top(ROW + 2.0, PADDING);
        if has_room_for_words {
            paint::paragraph(
                ui.painter(),
                inside.cut_top(52.0, 0.0),
                Align2::LEFT_TOP,
                words,
                FAINT,
            );
        }
        place
    };
    scene.release_modes(
        ui,
        captioned("Release", RELEASE_MEANINGS[parameters.release.value().to_index()]),
    );
    let mut line = captioned(
        "Extras",
        "Noises are the set's blower, stops and keys. Resynthesis lets the voicing curve act.",
    );
    let half = (line.width() - GAP) / 2.0;
    scene.switch(
        ui,
        line.cut_left(half, GAP),
        &parameters.noises,
        "Blower, stop and key noises, if the set has them.",
    );
    scene.resynthesis(ui, line);
}

/// The length of the fade into a release.
pub fn crossfade(scene: &Scene, shape: impl FnOnce(widgets::Dial) -> widgets::Turn) {
    let fade = &scene.session.parameters().crossfade;
    let text = if fade.value() > 0.0 { format!("{:.0} ms", fade.value()) } else { "Auto".into() };
    let tip = "The fade into a release. Auto takes the set's, or else one chosen for each pipe.";
    scene.dial(fade, Number { steps: 250.0, text, centred: false, tip }, shape);
}

fn processor(ui: &Ui, rect: Rect, scene: &Scene) {
    let (line, _) = paint::titled_card(ui.painter(), rect, "Processor");
    let voices = &scene.session.parameters().voices;
    let (allowance, polyphony, threads) = (&voices.allowance, &voices.polyphony, &voices.threads);
    let mut cells = columns(line, 3, PADDING);
    let mut place = |name| {
        let mut cell = cells.next().unwrap_or(Rect::NOTHING);
        cell.cut_left(paint::caption(ui.painter(), cell, Align2::LEFT_CENTER, name).width(), GAP);
        cell
    };
    let text = format!("{:.0} %", allowance.value());
    let tip = "The processor time that spectral releases may take. More corrects larger chords, and comes nearer to a dropout.";
    scene.dial(allowance, Number { steps: 75.0, text, centred: false, tip }, |dial| {
        dial.slider(ui, place("Allowance"))
    });
    let text = polyphony.value().to_string();
    let tip = "The most voices. Beyond it the quietest tails fade early; a key always sounds.";
    scene.dial(polyphony, Number { steps: 1023.0, text, centred: false, tip }, |dial| {
        dial.slider(ui, place("Polyphony"))
    });
    let (name, tip) = match scene.session.are_workers_refused() {
        false => ("Threads", "The cores that play voices. The sound is the same with any number."),
        true => (
            "Threads: only 1 plays",
            "The system does not give other threads the priority of the host's, so they help only in offline renders.",
        ),
    };
    let text = threads.value().to_string();
    scene.dial(threads, Number { steps: 15.0, text, centred: false, tip }, |dial| {
        dial.slider(ui, place(name))
    });
}

fn channels(ui: &Ui, rect: Rect, scene: &Scene, console: &Console) {
    let (mut line, inside) = paint::titled_card(ui.painter(), rect, "MIDI channels");
    let manuals = &console.organ().definition.manuals;
    let names: Vec<&str> = manuals.iter().map(|manual| manual.name.as_str()).collect();
    let map = console.channels();
    let reset = PushButton::new("Reset").named("Reset channels", 0);
    if map != Default::default() && reset.show(ui, line.cut_right(60.0, 0.0)).clicked() {
        scene.session.revise("reset", |console| {
            for channel in 0..map.0.len() {
                console.set_channel(channel, None);
            }
        });
    }
    if scene.bindings.all().iter().any(|(_, it)| matches!(it.rule, Rule::Keys(_))) {
        let text = "Learned keyboards are on the MIDI page. A choice made here goes over those for every organ.";
        widgets::label(ui, line, text, sans(11.5), FAINT);
    }
    let cells = rows(inside, 4, 2.0).flat_map(|row| columns(middle(row, ROW), 4, GAP));
    for (channel, mut cell) in cells.enumerate() {
        let number = (channel + 1).to_string();
        paint::text(
            ui.painter(),
            cell.cut_left(16.0, 5.0),
            Align2::RIGHT_CENTER,
            &number,
            sans(11.5),
            MUTED,
        );
        let at = map.manual(channel, manuals.len()).index();
        let (picked, response) = widgets::menu(ui, cell, &format!("Channel {number}"), &names, at);
        response.on_hover_text(format!("The keyboard that channel {number} plays."));
        if let Some(index) = picked {
            console.set_channel(channel, Some(ManualId::new(index)));
        }
    }
}
