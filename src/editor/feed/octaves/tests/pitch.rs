//! What the pictures by octaves show of sines and noise, at each rate, frame and window.

use super::rig::{Rig, SETTLED_SECONDS, Setup, TONE_DB, cents_off, dip_db, level_near};
use crate::dsp::Window;
use crate::editor::feed::scale::{self, CELLS, FLOOR_DB};
use crate::editor::words::note_hz;
use crate::engine::monitor::Analysis;

/// A row this old has been reached by the longest frame.
const FINISHED_SECONDS: f32 = 0.42;

#[test]
fn semitones_are_two_peaks_from_c2_up_at_every_phase_of_their_beat() {
    for setup in Setup::all() {
        // Between them the three rounds take a pair at every third semitone, up to C10.
        for first in [36, 39, 42] {
            let notes = (first..=132).step_by(9);
            let pairs = Vec::from_iter(notes.map(|it| [it, it + 1].map(|it| note_hz(it as f32))));
            let mut rig = Rig::new(setup);
            rig.play(pairs.as_flattened(), SETTLED_SECONDS);
            for _ in 0..9 {
                rig.play(pairs.as_flattened(), 0.03);
                for trace in [rig.plot(), rig.row(FINISHED_SECONDS)] {
                    for &pair in &pairs {
                        let dip = dip_db(&trace, pair);
                        assert!(dip > 4.5, "{dip} dB at {pair:?} with {setup:?}");
                    }
                }
            }
        }
    }
}

#[test]
fn a_32_foot_c_stands_at_its_note() {
    for setup in Setup::all() {
        let mut rig = Rig::new(setup);
        rig.play(&[16.35], SETTLED_SECONDS);
        for trace in [rig.plot(), rig.row(FINISHED_SECONDS)] {
            let (cents, level) = (cents_off(&trace, 16.35), level_near(&trace, 16.35));
            assert!(
                cents.abs() < 5.0 && (level - TONE_DB).abs() < 0.3,
                "{cents} {level} {setup:?}"
            );
        }
    }
}

#[test]
fn a_sine_reads_its_level_wherever_it_lies() {
    let mut random = fastrand::Rng::with_seed(1);
    for setup in Setup::all().flat_map(|setup| [setup; 3]) {
        // One tone in every octave from 16 Hz to 19.5 kHz, no two closer than a fifth.
        let first = 16.0 * random.f32().exp2();
        let tones = (0..11).map(|octave| first * (octave as f32 + 0.4 * random.f32()).exp2());
        let tones = Vec::from_iter(tones.filter(|&hz| hz < 19_500.0));
        let mut rig = Rig::new(setup);
        rig.play(&tones, SETTLED_SECONDS);
        for trace in [rig.plot(), rig.row(FINISHED_SECONDS)] {
            for &hz in &tones {
                let error = (level_near(&trace, hz) - TONE_DB).abs();
                assert!(error < 0.2, "{error} dB at {hz} Hz with {setup:?}");
            }
        }
    }
}

#[test]
fn noise_shows_no_seam() {
    for (rate, size) in [(48_000.0, 1024), (44_100.0, 4096), (192_000.0, 64)] {
        let mut rig = Rig::new(Setup { rate, analysis: Analysis::new(size, Window::Sine) });
        let (mut random, mut means) = (fastrand::Rng::with_seed(2), vec![0.0; CELLS]);
        rig.play_signal(SETTLED_SECONDS, |_| random.f64() - 0.5);
        for _ in 0..300 {
            rig.play_signal(0.2, |_| random.f64() - 0.5);
            for (mean, level) in means.iter_mut().zip(&rig.octaves.spectrum.levels_db) {
                *mean += level / 300.0;
            }
        }
        // An edge between two lengths of frame would be a step of 3 dB.
        let whole_tones = Vec::from_iter(means.chunks(32).map(|it| it.iter().sum::<f32>() / 32.0));
        let step = whole_tones.windows(2).map(|it| (it[1] - it[0]).abs()).fold(0.0, f32::max);
        assert!(step < 1.1, "{step} dB at {rate} Hz and {size}");
    }
}

#[test]
fn a_lone_tone_has_no_second_peak_within_20_db_and_no_ghost_in_another_band() {
    for window in Window::ALL {
        for hz in (12..132).step_by(5).map(|note| note_hz(note as f32)) {
            let mut rig = Rig::new(Setup { rate: 48_000.0, analysis: Analysis::new(1024, window) });
            rig.play(&[hz], 1.6);
            let trace = rig.plot();
            let is_peak = |it: &&[f32]| it[1] > it[0] && it[1] >= it[2];
            let mut peaks = Vec::from_iter(trace.windows(3).filter(is_peak).map(|it| it[1]));
            peaks.sort_by(|a, b| b.total_cmp(a));
            let second = peaks.get(1).copied().unwrap_or(FLOOR_DB);
            assert!(second < TONE_DB - 20.0, "{second} dB beside {hz} Hz with {window:?}");
            for (column, &level) in trace.iter().enumerate() {
                let octaves = (scale::hz_at(column as f32 / trace.len() as f32) / hz).log2().abs();
                assert!(octaves < 1.5 || level < TONE_DB - 60.0, "{level} dB from {hz} Hz");
            }
        }
    }
}
