//! The wind and the tremulants, as the window shows and sets them and a project keeps them.

use egui::vec2;
use plenum::control::State;
use serde_json::{Value, json};

use super::layout::assert_tidy;
use super::rig::{DOWN, Rig, UP};
use super::setter::reopened;
use crate::engine::player::{assert_near, frequency, peak};
use crate::hosts::chapel::{self, RATE};
use crate::hosts::clap::Host;
use crate::hosts::project::Project;
use crate::hosts::trap::forbid_allocation;
use crate::organ::fixtures::demo_path;

/// The left channel of the next seconds.
pub fn listen(rig: &mut Rig, seconds: f64) -> Vec<f32> {
    let [mut left, mut right] = [(); 2].map(|()| vec![0.0; (seconds * RATE) as usize]);
    forbid_allocation(|| rig.player.process(&mut [[&mut left, &mut right]], []));
    left
}

pub fn on_wind(mut rig: Rig) -> Rig {
    rig.click("Voicing");
    rig.click("Voice: Wind");
    rig
}

/// The chapel, whose Great has a tremulant of 5 Hz and 10%.
fn shaken() -> Rig {
    Rig::on(|home| {
        let path = chapel::write(home);
        let text = (std::fs::read_to_string(&path).unwrap())
            .replace("[Organ]\n", "[Organ]\nNumberOfTremulants=1\n")
            .replace(
                "[WindchestGroup001]\n",
                "[WindchestGroup001]\nNumberOfTremulants=1\nTremulant001=1\n",
            );
        let tremulant = "[Tremulant001]\nName=Tremolo\nDisplayed=Y\nDefaultToEngaged=N\nPeriod=200\n\
            AmpModDepth=10\nStartRate=50\nStopRate=50\n";
        std::fs::write(&path, text + tremulant).unwrap();
        Some(path)
    })
}

fn saved(rig: &Rig) -> Value {
    serde_json::to_value(rig.session.save()).unwrap()
}

/// The length in seconds and the depth of each beat of the next twenty seconds.
fn beats(rig: &mut Rig) -> Vec<[f64; 2]> {
    let heard = listen(rig, 20.0);
    let levels = Vec::from_iter(heard.chunks(120).map(|it| f64::from(peak(it))));
    let mean = levels.iter().sum::<f64>() / levels.len() as f64;
    let starts = (1..levels.len()).filter(|&at| levels[at - 1] < mean && levels[at] >= mean);
    let beat = |ends: &[usize]| {
        let top = levels[ends[0]..ends[1]].iter().fold(0.0, |top, it| it.max(top));
        [(ends[1] - ends[0]) as f64 / 400.0, top / mean - 1.0]
    };
    Vec::from_iter(starts).windows(2).skip(2).map(beat).collect()
}

fn extremes(beats: &[[f64; 2]], kind: usize) -> [f64; 2] {
    [f64::min, f64::max].map(|pick| beats.iter().map(|it| it[kind]).reduce(pick).unwrap())
}

#[test]
fn each_divisions_pressure_is_shown_as_it_moves() {
    let mut rig = on_wind(Rig::chapel());
    rig.play(&[DOWN], 0.5);
    assert_eq!(rig.await_label("Pressure of Great"), "Pressure of Great: 0.0 %");
    rig.play(&[UP], 0.5);
    rig.click("Wind: Flexible");
    // Its principal is drawn, and its flute would draw half as much again.
    rig.play(&[DOWN], 2.0);
    assert_eq!(rig.await_label("Pressure of Great"), "Pressure of Great: −1.6 %");
    assert_eq!(rig.await_label("Pressure of Swell"), "Pressure of Swell: 0.0 %");
    rig.drag("Wind depth", vec2(1000.0, 0.0));
    rig.play(&[], 0.5);
    assert_eq!(rig.await_label("Pressure of Great"), "Pressure of Great: −3.2 %");
}

#[test]
fn a_host_automates_the_wind_and_a_project_keeps_it() {
    let cents = |host: &mut Host| {
        chapel::listen(host, [chapel::down(0, 60)]);
        let heard = (0..8).map(|_| chapel::listen(host, [])).collect::<Vec<_>>();
        1200.0 * (frequency(&heard[7]) * RATE / 400.0).log2()
    };
    let (mut host, mut other) = (chapel::host(), chapel::host());
    chapel::listen(
        &mut host,
        [("detune", 0.0), ("wind", 2.0), ("wind_depth", 1.0)].map(|it| chapel::set(it.0, it.1)),
    );
    Project::of(&mut host).load_into(&mut other);
    assert_near(cents(&mut host), -2.0, 0.03);
    assert_near(cents(&mut other), -2.0, 0.03);
}

#[test]
fn the_view_is_whole_in_the_smallest_window() {
    for rig in [Rig::on(|_| None), Rig::on(|_| Some(demo_path()))] {
        let (mut rig, size) = (on_wind(rig), vec2(900.0, 600.0));
        rig.ui.set_size(size);
        rig.ui.remove_cursor();
        rig.step();
        assert_eq!(assert_tidy(&rig, size, "Wind"), [""; 0]);
    }
}

#[test]
fn a_tremulant_takes_a_rate_a_depth_and_wander_which_are_saved() {
    let mut rig = on_wind(shaken());
    rig.click("Try Accessories/Tremolo");
    rig.play(&[DOWN], 0.2);
    assert_eq!(saved(&rig)["console"].get("tremulants"), None);
    let own = beats(&mut rig);
    extremes(&own, 0).into_iter().for_each(|seconds| assert_near(seconds, 0.2, 0.02));
    extremes(&own, 1).into_iter().for_each(|depth| assert_near(depth, 0.1, 0.02));

    for name in ["Rate", "Depth", "Wander"] {
        rig.drag(&format!("{name} of Accessories/Tremolo"), vec2(1000.0, 0.0));
    }
    let values = json!({"rate_hz": 10.0, "depth_percent": 50.0, "wander_percent": 30.0});
    assert_eq!(saved(&rig)["console"]["tremulants"], json!({"Tremolo": values}));
    let mut rig = reopened(&rig);
    let wandering = beats(&mut rig);
    let ([shortest, longest], [least, most]) = (extremes(&wandering, 0), extremes(&wandering, 1));
    assert!((0.074..0.085).contains(&shortest) && (0.125..0.146).contains(&longest));
    assert!((0.33..0.39).contains(&least) && (0.61..0.67).contains(&most), "{least} {most}");

    let mut state = saved(&rig);
    state["console"]["tremulants"]["Tremolo"]["rate_hz"] = json!(0.0);
    let error = State::read(&state.to_string(), &Default::default()).unwrap_err().to_string();
    assert!(error.contains("tremulants"), "{error}");
}
