//! An image set at its place on a page, with what it shows and works.

use crate::organ::formats::hauptwerk::schema::XmlColumn;
use crate::organ::formats::hauptwerk::tables::XmlRow;
use crate::organ::model::panel::{ElementKind, KeyShape, PanelLink};

/// No position or length is larger, so their sums cannot overflow.
const FARTHEST: f64 = 100_000.0;

pub(super) fn pixels(row: XmlRow, field: XmlColumn) -> i32 {
    row.within(field, -FARTHEST, FARTHEST).map_or(0, |number| number.round() as i32)
}

/// Which pictures of its set it shows, by their indices.
#[derive(Clone, Copy)]
pub(super) enum ShownImages {
    Still(i32),
    /// Off and on.
    Switched([i32; 2]),
    /// A switch that never moves in Plenum.
    Stuck {
        index: i32,
        is_on: bool,
    },
    /// The stages of its set, or else this picture.
    Staged(i32),
    /// The one stage for a value.
    Resting {
        index: i32,
        value: u8,
    },
}

#[derive(Clone)]
pub(super) struct PageRole {
    pub kind: ElementKind,
    pub name: String,
    pub link: PanelLink,
    pub images: ShownImages,
    pub is_clickable: bool,
    pub opens_upwards: bool,
    pub key: Option<KeyShape>,
}

impl PageRole {
    pub(super) fn still(index: i32) -> Self {
        Self {
            kind: ElementKind::Image,
            name: String::new(),
            link: PanelLink::None,
            images: ShownImages::Still(index),
            is_clickable: false,
            opens_upwards: true,
            key: None,
        }
    }

    pub(super) fn is_sharp(&self) -> bool {
        matches!(self.key, Some(KeyShape::Sharp | KeyShape::PedalSharp))
    }
}

pub(super) struct PlacedImage {
    /// Generated keys have none.
    pub instance: Option<u32>,
    pub set: u32,
    pub layer: i32,
    pub corner: [i32; 2],
    /// The width and the height that it is repeated to.
    pub tiled: [Option<i32>; 2],
    pub role: PageRole,
}
