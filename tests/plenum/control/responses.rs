//! How a session reads and saves an impulse response, its pre-delay, and what must not wait for a load.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use plenum::control::{Input, Player, Session, State};
use plenum::engine::Config;
use serde_json::{Value, json};

use crate::engine::player::{assert_near, peak, roughness};
use crate::engine::rates::{assert_alike, level_db};
use crate::hosts::chapel;
use crate::hosts::chapel::{level, listen_to};
use crate::hosts::obliging;
use crate::hosts::project::Project;
use crate::hosts::state::FIXTURES;
use crate::hosts::trap::forbid_allocation;
use crate::organ::kit::{Set, Wav};

fn saved(session: &Session) -> Value {
    serde_json::to_value(session.save()).unwrap()
}

fn restore(session: &Session, state: &Value) {
    session.restore(&State::read(&state.to_string(), &BTreeMap::new()).unwrap());
    session.wait(None);
}

/// The chapel, with the reverb `impulse` at full level.
fn open(set: &Set) -> (Arc<Session>, Player) {
    let (session, player) = Session::new(Some(chapel::write(&set.path(""))));
    for (id, value) in [("detune", 0.0), ("wet", 60.0 / 72.0), ("reverb", 4.0)] {
        obliging::set(&session, id, value);
    }
    (session, player)
}

fn play(player: &mut Player, frames: u32, messages: &[[u8; 3]]) -> Vec<f32> {
    let [mut left, mut right] = [(); 2].map(|()| vec![0.0; frames as usize]);
    let inputs = messages.iter().map(|&message| (0, Input::Midi(message)));
    forbid_allocation(|| player.process(&mut [[&mut left, &mut right]], inputs));
    left
}

/// One echo after ten periods of the Principal.
fn echo(level: f64) -> Vec<u8> {
    Wav::new(2400, |frame| if frame == 1200.0 { level } else { 0.0 }).bytes()
}

#[test]
fn the_fixture_of_every_version_opens_and_is_saved_as_the_newest() {
    let set = Set::empty();
    let organ = chapel::write(&set.path(""));
    let [.., newest] = FIXTURES.map(|it| Project::parse(it).with_organ(&organ).own);
    for fixture in FIXTURES {
        let (session, _player) = Session::new(None);
        restore(&session, &Project::parse(fixture).with_organ(&organ).own);
        assert_eq!((saved(&session), session.error()), (newest.clone(), None));
    }
}

#[test]
fn a_project_of_version_2_keeps_its_reading_where_a_new_one_would_guess_another() {
    let set = Set::empty();
    // AmbiX from straight ahead, after a second of silence and with a right file beside it.
    let (mut samples, mut random) = (vec![0.0; 4 * 48_000], fastrand::Rng::with_seed(0));
    samples.extend([0.5, 0.0, 0.0, 0.5]);
    for _ in 0..9600 {
        samples.extend([0.01, 0.006, 0.006, 0.006].map(|level| level * (random.f64() - 0.5)));
    }
    let room = set.write("a.wav", Wav { samples, channels: 4, ..Wav::new(0, |_| 0.0) }.bytes());
    let (left, _) = (set.write("b L.wav", echo(0.5)), set.write("b R.wav", echo(-0.5)));
    let (session, mut player) = open(&set);
    session.wait(None);
    let mut state = saved(&session);
    state["version"] = json!(2);
    let mut hear = |file: &Path| {
        state["impulse"] = json!(file);
        restore(&session, &state);
        // What is saved now means the same.
        let again = saved(&session);
        assert_eq!(
            again["impulse_options"],
            json!({"files": [], "layout": "basic", "trim": "off"})
        );
        restore(
            &session,
            &json!({"version": 3, "organ": state["organ"], "console": state["console"]}),
        );
        restore(&session, &again);
        player.activate(Config { rate: 48_000.0, outputs: 1, seed: 0 });
        session.wait(None);
        let [mut left, mut right] = [(); 2].map(|()| vec![0.0; 72_000]);
        player.process(&mut [[&mut left, &mut right]], [(0, Input::Midi([0x90, 60, 100]))]);
        let dry = level(&left[240..1200], 400);
        [&left[24_000..28_800], &right[24_000..28_800], &left[67_200..]]
            .map(|it| level(it, 400) / dry)
    };
    assert!(hear(&left).iter().all(|gain| (gain - 1.5).abs() < 0.01));
    let [early, _, late] = hear(&room);
    assert!((early - 1.0).abs() < 0.01 && late > 1.1, "{early} {late}");

    session.open_impulse(room);
    session.wait(None);
    let guessed = json!({"files": [], "layout": "ambix", "trim": "start"});
    assert_eq!(saved(&session)["impulse_options"], guessed);
}

