//! Gives images, labels, buttons and enclosures their looks and places.

use super::automatic_layout::AutomaticLayout;
use super::built_in::{self, DRAWSTOP_SIZE, ENCLOSURE_SIZE, PISTON_SIZE};
use super::contents::{ElementDraft, PanelEntry};
use super::lettering::{BLACK, DARK_RED, LetteringStyle, WHITE};
use super::look::{self, NamedPicture};
use crate::organ::files::text;
use crate::organ::formats::grandorgue::ini::Section;
use crate::organ::model::panel::{
    ElementKind, Face, PanelElement, PanelLink, PanelText, PictureShelf, PixelRect, SetterElement,
    StandIn, TextAlignment,
};

pub(super) struct ElementMaker<'a, 'b> {
    panel: Section<'a>,
    layout: &'a AutomaticLayout,
    shelf: &'a mut PictureShelf<'b>,
    /// How many have been placed.
    enclosures: i32,
}

impl ElementDraft<'_> {
    fn element(&self, rect: PixelRect, faces: Vec<Face>) -> PanelElement {
        let (kind, name, link) = (self.kind, self.name.clone(), self.link.clone());
        PanelElement { kind, rect, name, faces, text: None, mouse: None, link }
    }

    fn face(&self, picture: NamedPicture, stand_in: StandIn, up_to: u8) -> Face {
        Face {
            picture: picture.id(),
            tile_offset: look::tile_offset(self.section),
            stand_in,
            up_to,
        }
    }

    /// The text of a button or an enclosure.
    fn caption(&self, lettering: &LetteringStyle, rect: PixelRect) -> Option<PanelText> {
        let words = match self.section.get("DispLabelText") {
            Some(field) => Some(text::tidy(&text::excerpt(field.value))),
            None => (!self.section.has("DispLabelText")).then(|| self.name.clone()),
        };
        (words.and_then(|words| lettering.text(self.section, rect, words)))
            .or_else(|| lettering.in_place_of_picture(rect, &self.name))
    }
}

impl<'a, 'b> ElementMaker<'a, 'b> {
    pub(super) fn new(
        panel: Section<'a>,
        layout: &'a AutomaticLayout,
        shelf: &'a mut PictureShelf<'b>,
    ) -> Self {
        Self { panel, layout, shelf, enclosures: 0 }
    }

    pub(super) fn make(&mut self, entry: &PanelEntry) -> Vec<PanelElement> {
        match entry {
            PanelEntry::Keyboard(it) => it.elements(self.layout.slots[it.slot].keys, self.shelf),
            PanelEntry::Single(draft) => vec![match draft.kind {
                ElementKind::Image => self.image(draft),
                ElementKind::Label => self.label(draft),
                ElementKind::Enclosure => self.enclosure(draft),
                _ => self.button(draft),
            }],
        }
    }

    /// One that is lacking lets the wood show through.
    fn image(&mut self, draft: &ElementDraft) -> PanelElement {
        let section = draft.section;
        let picture = NamedPicture::read(section.require("Image"), section.get("Mask"), self.shelf);
        let rect = look::rect(section, &[picture], [0, 0], [0, 0]);
        draft.element(rect, vec![draft.face(picture, StandIn::Nothing, 127)])
    }

    fn label(&mut self, draft: &ElementDraft) -> PanelElement {
        let section = draft.section;
        let picture = NamedPicture::read(section.get("Image"), section.get("Mask"), self.shelf);
        let (size, colour) = built_in::label(section);
        let rect = look::rect(section, &[picture], size, self.layout.label(section));
        let lettering = LetteringStyle {
            font: self.panel.get("DispGroupLabelFont"),
            colour: BLACK,
            down: TextAlignment::Centre,
            has_margin: false,
            stand_in: colour.filter(|_| picture == NamedPicture::Lacking),
        };
        // The text of the setter's labels is a value that whoever draws them fills in.
        let words = if draft.link == PanelLink::None { draft.name.as_str() } else { "" };
        let text = (lettering.text(section, rect, words.to_owned()))
            .or_else(|| lettering.in_place_of_picture(rect, words))
            .filter(|_| !words.is_empty() || matches!(draft.link, PanelLink::Setter(_)));
        let face = colour.map(|colour| draft.face(picture, StandIn::Plate { colour }, 127));
        PanelElement { text, ..draft.element(rect, Vec::from_iter(face)) }
    }

