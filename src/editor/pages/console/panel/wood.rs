//! The grain of the wood that stands in for a background: a grey tile, which each board tints.

use std::f32::consts::TAU;

use egui::{
    Color32, ColorImage, Context, Mesh, Pos2, Rect, TextureHandle, TextureOptions, lerp, pos2,
};

use super::placement::PanelPlacement;
use crate::editor::theme::{CASE, mix};

/// Across the grain and along it.
const TILE: [usize; 2] = [512, 128];
/// The pixels that a texel covers along the grain, where little changes.
const STRETCH: f32 = 8.0;

pub fn grain(context: &Context) -> TextureHandle {
    let mut random = fastrand::Rng::with_seed(1);
    let knots: [f32; TILE[0]] = std::array::from_fn(|_| random.f32() - 0.5);
    // Smooth noise with so many waves to the tile, after which it repeats.
    let noise = |at: f32, waves: usize| {
        let at = (at + 1.0) * waves as f32;
        let knot = |next: usize| knots[(at as usize + next) % waves];
        lerp(knot(0)..=knot(1), at.fract() * at.fract() * (3.0 - 2.0 * at.fract()))
    };
    let texel = |index: usize| {
        let across = (index % TILE[0]) as f32 / TILE[0] as f32;
        let along = (index / TILE[0]) as f32 / TILE[1] as f32;
        let sway = 0.011 * (TAU * (along + 2.0 * noise(across, 5))).sin()
            + 0.003 * (TAU * (3.0 * along + 2.0 * noise(across, 9))).sin();
        let fading = 1.0 + 0.6 * (TAU * (2.0 * along + 3.0 * noise(across, 61))).sin();
        let at = across + sway;
        let tone = 0.1 * noise(at, 13) + 0.09 * noise(at, 83) + 0.11 * fading * noise(at, 331);
        Color32::from_gray((255.0 * (0.86 + tone)) as u8)
    };
    let image = ColorImage::new(TILE, (0..TILE[0] * TILE[1]).map(texel).collect());
    context.load_texture("grain", image, TextureOptions::LINEAR_REPEAT)
}

/// The grain runs on from one board to the next.
pub fn board(
    grain: &TextureHandle,
    rect: Rect,
    colour: Color32,
    is_upright: bool,
    placement: PanelPlacement,
) -> Mesh {
    let mut mesh = Mesh::with_texture(grain.id());
    mesh.add_rect_with_uv(rect, Rect::ZERO, Color32::WHITE);
    let texels = placement.pixels_per_point / placement.scale.max(1.0);
    for vertex in &mut mesh.vertices {
        let Pos2 { x, y } = ((vertex.pos - placement.rect.min) * texels).to_pos2();
        let (across, along) = if is_upright { (x, y) } else { (y, x) };
        vertex.uv = pos2(across / TILE[0] as f32, along / (STRETCH * TILE[1] as f32));
        // The light falls from above.
        let depth = (vertex.pos.y - placement.rect.top()) / placement.rect.height();
        vertex.color = mix(colour, CASE, 0.12 + 0.25 * depth);
    }
    mesh
}
