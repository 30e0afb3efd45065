//! What all elements share: pictures, a rectangle, and the area that takes clicks.

use std::ops::RangeInclusive;

use crate::organ::formats::grandorgue::ini::{Field, Section};
use crate::organ::model::panel::{
    ElementKind, MouseArea, Panel, PanelElement, PictureId, PictureName, PictureShelf, PixelRect,
    StandIn,
};

/// Sums of thousands of these stay far from overflowing.
const REACH: i32 = 2 * Panel::LONGEST_SIDE as i32;
pub(super) const COORDINATES: RangeInclusive<i32> = -REACH..=REACH;
pub(super) const LENGTHS: RangeInclusive<i32> = 0..=REACH;
const LONGEST_PATH: usize = 1024;

/// What a key that may name a picture comes to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum NamedPicture {
    BuiltIn,
    Lacking,
    Found(PictureId, [i32; 2]),
}

impl NamedPicture {
    pub(super) fn read(file: Option<Field>, mask: Option<Field>, shelf: &mut PictureShelf) -> Self {
        let path = |field: Field| match field.value.len() <= LONGEST_PATH {
            true => Some(field.value.to_owned()),
            false => field.reject("long path", "is too long for a file's name"),
        };
        let Some(file) = file else { return Self::BuiltIn };
        let name = path(file).map(|file| PictureName { file, mask: mask.and_then(path) });
        match name.and_then(|name| shelf.picture(name)) {
            Some((id, size)) => Self::Found(id, size.map(|side| side as i32)),
            None => Self::Lacking,
        }
    }

    /// Those for off and for on. `get` looks up `ImageOn` and its like.
    pub(super) fn pair<'a>(
        get: impl Fn(&str) -> Option<Field<'a>>,
        shelf: &mut PictureShelf,
    ) -> [Self; 2] {
        let mask = get("MaskOn");
        [
            Self::read(get("ImageOff"), get("MaskOff").or(mask), shelf),
            Self::read(get("ImageOn"), mask, shelf),
        ]
    }

    pub(super) fn id(self) -> Option<PictureId> {
        if let Self::Found(id, _) = self { Some(id) } else { None }
    }
}

/// That of the first that was found.
pub(super) fn picture_size(pictures: &[NamedPicture]) -> Option<[i32; 2]> {
    pictures
        .iter()
        .find_map(|it| if let NamedPicture::Found(_, size) = *it { Some(size) } else { None })
}

/// The keys `Left`, `Top`, `Width` and `Height` of a rectangle within an element.
#[derive(Clone, Copy)]
pub(super) struct InnerRect([Option<i32>; 4]);

impl InnerRect {
    pub(super) fn read(section: Section, prefix: &str) -> Self {
        Self(
            ["Left", "Top", "Width", "Height"]
                .map(|it| section.integer(&format!("{prefix}{it}"), LENGTHS)),
        )
    }

    /// The size of an element that it just fits into.
    pub(super) fn outer_side(self, axis: usize) -> Option<i32> {
        Some(self.0[axis].unwrap_or(0) + self.0[2 + axis].filter(|&side| side > 0)?)
    }

    /// On the panel. Unless it says otherwise it starts at `inset`, and takes the rest.
    pub(super) fn within(self, outer: PixelRect, inset: i32) -> PixelRect {
        let [left, top, width, height] = self.0;
        let span = |start: Option<i32>, length: Option<i32>, whole: i32| {
            let start = start.unwrap_or(inset).min(whole);
            (start, length.unwrap_or(whole).min(whole - start))
        };
        let ((left, width), (top, height)) =
            (span(left, width, outer.width), span(top, height, outer.height));
        PixelRect { x: outer.x + left, y: outer.y + top, width, height }
    }
}

/// `built_in` is the size of GrandOrgue's own picture, and `automatic` the place that the layout gives.
pub(super) fn rect(
    section: Section,
    pictures: &[NamedPicture],
    built_in: [i32; 2],
    automatic: [i32; 2],
) -> PixelRect {
    let mouse =
        pictures.contains(&NamedPicture::Lacking).then(|| InnerRect::read(section, "MouseRect"));
    let [width, height] = [(0, "Width"), (1, "Height")].map(|(axis, key)| {
        (section.integer(key, LENGTHS).filter(|&side| side > 0))
            .or_else(|| Some(picture_size(pictures)?[axis]))
            .or_else(|| mouse?.outer_side(axis))
            .unwrap_or(built_in[axis])
    });
    let [x, y] = position(section, automatic);
    PixelRect { x, y, width, height }
}

pub(super) fn position(section: Section, automatic: [i32; 2]) -> [i32; 2] {
    [(0, "PositionX"), (1, "PositionY")]
        .map(|(axis, key)| section.integer(key, COORDINATES).unwrap_or(automatic[axis]))
}

pub(super) fn tile_offset(section: Section) -> [i32; 2] {
    ["TileOffsetX", "TileOffsetY"].map(|key| section.integer(key, LENGTHS).unwrap_or(0))
}

pub(super) fn mouse_area(section: Section, rect: PixelRect) -> MouseArea {
    MouseArea::of(InnerRect::read(section, "MouseRect").within(rect, 0))
}

/// A button's is round unless it says otherwise.
pub(super) fn round_mouse_area(section: Section, rect: PixelRect) -> MouseArea {
    let area = mouse_area(section, rect);
    let half = area.rect.width.min(area.rect.height) / 2;
    MouseArea { radius: section.integer("MouseRadius", LENGTHS).unwrap_or(half), ..area }
}

pub(super) fn is_lacking_image(element: &PanelElement) -> bool {
    element.kind == ElementKind::Image
        && element.faces.iter().all(|it| it.picture.is_none() && it.stand_in == StandIn::Nothing)
}

/// Gives an image whose size nothing tells the rest of the panel.
pub(super) fn fill_out(image: &mut PixelRect, panel: PixelRect) {
    if image.width == 0 {
        image.width = (panel.width - image.x).max(1);
    }
    if image.height == 0 {
        image.height = (panel.height - image.y).max(1);
    }
}
