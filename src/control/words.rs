//! How notes, stops and quantities are written.

use crate::dsp::{hertz_of, note_of};

use std::path::Path;

use crate::control::{Button, Console, ConsolePart, Piston, Source, Target, USER_DIVISIONALS};
use crate::organ::{CombinationId, ControlKind, Definition, ManualId};

/// The twelve notes, C first.
pub const NOTES: [&str; 12] = ["C", "C♯", "D", "E♭", "E", "F", "F♯", "G", "G♯", "A", "B♭", "B"];

/// In the order of the parameter. The Scala file follows.
pub const TEMPERAMENTS: [&str; 8] = [
    "Original",
    "Equal",
    "Quarter-comma meantone",
    "Werckmeister III",
    "Kirnberger III",
    "Vallotti",
    "Young",
    "Pythagorean",
];

const HALVES: [&str; 10] =
    ["bass", "treble", "b", "d", "diskant", "discant", "basse", "dessus", "bas", "tiple"];

/// A MIDI note, with middle C as C4.
pub fn note(note: i32) -> String {
    format!("{}{}", NOTES[note.rem_euclid(12) as usize], note.div_euclid(12) - 1)
}

/// The frequency of a MIDI note in equal temperament at 440 Hz.
pub fn note_hz(note: f32) -> f32 {
    hertz_of(note.into()) as f32
}

/// A frequency with its nearest note.
pub fn pitch(hz: f32) -> String {
    let exact = note_of(hz.into()) as f32;
    let cents = signed(100.0 * (exact - exact.round()), 0);
    format!("{}  ·  {} {cents} ct", frequency(hz), note(exact.round() as i32))
}

/// A frequency in Hz or kHz.
pub fn frequency(hz: f32) -> String {
    if hz < 999.5 { format!("{hz:.0} Hz") } else { format!("{:.2} kHz", hz / 1000.0) }
}

/// A number with a plus or a true minus, unless it rounds to zero.
pub fn signed(value: f32, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    let is_zero = digits.bytes().all(|digit| matches!(digit, b'0' | b'.'));
    let sign = if value < 0.0 { "−" } else { "+" };
    if is_zero { digits } else { format!("{sign}{digits}") }
}

/// An amount of memory.
pub fn bytes(bytes: u64) -> String {
    match bytes as f64 / 1e6 {
        megabytes @ ..0.9995 => format!("{:.0} kB", (1000.0 * megabytes).ceil()),
        megabytes @ ..9.95 => format!("{megabytes:.1} MB"),
        megabytes @ ..999.5 => format!("{megabytes:.0} MB"),
        megabytes => format!("{:.1} GB", megabytes / 1000.0),
    }
}

/// A number of things, such as "1 stop" or "3 stops".
pub fn count(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// The name of a division, or of the group of controls that belong to none.
pub fn division(organ: &Definition, manual: Option<ManualId>) -> &str {
    manual.map_or("Accessories", |manual| &organ.manuals[manual].name)
}

/// A part of the console, told from others of its name by its division.
pub fn target(console: &Console, target: Target) -> String {
    let (organ, layout) = (console.definition(), console.layout());
    let within = |manual, name| format!("{}/{name}", division(organ, manual));
    match target {
        Target::Control(id) => within(organ.controls[id].manual, &layout.controls[id].label),
        Target::Swell(id) if organ.is_fader(id) => {
            format!("Fader {}", layout.enclosure_labels[id])
        }
        Target::Swell(id) => format!("Swell pedal {}", layout.enclosure_labels[id]),
        Target::Button(Button::User(slot)) => format!("Combination {}", slot + 1),
        Target::Button(Button::Cancel) => "General cancel".into(),
        Target::Button(Button::Piston(id)) => match organ.combinations[id].manual {
            None => format!("General {}", layout.pistons[id].label),
            manual => format!("Divisional {}", within(manual, &layout.pistons[id].label)),
        },
    }
}

/// The same for any part.
pub fn part(console: &Console, part: ConsolePart) -> String {
    let layout = console.layout();
    match part {
        ConsolePart::Target(it) => target(console, it),
        ConsolePart::Piston(Piston::Button(it)) => target(console, Target::Button(it)),
        ConsolePart::Piston(Piston::Divisional(manual, slot)) => format!(
            "Own divisional {}/{}",
            division(console.definition(), Some(manual)),
            own_divisional(slot)
        ),
        ConsolePart::Piston(Piston::Reversible(index)) => {
            format!("Reversible {}", layout.reversibles[index].0)
        }
        ConsolePart::Piston(Piston::Undo) => "Undo".into(),
        ConsolePart::Piston(Piston::Previous) => "Previous step".into(),
        ConsolePart::Piston(Piston::Next) => "Next step".into(),
        ConsolePart::Piston(Piston::Insert) => "Insert step".into(),
        ConsolePart::Piston(Piston::Delete) => "Delete step".into(),
        ConsolePart::Piston(Piston::LevelDown) => "Memory level down".into(),
        ConsolePart::Piston(Piston::LevelUp) => "Memory level up".into(),
        ConsolePart::Set => "Set".into(),
        ConsolePart::Keyboard(id) => format!("Keys of {}", console.definition().manuals[id].name),
        ConsolePart::Crescendo => "Crescendo pedal".into(),
        ConsolePart::Step => "Go to step".into(),
        ConsolePart::Mute(id) => format!("Mute {}", layout.enclosure_labels[id]),
    }
}

/// A memory level, with its name if it has one.
pub fn level(console: &Console, level: usize) -> String {
    match console.level_name(level) {
        name if name.is_empty() => format!("Level {level}"),
        name => format!("{level}: {name}"),
    }
}

/// What one of the user's divisionals is engraved with, which no set uses for its own.
pub fn own_divisional(slot: usize) -> &'static str {
    ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x"].get(slot).unwrap_or(&"?")
}

