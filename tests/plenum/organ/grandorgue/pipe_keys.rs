//! The keys of pipes, attacks and releases arrive in the definition and the sounds.

use std::sync::Arc;

use plenum::engine::Temperament;
use plenum::organ::{Organ, Pipe, PipeId, WindchestId};
use plenum::sample::Loop;

use crate::organ::kit::{Player, Set, Wav, define, sound, strength};

/// The first pipe, with a key set at each of the four levels.
fn inherited(key: &str, [organ, windchest, rank, pipe]: [&str; 4]) -> Pipe {
    let more = format!(
        "{key}={rank}|Pipe001{key}={pipe}|[Organ]|{key}={organ}|[WindchestGroup001]|{key}={windchest}"
    );
    define(&more).pipes[PipeId(0)].clone()
}

/// The first and last frames of each release of the first pipe.
fn releases(organ: &Organ) -> Vec<(u32, u32)> {
    sound(organ, 0)
        .releases()
        .iter()
        .map(|choice| (choice.release.start, choice.release.end))
        .collect()
}

#[test]
fn levels_multiply_and_gains_tunings_and_delays_add_down_the_tree() {
    assert_eq!(inherited("AmplitudeLevel", ["50", "200", "25", "300"]).gain, 0.75);
    assert!((inherited("Gain", ["-10", "4", "-8", "-6"]).gain - 0.1).abs() < 1e-6);
    assert_eq!(inherited("PitchTuning", ["1", "20", "-300", "0.5"]).tuning_cents, -278.5);
    assert_eq!(inherited("PitchCorrection", ["1", "2", "4", "8"]).correction_cents, 15.0);
    assert_eq!(inherited("TrackerDelay", ["1", "2", "4", "8"]).delay_ms, 15.0);
}

#[test]
fn a_pipe_replaces_the_harmonic_and_the_retuning_of_its_rank() {
    let organ = define(
        "HarmonicNumber=16|Pipe002HarmonicNumber=24|AcceptsRetuning=N|Pipe002AcceptsRetuning=Y|\
         FirstMidiNoteNumber=48|MinVelocityVolume=25|MaxVelocityVolume=150",
    );
    let pipes = organ.pipes.map(|pipe| (pipe.key, pipe.harmonic, pipe.accepts_retuning));
    assert_eq!(*pipes, [(48, 16.0, false), (49, 24.0, true), (50, 16.0, false)]);
    assert_eq!(organ.pipes[PipeId(0)].velocity_gain, [0.25, 1.5]);
}

#[test]
fn a_pipe_on_another_windchest_keeps_the_level_of_that_of_its_rank() {
    let organ = define(
        "Pipe001WindchestGroup=2|[Organ]|NumberOfWindchestGroups=2|[WindchestGroup002]|Gain=-20",
    );
    assert_eq!(
        (organ.pipes[PipeId(0)].windchest, organ.pipes[PipeId(0)].gain),
        (WindchestId(1), 1.0)
    );
}

#[test]
fn equal_temperament_retunes_from_the_recorded_note_and_drops_the_original_tuning() {
    let set = Set::new();
    set.write("a.wav", Wav { note: 59.25, ..Wav::pipe(100.0) }.bytes());
    for (keys, temperament, cents) in [
        ("", Temperament::Original, 700.0),
        ("", Temperament::Equal, 75.0 + 10.0),
        ("HarmonicNumber=16", Temperament::Equal, 1275.0 + 10.0),
        ("Pipe001MIDIKeyNumber=62", Temperament::Equal, -200.0 + 10.0),
        ("Pipe001MIDIPitchFraction=60", Temperament::Equal, 40.0 + 10.0),
    ] {
        let organ = set.load_clean(&format!("PitchTuning=700|PitchCorrection=10|{keys}"));
        let heard = Player::tuned(organ, temperament).sustain(60);
        assert!(
            (strength(&heard, 100.0 / 2f64.powf(cents / 1200.0)) - 0.5).abs() < 0.005,
            "{keys}"
        );
    }
}

#[test]
fn loops_of_the_definition_replace_those_of_the_file() {
    let organ = Set::new().load_clean(
        "Pipe001LoopCount=3|Pipe001Loop001Start=100|Pipe001Loop001End=299|Pipe001Loop002Start=1000|\
         Pipe001Loop002End=2999|Pipe001Loop003Start=2000|Pipe001Loop003End=3999|Pipe001AttackStart=500|\
         Pipe001LoopCrossfadeLength=10",
    );
    let attack = &sound(&organ, 0).attacks()[0].attack;
    assert_eq!(attack.loops(), [Loop { start: 1000, end: 2999 }, Loop { start: 2000, end: 3999 }]);
    assert_eq!((attack.start, attack.crossfade(attack.loops()[0])), (500, 480));
}

