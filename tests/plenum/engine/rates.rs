//! Every level and time is the same at any sample rate.

use std::sync::Arc;

use plenum::engine::{Config, Engine, Event, ReleaseMode, Reverb, Settings, monitor};
use plenum::organ::TremulantKind;

use super::player::*;
use super::workshop::*;

/// The first is what the others are held to.
pub const RATES: [u32; 6] = [48_000, 44_100, 88_200, 96_000, 176_400, 192_000];

/// Each figure may differ by so much from that at 48 kHz. Returns those.
#[track_caller]
pub fn assert_alike(within: f32, mut measure: impl FnMut(u32) -> Vec<f32>) -> Vec<f32> {
    let usual = measure(RATES[0]);
    for rate in &RATES[1..] {
        let figures = measure(*rate);
        let differences = Vec::from_iter(figures.iter().zip(&usual).map(|(a, b)| a - b));
        assert!(peak(&differences) <= within, "{figures:?} at {rate} Hz, and {usual:?} at 48 kHz");
    }
    usual
}

pub fn level_db(audio: &[f32], hertz: f64, rate: u32) -> f32 {
    20.0 * amplitude(audio, hertz / f64::from(rate)).log10()
}

fn tone(hertz: f64) -> Workshop {
    Workshop::of(&sound(vec![steady(hertz)], vec![dying(hertz)]))
}

fn at(workshop: Workshop, rate: u32) -> Player {
    Player::new(Arc::new(workshop.organ), rate)
}

/// The level of a tone of 2 kHz in each 4 ms of the next seconds, against that of a workshop's pipe.
fn envelope(player: &mut Player, seconds: f64) -> Vec<f32> {
    let (heard, rate) = (player.listen(seconds), f64::from(player.rate));
    let frame = |piece: usize| (piece as f64 * 0.004 * rate).round() as usize;
    let level = |piece| amplitude(&heard[frame(piece)..frame(piece + 1)], 2000.0 / rate) / LEVEL;
    (0..(seconds / 0.004) as usize - 1).map(level).collect()
}

#[test]
fn a_computed_room_gives_each_pitch_the_same_level_and_rings_as_long() {
    for (reverb, hertz) in [(Reverb::Chapel, 65.0), (Reverb::Church, 3000.0)] {
        assert_alike(0.05, |rate| {
            let (mut player, mut settings) = (at(tone(hertz), rate), Settings::default());
            (settings.reverb, settings.wet_db, settings.detune_cents) = (reverb, 0.0, 0.0);
            let new = Engine::new(Config { rate: rate as f32, outputs: 1, seed: 0 }, &settings);
            let instrument = std::mem::replace(&mut player.engine, new).into_instrument();
            assert!(player.engine.install(instrument.unwrap()).is_none());
            let held = level_db(&player.down(0, 60).listen(0.4), hertz, rate);
            let after = level_db(&player.up(0, 60).wait(0.5).listen(0.2), hertz, rate);
            vec![held, after, player.engine.tail() as f32 / rate as f32]
        });
    }
}

#[test]
fn a_shut_box_takes_as_much_from_each_pitch() {
    for hertz in [500.0, 2000.0, 5000.0, 10_000.0] {
        assert_alike(0.3, |rate| {
            let mut workshop = tone(hertz);
            workshop.enclose(0.2);
            let heard = at(workshop, rate).controller(0, 11, 0).down(0, 60).wait(0.2).listen(0.1);
            vec![level_db(&heard, hertz, rate)]
        });
    }
}

#[test]
fn the_shutters_close_as_fast() {
    // They start with the next span, which is up to 3 ms away.
    let usual = assert_alike(3.0, |rate| {
        let mut workshop = tone(2000.0);
        workshop.enclose(0.2);
        let levels = envelope(at(workshop, rate).down(0, 60).wait(0.1).controller(0, 11, 0), 0.3);
        let shut = levels[levels.len() - 1];
        vec![levels.iter().map(|level| 4.0 * (level - shut) / (1.0 - shut)).sum()]
    });
    assert!((17.0..27.0).contains(&usual[0]), "{usual:?} ms");
}

#[test]
fn a_tremulant_starts_beats_and_stops_alike() {
    assert_alike(0.03, |rate| {
        let mut workshop = tone(2000.0);
        let kind = TremulantKind::Synthetic {
            period_ms: 200.0,
            depth: 0.2,
            start_ms: 300.0,
            stop_ms: 300.0,
        };
        let tremulant = workshop.tremulant(kind);
        let mut player = at(workshop, rate);
        let shaking = envelope(player.down(0, 60).draw(tremulant), 1.0);
        let settling = envelope(player.retire(tremulant), 0.4);
        [shaking, settling].concat()
    });
}

