//! What the names in a set say about its parts, in the languages that sets come in.

use crate::organ::model::spelling;

#[rustfmt::skip]
const NOISES: &[&str] = &[
    "noise", "blower", "motor", "moteur", "action", "tracker",  "keyclick", "key click",
    "key attack", "key release", "geräusch", "gerausch", "geraeusch", "gebläse", "geblaese",
    "traktur", "tractuur", "bruit", "soufflerie", "ventilat", "rumor", "ruido", "geluid", "szum",
    "dmuchaw", "hałas", "fläkt",
];
/// Words that end in one of these mean noise and nothing else.
#[rustfmt::skip]
const PLAIN_NOISES: &[&str] = &[
    "noise", "noises", "click", "clicks", "geräusch", "geräusche", "gerausch", "gerausche",
    "geraeusch", "geraeusche", "bruit", "bruits", "rumore", "rumori", "ruido", "ruidos", "geluid",
    "geluiden", "szum", "szumy", "hałas",
];
/// What else the name of a noise is made of.
#[rustfmt::skip]
const NOISE_COMPANY: &[&str] = &[
    "key", "keys", "keyboard", "attack", "release", "down", "press", "stop", "stops", "drawstop",
    "sound", "sounds", "effect", "effects", "manual", "pedal", "great", "swell", "choir", "solo",
    "positiv", "positif", "clavier", "tasten", "spiel", "register", "wind", "front", "rear",
    "close", "direct", "diffuse", "organ",
];
/// The families of speaking stops.
#[rustfmt::skip]
const SPEECH: &[&str] = &[
    "flute", "flûte", "flöte", "flote", "fluit", "flet", "flaut", "princip", "prinzip", "diapason",
    "montre", "prestant", "octav", "oktav", "bourdon", "bordun", "gedac", "gedec", "gedek", "gamb",
    "viol", "salici", "dulci", "celest", "mixt", "cornet", "quint", "naza", "nasa", "trump",
    "tromp", "trombo", "posaun", "oboe", "hautbois", "clarin", "horn", "regal", "tuba", "fagot",
    "bass", "harp", "cembal", "clavec", "piano", "carillon", "string", "reed", "pipe",
];

#[rustfmt::skip]
const EFFECTS: &[&str] = &[
    "zimbel", "cymbel", "cimbel", "cymbal", "stern", "étoile", "nachtigal", "nachtegaal",
    "nightingale", "rossignol", "usignol", "vogel", "bird", "cuckoo", "kuckuck", "drum", "pauke",
    "trommel", "tambour", "timpan", "thunder", "orage", "glock", "chime", "gong", "campan",
];

const TREMULANTS: &[&str] = &["trem", "vibrato"];
const COUPLERS: &[&str] = &["coupl", "koppel", "tirasse"];
/// These name a noise only where no key plays it: microphones are called ambient too.
const BACKGROUNDS: &[&str] = &["ambien", "wind", "room"];

#[rustfmt::skip]
const SWELLS: &[&str] = &[
    "swell", "schwell", "zwel", "sväll", "svell", "expres", "espres", "ekspres", "récit", "recit",
    "box", "boîte", "boite", "kasten", "jalous", "żaluz", "shutter", "shade",
];
#[rustfmt::skip]
const LEVELS: &[&str] = &[
    "volum", "lautst", "pegel", "level", "fader", "gain", "master", "głośn", "micro", "mikro",
    "perspe", "surround", "ambien", "diffus", "direct", "direkt", "distant", "reverb",
];
/// These name a microphone only as words of their own.
#[rustfmt::skip]
const PLACES: &[&str] = &[
    "mic", "mics", "vol", "mix", "close", "near", "far", "front", "rear", "dry", "wet", "room",
    "hall", "nave", "nah", "fern",
];
#[rustfmt::skip]
const CANCELS: &[&str] = &[
    "cancel", "annul", "clear", "reset", "absteller", "auslös", "rückst", "lösch", "oplos", "kasow",
];
const SHORT_CANCELS: &[&str] =
    &["0", "c", "gc", "can", "canc", "off", "ab", "aus", "af", "nul", "null"];

