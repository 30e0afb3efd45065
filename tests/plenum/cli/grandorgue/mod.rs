//! GrandOrgue's settings files, through `plenum render --settings`.

mod combinations;
mod midi;
pub mod schemes;
mod voicing;
pub mod yaml;

use super::midi::{Heard, Scene, Timed, down};

/// Each move of a console gets so many milliseconds.
const MOVE_MS: u32 = 500;

/// Messages in hexadecimal, with commas between.
pub fn messages(hex: &str) -> Vec<Vec<u8>> {
    let bytes =
        |one: &str| one.split_whitespace().map(|it| u8::from_str_radix(it, 16).unwrap()).collect();
    hex.split(',').filter(|it| !it.is_empty()).map(bytes).collect()
}

/// A section with MIDI events, each as its type and then keys such as `Key=3`. `prefix` is `MIDI` or `MIDISend`.
pub fn events(section: &str, prefix: &str, events: &[&str]) -> String {
    let mut text = format!("[{section}]\nNumberOf{prefix}Events={}\n", events.len());
    for (event, number) in events.iter().zip(1..) {
        for pair in format!("EventType={event}").split(',') {
            let (key, value) = pair.split_once('=').unwrap();
            text += &format!("{prefix}{key}{number:03}={value}\n");
        }
    }
    text
}

/// A section that a program on channel 16 presses. It counts from 0, as on the wire.
pub fn piston(section: &str, program: u8) -> String {
    events(section, "MIDI", &[&format!("ProgramChange,Channel=16,Key={}", program + 1)])
}

impl Scene {
    /// Writes a file, in which `|` ends a line.
    fn settings(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text.replace('|', "\n")).unwrap();
    }

    fn cmb(&self, text: &str) {
        self.settings("my.cmb", &format!("[Organ]|ChurchName=Chapel|{text}"));
    }

    /// Holds middle C on the first channel, and makes one move after another.
    fn moves(&self, file: &str, moves: &[&str], flags: &[&str]) -> (Vec<Vec<u32>>, Heard) {
        let times = (0..).map(|place| place * MOVE_MS);
        let mut timed: Vec<Timed> = vec![down(0, 0)];
        for (hex, time) in moves.iter().zip(times.clone()) {
            timed.extend(messages(hex).into_iter().map(|it| (time, it)));
        }
        let heard =
            self.play(&timed, &[&["--settings", file, "--set", "detune=0"], flags].concat());
        let ends = times.take(moves.len()).map(|time| (time + MOVE_MS - 100) as usize);
        (ends.flat_map(|end| heard.tones([end])).collect(), heard)
    }

    /// Each move must leave its tones sounding. Returns what was printed.
    #[track_caller]
    fn assert_moves(&self, file: &str, moves: &[(&str, &[u32])]) -> String {
        let (hex, expected): (Vec<_>, Vec<_>) = moves.iter().copied().unzip();
        let (tones, heard) = self.moves(file, &hex, &[]);
        assert_eq!(tones, expected, "{}", heard.printed);
        heard.printed
    }
}

#[track_caller]
fn assert_says(printed: &str, words: &[&str]) {
    for word in words {
        assert!(printed.contains(word), "no `{word}` in {printed}");
    }
}
