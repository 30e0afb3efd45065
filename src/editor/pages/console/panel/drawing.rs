//! Paints a panel's elements, and keeps what need not be worked out for every frame.

use std::collections::HashMap;
use std::sync::Arc;

use egui::{Color32, Mesh, Painter, Rect, TextureHandle, Vec2, vec2};

use super::lettering::{Ground, Lettering};
use super::placement::{PanelPlacement, unscaled};
use super::sketch::Sketch;
use super::{stand_ins, wood};
use crate::editor::pictures::{PanelPictures, PictureState};
use crate::editor::theme::INK;
use crate::organ::panel::{
    Face, KeyShape, Panel, PanelElement, PanelLink, PanelText, StandIn, TextAlignment,
};

/// So far back is the element looked for that a bare text lies on.
const MOST_BENEATH: usize = 2000;

/// One frame's means.
#[derive(Clone, Copy)]
pub struct Easel<'a> {
    pub painter: &'a Painter,
    pub panel: &'a Panel,
    pub placement: PanelPlacement,
    pub pictures: &'a PanelPictures,
}

impl Easel<'_> {
    fn state(&self, face: &Face) -> PictureState {
        face.picture.map_or(PictureState::Failed, |id| self.pictures.state(id))
    }

    /// An element's stand-in, if that is what it shows.
    fn ground(&self, element: &PanelElement) -> Option<Ground> {
        let face = element.faces.first().filter(|it| self.state(it) == PictureState::Failed)?;
        Some((face.stand_in, unscaled(element.rect)))
    }

    /// The place of the element that one's text lies on: itself, or the nearest beneath.
    fn bearer(&self, place: usize) -> Option<usize> {
        let middle = unscaled(self.panel.elements[place].text.as_ref()?.rect).center();
        (place.saturating_sub(MOST_BENEATH)..=place).rev().find(|&it| {
            let element = &self.panel.elements[it];
            let is_seen = !element.faces.is_empty()
                && self.ground(element).is_none_or(|it| it.0 != StandIn::Nothing);
            is_seen && unscaled(element.rect).contains(middle)
        })
    }
}

/// All of it is for one panel.
#[derive(Default)]
pub struct PanelDrawing {
    placement: Option<PanelPlacement>,
    /// By element, with the stand-in that they show.
    meshes: HashMap<usize, (StandIn, Vec<Arc<Mesh>>)>,
    /// By element, with the value that a label shows.
    letterings: HashMap<usize, (Option<String>, Option<Lettering>)>,
    /// For each element, what its text lies on, and whether any lies on it.
    bearers: Vec<Option<usize>>,
    is_lettered: Vec<bool>,
    /// From back to front.
    pub order: Vec<usize>,
    grain: Option<TextureHandle>,
}

impl PanelDrawing {
    pub fn new(easel: Easel, former: Self) -> Self {
        let elements = &easel.panel.elements;
        let bearers = Vec::from_iter((0..elements.len()).map(|it| easel.bearer(it)));
        let mut is_lettered = vec![false; elements.len()];
        for &place in bearers.iter().flatten() {
            is_lettered[place] = true;
        }
        // A natural's stand-in is a whole slab, so in each run of keys the sharps' come last.
        let mut order = Vec::from_iter(0..elements.len());
        let shape = |&place: &usize| match easel.ground(&elements[place]) {
            Some((StandIn::Key { shape, .. }, _)) => Some(shape),
            _ => None,
        };
        let is_key = |&place: &usize| {
            matches!(
                elements[place].faces.first(),
                Some(Face { stand_in: StandIn::Key { .. }, .. })
            )
        };
        for run in order.chunk_by_mut(|one, next| is_key(one) && is_key(next)) {
            run.sort_by_key(|it| {
                !matches!(shape(it), Some(KeyShape::Natural { .. } | KeyShape::PedalNatural))
            });
        }
        Self { bearers, is_lettered, order, grain: former.grain, ..Self::default() }
    }