/// One manual's divisionals, or the generals that follow the user's first twelve, each with its
/// engraving. `further` are those of the user's that are shown beyond the usual.
pub fn pistons(
    console: &Console,
    further: &[Piston],
    manual: Option<ManualId>,
) -> Vec<(Piston, String)> {
    let (organ, faces) = (&console.organ().definition, &console.layout().pistons);
    let is_own = |&id: &_| organ.combinations[id].manual == manual && faces[id].is_shown;
    let own = organ.combinations.ids().filter(is_own);
    // The set's generals stand beside the user's combinations, which go by bare numbers.
    let text = |id: CombinationId| match faces[id].label.parse::<u32>() {
        Ok(number) if manual.is_none() => format!("P{number}"),
        _ => faces[id].label.clone(),
    };
    let further = further.iter().filter(|&&it| console.manual_of(it) == manual);
    let further = further.filter_map(|&piston| match piston {
        Piston::Divisional(_, slot) => Some((piston, own_divisional(slot).to_owned())),
        Piston::Button(Button::User(slot)) => Some((piston, (slot + 1).to_string())),
        _ => None,
    });
    let own = own.map(|id| (Button::Piston(id).into(), text(id)));
    let mut texts = Vec::new();
    match manual {
        Some(manual) => {
            let first = (0..USER_DIVISIONALS)
                .map(|it| (Piston::Divisional(manual, it), own_divisional(it).to_owned()));
            texts.extend(own.chain(first).chain(further));
        }
        None => {
            let reversibles = console.layout().reversibles.iter().zip(0..);
            let reversibles =
                reversibles.map(|((name, _), it)| (Piston::Reversible(it), name.clone()));
            texts.extend(further.chain(own).chain(reversibles));
        }
    }
    texts
}

/// The last part of a path, without the 40-digit hash in the name of a GrandOrgue package.
pub fn file(path: &Path) -> String {
    let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
    let is_hash =
        |hash: &str| hash.len() == 40 && hash.bytes().all(|digit| digit.is_ascii_hexdigit());
    match name.strip_suffix(".orgue").and_then(|stem| stem.rsplit_once('-')) {
        Some((stem, hash)) if is_hash(hash) => format!("{stem}.orgue"),
        _ => name.into_owned(),
    }
}

/// The file that an organ comes from.
pub fn source(source: &Source) -> String {
    source.path.as_deref().map_or("the built-in organ".into(), file)
}

/// A control's name and size. A coupler's numerals are manuals, and stay in its name.
pub fn control_engraving(label: &str, kind: ControlKind) -> (String, String) {
    match kind {
        ControlKind::Stop => engraving(label),
        _ => (label.replace('\'', "′"), String::new()),
    }
}

/// A stop's name as it is engraved: the name proper, and its footage or number of ranks.
pub fn engraving(name: &str) -> (String, String) {
    // Which half of a divided stop it is goes with the size, where it cannot be crowded out.
    let last = name.rsplit(' ').next().unwrap_or_default();
    let half = last.trim_matches(['(', ')']);
    if HALVES.contains(&half.to_lowercase().as_str()) && last.len() < name.len() {
        let (name, size) = engraving(&name[..name.len() - last.len()]);
        if !size.is_empty() || half != last {
            return (name, format!("{size} {half}").trim().to_owned());
        }
    }
    let words: Vec<&str> = name.split_whitespace().collect();
    let is_ranks = |word: &str| word.chars().all(|letter| "IVX-–".contains(letter));
    let is_figure = |word: &str| word.starts_with(|first: char| first.is_numeric());
    let is_unit = |word: &str| ["'", "′", "’", "ft", "ft.", "fach", "rangs", "rgs"].contains(&word);
    let is_size = |word: &&&str| is_figure(word) || is_ranks(word) || is_unit(word);
    let sized = words.iter().skip(1).rev().take_while(is_size).count();
    let (name, size) = words.split_at(words.len() - sized);
    let mut size = size.join(" ").replace(['\'', '’'], "′");
    for (plain, fraction) in [("1/3", "⅓"), ("2/3", "⅔"), ("3/5", "⅗"), ("1/5", "⅕"), ("1/2", "½")]
    {
        size = size.replace(&format!(" {plain}"), fraction);
    }
    (name.join(" "), size)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stops_size_is_engraved_under_its_name() {
        for (written, name, size) in [
            ("Flûte Harm. 8'", "Flûte Harm.", "8′"),
            ("Nazard 2 2/3'", "Nazard", "2⅔′"),
            ("Plein jeu III-V", "Plein jeu", "III-V"),
            ("Mixtur 4 fach", "Mixtur", "4 fach"),
            ("Principal 8' (treble)", "Principal", "8′ treble"),
            ("Trompete 8' Bass", "Trompete", "8′ Bass"),
            ("Sub Bass", "Sub Bass", ""),
            ("Tremblant", "Tremblant", ""),
            ("8'", "8'", ""),
            ("", "", ""),
        ] {
            assert_eq!(engraving(written), (name.into(), size.into()));
        }
    }

    #[test]
    fn a_frequency_is_named_by_its_nearest_note() {
        assert_eq!(pitch(440.0), "440 Hz  ·  A4 0 ct");
        assert_eq!(pitch(1320.0), "1.32 kHz  ·  E6 +2 ct");
        assert_eq!(pitch(256.0), "256 Hz  ·  C4 −38 ct");
    }
}
