//! From keys and knobs to pipes.

use plenum::organ::ControlKind::{Coupler, Stop, Switch, Tremulant};
use plenum::organ::{ControlId, CouplerKind, ManualId, TremulantKind};

use super::kit::{PERIODS, Player, strength};
use super::{controls, files, load, rank};

/// A second keyboard, with an oboe that plays `b.wav` on key 60.
fn swell() -> String {
    "Keyboard a=2 b=Second d=3 h=13 i=60 x=2|Division a=2 b=Swell|KeyAction a=2 d=2|\
     Switch a=2 c=2|Stop a=2 b=Oboe c=2 d=2|StopRank a=2 d=2"
        .to_owned()
        + &rank(2, "Oboe", "", "d=Y", 2)
}

/// Which of the three files are heard on a key of the first manual.
fn heard(player: &mut Player, note: u8) -> [bool; 3] {
    let signal = player.sustain(note);
    PERIODS.map(|period| strength(&signal, period) > 0.1)
}

#[test]
fn a_knob_on_several_pages_is_one_control_and_an_idle_one_is_none() {
    let organ = load(
        "Switch a=1 g=N d=N|Switch a=10 b=Jamb c=5|Switch a=11 g=N k=1|Switch a=12 g=N k=2|\
         Wire a=10 b=11|Wire a=11 b=12|Wire a=12 b=10|Wire a=11 b=1|Switch a=20 b=Prepared k=3",
    );
    assert_eq!(controls(&organ.definition), [("Great/Flute".to_owned(), Stop)]);
    assert_eq!([files(&organ, &[], 60), files(&organ, &["Flute"], 60)], ["", "/a.wav"]);
}

#[test]
fn a_circle_of_links_ends() {
    let organ = load(
        "Switch a=1 g=N|Switch a=10 k=1|Switch a=11 g=N|Wire a=10 b=1|Wire a=1 b=11 d=N|\
         Wire a=11 b=11 d=N|Wire a=1 b=10 c=11|Slider a=1 f=127|Slider a=2 f=127|Slider a=3 f=127|\
         Link a=1 b=2|Link a=2 b=3|Link a=3 b=1|Layer a=9 b=1 s=1",
    );
    assert_eq!(files(&organ, &["Flute"], 60), "/a.wav");
}

#[test]
fn a_coupler_to_a_keyboard_goes_on_through_its_couplers_and_one_to_a_division_does_not() {
    for (destination, reaches_echo) in [("c=2", true), ("d=2", false)] {
        let organ = load(&format!(
            "{}|Switch a=5 b=Sw/Gt k=1|KeyAction a=1 {destination} f=5 g=Y|\
             Division a=3 b=Echo|Stop a=3 b=Vox c=3 d=3|StopRank a=3 d=3|Switch a=3 k=1|{}|\
             Switch a=6 b=Echo~on k=1|KeyAction a=2 d=3 f=6 g=Y",
            swell(),
            rank(3, "Vox", "", "d=Y", 3)
        ));
        assert!(controls(&organ.definition).contains(&("Great/Sw/Gt".to_owned(), Coupler)));
        assert!(organ.definition.manuals[ManualId(2)].compass.is_empty());
        let mut player = Player::new(organ);
        player.draw("Flute", true).draw("Oboe", true).draw("Vox", true).draw("Echo on", true);
        assert_eq!(heard(&mut player, 60), [true, false, false]);
        assert_eq!(heard(player.draw("Great/Sw/Gt", true), 60), [true, true, reaches_echo]);
    }
}

#[test]
fn a_route_that_is_live_while_its_switch_is_off_is_a_unison_off() {
    let organ = load(&format!(
        "{}|Keyboard a=3 b=Pedal d=1 h=13 i=60 x=3|Division a=3 b=Pedal|Switch a=3 k=1|\
         Stop a=3 b=Bass c=3 d=3|StopRank a=3 d=1|Switch a=5 b=Off k=1|KeyAction a=3 d=3 f=5|\
         Switch a=6 b=Melody k=1|KeyAction a=1 d=2 f=6 g=Y h=3 n=-12",
        swell()
    ));
    let couplers = organ.definition.couplers.iter().map(|it| (it.kind, it.source.0, it.shift));
    assert_eq!(
        Vec::from_iter(couplers),
        [(CouplerKind::Melody, 0, -12), (CouplerKind::UnisonOff, 2, 0)]
    );
    assert!(organ.definition.manuals[ManualId(2)].is_pedal);
}

