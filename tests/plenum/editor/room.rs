//! The Room page shows how a response was read, and changes that.

use egui::vec2;
use serde_json::json;

use super::rig::Rig;
use crate::cli::responses::loud_room;
use crate::hosts::obliging;
use crate::organ::kit::Wav;

fn choose(rig: &mut Rig, name: &str, wav: &Wav) {
    std::fs::write(rig.home.path().join(name), wav.bytes()).unwrap();
    rig.await_label("Up");
    rig.enter("Path", &rig.home.path().join(name).display().to_string());
}

fn options(rig: &Rig) -> serde_json::Value {
    serde_json::to_value(rig.session.save()).unwrap()["impulse_options"].take()
}

#[test]
fn a_guess_is_shown_and_can_be_changed_and_is_saved() {
    let (mut rig, room) = (Rig::chapel(), loud_room(8000));
    let samples = [0.0; 4000].iter().chain(&room.samples).flat_map(|&it| [it; 6]).collect();
    rig.click("Room");
    rig.click("Impulse response…");
    choose(&mut rig, "nave.wav", &Wav { samples, channels: 6, ..room });
    assert_eq!(
        rig.await_label("6 channels"),
        "6 channels as surround (a guess), 0.2 s; 0.50 s cut before"
    );
    assert!(rig.texts().iter().all(|(_, text)| !text.galley.elided));
    rig.pick("Channels", "Surround, film order");
    rig.await_label("6 channels as surround, film order, 0.2 s");
    rig.pick("Trim", "Not trimmed");
    rig.await_label("6 channels as surround, film order, 0.7 s");
    assert_eq!(options(&rig), json!({"files": [], "layout": "film", "trim": "off"}));
    rig.drag("Pre-delay", vec2(0.0, -1000.0));
    assert_eq!(obliging::shown(&rig.session, "predelay"), "500.0 ms");
}

#[test]
fn a_pair_can_be_parted_and_another_made() {
    let (mut rig, room) = (Rig::chapel(), loud_room(8000));
    std::fs::write(rig.home.path().join("nave L.wav"), room.bytes()).unwrap();
    rig.click("Room");
    rig.click("Impulse response…");
    choose(&mut rig, "nave R.wav", &room);
    rig.await_label("nave L.wav + nave R.wav");
    rig.pick("Files", "One file");
    rig.await_label("1 channel as mono");
    rig.pick("Files", "Choose a right file…");
    choose(&mut rig, "other.wav", &loud_room(16_000));
    rig.await_label("nave R.wav + other.wav");
    rig.await_label("2 channels as stereo, 0.2 s");
}
