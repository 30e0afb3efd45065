//! Keys, stops, couplers, switches and pistons.

use plenum::engine::Event;
use plenum::organ::CouplerKind::{Bass, Melody, Normal, UnisonOff};
use plenum::organ::*;

use super::player::{Player, peak};
use super::workshop::*;

const NO_CHAIN: Chaining = Chaining {
    unison: false,
    upward_intermanual: false,
    downward_intermanual: false,
    upward_intramanual: false,
    downward_intramanual: false,
};

/// Rank 0, 1 and 2 drawn on the three manuals, with the couplers that `add` makes.
fn three_manuals<T>(add: impl FnOnce(&mut Workshop) -> T) -> (Player, T) {
    let mut workshop = Workshop::new();
    for manual in 0..3 {
        let rank = workshop.rank();
        let stop = workshop.stop(manual, &[&rank]);
        workshop.organ.definition.controls[stop].engaged = true;
    }
    let added = add(&mut workshop);
    (workshop.play(), added)
}

#[test]
fn channels_play_the_manuals_in_order_and_any_other_plays_the_first() {
    let (mut player, ()) = three_manuals(|_| ());
    assert_eq!(
        player.down(1, 50).down(2, 51).down(9, 52).down(0, 20).pipes(),
        [(0, 52), (1, 50), (2, 51)]
    );
    assert_eq!(
        player.set(|settings| settings.channels.0[9] = Some(ManualId(2))).pipes(),
        [(1, 50), (2, 51), (2, 52)]
    );
}

#[test]
fn transposing_under_a_held_key_moves_it_and_does_not_hang_it() {
    let (mut player, ()) = three_manuals(|_| ());
    assert_eq!(
        player.down(0, 60).wait(0.1).set(|settings| settings.transpose = -2).pipes(),
        [(0, 58)]
    );
    player.up(0, 60).wait(0.3).assert_ended();
}

#[test]
fn a_short_octave_sends_keys_to_other_pipes() {
    let (mut player, ()) = three_manuals(|workshop| {
        let map = &mut workshop.organ.definition.manuals[ManualId(0)].note_map;
        (map[40], map[37]) = (36, 0);
    });
    assert_eq!(player.down(0, 40).down(0, 37).pipes(), [(0, 36)]);
}

#[test]
fn both_ranks_of_a_stop_sound_and_both_stop_at_key_up() {
    let mut workshop = Workshop::new();
    let ranks = [workshop.rank(), workshop.rank()];
    let stop = workshop.stop(0, &[&ranks[0], &ranks[1]]);
    let mut player = workshop.play();
    assert_eq!(player.down(0, 60).pipes(), []);
    assert_eq!(player.draw(stop).pipes(), [(0, 60), (1, 60)]);
    player.up(0, 60).wait(0.3).assert_ended();
}

#[test]
fn a_pipe_reached_twice_sounds_once_until_the_last_lets_go() {
    let mut workshop = Workshop::new();
    let rank = workshop.rank();
    let (unison, octave) = (workshop.stop(0, &[&rank]), workshop.stop(0, &[&rank[12..]]));
    let mut player = workshop.play();
    assert_eq!(
        player.draw(unison).draw(octave).down(0, 48).down(0, 60).pipes(),
        [(0, 48), (0, 60), (0, 72)]
    );
    assert_eq!(player.up(0, 60).pipes(), [(0, 48), (0, 60)]);
    assert_eq!(player.retire(octave).pipes(), [(0, 48)]);
}

#[test]
fn couplers_act_at_once_on_held_keys_and_lose_notes_beyond_the_compass() {
    let (mut player, [unison, octave]) = three_manuals(|workshop| {
        [0, 12].map(|shift| workshop.coupler(Normal, [0, 1], shift, NO_CHAIN))
    });
    player.down(0, 60).down(0, 90).wait(0.1);
    assert_eq!(player.draw(unison).pipes(), [(0, 60), (0, 90), (1, 60), (1, 90)]);
    assert_eq!(player.retire(unison).draw(octave).pipes(), [(0, 60), (0, 90), (1, 72)]);
}

