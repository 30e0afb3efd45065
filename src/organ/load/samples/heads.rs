//! The parts of a streamed sound that stay in memory: wherever a voice can start.

use std::ops::Range;

use crate::dsp::ear::bandwidth_hz;
use crate::organ::Sound;
use crate::sample::Recording;
use crate::sample::decode::Header;
use crate::sample::stream::BLOCK_BYTES;

/// The time that the disk has for a voice's first chunk. Whole chunks make it up to twice as long.
const SECONDS: f64 = 0.125;

/// What the heads of a file are expected to take, if it is an attack with a release or not.
pub(in crate::organ::load) fn expected_bytes(header: &Header, has_release: bool) -> u64 {
    let block = BLOCK_BYTES as u64;
    let head = ((SECONDS * header.bytes_a_second as f64) as u64).next_multiple_of(block);
    (if has_release { 2 * head + block } else { head }).min(header.bytes.next_multiple_of(block))
}

fn heads(sound: &Sound) -> impl Iterator<Item = (&Recording, Range<i64>)> {
    // The spectral crossfade's first window opens before the fade does.
    let windows = sound.attacks().iter().filter_map(|choice| {
        let (period, rate) = (choice.attack.tone_period()?, choice.attack.recording.rate);
        let hertz = (f64::from(rate) / period) as f32;
        Some(f64::max(2.0 * period / f64::from(rate), (1.0 / bandwidth_hz(hertz)).into()))
    });
    let before = 1.2 * windows.fold(0.0, f64::max);
    let attacks = sound.attacks().iter().flat_map(move |choice| {
        let (attack, crossover) =
            (&choice.attack, choice.tremulant.and(choice.attack.loops().first()));
        let starts =
            [(attack.start, 0.0)].into_iter().chain(crossover.map(|round| (round.start, before)));
        starts.map(|(start, before)| (&*attack.recording, start, before))
    });
    let releases =
        sound.releases().iter().map(move |it| (&*it.release.recording, it.release.start, before));
    attacks.chain(releases).map(|(recording, start, before)| {
        let frames = |seconds: f64| (seconds * f64::from(recording.rate)) as i64;
        (recording, i64::from(start) - frames(before)..i64::from(start) + frames(SECONDS))
    })
}

/// Has them read, and waits for that.
pub(in crate::organ::load) fn keep(sound: &Sound) {
    let streamed = || heads(sound).filter_map(|(it, frames)| Some((it.pcm.streamed()?, frames)));
    for (streamed, frames) in streamed() {
        streamed.keep(frames, 1.0);
    }
    for (streamed, frames) in streamed() {
        drop(streamed.hold(frames));
    }
}
