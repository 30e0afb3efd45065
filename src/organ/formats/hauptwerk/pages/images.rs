//! An image set: pictures of one size, with one mask and one clickable area.

use std::collections::BTreeMap;

use super::placement::{ShownImages, pixels};
use crate::organ::formats::hauptwerk::packages::path_in;
use crate::organ::formats::hauptwerk::schema::{bitmap, image_set, stage};
use crate::organ::formats::hauptwerk::tables::{XmlRow, XmlTables};
use crate::organ::model::panel::{PictureName, PixelRect};

/// The package of pictures that comes with Hauptwerk.
const STANDARD_PACKAGE: u32 = 1;
/// No file has a longer name.
const LONGEST_NAME_BYTES: usize = 1024;
const TOP: u8 = 127;

pub(super) struct PageImageSet {
    /// Whether its pictures are Hauptwerk's own, which are never looked for.
    pub is_standard: bool,
    files: BTreeMap<i32, String>,
    mask: Option<String>,
    pub stated_size: [Option<i32>; 2],
    /// Its left and top, and its right and bottom.
    click_from: [i32; 2],
    pub click_to: [Option<i32>; 2],
    /// The index of a picture, by the highest value that shows it.
    stages: BTreeMap<u8, i32>,
}

/// One face of an element that is still to get its picture.
#[derive(Clone, Copy)]
pub(super) struct ImageStage {
    pub index: i32,
    pub up_to: u8,
    /// From 0 (off or shut) to 1.
    pub position: f32,
}

impl PageImageSet {
    pub(super) fn read_all(tables: &XmlTables) -> BTreeMap<u32, Self> {
        let (bitmaps, stages) = (tables.groups(bitmap::SET), tables.groups(stage::SET));
        let read = |(id, row)| (id, Self::read(row, bitmaps.of(Some(id)), stages.of(Some(id))));
        tables.index(image_set::ID).into_iter().map(read).collect()
    }

    fn read(row: XmlRow, bitmaps: &[XmlRow], stages: &[XmlRow]) -> Self {
        let package = row.id(image_set::PACKAGE);
        let path =
            |name: &str| path_in(package, &name[..name.floor_char_boundary(LONGEST_NAME_BYTES)]);
        let file =
            |row: &XmlRow| Some((row.whole(bitmap::INDEX, 1), path(row.text(bitmap::FILE)?)));
        let stage = |row: &XmlRow| {
            (row.whole(stage::HIGHEST, 0).clamp(0, TOP.into()) as u8, row.whole(stage::INDEX, 1))
        };
        let length = |field| Some(pixels(row, field)).filter(|&length| length > 0);
        Self {
            is_standard: package == Some(STANDARD_PACKAGE),
            files: bitmaps.iter().filter_map(file).collect(),
            mask: row.text(image_set::MASK).map(path),
            stated_size: [image_set::WIDTH, image_set::HEIGHT].map(length),
            click_from: [image_set::CLICK_LEFT, image_set::CLICK_TOP]
                .map(|it| length(it).unwrap_or(0)),
            click_to: [image_set::CLICK_RIGHT, image_set::CLICK_BOTTOM].map(length),
            stages: stages.iter().map(stage).collect(),
        }
    }

    /// The first stands for an index that the set lacks.
    pub(super) fn file(&self, index: i32) -> Option<&str> {
        self.files.get(&index).or(self.files.values().next()).map(String::as_str)
    }

    pub(super) fn picture(&self, index: i32) -> Option<PictureName> {
        let file = self.file(index).filter(|_| !self.is_standard)?;
        Some(PictureName { file: file.to_owned(), mask: self.mask.clone() })
    }

    pub(super) fn stages(&self, images: ShownImages) -> Vec<ImageStage> {
        let only = |index, position| vec![ImageStage { index, up_to: TOP, position }];
        match images {
            ShownImages::Still(index) => only(index, 0.0),
            ShownImages::Stuck { index, is_on } => only(index, f32::from(is_on)),
            ShownImages::Switched([off, on]) => vec![
                ImageStage { index: off, up_to: TOP / 2, position: 0.0 },
                ImageStage { index: on, up_to: TOP, position: 1.0 },
            ],
            ShownImages::Resting { index, value } => {
                let stage = self.stages.range(value..).next().or(self.stages.last_key_value());
                only(stage.map_or(index, |it| *it.1), f32::from(value) / f32::from(TOP))
            }
            // Its stand-in moves even if its picture does not.
            ShownImages::Staged(index) if self.stages.len() < 2 => {
                let index = self.stages.values().next().copied().unwrap_or(index);
                evenly((7..=TOP).step_by(8).map(|up_to| (up_to, index)))
            }
            ShownImages::Staged(_) => evenly(self.stages.iter().map(|(&up_to, &it)| (up_to, it))),
        }
    }

    /// The part of an element that takes clicks.
    pub(super) fn clickable(&self, rect: PixelRect) -> PixelRect {
        let span = |axis: usize, whole: i32| {
            let (from, to) =
                (self.click_from[axis], self.click_to[axis].unwrap_or(whole).min(whole));
            if from < to { (from, to - from) } else { (0, whole) }
        };
        let ((left, width), (top, height)) = (span(0, rect.width), span(1, rect.height));
        PixelRect { x: rect.x + left, y: rect.y + top, width, height }
    }
}

/// Two or more stages, from shut to open.
fn evenly(stages: impl ExactSizeIterator<Item = (u8, i32)>) -> Vec<ImageStage> {
    let last = (stages.len() - 1) as f32;
    let stage = |(nth, (up_to, index))| ImageStage { index, up_to, position: nth as f32 / last };
    stages.enumerate().map(stage).collect()
}