#[test]
fn unison_off_keeps_only_a_manuals_own_keys_from_its_stops() {
    let (mut player, controls) = three_manuals(|workshop| {
        [(UnisonOff, [0, 0], 0), (Normal, [0, 0], 12), (Normal, [1, 0], 0)]
            .map(|(kind, manuals, shift)| workshop.coupler(kind, manuals, shift, NO_CHAIN))
    });
    controls.into_iter().for_each(|control| _ = player.draw(control));
    assert_eq!(player.down(0, 60).down(1, 50).pipes(), [(0, 50), (0, 72), (1, 50)]);
}

#[test]
fn a_coupled_key_travels_on_only_as_its_own_coupler_allows() {
    for (chaining, expected) in [
        (NO_CHAIN, vec![(0, 60), (1, 60)]),
        (Chaining { unison: true, ..NO_CHAIN }, vec![(0, 60), (1, 60), (2, 60)]),
        (Chaining { upward_intramanual: true, ..NO_CHAIN }, vec![(0, 60), (1, 60), (1, 72)]),
        (Chaining { downward_intermanual: true, ..NO_CHAIN }, vec![(0, 60), (1, 60), (2, 48)]),
    ] {
        let (mut player, controls) = three_manuals(|workshop| {
            let couplers = [
                ([0, 1], 0, chaining),
                ([1, 2], 0, NO_CHAIN),
                ([1, 1], 12, NO_CHAIN),
                ([1, 2], -12, NO_CHAIN),
            ];
            couplers.map(|(manuals, shift, chaining)| {
                workshop.coupler(Normal, manuals, shift, chaining)
            })
        });
        controls.into_iter().for_each(|control| _ = player.draw(control));
        assert_eq!(player.down(0, 60).pipes(), expected);
    }
}

#[test]
fn couplers_in_a_circle_neither_hang_nor_hold_a_key() {
    let (mut player, controls) = three_manuals(|workshop| {
        [[0, 1], [1, 2], [2, 0]].map(|manuals| workshop.coupler(Normal, manuals, 0, CHAIN_ALL))
    });
    controls.into_iter().for_each(|control| _ = player.draw(control));
    assert_eq!(player.down(1, 60).pipes(), [(0, 60), (1, 60), (2, 60)]);
    player.up(1, 60).wait(0.3).assert_ended();
}

#[test]
fn bass_and_melody_couplers_follow_the_outer_voices() {
    let (mut player, [bass, melody]) = three_manuals(|workshop| {
        [(Bass, 1), (Melody, 2)].map(|(kind, to)| workshop.coupler(kind, [0, to], 0, CHAIN_ALL))
    });
    let coupled = |player: &mut Player| -> Vec<_> {
        player.pipes().into_iter().filter(|(rank, _)| *rank > 0).collect()
    };
    assert_eq!(
        coupled(player.down(0, 60).down(0, 48).down(0, 72).draw(bass).draw(melody)),
        [(1, 48), (2, 72)]
    );
    assert_eq!(coupled(player.down(0, 46).up(0, 48)), [(1, 46), (2, 72)]);
    // Legato inwards, the coupler follows; a voice that merely ends does not pass it on.
    assert_eq!(coupled(player.down(0, 70).up(0, 72)), [(1, 46), (2, 70)]);
    assert_eq!(coupled(player.up(0, 46)), [(2, 70)]);
    assert_eq!(coupled(player.down(0, 50)), [(1, 50), (2, 70)]);
}

#[test]
fn switch_logic_follows_its_truth_tables() {
    use Function::*;
    for (function, by_inputs_on) in
        [(And, [0, 0, 1]), (Or, [0, 1, 1]), (Nand, [1, 1, 0]), (Nor, [1, 0, 0]), (Xor, [0, 1, 0])]
    {
        let (mut player, [first, second]) = three_manuals(|workshop| {
            let inputs = [(); 2].map(|()| workshop.switch(ControlKind::Switch));
            let definition = &mut workshop.organ.definition;
            definition.stops[StopId(0)].switch = definition
                .switches
                .push(Switch { function, inputs: inputs.map(|(_, switch)| switch).into() });
            inputs.map(|(control, _)| control)
        });
        let heard = [
            player.down(0, 60).pipes().len(),
            player.draw(second).pipes().len(),
            player.draw(first).pipes().len(),
        ];
        assert_eq!(heard, by_inputs_on, "{function:?}");
    }
}

