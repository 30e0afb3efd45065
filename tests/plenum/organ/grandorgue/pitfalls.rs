//! What has broken other players, from the files to the sound.

use plenum::organ::StopId;

use crate::organ::kit::{PERIODS, Player, Set, Wav, assert_warns, sound, strength};

const SAMPLED_TREMULANT: &str = "Pipe001IsTremulant=0|Pipe001AttackCount=1|Pipe001Attack001=c.wav|\
    Pipe001Attack001IsTremulant=1|[Organ]|NumberOfTremulants=1|[Tremulant001]|Name=Tremulant|\
    TremulantType=Wave|[WindchestGroup001]|NumberOfTremulants=1|Tremulant001=1";

#[test]
fn a_loop_of_1000_to_1099_over_a_period_of_100_frames_keeps_that_period() {
    let set = Set::new();
    let in_definition = "Pipe001LoopCount=1|Pipe001Loop001Start=1000|Pipe001Loop001End=1099";
    let cut = |wav: Wav| Wav { samples: wav.samples[..1100].to_vec(), cues: vec![], ..wav };
    let marked = Wav { loops: vec![[1000, 1099]], ..Wav::pipe(100.0) };
    let exclusive = Wav { loops: vec![[1000, 1100]], ..marked.clone() };
    for (wav, more) in [
        (marked.clone(), ""),
        (Wav::pipe(100.0), in_definition),
        (cut(marked), ""),
        (cut(exclusive), ""),
    ] {
        set.write("a.wav", wav.bytes());
        let heard = Player::new(set.load_clean(more)).sustain(60);
        assert!((strength(&heard, 100.0) - 0.5).abs() < 1e-3);
        assert!(heard.iter().zip(&heard[100..]).all(|(a, b)| (a - b).abs() < 1e-6));
    }
}

#[test]
fn with_one_file_of_a_rank_cut_to_half_the_rest_plays() {
    let set = Set::new();
    let whole = Wav::pipe(80.0).bytes();
    set.write("b.wav", &whole[..whole.len() / 2]);
    let organ = set.load("");
    assert_eq!(organ.warnings, ["test.organ:22: [Stop001] Pipe002: b.wav is cut short"]);
    let mut player = Player::new(organ);
    let heard = [0, 1, 2]
        .map(|pipe| strength(&player.sustain(60 + pipe), PERIODS[usize::from(pipe)]) > 0.49);
    assert_eq!(heard, [true, false, true]);
}

#[test]
fn a_sampled_tremulant_toggled_within_its_fade_leaves_nothing_hanging() {
    for toggles in 1..=4 {
        let mut player = Player::new(Set::new().load_clean(SAMPLED_TREMULANT));
        player.key(60, 100).hear(9000);
        for toggle in 0..toggles {
            player.draw("Tremulant", toggle % 2 == 0).hear(100);
        }
        player.key(60, 0).assert_ends();
    }
    let mut player = Player::new(Set::new().load_clean(SAMPLED_TREMULANT));
    player.key(60, 100).hear(9000);
    player.draw("Tremulant", true).hear(9000);
    assert!(strength(&player.hear(4800), 60.0) > 0.49);
}

#[test]
fn a_pipe_without_tremulant_samples_is_not_restarted_by_the_tremulant() {
    let play = |toggled: bool| {
        let mut player = Player::new(Set::new().load_clean(SAMPLED_TREMULANT));
        player.key(61, 100).hear(1234);
        [player.draw("Tremulant", toggled).hear(100), player.draw("Tremulant", false).hear(9000)]
    };
    assert!(play(true) == play(false) && strength(&play(true)[1], 80.0) > 0.49);
}

#[test]
fn a_percussive_stop_of_one_pipe_sounds_its_independent_release_when_retired() {
    let set = Set::new();
    set.write("off.wav", Wav::tone(50.0, 4800).bytes());
    let mut player = Player::new(set.load_clean(
        "NumberOfLogicalPipes=1|DefaultToEngaged=N|Percussive=Y|HasIndependentRelease=Y|\
         Pipe001ReleaseCount=1|Pipe001Release001=off.wav",
    ));
    for held in [100, 48_000] {
        assert!(strength(&player.draw("Flute", true).hear(held + 4700)[..4800], 100.0) > 0.49);
        assert!(strength(&player.draw("Flute", false).hear(4800), 50.0) > 0.45);
        player.assert_ends();
    }
}

#[test]
fn both_ranks_of_a_stop_sound_and_stop_at_key_up() {
    let heard = Player::new(Set::new().load_clean(
        "NumberOfRanks=2|Rank001=1|Rank002=2|[Organ]|NumberOfRanks=2|\
         [Rank001]|NumberOfLogicalPipes=1|Pipe001=a.wav|[Rank002]|NumberOfLogicalPipes=1|Pipe001=b.wav",
    ))
    .sustain(60);
    assert!(strength(&heard, 100.0) > 0.49 && strength(&heard, 80.0) > 0.49);
}

