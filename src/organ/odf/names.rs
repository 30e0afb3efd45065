//! What the names in a set say about its stops and switches, in the languages that sets come in.

use crate::organ::text;

#[rustfmt::skip]
const NOISES: &[&str] = &[
    "noise", "blower", "motor", "moteur", "action", "tracker",  "keyclick", "key click",
    "key attack", "key release", "geräusch", "gerausch", "geraeusch", "gebläse", "geblaese",
    "traktur", "tractuur", "bruit", "soufflerie", "ventilat", "rumor", "ruido", "geluid", "szum",
    "dmuchaw", "hałas", "fläkt",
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

fn mentions(name: &str, words: &[&str]) -> bool {
    let name = text::fold(name);
    words.iter().any(|word| name.contains(word))
}

/// The blower, or the sound of the action.
pub(super) fn names_noise(name: &str) -> bool {
    mentions(name, NOISES)
}

/// The sound of the room or of the wind.
pub(super) fn names_background(name: &str) -> bool {
    mentions(name, BACKGROUNDS) && !names_effect(name)
}

/// Bells, birds and drums.
pub(super) fn names_effect(name: &str) -> bool {
    mentions(name, EFFECTS)
}

pub(super) fn names_tremulant(name: &str) -> bool {
    mentions(name, TREMULANTS)
}

pub(super) fn names_coupler(name: &str) -> bool {
    mentions(name, COUPLERS)
}
