//! How a panel is scaled, its textures and text, and what becomes of a bad picture.

use std::fs;
use std::time::Duration;

use egui::{Mesh, Rect, Shape, TextureId, TextureWrapMode, Vec2, vec2};

use super::{FLUTE, Rig, element, picture, pictured};
use crate::editor::rig::eventually;

/// The picture that is drawn over the middle of an element.
fn picture_on(rig: &Rig, place: egui::Pos2) -> Option<(Mesh, [usize; 2], TextureWrapMode)> {
    let textures = rig.ui.ctx.tex_manager();
    rig.shapes().into_iter().find_map(|(_, shape)| {
        let Shape::Mesh(mesh) = shape else { return None };
        let textures = textures.read();
        let texture = textures.meta(mesh.texture_id).filter(|it| it.name == "panel")?;
        let found = (Mesh::clone(mesh), texture.size, texture.options.wrap_mode);
        mesh.calc_bounds().contains(place).then_some(found)
    })
}

fn flute_texture(rig: &Rig) -> TextureId {
    picture_on(rig, rig.spot(30.0, 30.0)).unwrap().0.texture_id
}

#[test]
fn a_panel_keeps_its_proportions_and_a_stop_shows_the_picture_of_its_state() {
    let mut rig = Rig::on_panel(&[]);
    for size in [vec2(900.0, 600.0), vec2(1800.0, 700.0)] {
        rig.ui.set_size(size);
        rig.step();
        let (panel, room) = (rig.panel(), size - vec2(16.0, 98.0));
        assert!((panel.width() - 2.0 * panel.height()).abs() <= 1.0);
        assert!((panel.size() - room).max_elem().abs() <= 1.0, "{panel:?} does not fill {room:?}");
        let expected = Rect::from_min_max(rig.spot(10.0, 10.0), rig.spot(50.0, 50.0));
        let drawn = picture_on(&rig, expected.center()).unwrap().0.calc_bounds();
        assert!(drawn.min.distance(expected.min) < 1.0 && drawn.max.distance(expected.max) < 2.0);
    }
    let off = flute_texture(&rig);
    rig.click(FLUTE);
    eventually("the other picture", || {
        rig.step();
        rig.label("Loading pictures").is_none()
    });
    assert_ne!(flute_texture(&rig), off);
}

#[test]
fn a_picture_that_is_shown_small_has_a_texel_for_each_pixel() {
    let mut rig = Rig::on(|home| {
        let path = pictured(home, &[]);
        let text = fs::read_to_string(&path).unwrap().replace("Horiz=400", "Horiz=1768");
        fs::write(&path, text).unwrap();
        Some(path)
    });
    rig.await_panel();
    let (mesh, texels, _) = picture_on(&rig, rig.rect(FLUTE).center()).unwrap();
    assert_eq!((texels, mesh.calc_bounds().size()), ([20; 2], Vec2::splat(20.0)));
    assert_eq!(mesh.calc_bounds().min, mesh.calc_bounds().min.round());
}

#[test]
fn a_picture_is_tiled_from_its_offset_and_one_too_wide_for_a_texture_is_made_smaller() {
    let mut rig = Rig::on(|home| {
        picture(home, "tile.png", [10, 10]);
        picture(home, "wide.png", [8000, 10]);
        let tiled = element(100, 10, "Label Image=tile.png Width=30 Height=20 TileOffsetX=5");
        Some(pictured(home, &[tiled, element(0, 100, "Label Image=wide.png Width=400")]))
    });
    rig.await_panel();
    let (mesh, _, wrap) = picture_on(&rig, rig.spot(110.0, 20.0)).unwrap();
    let uv = Rect::from_points(&Vec::from_iter(mesh.vertices.iter().map(|it| it.uv)));
    assert_eq!((uv, wrap), (Rect::from_x_y_ranges(0.5..=3.5, 0.0..=2.0), TextureWrapMode::Repeat));
    let (_, texels, wrap) = picture_on(&rig, rig.spot(200.0, 105.0)).unwrap();
    let longest = rig.ui.ctx.input(|input| input.max_texture_side);
    assert_eq!((texels[0], wrap), (longest, TextureWrapMode::ClampToEdge));
}

#[test]
fn damaged_and_missing_pictures_get_stand_ins_with_their_names_and_one_warning() {
    let mut rig = Rig::on(|home| {
        let path = pictured(home, &[element(100, 10, "Label Image=absent.png")]);
        // Its header is whole, so only decoding finds the fault.
        let bytes = fs::read(home.join("off.png")).unwrap();
        fs::write(home.join("off.png"), &bytes[..60]).unwrap();
        Some(path)
    });
    rig.await_panel();
    assert!(picture_on(&rig, rig.spot(30.0, 30.0)).is_none());
    assert!(rig.texts().iter().any(|(_, it)| it.galley.text().starts_with("Flûte")));
    assert_eq!(rig.session.error(), None);
    rig.click("1 warning");
    let warning = rig.label("2 pictures have stand-ins").unwrap();
    assert!(warning.contains("absent.png not found") && warning.contains("off.png is damaged"));
}

#[test]
fn a_long_name_is_wrapped_and_shrunk_to_its_knob() {
    let keys = "Stop Manual=1 Stop=2 DispLabelText=Contra_Bombardon_32' DispLabelFontSize=14";
    let rig = Rig::on_panel(&[element(100, 50, keys)]);
    let texts = rig.texts();
    let (_, text) = texts.iter().find(|(_, it)| it.galley.text().starts_with("Contra")).unwrap();
    assert_eq!(text.galley.text(), "Contra\nBombardon\n32'");
    let knob = Rect::from_min_max(rig.spot(100.0, 50.0), rig.spot(165.0, 115.0));
    let ink = text.visual_bounding_rect();
    assert!(knob.contains_rect(ink) && ink.width() > 0.75 * knob.width(), "{ink:?} on {knob:?}");
}

#[test]
fn the_window_rests_on_a_panel() {
    let mut rig = Rig::on_panel(&[element(100, 50, "Enclosure Enclosure=1")]);
    rig.click(FLUTE);
    rig.ui.remove_cursor();
    eventually("rest", || {
        rig.ui.run_steps(10);
        std::thread::sleep(Duration::from_millis(100));
        !rig.ui.ctx.has_requested_repaint()
    });
}
