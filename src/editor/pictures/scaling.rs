//! The size of each picture's texture, and the resampling to it. A texture with a texel for each
//! pixel of the screen is sharper than mipmaps, and smaller.

use std::collections::HashMap;

use egui::{ColorImage, TextureOptions};
use image::imageops::FilterType;
use image::{DynamicImage, RgbaImage};

use crate::organ::panel::{Panel, PanelLayout, Picture, PictureId};

/// The budget for all textures. A panel that needs more by itself gets coarser ones.
pub(super) const MOST_BYTES: usize = 256 << 20;
/// Beyond this, the graphics card's own enlarging looks the same.
const MOST_ENLARGEMENT: f32 = 3.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct TextureSpec {
    size: [u32; 2],
    /// Only then may its edges blend with those opposite.
    is_tiled: bool,
}

impl TextureSpec {
    pub(super) fn bytes(self) -> usize {
        4 * self.size[0] as usize * self.size[1] as usize
    }

    pub(super) fn options(self) -> TextureOptions {
        if self.is_tiled { TextureOptions::LINEAR_REPEAT } else { TextureOptions::LINEAR }
    }

    /// Alpha is multiplied in first, or the colour under a mask would seep into the edges.
    pub(super) fn scaled(self, Picture { size, pixels }: Picture) -> ColorImage {
        let whole = ColorImage::from_rgba_unmultiplied(size.map(|it| it as usize), &pixels);
        drop(pixels);
        let resized = (size != self.size)
            .then(|| RgbaImage::from_raw(size[0], size[1], whole.as_raw().to_vec()))
            .flatten();
        let Some(image) = resized.map(DynamicImage::ImageRgba8) else { return whole };
        drop(whole);
        let mut pixels =
            image.resize_exact(self.size[0], self.size[1], FilterType::CatmullRom).into_bytes();
        // The filter overshoots, and a colour above its alpha would glow.
        for [red, green, blue, alpha] in pixels.as_chunks_mut().0 {
            if *alpha < u8::MAX {
                [*red, *green, *blue] = [*red, *green, *blue].map(|it| it.min(*alpha));
            }
        }
        ColorImage::from_rgba_premultiplied(self.size.map(|it| it as usize), &pixels)
    }
}

/// The textures of a panel: first the first face of each element, then the second, and so on.
pub(super) fn plan(
    layout: &PanelLayout,
    panel: &Panel,
    scale: f32,
    longest_side: usize,
) -> Vec<(PictureId, TextureSpec)> {
    let mut uses = HashMap::new();
    for (place, element) in panel.elements.iter().enumerate() {
        for (stage, face) in element.faces.iter().enumerate() {
            let Some(id) = face.picture else { continue };
            let (size, room) = (layout.pictures[id.0].1, [element.rect.width, element.rect.height]);
            let overruns = |axis: usize| {
                let from = i64::from(face.tile_offset[axis]);
                from < 0 || from + i64::from(room[axis]) > size[axis].into()
            };
            uses.entry(id).or_insert(((stage, place), false)).1 |= overruns(0) || overruns(1);
        }
    }
    let mut uses = Vec::from_iter(uses);
    uses.sort_by_key(|&(_, (order, _))| order);
    let at = |scale: f32| {
        Vec::from_iter(uses.iter().map(|&(id, (_, is_tiled))| {
            // Enlarged by itself, a tile would not blend with the next.
            let scale = if is_tiled { scale.min(1.0) } else { scale };
            let side = |it: u32| ((it as f32 * scale).ceil() as u32).clamp(1, longest_side as u32);
            (id, TextureSpec { size: layout.pictures[id.0].1.map(side), is_tiled })
        }))
    };
    let mut scale = scale.min(MOST_ENLARGEMENT);
    loop {
        let specs = at(scale);
        if specs.iter().map(|it| it.1.bytes()).sum::<usize>() <= MOST_BYTES {
            return specs;
        }
        scale *= 0.8;
    }
}
