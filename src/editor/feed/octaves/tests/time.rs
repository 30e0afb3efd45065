//! When the pictures by octaves show a sound, at each rate, frame and window.

use std::fmt::Debug;

use super::rig::{Rig, SETTLED_SECONDS, Setup, TONE_DB, level_near};
use crate::dsp::Window;
use crate::editor::feed::scale::{FLOOR_DB, Spacing};
use crate::editor::feed::{Spectrogram, Spectrum};
use crate::editor::words::note_hz;
use crate::engine::monitor::Analysis;

/// How much later than one frame's the trace by octaves rises to within 6 dB of a tone, and falls
/// from there. It is the mean of eight notes, spread evenly between the ends of two frames.
fn slowness_ms(setup: Setup, hz: f32) -> [f32; 2] {
    let (mut rig, mut later) = (Rig::new(setup), [0.0; 2]);
    let step_seconds = 128.0 / f64::from(setup.rate);
    let period = setup.analysis.size().max(1024);
    let steps = ((0.25 * setup.rate) as usize).next_multiple_of(4096) / 128;
    let level = |it: &Spectrum| it.levels_db.iter().copied().fold(FLOOR_DB, f32::max);
    for _ in 0..8 {
        rig.play(&[], (period / 8 / 128) as f64 * step_seconds);
        for (later, tones) in later.iter_mut().zip([&[hz][..], &[]]) {
            let mut traces = [Vec::new(), Vec::new()];
            for _ in 0..steps {
                rig.play(tones, step_seconds);
                traces[0].push(level(&rig.octaves.spectrum));
                traces[1].push(level(&rig.single_frame.spectrum));
            }
            let [octaves, single] = traces.map(|trace| {
                let half = trace.iter().copied().fold(FLOOR_DB, f32::max) - 6.0;
                trace.iter().position(|&level| (level < half) == tones.is_empty()).unwrap() as f32
            });
            *later += 1000.0 * (octaves - single) * step_seconds as f32 / 8.0;
        }
    }
    later
}

#[test]
fn the_treble_rises_and_falls_as_quickly_as_with_one_frame() {
    let usual = slowness_ms(Setup::usual(), 1450.0);
    assert!(usual.iter().all(|&ms| ms < 3.0), "{usual:?} ms");
    for setup in Setup::all() {
        // A frame too short to part the semitones at 4 kHz gives way to a longer one there.
        let is_kept = 60.0 * setup.rate / (2 * setup.analysis.size()) as f32 <= 4000.0;
        let later = slowness_ms(setup, 4000.0);
        assert!(
            later.iter().all(|&ms| ms < if is_kept { 3.0 } else { 14.0 }),
            "{later:?} {setup:?}"
        );
    }
}

/// Stops the tones at a mark. Each must fall by 6 dB there, as it does when half of a frame is
/// silent: within a row from C2 up, and within two below, where a period is as long as a row.
fn assert_ends_in_line(rig: &mut Rig, context: impl Debug) {
    rig.octaves.spectrogram.mark(rig.played, 440.0);
    rig.play(&[], 0.8);
    let (marked, _) = rig.octaves.spectrogram.marks().last().unwrap();
    let row_seconds = 1.0 / Spectrogram::ROWS_PER_SECOND as f32;
    let rows = Vec::from_iter((0..60).map(|row| rig.row((row as f32 + 0.5) * row_seconds)));
    for hz in spread_tones() {
        let edge = rows.iter().position(|row| level_near(row, hz) > TONE_DB - 6.0).unwrap();
        let (late, allowed) =
            (marked / row_seconds - edge as f32, if hz < 65.0 { 2.0 } else { 1.0 });
        assert!(late.abs() < allowed, "{late} rows at {hz} Hz: {context:?}");
    }
}

fn spread_tones() -> Vec<f32> {
    Vec::from_iter((12..=120).step_by(9).map(|note| note_hz(note as f32)))
}

#[test]
fn at_every_pitch_a_tone_ends_in_line_with_its_key_up() {
    for (index, setup) in Setup::all().enumerate() {
        let mut rig = Rig::new(setup);
        rig.play(&spread_tones(), SETTLED_SECONDS + 0.003 * index as f64);
        assert_ends_in_line(&mut rig, setup);
    }
}

#[test]
fn marks_stay_in_line_after_silence_a_freeze_lost_audio_and_a_change_of_frame_or_rate() {
    let upsets: [fn(&mut Rig); 5] = [
        |rig| _ = rig.play(&[], 8.0),
        |rig| {
            rig.is_frozen = true;
            assert!(!rig.play(&spread_tones(), 0.7));
            rig.is_frozen = false;
        },
        |rig| {
            rig.tap.feed(&vec![0.0; 100_000], &vec![0.0; 100_000], rig.rate);
            rig.played += 100_000;
        },
        |rig| rig.tap.set_analysis(Analysis::new(4096, Window::Kbd)),
        |rig| rig.rate = 96_000.0,
    ];
    let mut rig = Rig::new(Setup::usual());
    for (index, upset) in upsets.into_iter().enumerate() {
        upset(&mut rig);
        rig.play(&spread_tones(), SETTLED_SECONDS);
        assert_ends_in_line(&mut rig, index);
    }
}

#[test]
fn the_bass_is_whole_at_once_after_a_thaw_or_a_change_of_window() {
    let mut rig = Rig::new(Setup::usual());
    rig.is_frozen = true;
    rig.play(&[32.7], SETTLED_SECONDS);
    assert!(rig.octaves.spectrum.is_at_rest());
    rig.is_frozen = false;
    for window in Window::ALL {
        rig.tap.set_analysis(Analysis::new(1024, window));
        rig.play(&[32.7], 0.05);
        for trace in [rig.plot(), rig.row(0.0)] {
            assert!((level_near(&trace, 32.7) - TONE_DB).abs() < 0.3);
        }
    }
}

#[test]
fn the_pictures_come_to_rest_in_silence_and_have_nothing_above_half_the_rate() {
    let mut rig = Rig::new(Setup { rate: 8000.0, analysis: Analysis::new(4096, Window::Sine) });
    assert!(!rig.play(&[], 0.2) && rig.play(&[3000.0], 1.5));
    let trace = Spacing::Cells.spread(&rig.octaves.spectrum.levels_db, 4000);
    assert!((level_near(&trace, 3000.0) - TONE_DB).abs() < 0.3);
    assert_eq!(level_near(&trace, 5000.0), FLOOR_DB);
    rig.play(&[], 6.0);
    assert!(rig.octaves.spectrum.is_at_rest() && !rig.play(&[], 1.0));
}
