//! What the engine reports to the editor.

use plenum::engine::monitor;
use plenum::organ::PipeId;

use super::player::assert_near;
use super::workshop::{LEVEL, Workshop, dying, sound, steady};

#[test]
fn a_watching_view_gets_keys_levels_and_playheads_and_an_unwatched_one_nothing() {
    let mut player = Workshop::of(&sound(vec![steady(500.0)], vec![dying(500.0)])).play();
    let (tap, mut view) = monitor::pair();
    player.engine.attach(tap);
    player.down(0, 50).wait(0.1).up(0, 50).wait(0.6);
    assert!(
        view.next_status().is_none() && view.next_key_up().is_none() && view.next_frame().is_none()
    );

    view.watch(true);
    view.follow(Some(PipeId(60 - 36)));
    player.down(0, 60).wait(0.2);
    let held = std::iter::from_fn(|| view.next_status()).last().unwrap();
    assert_eq!(
        (held.keys[0], held.keys[1], held.voices, held.release_frame),
        (1 << 60, 0, 1, None)
    );
    assert_eq!(held.sustain_frame, Some((held.at - 33_600) as f32));
    assert_near(held.peak[1], LEVEL, 0.01);

    player.up(0, 60).wait(0.1);
    let lifted = std::iter::from_fn(|| view.next_status()).last().unwrap();
    assert!(
        lifted.keys[0] == 0
            && lifted.sustain_frame.is_none()
            && lifted.release_frame > Some(3000.0)
    );
    assert_eq!(
        view.next_key_up().map(|key_up| (key_up.pipe, key_up.at)),
        Some((PipeId(24), 43_200))
    );
}