    fn button(&mut self, draft: &ElementDraft) -> PanelElement {
        use SetterElement::{Divisional, Panic};
        let section = draft.section;
        let is_piston = section.flag("DisplayAsPiston").unwrap_or(
            draft.kind == ElementKind::Piston
                || matches!(draft.link, PanelLink::Setter(Panic | Divisional(..))),
        );
        let (size, colour, place) = match is_piston {
            true => (PISTON_SIZE, built_in::piston(section), self.layout.piston(section)),
            false => (DRAWSTOP_SIZE, built_in::drawstop(section), self.layout.drawstop(section)),
        };
        let pictures = NamedPicture::pair(|key| section.get(key), self.shelf);
        let rect = look::rect(section, &pictures, size, place);
        let mut link = draft.link.clone();
        // A link that cannot say that it is inverted has its faces swapped.
        let mut is_swapped = draft.is_inverted;
        if let PanelLink::Control { is_inverted, .. } | PanelLink::Indicator { is_inverted, .. } =
            &mut link
        {
            *is_inverted = std::mem::take(&mut is_swapped);
        }
        let face = |is_on: bool, up_to| {
            let stand_in = match is_piston {
                true => StandIn::Piston { colour, is_on },
                false => StandIn::Drawstop { colour, is_on },
            };
            draft.face(pictures[usize::from(is_on)], stand_in, up_to)
        };
        let lettering = LetteringStyle {
            font: self.panel.get("DispControlLabelFont"),
            colour: DARK_RED,
            down: TextAlignment::Centre,
            has_margin: true,
            stand_in: pictures.contains(&NamedPicture::Lacking).then_some(colour),
        };
        let takes_clicks = !matches!(link, PanelLink::Indicator { .. });
        PanelElement {
            text: draft.caption(&lettering, rect),
            mouse: takes_clicks.then(|| look::round_mouse_area(section, rect)),
            link,
            ..draft.element(rect, vec![face(is_swapped, 63), face(!is_swapped, 127)])
        }
    }

    fn enclosure(&mut self, draft: &ElementDraft) -> PanelElement {
        let section = draft.section;
        let count = section.integer("BitmapCount", 1..=128).unwrap_or(16);
        let pictures = Vec::from_iter((1..=count).map(|nth| {
            let [file, mask] = ["Bitmap", "Mask"].map(|key| section.get(&format!("{key}{nth:03}")));
            NamedPicture::read(file, mask, self.shelf)
        }));
        let rect =
            look::rect(section, &pictures, ENCLOSURE_SIZE, self.layout.enclosure(self.enclosures));
        self.enclosures += 1;
        let (colour, steps) = (built_in::enclosure(section), (count - 1).max(1));
        let tile_offset = look::tile_offset(section);
        // A position p of 127 shows the picture at steps * p / 127.
        let face = |(picture, place): (&NamedPicture, i32)| Face {
            picture: picture.id(),
            tile_offset,
            stand_in: StandIn::Pedal { colour, opening: place as f32 / steps as f32 },
            up_to: ((127 * (place + 1) - 1) / steps).min(127) as u8,
        };
        let lettering = LetteringStyle {
            font: None,
            colour: WHITE,
            down: TextAlignment::Start,
            has_margin: false,
            stand_in: pictures.iter().all(|&it| it == NamedPicture::Lacking).then_some(BLACK),
        };
        PanelElement {
            text: draft.caption(&lettering, rect),
            mouse: Some(look::mouse_area(section, rect)),
            ..draft.element(rect, pictures.iter().zip(0..).map(face).collect())
        }
    }
}