fn mentions(name: &str, words: &[&str]) -> bool {
    let name = spelling::fold(name);
    words.iter().any(|word| name.contains(word))
}

fn words(name: &str) -> Vec<String> {
    let words = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(spelling::fold).collect()
}

fn has_word(name: &str, wanted: &[&str]) -> bool {
    words(name).iter().any(|word| wanted.contains(&word.as_str()))
}

/// How far a name goes to show that a stop is the blower, or the sound of the action.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::organ) enum Noisiness {
    /// "Flute 8'".
    None,
    /// A speaking stop's name with such a word in it: "Tracker Flute 8'".
    Incidental,
    /// "Motorette", "Flute 8' key noise": it is a noise if it has no pitch.
    Possible,
    /// "Key noise Chaire": it is a noise if it has no pitch or is on from the start.
    Likely,
    /// "Key action".
    Certain,
}

pub(in crate::organ) fn noisiness(name: &str) -> Noisiness {
    if !mentions(name, NOISES) {
        return Noisiness::None;
    }
    let words = words(name);
    let is_denied = has_word(name, &["no", "with", "without", "mit", "ohne", "avec", "sans"]);
    let ends_so = |word: &str, ends: &[&str]| ends.iter().any(|end| word.ends_with(end));
    let is_plain = !is_denied && words.iter().any(|word| ends_so(word, PLAIN_NOISES));
    let is_length = |word: &String| ["2", "4", "8", "16", "32"].contains(&word.as_str());
    let has_length = words.iter().any(is_length) && name.contains(['\'', '’', '′']);
    let is_machinery = |word: &String| {
        let stem = word.trim_end_matches(char::is_numeric);
        let is_known = |it: &&str| [stem, stem.trim_end_matches('s')].contains(it);
        stem.chars().count() <= 3 && !mentions(stem, SPEECH)
            || NOISES.iter().chain(NOISE_COMPANY).any(is_known)
            || ends_so(stem, PLAIN_NOISES)
            || ends_so(stem, &["traktur", "tractuur", "gebläse", "werk", "ventilator"])
    };
    match (has_length || mentions(name, SPEECH) || names_effect(name) || is_denied, is_plain) {
        (true, false) => Noisiness::Incidental,
        (true, true) => Noisiness::Possible,
        (false, true) if words.iter().all(is_machinery) => Noisiness::Certain,
        (false, true) => Noisiness::Likely,
        (false, false) if words.iter().all(is_machinery) && !words.iter().any(is_length) => {
            Noisiness::Certain
        }
        (false, false) => Noisiness::Possible,
    }
}

/// The sound of the room or of the wind.
pub(in crate::organ) fn names_background(name: &str) -> bool {
    mentions(name, BACKGROUNDS) && !names_effect(name)
}

/// Bells, birds and drums.
pub(in crate::organ) fn names_effect(name: &str) -> bool {
    mentions(name, EFFECTS)
}

pub(in crate::organ) fn names_tremulant(name: &str) -> bool {
    mentions(name, TREMULANTS)
}

pub(in crate::organ) fn names_coupler(name: &str) -> bool {
    mentions(name, COUPLERS)
}

pub(in crate::organ) fn names_swell(name: &str) -> bool {
    mentions(name, SWELLS)
}

/// A level, a microphone or a noise.
pub(in crate::organ) fn names_fader(name: &str) -> bool {
    mentions(name, LEVELS) || has_word(name, PLACES) || noisiness(name) > Noisiness::Possible
}

pub(in crate::organ) fn names_cancel(name: &str) -> bool {
    mentions(name, CANCELS) || has_word(name, SHORT_CANCELS) || spelling::fold(name) == "g.c."
}

/// Whether a fader, rank or knob is named for the blower or the sounds of the action.
pub(in crate::organ) fn names_noise(name: &str) -> bool {
    noisiness(name) > Noisiness::Possible
}
