//! Which view a project opens on, and what it saves.

use plenum::control::{Source, State};

use super::{MENU, PRINCIPAL, Rig, element, pictured, write};

fn restore(rig: &mut Rig, state: &serde_json::Value) {
    rig.session.restore(&State::read(&state.to_string(), &Default::default()).unwrap());
    rig.session.wait(None);
    rig.step();
}

#[test]
fn a_set_with_pictures_opens_on_its_main_panel_and_the_choice_is_saved() {
    let mut rig = Rig::on_panel(&[]);
    assert!(rig.saved()["panel"].is_string());
    assert_eq!(rig.label(PRINCIPAL), None);
    rig.pick_side();
    let saved = rig.saved();
    assert_eq!((saved["panel"].as_str(), saved["version"].as_u64()), (Some("Side"), Some(3)));

    let mut again = Rig::chapel();
    restore(&mut again, &saved);
    assert_eq!(again.await_label("Panel "), "Panel Side");
    assert_eq!(again.saved(), saved);
}

#[test]
fn plenums_view_stays_chosen_and_is_what_an_older_project_opens_on() {
    let mut rig = Rig::on_panel(&[]);
    rig.pick(MENU, "Plenum's view");
    rig.open_editor();
    assert_eq!(rig.label("Panel "), None);
    let saved = rig.saved();
    assert_eq!(saved.get("panel"), None);

    let mut again = Rig::chapel();
    restore(&mut again, &saved);
    again.click(MENU);
    again.await_label("Side");
    assert_eq!((again.label("Panel "), again.saved()), (None, saved));
}

#[test]
fn a_set_whose_pictures_are_all_missing_opens_on_plenums_view_and_offers_its_panels() {
    let stop = element(10, 10, "Stop Manual=1 Stop=1 ImageOn=on.png ImageOff=off.png");
    let mut rig = Rig::on(|home| Some(write(home, &[stop])));
    rig.await_label("1 warning");
    assert_eq!(rig.label("Panel "), None);
    rig.pick_side();
    assert!(rig.is_lit(PRINCIPAL));
}

#[test]
fn a_reload_keeps_the_choice_and_another_organ_starts_afresh() {
    let mut rig = Rig::on_panel(&[]);
    let main = rig.label("Panel ");
    rig.pick_side();
    rig.session.open(rig.console().source().clone());
    rig.session.wait(None);
    rig.await_panel();
    assert_eq!(rig.label("Panel ").unwrap(), "Panel Side");

    let other = tempfile::tempdir().unwrap();
    rig.session.open(Source::file(pictured(other.path(), &[])));
    rig.session.wait(None);
    rig.await_panel();
    assert_eq!(rig.label("Panel "), main);
}

#[test]
fn a_panel_that_the_set_has_lost_gives_way_to_plenums_view_and_stays_in_the_project() {
    let mut rig = Rig::on_panel(&[]);
    let mut saved = rig.saved();
    saved["panel"] = "Gone".into();
    restore(&mut rig, &saved);
    assert!(rig.is_lit("Swell/Principal 8'"));
    assert_eq!(rig.saved(), saved);
}
