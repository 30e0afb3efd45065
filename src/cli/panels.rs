//! A set's panels, as `info` lists them and `check` finds them.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::Serialize;

use crate::organ::panel::{
    ElementKind, Panel, PanelElement, PanelLayout, PanelLink, PanelText, PictureId, PixelRect,
};
use crate::organ::{Id, SampleSet};

#[derive(Serialize)]
pub(super) struct PanelReport<'a> {
    pub name: &'a str,
    group: Option<&'a str>,
    pub width: u32,
    pub height: u32,
    elements: Vec<ElementReport<'a>>,
}

/// Numbers count from 1, as in the lists beside the panels.
#[derive(Serialize)]
struct ElementReport<'a> {
    kind: ElementKind,
    #[serde(flatten)]
    rect: PixelRect,
    control: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    enclosure: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    combination: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    manual: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<u8>,
    #[serde(skip_serializing_if = "str::is_empty")]
    name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lettering: Option<LetteringReport<'a>>,
    /// The file of its first face, if that can be shown.
    #[serde(skip_serializing_if = "Option::is_none")]
    picture: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mouse: Option<MouseReport>,
}

#[derive(Serialize)]
struct LetteringReport<'a> {
    #[serde(flatten)]
    rect: PixelRect,
    wrap: Option<i32>,
    font: &'a str,
    pixels: f32,
    colour: [u8; 3],
}

#[derive(Serialize)]
struct MouseReport {
    #[serde(flatten)]
    rect: PixelRect,
    radius: i32,
}

impl<'a> LetteringReport<'a> {
    fn of(text: &'a PanelText) -> Self {
        let &PanelText { rect, wrap, ref font, pixels, colour, .. } = text;
        Self { rect, wrap, font, pixels, colour }
    }
}

impl<'a> ElementReport<'a> {
    fn of(element: &'a PanelElement, layout: &'a PanelLayout) -> Self {
        let picture = element.faces.first().and_then(|face| layout.pictures.get(face.picture?.0));
        let plain = Self {
            kind: element.kind,
            rect: element.rect,
            control: None,
            enclosure: None,
            combination: None,
            manual: None,
            note: None,
            name: &element.name,
            text: element.text.as_ref().map(|it| it.text.as_str()),
            lettering: element.text.as_ref().map(LetteringReport::of),
            picture: picture.map(|(name, _)| name.file.as_str()),
            mouse: element.mouse.map(|it| MouseReport { rect: it.rect, radius: it.radius }),
        };
        match element.link {
            PanelLink::Control { id, .. } => Self { control: Some(id.index() + 1), ..plain },
            PanelLink::Enclosure { id, .. } => Self { enclosure: Some(id.index() + 1), ..plain },
            PanelLink::Piston(id) => Self { combination: Some(id.index() + 1), ..plain },
            PanelLink::Key(id, note) => {
                Self { manual: Some(id.index() + 1), note: Some(note), ..plain }
            }
            _ => plain,
        }
    }
}

pub(super) fn reports(set: &SampleSet) -> Vec<PanelReport<'_>> {
    let layout = set.panels.layout();
    let report = |panel| {
        let &Panel { ref name, size: [width, height], ref group, ref elements } = panel;
        PanelReport {
            name,
            group: group.as_deref(),
            width,
            height,
            elements: elements.iter().map(|it| ElementReport::of(it, layout)).collect(),
        }
    };
    layout.panels.iter().map(report).collect()
}

/// What is wrong with them. None of it costs the organ its sound.
pub(super) struct PanelFaults {
    /// The files that get stand-ins.
    pub pictures: Vec<String>,
    /// Each with its kind.
    pub messages: Vec<(&'static str, String)>,
}

impl PanelFaults {
    /// It decodes every picture.
    pub(super) fn of(set: &SampleSet) -> Self {
        let layout = set.panels.layout();
        let undecoded = layout.pictures.par_iter().enumerate().filter_map(|(place, (name, _))| {
            Some((name.file.clone(), set.panels.decode(PictureId(place)).err()?))
        });
        // A file may be in use with several masks.
        let (files, causes): (Vec<_>, Vec<_>) =
            undecoded.collect::<BTreeMap<_, _>>().into_iter().unzip();
        let messages =
            (layout.picture_warning(&causes).map(|it| ("missing_picture", it)).into_iter())
                .chain(dead_elements(layout).map(|it| ("dead_element", it)))
                .chain(layout.warnings.iter().map(|it| ("panel", it.clone())));
        let pictures = layout.lacking.iter().map(|it| it.0.clone()).chain(files).collect();
        Self { pictures, messages: messages.collect() }
    }
}

/// A line for each panel that has any.
fn dead_elements(layout: &PanelLayout) -> impl Iterator<Item = String> {
    const NAMED: usize = 8;
    layout.panels.iter().filter_map(|panel| {
        let dead = panel.elements.iter().filter_map(|it| match &it.link {
            PanelLink::Dead(what) => Some(what.as_str()),
            _ => None,
        });
        let mut names = Vec::from_iter(dead);
        let count = std::num::NonZero::new(names.len())?;
        names.dedup();
        let more = if names.len() > NAMED { ", and more" } else { "" };
        let verb = if count.get() == 1 { "element works" } else { "elements work" };
        names.truncate(NAMED);
        Some(format!(
            "on the panel \"{}\", {count} {verb} nothing: {}{more}",
            panel.name,
            names.join(", ")
        ))
    })
}
