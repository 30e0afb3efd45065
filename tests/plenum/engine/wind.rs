//! The wind, as one held pipe tells of it while a chord that is not heard draws on it.

use std::f64::consts::TAU;
use std::sync::Arc;

use plenum::engine::{Event, WindMode};
use plenum::organ::*;

use super::player::*;
use super::workshop::*;

/// On its one stop, these keys are a demand of 1.
const CHORD: [u8; 10] = [48, 52, 55, 60, 64, 67, 72, 76, 79, 84];
/// The key of the pipe that is heard, which draws next to nothing.
const HELD: u8 = 96;
const HERTZ: f64 = 1000.0;
const READINGS_A_SECOND: f64 = 1000.0;

/// The pipe that is heard and the rank that is not.
fn workshop(rank: &str, heard: &Arc<Sound>) -> Workshop {
    let mut workshop = Workshop::of(heard);
    for pipe in workshop.organ.definition.pipes.iter_mut() {
        match pipe.key == i32::from(HELD) {
            true => (pipe.rank, pipe.harmonic) = (rank.to_owned(), 4096.0),
            false => pipe.gain = 0.0,
        }
    }
    workshop
}

fn tone(hertz: f64) -> Arc<Sound> {
    sound(vec![steady(hertz)], vec![whole(recording(RATE, 2.0, |_, time| sine(hertz, time)))])
}

fn holding(workshop: Workshop, wind: WindMode, rate: u32) -> Player {
    let mut player = Player::new(Arc::new(workshop.organ), rate);
    player.set(|it| it.wind = wind).down(0, HELD).wait(0.5);
    player
}

fn usual(wind: WindMode) -> Player {
    holding(workshop("Principal", &tone(HERTZ)), wind, RATE)
}

fn chord(player: &mut Player, channel: u8, velocity: u8) -> &mut Player {
    for note in CHORD {
        player.send(Event::Note { channel, note, velocity });
    }
    player
}

/// The pitch of each period of the next seconds, against [`HERTZ`].
fn cents(player: &mut Player, seconds: f64) -> Vec<f64> {
    let (heard, rate) = (player.listen(seconds), f64::from(player.rate));
    let rising = heard.windows(2).enumerate().filter(|(_, it)| it[0] < 0.0 && it[1] >= 0.0);
    // Where a sine through both samples crosses zero.
    let turn = TAU * HERTZ / rate;
    let crossing = |(at, it): (usize, &[f32])| {
        let [before, after] = [it[0], it[1]].map(f64::from);
        at as f64 + (-before * turn.sin()).atan2(after - before * turn.cos()) / turn
    };
    let times: Vec<_> = rising.map(crossing).collect();
    let each = times.windows(3).map(|it| 1200.0 * (2.0 * rate / HERTZ / (it[2] - it[0])).log2());
    // Each is known a period and a half after the start, on average.
    [0.0].into_iter().chain(each).collect()
}

/// The lowest value, and its time: the middle of those that are nearly as low.
fn dip(values: &[f64]) -> (f64, f64) {
    let lowest = values.iter().copied().fold(f64::MAX, f64::min);
    let near = |it: &f64| *it < 0.97 * lowest;
    let ends = values.iter().position(near).unwrap() + values.iter().rposition(near).unwrap();
    (lowest, ends as f64 / 2.0 / READINGS_A_SECOND)
}

fn widest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, it| it.abs().max(most))
}

fn sag(player: &mut Player) -> f64 {
    1200.0 * (frequency(&player.wait(2.0).listen(0.5)) * f64::from(player.rate) / HERTZ).log2()
}

#[test]
fn a_chord_dips_a_held_pipe_rings_and_settles_as_the_model_says_at_any_rate() {
    // The dip in percent and its time, the time to settle, the sag, and the bellows' ring.
    let table = [
        (WindMode::Steady, 3.4, 0.043, 0.18, 1.0, 6.0 * 0.84f64.sqrt()),
        (WindMode::Flexible, 10.4, 0.079, 0.40, 4.0, 5.0 * 0.96f64.sqrt()),
    ];
    for (wind, dip_percent, dip_seconds, settling_seconds, sag_percent, ring_hz) in table {
        for rate in [44_100, RATE, 96_000, 192_000] {
            let mut player = holding(workshop("Principal", &tone(HERTZ)), wind, rate);
            let down = cents(chord(&mut player, 0, 100), 2.0);
            let (lowest, at) = dip(&down);
            assert_near(lowest, -0.5 * dip_percent, 0.03);
            assert_near(at, dip_seconds, 0.1);
            let sagged = sag(&mut player);
            assert_near(sagged, -0.5 * sag_percent, 0.02);
            let off: Vec<_> = down.iter().map(|it| it - sagged).collect();
            let last = off.iter().rposition(|it| it.abs() > 0.1 * widest(&off)).unwrap();
            assert_near(last as f64 / READINGS_A_SECOND, settling_seconds, 0.1);
            let skipped = (at * READINGS_A_SECOND) as usize;
            let above = skipped + off[skipped..].iter().position(|&it| it > 0.0).unwrap() + 20;
            let below = above + off[above..].iter().position(|&it| it < 0.0).unwrap();
            assert_near(0.5 * READINGS_A_SECOND / (below + 20 - above) as f64, ring_hz, 0.1);

            let up = cents(chord(&mut player, 0, 0), 2.0);
            let mirrored: Vec<_> = up.iter().skip(1).map(|it| sagged - it).collect();
            assert_near(dip(&mirrored).0, lowest, 0.03);
            assert!(sag(&mut player).abs() < 0.005);
        }
    }
}

