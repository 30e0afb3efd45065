//! Merges the tracks of a file, and turns their ticks into seconds.

use super::chunks::MidiFile;
use super::damage::{Damage, Damages};
use super::track::Message;

const DEFAULT_MICROSECONDS_PER_BEAT: u32 = 500_000;
/// Stands in for a time division of 0.
const GUESSED_TICKS_PER_BEAT: u16 = 96;
/// A longer pause is damage, unless the file is otherwise sound and has music after it.
const LONGEST_PAUSE_SECONDS: f64 = 3600.0;

/// Every message, in order of time.
pub(super) fn in_seconds<'a>(file: MidiFile<'a>, damages: &mut Damages) -> Vec<(f64, Message<'a>)> {
    let (mut merged, mut start) = (Vec::new(), 0);
    for track in file.tracks {
        merged.extend(track.messages.into_iter().map(|(tick, message)| (start + tick, message)));
        if file.is_sequential {
            start = merged.last().map_or(0, |(tick, _)| *tick);
        }
    }
    merged.sort_by_key(|(tick, _)| *tick);
    let mut division = file.division;
    if !tick_seconds(division, DEFAULT_MICROSECONDS_PER_BEAT).is_finite() {
        damages.note(Damage::Division);
        division = GUESSED_TICKS_PER_BEAT;
    }
    let last_played = merged.iter().rposition(|(_, each)| matches!(each, Message::Channel(_)));
    // The last change of tempo: its tick, its time, and the length of a tick from then on.
    let mut tempo = (0, 0.0, tick_seconds(division, DEFAULT_MICROSECONDS_PER_BEAT));
    let (mut before, is_damaged) = (0.0, damages.count() > 0);
    let timed = merged.into_iter().enumerate().map(|(place, (tick, message))| {
        let mut seconds = tempo.1 + (tick - tempo.0) as f64 * tempo.2;
        if seconds - before > LONGEST_PAUSE_SECONDS && (is_damaged || Some(place) > last_played) {
            damages.note(Damage::Pause);
            (seconds, tempo) = (before, (tick, before, tempo.2));
        }
        if let Message::Tempo(beat) = message {
            tempo = (tick, seconds, tick_seconds(division, beat));
        }
        before = seconds;
        (seconds, message)
    });
    timed.collect()
}

/// A division is ticks a beat, or a negative count of frames a second and ticks a frame.
fn tick_seconds(division: u16, microseconds_per_beat: u32) -> f64 {
    let [frames, ticks] = division.to_be_bytes();
    match frames as i8 {
        0.. => f64::from(microseconds_per_beat) / 1e6 / f64::from(division),
        -29 => 1.001 / (30.0 * f64::from(ticks)),
        frames => 1.0 / (-f64::from(frames) * f64::from(ticks)),
    }
}
