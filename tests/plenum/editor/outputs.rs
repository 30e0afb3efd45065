//! The Room page chooses what the outputs carry, and a strip warns of those that are not connected.

use super::rig::Rig;
use crate::hosts::outputs::chapel_with_perspectives;

const WARNING: &str = "Sound goes to";

#[test]
fn the_editor_warns_while_sound_goes_to_an_output_that_is_not_connected() {
    let chapel = chapel_with_perspectives();
    let mut rig = Rig::on(|_| Some(chapel.path("chapel.organ")));
    rig.click("Room");
    rig.await_label("One stereo output");
    rig.session.offer_outputs(0b1);
    rig.await_label("1: the whole organ");
    assert_eq!(rig.label(WARNING), None);

    rig.click("Outputs: Divisions");
    assert_eq!(
        rig.await_label(WARNING),
        "Sound goes to outputs 2 (Swell) and 3 (Pedal), which the host has not connected."
    );
    rig.await_label("1: Great  ·  2: Swell  ·  3: Pedal");
    assert!(rig.texts().iter().all(|(_, text)| !text.galley.elided));
    rig.session.offer_outputs(0b101);
    rig.await_label("Sound goes to output 2 (Swell), which");
    rig.session.offer_outputs(0b111);
    rig.step();
    assert_eq!(rig.label(WARNING), None);

    rig.session.offer_outputs(0b1);
    rig.click("Outputs: Perspectives");
    rig.await_label("Sound goes to output 2 (Rear), which");
    rig.click("Mute Rear");
    assert_eq!(rig.label(WARNING), None);

    rig.click("Outputs: Divisions");
    rig.click("Dismiss the outputs' warning");
    assert_eq!(rig.label(WARNING), None);
    rig.session.offer_outputs(0b11);
    rig.await_label("Sound goes to output 3 (Pedal), which");
    rig.click("Put all on the first");
    assert!(rig.is_lit("Outputs: All on the first") && rig.label(WARNING).is_none());
}
