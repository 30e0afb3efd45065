//! Tells voices that share a key from a key-down that was sent twice, by reading ahead.
//!
//! Each key-up answers the latest key-down that has none yet, and a key-down that is never answered
//! holds nothing. The key then gets all its key-ups at once when its last voice ends, so that the
//! engine has nothing to guess.

use std::collections::HashMap;

use super::Cue;
use crate::engine::Event;

/// So many key-ups at once on one channel are a sequencer lifting every key, down or not.
const SWEEP_KEYS: usize = 48;

#[derive(Clone, Copy, PartialEq)]
enum Stroke {
    Down {
        is_answered: bool,
    },
    Up,
    /// It ends every voice.
    AllUp,
}

pub(super) fn pair(events: &mut Vec<(f64, Cue)>) {
    let mut times = vec![1; events.len()];
    for strokes in strokes_by_key(events).values_mut() {
        answer(strokes);
        lift_before_repeating(strokes, events);
        let (mut voices, mut key_downs) = (0usize, 0);
        for &(place, stroke) in strokes.iter() {
            match stroke {
                Stroke::Down { is_answered } => {
                    (voices, key_downs) = (voices + usize::from(is_answered), key_downs + 1);
                }
                Stroke::Up if voices > 1 => (voices, times[place]) = (voices - 1, 0),
                Stroke::Up | Stroke::AllUp => {
                    if matches!(events[place].1, Cue::Event(Event::Note { .. })) {
                        times[place] = key_downs.max(1);
                    }
                    (voices, key_downs) = (0, 0);
                }
            }
        }
    }
    let repeated = |(event, times)| std::iter::repeat_n(event, times);
    *events = std::mem::take(events).into_iter().zip(times).flat_map(repeated).collect();
}

/// What happens to each key of each channel, with its places among the events.
fn strokes_by_key(events: &[(f64, Cue)]) -> HashMap<(u8, u8), Vec<(usize, Stroke)>> {
    let mut lifted: HashMap<_, u128> = HashMap::new();
    for (seconds, cue) in events {
        if let Some(Event::Note { channel, note, velocity: 0 }) = cue.event() {
            *lifted.entry((channel, seconds.to_bits())).or_default() |= 1 << note;
        }
    }
    let mut keys: HashMap<_, Vec<_>> = HashMap::new();
    for (place, (seconds, cue)) in events.iter().enumerate() {
        let Some(event) = cue.event() else { continue };
        match event {
            Event::Note { channel, note, velocity } => {
                let is_sweep =
                    || lifted[&(channel, seconds.to_bits())].count_ones() as usize >= SWEEP_KEYS;
                let stroke = match velocity {
                    0 if is_sweep() => Stroke::AllUp,
                    0 => Stroke::Up,
                    _ => Stroke::Down { is_answered: false },
                };
                keys.entry((channel, note)).or_default().push((place, stroke));
            }
            Event::Controller { channel, number: 120 | 123..=127, .. } => {
                for (_, strokes) in keys.iter_mut().filter(|((each, _), _)| *each == channel) {
                    if strokes.last().is_some_and(|(_, last)| *last != Stroke::AllUp) {
                        strokes.push((place, Stroke::AllUp));
                    }
                }
            }
            _ => {}
        }
    }
    keys
}

fn answer(strokes: &mut [(usize, Stroke)]) {
    let mut open = Vec::new();
    for index in 0..strokes.len() {
        match strokes[index].1 {
            Stroke::Down { .. } => open.push(index),
            Stroke::Up => {
                if let Some(down) = open.pop() {
                    strokes[down].1 = Stroke::Down { is_answered: true };
                }
            }
            Stroke::AllUp => open.clear(),
        }
    }
}

/// Where tracks share a channel, a repeated note may come before the key-up of the last one, at the
/// same time. The two change places, so that the pipe speaks again, if each note has an end.
fn lift_before_repeating(strokes: &mut [(usize, Stroke)], events: &mut [(f64, Cue)]) {
    const VOICE: Stroke = Stroke::Down { is_answered: true };
    for index in 2..strokes.len() {
        let [held, repeat, up] = [2, 1, 0].map(|back| strokes[index - back]);
        if [held.1, repeat.1, up.1] == [VOICE, VOICE, Stroke::Up]
            && events[repeat.0].0 == events[up.0].0
        {
            events.swap(repeat.0, up.0);
            (strokes[index - 1].1, strokes[index].1) = (Stroke::Up, VOICE);
        }
    }
}
