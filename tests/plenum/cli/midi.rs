//! What `plenum render` makes of shared keys, damaged files and GrandOrgue's recordings.

use midly::{Format, Fps, Header, MetaMessage, Smf, Timing, TrackEvent, TrackEventKind, live};
use tempfile::{TempDir, tempdir};

use super::{assert_refused, plenum};
use crate::engine::player::assert_near;
use crate::hosts::chapel::{self, level, tones};

/// A message and its time in milliseconds.
pub(super) type Timed = (u32, Vec<u8>);

/// The chapel with more lines in its definition, and a file to play on it.
pub(super) struct Scene(pub(super) TempDir);

impl Scene {
    pub(super) fn new(more: &str) -> Self {
        let folder = tempdir().unwrap();
        let path = chapel::write(folder.path());
        let text = std::fs::read_to_string(&path).unwrap() + &more.replace('|', "\n");
        std::fs::write(path, text).unwrap();
        Self(folder)
    }

    /// Another program's idea of a file of these messages.
    fn file(messages: &[Timed]) -> Vec<u8> {
        let (arena, mut before) = (midly::Arena::new(), 0);
        let events = messages.iter().map(|(time, bytes)| TrackEvent {
            delta: (time - std::mem::replace(&mut before, *time)).into(),
            kind: live::LiveEvent::parse(bytes).unwrap().as_track_event(&arena),
        });
        let end =
            TrackEvent { delta: 1000.into(), kind: TrackEventKind::Meta(MetaMessage::EndOfTrack) };
        let header = Header::new(Format::SingleTrack, Timing::Timecode(Fps::Fps25, 40));
        let mut bytes = Vec::new();
        Smf { header, tracks: vec![events.chain([end]).collect()] }.write_std(&mut bytes).unwrap();
        bytes
    }

    pub(super) fn play(&self, messages: &[Timed], flags: &[&str]) -> Heard {
        self.play_file(&Self::file(messages), flags)
    }

    fn play_file(&self, bytes: &[u8], flags: &[&str]) -> Heard {
        std::fs::write(self.0.path().join("in.mid"), bytes).unwrap();
        let command = ["render", "chapel.organ", "--midi", "in.mid", "--out", "out.wav"];
        let output = plenum(self.0.path(), &[&command, flags].concat());
        let printed = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{printed}");
        let mut reader = hound::WavReader::open(self.0.path().join("out.wav")).unwrap();
        Heard { left: reader.samples().step_by(2).map(Result::unwrap).collect(), printed }
    }
}

pub(super) struct Heard {
    pub(super) left: Vec<f32>,
    pub(super) printed: String,
}

impl Heard {
    /// A tenth of a second.
    pub(super) fn from(&self, milliseconds: usize) -> &[f32] {
        &self.left[48 * milliseconds..][..4800]
    }

    pub(super) fn tones<const N: usize>(&self, milliseconds: [usize; N]) -> [Vec<u32>; N] {
        milliseconds.map(|time| tones(self.from(time)))
    }
}

pub(super) fn down(time: u32, channel: u8) -> Timed {
    (time, vec![0x90 | channel, 60, 100])
}

pub(super) fn up(time: u32, channel: u8) -> Timed {
    (time, vec![0x80 | channel, 60, 0])
}

#[test]
fn voices_that_share_a_key_in_a_file_sound_as_one_long_note() {
    let scene = Scene::new("");
    let long = |end| scene.play(&[down(0, 0), up(end, 0)], &[]).left;
    for (enters, end) in [(500, 3000), (0, 3000), (10, 3000), (500, 9000)] {
        let shared = scene.play(&[down(0, 0), down(enters, 0), up(1000, 0), up(end, 0)], &[]);
        assert!(shared.left.iter().zip(long(end)).all(|(a, b)| (a - b).abs() < 1e-6));
        assert_eq!(shared.tones([end as usize - 100, end as usize + 300]), [vec![400], vec![]]);
    }
}