#[test]
fn the_gain_glides_and_the_limiter_holds_and_lets_go_alike() {
    let usual = assert_alike(0.02, |rate| {
        let mut player = at(tone(2000.0), rate);
        player.set(|it| it.limiter = true).down(0, 60).wait(0.1);
        let mut glide = |gain_db, seconds| envelope(player.set(|it| it.gain_db = gain_db), seconds);
        [glide(-20.0, 0.04), glide(0.0, 0.04), glide(18.0, 0.1).split_off(10), glide(0.0, 0.6)]
            .concat()
    });
    assert_near(peak(&usual) * LEVEL, 0.99, 0.005);
}

#[test]
fn every_fade_and_the_trackers_delay_take_as_long() {
    for mode in [ReleaseMode::Spectral, ReleaseMode::Aligned, ReleaseMode::Plain] {
        assert_alike(0.02, |rate| {
            let mut workshop = tone(2000.0);
            for pipe in workshop.organ.definition.pipes.iter_mut() {
                pipe.delay_ms = 20.0;
            }
            let mut player = at(workshop, rate);
            player.set(|it| (it.release, it.crossfade_ms) = (mode, 60.0));
            let speech = envelope(player.down(0, 60), 0.2);
            let release = envelope(player.up(0, 60), 0.2);
            let cut = envelope(player.down(0, 62).wait(0.1).send(Event::Panic), 0.04);
            [speech, release, cut].concat()
        });
    }
}

#[test]
fn a_tail_ends_at_the_same_level() {
    let usual = assert_alike(0.02, |rate| {
        // It passes -100 dB after 0.71 s.
        let release = recording(RATE, 2.0, |_, time| sine(500.0, time) * 1e-6f64.powf(time));
        let mut player = at(Workshop::of(&sound(vec![steady(500.0)], vec![whole(release)])), rate);
        let heard = player.down(0, 60).wait(0.2).up(0, 60).listen(1.5);
        vec![heard.iter().rposition(|&it| it != 0.0).unwrap() as f32 / rate as f32]
    });
    assert!((0.7..0.9).contains(&usual[0]), "{usual:?}");
}

#[test]
fn the_voicing_curve_has_the_same_level() {
    let usual = assert_alike(0.3, |rate| {
        let mut player = at(tone(2000.0), rate);
        player.set(|it| (it.resynthesis, it.bands_db[5]) = (true, -9.0));
        vec![level_db(&player.down(0, 60).wait(0.4).listen(0.1), 2000.0, rate)]
    });
    assert!((usual[0] - 20.0 * LEVEL.log10() + 9.0).abs() < 0.2, "{usual:?}");
}

#[test]
fn the_meter_gets_the_same_peak_sixty_times_a_second() {
    for rate in RATES {
        let (mut player, (tap, mut view)) = (at(tone(500.0), rate), monitor::pair());
        player.engine.attach(tap);
        view.watch(true);
        player.down(0, 60).wait(0.505);
        let statuses = Vec::from_iter(std::iter::from_fn(|| view.next_status()));
        assert_eq!(statuses.len(), 30, "{rate} Hz");
        assert_near(statuses[29].peak[0], LEVEL, 0.002);
    }
}

#[test]
fn the_allowance_serves_a_chord_of_ten() {
    let pipe = |sign: f64, time| sine(300.0, time) + 0.5 * sign * sine(600.0, time);
    let mut attack = steady(300.0);
    let loops = attack.attack.loops().to_vec();
    let sustain = recording(RATE, 0.3, |_, time| pipe(1.0, time));
    attack.attack = plenum::sample::Attack::new(sustain, 0, loops, 0);
    // No alignment puts both partials in phase.
    let release = recording(RATE, 0.5, |_, time| pipe(-1.0, time) * 1e-3f64.powf(2.0 * time));
    let sound = sound(vec![attack], vec![whole(release)]);
    for rate in RATES {
        let mut player = at(Workshop::of(&sound), rate);
        for velocity in [100, 0] {
            for note in 50..60 {
                player.send(Event::Note { channel: 0, note, velocity });
            }
            player.wait(0.4);
        }
        assert_eq!(player.engine.instrument().unwrap().corrections().turned, 10, "{rate} Hz");
    }
}
