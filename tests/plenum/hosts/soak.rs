//! Long random playing. `cargo xtask soak` sets the length and the seed.
//!
//! A host cannot see a plugin's voices. So a session in this process plays along
//! with the bundle, must give the same samples, and is looked into.

use std::path::Path;

use fastrand::Rng;
use plenum::control::{Input, Player, Session};

use super::chapel::RATE;
use super::clap::{Host, Message};
use super::trap::forbid_allocation;
use super::{bundles, obliging, random};
use crate::engine::player::peak;
use crate::organ::fixtures::demo_path;
use crate::organ::kit::Set;

/// A tenth of a second.
const STEP: usize = 4800;
/// The steps before those that count, in which each thread first touches its stack and buffers.
const WARM_UP: usize = 100;
/// The allocator may touch a few more pages. A leak of 16 bytes a message would pass this in an hour.
const MEMORY_SLACK_KB: usize = 1024;

fn variable(name: &str, default: f64) -> f64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

/// Plays one step on both, and returns its peak.
fn step(host: &mut Host, twin: &mut Player, midi: &[(usize, [u8; 3])]) -> f32 {
    let messages: Vec<_> = midi.iter().map(|&(at, bytes)| (at, Message::Midi(bytes))).collect();
    let played = host.play(STEP, &messages).remove(0);
    let (mut left, mut right) = ([0.0; STEP], [0.0; STEP]);
    // The plugin drops the other kinds. Splitting the block for them would change the rounding.
    let used = midi.iter().filter(|(_, [status, ..])| matches!(status >> 4, 0x8 | 0x9 | 0xB | 0xC));
    let inputs = used.map(|&(at, bytes)| (at, Input::Midi(bytes)));
    forbid_allocation(|| twin.process(&mut [[&mut left, &mut right]], inputs));
    let mut pairs = played.iter().flatten().zip(left.iter().chain(&right)).enumerate();
    assert_eq!(pairs.find(|(_, (bundle, twin))| bundle != twin), None, "after {midi:?}");
    assert!(left.iter().chain(&right).all(|sample| sample.is_finite()));
    peak(&left).max(peak(&right))
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "reads /proc")]
fn random_playing_ends_with_no_voice_alive_and_no_growth_in_memory() {
    soak(&[]);
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "reads /proc")]
fn so_it_does_on_an_organ_that_is_streamed_within_a_small_budget() {
    let (home, organ) = (Set::empty(), demo_path());
    home.write("machine.json", r#"{"memory_mb": 20}"#);
    let (settings, cache) = (home.path(""), home.path("cache"));
    soak(&[("PLENUM_ORGAN", &organ), ("PLENUM_SETTINGS", &settings), ("PLENUM_CACHE", &cache)]);
}

/// Lifts every key by itself, so that a voice that has lost its key stays to be seen, and returns
/// the peak after the tail.
fn fall_silent(host: &mut Host, twin: &mut Player) -> f32 {
    let keys = (0..16).flat_map(|channel| (0..128).map(move |note| [0x80 | channel, note, 0]));
    let pedals = (0..16).map(|channel| [0xB0 | channel, 64, 0]);
    step(host, twin, &keys.chain(pedals).map(|bytes| (0, bytes)).collect::<Vec<_>>());
    for _ in 0..=host.tail() / STEP {
        step(host, twin, &[]);
    }
    step(host, twin, &[])
}

fn soak(variables: &[(&str, &Path)]) {
    bundles::alone(variables, || {
        let steps = (variable("PLENUM_SOAK_SECONDS", 30.0) * RATE) as usize / STEP;
        let seed = std::env::var("PLENUM_SOAK_SEED").map_or(0, |seed| seed.parse().unwrap());
        let (session, mut twin) = Session::new(std::env::var_os("PLENUM_ORGAN").map(Into::into));
        session.wait(None);
        assert_eq!(session.error(), None);
        twin.set_offline(true);
        if !variables.is_empty() {
            assert!(session.console().unwrap().organ().memory_bytes() < 20_000_000);
            // A first load fills its pool to the budget, which from then on has no cause to grow.
            // So the bundle's must be a first load too.
            std::fs::remove_dir_all(std::env::var_os("PLENUM_CACHE").unwrap()).unwrap();
        }
        let (mut host, mut random) = (Host::new(&bundles::clap()), Rng::with_seed(seed));
        host.set_offline(true);
        host.activate(RATE, STEP);

        let started = std::time::Instant::now();
        let (mut warm_kb, mut most_voices, mut sounding) = (0, 0, 0);
        for count in 0..WARM_UP + steps {
            if count == WARM_UP + steps / 10 {
                fall_silent(&mut host, &mut twin);
                warm_kb = bundles::process_status("RssAnon");
            }
            if random.u8(..) < 100 {
                let (id, value) = random::automation(&mut random);
                host.set(&id, value);
                obliging::set(&session, &id, value as f32);
            }
            let mut midi: Vec<_> =
                (0..8).map(|_| (random.usize(..STEP), random::midi(&mut random))).collect();
            midi.sort_by_key(|&(frame, _)| frame);
            sounding += usize::from(step(&mut host, &mut twin, &midi) > 0.0);
            most_voices = most_voices.max(twin.engine().voices());
        }

        host.set("noises", 0.0);
        obliging::set(&session, "noises", 0.0);
        let (last_peak, voices) = (fall_silent(&mut host, &mut twin), twin.engine().voices());
        let end_kb = bundles::process_status("RssAnon");
        println!(
            "\n  {} s played in {:.0?}, {}% of it sounding, at most {most_voices} voices, {voices} at the end\n  \
            memory: {warm_kb} kB after a tenth, {end_kb} kB at the end",
            (WARM_UP + steps) / 10,
            started.elapsed(),
            100 * sounding / (WARM_UP + steps)
        );
        assert_eq!((last_peak, voices), (0.0, 0));
        assert!(sounding > (WARM_UP + steps) / 2 && end_kb <= warm_kb + MEMORY_SLACK_KB);
    });
}