#[test]
fn a_key_down_that_a_file_never_answers_holds_nothing() {
    let scene = Scene::new("");
    let doubled = [down(0, 0), down(500, 0), up(1000, 0), down(2000, 0), up(2500, 0)];
    let sweep = (0..128).map(|note| (3500, vec![0x80, note, 0])).collect();
    for ending in [vec![], sweep, vec![(3500, vec![0xB0, 123, 0]), up(3600, 0)]] {
        let heard = scene.play(&[&doubled[..], &ending].concat(), &[]);
        assert_eq!(heard.tones([900, 1300, 2400, 2800]), [vec![400], vec![], vec![400], vec![]]);
    }
}

#[test]
fn a_damaged_file_plays_with_a_warning_that_names_it_and_the_cause() {
    let scene = Scene::new("");
    let whole = Scene::file(&[(0, vec![0x90, 60, 127]), up(500, 0)]);
    let mut damaged = whole.clone();
    damaged[25] = 128;
    let [whole, damaged] = [whole, damaged].map(|bytes| scene.play_file(&bytes, &[]));
    assert!(whole.left == damaged.left && whole.tones([300]) == [[400]]);
    assert!(damaged.printed.contains("warning: in.mid: a velocity or other value above 127"));
    assert!(!whole.printed.contains("in.mid"), "{}", whole.printed);
}

/// The opening of a recording: manuals on their channels, and controls by NRPN on the sixteenth.
fn assign(manuals: &[(&str, u8)], controls: &[&str]) -> Vec<Timed> {
    let give = |name: &str, channel: u8, number: u8| {
        [&[0xF0, 0x7D, 0x47, 0x4F, 0x10 | channel, 1, number], name.as_bytes(), &[0xF7]].concat()
    };
    let clear = vec![0xF0, 0x7D, 0x47, 0x4F, 0, 0xF7];
    let manuals = manuals.iter().map(|&(name, channel)| give(name, channel, 0));
    let controls = controls.iter().zip(0..).map(|(name, number)| give(name, 15, number));
    [clear].into_iter().chain(manuals).chain(controls).map(|bytes| (0, bytes)).collect()
}

fn nrpn(time: u32, control: u8, value: u8) -> Vec<Timed> {
    [[99, 1], [98, control], [6, value]]
        .map(|[number, value]| (time, vec![0xBF, number, value]))
        .into()
}

const NOTHING_DRAWN: &str = "[Stop001]|DefaultToEngaged=N|[Stop003]|DefaultToEngaged=N|\
    [Stop004]|DefaultToEngaged=N|";

#[test]
fn a_recording_by_grandorgue_plays_its_own_manuals_stops_couplers_and_swell() {
    let scene = Scene::new(&format!(
        "{NOTHING_DRAWN}[Manual001]|NumberOfCouplers=1|Coupler001=1|\
        [Coupler001]|Name=Swell to Great|DestinationManual=2|"
    ));
    let recording = [
        assign(&[("M0", 0), ("M1", 1)], &["M1S1", "M0S0", "M2S0", "M1C0", "E0", "Setter7", "M1S9"]),
        [nrpn(0, 0, 127), nrpn(0, 2, 127), nrpn(0, 5, 127), nrpn(0, 6, 127)].concat(),
        vec![down(0, 0), down(0, 1)],
        [nrpn(500, 1, 127), nrpn(1000, 3, 127), nrpn(1000, 0, 0), nrpn(1500, 4, 0)].concat(),
    ];
    let heard = scene.play(&recording.concat(), &[]);
    assert_eq!(heard.tones([400, 900, 1400]), [vec![800], vec![200, 800], vec![200, 1200]]);
    let shut = level(heard.from(2200), 1200) / level(heard.from(1400), 1200);
    assert!((0.1..=0.2).contains(&shut), "{shut}");
    assert!(heard.printed.contains("this one has no stop 10 on manual 1\n"), "{}", heard.printed);
}

