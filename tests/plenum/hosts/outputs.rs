//! What the eight outputs carry, through the CLAP bundle, whose host forbids allocation.

use serde_json::json;

use super::bundles;
use super::chapel::{self, RATE, down, set, tones};
use super::clap::{Host, Message, Stereo};
use super::project::Project;
use super::state::FIXTURES;
use crate::cli::console::{TWO_PERSPECTIVES, append};
use crate::engine::player::peak;
use crate::organ::kit::Set;

/// The layouts by their places.
const STEREO: u32 = 0;
const DIVISIONS: u32 = 1;
const PERSPECTIVES: u32 = 2;
const CHOSEN: u32 = 3;

/// A MIDI file that holds note 60 on three channels for a second.
pub const KEYS: &[u8] = b"MThd\0\0\0\x06\0\0\0\x01\0\x30MTrk\0\0\0\x1c\
    \0\x90\x3c\x64\0\x91\x3c\x64\0\x92\x3c\x64\x60\x80\x3c\0\0\x81\x3c\0\0\x82\x3c\0\0\xff\x2f\0";

/// The Principal has a second perspective. The Oboe is under no fader.
pub fn chapel_with_perspectives() -> Set {
    let set = Set::empty();
    chapel::write(&set.path(""));
    append(&set, TWO_PERSPECTIVES);
    set
}

fn host(set: &Set, layout: u32, block: usize) -> Host {
    let mut host = Host::new(&bundles::clap());
    Project::of(&mut host).with_organ(&set.path("chapel.organ")).load_into(&mut host);
    host.select_layout(layout);
    host.set_offline(true);
    host.activate(RATE, block);
    host
}

/// A key on each manual, with the swell box half shut.
fn chord() -> Vec<(usize, Message)> {
    let keys = [0, 1, 2].map(|channel| down(channel, 60));
    keys.into_iter().chain([Message::Midi([0xB1, 11, 64])]).map(|it| (0, it)).collect()
}

/// The tones at the end of each output, up to the last that has any.
fn heard(outputs: &[Stereo]) -> Vec<Vec<u32>> {
    let last =
        outputs.iter().rposition(|it| it.iter().any(|side| peak(&side[side.len() - 4800..]) > 0.0));
    let used = &outputs[..last.map_or(0, |last| last + 1)];
    used.iter().map(|[left, _]| tones(&left[left.len() - 4800..])).collect()
}

#[test]
fn by_default_the_first_of_eight_outputs_is_the_stereo_one_to_the_bit() {
    let chapel = chapel_with_perspectives();
    let effects = [set("resynthesis", 1.0), set("band3", 1.0), set("limiter", 1.0)];
    let messages: Vec<_> = effects.map(|it| (0, it)).into_iter().chain(chord()).collect();
    let [stereo, eight] = [STEREO, CHOSEN].map(|it| host(&chapel, it, 512).play(9600, &messages));
    assert_eq!((eight.len(), heard(&eight)), (8, vec![vec![200, 400, 1200]]));
    assert!(eight[0] == stereo[0]);
}

#[test]
fn held_notes_glide_to_their_new_outputs_and_the_sum_of_all_stays_the_same() {
    let chapel = chapel_with_perspectives();
    let (divisions, perspectives) =
        (vec![vec![400], vec![1200], vec![200]], vec![vec![200, 400, 1200], vec![400]]);
    let first = vec![vec![200, 400, 1200]];
    let moves = [
        (1.0, &divisions),
        (2.0, &perspectives),
        (0.0, &first),
        (2.0, &perspectives),
        (1.0, &divisions),
    ];
    let (mut messages, length) = (chord(), 10_007);
    messages.extend((1..).zip(moves).map(|(turn, (to, _))| (turn * length, set("outputs", to))));
    // A key rises while the outputs are changing.
    messages.push((6 * length, set("outputs", 2.0)));
    messages.push((6 * length + 700, Message::Midi([0x81, 60, 0])));
    let play = |layout, block| host(&chapel, layout, block).play(7 * length, &messages);
    let (stereo, eight) = (play(STEREO, 512), play(CHOSEN, 512));
    for ([left, _], [other, _]) in eight.iter().zip(play(CHOSEN, 37)) {
        assert!(left.iter().zip(other).all(|(one, other)| (one - other).abs() < 1e-6));
    }

    for (turn, (_, expected)) in (2..).zip(moves) {
        let so_far =
            eight.iter().map(|it| it.each_ref().map(|side| side[..turn * length].to_vec()));
        assert_eq!(heard(&so_far.collect::<Vec<_>>()), *expected, "turn {turn}");
    }
    let sum = |frame: usize| eight.iter().map(|it| it[0][frame]).sum::<f32>();
    let errors: Vec<_> = stereo[0][0].iter().enumerate().map(|(at, it)| it - sum(at)).collect();
    assert!(peak(&errors) < 1e-6, "{}", peak(&errors));
    // The fourth difference all but removes these low tones, and triples a step.
    let roughness = |audio: &[f32]| {
        let fourth = |it: &[f32]| it[0] - 4.0 * it[1] + 6.0 * it[2] - 4.0 * it[3] + it[4];
        peak(&audio[4800..].windows(5).map(fourth).collect::<Vec<_>>())
    };
    for [left, _] in &eight {
        assert!(roughness(left) < 5e-4, "{}", roughness(left));
    }
}

#[test]
fn the_older_layouts_carry_what_they_are_named_after_whatever_is_chosen() {
    let chapel = chapel_with_perspectives();
    for chosen in [0.0, 1.0, 2.0] {
        let messages = [vec![(0, set("outputs", chosen))], chord()].concat();
        let heard = |layout| heard(&host(&chapel, layout, 512).play(9600, &messages));
        assert_eq!(heard(STEREO), [[200, 400, 1200]]);
        assert_eq!(heard(DIVISIONS), [[400], [1200], [200]]);
        assert_eq!(heard(PERSPECTIVES), [&[200, 400, 1200][..], &[400]]);
    }
}

#[test]
fn a_project_keeps_the_choice_and_an_older_one_puts_all_back_on_the_first() {
    let chapel = chapel_with_perspectives();
    let (mut first, mut second) = (host(&chapel, CHOSEN, 512), host(&chapel, CHOSEN, 512));
    first.set("outputs", 1.0);
    let saved = Project::of(&mut first);
    assert_eq!(saved.whole["params"]["outputs"], json!({"string": "divisions"}));
    saved.load_into(&mut second);
    assert_eq!(heard(&second.play(9600, &chord())), [[400], [1200], [200]]);
    for fixture in FIXTURES {
        second.set("outputs", 1.0);
        Project::parse(fixture).with_organ(&chapel.path("chapel.organ")).load_into(&mut second);
        second.activate(RATE, 512);
        assert_eq!(heard(&second.play(9600, &chord())), [[200, 800]]);
    }
}
