//! Where a panel lies in the window.

use egui::{Pos2, Rect, Vec2, vec2};

use crate::organ::panel::PixelRect;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PanelPlacement {
    pub rect: Rect,
    /// The screen's pixels to one of the set's.
    pub scale: f32,
    pub pixels_per_point: f32,
}

impl PanelPlacement {
    /// As large as fits, in the middle, and on whole pixels.
    pub fn fit(size: [u32; 2], room: Rect, pixels_per_point: f32) -> Self {
        let size = vec2(size[0] as f32, size[1] as f32);
        let scale = (room.size() * pixels_per_point / size).min_elem().max(1e-3);
        // A little larger would only be less sharp.
        let scale = if (1.0..1.04).contains(&scale) { 1.0 } else { scale };
        let size = (size * scale).round();
        let corner = (room.center() * pixels_per_point - size / 2.0).round();
        let rect = Rect::from_min_size(corner, size) / pixels_per_point;
        Self { rect, scale, pixels_per_point }
    }

    /// The points to one of the set's pixels.
    pub fn unit(self) -> f32 {
        self.scale / self.pixels_per_point
    }

    pub fn on_screen(self, point: Pos2) -> Pos2 {
        self.rect.min + point.to_vec2() * self.unit()
    }

    pub fn on_panel(self, point: Pos2) -> [f32; 2] {
        ((point - self.rect.min) / self.unit()).into()
    }

    /// With each edge on the nearest pixel.
    pub fn snapped(self, rect: PixelRect) -> Rect {
        let snap =
            |it: Pos2| self.rect.min + (it.to_vec2() * self.scale).round() / self.pixels_per_point;
        Rect::from_min_max(snap(unscaled(rect).min), snap(unscaled(rect).max))
    }

    /// For a picture. Its size is rounded up as its texture's is, so that texels fall on pixels and
    /// no seam opens between neighbours.
    pub fn covered(self, rect: PixelRect) -> Rect {
        let size = (unscaled(rect).size() * self.scale).ceil();
        Rect::from_min_size(self.snapped(rect).min, size / self.pixels_per_point)
    }
}

/// In the set's pixels.
pub fn unscaled(PixelRect { x, y, width, height }: PixelRect) -> Rect {
    let size = vec2(width as f32, height as f32).max(Vec2::ZERO);
    Rect::from_min_size(Pos2::new(x as f32, y as f32), size)
}
