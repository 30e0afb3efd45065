//! Pitch, level, attacks, releases, boxes and faders.

use plenum::organ::{EnclosureId, Organ, PipeId};

use super::kit::{Wav, sound};
use super::{FILE, PACKAGE, files, load, pipes, rank, set};

const ORIGINAL: &str = "_General AudioEngine_EnablePlayingAtOriginalOrganPitch=Y|";

#[test]
fn every_way_of_stating_pitch_gives_its_shift() {
    let fifth = 1200.0 * 1.5f64.log2();
    // The file states note 58.25, and the pipe is on note 60.
    for (rows, equal, original) in [
        ("", 175.0, 175.0),
        (ORIGINAL, 175.0, 0.0),
        ("Pipe a=1 b=1 f=12", 175.0 + fifth, 175.0 + fifth),
        ("Pipe a=1 b=1 e=3 g=-2e+1", 155.0, 155.0),
        ("Pipe a=1 b=1 e=4 g=40", 105.0, 105.0),
        ("Pipe a=1 b=1 e=4 g=100", 0.0, 0.0),
        ("Sample a=1 b=7 c=a.wav d=0", 0.0, 0.0),
        ("Sample a=1 b=7 c=a.wav d=3 e=16 f=50", -200.0, -200.0),
        ("Sample a=1 b=7 c=a.wav d=4 g=220", 300.0, 300.0),
        ("_General AudioEngine_BasePitchHz=660", 175.0 + fifth, 175.0 + fifth),
        (&format!("{ORIGINAL}Pipe a=1 b=1 m=220"), 175.0, -125.0),
    ] {
        let set = set(rows);
        set.write(&format!("{PACKAGE}/a.wav"), Wav { note: 58.25, ..Wav::pipe(100.0) }.bytes());
        let organ = set.open(FILE).unwrap();
        let (pipe, note) = (&organ.definition.pipes[PipeId(0)], sound(&organ, 0).file_note());
        let found = [pipe.cents(note, Some(&[0.0; 12])), pipe.cents(note, None)];
        assert!((found[0] - equal).abs() + (found[1] - original).abs() < 0.01, "{rows}: {found:?}");
    }
}

#[test]
fn levels_add_up_and_a_live_linkage_overrides_a_default() {
    let organ = load(&format!(
        "_General AudioOut_AmplitudeLevelAdjustDecibels=-2e+1|StopRank a=1 d=2{}\
         Slider a=1 f=127|Slider a=2 f=27|Link a=2 b=1 j=Y k=27 l=0.5",
        rank(2, "Soft", "", "d=Y h=-20 i=20 s=1 t=9", 2)
    ));
    let pipe = &organ.definition.pipes[PipeId(1)];
    assert!(
        (pipe.gain - 0.005).abs() < 1e-6 && (pipe.velocity_gain[0] - 0.1).abs() < 1e-6,
        "{pipe:?}"
    );
    assert_eq!(pipe.cents(None, None), 9.0);
}

fn attacks(organ: &Organ) -> Vec<(u8, Option<u32>)> {
    sound(organ, 0).attacks().iter().map(|it| (it.min_velocity, it.max_rest_ms)).collect()
}

#[test]
fn attacks_go_by_velocity_and_rest_and_releases_by_hold() {
    let organ = load(
        "Attack a=2 b=1 c=2 h=50|Attack a=3 b=1 c=3 i=300|\
         Release b=1 c=1 e=1|Release b=1 c=2 d=3 e=40 q=200 n=30",
    );
    assert_eq!(attacks(&organ), [(51, None), (51, Some(300)), (0, None)]);
    let releases = sound(&organ, 0).releases().iter();
    let releases = releases.map(|it| (it.release.start, it.max_hold_ms, it.crossfade_ms));
    assert_eq!(Vec::from_iter(releases), [(12_000, None, Some(45)), (40, Some(200), Some(30))]);
    assert!(sound(&load(""), 0).releases().is_empty());
}

#[test]
fn a_soft_note_has_its_own_release() {
    let organ = load("Release b=1 c=2 d=3 e=10|Release b=1 c=3 d=3 e=20 h=63");
    assert_eq!(attacks(&organ), [(64, None), (0, None)]);
    let sound = sound(&organ, 0);
    for (attack, start) in sound.attacks().iter().zip([10, 20]) {
        let following = sound.releases().iter().filter(|it| it.follows(attack));
        assert_eq!(Vec::from_iter(following.map(|it| it.release.start)), [start]);
    }
}

#[test]
fn a_selector_switch_chooses_among_attacks() {
    let organ = load(&format!(
        "Switch a=2 k=1|Stop a=2 b=Reed c=1 d=2|StopRank a=2 d=2{}Attack a=3 b=2 c=3 j=50|\
         Switch a=5 b=Other k=1|Slider a=1 f=127|Slider a=2 f=1|Link a=2 b=1 h=5 i=Y",
        rank(2, "Reed", "", "d=Y e=1", 2)
    ));
    assert_eq!(
        [files(&organ, &["Reed"], 60), files(&organ, &["Reed", "Other"], 60)],
        ["/b.wav", "/c.wav"]
    );
}

#[test]
fn perspectives_sound_together_each_under_its_fader_and_all_in_the_box() {
    let organ = load(&format!(
        "Switch a=2 k=1|Stop a=2 b=Reed c=1 d=2|StopRank a=2 d=2|Stop a=3 b=Reed~rear c=1 d=2|\
         StopRank a=3 d=3{}{}Slider a=1 b=Volume~Direct d=Y f=127|Slider a=2 b=Rear d=Y f=127|\
         Slider a=3|Link a=2 b=3|Link a=3 b=2|Enclosure a=1 b=Swell|\
         EnclosurePipe a=1 b=2 c=20|EnclosurePipe a=1 b=3",
        rank(2, "Near", "", "d=Y s=1", 2),
        rank(3, "Far", "", "d=Y s=3", 3)
    ));
    let organ = organ.definition;
    let enclosures = organ.enclosures.entries();
    let enclosures = enclosures
        .map(|(id, it)| (&*it.name, (100.0 * it.closed_gain).round(), organ.is_fader(id)));
    assert_eq!(
        Vec::from_iter(enclosures),
        [("Swell", 10.0, false), ("Direct", 0.0, true), ("Rear", 0.0, true)]
    );
    let around = |pipe: PipeId| organ.windchests[organ.pipes[pipe].windchest].enclosures.clone();
    let found: Vec<_> = pipes(&organ, &["Reed"], 60).into_iter().map(around).collect();
    assert_eq!(found, [[0, 1], [0, 2]].map(|ids| ids.map(EnclosureId)));
    assert_eq!(organ.stops.len(), 2);
}

#[test]
fn a_fader_that_starts_at_zero_keeps_its_pipes_and_starts_muted() {
    let set = super::set(&format!(
        "StopRank a=1 d=2{}Slider a=1 b=Rear d=Y f=0",
        rank(2, "Far", "", "d=Y s=1", 2)
    ));
    assert_eq!(files(&set.open(super::FILE).unwrap(), &["Flute"], 60), "/a.wav/b.wav");
    let (session, _player) = plenum::control::Session::new(Some(set.path(super::FILE)));
    session.wait(None);
    let state = serde_json::to_value(session.save()).unwrap();
    assert_eq!(state["console"]["muted"], serde_json::json!(["Rear"]));
}
