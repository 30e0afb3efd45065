//! The spectrum, the spectrogram and the voicing curve.

use egui::{Pos2, Shape, vec2};

use super::organs::TONE_HZ;
use super::rig::{DOWN, Rig, UP, db};

fn sounding() -> (Rig, f32) {
    let mut rig = Rig::chapel();
    rig.click("Spectrum");
    rig.click("Peaks");
    rig.click("Envelope");
    rig.pick("Frame", "4096");
    let level = db(rig.play(&[DOWN], 1.0));
    (rig, level)
}

/// The highest point of any trace in the plot.
fn summit(rig: &Rig) -> Option<Pos2> {
    let plot = rig.rect("Live spectrum");
    let points = rig.shapes().into_iter().flat_map(|(_, shape)| match shape {
        Shape::Path(path) => path.points.clone(),
        _ => Vec::new(),
    });
    points.filter(|&point| plot.contains(point)).min_by(|a, b| a.y.total_cmp(&b.y))
}

/// The middle of a label of an axis.
fn mark(rig: &Rig, name: &str) -> Pos2 {
    let texts = rig.texts();
    let (_, text) = texts.iter().find(|(_, text)| text.galley.text() == name).unwrap();
    text.pos + text.galley.rect.center().to_vec2()
}

#[test]
fn a_tones_peak_is_drawn_at_its_note_and_level() {
    let (rig, level) = sounding();
    let peak = summit(&rig).unwrap();
    let (c5, c6) = (mark(&rig, "C5").x, mark(&rig, "C6").x);
    let hz = 523.251 * ((peak.x - c5) / (c6 - c5)).exp2();
    assert!((1200.0 * (hz / TONE_HZ).log2()).abs() < 25.0, "{hz} Hz");
    let (upper, lower) = (mark(&rig, "−24").y, mark(&rig, "−48").y);
    let drawn = -24.0 - 24.0 * (peak.y - upper) / (lower - upper);
    assert!((drawn - level).abs() < 2.0, "{drawn} dB for {level} dB");
}

#[test]
fn the_pointer_reads_out_note_and_level() {
    let (mut rig, level) = sounding();
    rig.ui.hover_at(summit(&rig).unwrap());
    rig.step();
    let texts = rig.texts();
    let read_out =
        texts.iter().map(|(_, text)| text.galley.text()).find(|text| text.contains("B5")).unwrap();
    let figure = read_out.rsplit('−').next().unwrap().trim_end_matches(" dB");
    assert!((figure.parse::<f32>().unwrap() + level).abs() < 2.0, "{read_out}");
}

#[test]
fn signed_coefficients_reach_both_ways_from_the_middle() {
    let (mut rig, _) = sounding();
    rig.click("View: Signed");
    let plot = rig.rect("Live spectrum");
    let bars = rig.shapes().into_iter().find_map(|(_, shape)| match shape {
        Shape::Mesh(mesh) if plot.expand(1.0).contains_rect(mesh.calc_bounds()) => {
            Some(mesh.calc_bounds())
        }
        _ => None,
    });
    let (bars, quarter) = (bars.unwrap(), plot.height() / 4.0);
    assert!(bars.top() < plot.center().y - quarter && bars.bottom() > plot.center().y + quarter);
}

#[test]
fn a_peak_is_held_for_a_moment_and_for_good_when_frozen() {
    let (mut rig, _) = sounding();
    rig.click("Peaks");
    let peak = summit(&rig).unwrap();
    rig.play(&[UP], 1.0);
    assert!((summit(&rig).unwrap() - peak).length() < 2.0);
    rig.click("Freeze");
    rig.play(&[], 5.0);
    assert!((summit(&rig).unwrap() - peak).length() < 2.0);
    rig.click("Freeze");
    rig.play(&[], 5.0);
    assert_eq!(summit(&rig), None);
}

#[test]
fn the_spectrogram_marks_key_ups() {
    let (mut rig, _) = sounding();
    assert_eq!(rig.label("Spectrogram").unwrap(), "Spectrogram with 0 key-ups");
    rig.play(&[UP], 0.5);
    assert_eq!(rig.label("Spectrogram").unwrap(), "Spectrogram with 1 key-up");
}

#[test]
fn the_voicing_curve_is_dragged_and_heard_at_the_latency_shown() {
    let (mut rig, level) = sounding();
    assert_eq!(rig.label("Latency: ").unwrap(), "Latency: 0.0 ms");
    rig.click("Resynthesis");
    let band = plenum::engine::BAND_HZ.iter().position(|&hz| hz == TONE_HZ).unwrap();
    rig.drag(&format!("Band {}", band + 1), vec2(0.0, 35.0));
    let cut = rig.session.parameters().bands()[band].value();
    assert!((-9.0..-3.0).contains(&cut), "{cut} dB");
    assert!((db(rig.play(&[], 1.0)) - level - cut).abs() < 0.2);
    let latency_ms = rig.player.engine().latency() as f32 / 48.0;
    assert_eq!(rig.label("Latency: ").unwrap(), format!("Latency: {latency_ms:.1} ms"));
}