#[test]
fn a_recording_works_the_couplers_that_grandorgue_adds_and_names_what_is_left_out() {
    let scene = Scene::new("");
    let manuals = [("M0", 0), ("M1", 1), ("M2", 2), ("M3", 3), ("M4", 4), ("M5", 5), ("M6", 6)];
    let opening = [
        assign(&manuals, &["S1M2C8", "S1M0CB", "S1M1C8", "SM", "SM0", "S3M1C8", "Tuner"]),
        manuals.map(|(_, channel)| (0, vec![0xB0 | channel, 123, 0])).into(),
        [nrpn(0, 3, 127), nrpn(0, 4, 127), nrpn(0, 5, 0), vec![down(0, 1)]].concat(),
        [nrpn(0, 0, 127), nrpn(500, 1, 127), nrpn(1000, 2, 127)].concat(),
    ];
    let heard = scene.play(&opening.concat(), &[]);
    let expected = [vec![400, 1200], vec![200, 400, 1200], vec![200, 1200]];
    assert_eq!(heard.tones([400, 900, 1400]), expected);
    assert!(!heard.printed.contains("in.mid"), "{}", heard.printed);
    let more = [nrpn(1000, 3, 9), nrpn(1000, 5, 127), nrpn(1000, 6, 127), vec![down(1000, 3)]];
    let printed = scene.play(&[opening.concat(), more.concat()].concat(), &[]).printed;
    for word in
        ["not played: the master volume", "buttons (Tuner)", "first manual (1)", "the couplers of"]
    {
        assert!(printed.contains(word) && !printed.contains("another organ"), "{printed}");
    }
}

#[test]
fn a_recording_works_switches_and_tremulants() {
    let scene = Scene::new(
        "[Organ]|NumberOfSwitches=2|NumberOfTremulants=1|[Switch001]|Name=Idle|[Switch002]|Name=Knob|\
        [Stop002]|Function=And|SwitchCount=1|Switch001=2|[Tremulant001]|Name=Shake|Period=1000|\
        AmpModDepth=50|StartRate=100|[WindchestGroup001]|NumberOfTremulants=1|Tremulant001=1|",
    );
    let recording = [
        assign(&[("M1", 5)], &["S1", "T0", "M1S0"]),
        [nrpn(0, 2, 0), nrpn(0, 0, 127), vec![down(0, 5)], nrpn(1000, 1, 127)].concat(),
    ];
    let heard = scene.play(&recording.concat(), &[]);
    assert_eq!(heard.tones([500]), [[800]]);
    let [early, late, crest, trough] = [200, 700, 1200, 1700].map(|at| level(heard.from(at), 800));
    assert_near(early, late, 1e-3);
    assert!(crest.max(trough) > 2.0 * crest.min(trough), "{crest}, {trough}");
}

#[test]
fn a_recording_that_draws_nothing_gets_the_usual_stops_and_the_users_channels_overrule_it() {
    let scene = Scene::new(NOTHING_DRAWN);
    let recording = [assign(&[("M0", 0)], &[]), vec![down(0, 0)]].concat();
    assert_eq!(scene.play(&recording, &[]).tones([500]), [[200]]);
    assert_eq!(scene.play(&recording, &["--channels", "1=Swell"]).tones([500]), [[1200]]);
    let later = assign(&[("M2", 0)], &[]).into_iter().map(|(_, bytes)| (600, bytes)).collect();
    let reassigned = [recording, later, vec![down(600, 0)]].concat();
    assert_eq!(scene.play(&reassigned, &[]).tones([500, 1000]), [[200], [1200]]);
}

#[test]
fn only_the_stops_that_are_named_are_damped() {
    let scene = Scene::new("[Stop001]|Percussive=Y|[Stop002]|Percussive=Y|DefaultToEngaged=Y|");
    let left = |flags| scene.play(&[down(0, 0), up(10, 0)], flags).tones([95]);
    assert_eq!(left(&[]), [[400, 800]]);
    assert_eq!(left(&["--damp", "Great/Principal"]), [[800]]);
    assert_eq!(left(&["--damp", "1, octave"]), [[0; 0]]);
    assert_eq!(left(&["--damp", "all"]), [[0; 0]]);
    let unknown = ["render", "chapel.organ", "--out", "out.wav", "--damp", "Kazoo"];
    assert_refused(scene.0.path(), &unknown, &["--damp", "Kazoo"]);
}
