//! The question before an import, and the undo of whatever replaces the user's settings.

use std::path::{Path, PathBuf};

use egui::vec2;
use plenum::control::{Source, Target, Trigger};
use plenum::engine::Voicing;
use plenum::organ::{LoadOptions, ManualId};

use super::organs;
use super::rig::Rig;
use crate::cli::console::CMB;
use crate::cli::grandorgue::{piston, yaml};
use crate::hosts::chapel::{self, OCTAVE, PRINCIPAL};
use crate::hosts::obliging;

const SOFTER: Voicing = Voicing { gain_db: -6.0, cents: 2.0 };

fn click(rig: &mut Rig, labels: &str) {
    labels.split(',').for_each(|label| rig.click(label));
}

/// The chapel with some of every kind of setting.
fn prepared() -> Rig {
    let mut rig = Rig::on(|home| Some(chapel::write(home)));
    click(&mut rig, "Great/Octave,Set,Combination 2,Insert step,Swell/Oboe,Insert step");
    click(&mut rig, "Setter,Store on the crescendo,Voicing,Voice: Pipes");
    rig.drag("Level: Whole rank", vec2(-20.0, 0.0));
    rig.drag("Voicing graph", vec2(0.0, 30.0));
    click(&mut rig, "Voice: Stops,Console,Great/Principal");
    let console = rig.console();
    console.set_voicing(OCTAVE, SOFTER);
    console.set_channel(0, Some(ManualId(1)));
    console.learned().bind(Target::Control(OCTAVE), Some(Trigger::Program(0, 5)));
    rig
}

fn export(rig: &mut Rig) -> PathBuf {
    click(rig, "Setter,Export…");
    rig.await_label("Write them here");
    rig.click("Write them here");
    rig.await_label("Written to ").strip_prefix("Written to ").unwrap().into()
}

fn import(rig: &mut Rig, file: &Path) {
    click(rig, "Setter,Import…");
    rig.enter("Path", file.to_str().unwrap());
}

#[test]
fn another_sets_file_is_asked_about_and_its_import_undone() {
    let mut other = Rig::on(|home| Some(organs::write(home, "Abbey", &["Great"], &["Octave"])));
    let mut twin = Rig::on(|home| Some(chapel::write(home)));
    for (file, whose) in [(export(&mut other), "\"Abbey\""), (export(&mut twin), "another set")] {
        let mut rig = prepared();
        let before = rig.session.save();
        import(&mut rig, &file);
        assert!(rig.await_label("Replace your pistons").contains(whose));
        assert_eq!(rig.session.save(), before);
        rig.click("Cancel the import");
        assert_eq!((rig.session.save(), rig.label("Replace your")), (before.clone(), None));

        import(&mut rig, &file);
        rig.await_label("Import anyway");
        rig.click("Import anyway");
        assert!(!rig.console().has_combination(1));
        rig.open_editor();
        rig.click("Undo import");
        assert_eq!(rig.session.save(), before);
    }
}

#[test]
fn the_sets_own_files_are_imported_unasked_told_to_the_host_and_undone() {
    let mut rig = prepared();
    let (own, cmb) = (export(&mut rig), rig.home.path().join("old.cmb"));
    std::fs::write(&cmb, CMB).unwrap();
    click(&mut rig, "Console,Great/Octave,Set,Combination 2");
    for file in [own, cmb] {
        let before = rig.session.save();
        import(&mut rig, &file);
        rig.await_label("Undo import");
        assert_eq!(obliging::shown(&rig.session, "switch_2"), "Great/Octave: on");
        rig.click("Undo import");
        assert_eq!(rig.session.save(), before);
        assert_eq!(obliging::shown(&rig.session, "switch_2"), "Great/Octave: off");
    }
}

