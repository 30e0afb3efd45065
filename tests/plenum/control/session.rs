//! A session and its player, without a plugin around them. The player never allocates.

use std::sync::Arc;
use std::time::{Duration, Instant};

use plenum::control::{Button, Player, Session, Source};
use plenum::engine::{Temperament, Voicing};
use plenum::organ::{EnclosureId, LoadOptions, ManualId};
use tempfile::TempDir;

use crate::engine::player::peak;
use crate::hosts::chapel;
use crate::hosts::chapel::{OCTAVE, PRINCIPAL, level, listen_to, tones};
use crate::hosts::obliging;
use crate::organ::fixtures::demo_path;

pub const C: [u8; 3] = [0x90, 60, 100];

/// A session with the chapel open and an editor connected.
pub fn open() -> (Arc<Session>, Player, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let (session, player) = Session::new(Some(chapel::write(folder.path())));
    session.connect(Some(obliging::host()));
    session.wait(None);
    assert_eq!(session.error(), None);
    (session, player, folder)
}

fn eventually(is_so: impl Fn() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed() < Duration::from_secs(60));
        std::thread::sleep(Duration::from_millis(5));
    }
}

#[test]
fn nothing_allocates_through_chords_stop_changes_and_organ_swaps() {
    let (session, mut player, folder) = open();
    let chord = [48, 55, 60, 64].map(|note| [0x90, note, 100]);
    listen_to(&mut player, &chord);
    let chapel = Source::file(folder.path().join("chapel.organ"));
    for source in [Source::file(demo_path()), Source::default(), chapel] {
        let old = Arc::downgrade(session.console().unwrap().organ());
        session.open(source.clone());
        session.wait(None);
        assert!(peak(&listen_to(&mut player, &[])) > 0.01, "the held keys sound on");
        let console = session.console().unwrap();
        assert_eq!(*console.source(), source);
        for id in console.organ().definition.controls.ids() {
            session.draw(id, true);
        }
        session.move_swell(EnclosureId(0), 0.5);
        console.set_voicing(PRINCIPAL, Voicing { gain_db: -3.0, cents: 5.0 });
        listen_to(&mut player, &[[0x80, 55, 0], [0x92, 40, 90], [0xB1, 11, 30]]);
        session.press(Button::Cancel);
        listen_to(&mut player, &[]);
        eventually(|| old.upgrade().is_none());
    }
}

#[test]
fn a_file_that_cannot_be_read_is_named_and_the_old_organ_plays_on() {
    let (session, mut player, folder) = open();
    listen_to(&mut player, &[C]);
    let before = session.save();
    std::fs::write(folder.path().join("broken.orgue"), "PK\x03\x04 and no more").unwrap();
    for name in ["broken.orgue", "absent.organ"] {
        session.open(Source::file(folder.path().join(name)));
        session.wait(None);
        assert!(session.error().unwrap().contains(&format!("{name}: ")), "{:?}", session.error());
        assert_eq!(tones(&listen_to(&mut player, &[])), [400]);
        assert_eq!((session.save(), session.missing()), (before.clone(), None));
    }
}

#[test]
fn a_cancelled_load_changes_nothing_and_is_no_error() {
    let (session, mut player, _folder) = open();
    session.open(Source::file(demo_path()));
    assert_eq!(session.loading().unwrap().source, Source::file(demo_path()));
    session.cancel_load();
    assert!(session.wait(Some(Duration::ZERO)) && session.error().is_none());
    assert_eq!(tones(&listen_to(&mut player, &[C])), [400]);
}

#[test]
fn a_moved_organ_gets_its_settings_back_when_it_is_found() {
    let (old, _, folder) = open();
    old.draw(OCTAVE, true);
    old.console().unwrap().set_channel(9, Some(ManualId(2)));
    let saved = old.save();
    drop(folder);

    let (session, mut player) = Session::new(None);
    session.restore(&saved);
    session.wait(None);
    assert_eq!(session.missing().as_ref(), Some(old.console().unwrap().source()));
    assert!(session.error().unwrap().contains("chapel.organ"));
    assert_eq!(session.console().unwrap().source().path, None, "the built-in organ stands in");
    assert_eq!(session.save(), saved);

    let elsewhere = tempfile::tempdir().unwrap();
    session.relocate(elsewhere.path().join("wrong.organ"));
    session.wait(None);
    assert_eq!(session.save(), saved);
    session.relocate(chapel::write(elsewhere.path()));
    session.wait(None);
    assert_eq!((session.missing(), session.error()), (None, None));
    assert_eq!(tones(&listen_to(&mut player, &[C, [0x99, 60, 100]])), [200, 400, 800]);
}

