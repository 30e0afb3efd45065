//! Makes panels of the drafts, once the sizes of their pictures can be read.

use std::collections::{HashMap, HashSet};

use super::captions::{self, PageCaption};
use super::drafts::{PageDraft, PageDrafts};
use super::images::PageImageSet;
use super::placement::PlacedImage;
use super::stand_ins::{PictureMotif, readable};
use crate::organ::model::panel::{
    ElementKind, Face, MouseArea, Panel, PanelDrafts, PanelElement, PanelLink, PanelText,
    PictureId, PictureShelf, PixelRect, StandIn,
};

/// Of all elements of all pages.
const MOST_FACES: usize = 500_000;
/// So many elements are searched for the one beneath a text, at the back and at the front.
const MOST_SEARCHED: usize = 1000;
/// Sets hide switches behind pictures as small as this.
const SPECK: i32 = 3;
/// For a page that neither states a size nor has anything to tell one by.
const LEAST_SIZE: [i32; 2] = [320, 200];

type SizedPageImage = (PictureId, [u32; 2]);

struct PageLayouter<'a, 'b> {
    drafts: &'a PageDrafts,
    shelf: &'a mut PictureShelf<'b>,
    /// By set and index.
    pictures: HashMap<(u32, i32), Option<SizedPageImage>>,
    faces: usize,
}

impl PanelDrafts for PageDrafts {
    fn lay_out(&self, shelf: &mut PictureShelf) -> Vec<Panel> {
        for warning in &self.warnings {
            shelf.warn(warning.clone());
        }
        let mut layouter = PageLayouter { drafts: self, shelf, pictures: HashMap::new(), faces: 0 };
        // One more than can be shown brings the warning.
        let panels = self.pages.iter().take(Panel::MOST + 1).map(|it| layouter.page(it)).collect();
        if layouter.faces >= MOST_FACES {
            shelf.warn(format!("only the first {MOST_FACES} pictures of the pages are shown"));
        }
        panels
    }
}

fn is_stand_in(element: &PanelElement) -> bool {
    element.faces.iter().all(|face| face.picture.is_none())
}

fn is_visible(element: &PanelElement) -> bool {
    element.faces.first().is_some_and(|it| it.picture.is_some() || it.stand_in != StandIn::Nothing)
}

fn label(text: PanelText) -> PanelElement {
    let (kind, rect, name, link) = (ElementKind::Label, text.rect, String::new(), PanelLink::None);
    PanelElement { kind, rect, name, faces: Vec::new(), text: Some(text), mouse: None, link }
}

/// Makes a text readable if it lies on a stand-in, and returns the place of what it lies on.
fn ground(text: &mut PanelText, elements: &[PanelElement]) -> Option<usize> {
    let (middle, count) = (captions::middle(text), elements.len());
    let front = count.saturating_sub(MOST_SEARCHED);
    let mut places = (0..front.min(MOST_SEARCHED)).chain(front..count);
    let place = places.rfind(|&it| elements[it].rect.contains(middle) && is_visible(&elements[it]));
    match place.map(|it| &elements[it]) {
        Some(beneath) if !is_stand_in(beneath) => {}
        beneath => {
            let stand_in = beneath.map_or(StandIn::Nothing, |it| it.faces[0].stand_in);
            text.colour = readable(text.colour, stand_in);
        }
    }
    place
}

/// Text lies over all pictures. It is part of its own element unless another covers that.
fn inscribe(page: &PageDraft, elements: &mut Vec<PanelElement>) {
    let instances = page.images.iter().map(|it| it.instance).zip(0..elements.len());
    let places: HashMap<_, _> = instances.filter_map(|(id, place)| Some((id?, place))).collect();
    let (mut labels, mut inscribed) = (Vec::new(), HashSet::new());
    for PageCaption { owner, text } in &page.captions {
        let mut text = text.clone();
        let beneath = ground(&mut text, elements);
        let own = owner.and_then(|id| places.get(&id)).copied();
        inscribed.extend(beneath.into_iter().chain(own));
        match own.filter(|&own| beneath == Some(own)).map(|own| &mut elements[own]) {
            Some(element) if element.text.is_none() => element.text = Some(text),
            _ => labels.push(label(text)),
        }
    }
    for place in (0..elements.len()).filter(|place| !inscribed.contains(place)) {
        let element @ &PanelElement { rect, .. } = &elements[place];
        if !is_stand_in(element) || !is_visible(element) || element.name.is_empty() {
            continue;
        }
        // Its name was in its picture.
        let stand_in = element.faces[0].stand_in;
        if element.kind == ElementKind::Enclosure {
            let (x, y) = (rect.x - rect.width, rect.y + rect.height);
            let below = PixelRect { x, y, width: 3 * rect.width, height: rect.width };
            let is_slider = rect.height > 3 * rect.width;
            if let Some(mut text) = captions::fitted(&element.name, below).filter(|_| is_slider) {
                text.pixels =
                    text.pixels.min(rect.width as f32 / 4.0).max(captions::SMALLEST_PIXELS);
                ground(&mut text, elements);
                labels.push(label(text));
            }
        } else if let Some(text) = captions::fitted(&element.name, rect) {
            elements[place].text =
                Some(PanelText { colour: readable(text.colour, stand_in), ..text });
        }
    }
    for element in
        elements.iter_mut().filter(|it| it.kind == ElementKind::Image && it.text.is_some())
    {
        element.kind = ElementKind::Label;
    }
    elements.append(&mut labels);
}

