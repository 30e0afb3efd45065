//! The room in a session and in a host.

use plenum::control::Session;

use crate::engine::player::{peak, roughness};
use crate::hosts::chapel;
use crate::hosts::chapel::{level, listen_to};
use crate::hosts::obliging;
use crate::organ::kit::{Set, Wav};

/// One echo after ten periods of the Principal, in a file of a second.
fn echo(level: f64) -> Vec<u8> {
    Wav::new(48_000, |frame| if frame == 1200.0 { level } else { 0.0 }).bytes()
}

#[test]
fn a_room_changes_without_a_click_and_a_bad_or_missing_one_loses_nothing() {
    let set = Set::empty();
    let (session, mut player) = Session::new(Some(chapel::write(&set.path(""))));
    [("detune", 0.0), ("wet", 60.0 / 72.0)]
        .into_iter()
        .for_each(|(id, value)| obliging::set(&session, id, value));
    session.wait(None);
    let (dry, tail) =
        (level(&listen_to(&mut player, &[[0x90, 60, 100]]), 400), player.engine().tail());
    let mut gain_after = |change: &dyn Fn()| {
        let [mut left, mut right] = [(); 2].map(|()| vec![0.0; 24_000]);
        let (before, after) = (left.split_at_mut(100), right.split_at_mut(100));
        player.process(&mut [[before.0, after.0]], []);
        change();
        session.wait(None);
        crate::hosts::trap::forbid_allocation(|| player.process(&mut [[before.1, after.1]], []));
        assert!(roughness(&left, 400.0 / 48_000.0) < 2e-3 * peak(&left));
        (level(&left[19_200..], 400) / dry, player.engine().tail() - tail)
    };
    let near = |(gain, more): (f32, usize), expected: f32| {
        (gain - expected).abs() < 0.01 && more == 48_000
    };
    assert!(near(
        gain_after(&|| {
            session.open_impulse(set.write("a.wav", echo(0.5)));
            obliging::set(&session, "reverb", 4.0);
        }),
        1.5
    ));
    assert!(near(gain_after(&|| session.open_impulse(set.write("b.wav", echo(-0.5)))), 0.5));
    assert!(near(gain_after(&|| session.open_impulse(set.write("bad.wav", "RIFF"))), 0.5));
    assert!(session.error().unwrap().contains("bad.wav"));
    assert_eq!(gain_after(&|| obliging::set(&session, "reverb", 0.0)).1, 0);

    std::fs::remove_file(set.path("b.wav")).unwrap();
    let (again, _player) = Session::new(None);
    again.restore(&session.save());
    again.wait(None);
    assert!(again.error().unwrap().contains("b.wav") && again.save() == session.save());
}

#[test]
fn a_host_hears_a_built_in_room_at_once_offline_and_is_told_its_tail() {
    let mut host = chapel::host();
    let dry = host.tail();
    host.set("reverb", 3.0);
    chapel::listen(&mut host, [chapel::down(0, 60)]);
    let after = chapel::listen(&mut host, [crate::hosts::clap::Message::Midi([0x80, 60, 0])]);
    assert!(peak(&after) > 1e-3 && host.tail() > dry + 6 * 48_000);
}
