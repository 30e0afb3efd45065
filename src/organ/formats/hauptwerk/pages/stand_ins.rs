//! What is drawn for a picture that comes with Hauptwerk, or that the set lacks.

use super::placement::PageRole;
use crate::organ::model::panel::{ElementKind, KeyShape, PanelLink, StandIn};

const IVORY: [u8; 3] = [0xf3, 0xec, 0xd9];
const COUPLER_CREAM: [u8; 3] = [0xe9, 0xd9, 0xae];
const PALE_GREEN: [u8; 3] = [0xd5, 0xe0, 0xc8];
const PALE_ROSE: [u8; 3] = [0xec, 0xcd, 0xc2];
/// For what works nothing.
const STONE: [u8; 3] = [0xa8, 0xa2, 0x96];
const BOXWOOD: [u8; 3] = [0xdd, 0xbd, 0x88];
const BRASS: [u8; 3] = [0xb9, 0x9a, 0x5b];
const OAK: [u8; 3] = [0xb4, 0x86, 0x4e];
const MAHOGANY: [u8; 3] = [0x58, 0x32, 0x1e];
const WALNUT: [u8; 3] = [0x3e, 0x28, 0x1a];
const EBONY: [u8; 3] = [0x1e, 0x19, 0x16];
const INK: [u8; 3] = [0x20, 0x1a, 0x14];

/// What a picture is taken to be of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PictureMotif {
    Unknown,
    Wood([u8; 3], bool),
    Drawstop([u8; 3]),
    Piston([u8; 3]),
    Plate([u8; 3]),
    Pedal([u8; 3]),
    Key(KeyShape),
    /// A wind gauge's frame, which bears its text, and its needle.
    Gauge,
    Needle,
}

impl PictureMotif {
    pub(super) const BACKGROUND: Self = Self::Wood(WALNUT, false);
    pub(super) const LABEL: Self = Self::Plate(IVORY);

    /// The file's name counts only for Hauptwerk's own: a set's `stops.png` may be a whole jamb.
    pub(super) fn of(role: &PageRole, file: &str, is_standard: bool) -> Self {
        let name = file.rsplit('/').next().unwrap_or(file).to_ascii_lowercase();
        let says = |word: &str| is_standard && name.contains(word);
        let is_dead = matches!(role.link, PanelLink::Dead(_));
        let colour = match role.kind {
            _ if is_dead => STONE,
            _ if says("wood") => BOXWOOD,
            _ if says("-red") => PALE_ROSE,
            ElementKind::Coupler => COUPLER_CREAM,
            ElementKind::Tremulant | ElementKind::Switch => PALE_GREEN,
            _ => IVORY,
        };
        match (role.key, role.kind) {
            (Some(shape), _) => Self::Key(shape),
            (_, ElementKind::Enclosure) => Self::Pedal(if is_dead { STONE } else { OAK }),
            _ if says("expressionpedal") => Self::Pedal(OAK),
            _ if says("background") && says("vertical") => Self::Wood(MAHOGANY, true),
            _ if says("background") => Self::BACKGROUND,
            (_, ElementKind::Image) if says("listitemblack") => Self::Wood(EBONY, false),
            _ if says("button") || says("piston") => Self::Piston(colour),
            _ if says("stop") => Self::Drawstop(colour),
            (_, ElementKind::Image) if says("needle") => Self::Needle,
            (_, ElementKind::Image) if says("wind") => Self::Gauge,
            (_, ElementKind::Image) if says("listitem") || name.contains("label") => Self::LABEL,
            (_, ElementKind::Image) => Self::Unknown,
            (_, ElementKind::Piston | ElementKind::Setter) => Self::Piston(colour),
            _ => Self::Drawstop(colour),
        }
    }

    /// For a set that tells no size.
    pub(super) fn usual_size(self) -> [i32; 2] {
        match self {
            Self::Unknown | Self::Wood(..) => [1, 1],
            Self::Drawstop(_) | Self::Needle => [66, 66],
            Self::Piston(_) => [38, 38],
            Self::Plate(_) => [78, 22],
            Self::Pedal(_) => [46, 87],
            Self::Key(KeyShape::Natural { .. }) => [12, 52],
            Self::Key(KeyShape::Sharp) => [6, 28],
            Self::Key(_) => [12, 70],
            Self::Gauge => [132, 132],
        }
    }

    /// `position` is from 0 (off or shut) to 1.
    pub(super) fn stand_in(self, position: f32) -> StandIn {
        let is_on = position > 0.5;
        match self {
            Self::Unknown | Self::Gauge => StandIn::Nothing,
            Self::Wood(colour, is_upright) => StandIn::Wood { colour, is_upright },
            Self::Drawstop(colour) => StandIn::Drawstop { colour, is_on },
            Self::Piston(colour) => StandIn::Piston { colour, is_on },
            Self::Needle => StandIn::Piston { colour: BRASS, is_on: false },
            Self::Plate(colour) => StandIn::Plate { colour },
            Self::Pedal(colour) => StandIn::Pedal { colour, opening: position },
            Self::Key(shape) => {
                let colour = match shape {
                    KeyShape::Natural { .. } => IVORY,
                    KeyShape::PedalNatural => OAK,
                    KeyShape::Sharp | KeyShape::PedalSharp => EBONY,
                };
                StandIn::Key { shape, colour, is_down: is_on }
            }
        }
    }
}

/// Relative luminance, near enough.
fn luminance(colour: [u8; 3]) -> f32 {
    let [red, green, blue] = colour.map(|it| (f32::from(it) / 255.0).powf(2.2));
    0.2126 * red + 0.7152 * green + 0.0722 * blue
}

/// The colour of a text if it can be read on a stand-in, and else one that can.
pub(super) fn readable(colour: [u8; 3], on: StandIn) -> [u8; 3] {
    const LEAST_CONTRAST: f32 = 4.5;
    let ground = match on {
        StandIn::Nothing | StandIn::Pedal { .. } => EBONY,
        StandIn::Wood { colour, .. }
        | StandIn::Drawstop { colour, .. }
        | StandIn::Piston { colour, .. }
        | StandIn::Plate { colour }
        | StandIn::Key { colour, .. } => colour,
    };
    let contrast = |colour| {
        let ratio = (luminance(colour) + 0.05) / (luminance(ground) + 0.05);
        ratio.max(ratio.recip())
    };
    match contrast(colour) >= LEAST_CONTRAST {
        true => colour,
        false if contrast(INK) > contrast(IVORY) => INK,
        false => IVORY,
    }
}
