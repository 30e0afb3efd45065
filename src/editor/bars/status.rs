//! The foot of the window: level, voices, load and memory, the panic button, and the grip.

use egui::{Align2, CursorIcon, Rect, Sense, Stroke, Ui, Vec2, ViewportCommand, vec2};

use crate::editor::layout::{Cut, middle};
use crate::editor::pages::{Page, Pages};
use crate::editor::scene::Scene;
use crate::editor::theme::{ALERT, FAINT, LINE, PANEL, RAISED, ROW, TEXT, mix, sans};
use crate::editor::widgets::{self, Look, PushButton};
use crate::editor::{layout, paint, words};

/// From this audio load on, a dropout is near.
const HEAVY_PERCENT: u32 = 80;

/// Shows the status bar.
pub fn status(ui: &Ui, bar: Rect, scene: &mut Scene, pages: &mut Pages) {
    let painter = ui.painter();
    painter.rect_filled(bar, 0.0, mix(PANEL, RAISED, 0.3));
    painter.hline(bar.x_range(), bar.top() + 0.5, Stroke::new(1.0, LINE));
    grip(ui, bar);
    let mut rect = bar.shrink2(vec2(16.0, 0.0));
    rect.cut_right(6.0, 0.0);
    let caption = |rect: &mut Rect, name| {
        let written = paint::caption(painter, *rect, Align2::LEFT_CENTER, name);
        rect.cut_left(written.width(), 7.0);
    };

    let gauges = scene.feed.gauges;
    let meter = widgets::meter(
        ui,
        rect.cut_left((0.12 * bar.width()).clamp(110.0, 169.0), 20.0),
        gauges.levels,
    );
    if meter
        .on_hover_text("The output's peaks, from −60 to 0 dB. Click to clear the clip mark.")
        .clicked()
    {
        scene.feed.gauges.levels.clipped = false;
    }
    caption(&mut rect, "Gain");
    let slider = middle(rect.cut_left((0.14 * bar.width()).clamp(140.0, 176.0), 0.0), 22.0);
    scene.gain(|dial| dial.slider(ui, slider));

    let panic = PushButton::new("Panic")
        .look(Look::Danger)
        .show(ui, middle(rect.cut_right(64.0, 8.0), ROW - 2.0));
    if panic.on_hover_text("Lets go of every key and silences the organ. The stops stay.").clicked()
    {
        scene.session.panic();
    }
    let has_devices = scene.session.devices().is_some();
    if has_devices {
        let devices = PushButton::new("Devices").on(pages.current() == Page::Devices);
        let devices = devices.show(ui, middle(rect.cut_right(72.0, 8.0), ROW - 2.0));
        if devices.on_hover_text("Chooses the sound device and the MIDI ports.").clicked() {
            pages.turn_to(Page::Devices, scene);
        }
    }
    let load = format!("{} %", gauges.load_percent);
    let load_ink = if gauges.load_percent >= HEAVY_PERCENT { ALERT } else { TEXT };
    let [key_ups, missed] = gauges.corrections;
    let corrected = (100 * key_ups.saturating_sub(missed)).checked_div(key_ups);
    for (name, width, figure, ink, tip) in [
        match (gauges.late_voices, scene.feed.is_streamed) {
            (0, false) => (
                "Memory",
                120.0,
                words::bytes(scene.feed.memory_bytes),
                TEXT,
                "What the organ's recordings take.",
            ),
            (0, true) => (
                "Memory",
                120.0,
                words::bytes(gauges.samples.used),
                TEXT,
                "What the samples of all instances take. The Organs page sets the budget.",
            ),
            (late, _) => (
                "Disk late",
                120.0,
                late.to_string(),
                ALERT,
                "Voices that faded out because the disk was too slow. More memory, on the Organs page, helps.",
            ),
        },
        (
            "Audio load",
            126.0,
            load,
            load_ink,
            "The share of real time spent on the sound. Near 100 % it drops out.",
        ),
        (
            "Corrected",
            118.0,
            corrected.map_or("–".into(), |percent| format!("{percent} %")),
            TEXT,
            "The share of key-ups that got all the spectral correction they needed. Allowance, in Settings, buys more.",
        ),
        (
            if gauges.is_at_limit { "At limit" } else { "Voices" },
            98.0,
            gauges.voices.to_string(),
            if gauges.is_at_limit { ALERT } else { TEXT },
            "The pipes and release tails that sound. At the limit, which is Polyphony in Settings, the quietest tails fade early.",
        ),
    ] {
        // In a narrow window this one makes room for the button.
        if has_devices && name == "Corrected" && bar.width() < 1000.0 {
            continue;
        }
        let mut cell = rect.cut_right(width, 0.0);
        widgets::announce(ui, cell, &format!("{name}: {figure}")).on_hover_text(tip);
        caption(&mut cell, name);
        paint::text(painter, cell, Align2::LEFT_CENTER, &figure, sans(12.0), ink);
    }
}

/// The corner that resizes the window, for hosts whose frame does not.
fn grip(ui: &Ui, bar: Rect) {
    let rect = Rect::from_min_max(bar.max - Vec2::splat(18.0), bar.max);
    let response = ui.interact(rect, ui.make_persistent_id("grip"), Sense::DRAG);
    for reach in [4.0, 8.0, 12.0] {
        let ends = [vec2(reach, 0.0), vec2(0.0, reach)].map(|to| bar.max - Vec2::splat(3.0) - to);
        ui.painter().line_segment(ends, Stroke::new(1.0, FAINT));
    }
    let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
    if let Some(pointer) =
        response.interact_pointer_pos().filter(|_| response.drag_delta() != Vec2::ZERO)
    {
        let size = (pointer.to_vec2() + rect.size() / 2.0).max(layout::SMALLEST_WINDOW);
        ui.send_viewport_cmd(ViewportCommand::InnerSize(size.round()));
    }
}