#[test]
fn a_note_ends_when_its_attack_has_a_cue_but_no_decay_beside_a_separate_release() {
    for cue in [9600, 11_999, 12_000] {
        let (set, pipe) = (Set::new(), Wav::pipe(100.0));
        set.write(
            "a.wav",
            Wav { samples: pipe.samples[..12_000].to_vec(), cues: vec![cue], ..pipe }.bytes(),
        );
        set.write("r.wav", Wav::tone(100.0, 0).bytes());
        let mut player =
            Player::new(set.load_clean("Pipe001ReleaseCount=1|Pipe001Release001=r.wav"));
        for _ in 0..4 {
            assert!(strength(&player.sustain(60), 100.0) > 0.49);
        }
    }
}

#[test]
fn a_reference_in_a_circle_or_to_nowhere_is_a_silent_pipe() {
    for (more, cause, left) in [
        ("Pipe001=REF:1:1:1", "Pipe001: REF:1:1:1 leads round in a circle", 2),
        ("Pipe001=REF:1:1:2|Pipe002=REF:1:1:1", "leads round in a circle", 1),
        ("Pipe001=REF:1:1:2|Pipe002=REF:1:1:4", "Pipe002: REF:1:1:4 names no pipe", 1),
        ("Pipe001=REF:0:1:1|Pipe002=REF:1:0:1", "REF:1:0:1 names no pipe", 1),
        ("Pipe001=REF:|Pipe002=REF:1:1:-1", "REF: names no pipe", 1),
    ] {
        let organ = Set::new().load(more);
        assert_warns(&organ, &[cause]);
        assert_eq!(organ.definition.stops[StopId(0)].pipes().count(), left);
        let mut player = Player::new(organ);
        assert!(
            strength(&player.sustain(60), 100.0) == 0.0
                && strength(&player.sustain(62), 60.0) > 0.49
        );
    }
}

#[test]
fn couplers_in_a_circle_sound_each_pipe_once_and_let_go() {
    let coupler = |number, shift| {
        format!(
            "|[Coupler00{number}]|DefaultToEngaged=Y|DestinationManual=1|DestinationKeyshift={shift}|\
             CoupleToSubsequentUpwardIntramanualCouplers=Y|CoupleToSubsequentDownwardIntramanualCouplers=Y"
        )
    };
    let more = format!(
        "[Manual001]|NumberOfCouplers=2|Coupler001=1|Coupler002=2{}{}",
        coupler(1, 1),
        coupler(2, -1)
    );
    let heard = Player::new(Set::new().load_clean(&more)).sustain(60);
    assert!(PERIODS.iter().all(|&period| (strength(&heard, period) - 0.5).abs() < 0.01));
}

#[test]
fn a_position_of_the_definition_past_the_end_of_the_audio_gives_way_to_the_files_own() {
    for (more, key) in [
        ("Pipe001LoopCount=1|Pipe001Loop001Start=100|Pipe001Loop001End=24000", "Pipe001Loop001End"),
        ("Pipe001LoopCount=1|Pipe001Loop001Start=900|Pipe001Loop001End=800", "Pipe001Loop001End"),
        ("Pipe001CuePoint=2000000000", "Pipe001CuePoint"),
        ("Pipe001ReleaseEnd=24001", "Pipe001ReleaseEnd"),
        ("Pipe001ReleaseEnd=5", "Pipe001ReleaseEnd"),
        ("Pipe001AttackStart=99999", "Pipe001AttackStart"),
    ] {
        let organ = Set::new().load(more);
        assert_warns(&organ, &[key, "does not fit the 24000 frames of a.wav"]);
        assert_eq!(sound(&organ, 0).releases()[0].release.frames(), 12_000);
        assert!(strength(&Player::new(organ).sustain(60), 100.0) > 0.49);
    }
}

#[test]
fn a_loop_or_cue_of_a_file_past_the_end_of_its_audio_is_dropped() {
    let set = Set::new();
    set.write(
        "a.wav",
        Wav { loops: vec![[100, u32::MAX], [4800, 9599]], cues: vec![24_001], ..Wav::pipe(100.0) }
            .bytes(),
    );
    set.write("b.wav", Wav { loops: vec![[30_000, 40_000]], ..Wav::pipe(80.0) }.bytes());
    let organ = set.load("");
    assert_warns(
        &organ,
        &[
            "Pipe001: a.wav has a loop, 100..4294967295,",
            "a.wav has a cue, 24001,",
            "b.wav has a loop",
        ],
    );
    let mut player = Player::new(organ);
    assert!(strength(&player.sustain(60), 100.0) > 0.49);
    assert!(strength(&player.key(61, 100).hear(4800), 80.0) > 0.49);
    player.assert_ends();
}