    /// Paints the face for a position from 0 to 1, and says whether its picture has yet to come.
    pub fn face(&mut self, easel: Easel, place: usize, position: f32) -> bool {
        let Easel { painter, placement, .. } = easel;
        if self.placement.replace(placement) != Some(placement) {
            self.meshes.clear();
        }
        let element = &easel.panel.elements[place];
        let Some(face) = element.face(position) else { return false };
        match (easel.state(face), face.picture.zip(easel.pictures.layout())) {
            (PictureState::Coming, _) => return true,
            (PictureState::Ready(texture), Some((id, layout))) => {
                let size = Vec2::from(layout.pictures[id.0].1.map(|it| it as f32));
                let offset = Vec2::from(face.tile_offset.map(|it| it as f32));
                let part = unscaled(element.rect).size();
                let uv = Rect::from_min_size((offset / size).to_pos2(), part / size);
                painter.image(texture, placement.covered(element.rect), uv, Color32::WHITE);
            }
            _ => {
                let stand_in = match face.stand_in {
                    StandIn::Pedal { colour, .. } if element.faces.len() == 1 => {
                        StandIn::Pedal { colour, opening: position }
                    }
                    other => other,
                };
                if self.meshes.get(&place).is_none_or(|it| it.0 != stand_in) {
                    let meshes = self.sketch(easel, stand_in, placement.snapped(element.rect));
                    self.meshes.insert(place, (stand_in, meshes));
                }
                painter.extend(self.meshes[&place].1.iter().map(|it| Arc::clone(it).into()));
            }
        }
        false
    }

    fn sketch(&mut self, easel: Easel, stand_in: StandIn, rect: Rect) -> Vec<Arc<Mesh>> {
        let mut meshes = Vec::new();
        if let StandIn::Wood { colour, is_upright } = stand_in {
            let grain = self.grain.get_or_insert_with(|| wood::grain(easel.painter.ctx()));
            let colour = stand_ins::rgb(colour);
            meshes.push(wood::board(grain, rect, colour, is_upright, easel.placement));
        }
        let mut sketch = Sketch::new(easel.placement.pixels_per_point);
        stand_ins::draw(&mut sketch, stand_in, rect);
        meshes.push(sketch.finish());
        meshes.into_iter().filter(|it| !it.is_empty()).map(Arc::new).collect()
    }

    /// Paints an element's text, or a `value` in its place.
    pub fn text(&mut self, easel: Easel, place: usize, value: Option<String>) {
        if self.letterings.get(&place).is_none_or(|it| it.0 != value) {
            let lettering = self.letter(easel, place, value.as_deref());
            self.letterings.insert(place, (value, lettering));
        }
        if let Some(lettering) = &self.letterings[&place].1 {
            lettering.draw(easel.painter, easel.placement);
        }
    }

    fn letter(&self, easel: Easel, place: usize, value: Option<&str>) -> Option<Lettering> {
        let element = &easel.panel.elements[place];
        if let Some(text) = &element.text {
            let ground = self.bearers[place].and_then(|it| easel.ground(&easel.panel.elements[it]));
            return Some(Lettering::fit(easel.painter, value.unwrap_or(&text.text), text, ground));
        }
        // The name was in the picture that is missing.
        let ground = easel.ground(element).filter(|(stand_in, _)| {
            matches!(stand_in, StandIn::Drawstop { .. } | StandIn::Piston { .. })
                && element.link != PanelLink::None
                && !self.is_lettered[place]
        })?;
        let size = ground.1.size();
        let text = PanelText {
            text: String::new(),
            rect: element.rect,
            alignment: [TextAlignment::Centre; 2],
            wrap: Some((0.75 * size.x) as i32),
            font: "serif".into(),
            pixels: (size * vec2(0.22, 0.45)).min_elem().clamp(10.0, 28.0),
            is_bold: false,
            is_italic: false,
            colour: [INK.r(), INK.g(), INK.b()],
        };
        Lettering::fit(easel.painter, &element.name, &text, Some(ground)).if_it_fits()
    }
}
