//! Swell boxes and synthetic tremulants.

use plenum::organ::TremulantKind;

use super::player::*;
use super::workshop::*;

fn enclosed(hertz: f64) -> Player {
    let mut workshop = Workshop::of(&sound(vec![steady(hertz)], vec![dying(hertz)]));
    workshop.enclose(0.2);
    workshop.play()
}

#[test]
fn a_swell_box_is_linear_in_the_bass_and_follows_only_its_own_channel() {
    let mut player = enclosed(100.0);
    assert_near(peak(&player.down(0, 60).controller(1, 11, 0).wait(0.3).listen(0.1)), LEVEL, 1e-4);
    for value in [0, 64, 127] {
        let heard = player.controller(0, 11, value).wait(0.3).listen(0.1);
        assert_near(peak(&heard), LEVEL * (0.2 + 0.8 * f32::from(value) / 127.0), 0.005);
    }
}

#[test]
fn a_shut_box_dulls_the_treble() {
    let heard = enclosed(8000.0).controller(0, 11, 0).down(0, 60).wait(0.1).listen(0.1);
    let beyond_level_db =
        20.0 * (amplitude(&heard, 8000.0 / f64::from(RATE)) / (0.2 * LEVEL)).log10();
    assert!((-12.0..-6.0).contains(&beyond_level_db), "{beyond_level_db}");
}

#[test]
fn slamming_the_box_does_not_click() {
    let mut player = enclosed(500.0);
    let heard =
        [player.down(0, 60).listen(0.1005), player.controller(0, 11, 0).listen(0.3)].concat();
    assert!(roughness(&heard, 500.0 / f64::from(RATE)) < 1e-3 * LEVEL);
}

#[test]
fn a_release_keeps_the_box_as_it_was_at_key_up() {
    let tail = |before, after| {
        let mut player = enclosed(500.0);
        peak(
            &player
                .controller(0, 11, before)
                .down(0, 60)
                .wait(0.5)
                .up(0, 60)
                .controller(0, 11, after)
                .wait(0.1)
                .listen(0.1),
        )
    };
    assert_eq!(tail(127, 0), tail(127, 127));
    assert_near(tail(0, 127), 0.2 * tail(127, 127), 0.04);
}

#[test]
fn a_synthetic_tremulant_swings_level_and_pitch_and_comes_to_rest() {
    let mut workshop = Workshop::of(&sound(vec![steady(1000.0)], Vec::new()));
    let tremulant = workshop.tremulant(TremulantKind::Synthetic {
        period_ms: 200.0,
        depth: 0.2,
        start_ms: 100.0,
        stop_ms: 150.0,
    });
    let mut player = workshop.play();
    let heard = player.down(0, 60).draw(tremulant).wait(0.2).listen(1.0);
    // Both are measured 200 times in the second, and should beat 5 times.
    let levels: Vec<f32> = heard.chunks(240).map(|piece| peak(piece) / LEVEL - 1.0).collect();
    let cents: Vec<f32> =
        heard.chunks(240).map(|piece| 1200.0 * (frequency(piece) * 48.0).log2() as f32).collect();
    assert_near(amplitude(&levels, 0.025), 0.2, 0.02);
    assert!((5.0..20.0).contains(&amplitude(&cents, 0.025)));
    let still = player.retire(tremulant).wait(0.16).listen(0.2);
    assert_near(frequency(&still) * 48.0, 1.0, 1e-6);
    assert_near(amplitude(&still, 1.0 / 48.0), LEVEL, 1e-3);
}
