//! The JSON interface, as a script uses it.

use std::process::Command;

use plenum::organ::EnclosureId;
use serde_json::{Value, json};

use super::rig::Served;
use crate::editor::panels::{element, pictured};
use crate::editor::rig::eventually;
use crate::hosts::chapel::{OCTAVE, PRINCIPAL, listen_to, tones};
use crate::hosts::{bundles, obliging};

#[test]
fn the_controls_are_those_of_info_and_a_put_is_heard() {
    let Served { client, mut player, folder, remote: _remote, .. } = Served::chapel();
    let mut info = Command::new(env!("CARGO_BIN_EXE_plenum"));
    info.args(["info", "--json"]).arg(folder.path().join("chapel.organ"));
    let mut info: Value = serde_json::from_str(&bundles::run(&mut info)).unwrap();
    assert_eq!(client.get("console")["controls"], info["controls"]);

    client.draw(OCTAVE.0 as usize + 1, true);
    info["controls"][OCTAVE.0 as usize]["engaged"] = true.into();
    assert_eq!(client.get("console")["controls"], info["controls"]);
    assert_eq!(tones(&listen_to(&mut player, &[[0x90, 60, 100]])), [400, 800]);
    client.post("panic");
    assert_eq!(tones(&listen_to(&mut player, &[])), [0; 0]);
}

#[test]
fn pistons_are_set_and_pressed_on_their_memory_level() {
    let served = Served::chapel();
    let (client, console) = (&served.client, served.session.console().unwrap());
    client.draw(2, true);
    client.put("setter", json!({ "engaged": true }));
    client.post("pistons/general-3");
    let state = client.get("state");
    assert_eq!((&state["lit"], &state["setter"]), (&json!(["general-3"]), &json!(false)));

    client.post("pistons/cancel");
    client.put("level", json!({ "level": 2 }));
    client.post("pistons/general-3");
    assert_eq!(client.get("state")["engaged"], json!([]));
    client.post("pistons/level-down");
    client.post("pistons/general-3");
    assert!(console.is_drawn(PRINCIPAL) && console.is_drawn(OCTAVE));
    let state = client.get("state");
    assert_eq!(state["last_piston"], json!({ "id": "general-3", "name": "Combination 3" }));
    assert_eq!(state["presses"], 3);
}

#[test]
fn the_sequencer_the_pedals_and_the_transposition_are_worked() {
    let served = Served::chapel();
    let (client, console) = (&served.client, served.session.console().unwrap());
    client.post("pistons/insert");
    client.draw(2, true);
    client.post("pistons/insert");
    client.put("step", json!({ "step": 1 }));
    assert!(!console.is_drawn(OCTAVE));
    client.post("pistons/next");
    assert!(console.is_drawn(OCTAVE));

    client.put("swells/1", json!({ "position": 0.25 }));
    client.put("crescendo", json!({ "position": 1 }));
    client.put("transpose", json!({ "semitones": -2 }));
    assert_eq!(console.swell(EnclosureId(0)), 0.25);
    assert_eq!(served.session.parameters().transpose.value(), -2);
    let state = client.get("state");
    let shown = ["step", "swells", "crescendo", "transpose"].map(|it| &state[it]);
    assert_eq!(json!(shown), json!([2, [0.25], 1.0, -2]));
}

#[test]
fn a_pedal_that_is_left_held_goes_back_to_the_host() {
    let served = Served::chapel();
    let swell = || served.session.console().unwrap().swell(EnclosureId(0));
    served.client.put("swells/1", json!({ "position": 0.25, "held": true }));
    let mut value = 0.5;
    eventually("the host's turn", || {
        value = 1.25 - value;
        obliging::set(&served.session, "swell_1", value);
        swell() == value
    });
}

#[test]
fn a_wait_ends_with_a_change_from_elsewhere_or_else_with_the_same_state() {
    let served = Served::chapel();
    let client = &served.client;
    eventually("the panels", || client.get("console")["panels"].is_array());
    let before = client.get("state");
    let wait = || client.get(&format!("state?after={}", before["revision"].as_str().unwrap()));
    assert_eq!(wait(), before);
    let after = std::thread::scope(|scope| {
        let waiting = scope.spawn(wait);
        std::thread::sleep(std::time::Duration::from_millis(50));
        obliging::set(&served.session, "switch_2", 2.0);
        waiting.join().unwrap()
    });
    assert_eq!(after["engaged"], json!([1, 2, 3, 4]));
    assert_eq!(after["edition"], before["edition"]);
}

#[test]
fn a_bad_request_is_told_why_and_moves_nothing() {
    let served = Served::chapel();
    eventually("the panels", || served.client.get("console")["panels"].is_array());
    let before = served.client.get("state");
    for (request, body, status, words) in [
        ("PUT /api/controls/0", r#"{"engaged":true}"#, 404, "no such control"),
        ("PUT /api/controls/99999999999999999999", r#"{"engaged":true}"#, 404, "no such control"),
        ("PUT /api/controls/2", r#"{"engaged":1}"#, 400, "\"engaged\" is true or false"),
        ("PUT /api/controls/2", "[", 400, "JSON object"),
        ("PUT /api/controls/2", "[true]", 400, "JSON object"),
        ("GET /api/controls/2", r#"{"engaged":true}"#, 404, "not with this method"),
        ("POST /api/pistons/general-51", "", 404, "no such piston"),
        ("PUT /api/swells/2", r#"{"position":0}"#, 404, "no such swell pedal"),
        ("PUT /api/swells/1", r#"{"position":1e99}"#, 400, "from 0 to 1"),
        ("PUT /api/level", r#"{"level":101}"#, 400, "from 1 to 100"),
        ("PUT /api/step", r#"{"step":1}"#, 400, "from 0 to 0"),
        ("PUT /api/transpose", r#"{"semitones":25}"#, 400, "from -24 to 24"),
        ("GET /api/panels/9", "", 404, "no such panel"),
        ("GET /api/pictures/1", "", 404, "no such picture"),
    ] {
        let answer = served.client.ask(request, body);
        assert_eq!(answer.status, status, "{request} {body}");
        assert!(answer.json()["error"].as_str().unwrap().contains(words), "{}", answer.json());
    }
    assert_eq!(served.client.get("state"), before);
}

#[test]
fn a_panel_comes_with_its_pictures_by_number_and_its_buttons_work() {
    let served = Served::on(|home| pictured(home, &[element(100, 10, "TransposeUp")]));
    let panel = served.client.get("panels/1");
    assert_eq!(json!([panel["name"], panel["width"]]), json!(["Front", 400]));
    let elements = panel["elements"].as_array().unwrap();
    let place = |kind: &str| elements.iter().position(|it| it["works"]["type"] == kind).unwrap();
    let flute = &elements[place("control")];
    let picture =
        served.client.ask(&format!("GET /api/pictures/{}", flute["faces"][1]["picture"]), "");
    let picture = image::load_from_memory(&picture.body).unwrap().into_rgba8();
    assert_eq!((picture.dimensions(), picture[(0, 0)].0), ((40, 40), [200, 100, 50, 255]));
    assert!(!panel.to_string().contains(".png"));

    served.client.post(&format!("panels/1/buttons/{}", place("button") + 1));
    assert_eq!(served.session.parameters().transpose.value(), 1);
}
