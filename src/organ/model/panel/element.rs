//! One thing on a panel, and how it looks.

use serde::Serialize;

use super::catalogue::PictureId;
use super::link::PanelLink;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
pub(crate) struct PixelRect {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

impl PixelRect {
    pub(crate) fn contains(self, [x, y]: [f32; 2]) -> bool {
        let is_within =
            |at: f32, from: i32, length: i32| (0.0..length as f32).contains(&(at - from as f32));
        is_within(x, self.x, self.width) && is_within(y, self.y, self.height)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ElementKind {
    /// A picture or a piece of wood.
    Image,
    Label,
    Stop,
    Coupler,
    Tremulant,
    Switch,
    Piston,
    /// A swell pedal, a fader or the crescendo.
    Enclosure,
    Key,
    /// One of the setter's buttons.
    Setter,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct PanelElement {
    pub kind: ElementKind,
    pub rect: PixelRect,
    /// What a tooltip or a screen reader calls it, if its link does not say.
    pub name: String,
    /// None for bare text, one for what stands still, off and on for a button or a key, and the stages from shut
    /// to open for a pedal.
    pub faces: Vec<Face>,
    pub text: Option<PanelText>,
    /// `None` if it takes no clicks.
    pub mouse: Option<MouseArea>,
    pub link: PanelLink,
}

impl PanelElement {
    /// The face for a position from 0 (off or shut) to 1.
    pub(crate) fn face(&self, position: f32) -> Option<&Face> {
        let value = (127.0 * position).round() as u8;
        self.faces.iter().find(|face| value <= face.up_to).or(self.faces.last())
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Face {
    /// It is never stretched, but cropped or tiled to fill its element. `None` for one of the format's own.
    pub picture: Option<PictureId>,
    /// The pixel of the picture that lies at the element's top left.
    pub tile_offset: [i32; 2],
    /// What is drawn if there is no picture, or it cannot be read.
    pub stand_in: StandIn,
    /// The highest position, of 127, that shows it. For a button's off it is 63.
    pub up_to: u8,
}

/// A look in Plenum's own style, which fills its element.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum StandIn {
    /// For decoration that is not missed.
    Nothing,
    Wood {
        colour: [u8; 3],
        is_upright: bool,
    },
    /// Round if its element is about square, and else a tablet. Dark text is readable on it in either state.
    Drawstop {
        colour: [u8; 3],
        is_on: bool,
    },
    Piston {
        colour: [u8; 3],
        is_on: bool,
    },
    Plate {
        colour: [u8; 3],
    },
    /// In a dark recess, from 0 (shut) to 1. It is a slider if its element is much longer than wide.
    Pedal {
        colour: [u8; 3],
        opening: f32,
    },
    Key {
        shape: KeyShape,
        colour: [u8; 3],
        is_down: bool,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum KeyShape {
    /// It leaves room at its top left and its top right for the sharps that are there, whatever is drawn first.
    Natural {
        has_sharps: [bool; 2],
    },
    Sharp,
    PedalNatural,
    PedalSharp,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum TextAlignment {
    Start,
    Centre,
    End,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct PanelText {
    pub text: String,
    /// On the panel. Without a size it is the point that the text is aligned to.
    pub rect: PixelRect,
    /// Across and down.
    pub alignment: [TextAlignment; 2],
    /// The width at which it wraps, at spaces.
    pub wrap: Option<i32>,
    /// The family that the set asks for.
    pub font: String,
    /// The size of an em.
    pub pixels: f32,
    pub is_bold: bool,
    pub is_italic: bool,
    pub colour: [u8; 3],
}

/// Where an element takes clicks, on the panel.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct MouseArea {
    pub rect: PixelRect,
    /// Unless it is 0, only within so much of the point that lies so far right of and below the top left.
    pub radius: i32,
    /// Where areas overlap, the lowest takes the click, and of equals the first.
    pub precedence: i32,
    /// For a pedal: whether dragging up opens it.
    pub opens_upwards: bool,
}

impl MouseArea {
    pub(crate) fn of(rect: PixelRect) -> Self {
        Self { rect, radius: 0, precedence: 0, opens_upwards: true }
    }

    pub(crate) fn contains(self, [x, y]: [f32; 2]) -> bool {
        let radius = self.radius as f32;
        let distance = (x - self.rect.x as f32 - radius).hypot(y - self.rect.y as f32 - radius);
        self.rect.contains([x, y]) && (self.radius == 0 || distance <= radius)
    }
}
