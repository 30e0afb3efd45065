//! Low pipes as the smallest window draws them: in the plot, the spectrogram and the console's strip.

use std::f64::consts::TAU;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use egui::{Pos2, Shape, lerp, pos2};
use plenum::control::Input;
use plenum::dsp::hertz_of;

use super::rig::Rig;

/// The notes that the lowest three keys sound: C2, C♯2, and the C of a 32' stop.
const NOTES: [f64; 3] = [36.0, 37.0, 12.0];
const SEMITONE: [[u8; 3]; 2] = [[0x90, 36, 100], [0x90, 37, 100]];
const THIRTY_TWO_FOOT: [u8; 3] = [0x90, 38, 100];

/// One drawn stop of sines, whose releases die at once.
fn organ(folder: &Path) -> Option<PathBuf> {
    let mut text = "[Organ]\nChurchName=Bass\nHasPedals=N\nNumberOfManuals=1\n\
        NumberOfWindchestGroups=1\n[WindchestGroup001]\nName=Chest\n\
        [Manual001]\nName=Great\nNumberOfLogicalKeys=56\nNumberOfAccessibleKeys=56\n\
        FirstAccessibleKeyLogicalKeyNumber=1\nFirstAccessibleKeyMIDINoteNumber=36\n\
        NumberOfStops=1\nStop001=1\n[Stop001]\nName=Sines\nDefaultToEngaged=Y\nWindchestGroup=1\n\
        NumberOfLogicalPipes=3\nNumberOfAccessiblePipes=3\nFirstAccessiblePipeLogicalKeyNumber=1\n"
        .to_owned();
    let sample_format = hound::SampleFormat::Float;
    let spec =
        hound::WavSpec { channels: 1, sample_rate: 48_000, bits_per_sample: 32, sample_format };
    for (number, note) in (1..).zip(NOTES) {
        let (pipe, period) = (format!("Pipe{number:03}"), 48_000.0 / hertz_of(note));
        let mut wav = hound::WavWriter::create(folder.join(format!("{pipe}.wav")), spec).unwrap();
        for frame in 0..96_000 {
            let decay = (-f64::from(frame.max(72_000) - 72_000) / 1000.0).exp();
            let sample = 0.4 * decay * (TAU * f64::from(frame) / period).sin();
            wav.write_sample(sample as f32).unwrap();
        }
        wav.finalize().unwrap();
        let end = 4799.0 + ((48_000.0 / period).round() * period).round();
        writeln!(
            text,
            "{pipe}={pipe}.wav\n{pipe}LoopCount=1\n{pipe}Loop001Start=4800\n{pipe}Loop001End={end}\n\
            {pipe}CuePoint=72000"
        )
        .unwrap();
    }
    std::fs::write(folder.join("Bass.organ"), text).unwrap();
    Some(folder.join("Bass.organ"))
}

/// Opens the Spectrum page, with the magnitude as its only line.
fn turn_to_spectrum(rig: &mut Rig) {
    for label in ["Spectrum", "Peaks", "Envelope"] {
        rig.click(label);
    }
}

/// Where the axis's labels put a note.
fn x_of(rig: &Rig, note: f32) -> f32 {
    let (texts, plot) = (rig.texts(), rig.rect("Live spectrum"));
    let [c0, c8] = ["C0", "C8"].map(|name| {
        let labels = texts.iter().map(|(_, text)| text).filter(|it| it.galley.text() == name);
        let mut middles = labels.map(|text| text.pos + text.galley.rect.center().to_vec2());
        middles.find(|at| (plot.bottom()..plot.bottom() + 22.0).contains(&at.y)).unwrap().x
    });
    lerp(c0..=c8, (note - 12.0) / 96.0)
}

/// The notes, with their fractions, of the trace's peaks within 12 dB of its highest.
fn peaks(rig: &Rig) -> Vec<f32> {
    let plot = rig.rect("Live spectrum");
    let traces = rig.shapes().into_iter().filter_map(|(_, shape)| match shape {
        Shape::Path(path) if path.points.iter().all(|&at| plot.expand(1.0).contains(at)) => {
            Some(&path.points)
        }
        _ => None,
    });
    let is_peak = |it: &&[Pos2]| it[1].y < it[0].y && it[1].y <= it[2].y;
    let peaks = Vec::from_iter(traces.flat_map(|it| it.windows(3).filter(is_peak).map(|it| it[1])));
    let top = peaks.iter().map(|peak| peak.y).fold(f32::MAX, f32::min);
    let high = peaks.iter().filter(|peak| peak.y < top + plot.height() * 12.0 / 108.0);
    let (c0, semitone) = (x_of(rig, 12.0), x_of(rig, 13.0) - x_of(rig, 12.0));
    high.map(|peak| 12.0 + (peak.x - c0) / semitone).collect()
}

