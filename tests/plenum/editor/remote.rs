//! The remote's part of the settings.

use egui::{Color32, Shape};
use plenum::editor::Editor;
use qrcodegen::{QrCode, QrCodeEcc};
use serde_json::{Value, json};

use super::layout::assert_tidy;
use super::rig::{Rig, eventually};
use crate::remote::rig::{Client, hold_port, start, write_settings};

/// The dark modules that were painted, row by row.
fn painted_code(rig: &Rig, modules: i32) -> Vec<(i32, i32)> {
    let place = rig.rect("QR code of the link");
    let module = place.width() / (modules + 8) as f32;
    assert!(module >= 4.0 && module.fract() == 0.0, "{module}");
    let meshes = rig.shapes().into_iter().filter_map(|(_, shape)| match shape {
        Shape::Mesh(mesh) if mesh.calc_bounds() == place => Some(mesh),
        _ => None,
    });
    let corners = meshes.flat_map(|it| it.vertices.iter().step_by(4));
    let dark =
        corners.filter(|it| it.color == Color32::BLACK).map(|it| (it.pos - place.min) / module);
    dark.map(|it| (it.x as i32 - 4, it.y as i32 - 4)).collect()
}

#[test]
fn it_is_turned_on_gives_its_link_and_code_renews_its_key_and_is_turned_off() {
    let (mut rig, (_taken, port)) = (Rig::chapel(), hold_port());
    let folder = rig.home.path().to_owned();
    let saved =
        || serde_json::from_slice::<Value>(&std::fs::read(folder.join("remote.json")).unwrap());
    let look = |rig: &mut Rig| {
        rig.ui.remove_cursor();
        rig.step();
        assert_eq!(assert_tidy(rig, Editor::SMALLEST, "the remote"), [""; 0]);
    };
    write_settings(&folder, &json!({ "port": port }));
    let _remote = start(&rig.session, &folder);
    rig.click("Settings");
    rig.await_label("Off.");
    look(&mut rig);
    rig.click("Set up the remote");
    // While it is off, so that nothing listens there.
    for (choice, words) in
        [("Local network", "The traffic is not encrypted"), ("This computer", "Only")]
    {
        rig.click(&format!("Open to: {choice}"));
        rig.await_label(words);
        assert_eq!(saved().unwrap()["local_network"], choice == "Local network");
    }

    rig.click("Remote: On");
    let link = rig.await_label("http://");
    assert_eq!(
        rig.label("Port "),
        Some(format!("Port {port} is taken, so this remote has {}.", port + 1))
    );
    let code = QrCode::encode_text(&link, QrCodeEcc::Medium).unwrap();
    let all = (0..code.size()).flat_map(|y| (0..code.size()).map(move |x| (x, y)));
    assert_eq!(
        painted_code(&rig, code.size()),
        Vec::from_iter(all.filter(|it| code.get_module(it.0, it.1)))
    );
    look(&mut rig);

    rig.click("Renew the key…");
    rig.click("Renew");
    eventually("the new link", || rig.await_label("http://") != link);
    let (old, new) = (Client::of(&link), Client::of(&rig.await_label("http://")));
    assert_eq!(old.ask("GET /api/state", "").status, 401);

    new.draw(1, true);
    rig.click("Console");
    assert!(rig.is_lit("Great/Flûte 4'"));
    rig.click("Great/Principal 8'");
    assert_eq!(new.get("state")["engaged"], json!([1, 4]));

    rig.click("Settings");
    rig.click("Remote: Off");
    eventually("its end", || !new.is_listening());
    rig.click("Back to the settings");
    rig.await_label("Off.");
}
