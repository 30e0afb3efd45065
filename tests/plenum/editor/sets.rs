//! What the console shows of other people's definitions.

use super::rig::Rig;
use crate::organ::kit::{manual, odf, pipes, stop};

fn rig(more: &str) -> Rig {
    Rig::on(|home| {
        pipes()
            .into_iter()
            .for_each(|(name, bytes)| std::fs::write(home.join(name), bytes).unwrap());
        std::fs::write(home.join("test.organ"), odf(more)).unwrap();
        Some(home.join("test.organ"))
    })
}

#[test]
fn no_label_is_cut_off_or_broken_inside_a_word() {
    for name in ["Principalbassposaune 16", "Quintaden Bass 16' Camer-Ton mit dem langen Namen"] {
        let rig = rig(&(manual(1, "Great", 4, &[1]) + &stop(1, name, 1, 4)));
        let first = name.split(' ').next().unwrap();
        let texts = rig.texts();
        let (_, text) =
            texts.iter().find(|(_, text)| text.galley.text().starts_with(first)).unwrap();
        let rows = text.galley.rows.iter().map(|row| row.text());
        let words: Vec<_> =
            rows.flat_map(|row| Vec::from_iter(row.split([' ', '-']).map(str::to_owned))).collect();
        assert!(!text.galley.elided, "{name}");
        assert!(
            words.iter().all(|word| word.is_empty() || name.split([' ', '-']).any(|it| it == word)),
            "{words:?}"
        );
    }
}

#[test]
fn a_fader_is_shown_as_one_and_what_the_set_does_not_display_is_not() {
    let more = manual(1, "Great", 4, &[1, 2])
        + &stop(2, "Unseen", 1, 4)
        + "|Displayed=N|[Organ]|NumberOfEnclosures=1|NumberOfGenerals=1|[Enclosure001]|Name=Volume Rear:|\
           [General001]|Name=Unseen|Displayed=N";
    let rig = rig(&more);
    assert_eq!(rig.label("Fader R").as_deref(), Some("Fader Rear"));
    assert!(rig.label("Great/Flute").is_some());
    assert_eq!(
        ["Swell pedal", "Great/Unseen", "General Unseen"].map(|it| rig.label(it)),
        [None, None, None]
    );
}

#[test]
fn a_blank_piston_is_stored_on_and_saved_unless_it_is_protected() {
    let more = manual(1, "Great", 4, &[1, 2])
        + "|NumberOfDivisionals=2|Divisional001=1|Divisional002=2|[Divisional001]|Name=A|\
           [Divisional002]|Name=B|Protected=Y"
        + &stop(1, "Flute", 1, 4)
        + &stop(2, "Oboe", 1, 4)
        + "|StoreInDivisional=N";
    let mut rig = rig(&more);
    ["Great/Oboe", "Set", "Divisional Great/A", "Set", "Divisional Great/B"]
        .iter()
        .for_each(|it| rig.click(it));
    assert!(rig.session.error().unwrap().contains("protected"));
    let saved = rig.session.save();
    rig.right_click("Divisional Great/A");
    rig.click("Empty");
    rig.session.restore(&saved);
    rig.step();
    ["General cancel", "Divisional Great/B"].iter().for_each(|it| rig.click(it));
    assert_eq!(*rig.console().registration(), [false, false]);
    rig.click("Divisional Great/A");
    assert_eq!(*rig.console().registration(), [true, false]);
}

#[test]
fn the_details_show_what_check_finds() {
    let mut rig = rig("Pipe002=DUMMY");
    rig.click("Organs");
    assert_eq!(rig.await_label("Great/Flute (1)"), "Great/Flute (1) has a gap at note 61");
}

#[test]
fn dampers_chosen_on_the_voicing_page_are_heard_and_saved() {
    let mut rig = rig("Percussive=Y");
    let after_key_up = |rig: &mut Rig| {
        rig.play(&[], 0.5);
        rig.play(&[super::rig::DOWN], 0.1);
        rig.play(&[super::rig::UP], 0.2)
    };
    assert!(after_key_up(&mut rig) > 0.05);
    rig.click("Voicing");
    rig.click("Damp Great/Flute");
    let saved = rig.session.save();
    rig.click("Damp Great/Flute");
    rig.session.restore(&saved);
    assert!(after_key_up(&mut rig) < 1e-3);
}
