//! A crowd's tails, which are summed by speed. One pipe sounds on the left and the crowd on the right, so that
//! the pipe's tail can be compared with the one that it has alone.

use plenum::engine::{Event, Voicing};
use plenum::organ::*;
use plenum::sample::{Attack, Loop};

use super::player::{Player, amplitude, frequency, peak, roughness};
use super::workshop::{LEVEL, RATE, Workshop, recording, sine, sound, whole};

const HERTZ: f64 = 1000.0;
const CROWD: usize = 300;
const FADER: EnclosureId = EnclosureId(1);
/// In this time a tail has faded in, glided and joined its sum.
const JOINED_SECONDS: f64 = 0.4;

#[derive(Clone, Copy, Debug)]
struct Case {
    recorded_rate: u32,
    cents: f32,
    opening: f32,
}

const PLAIN: Case = Case { recorded_rate: RATE, cents: 0.9, opening: 1.0 };

/// Has played the pipe, with or without the crowd, and lifted its key. The pipe is behind a fader of its own.
fn released(case: Case, has_crowd: bool) -> Player {
    let Case { recorded_rate: rate, cents, opening } = case;
    let [left, right] = [0, 1].map(|side| {
        let tone = |channel, time| if channel == side { sine(HERTZ, time) } else { 0.0 };
        let round = Loop { start: rate / 10, end: 3 * rate / 10 - 1 };
        let attack = Attack::new(recording(rate, 0.3, tone), 0, vec![round], 0);
        sound(vec![AttackChoice::always(attack)], vec![whole(recording(rate, 4.0, tone))])
    });
    let mut workshop = Workshop::new();
    workshop.enclose(0.3);
    let pipe = workshop.pipe(&left, 36);
    let crowd: Vec<_> = (0..CROWD).map(|_| [workshop.pipe(&right, 36)]).collect();
    let stops = [
        workshop.stop(0, &[&[pipe]]),
        workshop.stop(0, &Vec::from_iter(crowd.iter().map(|it| &it[..]))),
    ];
    let definition = &mut workshop.organ.definition;
    definition.enclosures.push(Enclosure { name: "Fader".to_owned(), closed_gain: 0.0 });
    let enclosures = vec![EnclosureId(0), FADER];
    definition.pipes[pipe].windchest =
        definition.windchests.push(Windchest { enclosures, tremulants: Vec::new() });
    // The crowd is the louder, so that the pipe is the first to give way.
    definition.pipes[pipe].gain = 0.5;
    let mut player = workshop.play();
    player.send(Event::Swell(EnclosureId(0), opening)).wait(0.5);
    for &stop in &stops[..1 + usize::from(has_crowd)] {
        player.send(Event::Voice(stop, Voicing { gain_db: -1.0, cents })).draw(stop);
    }
    player.down(0, 36).wait(0.6).retire(stops[1]).wait(0.1).up(0, 36);
    player
}

#[test]
fn a_summed_tail_keeps_its_level_and_pitch_and_joins_without_a_click() {
    for case in [
        PLAIN,
        Case { cents: -13.2, opening: 0.2, ..PLAIN },
        Case { recorded_rate: 44_100, cents: 700.7, opening: 0.6 },
        Case { recorded_rate: 96_000, cents: 4.8, ..PLAIN },
        Case { recorded_rate: 22_050, cents: -1100.5, ..PLAIN },
    ] {
        let [alone, summed] = [false, true].map(|has_crowd| {
            let mut player = released(case, has_crowd);
            player.send(Event::Swell(EnclosureId(0), 1.0 - case.opening)).wait(0.04).listen(1.5)
        });
        let cents = |audio: &[f32]| 1200.0 * (frequency(audio) * f64::from(RATE) / HERTZ).log2();
        for (alone, summed) in alone.chunks(2400).zip(summed.chunks(2400)) {
            let [before, after] = [alone, summed].map(|it| amplitude(it, frequency(it)));
            assert!((20.0 * (after / before).log10()).abs() < 0.02, "{case:?}: {before} {after}");
            assert!((cents(summed) - cents(alone)).abs() < 1.0, "{case:?}");
        }
        // Only a tail that has joined a sum lies on the grid.
        let (on_grid, late) = (2.0 * (f64::from(case.cents) / 2.0).round(), 48_000..);
        assert!((cents(&summed[late.clone()]) - on_grid).abs() < 0.01, "{case:?}");
        assert!((cents(&alone[late]) - f64::from(case.cents)).abs() < 0.01, "{case:?}");
        let [before, after] = [&alone, &summed].map(|it| roughness(it, frequency(it)) / peak(it));
        assert!(after < before + 1e-4, "{case:?}: {before} {after}");
    }
}

/// Something that is done, given the number of voices.
type Act<'a> = &'a dyn Fn(&mut Player, usize);