#[test]
fn a_guess_is_saved_so_that_it_outlives_other_files_and_a_missing_one() {
    let set = Set::empty();
    let (session, _player) = open(&set);
    let left = set.write("b L.wav", echo(0.5));
    session.open_impulse(left.clone());
    session.wait(None);
    let (alone, right) = (saved(&session), set.write("b R.wav", echo(-0.5)));
    session.open_impulse(left.clone());
    session.wait(None);
    let paired = saved(&session);
    assert_eq!(paired["impulse_options"]["files"], json!([left, right]));
    restore(&session, &alone);
    assert_eq!((saved(&session), session.error()), (alone, None));
    std::fs::remove_file(right).unwrap();
    restore(&session, &paired);
    assert!(saved(&session) == paired && session.error().unwrap().contains("b R.wav"));
}

#[test]
fn the_predelay_changes_without_a_click_lengthens_the_tail_and_is_emptied_by_a_panic() {
    let set = Set::empty();
    let (session, mut player) = open(&set);
    session.open_impulse(set.write("a.wav", echo(0.5)));
    session.wait(None);
    let before = level(&listen_to(&mut player, &[[0x90, 60, 100]]), 400);
    let (mut heard, tail) = (play(&mut player, 24_000, &[]), player.engine().tail());
    // The second comes within the first's crossfade, and is half a period more than 160.
    for (ms, frames) in [(50.0, 500), (401.25, 9600)] {
        obliging::set(&session, "predelay", ms / 500.0);
        heard.extend(play(&mut player, frames, &[]));
    }
    assert!(roughness(&heard, 400.0 / 48_000.0) < 1e-3 * peak(&heard));
    assert_near(level(&heard[heard.len() - 4800..], 400) / before, 0.5 / 1.5, 0.01);
    assert_eq!(player.engine().tail() - tail, 19_260);
    session.panic();
    assert_eq!(peak(&play(&mut player, 48_000, &[])[14_400..]), 0.0);
}

#[test]
fn a_ranks_brightness_is_the_same_at_every_rate() {
    let set = Set::empty();
    let (session, mut player) = open(&set);
    obliging::set(&session, "reverb", 0.0);
    session.wait(None);
    let mut state = saved(&session);
    let usual = assert_alike(0.1, |rate| {
        let levels = [-12, 0, 12].map(|brightness| {
            let rank = json!({"whole": [0, 1200, brightness, 0, 0], "pipes": {}});
            state["console"]["ranks"] = json!({"Swell/Oboe": rank});
            restore(&session, &state);
            player.activate(Config { rate: rate as f32, outputs: 1, seed: 0 });
            let heard = play(&mut player, rate / 5, &[[0x91, 60, 100]]);
            level_db(&heard[heard.len() / 2..], 2400.0, rate)
        });
        levels.into()
    });
    assert!(usual[0] + 2.0 < usual[1] && usual[1] + 6.0 < usual[2], "{usual:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn neither_the_room_nor_a_scale_nor_an_error_waits_for_the_first_load() {
    use crate::editor::rig::eventually;
    use crate::hosts::bundles;

    let settings = tempfile::tempdir().unwrap();
    bundles::alone_without_bundles(&[("PLENUM_SETTINGS", settings.path())], || {
        // A load begins by reading this file, and stands still until the pipe is written to.
        let gate = Path::new(&std::env::var_os("PLENUM_SETTINGS").unwrap()).join("machine.json");
        bundles::run(std::process::Command::new("mkfifo").arg(&gate));
        let set = Set::empty();
        let (session, mut player) = open(&set);
        session.open_impulse(set.write("a.wav", echo(0.5)));
        session.start();
        // This returns once the load has opened it. It is dropped first, so a failure cannot hang.
        let writer = std::fs::OpenOptions::new().write(true).open(&gate).unwrap();
        player.activate(Config { rate: 96_000.0, outputs: 1, seed: 0 });
        eventually("the room", || {
            play(&mut player, 128, &[]);
            player.engine().tail() == 4800
        });
        let steps = String::from_iter((1..=12).map(|step| format!("{}.0\n", 100 * step)));
        session.open_scale(set.write("a.scl", format!("Equal\n12\n{steps}")));
        eventually("the scale", || session.scale().is_some());
        session.open_impulse(set.write("bad.wav", "RIFF"));
        eventually("the error", || session.error().is_some_and(|it| it.contains("bad.wav")));
        assert!(session.is_loading() && session.console().is_none());
        std::fs::remove_file(gate).unwrap();
        drop(writer);
        session.wait(None);
        let heard = play(&mut player, 19_200, &[[0x90, 60, 100]]);
        assert_near(peak(&heard[9600..]) / peak(&heard[480..2000]), 1.5, 0.01);
    });
}
