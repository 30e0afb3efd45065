//! Both ends of the display, driven from one thread.

use std::f64::consts::PI;

use super::link::{AUDIO_BLOCKS, FRAMES};
use super::*;
use crate::dsp::Window;

const RATE: f32 = 48_000.0;

/// A full-scale sine at the centre of a bin.
fn tone(bin: usize, size: usize, length: usize) -> Vec<f32> {
    (0..length).map(|n| (PI * (bin as f64 + 0.5) * n as f64 / size as f64).sin() as f32).collect()
}

fn drain(view: &mut View) -> Vec<Frame> {
    std::iter::from_fn(|| view.next_frame().cloned()).collect()
}

fn ends(view: &mut View) -> Vec<u64> {
    drain(view).iter().map(|frame| frame.end).collect()
}

#[test]
fn a_full_scale_sine_in_opposite_phase_reads_0_db_at_every_size_and_window() {
    let (mut tap, mut view) = pair();
    view.watch(true);
    for (size, window) in Analysis::SIZES.iter().flat_map(|&size| Window::ALL.map(|w| (size, w))) {
        tap.set_analysis(Analysis::new(size, window));
        let left = tone(size / 3, size, 4 * size);
        tap.feed(&left, &Vec::from_iter(left.iter().map(|sample| -sample)), RATE);
        let frames = drain(&mut view);
        assert_eq!(frames.len(), 3);
        for frame in frames {
            assert_eq!((frame.size(), frame.analysis.window()), (size, window));
            assert!(frame.magnitude_db(size / 3).abs() < 0.01);
            assert!(frame.magnitude_db(size / 3 + 20) < -60.0);
        }
    }
}

#[test]
fn the_block_size_does_not_change_the_frames() {
    let audio = tone(40, 1000, 5000);
    let [whole, single, odd] = [5000, 1, 37].map(|block| {
        let (mut tap, mut view) = pair();
        view.watch(true);
        for block in audio.chunks(block) {
            tap.feed(block, block, RATE);
        }
        Vec::from_iter(drain(&mut view).iter().map(|frame| (frame.end, frame.mdct(1).to_vec())))
    });
    assert_eq!(Vec::from_iter(whole.iter().map(|frame| frame.0)), [2048, 3072, 4096]);
    assert!(whole == single && whole == odd);
}

#[test]
fn unwatched_it_makes_no_frames_but_keeps_time() {
    let (mut tap, mut view) = pair();
    tap.feed(&[1.0; 3000], &[1.0; 3000], RATE);
    assert!(view.next_frame().is_none());
    view.watch(true);
    tap.feed(&[0.0; 2048], &[0.0; 2048], RATE);
    let frame = view.next_frame().unwrap();
    assert_eq!((frame.end, frame.magnitude_db(0)), (5048, Frame::FLOOR_DB));
}

#[test]
fn a_slow_view_loses_frames_and_then_catches_up() {
    let (mut tap, mut view) = pair();
    view.watch(true);
    tap.set_analysis(Analysis::new(64, Window::Sine));
    tap.feed(&[0.0; 6400], &[0.0; 6400], RATE);
    assert_eq!(ends(&mut view).len(), FRAMES);
    tap.feed(&[0.0; 128], &[0.0; 128], RATE);
    assert_eq!(ends(&mut view), [6464, 6528]);
}

#[test]
fn watching_again_shows_nothing_stale() {
    let (mut tap, mut view) = pair();
    view.watch(true);
    tap.feed(&[1.0; 4096], &[1.0; 4096], RATE);
    view.watch(false);
    view.watch(true);
    assert!(view.next_frame().is_none() && view.current().is_none());
}

#[test]
fn the_audio_comes_whole_at_any_block_size_and_only_when_it_is_wanted() {
    let (left, right) = (tone(40, 1000, 1024), tone(7, 1000, 1024));
    for length in [1024, 1, 37] {
        let (mut tap, mut view) = pair();
        view.watch(true);
        tap.feed(&[1.0; 300], &[1.0; 300], RATE);
        view.want_audio(true);
        tap.feed(&[1.0; 100], &[1.0; 100], RATE);
        view.watch(false);
        tap.feed(&[1.0; 600], &[1.0; 600], RATE);
        assert_eq!(view.audio().count(), 0);
        view.watch(true);
        for (left, right) in left.chunks(length).zip(right.chunks(length)) {
            tap.feed(left, right, RATE);
        }
        let blocks = Vec::from_iter(view.audio());
        assert_eq!(Vec::from_iter(blocks.iter().map(|it| it.end)), [1256, 1512, 1768, 2024]);
        let channel = |side: usize| Vec::from_iter(blocks.iter().flat_map(|it| it.channels[side]));
        assert!(channel(0) == left && channel(1) == right);
    }
}

#[test]
fn a_slow_view_loses_audio_and_sees_the_jump() {
    let (mut tap, mut view) = pair();
    view.watch(true);
    view.want_audio(true);
    let audio = vec![0.0; (AUDIO_BLOCKS + 3) * AudioBlock::FRAMES];
    tap.feed(&audio, &audio, RATE);
    assert_eq!(view.audio().count(), AUDIO_BLOCKS);
    tap.feed(&[0.0; AudioBlock::FRAMES], &[0.0; AudioBlock::FRAMES], RATE);
    assert_eq!(view.audio().next().unwrap().end as usize, audio.len() + AudioBlock::FRAMES);
}
