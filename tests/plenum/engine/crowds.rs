//! Thousands of voices: their limit, events among them, and threads.

use plenum::engine::{Engine, Event, POLYPHONY};
use plenum::organ::{ControlId, EnclosureId, TremulantKind};

use super::player::{Player, amplitude, peak};
use super::workshop::{LEVEL, RATE, Workshop, dying, sound, steady};
use crate::hosts::trap::forbid_allocation;

/// So many pipes on each of three keys, which together have the level of one.
fn crowd(pipes: usize) -> (Workshop, ControlId) {
    let (mut workshop, sound) = (Workshop::new(), sound(vec![steady(500.0)], vec![dying(500.0)]));
    let ranks: Vec<_> =
        (0..pipes).map(|_| [36, 37, 38].map(|note| workshop.pipe(&sound, note))).collect();
    workshop.organ.definition.pipes.iter_mut().for_each(|pipe| pipe.gain = 1.0 / pipes as f32);
    let stop = workshop.stop(0, &ranks.iter().map(|rank| &rank[..]).collect::<Vec<_>>());
    (workshop, stop)
}

fn level(heard: &[f32]) -> f32 {
    amplitude(heard, 500.0 / f64::from(RATE)) / LEVEL
}

#[test]
fn every_one_of_the_most_voices_crosses_into_its_release_at_once() {
    let [one, all] = [1, POLYPHONY].map(|pipes| {
        let (mut workshop, stop) = crowd(pipes);
        // Each must stay loud enough by itself to be played.
        workshop.organ.definition.pipes.iter_mut().for_each(|pipe| pipe.gain = 1.0);
        let mut player = workshop.play();
        player.draw(stop).down(0, 36).wait(0.12).up(0, 36).wait(0.002);
        assert_eq!(player.engine.voices(), 2 * pipes);
        let heard = level(&player.wait(0.05).listen(0.02)) / pipes as f32;
        assert_eq!(
            (player.engine.voices(), player.engine.instrument().unwrap().tails_taken()),
            (pipes, 0)
        );
        heard
    });
    assert!(one > 0.1 && (all / one - 1.0).abs() < 0.01, "{one} {all}");
}

#[test]
fn beyond_the_limit_a_key_down_still_sounds_and_a_key_up_is_no_cut() {
    let (workshop, stop) = crowd(300);
    let mut player = workshop.play();
    player.set(|settings| settings.polyphony = 100).draw(stop).down(0, 36).down(0, 37).wait(0.4);
    assert!((level(&player.listen(0.02)) - 2.0).abs() < 0.01);
    let heard = player.up(0, 36).up(0, 37).listen(0.2);
    let levels: Vec<_> = heard.chunks(96).map(peak).collect();
    assert!(levels.windows(2).all(|pair| pair[0] - pair[1] < 0.15 * LEVEL), "{levels:?}");
    assert!(levels[20] > 0.7 * LEVEL, "{levels:?}");
    assert_eq!(
        (player.engine.voices(), player.engine.instrument().unwrap().tails_taken()),
        (100, 500)
    );
}

#[test]
fn keys_that_are_struck_faster_than_tails_can_fade_still_sound() {
    let (workshop, stop) = crowd(2000);
    let mut player = workshop.play();
    player.draw(stop).wait(0.01);
    for _ in 0..12 {
        player.down(0, 36).stereo(3);
        player.up(0, 36).stereo(3);
    }
    assert!((level(&player.down(0, 37).wait(0.6).listen(0.02)) - 1.0).abs() < 0.01);
    assert_eq!(player.engine.voices(), 2000);
}

/// Keys, stops, a swell pedal and a tremulant at odd frames, given inside blocks or between them.
fn busy(threads: usize, block: usize, is_inside: bool) -> Vec<f32> {
    busy_with(block, is_inside, |engine| engine.set_threads(threads))
}

fn busy_with(block: usize, is_inside: bool, prepare: impl FnOnce(&mut Engine)) -> Vec<f32> {
    let (mut workshop, stop) = crowd(300);
    workshop.enclose(0.2);
    let kind =
        TremulantKind::Synthetic { period_ms: 150.0, depth: 0.2, start_ms: 5.0, stop_ms: 5.0 };
    let tremulant = workshop.tremulant(kind);
    let mut player: Player = workshop.play();
    player.set(|settings| settings.detune_cents = 5.0).draw(stop).draw(tremulant);
    prepare(&mut player.engine);
    let (mut random, mut heard) = (fastrand::Rng::with_seed(1), Vec::new());
    let mut events = std::iter::successors(Some(0), |frame| Some(frame + 1 + frame * 7919 % 300))
        .map(|frame| match random.u8(..8) {
            note @ 0..3 => {
                (frame, Event::Note { channel: 0, note: 36 + note, velocity: 100 * random.u8(..2) })
            }
            _ => (frame, Event::Swell(EnclosureId(0), random.f32())),
        })
        .peekable();
    while heard.len() < 24_000 {
        let (start, [mut left, mut right]) = (heard.len(), [vec![0.0; block], vec![0.0; block]]);
        let mut done = 0;
        forbid_allocation(|| {
            while let Some((frame, event)) = events.next_if(|(frame, _)| *frame < start + block) {
                if is_inside {
                    player.engine.advance(&mut [[&mut left, &mut right]], frame - start);
                } else {
                    let part = std::mem::replace(&mut done, frame - start)..done;
                    player.engine.process(&mut [[&mut left[part.clone()], &mut right[part]]]);
                }
                player.engine.handle(event);
            }
            player.engine.process(&mut [[&mut left[done..], &mut right[done..]]]);
        });
        heard.extend(left);
    }
    assert!(peak(&heard) > 0.5 * LEVEL && player.engine.voices() > 1000);
    heard[..24_000].to_vec()
}

#[test]
fn an_event_inside_a_block_lands_on_its_frame_as_if_the_block_were_cut_there() {
    let cut = busy(1, 128, false);
    for block in [50, 128, 1000] {
        let errors: Vec<_> = busy(1, block, true).iter().zip(&cut).map(|(a, b)| a - b).collect();
        assert!(peak(&errors) < 1e-6, "{block}: {}", peak(&errors));
    }
}

#[test]
fn any_number_of_threads_gives_the_same_samples() {
    let one = busy(1, 128, true);
    assert!([2, 5].iter().all(|&threads| busy(threads, 128, true) == one));
}

#[test]
fn so_it_does_in_live_play() {
    let live = busy_with(128, true, |engine| {
        engine.set_live(true);
        engine.set_threads(3);
    });
    assert!(live == busy(1, 128, true));
}

#[cfg(target_os = "linux")]
#[test]
fn playing_maps_no_new_memory() {
    let faults = || {
        let status = std::fs::read_to_string("/proc/thread-self/stat").unwrap();
        status
            .rsplit_once(')')
            .unwrap()
            .1
            .split_whitespace()
            .nth(7)
            .unwrap()
            .parse::<u64>()
            .unwrap()
    };
    // The first organ brings the code in. Both live on, so that no memory is used twice.
    let mut organs = [100, 4000].map(crowd).map(|(workshop, stop)| (workshop.play(), stop));
    let counts = organs.each_mut().map(|(player, stop)| {
        let ([mut left, mut right], before) = ([[1.0; 4800]; 2], faults());
        player.set(|settings| settings.resynthesis = true).draw(*stop);
        for velocity in [100, 0] {
            (36..39).for_each(|note| _ = player.send(Event::Note { channel: 0, note, velocity }));
            player.engine.process(&mut [[&mut left, &mut right]]);
        }
        faults() - before
    });
    assert!(counts[1] < 8, "{counts:?}");
}
