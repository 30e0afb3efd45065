//! No text is clipped or overlaps other text, and the fonts have every glyph: egui_kittest panics
//! on one that they lack.

use egui::{Rect, Vec2, vec2};

use super::organs;
use super::rig::{DOWN, PAGES, Rig, UP};
use crate::organ::fixtures::demo_path;

/// Looks at the last frame, and returns the texts that were cut short.
pub fn assert_tidy(rig: &Rig, size: Vec2, page: &str) -> Vec<String> {
    let (window, mut shortened) = (Rect::from_min_size(egui::Pos2::ZERO, size), Vec::new());
    let mut seen: Vec<(Rect, &str)> = Vec::new();
    for (clip, text) in rig.texts() {
        let (ink, words) = (text.visual_bounding_rect().shrink(0.6), text.galley.text());
        let context = format!("\"{words}\" on {page}");
        // Only what scrolls may pass the top or bottom of its clip.
        let is_inside = clip.left() <= ink.left() && ink.right() <= clip.right();
        assert!(is_inside && (clip != window || window.contains_rect(ink)), "{context} is clipped");
        let ink = ink.intersect(clip);
        let other = seen.iter().find(|(other, _)| other.intersect(ink).is_positive());
        assert_eq!(other, None, "{context} overlaps");
        seen.push((ink, words));
        shortened.extend(text.galley.elided.then_some(context));
    }
    assert!(seen.len() > 20, "{page} is empty");
    shortened
}

/// Looks at every page at three sizes, and returns the texts that were cut short.
fn inspect(mut rig: Rig) -> Vec<String> {
    rig.play(&[DOWN], 0.6);
    rig.play(&[UP], 0.1);
    rig.click("Releases");
    rig.await_label("Mode: ");
    let mut shortened = Vec::new();
    for (size, scale) in
        [(vec2(1800.0, 1100.0), 1.0), (vec2(900.0, 600.0), 1.0), (vec2(900.0, 600.0), 2.0)]
    {
        for page in PAGES {
            // The harness clicks in the right place only at a scale of 1.
            rig.ui.set_pixels_per_point(1.0);
            rig.step();
            rig.ui.set_size(size);
            rig.step();
            rig.click(page);
            rig.ui.set_pixels_per_point(scale);
            rig.step();
            rig.ui.set_size(size);
            rig.ui.remove_cursor();
            rig.step();
            shortened.extend(assert_tidy(&rig, size, &format!("{page} at {size:?} times {scale}")));
        }
    }
    shortened
}

#[test]
fn the_demo_organ_is_shown_whole() {
    let mut shortened = inspect(Rig::on(|_| Some(demo_path())).in_plenums_view());
    // Its path is as long as this system makes it, and stands whole under the pointer.
    shortened.retain(|text| !text.starts_with(&format!("\"{}\"", demo_path().display())));
    assert_eq!(shortened, [""; 0]);
}

#[test]
fn the_built_in_organ_is_shown_whole() {
    assert_eq!(inspect(Rig::on(|_| None)), [""; 0]);
}

#[test]
fn one_rank_is_shown_whole() {
    assert_eq!(
        inspect(Rig::on(|home| Some(organs::write(home, "Rank", &["Manual"], &["Flute 8'"])))),
        [""; 0]
    );
}

#[test]
fn two_hundred_stops_with_long_names_stay_tidy() {
    let shortened = inspect(Rig::on(|home| Some(organs::cathedral(home))));
    let stops: Vec<_> = shortened
        .iter()
        .filter(|text| text.contains("Voix") || text.contains("Bombardon"))
        .collect();
    assert_eq!(stops, [""; 0]);
}

#[test]
fn each_step_of_the_guide_and_each_kind_of_binding_is_shown_whole() {
    let mut rig = Rig::chapel();
    let look = |rig: &mut Rig, page| {
        rig.ui.remove_cursor();
        rig.step();
        assert_eq!(assert_tidy(rig, plenum::editor::Editor::SMALLEST, page), [""; 0]);
    };
    rig.learn("Great/Flûte 4'", [0xC0, 1, 0]);
    rig.learn("Swell pedal Box", [0xB0, 7, 0]);
    rig.click("MIDI");
    rig.click("Set up a console");
    rig.play(&[[0x90, 36, 90], [0x90, 96, 90]], 0.1);
    for target in ["Edit Keyboard 1 (Great)", "Edit Swell pedal Box"] {
        rig.click(target);
        look(&mut rig, target);
        rig.click("Cancel the edit");
    }
    rig.click("Edit Great/Flûte 4'");
    for rule in ["On and off", "Press, or on only", "One bit", "Rodgers stop", "Lamp only"] {
        rig.pick("Rule", rule);
        look(&mut rig, rule);
    }
    rig.click("Cancel the edit");
    while rig.label("Learning ").is_some() {
        look(&mut rig, "the guide");
        rig.click("Skip");
    }
    look(&mut rig, "the guide's end");
}

#[test]
fn the_last_of_two_hundred_stops_is_reached_by_scrolling() {
    let mut rig = Rig::on(|home| Some(organs::cathedral(home)));
    let last = "Grand-Orgue/38 Contra-Bombardon en chamade (haute pression) 32'";
    assert!(rig.rect(last).top() > 600.0);
    egui_kittest::kittest::Queryable::get_by_label(&rig.ui, last).scroll_to_me();
    rig.ui.run_steps(40);
    rig.click(last);
    assert!(rig.is_lit(last));
}