#[test]
fn flutes_move_most_and_reeds_least_and_the_depth_scales_them() {
    for (rank, depth, expected) in
        [("Rohrflöte 4'", 100.0, 0.7), ("Trumpet 8'", 100.0, 0.2), ("Octave", 200.0, 1.0)]
    {
        let mut player = holding(workshop(rank, &tone(HERTZ)), WindMode::Flexible, RATE);
        chord(player.set(|it| it.wind_depth_percent = depth), 0, 100);
        assert_near(sag(&mut player), -4.0 * expected, 0.01);
    }
}

#[test]
fn a_pipe_draws_by_its_pitch_and_its_family() {
    let sag_under = |rank: &str, note: u8| {
        let mut workshop = workshop("Principal", &tone(HERTZ));
        workshop.organ.definition.pipes[PipeId((note - 36).into())].rank = rank.to_owned();
        sag(holding(workshop, WindMode::Flexible, RATE).down(0, note))
    };
    let principal = sag_under("Principal", 50);
    assert_near(sag_under("Principal", 38) / principal, 2f64.powf(1.1), 0.01);
    assert_near(sag_under("Bourdon", 50) / principal, 1.5, 0.01);
    assert_near(sag_under("Oboe", 50) / principal, 0.25, 0.03);
}

#[test]
fn level_falls_with_the_pressure_and_the_treble_more() {
    for (hertz, db_a_percent) in [(200.0, 0.06), (12_000.0, 0.15)] {
        let mut player = holding(workshop("Principal", &tone(hertz)), WindMode::Flexible, RATE);
        let heard = chord(&mut player, 0, 100).wait(2.0).listen(0.5);
        let level = amplitude(&heard, hertz * (-2.0f64 / 1200.0).exp2() / f64::from(RATE));
        assert_near(20.0 * (level / LEVEL).log10(), -4.0 * db_a_percent, 0.1);
    }
}

#[test]
fn another_division_has_its_own_wind_and_noises_and_percussion_draw_none() {
    let mut workshop = workshop("Principal", &tone(HERTZ));
    let (bell, first) = (sound(vec![struck(500.0)], Vec::new()), workshop.organ.sounds.len());
    let bells: Vec<_> = NOTES.map(|note| workshop.pipe(&bell, note)).collect();
    let [swell, noise] = [(); 2].map(|()| workshop.rank());
    let stops = [(1, &swell), (2, &bells), (2, &noise)].map(|it| workshop.stop(it.0, &[it.1]));
    let definition = &mut workshop.organ.definition;
    definition.stops.last_mut().unwrap().is_noise = true;
    definition.pipes.iter_mut().skip(first).for_each(|pipe| pipe.gain = 0.0);
    swell.iter().for_each(|&id| definition.pipes[id].division = ManualId(1));
    let mut player = holding(workshop, WindMode::Flexible, RATE);
    for stop in stops {
        player.draw(stop);
    }
    assert!(widest(&cents(chord(chord(&mut player, 1, 100), 2, 100), 0.5)) < 0.1);
    assert_near(sag(chord(&mut player, 0, 100)), -2.0, 0.01);
}

#[test]
fn a_pipe_counts_once_however_many_of_its_perspectives_are_loaded() {
    for loaded in [0..2, 0..1, 1..2] {
        let (mut workshop, tone) = (workshop("Principal", &tone(HERTZ)), tone(HERTZ));
        // Only low C has been recorded from two places, and it is no part of the chord.
        let pipes = [PipeId(0), workshop.pipe(&tone, 36)];
        for (place, pipe) in pipes.into_iter().enumerate() {
            let definition = &mut workshop.organ.definition;
            let fader =
                definition.enclosures.push(Enclosure { name: "Mic".into(), closed_gain: 0.0 });
            let chest = Windchest { enclosures: vec![fader], tremulants: Vec::new() };
            definition.pipes[pipe].windchest = definition.windchests.push(chest);
            definition.pipes[pipe].gain = 0.0;
            workshop.organ.sounds[pipe].take_if(|_| !loaded.contains(&place));
        }
        let StopAction::Keys(keys) = &mut workshop.organ.definition.stops[StopId(0)].action else {
            unreachable!()
        };
        keys[0] = pipes.into();
        let twice = sag(holding(workshop, WindMode::Flexible, RATE).down(0, 36));
        assert_near(twice, sag(usual(WindMode::Flexible).down(0, 36)), 0.001);
    }
}