#[test]
fn loading_the_open_organ_with_other_options_keeps_its_settings_and_is_saved() {
    let (session, mut player, _folder) = open();
    session.draw(OCTAVE, true);
    let options =
        LoadOptions { unloaded: vec![PRINCIPAL], sixteen_bit: true, ..Default::default() };
    let source = Source { options, ..session.console().unwrap().source().clone() };
    session.open(source.clone());
    session.wait(None);
    assert_eq!(tones(&listen_to(&mut player, &[C])), [800]);

    let (reopened, _) = Session::new(None);
    reopened.restore(&session.save());
    reopened.wait(None);
    assert_eq!(*reopened.console().unwrap().source(), source);
}

#[test]
fn the_editors_moves_reach_the_hosts_parameters() {
    let (session, ..) = open();
    session.draw(OCTAVE, true);
    assert_eq!(obliging::shown(&session, "switch_2"), "Great/Octave: on");
    session.press(Button::Cancel);
    assert_eq!(obliging::shown(&session, "switch_1"), "Great/Principal: off");
    session.move_swell(EnclosureId(0), 0.4);
    assert_eq!(obliging::shown(&session, "swell_1"), "Box: 40%");

    let swell_after_automation = |opening| {
        obliging::set(&session, "swell_1", opening);
        session.console().unwrap().swell(EnclosureId(0))
    };
    assert_eq!(swell_after_automation(0.9), 0.4);
    session.release_swell();
    assert_eq!(swell_after_automation(0.8), 0.8);
}

#[test]
fn a_combination_recalls_what_it_was_set_to() {
    let (session, mut player, _folder) = open();
    let console = session.console().unwrap();
    session.draw(OCTAVE, true);
    console.store_combination(11);
    session.press(Button::Cancel);
    assert!(tones(&listen_to(&mut player, &[C])).is_empty() && !console.is_at_combination(11));
    session.press(Button::User(11));
    assert!(console.is_at_combination(11));
    assert_eq!(tones(&listen_to(&mut player, &[])), [400, 800]);
}

#[test]
fn console_keys_sound_and_cannot_hang_when_their_queue_overflows() {
    let (session, mut player, _folder) = open();
    session.key(ManualId(1), 61, 100);
    assert_eq!(tones(&listen_to(&mut player, &[])), [1300]);
    (0..2000).for_each(|_| session.key(ManualId(0), 60, 0));
    session.key(ManualId(1), 61, 0);
    assert_eq!(peak(&listen_to(&mut player, &[])), 0.0);
}

#[test]
fn voicing_moves_one_stop_in_level_and_pitch() {
    let (session, mut player, _folder) = open();
    session.draw(OCTAVE, true);
    let cents = 1200.0 * (900.0f32 / 800.0).log2();
    session.console().unwrap().set_voicing(OCTAVE, Voicing { gain_db: -20.0, cents });
    let audio = listen_to(&mut player, &[C]);
    assert!((level(&audio, 900) / level(&audio, 400) - 0.1).abs() < 0.002);
}

#[test]
fn a_scala_file_is_read_in_the_background_and_tunes_the_organ() {
    let (session, mut player, folder) = open();
    session.open_scale(folder.path().join("absent.scl"));
    eventually(|| session.error().is_some_and(|error| error.contains("absent.scl")));

    // C sharp lies 40 cents above its equal place.
    let steps: String = (2..=12).map(|step| format!("{step}00.0\n")).collect();
    std::fs::write(folder.path().join("odd.scl"), format!("Odd\n12\n140.0\n{steps}")).unwrap();
    session.open_scale(folder.path().join("odd.scl"));
    eventually(|| session.scale().is_some_and(|scale| scale.name == "odd.scl"));
    session.set(&session.parameters().detune, 0.0);
    let mut pitch_in = |temperament| {
        session.set(&session.parameters().temperament, temperament);
        player.reset();
        crate::engine::player::frequency(&listen_to(&mut player, &[[0x90, 61, 100]]))
    };
    let ratio = pitch_in(Temperament::Custom([0.0; 12])) / pitch_in(Temperament::Equal);
    assert!((1200.0 * ratio.log2() - 40.0).abs() < 0.1, "{ratio}");
}

#[test]
fn the_change_counter_rests_while_only_notes_are_played() {
    let (session, mut player, _folder) = open();
    listen_to(&mut player, &[]);
    let before = session.changes();
    listen_to(&mut player, &[C]);
    session.console();
    assert_eq!(session.changes(), before);
    listen_to(&mut player, &[[0xB1, 11, 0]]);
    assert_ne!(session.changes(), before);
}
