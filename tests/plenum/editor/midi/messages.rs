//! The last messages, and the rest that the window keeps while a console chatters.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use egui_kittest::kittest::Queryable;

use super::{OCTAVE_ON, chapel, click, exchange, send};
use crate::editor::rig::{Rig, eventually};

#[test]
fn each_message_is_listed_with_whether_it_was_used() {
    let mut rig = chapel();
    send(&mut rig, &[&[0x90, 60, 100], &[0xFE], OCTAVE_ON, OCTAVE_ON]);
    rig.click("MIDI");
    let rows = ["F0 31 2F 70 01 F7", "Not used", "note 60 on channel 1 at 100", "Used"];
    assert!(rows.map(|it| rig.rect(it).top()).is_sorted());
    assert_eq!(rig.ui.query_all_by_label("The host").count(), 2);
}

fn await_rest(rig: &mut Rig, wakes: &AtomicUsize, chatter: &[&[u8]]) {
    rig.ui.remove_cursor();
    eventually("rest", || {
        rig.ui.run_steps(10);
        let before = wakes.load(Relaxed);
        for message in chatter.iter().cycle().take(6) {
            exchange(rig, message);
            std::thread::sleep(Duration::from_millis(20));
        }
        wakes.load(Relaxed) == before && !rig.ui.ctx.has_requested_repaint()
    });
}

#[test]
fn the_window_rests_through_chatter_and_half_a_lesson_and_wakes_for_news() {
    let (mut rig, wakes) = (chapel(), Arc::new(AtomicUsize::new(0)));
    let counter = Arc::clone(&wakes);
    rig.ui.ctx.set_request_repaint_callback(move |_| _ = counter.fetch_add(1, Relaxed));
    let assert_wakes = |rig: &mut Rig, message| {
        let before = wakes.load(Relaxed);
        exchange(rig, message);
        eventually("a repaint", || wakes.load(Relaxed) > before);
    };
    await_rest(&mut rig, &wakes, &[&[0xF8], &[0xB0, 20, 1], &[0xB0, 20, 2]]);
    rig.click("MIDI");
    await_rest(&mut rig, &wakes, &[&[0xF8], &[0xFE], &[0xF0, 0x7D, 0x00, 0xF7]]);
    assert_wakes(&mut rig, &[0xB0, 20, 3]);

    click(&mut rig, "Learn the stops,Console");
    send(&mut rig, &[&[0xC0, 1]]);
    assert!(rig.label("Learning ").unwrap().ends_with("Now put it in again."));
    await_rest(&mut rig, &wakes, &[&[0xF8]]);
    assert_wakes(&mut rig, &[0xC0, 1]);
}
