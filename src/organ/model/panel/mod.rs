//! A set's own console: panels of pictures and text, the same for every format.
//!
//! Units are the set's pixels, from a panel's top left.

mod catalogue;
mod element;
mod link;

pub(crate) use self::catalogue::{
    PanelDrafts, PanelLayout, Panels, Picture, PictureFiles, PictureId, PictureName, PictureShelf,
};
pub(crate) use self::element::{
    ElementKind, Face, KeyShape, MouseArea, PanelElement, PanelText, PixelRect, StandIn,
    TextAlignment,
};
pub(crate) use self::link::{PanelLink, SetterElement};

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Panel {
    pub name: String,
    /// The menu that the set lists it in.
    pub group: Option<String>,
    pub size: [u32; 2],
    /// From back to front.
    pub elements: Vec<PanelElement>,
}

impl Panel {
    /// The most pixels of a side, the most elements, and the most panels of a set.
    pub(crate) const LONGEST_SIDE: u32 = 16_384;
    pub(crate) const MOST_ELEMENTS: usize = 20_000;
    pub(crate) const MOST: usize = 200;

    /// The place of the element that takes a click.
    pub(crate) fn hit(&self, point: [f32; 2]) -> Option<usize> {
        let hits = self.elements.iter().enumerate().filter_map(|(place, it)| {
            Some((it.mouse.filter(|area| area.contains(point))?.precedence, place))
        });
        hits.min().map(|(_, place)| place)
    }
}