#[test]
fn releases_noises_and_percussion_stand_still() {
    let long = recording(RATE, 2.0, |_, time| sine(HERTZ, time));
    let bell = AttackChoice::always(plenum::sample::Attack::new(long, 0, Vec::new(), 0));
    let mut players = [tone(HERTZ), tone(HERTZ), sound(vec![bell], Vec::new())].map(|heard| {
        let mut workshop = workshop("Principal", &tone(HERTZ));
        workshop.organ.sounds[PipeId((HELD - 36).into())] = Some(heard);
        workshop
    });
    players[1].organ.definition.pipes.last_mut().unwrap().gain = 0.0;
    let blower = players[1].effect(&tone(HERTZ), true);
    let mut players = players.map(|it| holding(it, WindMode::Flexible, RATE));
    players[0].up(0, HELD);
    players[1].draw(blower);
    for mut player in players {
        let before = peak(&player.wait(0.3).listen(0.1));
        assert!(widest(&cents(chord(&mut player, 0, 100), 0.3)) < 0.1);
        assert_near(peak(&player.listen(0.1)), before, 1e-3);
    }
}

#[test]
fn a_key_up_under_moving_wind_is_smooth_and_its_release_keeps_pitch_and_level() {
    for seconds in [0.0183, 0.05, 0.079, 0.13] {
        let mut player = usual(WindMode::Flexible);
        let before = chord(&mut player, 0, 100).listen(seconds);
        let before = &before[before.len() - 144..];
        let heard = [before, &player.up(0, HELD).listen(0.4)].concat();
        let (last, tail) = (frequency(before), &heard[9600..]);
        assert!(last < 0.9995 * HERTZ / f64::from(RATE), "{seconds}");
        let cents = |it: f64| 1200.0 * (it * f64::from(RATE) / HERTZ).log2();
        assert!(
            (cents(frequency(tail)) - 4.0 * (cents(last) / 4.0).round()).abs() < 0.01,
            "{seconds}"
        );
        assert_near(amplitude(tail, frequency(tail)), peak(before), 0.025);
        assert!(heard.chunks_exact(96).all(|it| (peak(it) / peak(before) - 1.0).abs() < 0.04));
        assert!(roughness(&heard, last) < 4e-4 * LEVEL, "{}", roughness(&heard, last));
    }
}

#[test]
fn it_comes_and_goes_under_held_notes_without_a_click() {
    let mut player = usual(WindMode::Off);
    let mut heard = chord(&mut player, 0, 100).listen(0.1003);
    for (wind, cents) in
        [(WindMode::Flexible, -2.0), (WindMode::Steady, -0.5), (WindMode::Off, 0.0)]
    {
        let part = player.set(|it| it.wind = wind).listen(0.3003);
        let reached = 1200.0 * (frequency(&part[7200..]) * f64::from(RATE) / HERTZ).log2();
        assert!((reached - cents).abs() < 0.02, "{wind:?}: {reached}");
        heard.extend(part);
    }
    assert!(roughness(&heard, HERTZ / f64::from(RATE)) < 3e-4 * LEVEL);
}

/// All keys go up and down, at random or in time with the bellows.
fn storm(player: &mut Player) -> Vec<f32> {
    let (mut random, mut heard) = (fastrand::Rng::with_seed(0), Vec::new());
    for turn in 0..60 {
        for note in 36..HELD {
            player.send(Event::Note { channel: 0, note, velocity: 100 * (1 - turn % 2) });
        }
        heard.extend(player.listen(if turn < 40 { 0.1 } else { 0.1 * random.f64() }));
    }
    heard
}

#[test]
fn no_playing_makes_it_run_away() {
    let mut player = usual(WindMode::Flexible);
    let heard = storm(player.set(|it| it.wind_depth_percent = 200.0));
    let cents = heard.chunks_exact(240).map(|it| 1200.0 * (frequency(it) * 48.0).log2());
    assert!((20.0..25.5).contains(&widest(&Vec::from_iter(cents))));
    assert!(peak(&heard) < 1.7 * LEVEL && sag(&mut player).abs() < 0.01);
}

#[test]
fn it_is_the_same_at_any_block_size_and_without_depth_it_is_off() {
    let play = |wind, depth, block| {
        let mut player = Player::new(Arc::new(Workshop::of(&tone(HERTZ)).organ), RATE);
        player.block = block;
        storm(player.set(|it| (it.wind, it.wind_depth_percent) = (wind, depth)))
    };
    let usual = play(WindMode::Flexible, 100.0, 128);
    for block in [37, 1000] {
        let other = play(WindMode::Flexible, 100.0, block);
        let errors = Vec::from_iter(other.iter().zip(&usual).map(|(a, b)| a - b));
        assert!(peak(&errors) <= 1e-6 * peak(&usual), "{block}: {}", peak(&errors));
    }
    let off = play(WindMode::Off, 100.0, 128);
    assert!(off != usual && off == play(WindMode::Flexible, 0.0, 128));
}