#[test]
fn ranks_couplers_and_a_compass_may_all_be_wired_through_switches() {
    let organ = load(&format!(
        "Keyboard a=1 b=Spare|Keyboard a=2 b=Wired d=2 x=2|Division a=2 b=Main|\
         Switch a=60 d=N|Switch a=61 d=N|KeyboardKey a=2 b=60|KeyboardKey a=2 b=61 c=61|\
         Switch a=70 d=N|Switch a=71 d=N|DivisionInput a=2 b=70|DivisionInput a=2 b=71 c=61|\
         Switch a=8 b=Compass k=1|Wire a=60 b=70|Wire a=61 b=71 c=8 e=Y|\
         Switch a=9 b=Up k=1|Wire a=60 b=71 c=9 e=Y|\
         Switch a=2 k=1|Stop a=2 b=Reed c=2 d=2|Switch a=80 d=N|Switch a=81 d=N|\
         Wire a=70 b=80 c=2 e=Y|Wire a=2 b=81 c=71 e=Y{}{}",
        rank(2, "Low", "c=80", "d=Y", 2),
        rank(3, "High", "c=81 d=61", "d=Y", 3)
    ));
    let expected = [("Main/Reed".to_owned(), Stop), ("Main/Up".to_owned(), Coupler)];
    assert_eq!(controls(&organ.definition), expected);
    let mut player = Player::new(organ);
    assert_eq!(heard(player.draw("Reed", true), 61), [false, false, true]);
    assert_eq!(heard(&mut player, 60), [false, true, false]);
    assert_eq!(heard(player.draw("Up", true), 60), [false, true, true]);
}

#[test]
fn a_ventil_starts_on_and_a_cancel_leaves_it() {
    let organ = load(
        "Switch a=1 g=N|Switch a=10 k=1|Switch a=11 b=Ventil~(left) e=Y k=1|Switch a=12 g=N|\
         Wire a=11 b=12 d=N|Wire a=10 b=1 c=12",
    );
    let expected = [("Great/Flute".to_owned(), Stop), ("Great/Ventil".to_owned(), Switch)];
    assert_eq!(controls(&organ.definition), expected);
    assert_eq!(
        [files(&organ, &["Flute"], 60), files(&organ, &["Flute", "Ventil"], 60)],
        ["/a.wav", ""]
    );
    assert_eq!(Vec::from_iter(organ.definition.cancel()), [(ControlId(0), false)]);
}

#[test]
fn a_tremulant_swaps_ranks_or_layers_or_shakes_the_listed_pipes() {
    let organ = load(&format!(
        "Switch a=5 k=1|Tremulant a=1 b=Trem c=5 d=4|TremulantWaveform a=1 c=1|\
         TremulantWaveformPipe a=1 b=1|Switch a=2 k=1|Stop a=2 b=Ranks c=1 d=2|\
         StopRank a=2 d=2 m=5 p=3{}{}Switch a=3 k=1|Stop a=3 b=Layers c=1 d=3|StopRank a=3 d=4{}\
         Layer a=5 b=4 d=Y s=2|Attack a=5 b=5 c=3|Slider a=1|Slider a=2|Slider a=8|Slider a=9 f=127|\
         Link a=9 b=1 h=5|Link a=8 b=1 h=5 i=Y|Link a=1 b=2 j=Y",
        rank(2, "Plain", "", "d=Y", 2),
        rank(3, "Shaken", "", "d=Y", 3),
        rank(4, "Both", "", "d=Y s=1", 2)
    ));
    for stop in ["Ranks", "Layers"] {
        assert_eq!(
            [files(&organ, &[stop], 60), files(&organ, &[stop, "Trem"], 60)],
            ["/b.wav", "/c.wav"]
        );
    }
    let organ = organ.definition;
    assert_eq!(controls(&organ)[3..], [("Great/Trem".to_owned(), Tremulant)]);
    assert!(
        matches!(&*organ.tremulants, [it] if matches!(it.kind, TremulantKind::Synthetic { period_ms: 250.0, .. }))
    );
    let shaken =
        organ.pipes.iter().filter(|it| !organ.windchests[it.windchest].tremulants.is_empty());
    assert_eq!(Vec::from_iter(shaken.map(|pipe| &pipe.rank)), ["Flute"]);
}

