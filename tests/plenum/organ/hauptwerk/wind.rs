//! A set's own flows, chests and answers to pressure.

use super::{FILE, set};
use crate::editor::rig::Rig;
use crate::editor::wind::{listen, on_wind};
use crate::engine::player::{assert_near, frequency};

/// The flute's pipe draws 1 at one inch. Two more of the chord's notes draw 3 and 4, and are not heard.
const FLOWS: &str = "\
    Pipe a=1 b=1 r=5 t=1 u=1|\
    Pipe a=2 b=1 d=64 r=5 t=6 u=4|Layer a=2 b=2 d=Y h=-200|Attack a=2 b=2 c=2 d=4|\
    Pipe a=3 b=1 d=67 r=5 t=4 u=1|Layer a=3 b=3 d=Y h=-200|Attack a=3 b=3 c=2 d=4|";

/// The cents by which a held pipe sags when another note joins it.
fn sag(more: &str, held: u8, message: [u8; 3]) -> f64 {
    let set = set(&format!("{FLOWS}{more}"));
    let mut rig = on_wind(Rig::on(|_| Some(set.path(FILE))));
    rig.click("Wind: Flexible");
    for id in rig.console().organ().definition.controls.ids() {
        rig.session.draw(id, true);
    }
    let [before, after] = [[0x90, held, 100], message].map(|message| {
        rig.play(&[message], 2.0);
        frequency(&listen(&mut rig, 1.0))
    });
    1200.0 * (after / before).log2()
}

#[test]
fn pipes_draw_their_stated_flows_and_answer_as_their_layers_say() {
    // A flute answers by 0.7 cents, and flexible wind sags by 4% under the whole chord.
    assert_near(sag("", 60, [0x90, 64, 100]), -0.7 * 4.0 * 3.0 / 8.0, 0.02);
    // Half the flow is a quarter of the pressure, so this is 2 cents for each percent, and half of that.
    let stated =
        "Pipe a=4 b=1 d=61 r=5 t=1|Layer a=4 b=4 d=Y u=50 v=150 x=50|Attack a=4 b=4 c=1 d=4|";
    assert_near(sag(stated, 61, [0x90, 67, 100]), -4.0 * 4.0 / 8.0, 0.02);
}

#[test]
fn a_pipe_draws_on_the_division_whose_chest_it_stands_on() {
    let sag = |chest: u32| {
        let swell = format!(
            "Keyboard a=2 b=Second d=3 h=13 i=60 x=2|Division a=2 b=Swell|KeyAction a=2 d=2|\
             Switch a=2 b=Other k=1|Stop a=2 b=Bass c=2 d=2|StopRank a=2 d=2|Rank a=2 b=Bass|\
             Pipe a=4 b=2 r={chest} t=8 u=1|Layer a=4 b=4 d=Y h=-200|Attack a=4 b=4 c=2 d=4|"
        );
        sag(&swell, 60, [0x91, 60, 100])
    };
    assert!(sag(6).abs() < 0.01);
    assert_near(sag(5), -0.7 * 4.0 * 8.0 / 16.0, 0.02);
}
