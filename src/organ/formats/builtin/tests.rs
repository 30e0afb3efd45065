//! The built-in organ, measured from its recordings.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use super::stop_list::PISTONS;
use super::*;
use crate::organ::{ControlKind, Pipe};
use crate::sample::{Loop, Recording};

static ORGAN: LazyLock<Organ> = LazyLock::new(organ);

fn read(recording: &Recording, channel: usize, start: u32, frames: u32) -> Vec<f32> {
    let mut audio = vec![0.0; frames as usize];
    recording.pcm.read(channel, start.into(), &mut audio);
    audio
}

fn looped(recording: &Recording, channel: usize) -> Vec<f32> {
    let stretch = recording.markers.loops[0];
    read(recording, channel, stretch.start, stretch.frames())
}

fn rms(audio: &[f32]) -> f32 {
    (audio.iter().map(|x| x * x).sum::<f32>() / audio.len() as f32).sqrt()
}

fn pipes() -> impl Iterator<Item = (&'static Pipe, &'static Recording)> {
    let sounds = ORGAN.sounds.iter().map(|sound| sound.as_ref().unwrap());
    ORGAN.definition.pipes.iter().zip(sounds.map(|sound| &*sound.attacks()[0].attack.recording))
}

/// The frequency of the partial near `near_hz`, from how its phase moves over half a loop.
fn measure_hz(recording: &Recording, near_hz: f64) -> f64 {
    let audio = looped(recording, 0);
    let (half, rate) = (audio.len() / 2, f64::from(recording.rate));
    let [early, late] = [0, half].map(|start| {
        let turned = |n: usize| {
            let window = 1.0 - (TAU * (n - start) as f64 / half as f64).cos();
            let phase = -TAU * near_hz * n as f64 / rate;
            rustfft::num_complex::Complex64::from_polar(window * f64::from(audio[n]), phase)
        };
        (start..start + half).map(turned).sum::<rustfft::num_complex::Complex64>()
    });
    assert!(early.norm() / half as f64 > 0.05 * f64::from(rms(&audio)), "nothing at {near_hz} Hz");
    near_hz + (late / early).arg() / TAU * rate / half as f64
}

#[test]
fn every_recording_sounds_the_pitch_that_it_states() {
    for recording in ORGAN.recordings() {
        let stated_hz = 440.0 * ((recording.markers.note.unwrap() - 69.0) / 12.0).exp2();
        let cents = 1200.0 * (measure_hz(recording, stated_hz) / stated_hz).log2();
        assert!(cents.abs() < 1.0, "{cents} cents off at {stated_hz} Hz");
    }
}

#[test]
fn every_pipe_is_tuned_to_its_key_and_footage_and_the_celeste_is_sharp() {
    for (pipe, recording) in pipes() {
        let recorded = recording.markers.note.unwrap();
        let wanted = 100.0 * f64::from(pipe.key) + 1200.0 * f64::from(pipe.harmonic / 8.0).log2();
        let allowed = if pipe.rank.contains("Celeste") { 4.0..14.0 } else { -1.5..1.5 };
        for temperament in [None, Some(&[0.0; 12])] {
            let shift = pipe.cents(Some(recorded), temperament);
            assert!(allowed.contains(&(100.0 * recorded + shift - wanted)), "{pipe:?}");
            assert!(f64::from(recording.rate) * (shift / 1200.0).exp2() < 44_100.0, "{pipe:?}");
        }
    }
}

#[test]
fn jumping_back_at_the_end_of_a_loop_gives_the_same_samples_as_playing_on() {
    for (recording, channel) in ORGAN.recordings().flat_map(|each| [(each, 0), (each, 1)]) {
        let Loop { start, end } = recording.markers.loops[0];
        let [back, on] = [start, end + 1].map(|frame| read(recording, channel, frame - 16, 32));
        assert!(back.iter().zip(on).all(|(a, b)| (a - b).abs() <= 1.0 / 32_768.0));
    }
}

#[test]
fn every_recording_rises_from_silence_and_dies_away_in_a_room() {
    for recording in ORGAN.recordings() {
        let level = |start, frames| rms(&read(recording, 0, start, frames));
        let steady = rms(&looped(recording, 0));
        let (cue, tenth) = (recording.markers.cue.unwrap(), recording.rate / 10);
        assert!(level(0, 2) < 0.001 * steady);
        assert!((0.003..0.5).contains(&(level(cue + 3 * tenth, 2 * tenth) / steady)));
        assert!(level(recording.pcm.frames() as u32 - 16, 16) < 0.001 * steady);
    }
}

#[test]
fn the_principal_stands_with_c_on_the_left_and_c_sharp_on_the_right() {
    for (pipe, recording) in pipes().filter(|(pipe, _)| pipe.rank == "Principal 8'") {
        let [left, right] = [0, 1].map(|channel| rms(&looped(recording, channel)));
        assert_eq!(left > right, pipe.key % 2 == 0, "key {}", pipe.key);
    }
}

#[test]
fn the_principal_is_even_through_the_middle_of_its_compass() {
    let middle = |pipe: &Pipe| pipe.rank == "Principal 8'" && (60..=79).contains(&pipe.key);
    for (pipe, recording) in pipes().filter(|(pipe, _)| middle(pipe)) {
        let level = pipe.gain * rms(&[looped(recording, 0), looped(recording, 1)].concat());
        assert!((20.0 * level.log10() + 18.06).abs() < 0.5, "key {}", pipe.key);
    }
}

#[test]
fn it_is_the_same_every_time_and_fits_in_60_megabytes() {
    let again = organ();
    assert_eq!(again.definition, ORGAN.definition);
    assert!(again.recordings().map(|each| &each.pcm).eq(ORGAN.recordings().map(|each| &each.pcm)));
    assert!(again.memory_bytes() < 60_000_000, "{} bytes", again.memory_bytes());
}

#[test]
fn each_piston_draws_all_that_it_names_and_each_division_opens_with_a_stop() {
    let definition = &ORGAN.definition;
    for (piston, (name, _, drawn)) in definition.combinations.iter().zip(PISTONS) {
        let on = piston.states.iter().filter(|(_, on)| *on);
        assert_eq!(on.count(), drawn.split(", ").count(), "{name}");
    }
    for manual in definition.manuals.ids() {
        let mut drawn = definition.controls.iter().filter(|control| control.engaged);
        assert!(drawn.any(|each| each.manual == Some(manual) && each.kind == ControlKind::Stop));
    }
}
