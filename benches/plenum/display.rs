//! What the display costs the audio thread with one frame alone, and with the copy of the output
//! that the longer frames need: `cargo bench --bench plenum display/tap`.
//!
//! Only the tap is timed, so no voices dilute the ratio. The two take turns on one tap, so that a
//! change in the machine's speed reaches both.

use std::hint::black_box;
use std::time::Instant;

use plenum::dsp::Window;
use plenum::engine::SPAN;
use plenum::engine::monitor::{self, Analysis};

/// The audio frames between two readings of the view: whole frames of every size.
const STRETCH: usize = 4096;
const ROUNDS: usize = 4000;

pub fn benchmarks() {
    if !std::env::args().any(|argument| argument == "display/tap") {
        return;
    }
    let mut random = fastrand::Rng::with_seed(0);
    let noise = Vec::from_iter((0..2 * SPAN).map(|_| random.f32() - 0.5));
    let (left, right) = noise.split_at(SPAN);
    println!("\nFrame  ns a frame: alone  with the copy  Ratio");
    for size in Analysis::SIZES {
        let (mut tap, mut view) = monitor::pair();
        tap.set_analysis(Analysis::new(size, Window::Sine));
        view.watch(true);
        // The stock of frames holds less than a stretch of the smallest.
        let stretch = STRETCH.min(32 * size);
        let mut times = [Vec::new(), Vec::new()];
        for round in 0..2 * ROUNDS {
            view.want_audio(round % 2 == 1);
            let started = Instant::now();
            for _ in 0..stretch / SPAN {
                tap.feed(black_box(left), black_box(right), 48_000.0);
            }
            times[round % 2].push(1e9 * started.elapsed().as_secs_f64() / stretch as f64);
            while black_box(view.next_frame()).is_some() {}
            for block in view.audio() {
                black_box(block);
            }
        }
        let [alone, with_copy] = times.map(|mut times| {
            times.sort_by(f64::total_cmp);
            times[ROUNDS / 2]
        });
        println!("{size:>5}{alone:>19.2}{with_copy:>15.2}{:>7.3}", with_copy / alone);
    }
}