#[track_caller]
fn assert_peaks(rig: &Rig, notes: &[f32]) {
    let found = peaks(rig);
    let are_near = found.iter().zip(notes).all(|(found, note)| (found - note).abs() < 0.25);
    assert!(found.len() == notes.len() && are_near, "peaks at {found:?}");
}

/// What the pointer reads in the spectrogram.
fn level_at(rig: &mut Rig, note: f32, y: f32) -> f32 {
    rig.ui.hover_at(pos2(x_of(rig, note), y));
    rig.step();
    let texts = rig.texts();
    let text = texts.iter().map(|(_, it)| it.galley.text()).find(|it| it.ends_with("s ago"));
    let level = text.unwrap().rsplit('·').nth(1).unwrap().trim().replace('−', "-");
    level.strip_suffix(" dB").map_or(f32::MIN, |figure| figure.parse().unwrap())
}

#[test]
fn c2_and_its_sharp_are_two_peaks_in_strip_plot_and_spectrogram() {
    let mut rig = Rig::on(organ);
    rig.play(&SEMITONE, 3.0);
    assert_peaks(&rig, &[36.0, 37.0]);
    turn_to_spectrum(&mut rig);
    assert_peaks(&rig, &[36.0, 37.0]);
    let picture = rig.rect("Spectrogram with 0 key-ups");
    let y = lerp(picture.y_range(), 0.2);
    let [low, between, high] = [36.0, 36.5, 37.0].map(|note| level_at(&mut rig, note, y));
    assert!(between < low.min(high) - 4.0, "{low}, {between} and {high} dB");
}

#[test]
fn a_32_foot_c_stands_on_the_line_of_c0() {
    let mut rig = Rig::on(organ);
    rig.play(&[THIRTY_TWO_FOOT], 1.5);
    assert_peaks(&rig, &[12.0]);
    turn_to_spectrum(&mut rig);
    assert_peaks(&rig, &[12.0]);
}

#[test]
fn one_frame_is_on_offer_and_signed_keeps_it() {
    let mut rig = Rig::on(organ);
    turn_to_spectrum(&mut rig);
    rig.play(&SEMITONE, 1.5);
    assert!(!rig.is_lit("One frame"));
    rig.click("One frame");
    assert_eq!(peaks(&rig).len(), 1);
    rig.click("One frame");
    rig.click("View: Signed");
    assert!(rig.is_lit("One frame"));
    rig.click("View: Magnitude");
    assert_peaks(&rig, &[36.0, 37.0]);
    rig.click("View: Signed");
    rig.click("One frame");
    assert!(rig.is_lit("View: Magnitude"));
    assert_peaks(&rig, &[36.0, 37.0]);
}

#[test]
fn a_low_pipes_dot_is_drawn_where_its_streak_ends_with_or_without_resynthesis() {
    for has_resynthesis in [false, true] {
        let mut rig = Rig::on(organ);
        turn_to_spectrum(&mut rig);
        if has_resynthesis {
            rig.pick("Frame", "4096");
            rig.click("Resynthesis");
        }
        rig.play(&SEMITONE[..1], 2.0);
        rig.play(&[[0x80, 36, 0]], 1.5);
        let picture = rig.rect("Spectrogram with 1 key-up");
        let dot = rig.shapes().into_iter().find_map(|(_, shape)| match shape {
            Shape::Circle(circle) if picture.contains(circle.center) => Some(circle.center),
            _ => None,
        });
        let (dot, second) = (dot.unwrap(), picture.height() / 6.35);
        assert!((dot.x - x_of(&rig, 36.0)).abs() < 1.0);
        let held = level_at(&mut rig, 36.0, dot.y + second);
        // The release itself takes some 50 ms to fall by half.
        let [before, after] =
            [0.0, -0.15].map(|age| level_at(&mut rig, 36.0, dot.y + age * second));
        assert!(before > held - 6.5 && after < held - 6.5, "{held}, {before} and {after} dB");
    }
}

#[test]
fn the_output_is_the_same_with_the_window_open_or_closed() {
    let [open, closed] = [true, false].map(|is_open| {
        let mut rig = Rig::on(organ);
        if !is_open {
            rig.close_editor();
        }
        let [mut left, mut right] = [vec![0.0; 48_000], vec![0.0; 48_000]];
        let keys = [(0, SEMITONE[0]), (100, SEMITONE[1]), (20_000, [0x80, 36, 0])];
        let inputs = keys.map(|(at, message)| (at, Input::Midi(message)));
        rig.player.process(&mut [[&mut left, &mut right]], inputs);
        [left, right]
    });
    assert!(open == closed && crate::engine::player::peak(&open[0]) > 0.01);
}
