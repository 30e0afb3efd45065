//! What the user does in the editor replays from the host's lanes as it sounded.

use std::sync::Arc;

use egui::vec2;
use plenum::control::Input;
use plenum::engine::Config;
use plenum::organ::ControlId;
use serde_json::Value;

use super::lanes::{Habits, Recorder};
use super::organs;
use super::rig::{RATE, Rig};
use crate::engine::player::peak;
use crate::hosts::{chapel, obliging};

const HOSTS: [Habits; 3] = [
    Habits { echo_blocks: 0, keeps_last_only: false },
    Habits { echo_blocks: 1, keeps_last_only: true },
    Habits { echo_blocks: 2, keeps_last_only: true },
];
const BLOCK: usize = 512;
const BLOCKS_A_MOVE: usize = 8;

#[derive(Debug, Clone, Copy)]
enum Move {
    /// On a page.
    Click(&'static str, &'static str),
    /// On the console, by so many points to the right and upwards.
    Drag(&'static str, f32),
    /// From a MIDI track, which replays too.
    Midi([u8; 3]),
}

use Move::{Click, Drag, Midi};

const OCTAVE: Move = Click("Console", "Great/Octave");
const NEXT: Move = Click("Console", "Next step");
const MUTE: Move = Click("Room", "Mute Rear");
const IN_THE_EDITOR: [Move; 24] = [
    OCTAVE,
    NEXT,
    MUTE,
    Click("Console", "Great/Principal"),
    Click("Console", "Swell/Oboe"),
    Click("Console", "Previous step"),
    Click("Console", "Memory level up"),
    Click("Console", "Memory level down"),
    Click("Console", "Combination 1"),
    Click("Console", "Own divisional Great/i"),
    Click("Console", "Reversible Oct."),
    Click("Console", "General cancel"),
    Click("Console", "Undo"),
    Click("Setter", "Great/+ Swell 8'"),
    Click("Setter", "Great/+ Pedal 8'"),
    Click("Setter", "Step 1"),
    Click("Setter", "Step 3"),
    Click("Voicing", "Pedal/Subbass"),
    Drag("Swell pedal Box", 15.0),
    Drag("Swell pedal Box", -150.0),
    Drag("Swell pedal Box", 150.0),
    Drag("Crescendo", 40.0),
    Drag("Crescendo", -300.0),
    Drag("Crescendo", 300.0),
];
/// The page and the part that each message works.
const LEARNED: [(&str, &str, [u8; 3]); 6] = [
    ("Console", "Great/Octave", [0xC0, 1, 0]),
    ("Console", "General cancel", [0xC0, 2, 0]),
    ("Console", "Next step", [0xC0, 3, 0]),
    ("Room", "Mute Rear", [0xC0, 4, 0]),
    ("Console", "Crescendo", [0xB0, 4, 64]),
    ("Console", "Swell pedal Box", [0xB0, 5, 64]),
];

/// The chapel with a microphone, pistons, a sequence of three steps, and learned messages.
fn prepared() -> Rig {
    let mut rig = Rig::on(|home| {
        let path = chapel::write(home);
        let text = std::fs::read_to_string(&path)
            .unwrap()
            .replacen("Enclosures=1", "Enclosures=2|NumberOfReversiblePistons=1", 1)
            .replace(
                "[WindchestGroup001]",
                "[WindchestGroup001]|NumberOfEnclosures=1|Enclosure001=2",
            )
            + "[Enclosure002]|Name=Rear|AmpMinimumLevel=0|\
               [ReversiblePiston001]|Name=Oct.|ObjectType=STOP|ManualNumber=1|ObjectNumber=2|";
        std::fs::write(&path, text.replace('|', "\n")).unwrap();
        Some(path)
    });
    obliging::set(&rig.session, "detune", 0.0);
    let clicks = "Insert step,Swell/Oboe,Insert step,Great/Octave,Set,Own divisional Great/i,Setter,\
        Great/+ Swell 8',Insert step,Console,Great/Principal,Set,Combination 1,Setter,Step 1";
    clicks.split(',').for_each(|label| rig.click(label));
    for (page, part, message) in LEARNED {
        rig.click(page);
        rig.learn(part, message);
    }
    rig
}

fn block(rig: &mut Rig, messages: impl IntoIterator<Item = [u8; 3]>) -> [f32; BLOCK] {
    let [mut left, mut right] = [[0.0; BLOCK]; 2];
    let inputs = messages.into_iter().map(|it| (0, Input::Midi(it)));
    rig.player.process(&mut [[&mut left, &mut right]], inputs);
    left
}

/// Starts from silence, and holds a key on each keyboard.
fn start(rig: &mut Rig) {
    rig.player.activate(Config { rate: RATE, outputs: 1, seed: 0 });
    for _ in 0..40 {
        block(rig, []);
    }
    block(rig, [0x90, 0x91, 0x92].map(|status| [status, 60, 100]));
}

/// The console after a move, and the sound until the next.
fn hear(
    rig: &mut Rig,
    made: Move,
    mut around: impl FnMut(&mut Rig, &mut dyn FnMut(&mut Rig)),
) -> (Value, Vec<f32>) {
    let (mut message, mut audio) = (if let Midi(it) = made { Some(it) } else { None }, Vec::new());
    for _ in 0..BLOCKS_A_MOVE {
        around(rig, &mut |rig| audio.extend(block(rig, message.take())));
    }
    (serde_json::to_value(rig.session.save()).unwrap()["console"].take(), audio)
}

/// Records and replays. The console must be the same after each move, and with no MIDI every sample.
fn assert_replays(rig: &mut Rig, habits: Habits, moves: &[Move]) -> Arc<Recorder> {
    let (before, recorder) = (rig.session.save(), Recorder::new(habits));
    rig.session.connect(Some(recorder.host()));
    start(rig);
    let mut live = Vec::new();
    for &made in moves {
        match made {
            Click(page, label) => [page, label].into_iter().for_each(|it| rig.click(it)),
            Drag(label, by) => {
                rig.click("Console");
                rig.drag(label, vec2(by, -by));
            }
            Midi(_) => {}
        }
        live.push(hear(rig, made, |rig, play| {
            play(rig);
            recorder.end_block();
            rig.ui.step();
        }));
    }
    assert!(live.iter().any(|(_, audio)| peak(audio) > 0.01));

    let mut play_lanes = recorder.rewind();
    rig.session.restore(&before);
    start(rig);
    let has_midi = moves.iter().any(|it| matches!(it, Midi(_)));
    for (index, (console, audio)) in live.into_iter().enumerate() {
        let (replayed, heard) = hear(rig, moves[index], |rig, play| {
            play_lanes();
            play(rig);
        });
        let context =
            format!("{habits:?}, move {index}: {:?}", &moves[index.saturating_sub(4)..=index]);
        assert_eq!(replayed, console, "{context}");
        let error: Vec<_> = audio.iter().zip(heard).map(|(live, heard)| live - heard).collect();
        assert!(has_midi || peak(&error) < 1e-5, "{context}: off by {}", peak(&error));
    }
    recorder
}

/// One move in five is the one before it again.
fn random_moves(seed: u64, choices: &[Move]) -> Vec<Move> {
    let (mut random, mut moves) = (fastrand::Rng::with_seed(seed), vec![OCTAVE]);
    while moves.len() < 150 {
        let again = moves.last().filter(|_| random.u8(..5) == 0);
        moves.push(*again.or(random.choice(choices)).unwrap());
    }
    moves
}

#[test]
fn a_stop_that_a_step_retires_is_drawn_again() {
    for habits in HOSTS {
        let mut rig = prepared();
        let recorder = assert_replays(&mut rig, habits, &[OCTAVE, NEXT, OCTAVE]);
        assert_eq!(
            recorder.lane("Switch 2"),
            ["on", "off", "on"].map(|it| format!("Great/Octave: {it}"))
        );
        assert_eq!(recorder.lane("Step"), ["2"]);
    }
}

#[test]
fn random_moves_replay_sample_for_sample() {
    for (habits, seed) in HOSTS.into_iter().zip(1..) {
        assert_replays(&mut prepared(), habits, &random_moves(seed, &IN_THE_EDITOR));
    }
}

#[test]
fn random_moves_replay_among_those_of_midi() {
    let midi = LEARNED.map(|(.., message)| Midi(message));
    for (habits, seed) in HOSTS.into_iter().zip(11..) {
        let choices = [&IN_THE_EDITOR[..], &midi, &midi].concat();
        assert_replays(&mut prepared(), habits, &random_moves(seed, &choices));
    }
}

#[test]
fn a_move_that_midi_has_taken_back_replays_when_it_is_made_again() {
    let (open, shut) = (Drag("Swell pedal Box", 150.0), Drag("Crescendo", -300.0));
    let [toggle, _, next, mute, crescendo, swell] = LEARNED.map(|(.., message)| Midi(message));
    let previous = Click("Console", "Previous step");
    let moves =
        [OCTAVE, toggle, OCTAVE, mute, MUTE, swell, open, crescendo, shut, next, previous, next];
    for habits in HOSTS {
        assert_replays(&mut prepared(), habits, &moves);
    }
}

#[test]
fn an_old_lane_on_a_switch_that_was_unused_still_does_nothing() {
    let rig = prepared();
    let before = rig.session.save();
    (5..=256).for_each(|slot| obliging::set(&rig.session, &format!("switch_{slot}"), 2.0));
    assert_eq!(rig.session.save(), before);
    assert_eq!(obliging::shown(&rig.session, "switch_5"), "unused: on");
}

#[test]
fn a_stop_beyond_the_switches_has_an_extra_one_and_beyond_those_the_user_is_told() {
    let stops: Vec<_> = (1..=260).map(|number| format!("Flute {number}")).collect();
    let stops: Vec<_> = stops.iter().map(String::as_str).collect();
    let rig = Rig::on(|home| Some(organs::write(home, "Vast", &["Great", "Swell"], &stops)));
    let recorder = Recorder::new(HOSTS[0]);
    rig.session.connect(Some(recorder.host()));
    rig.session.draw(ControlId(256), true);
    assert_eq!(recorder.lane("Extra switch 1"), ["Great/Flute 257: on"]);
    assert_eq!(rig.session.error(), None);
    rig.session.draw(ControlId(512), true);
    assert!(rig.session.error().unwrap().contains("cannot record"));
}
