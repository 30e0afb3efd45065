//! The volume, temperament and voicing of a `.cmb`.

use super::super::midi::{Heard, down, up};
use super::{Scene, assert_says};
use crate::engine::player::{assert_near, peak};
use crate::hosts::chapel::level;

fn note(scene: &Scene, flags: &[&str]) -> Heard {
    scene.play(&[down(0, 0), up(500, 0)], &[&["--set", "detune=0"], flags].concat())
}

fn with(scene: &Scene, cmb: &str, flags: &[&str]) -> Heard {
    scene.cmb(cmb);
    note(scene, &[&["--settings", "my.cmb"], flags].concat())
}

#[test]
fn volume_and_temperament_are_taken_and_set_goes_over_them() {
    let (scene, cmb) = (Scene::new(""), "Volume=-9|Temperament=Werckmeister III|");
    let set = ["--set", "gain=-9", "--set", "temperament=werckmeister3"];
    assert!(with(&scene, cmb, &[]).left == note(&scene, &set).left);
    let usual = ["--set", "gain=-15", "--set", "temperament=original"];
    assert!(with(&scene, cmb, &usual).left == note(&scene, &[]).left);
}

#[test]
fn levels_replace_the_definitions_and_multiply_down_to_the_pipe() {
    let scene = Scene::new("[Stop001]|AmplitudeLevel=50|Gain=-3|");
    let cmb = "Amplitude=80|[WindchestGroup001]|UserGain=-6.0206|[Stop001]|Amplitude=100|UserGain=-3|\
        Pipe001Amplitude=25|[SetterMaster001]|Value=100|[SetterMasterVolume]|Value=127|";
    let gain =
        level(with(&scene, cmb, &[]).from(200), 400) / level(note(&scene, &[]).from(200), 400);
    assert_near(gain, 0.8 * 0.5 * 2.0 * 0.25 * 100.0 / 127.0, 1e-3);
}

#[test]
fn the_tuning_is_that_for_the_temperament_which_sounds() {
    let scene = Scene::new("");
    let cmb =
        "Temperament=Equal temperament|[Stop001]|ManualTuning=1200|AutoTuningCorrection=-1200|";
    let [equal, original] =
        [&[][..], &["--set", "temperament=original"]].map(|it| with(&scene, cmb, it));
    assert_eq!([equal.tones([300]), original.tones([300])], [[[200]], [[800]]]);
    assert_says(&equal.printed, &["tuning for the original temperament (Principal)"]);
}

#[test]
fn the_shortest_release_tail_ends_the_release() {
    let scene = Scene::new("");
    let short =
        with(&scene, "ReleaseTail=900|[Stop001]|ReleaseTail=120|Pipe001ReleaseTail=0|", &[]);
    let whole = note(&scene, &[]);
    let after =
        |heard: &Heard, ms: usize| peak(heard.left.get(48 * (500 + ms)..).unwrap_or(&[0.0]));
    assert!(after(&short, 80) > 1e-4 && after(&whole, 160) > 5e-4 && after(&short, 160) == 0.0);
}

#[test]
fn a_tone_balance_filters_by_about_its_formula() {
    let scene = Scene::new("");
    let plain = level(note(&scene, &[]).from(200), 400);
    // The pipe stands for middle C, where a high-pass at 20 × 800^(38 / 99) = 260 Hz takes 3 dB.
    let thin = level(with(&scene, "ToneBalance=-90|[Stop001]|ToneBalance=38|", &[]).from(200), 400);
    assert_near(thin / plain, 0.72, 0.03);
}

#[test]
fn voicing_that_plenum_lacks_is_named_only_where_it_differs_from_the_set() {
    let scene = Scene::new("[Stop001]|TrackerDelay=5|");
    let same =
        "Volume=-15|Temperament=Original temperament|[Stop001]|Delay=5|AudioGroup=|Compress=-1|";
    assert!(!with(&scene, same, &[]).printed.contains("my.cmb"));
    let other = "Volume=-90|[Stop002]|Pipe001Delay=5|AudioGroup=Rear|IgnorePitch=Y|Channels=1|[Enclosure001]|AmpMinimumLevel=3|";
    let words = [
        "-90 dB",
        "tracker delays (Stop002)",
        "audio groups",
        "samples' pitch",
        "are loaded",
        "shut swell box",
    ];
    assert_says(&with(&scene, other, &[]).printed, &words);
}
