//! A long load can be played before it is over.

use plenum::control::{Input, Session};
use plenum::organ::PipeId;

use crate::editor::rig::eventually;
use crate::engine::player::{peak, roughness};
use crate::hosts::bundles;
use crate::hosts::trap::forbid_allocation;
use crate::organ::kit::Wav;
use crate::organ::kit::{Set, odf};

#[test]
fn the_drawn_stops_play_first_and_their_notes_go_on_while_the_rest_arrive() {
    let cache = tempfile::tempdir().unwrap();
    bundles::alone(&[("PLENUM_CACHE", cache.path())], || {
        // The stop that is not drawn comes first in the definition, and has 310 MB.
        let (set, long) = (
            Set::new(),
            Wav { loops: vec![[4800, 2_399_999]], ..Wav::tone(50.0, 2_500_000) }.bytes(),
        );
        let mut more =
            "[Manual001]|NumberOfStops=2|Stop001=002|Stop002=001|NumberOfLogicalKeys=62|\
            [Stop002]|Name=Large|NumberOfLogicalPipes=62|NumberOfAccessiblePipes=62"
                .to_owned();
        for pipe in 1..=62 {
            set.write(&format!("{pipe}.wav"), &long);
            more += &format!("|Pipe{pipe:03}={pipe}.wav");
        }
        let (session, mut player) = Session::new(Some(set.write("it.organ", odf(&more))));
        crate::hosts::obliging::set(&session, "detune", 0.0);
        let loaded =
            || session.console().map_or(0, |it| it.organ().sounds.iter().flatten().count());
        let mut play = |inputs: &[(usize, Input)]| {
            let [mut left, mut right] = [[0.0; 4800]; 2];
            forbid_allocation(|| {
                player.process(&mut [[&mut left, &mut right]], inputs.iter().copied())
            });
            left
        };
        session.start();
        eventually("the first stage", || loaded() > 0);
        assert!(loaded() == 3 && session.is_loading());
        assert!(session.console().unwrap().organ().sounds[PipeId(0)].is_none());
        let before = play(&[(0, Input::Midi([0x90, 60, 127]))]);
        session.wait(None);
        assert_eq!((loaded(), session.error()), (65, None));
        let heard = [before, play(&[]), play(&[])].concat();
        assert!(peak(&heard[9600..]) > 0.08 && roughness(&heard[100..], 0.01) < 1e-4);

        // It fits the budget, and so needs its files no more.
        session.draw(plenum::organ::ControlId(0), true);
        drop(set);
        assert!((0..100).all(|_| roughness(&play(&[]), 0.01) > 1e-4));
        assert_eq!(player.engine().instrument().unwrap().late_voices(), 0);
    });
}