#[test]
fn grandorgues_volume_and_temperament_go_to_the_host_and_its_yaml_fills_the_banks() {
    let mut rig = prepared();
    let [cmb, exported] = ["my.cmb", "my.yaml"].map(|name| rig.home.path().join(name));
    let buttons = [("SetterGeneralNext", 0), ("SetterGeneral0", 1), ("Setter001Divisional001", 2)];
    let buttons = buttons.map(|(section, program)| piston(section, program)).concat();
    std::fs::write(&cmb, format!("[Organ]\nVolume=-9\nTemperament=Valotti\n{buttons}")).unwrap();
    std::fs::write(&exported, yaml::COMBINATIONS).unwrap();
    let sound = |rig: &Rig| ["gain", "temperament"].map(|id| obliging::shown(&rig.session, id));
    let (before, usual) = (rig.session.save(), sound(&rig));
    import(&mut rig, &cmb);
    rig.await_label("All of");
    assert_eq!(sound(&rig), ["-9.0 dB", "vallotti"]);
    rig.click("Undo import");
    assert_eq!((rig.session.save(), sound(&rig)), (before, usual));

    import(&mut rig, &cmb);
    rig.await_label("All of");
    import(&mut rig, &exported);
    assert!(rig.await_label(&format!("{}: not taken over", exported.display())).contains("Tuba"));
    let console = rig.console();
    assert!(!console.has_combination(1));
    chapel::listen_to(&mut rig.player, &[[0xCF, 0, 0]]);
    for (program, expected) in [(1, [false, true]), (2, [true, false])] {
        chapel::listen_to(&mut rig.player, &[[0xCF, program, 0]]);
        assert_eq!([PRINCIPAL, OCTAVE].map(|id| console.is_drawn(id)), expected);
    }
}

#[test]
fn every_reset_forget_and_store_is_undone_in_turn() {
    let mut rig = prepared();
    let mut undone = Vec::new();
    for (clicks, undo) in [
        ("Voicing,Reset all", "Undo reset"),
        ("Voice: Pipes,Reset the rank", "Undo reset"),
        ("Setter,Reset the crescendo", "Undo reset"),
        ("Store step", "Undo store"),
        ("Delete step", "Undo delete"),
        ("Settings,Reset channels", "Undo reset"),
        ("MIDI,Forget Great/Octave", "Undo forget"),
        ("Console,Set,Combination 2", "Undo store"),
    ] {
        let before = rig.session.save();
        click(&mut rig, clicks);
        assert_ne!(rig.session.save(), before, "{clicks}");
        undone.push((undo, before));
    }
    for (undo, before) in undone.into_iter().rev() {
        rig.click(undo);
        assert_eq!(rig.session.save(), before, "{undo}");
    }
    for (part, entry, undo) in [
        ("Great/Octave", "Forget program 6 on channel 1 toggles", "Undo forget"),
        ("Combination 2", "Empty", "Undo emptying"),
    ] {
        let before = rig.session.save();
        rig.right_click(part);
        rig.click(entry);
        assert_ne!(rig.session.save(), before, "{entry}");
        rig.click(undo);
        assert_eq!(rig.session.save(), before, "{entry}");
    }
}

#[test]
fn an_undo_keeps_later_work_and_outlasts_a_reload_but_not_another_organ() {
    let mut rig = prepared();
    click(&mut rig, "Voicing,Reset all,Pedal/Subbass");
    rig.console().set_voicing(PRINCIPAL, SOFTER);
    let registration = rig.console().registration();
    let options = LoadOptions { sixteen_bit: true, ..Default::default() };
    rig.session.open(Source { options, ..rig.console().source().clone() });
    rig.session.wait(None);
    rig.step();
    rig.click("Undo reset");
    assert_eq!([PRINCIPAL, OCTAVE].map(|id| rig.console().voicing(id)), [SOFTER; 2]);
    assert_eq!(rig.console().registration(), registration);

    assert!(rig.label("Undo store").is_some());
    rig.session.open(Source::file(organs::chapel(rig.home.path())));
    rig.session.wait(None);
    rig.step();
    assert_eq!(rig.label("Undo store"), None);
}
