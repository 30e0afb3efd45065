//! A session and its player, without a plugin around them.

use plenum::control::{Input, Session};

use super::obliging;
use super::trap::forbid_allocation;

#[test]
fn a_new_session_sounds_and_follows_its_gain() {
    let (session, mut player) = Session::new(None);
    session.connect(Some(obliging::host()));
    session.wait(None);
    let mut peak = |gain_db| {
        session.set(&session.parameters().gain, gain_db);
        let (mut left, mut right) = ([0.0; 4800], [0.0; 4800]);
        forbid_allocation(|| {
            player.reset();
            player.process(&mut [[&mut left, &mut right]], [(0, Input::Midi([0x90, 60, 100]))]);
        });
        left.into_iter().fold(0.0, f32::max)
    };
    assert!((peak(0.0) / peak(-20.0) - 10.0).abs() < 1e-3);
}
