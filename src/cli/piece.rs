//! The short piece that plays when no MIDI file is given: a four-part chorale in G major.
//!
//! It depends on nothing, so that the build tasks can include it too. The first phrase is on the
//! great, the second answers on the swell, and the third returns to the great.

const GREAT: u8 = 0;
const SWELL: u8 = 1;
const PEDAL: u8 = 2;

const BEAT_SECONDS: f64 = 0.56;
/// The silence before a key that is struck again, and between phrases.
const REPEAT_GAP_SECONDS: f64 = 0.07;
const BREATH_SECONDS: f64 = 0.2;
/// From this beat on, each is longer than the one before by [`SLOWING`] of a beat.
const SLOW_FROM_BEAT: f64 = 18.0;
const SLOWING: f64 = 0.06;

/// The manual, and soprano, alto, tenor and bass as notes: a name, an octave, and after a colon
/// the length in half beats if it is not one beat. The feet play the bass.
const PHRASES: [(u8, [&str; 4]); 3] = [
    // G D Em G/B D7/A G D, to a half close.
    (
        GREAT,
        [
            "B4 A4 G4 D5 C5 B4 A4:4",
            "G4 F#4 E4 G4 F#4 G4:4 F#4",
            "D4:4 B3 D4:4 D4 D4:4",
            "G3 D3 E3 B2 A2 G2 D3:4",
        ],
    ),
    // G D/F# Em Am6 Em/B B7 Em, to the relative minor.
    (
        SWELL,
        [
            "B4 D5 B4 C5 B4 A4 G4:4",
            "G4 A4 G4 F#4 G4 F#4 E4:4",
            "D4:4 E4:6 D#4 B3:4",
            "G3 F#3 E3 A2 B2:4 E3:4",
        ],
    ),
    // C G/B Am7 D7/A G Am7/C D D7 G, home.
    (
        GREAT,
        [
            "E5 D5 C5 B4 A4:6 G4:8",
            "G4:5 F#4:1 G4 G4:4 F#4 D4:8",
            "C4 D4 E4:1 D4:3 E4 D4:3 C4:1 B3:8",
            "C3 B2 A2 G2 C3 D3:4 G2:8",
        ],
    ),
];

/// The piece as MIDI messages with their times in seconds, in order. Channel 1 is the great,
/// 2 the swell and 3 the pedal.
pub fn messages() -> Vec<(f64, [u8; 3])> {
    let mut messages = Vec::new();
    let mut phrase_start = 0.0;
    for (manual, parts) in PHRASES {
        let mut beat = phrase_start;
        for (part, channel) in parts.into_iter().zip([manual, manual, manual, PEDAL]) {
            beat = phrase_start;
            let mut notes = part.split(' ').map(parse).peekable();
            while let Some((key, beats)) = notes.next() {
                let gap = match notes.peek() {
                    None => BREATH_SECONDS,
                    Some(&(next, _)) if next == key => REPEAT_GAP_SECONDS,
                    Some(_) => 0.0,
                };
                messages.push((seconds(beat), [0x90 | channel, key, 100]));
                beat += beats;
                messages.push((seconds(beat) - gap, [0x80 | channel, key, 0]));
            }
        }
        phrase_start = beat;
    }
    // At one instant, keys rise before others fall.
    messages.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    messages
}

fn seconds(beat: f64) -> f64 {
    BEAT_SECONDS * (beat + SLOWING / 2.0 * (beat - SLOW_FROM_BEAT).max(0.0).powi(2))
}

/// The MIDI note and the beats of a note such as `F#4:1`.
fn parse(note: &str) -> (u8, f64) {
    const SEMITONES_FROM_A_TO_G: [u8; 7] = [9, 11, 0, 2, 4, 5, 7];
    let (name, halves) = note.split_once(':').unwrap_or((note, "2"));
    let name = name.as_bytes();
    let octave = name[name.len() - 1] - b'0';
    let semitone = SEMITONES_FROM_A_TO_G[usize::from(name[0] - b'A')] + u8::from(name[1] == b'#');
    (12 * (octave + 1) + semitone, f64::from(halves.as_bytes()[0] - b'0') / 2.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The key that a part holds in each half beat.
    fn halves(part: &str) -> Vec<i32> {
        let held = |(key, beats): (u8, f64)| vec![i32::from(key); (2.0 * beats) as usize];
        part.split(' ').map(parse).flat_map(held).collect()
    }

    #[test]
    fn the_parts_end_together_never_cross_and_move_in_no_parallel_fifths_or_octaves() {
        for (_, parts) in PHRASES {
            let parts = parts.map(halves);
            for (index, upper) in parts.iter().enumerate() {
                for lower in &parts[index + 1..] {
                    assert_eq!(upper.len(), lower.len());
                    for now in 1..upper.len() {
                        let [before, after] = [now - 1, now].map(|at| upper[at] - lower[at]);
                        let perfect = before % 12 == after % 12 && [0, 7].contains(&(after % 12));
                        assert!(after > 0 && !(perfect && upper[now] != upper[now - 1]), "{now}");
                    }
                }
            }
        }
    }

    #[test]
    fn every_key_goes_down_and_up_in_turn() {
        let mut held = std::collections::HashSet::new();
        for (_, [status, key, _]) in messages() {
            let place = (status & 15, key);
            assert!(if status >= 0x90 { held.insert(place) } else { held.remove(&place) });
        }
        assert!(held.is_empty());
    }
}
