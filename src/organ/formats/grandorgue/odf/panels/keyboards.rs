//! The keys of a manual or a pedalboard.

use super::built_in;
use super::look::{self, COORDINATES, InnerRect, LENGTHS, NamedPicture};
use super::objects::ManualObjects;
use crate::organ::Manual;
use crate::organ::formats::grandorgue::ini::{Field, Section};
use crate::organ::model::panel::{
    ElementKind, Face, KeyShape, MouseArea, PanelElement, PanelLink, PictureShelf, PixelRect,
    StandIn,
};

const SHAPES: [&str; 12] = ["C", "Cis", "D", "Dis", "E", "F", "Fis", "G", "Gis", "A", "Ais", "B"];

#[derive(Clone, Copy)]
struct KeyDraft {
    note: i32,
    shape: &'static str,
}

pub(super) struct KeyboardDraft<'a> {
    pub section: Section<'a>,
    /// Slot 0 is a pedalboard, whichever manual is in it.
    pub slot: usize,
    manual: &'a ManualObjects,
    name: String,
    keys: Vec<KeyDraft>,
}

impl<'a> KeyboardDraft<'a> {
    pub(super) fn read(
        section: Section<'a>,
        manual: &'a ManualObjects,
        name: String,
        slot: usize,
    ) -> Self {
        let count = section.get("DisplayKeys").map(|it| it.count(Manual::MAX_KEYS));
        let first = section.integer("DisplayFirstNote", 0..=127);
        let first = first.unwrap_or((*manual.compass.start()).into());
        let key = |place: usize| {
            let [note, look] = ["", "Note"].map(|end| {
                let stated = section.integer(&format!("DisplayKey{:03}{end}", place + 1), 0..=127);
                stated.unwrap_or(first + place as i32)
            });
            KeyDraft { note, shape: SHAPES[look as usize % 12] }
        };
        let keys = (0..count.unwrap_or(manual.compass.len())).map(key).collect();
        Self { section, slot, manual, name, keys }
    }

    fn is_sharp(&self, place: usize) -> bool {
        self.keys.get(place).is_some_and(|key| key.shape.ends_with("is"))
    }

    /// How many times its own width a key moves the pen on, unless it says otherwise.
    fn stride(&self, place: usize) -> i32 {
        match (self.slot, self.is_sharp(place)) {
            (0, false) if place + 1 < self.keys.len() && !self.is_sharp(place + 1) => 2,
            (1.., true) => 0,
            _ => 1,
        }
    }

    /// Its width in keys: a manual's naturals, or a pedalboard's keys and gaps.
    pub(super) fn span(&self) -> i32 {
        (0..self.keys.len()).map(|place| self.stride(place)).sum()
    }

    /// What is said of one key, or else of its shape.
    fn get(&self, place: usize, key: &str) -> Option<Field<'a>> {
        let end = match place {
            0 => "First",
            _ if place + 1 == self.keys.len() => "Last",
            _ => "",
        };
        (self.section.get(&format!("Key{:03}{key}", place + 1)))
            .or_else(|| self.section.get(&format!("{key}_{end}{}", self.keys[place].shape)))
    }

    /// The built-in size, grown to the stated widths so that stand-ins leave no gaps.
    fn lacking_sizes(&self, widths: &[Option<i32>]) -> [[i32; 2]; 2] {
        let sizes = [false, true].map(|is_sharp| built_in::key_size(self.slot == 0, is_sharp));
        let (mut stated, mut usual) = (0, 0);
        // The last key's width moves nothing, so it may be anything.
        for (place, width) in widths.iter().enumerate().rev().skip(1) {
            let own = sizes[0][0] * self.stride(place);
            stated += width.unwrap_or(own);
            usual += own;
        }
        let scale = if usual > 0 { (stated as f32 / usual as f32).clamp(0.5, 10.0) } else { 1.0 };
        sizes.map(|size| size.map(|side| (side as f32 * scale).round() as i32))
    }

    pub(super) fn elements(
        &self,
        automatic: [i32; 2],
        shelf: &mut PictureShelf,
    ) -> Vec<PanelElement> {
        let (section, is_pedal) = (self.section, self.slot == 0);
        let [mut pen, top] = look::position(section, automatic);
        let colours = built_in::key_colours(section, is_pedal);
        let places = 0..self.keys.len();
        let widths =
            Vec::from_iter(places.clone().map(|it| self.get(it, "Width")?.integer(LENGTHS)));
        let lacking_sizes = self.lacking_sizes(&widths);
        let element = |place: usize| {
            let is_sharp = self.is_sharp(place);
            let pictures = NamedPicture::pair(|key| self.get(place, key), shelf);
            let mouse = InnerRect::read(section, &format!("Key{:03}MouseRect", place + 1));
            let [width, height] = match look::picture_size(&pictures) {
                Some(size) => size,
                None if pictures.contains(&NamedPicture::Lacking) => [0, 1].map(|axis| {
                    mouse.outer_side(axis).unwrap_or(lacking_sizes[usize::from(is_sharp)][axis])
                }),
                None => built_in::key_size(is_pedal, is_sharp),
            };
            let offset = |key| self.get(place, key).and_then(|it| it.integer(COORDINATES));
            let x = pen
                + offset("Offset").unwrap_or(if is_sharp && !is_pedal { -width / 2 } else { 0 });
            let rect = PixelRect { x, y: top + offset("YOffset").unwrap_or(0), width, height };
            pen += widths[place].unwrap_or(width * self.stride(place));
            let (shape, colour) = (self.shape(place), colours[usize::from(is_sharp)]);
            let face = |is_down: bool| Face {
                picture: pictures[usize::from(is_down)].id(),
                tile_offset: [0, 0],
                stand_in: StandIn::Key { shape, colour, is_down },
                up_to: if is_down { 127 } else { 63 },
            };
            let precedence = -i32::from(is_sharp);
            PanelElement {
                kind: ElementKind::Key,
                rect,
                name: String::new(),
                faces: vec![face(false), face(true)],
                text: None,
                mouse: Some(MouseArea { precedence, ..MouseArea::of(mouse.within(rect, 0)) }),
                link: self.link(place),
            }
        };
        places.map(element).collect()
    }

    fn shape(&self, place: usize) -> KeyShape {
        match (self.slot, self.is_sharp(place)) {
            (0, true) => KeyShape::PedalSharp,
            (0, false) => KeyShape::PedalNatural,
            (_, true) => KeyShape::Sharp,
            (_, false) => KeyShape::Natural {
                has_sharps: [place.wrapping_sub(1), place + 1].map(|it| self.is_sharp(it)),
            },
        }
    }

    fn link(&self, place: usize) -> PanelLink {
        match u8::try_from(self.keys[place].note) {
            Ok(note) if self.manual.compass.contains(&note) => PanelLink::Key(self.manual.id, note),
            _ => PanelLink::Dead(format!("keys beyond the compass of {}", self.name)),
        }
    }
}
