//! Hosts at their worst, against the CLAP bundle.

use std::time::{Duration, Instant};

use fastrand::Rng;

use super::chapel::{self, RATE, down, listen, tones};
use super::clap::{Host, Message};
use super::project::Project;
use super::{bundles, random};
use crate::engine::player::peak;
use crate::organ::fixtures::demo_path;

fn activate_at_random(host: &mut Host, random: &mut Rng) {
    let rates =
        [22_050.0, 44_100.0, 48_000.0, 96_000.0, 192_000.0, 22_050.0 + 169_950.0 * random.f64()];
    let blocks = [1, 37, 128, 8192, random.usize(1..2048)];
    host.activate(random.choice(rates).unwrap(), random.choice(blocks).unwrap());
}

/// Returns the peak of a stretch of random playing, which must be finite.
fn play_at_random(host: &mut Host, random: &mut Rng) -> f32 {
    let frames = random.usize(1..6000);
    let samples = host.play(frames, &random::messages(random, frames, 40)).concat().concat();
    assert!(samples.iter().all(|sample| sample.is_finite()));
    peak(&samples)
}

#[test]
fn the_output_is_finite_at_random_rates_block_sizes_parameters_and_events() {
    let mut host = Host::new(&bundles::clap());
    host.set_offline(true);
    let mut random = Rng::with_seed(1);
    let mut sounded = 0;
    for _ in 0..60 {
        host.select_layout(random.u32(0..4));
        activate_at_random(&mut host, &mut random);
        let peaks = [(); 4].map(|()| play_at_random(&mut host, &mut random));
        sounded += usize::from(peak(&peaks) > 0.0);
    }
    assert!(sounded > 40, "{sounded}");
}

#[test]
fn activation_reset_and_state_loads_may_come_in_any_order() {
    let folder = tempfile::tempdir().unwrap();
    let blank = Project::of(&mut Host::new(&bundles::clap()));
    let organs = ["a", "b"].map(|name| chapel::write(&folder.path().join(name)));
    let [first, second] = organs.map(|organ| blank.clone().with_organ(&organ));
    let missing = blank.with_organ(&folder.path().join("missing.organ"));
    for seed in 0..4 {
        let (mut host, mut random) = (chapel::host(), Rng::with_seed(seed));
        let mut states = vec![first.bytes(), second.bytes(), missing.bytes(), b"rubbish".to_vec()];
        for _ in 0..150 {
            match random.u8(0..10) {
                0 | 1 => activate_at_random(&mut host, &mut random),
                2 => host.deactivate(),
                3 | 4 => _ = host.load(random.choice(&states).unwrap()),
                5 => states.push(host.save()),
                6 => host.set_offline(random.bool()),
                7 if host.is_active() => host.reset(),
                _ if host.is_active() => _ = play_at_random(&mut host, &mut random),
                _ => host.set("switch_1", random.u8(0..3).into()),
            }
        }
        first.load_into(&mut host);
        host.set_offline(true);
        host.activate(RATE, 512);
        assert_eq!(tones(&listen(&mut host, [down(0, 60)])), [400], "seed {seed}");
    }
}

#[test]
fn eight_instances_at_once_sound_as_each_does_alone() {
    let play = |seed| {
        let messages = random::messages(&mut Rng::with_seed(seed), 48_000, 300);
        (chapel::host(), messages)
    };
    let start = std::sync::Barrier::new(8);
    let together = std::thread::scope(|scope| {
        let start = &start;
        let instances = [0, 1, 2, 3, 4, 5, 6, 7].map(|seed| {
            scope.spawn(move || {
                let made = std::panic::catch_unwind(|| play(seed));
                start.wait();
                let (mut host, messages) = made.unwrap();
                host.play(48_000, &messages)
            })
        });
        instances.map(|instance| instance.join().unwrap())
    });
    for (seed, output) in (0..).zip(together) {
        let (mut host, messages) = play(seed);
        assert!(peak(&output[0][0]) > 0.0 && host.play(48_000, &messages) == output, "seed {seed}");
    }
}

#[test]
fn keys_held_through_a_live_organ_swap_sound_on_the_new_organ_and_do_not_hang() {
    let folder = tempfile::tempdir().unwrap();
    let mut host = Host::new(&bundles::clap());
    let project = Project::of(&mut host).with_organ(&chapel::write(folder.path()));
    host.activate(RATE, 512);
    let start = Instant::now();
    let listen_until = |host: &mut Host, is_heard: fn(&[f32]) -> bool| {
        while !is_heard(&listen(host, [])) {
            assert!(start.elapsed() < Duration::from_secs(60));
        }
    };
    listen(&mut host, [down(0, 60), down(0, 72), down(1, 61)]);
    listen_until(&mut host, |audio| peak(audio) > 0.01);
    project.load_into(&mut host);
    listen_until(&mut host, |audio| tones(audio) == [400, 1300]);
    let lifted = [[0x80, 60, 0], [0x80, 72, 0], [0x81, 61, 0]].map(Message::Midi);
    assert_eq!(peak(&listen(&mut host, lifted)), 0.0);
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "reads /proc")]
fn an_instance_destroyed_in_the_middle_of_a_load_leaves_no_thread_behind() {
    bundles::alone(&[], || {
        let threads = || bundles::process_status("Threads");
        let before = threads();
        for delay_ms in [0, 20, 100] {
            let mut host = Host::new(&bundles::clap());
            let idle = threads();
            Project::of(&mut host).with_organ(&demo_path()).load_into(&mut host);
            let start = Instant::now();
            while threads() == idle {
                assert!(start.elapsed() < Duration::from_secs(60), "no load was seen");
            }
            std::thread::sleep(Duration::from_millis(delay_ms));
            drop(host);
            // The kernel still counts a thread for a moment after it has been joined.
            std::thread::sleep(Duration::from_millis(if threads() == before { 0 } else { 20 }));
            assert_eq!(threads(), before);
        }
    });
}
