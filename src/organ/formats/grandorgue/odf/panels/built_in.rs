//! The sizes of GrandOrgue's own pictures, and the colours of Plenum's stand-ins for them.

use crate::organ::formats::grandorgue::ini::Section;

pub(super) type Rgb = [u8; 3];

pub(super) const DRAWSTOP_SIZE: [i32; 2] = [65, 65];
pub(super) const PISTON_SIZE: [i32; 2] = [32, 32];
pub(super) const ENCLOSURE_SIZE: [i32; 2] = [46, 61];

const IVORY: Rgb = rgb(0xF2EAD3);
const EBONY: Rgb = rgb(0x1E1B19);
const KEY_WOOD: Rgb = rgb(0xD9A85F);
const GREY: Rgb = rgb(0xBFC0C2);
const GREEN: Rgb = rgb(0xC5D8B8);

/// The mean colours of the woods 1, 3 and so on. Each even one is the one before, turned.
const WOODS: [u32; 32] = [
    0x361A13, 0x4B1A13, 0x6B3427, 0x692413, 0x681A19, 0x5B3A15, 0x7C5616, 0x9B762D, 0xA47316,
    0xB17016, 0x2E1C0F, 0x331E0F, 0x52381F, 0x73502D, 0x724F3F, 0xFBF4D0, 0x1B0E0A, 0xF1BB5F,
    0x50190B, 0x8D3A21, 0xBF581F, 0x631F11, 0x5F2C00, 0xAE7E42, 0xDAB362, 0xBE7D33, 0x370C00,
    0x4F3522, 0x6D4225, 0xEADBC0, 0x272723, 0xD08E53,
];

pub(super) const fn rgb(hex: u32) -> Rgb {
    let [_, red, green, blue] = hex.to_be_bytes();
    [red, green, blue]
}

/// Its colour, and whether its grain is upright.
pub(super) fn wood(panel: Section, part: &str) -> (Rgb, bool) {
    let number = panel.integer(&format!("Disp{part}BackgroundImageNum"), 1..=64).unwrap_or(1);
    (rgb(WOODS[(number as usize - 1) / 2]), number % 2 == 1)
}

/// Later versions of GrandOrgue may add styles, so no likely number is refused.
fn style(section: Section, key: &str) -> i32 {
    section.integer(key, 0..=99).unwrap_or(1)
}

pub(super) fn drawstop(section: Section) -> Rgb {
    match style(section, "DispImageNum") {
        4 | 5 => GREEN,
        7 => rgb(0xF5D65A),
        _ => IVORY,
    }
}

pub(super) fn piston(section: Section) -> Rgb {
    match style(section, "DispImageNum") {
        3 | 4 => IVORY,
        5 => GREY,
        _ => rgb(0xF7F5F0),
    }
}

/// Its size, and its colour unless it is bare text.
pub(super) fn label(section: Section) -> ([i32; 2], Option<Rgb>) {
    let style = style(section, "DispImageNum");
    let size = match style {
        2 | 6 | 9 => [80, 50],
        4 | 8 | 11 => [160, 25],
        5 | 12 => [200, 50],
        13..=15 => [400, 50],
        _ => [80, 25],
    };
    let colour = match style {
        6..=8 => GREY,
        9..=12 => GREEN,
        13..=15 => rgb(0xECE7DC),
        _ => IVORY,
    };
    (size, (style > 0 || section.get("Image").is_some()).then_some(colour))
}

pub(super) fn enclosure(section: Section) -> Rgb {
    match style(section, "EnclosureStyle") {
        2 => rgb(0x8A5A30),
        3 | 4 => rgb(0x55565A),
        _ => rgb(0xA8843F),
    }
}

pub(super) fn key_size(is_pedal: bool, is_sharp: bool) -> [i32; 2] {
    match (is_pedal, is_sharp) {
        (false, false) => [12, 32],
        (false, true) => [6, 19],
        (true, false) => [7, 40],
        (true, true) => [7, 18],
    }
}

/// Of the naturals, and of the sharps.
pub(super) fn key_colours(section: Section, is_pedal: bool) -> [Rgb; 2] {
    let is_wooden = is_pedal || section.flag("DispKeyColourWooden") == Some(true);
    let light = if is_wooden { KEY_WOOD } else { IVORY };
    if section.flag("DispKeyColourInverted") == Some(true) {
        [EBONY, light]
    } else {
        [light, EBONY]
    }
}
