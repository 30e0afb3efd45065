//! What holds after any sequence of events.

use std::sync::Arc;

use plenum::engine::Event;
use plenum::organ::CouplerKind::{Bass, Melody, Normal, UnisonOff};
use plenum::organ::{AttackChoice, ControlId, Organ, ReleaseChoice, TremulantKind};

use super::player::Player;
use super::workshop::*;

/// An organ with one of everything that could hang a note.
fn tangle() -> Arc<Organ> {
    let mut workshop = Workshop::new();
    let attacks =
        [false, true].map(|state| AttackChoice { tremulant: Some(state), ..steady(500.0) });
    let sampled =
        sound(attacks.into(), vec![ReleaseChoice { tremulant: Some(false), ..dying(500.0) }]);
    let sounds = [
        sampled,
        sound(vec![struck(700.0)], vec![dying(900.0)]),
        sound(vec![steady(300.0)], vec![dying(300.0)]),
    ];
    let ranks =
        sounds.map(|sound| NOTES.map(|note| workshop.pipe(&sound, note)).collect::<Vec<_>>());
    for (index, pipe) in workshop.organ.definition.pipes.iter_mut().enumerate() {
        (pipe.delay_ms, pipe.tuning_cents) = ((index % 3) as f32 * 7.0, (index % 7) as f32 * 100.0);
    }
    for manual in 0..3 {
        workshop.stop(manual, &[&ranks[0], &ranks[2][12..]]);
        workshop.stop(manual, &[&ranks[manual as usize]]);
        for (kind, to, shift) in [
            (Normal, 1, 0),
            (Normal, 0, 12),
            (Normal, 2, -12),
            (Bass, 1, 0),
            (Melody, 2, 0),
            (UnisonOff, 0, 0),
        ] {
            workshop.coupler(kind, [manual, (manual + to) % 3], shift, CHAIN_ALL);
        }
    }
    workshop.tremulant(TremulantKind::Sampled);
    workshop.tremulant(TremulantKind::Synthetic {
        period_ms: 170.0,
        depth: 0.2,
        start_ms: 50.0,
        stop_ms: 50.0,
    });
    workshop.enclose(0.1);
    Arc::new(workshop.organ)
}

/// Plays at random, and returns what was heard.
pub fn improvise(player: &mut Player, seed: u64, events: usize) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    let controls = player.engine.instrument().unwrap().registration().len() as u32;
    let mut heard = Vec::new();
    for _ in 0..events {
        let (channel, note) = (random.u8(0..4), 48 + 6 * random.u8(0..5));
        match random.u8(0..40) {
            0..12 => player.send(Event::Note { channel, note, velocity: random.u8(1..128) }),
            12..22 => player.up(channel, note),
            22..32 => player
                .send(Event::Control(ControlId(random.u32(0..=controls)), random.u8(0..3) > 0)),
            32..34 => player.controller(channel, 11, random.u8(0..128)),
            34 => player.controller(channel, 64, random.u8(0..128)),
            35 => player.controller(channel, random.u8(120..124), 0),
            36 => player.send(Event::Choke { channel, note }),
            37 => player.set(|settings| {
                (settings.transpose, settings.pitch_hz) =
                    (random.i32(-2..3), 415.0 + 50.0 * random.f32())
            }),
            38 => player.set(|settings| {
                (settings.gain_db, settings.detune_cents) = (-20.0 * random.f32(), 3.0)
            }),
            _ => player.set(|settings| settings.noises = random.bool()),
        };
        heard.extend(player.stereo(random.usize(0..4) * random.usize(0..400)).concat());
    }
    heard
}

/// Asserts that block sizes 1, 37, 128 and 1024 agree to -100 dB.
pub fn assert_same_at_any_block_size(organ: &Arc<Organ>, rate: u32) {
    let play = |block| {
        let mut player = Player::new(organ.clone(), rate);
        player.block = block;
        [improvise(&mut player, 1, 250), player.listen(1.0)].concat()
    };
    let reference = play(128);
    let peak = super::player::peak(&reference);
    assert!(peak > 0.05);
    for block in [1, 37, 1024] {
        let worst = play(block)
            .iter()
            .zip(&reference)
            .fold(0.0f32, |worst, (a, b)| worst.max((a - b).abs()));
        assert!(worst < 1e-5 * peak.min(1.0), "blocks of {block} differ by {worst}");
    }
}

#[test]
fn letting_go_of_every_key_ends_every_voice() {
    let organ = tangle();
    for seed in 0..40 {
        let mut player = Player::new(organ.clone(), 22_050);
        assert!(improvise(&mut player, seed, 150).iter().all(|sample| sample.is_finite()));
        for channel in 0..4 {
            player.controller(channel, 64, 0);
            (48..=72).for_each(|note| _ = player.up(channel, note));
        }
        player.stereo(player.engine.tail() + 256);
        player.assert_ended();
    }
}

#[test]
fn couplers_tremulants_and_delays_sound_the_same_at_any_block_size() {
    assert_same_at_any_block_size(&tangle(), 44_100);
}

#[test]
fn a_reset_silences_everything_and_the_same_events_then_sound_the_same() {
    let mut player = Workshop::of(&sound(vec![steady(500.0)], vec![dying(500.0)])).play();
    player.set(|settings| settings.detune_cents = 5.0);
    let phrase = |player: &mut Player| {
        [player.down(0, 60).down(0, 62).listen(0.31), player.up(0, 60).listen(0.1)]
    };
    let first = phrase(&mut player);
    crate::hosts::trap::forbid_allocation(|| player.engine.reset());
    player.assert_ended();
    player.engine.reset();
    assert_eq!(phrase(&mut player), first);
}
