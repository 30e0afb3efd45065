//! A reload fits an organ to a new budget, as the system counts the process's memory.

use std::path::{Path, PathBuf};

use plenum::control::{Player, Session, Source};

use crate::editor::rig::eventually;
use crate::hosts::bundles;
use crate::hosts::chapel::listen_to;
use crate::organ::kit::{Set, strength, wide_set};

/// What the tables, the readers and the C library may take beside the samples.
const OVERHEAD_MB: usize = 35;

fn resident_mb() -> usize {
    bundles::process_status("RssAnon") * 1024 / 1_000_000
}

fn set_budget(megabytes: usize) {
    let file = PathBuf::from(std::env::var_os("PLENUM_SETTINGS").unwrap()).join("machine.json");
    std::fs::write(file, format!(r#"{{"memory_mb": {megabytes}}}"#)).unwrap();
}

fn with_own_settings(body: impl FnOnce()) {
    let home = Set::empty();
    let (settings, cache) = (home.path(""), home.path("cache"));
    // The GNU C library would keep up to an instrument's worth at the end of each thread's heap, and
    // so the count would go by the cores. Samples are to lie in the heap, which is the hard case.
    let [trim, map] = ["131072", "30000000"].map(Path::new);
    bundles::alone(
        &[
            ("PLENUM_SETTINGS", &settings),
            ("PLENUM_CACHE", &cache),
            ("MALLOC_TRIM_THRESHOLD_", trim),
            ("MALLOC_MMAP_THRESHOLD_", map),
        ],
        body,
    );
}

/// Holds a key far beyond its head.
fn assert_plays(player: &mut Player) {
    listen_to(player, &[[0x90, 60, 127]]);
    let heard = (0..5).map(|_| listen_to(player, &[])).last().unwrap();
    assert!(strength(&heard, 50.0) > 0.05, "{}", strength(&heard, 50.0));
    listen_to(player, &[[0x80, 60, 0]]);
}

/// Two instances play one set of 2 MB a pipe, and are reloaded under each budget in turn.
fn reload(pipes: usize, budgets_mb: &[usize]) {
    let set = Set::empty();
    let path = wide_set(&set, pipes, 988_000);
    let mut instances = [(); 2].map(|()| Session::new(None));
    set_budget(1000);
    // An instrument's own memory goes by its pipes, so the count starts with as many short ones.
    let small = Set::empty();
    let small_path = wide_set(&small, pipes, 10_000);
    for (session, player) in &mut instances {
        crate::hosts::obliging::set(session, "detune", 0.0);
        player.set_offline(true);
        session.open(Source::file(&small_path));
        session.wait(None);
        listen_to(player, &[]);
    }
    let before = resident_mb();
    for &budget in budgets_mb {
        set_budget(budget);
        for (session, player) in &mut instances {
            session.open(Source::file(&path));
            session.wait(None);
            assert_eq!(session.error(), None);
            assert_plays(player);
        }
        let fits = budget > 2 * pipes;
        let allowed = if fits { 2 * pipes - 15..2 * pipes } else { 0..budget };
        let grown = || resident_mb().saturating_sub(before);
        let what = format!("{allowed:?} MB under a budget of {budget}");
        eventually(&what, || (allowed.start..allowed.end + OVERHEAD_MB).contains(&grown()));
        println!("\n  {} MB of samples, budget {budget} MB: {} MB resident", 2 * pipes, grown());
        for (session, _) in &instances {
            let kept = session.console().unwrap().organ().memory_bytes() / 1_000_000;
            assert!(if fits { kept >= 2 * pipes } else { kept < budget }, "{kept} MB");
        }
    }
    // The last budget holds all of it.
    drop(set);
    assert_plays(&mut instances[0].1);
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "reads /proc")]
fn a_large_set_gives_memory_back_under_a_lower_budget_and_takes_it_under_a_higher() {
    with_own_settings(|| reload(140, &[1000, 40, 1000, 100, 40, 1000]));
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "reads /proc")]
fn so_does_a_small_set_that_was_held_in_one_piece() {
    with_own_settings(|| reload(50, &[1000, 15, 1000]));
}

#[test]
fn a_reload_under_a_budget_too_small_for_the_heads_is_refused_and_the_organ_plays_on() {
    with_own_settings(|| {
        let set = Set::empty();
        let path = wide_set(&set, 60, 150_000);
        let (session, mut player) = Session::new(Some(path.clone()));
        crate::hosts::obliging::set(&session, "detune", 0.0);
        session.wait(None);
        set_budget(1);
        session.open(Source::file(path));
        session.wait(None);
        assert!(session.error().unwrap().contains("the budget leaves 1 MB"));
        drop(set);
        assert_plays(&mut player);
    });
}