impl PageLayouter<'_, '_> {
    fn page(&mut self, page: &PageDraft) -> Panel {
        let owners: HashSet<_> = page.captions.iter().filter_map(|it| it.owner).collect();
        let (mut elements, mut is_at_back, mut backdrop) = (Vec::new(), true, None);
        for image in &page.images {
            if self.faces >= MOST_FACES {
                break;
            }
            let set = &self.drafts.sets[&image.set];
            let first = set.stages(image.role.images)[0].index;
            let mut motif =
                PictureMotif::of(&image.role, set.file(first).unwrap_or(""), set.is_standard);
            is_at_back &= image.role.kind == ElementKind::Image;
            let is_backdrop =
                elements.is_empty() && is_at_back && image.corner.iter().all(|&it| it <= 0);
            if motif == PictureMotif::Unknown {
                if is_backdrop || is_at_back && image.tiled != [None; 2] {
                    motif = PictureMotif::BACKGROUND;
                } else if image.instance.is_some_and(|id| owners.contains(&id)) {
                    motif = PictureMotif::LABEL;
                }
            }
            let (mut element, is_sized) = self.element(image, set, motif);
            if let Some(mouse) = &mut element.mouse {
                mouse.precedence = -(elements.len() as i32);
            }
            backdrop = backdrop.or((is_backdrop && is_sized != [true; 2]).then_some(is_sized));
            elements.push(element);
        }
        let rects =
            || elements.iter().map(|it| it.rect).chain(page.captions.iter().map(|it| it.text.rect));
        let ends =
            [rects().map(|it| it.x + it.width).max(), rects().map(|it| it.y + it.height).max()];
        let size = [0, 1].map(|axis| {
            let extent = ends[axis].filter(|&end| end > 1).unwrap_or(LEAST_SIZE[axis]);
            self.drafts.size[axis].unwrap_or(extent)
        });
        if let Some([has_width, has_height]) = backdrop {
            let rect = &mut elements[0].rect;
            rect.width = if has_width { rect.width } else { size[0] - rect.x };
            rect.height = if has_height { rect.height } else { size[1] - rect.y };
        }
        inscribe(page, &mut elements);
        Panel { name: page.name.clone(), group: None, size: size.map(|side| side as u32), elements }
    }

    /// With whether the set or its picture tells the width, and the height.
    fn element(
        &mut self,
        image: &PlacedImage,
        set: &PageImageSet,
        motif: PictureMotif,
    ) -> (PanelElement, [bool; 2]) {
        let (role, stages) = (&image.role, set.stages(image.role.images));
        self.faces += stages.len();
        let pictures = Vec::from_iter(stages.iter().map(|stage| {
            let find = || self.shelf.picture(set.picture(stage.index)?);
            *self.pictures.entry((image.set, stage.index)).or_insert_with(find)
        }));
        let sides = [0, 1].map(|axis| {
            // A larger element would repeat its picture.
            let real = pictures.iter().flatten().map(|it| it.1[axis] as i32).min();
            let own = real.into_iter().chain(set.stated_size[axis]).min();
            image.tiled[axis].or(own).or(set.click_to[axis])
        });
        let [width, height] = [0, 1].map(|axis| sides[axis].unwrap_or(motif.usual_size()[axis]));
        let rect = PixelRect { x: image.corner[0], y: image.corner[1], width, height };
        let is_speck = sides.iter().all(|side| side.is_some_and(|side| side <= SPECK));
        let motif = if is_speck { PictureMotif::Unknown } else { motif };
        let faces = stages.iter().zip(&pictures).map(|(stage, picture)| Face {
            picture: picture.map(|it| it.0),
            tile_offset: [0; 2],
            stand_in: motif.stand_in(stage.position),
            up_to: stage.up_to,
        });
        // A stand-in fills its element, so all of it should answer.
        let area = if pictures.iter().any(Option::is_some) { set.clickable(rect) } else { rect };
        let mouse = MouseArea { opens_upwards: role.opens_upwards, ..MouseArea::of(area) };
        let element = PanelElement {
            kind: role.kind,
            rect,
            // A bare dial would look like a piston.
            name: if motif == PictureMotif::Needle {
                "no reading".into()
            } else {
                role.name.clone()
            },
            faces: faces.collect(),
            text: None,
            mouse: role.is_clickable.then_some(mouse),
            link: role.link.clone(),
        };
        (element, sides.map(|side| side.is_some()))
    }
}