/// The frames until the pipe's tail is silent after something is done, and how rough it is meanwhile.
fn fade(has_crowd: bool, act: Act) -> (usize, f32) {
    let mut player = released(PLAIN, has_crowd);
    let mut heard = player.wait(JOINED_SECONDS).listen(0.0107);
    let (before, voices) = (heard.len(), player.engine.voices());
    assert!(peak(&heard) > 0.4 * LEVEL);
    act(&mut player, voices);
    heard.extend(player.listen(0.5));
    let last = heard.iter().rposition(|it| it.abs() > 1e-4 * LEVEL).unwrap();
    (last - before, roughness(&heard, HERTZ / f64::from(RATE)))
}

#[test]
fn a_summed_tail_stops_as_quickly_and_as_smoothly_as_one_alone() {
    let acts: [Act; 3] = [
        &|player, _| _ = player.send(Event::Panic),
        &|player, _| _ = player.controller(0, 120, 0),
        &|player, _| _ = player.send(Event::Mute(FADER, true)),
    ];
    for (number, act) in acts.into_iter().enumerate() {
        let [alone, summed] = [false, true].map(|has_crowd| fade(has_crowd, act));
        assert!(
            alone.0 < 10_000 && alone.0.abs_diff(summed.0) < 24,
            "{number}: {alone:?} {summed:?}"
        );
        assert!(summed.1 < 1.1 * alone.1 + 1e-5, "{number}: {alone:?} {summed:?}");
    }
}

#[test]
fn amid_summed_tails_a_choke_and_a_fader_act_as_they_do_alone() {
    for event in [Event::Choke { channel: 0, note: 36 }, Event::Swell(FADER, 0.0)] {
        // What is heard with the key down again, less the tail that is heard without.
        let [alone, amid] = [false, true].map(|has_crowd| {
            let [with, without] = [100, 0].map(|velocity| {
                let mut player = released(PLAIN, has_crowd);
                player.wait(JOINED_SECONDS).send(Event::Note { channel: 0, note: 36, velocity });
                player.wait(0.0507).send(event).listen(0.3)
            });
            assert!(peak(&without[12_000..]) > 0.4 * LEVEL);
            Vec::from_iter(with.iter().zip(without).map(|(with, without)| with - without))
        });
        assert!(peak(&amid[..48]) > 0.4 * LEVEL && peak(&amid[12_000..]) < 1e-6, "{event:?}");
        assert!(alone.iter().zip(&amid).all(|(a, b)| (a - b).abs() < 1e-6), "{event:?}");
    }
}

#[test]
fn the_quietest_summed_tail_gives_way_to_the_limit_within_its_fade() {
    let (frames, rough) =
        fade(true, &|player, voices| _ = player.set(|it| it.polyphony = voices as i32 - 1));
    assert!((7000..7400).contains(&frames) && rough < 1e-4, "{frames} {rough}");
}

#[test]
fn muting_one_tail_leaves_the_others_of_its_sum_as_they_were() {
    let [plain, muted] = [false, true].map(|is_muted| {
        let mut player = released(PLAIN, true);
        player.wait(JOINED_SECONDS).send(Event::Mute(FADER, is_muted));
        let [_, right] = player.stereo(24_000);
        (right, player.engine.voices())
    });
    assert!(plain.0 == muted.0 && peak(&plain.0) > LEVEL);
    assert_eq!((plain.1, muted.1), (CROWD + 1, CROWD));
}

#[test]
fn a_summed_tail_fades_at_the_abrupt_end_of_its_recording_as_one_alone_does() {
    // Over its 4 s, 0.9 cents come to 100 frames.
    for (cents, later) in [(0.9, 100), (-0.9, -100)] {
        let [alone, summed] = [false, true].map(|has_crowd| {
            let mut player = released(Case { cents, ..PLAIN }, has_crowd);
            let heard = player.wait(1.0).listen(3.2);
            player.assert_ended();
            let end = heard.iter().rposition(|it| it.abs() > 0.01 * LEVEL).unwrap();
            (end as i32, roughness(&heard, HERTZ / f64::from(RATE)))
        });
        assert!((summed.0 - alone.0 - later).abs() < 25, "{alone:?} {summed:?}");
        assert!(summed.1 < 1.2 * alone.1, "{alone:?} {summed:?}");
    }
}

#[test]
fn sums_are_the_same_at_any_block_size_and_on_any_number_of_threads() {
    let play = |block, threads| {
        let mut player = released(Case { opening: 0.5, ..PLAIN }, true);
        player.engine.set_threads(threads);
        player.block = block;
        player.set(|it| it.detune_cents = 25.0).draw(ControlId(1));
        for _ in 0..6 {
            player.down(0, 36).wait(0.11).up(0, 36).wait(0.013);
        }
        let [_, mut heard] = player.wait(JOINED_SECONDS).stereo(3001);
        assert!(player.engine.voices() > 2000);
        heard.extend(&player.set(|it| it.polyphony = 700).stereo(9001)[1]);
        heard.extend(&player.send(Event::Panic).stereo(3000)[1]);
        player.assert_ended();
        heard
    };
    let usual = play(128, 1);
    assert!(play(128, 3) == usual);
    for block in [37, 1000] {
        let errors: Vec<_> = play(block, 1).iter().zip(&usual).map(|(a, b)| a - b).collect();
        assert!(peak(&errors) <= 1e-6 * peak(&usual), "{block}: {}", peak(&errors));
    }
}