#[test]
fn a_piston_sets_only_its_own_stops_and_cancel_spares_those_that_ask() {
    let (mut player, piston) = three_manuals(|workshop| {
        let definition = &mut workshop.organ.definition;
        definition.controls[ControlId(2)].after_cancel = None;
        definition.combinations.push(Combination {
            name: "1".to_owned(),
            manual: None,
            states: vec![(ControlId(0), false), (ControlId(1), true)],
        })
    });
    player.retire(ControlId(1)).down(0, 60).down(1, 60).down(2, 60);
    assert_eq!(player.send(Event::Combination(piston)).pipes(), [(1, 60), (2, 60)]);
    assert_eq!(player.send(Event::Cancel).pipes(), [(2, 60)]);
}

#[test]
fn the_sustain_pedal_holds_its_own_channel_even_through_all_notes_off() {
    let (mut player, ()) = three_manuals(|_| ());
    assert_eq!(
        player
            .controller(0, 64, 127)
            .down(0, 60)
            .down(0, 62)
            .down(1, 60)
            .up(0, 60)
            .up(1, 60)
            .pipes(),
        [(0, 60), (0, 62)]
    );
    assert_eq!(
        player.down(1, 64).controller(0, 123, 0).controller(1, 123, 0).pipes(),
        [(0, 60), (0, 62)]
    );
    player.controller(0, 64, 0).wait(0.3).assert_ended();
}

#[test]
fn all_sound_off_choke_and_panic_leave_no_release() {
    let stoppers = [
        Event::Controller { channel: 0, number: 120, value: 0 },
        Event::Choke { channel: 0, note: 60 },
        Event::Panic,
    ];
    for event in stoppers {
        let mut player = Workshop::of(&sound(vec![steady(500.0)], vec![dying(500.0)])).play();
        player.controller(0, 64, 127).down(0, 60).wait(0.5).send(event).wait(0.015).assert_ended();
    }
}

#[test]
fn a_blower_sounds_without_keys_until_noises_are_off_or_a_panic() {
    let mut workshop = Workshop::new();
    let blower = workshop.effect(&sound(vec![steady(100.0)], vec![dying(100.0)]), true);
    let bells = workshop.effect(&sound(vec![steady(900.0)], Vec::new()), false);
    let mut player = workshop.play();
    let heard = |player: &mut Player| player.wait(0.02).hears([100.0, 900.0]);
    assert_eq!(heard(player.draw(blower).draw(bells)), [true, true]);
    assert_eq!(heard(player.set(|settings| settings.noises = false)), [false, true]);
    assert_eq!(heard(player.set(|settings| settings.noises = true)), [true, true]);
    assert_eq!(heard(player.send(Event::Panic)), [false, false]);
    assert_eq!(heard(player.down(0, 60)), [true, true]);
}

#[test]
fn an_effect_stop_drawn_after_all_sound_off_needs_no_key_to_sound() {
    let mut workshop = Workshop::new();
    let bells = workshop.effect(&sound(vec![steady(900.0)], Vec::new()), false);
    let mut player = workshop.play();
    assert_eq!(player.wait(0.1).controller(0, 120, 0).wait(0.1).draw(bells).hears([900.0]), [true]);
}

#[test]
fn a_tracker_delay_postpones_both_start_and_stop_to_the_frame() {
    let play = |delay_ms| {
        let mut workshop = Workshop::of(&sound(vec![steady(500.0)], vec![dying(500.0)]));
        workshop.organ.definition.pipes.iter_mut().for_each(|pipe| pipe.delay_ms = delay_ms);
        let mut player = workshop.play();
        [player.down(0, 60).listen(0.3), player.up(0, 60).listen(0.2)].concat()
    };
    let (prompt, late) = (play(0.0), play(25.0));
    assert_eq!(peak(&late[..1200]), 0.0);
    assert!(prompt.iter().zip(&late[1200..]).all(|(prompt, late)| (prompt - late).abs() < 1e-6));
}
