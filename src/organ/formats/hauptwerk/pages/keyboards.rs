//! Which manual the keys on a page belong to, and the keys that a keyboard generates.

use std::collections::BTreeMap;

use super::parts::{PlayedParts, spread};
use super::placement::{PageRole, PlacedImage, ShownImages, pixels};
use crate::organ::formats::hauptwerk::logic::Logic;
use crate::organ::formats::hauptwerk::routes::{each, span};
use crate::organ::formats::hauptwerk::schema::{XmlColumn, key_images, keyboard};
use crate::organ::formats::hauptwerk::tables::XmlRow;
use crate::organ::formats::hauptwerk::wires::{KeyedPlace, WiredKey};
use crate::organ::model::panel::{ElementKind, KeyShape, PanelLink};
use crate::organ::{Definition, Manual, ManualId, Table};

pub(super) struct PageKeyboards {
    manuals: Table<ManualId, Manual>,
    /// The places that play a manual, and those that at least move with one.
    playing: BTreeMap<KeyedPlace, (ManualId, bool)>,
    moving: BTreeMap<KeyedPlace, (ManualId, bool)>,
}

/// The image sets of a keyboard's shapes and the steps between its keys, by their fields' codes.
pub(super) struct PageKeyImages {
    sets: BTreeMap<u16, u32>,
    steps: BTreeMap<u16, i32>,
    /// Up and down.
    indices: [i32; 2],
}

impl PageKeyImages {
    pub(super) fn read(row: XmlRow, has_set: impl Fn(&u32) -> bool) -> Self {
        use key_images::*;
        let shapes = [CF, D, EB, G, A, WHOLE, SHARP, FIRST_DA, FIRST_G, LAST_DG, LAST_A];
        let steps =
            [AFTER_EB, AFTER_CF, AFTER_DA, AFTER_G, AFTER_CF_SHARP, AFTER_DA_SHARP, AFTER_G_SHARP];
        let set =
            |field: XmlColumn| row.follow(field, |id| has_set(id).then_some((field.code, *id)));
        Self {
            sets: shapes.into_iter().filter_map(set).collect(),
            steps: steps.map(|field| (field.code, pixels(row, field))).into(),
            indices: [row.whole(INDEX_UP, 1), row.whole(INDEX_DOWN, 2)],
        }
    }
}

fn is_sharp(note: u8) -> bool {
    matches!(note % 12, 1 | 3 | 6 | 8 | 10)
}

fn shape(note: u8, has_neighbours: [bool; 2], is_pedal: bool) -> KeyShape {
    match (is_pedal, is_sharp(note)) {
        (true, true) => KeyShape::PedalSharp,
        (true, false) => KeyShape::PedalNatural,
        (false, true) => KeyShape::Sharp,
        (false, false) => {
            let [left, right] = has_neighbours;
            KeyShape::Natural {
                has_sharps: [left && is_sharp(note + 11), right && is_sharp(note + 1)],
            }
        }
    }
}

/// The fields for a key's image set, and for the step to the next key.
fn fields(note: u8, has_neighbours: [bool; 2]) -> (XmlColumn, XmlColumn) {
    use key_images::*;
    let among = |middle, first, last| match has_neighbours {
        [true, true] => middle,
        [false, true] => first,
        [true, false] => last,
        [false, false] => WHOLE,
    };
    match note % 12 {
        0 | 5 => (among(CF, CF, WHOLE), AFTER_CF),
        2 => (among(D, FIRST_DA, LAST_DG), AFTER_DA),
        4 | 11 => (among(EB, WHOLE, EB), AFTER_EB),
        7 => (among(G, FIRST_G, LAST_DG), AFTER_G),
        9 => (among(A, FIRST_DA, LAST_A), AFTER_DA),
        1 | 6 => (SHARP, AFTER_CF_SHARP),
        8 => (SHARP, AFTER_G_SHARP),
        _ => (SHARP, AFTER_DA_SHARP),
    }
}

impl PageKeyboards {
    pub(super) fn of(parts: &PlayedParts, logic: &Logic, organ: &Definition) -> Self {
        let steps =
            || parts.routes.steps().filter(|(_, it)| it.is_unison() && logic.at_load(it.when));
        let homes = parts.homes.iter().map(|(&place, &manual)| (place, (manual, false))).collect();
        let playing = spread(homes, steps().map(|(from, step)| (step.to, from, false)));
        let moving = spread(playing.clone(), steps().map(|(from, step)| (from, step.to, false)));
        Self { manuals: organ.manuals.clone(), playing, moving }
    }

    /// The key of a manual that another plays or moves with.
    pub(super) fn link(&self, key: WiredKey) -> Option<PanelLink> {
        let (manual, _) = *self.moving.get(&key.place)?;
        self.manuals[manual].compass.contains(&key.note).then_some(PanelLink::Key(manual, key.note))
    }

    pub(super) fn shape(&self, manual: ManualId, note: u8) -> KeyShape {
        let Manual { compass, is_pedal, .. } = &self.manuals[manual];
        shape(note, [note > *compass.start(), note < *compass.end()], *is_pedal)
    }

    pub(super) fn generate(
        &self,
        id: u32,
        row: XmlRow,
        images: &PageKeyImages,
    ) -> Vec<PlacedImage> {
        let name = row.name(keyboard::NAME);
        let place = KeyedPlace::Keyboard(id);
        let is_pedal = self.moving.get(&place).is_some_and(|it| self.manuals[it.0].is_pedal);
        let is_clickable = self.playing.contains_key(&place) || !self.moving.contains_key(&place);

        let notes = span(row.whole(keyboard::FIRST_NOTE, 36), row.whole(keyboard::COUNT, 61));
        let notes = Vec::from_iter(each(notes));
        let (mut left, top) = (pixels(row, keyboard::LEFT), pixels(row, keyboard::TOP));
        let mut keys = Vec::new();
        for (nth, &note) in notes.iter().enumerate() {
            let has_neighbours = [nth > 0, nth + 1 < notes.len()];
            let (set, step) = fields(note, has_neighbours);
            let idle = || match is_clickable {
                true => PanelLink::Dead(name.clone()),
                false => PanelLink::None,
            };
            let role = PageRole {
                kind: ElementKind::Key,
                link: self.link(WiredKey { place, note }).unwrap_or_else(idle),
                images: ShownImages::Switched(images.indices),
                is_clickable,
                key: Some(shape(note, has_neighbours, is_pedal)),
                ..PageRole::still(1)
            };
            if let Some(&set) = images.sets.get(&set.code) {
                let (layer, corner) = (i32::MAX, [left, top]);
                keys.push(PlacedImage {
                    instance: None,
                    set,
                    layer,
                    corner,
                    tiled: [None; 2],
                    role,
                });
            }
            left += images.steps[&step.code];
        }
        keys
    }
}
