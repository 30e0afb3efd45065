//! Values as people type them, in a host, in the editor or after `--set`. It is not for the audio
//! thread.

/// Other ways to write a unit, with how many of the unit each is.
const SPELLINGS: [(&str, &[(&str, f32)]); 4] = [
    ("Hz", &[("hertz", 1.0), ("khz", 1000.0)]),
    ("ms", &[("msec", 1.0), ("s", 1000.0), ("sec", 1000.0)]),
    ("cents", &[("cent", 1.0), ("ct", 1.0), ("c", 1.0), ("¢", 1.0)]),
    ("semitones", &[("semitone", 1.0), ("semi", 1.0), ("st", 1.0)]),
];

/// A finite number, with a decimal point or comma, and with or without the unit.
pub(crate) fn number(text: &str, unit: &str) -> Option<f32> {
    let plain = |letter| match letter {
        ',' => '.',
        '−' | '–' => '-',
        _ => letter.to_ascii_lowercase(),
    };
    let text: String = text.chars().map(plain).collect();
    let end = text.trim_end_matches(|letter: char| !letter.is_ascii_digit() && letter != '.').len();
    let (figure, written, unit) = (text[..end].trim(), text[end..].trim(), unit.trim());
    let scale = if written.is_empty() || written.eq_ignore_ascii_case(unit) {
        1.0
    } else {
        let (_, others) = SPELLINGS.iter().find(|(each, _)| *each == unit)?;
        others.iter().find(|(each, _)| *each == written)?.1
    };
    let (sign, digits) = figure.split_at(usize::from(figure.starts_with(['+', '-'])));
    let value: f32 = format!("{sign}{}", digits.trim_start()).parse().ok()?;
    Some(value * scale).filter(|value| value.is_finite())
}

/// A [`number`] without a fraction.
pub(crate) fn whole_number(text: &str, unit: &str) -> Option<i32> {
    number(text, unit).filter(|value| value.fract() == 0.0).map(|value| value as i32)
}

/// Whether the text says on or off.
pub(in crate::control) fn switch(text: &str) -> Option<bool> {
    match word(text).as_str() {
        "on" | "true" | "1" => Some(true),
        "off" | "false" | "0" => Some(false),
        _ => None,
    }
}

/// The text as the words of choices are spelled: `Werckmeister III` is `werckmeister3`.
pub(crate) fn word(text: &str) -> String {
    let text = text.trim().to_lowercase();
    let (name, number) = text.strip_suffix("iii").map_or((&*text, ""), |name| (name, "3"));
    // A hyphen joins words, but in front it is a sign.
    let is_joint = |&(at, letter): &(usize, char)| {
        letter.is_whitespace() || at > 0 && matches!(letter, '-' | '_')
    };
    let letters = name.char_indices().filter(|each| !is_joint(each)).map(|(_, letter)| letter);
    letters.chain(number.chars()).collect()
}