#[test]
fn key_noises_sound_at_their_own_edges() {
    let organ = load(&format!(
        "Switch a=60 d=N|KeyboardKey a=1 b=60|Switch a=80 d=N|Switch a=81 d=N|\
         Wire a=60 b=80 f=4 g=7|Wire a=60 b=81 f=7 g=4{}{}",
        rank(2, "Down", "c=80 e=4 g=100", "", 2),
        rank(3, "Up", "c=81 e=4 g=100", "", 3)
    ));
    assert_eq!(Vec::from_iter(organ.definition.stops.iter().map(|it| it.is_noise)), [false, true]);
    let mut player = Player::new(organ);
    player.draw("Flute", false);
    for (velocity, expected) in [(100, [false, true, false]), (0, [false, false, true])] {
        let signal = player.key(60, velocity).hear(9600);
        assert_eq!(PERIODS.map(|period| strength(&signal, period) > 0.01), expected);
        player.assert_ends();
    }
}

#[test]
fn a_blower_is_a_switch_and_the_noise_of_an_idle_knob_goes_with_it() {
    let organ = load(&format!(
        "Switch a=5 b=Wind e=Y k=1|Switch a=6 b=Prepared k=1|Switch a=7 b=Star k=1|\
         Switch a=80 d=N|Switch a=81 d=N|Wire a=1 b=80 f=4 g=7|Wire a=6 b=81 f=4 g=7{}{}{}{}",
        rank(2, "Hum", "c=5", "d=Y", 2),
        rank(3, "Thud", "c=80", "", 3),
        rank(4, "Idle", "c=81", "", 3),
        rank(5, "Bells", "c=7", "d=Y", 3)
    ));
    let organ = organ.definition;
    assert_eq!(controls(&organ)[1..], [("Wind".to_owned(), Switch), ("Star".to_owned(), Switch)]);
    let stops = organ.stops.iter().map(|stop| (&*stop.name, stop.is_noise));
    assert_eq!(Vec::from_iter(stops)[1..], [("Hum", true), ("Thud", true), ("Bells", false)]);
}

#[test]
fn combinations_that_hold_something_become_pistons() {
    let organ = load(&format!(
        "{}|Combination a=1 b=Full c=101|CombinationElement b=1 c=1 e=Y|CombinationElement b=1 c=2|\
         Combination a=2 b=Blank c=102|CombinationElement b=2 c=1|\
         Combination a=3 b=Cancel c=400|CombinationElement b=3 c=2",
        swell()
    ));
    let pistons =
        organ.definition.combinations.iter().map(|it| (&*it.name, it.manual, &it.states[..]));
    let (flute, oboe) = (ControlId(0), ControlId(1));
    assert_eq!(
        Vec::from_iter(pistons),
        [
            ("Full", None, &[(flute, true), (oboe, false)][..]),
            ("Cancel", Some(ManualId(1)), &[(oboe, false)])
        ]
    );
}

#[test]
fn a_stop_may_hint_at_its_rank_or_play_one_pipe_from_every_key() {
    let organ = load(&format!(
        "Switch a=2 k=1|Stop a=2 b=Hinted c=1 d=2 f=2{}\
         Switch a=3 k=1|Stop a=3 b=Drum c=1 d=3|StopRank a=3 d=3 f=11 g=2{}",
        rank(2, "Hinted", "d=62", "d=Y", 2),
        rank(3, "Drum", "d=40", "d=Y", 3)
    ));
    let played = [61, 62].map(|note| files(&organ, &["Hinted", "Drum"], note));
    assert_eq!(played, ["/c.wav", "/b.wav/c.wav"]);
}