#[test]
fn the_release_in_an_attack_runs_from_its_cue_unless_the_definition_says_otherwise() {
    let set = Set::new();
    assert_eq!(releases(&set.load_clean("")), [(12_000, 24_000)]);
    assert_eq!(
        releases(&set.load_clean("Pipe001CuePoint=11000|Pipe001ReleaseEnd=20000")),
        [(11_000, 20_000)]
    );
    assert_eq!(
        releases(&set.load_clean("Pipe001CuePoint=-1|Pipe001ReleaseEnd=-1")),
        [(12_000, 24_000)]
    );
    assert_eq!(releases(&set.load_clean("Pipe001LoadRelease=N")), []);
    set.write("a.wav", Wav { cues: vec![], ..Wav::pipe(100.0) }.bytes());
    assert_eq!(releases(&set.load_clean("")), []);
}

#[test]
fn a_cue_of_the_definition_gives_a_release_only_where_no_file_does() {
    let set = Set::new();
    set.write("a.wav", Wav { cues: vec![], ..Wav::pipe(100.0) }.bytes());
    set.write("r.wav", Wav::tone(100.0, 0).bytes());
    let cue = "Pipe001CuePoint=12000";
    assert_eq!(releases(&set.load_clean(cue)), [(12_000, 24_000)]);
    assert_eq!(
        releases(&set.load_clean(&format!("{cue}|Pipe001ReleaseCount=1|Pipe001Release001=r.wav"))),
        [(0, 12_000)]
    );
}

#[test]
fn attacks_and_releases_carry_the_rules_that_choose_among_them() {
    let organ = Set::new().load_clean(
        "Pipe001IsTremulant=0|Pipe001MaxKeyPressTime=900|Pipe001ReleaseCrossfadeLength=70|\
         Pipe001AttackCount=1|Pipe001Attack001=b.wav|Pipe001Attack001IsTremulant=1|\
         Pipe001Attack001AttackVelocity=90|Pipe001Attack001MaxTimeSinceLastRelease=250|\
         Pipe001Attack001LoadRelease=N|Pipe001ReleaseCount=2|Pipe001Release001=c.wav|\
         Pipe001Release001MaxKeyPressTime=150|Pipe001Release001IsTremulant=1|Pipe001Release001CuePoint=13000|\
         Pipe001Release001ReleaseCrossfadeLength=30|Pipe001Release002=c.wav|Pipe001Release002MaxKeyPressTime=-1",
    );
    let attacks = sound(&organ, 0)
        .attacks()
        .iter()
        .map(|choice| (choice.tremulant, choice.min_velocity, choice.max_rest_ms));
    assert_eq!(Vec::from_iter(attacks), [(Some(false), 0, None), (Some(true), 90, Some(250))]);
    let rules = sound(&organ, 0)
        .releases()
        .iter()
        .map(|choice| (choice.tremulant, choice.max_hold_ms, choice.crossfade_ms));
    let expected = [
        (Some(false), Some(900), Some(70)),
        (Some(true), Some(150), Some(30)),
        (None, None, Some(70)),
    ];
    assert_eq!(Vec::from_iter(rules), expected);
    assert_eq!(releases(&organ), [(12_000, 24_000), (13_000, 24_000), (12_000, 24_000)]);
}

#[test]
fn the_nearest_level_says_whether_a_pipe_is_percussive() {
    let organ = Set::new().load_clean(
        "Pipe002Percussive=N|Pipe001ReleaseCount=1|Pipe001Release001=b.wav|Pipe003HasIndependentRelease=Y|\
         Pipe003ReleaseCount=1|Pipe003Release001=b.wav|[Organ]|Percussive=N|[WindchestGroup001]|Percussive=Y",
    );
    let counts = |pipe| {
        (
            sound(&organ, pipe).attacks()[0].attack.loops().len(),
            sound(&organ, pipe).releases().len(),
        )
    };
    assert_eq!([0, 1, 2].map(counts), [(0, 0), (1, 1), (0, 1)]);
}

#[test]
fn pipes_that_differ_only_in_level_and_tuning_share_one_sound() {
    let organ = Set::new().load_clean(
        "Pipe002=.\\A.WAV|Pipe002Gain=-3|Pipe002PitchTuning=100|Pipe003=a.wav|Pipe003AttackStart=9",
    );
    assert!(std::ptr::eq(sound(&organ, 0), sound(&organ, 1)));
    let [first, third] = [0, 2].map(|pipe| &sound(&organ, pipe).attacks()[0].attack);
    assert!(third.start == 9 && Arc::ptr_eq(&first.recording, &third.recording));
    assert_eq!(organ.sample_files, 1);
}
