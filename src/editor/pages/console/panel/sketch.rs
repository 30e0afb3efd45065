//! Shapes that are turned into triangles once, and then serve every frame.

use egui::epaint::{TessellationOptions, Tessellator};
use egui::{Color32, CornerRadius, Mesh, Pos2, Rect, Shadow, Shape, Stroke};

use crate::editor::theme::mix;

pub struct Sketch {
    tessellator: Tessellator,
    mesh: Mesh,
    /// One pixel, in points.
    pub hair: f32,
}

impl Sketch {
    pub fn new(pixels_per_point: f32) -> Self {
        let options = TessellationOptions { prerasterized_discs: false, ..<_>::default() };
        let tessellator = Tessellator::new(pixels_per_point, options, [1, 1], Vec::new());
        Self { tessellator, mesh: Mesh::default(), hair: 1.0 / pixels_per_point }
    }

    pub fn finish(self) -> Mesh {
        self.mesh
    }

    pub fn add(&mut self, shape: impl Into<Shape>) {
        self.tessellator.tessellate_shape(shape.into(), &mut self.mesh);
    }

    /// Adds a white shape, and shades it from its top to its bottom.
    fn shaded(&mut self, shape: Shape, [top, bottom]: [Color32; 2]) {
        let (first, bounds) = (self.mesh.vertices.len(), shape.visual_bounding_rect());
        self.add(shape);
        for vertex in &mut self.mesh.vertices[first..] {
            let depth = (vertex.pos.y - bounds.top()) / bounds.height().max(self.hair);
            vertex.color = mix(top, bottom, depth).gamma_multiply_u8(vertex.color.a());
        }
    }

    pub fn disc(&mut self, centre: Pos2, radius: f32, colours: [Color32; 2]) {
        self.shaded(Shape::circle_filled(centre, radius, Color32::WHITE), colours);
    }

    pub fn slab(&mut self, rect: Rect, radius: impl Into<CornerRadius>, colours: [Color32; 2]) {
        if rect.is_positive() {
            self.shaded(Shape::rect_filled(rect, radius, Color32::WHITE), colours);
        }
    }

    /// Its corners go clockwise.
    pub fn polygon(&mut self, corners: Vec<Pos2>, colours: [Color32; 2]) {
        self.shaded(Shape::convex_polygon(corners, Color32::WHITE, Stroke::NONE), colours);
    }

    /// A shadow or a halo, which lies `drop` lower than what casts it.
    pub fn blur(&mut self, rect: Rect, radius: f32, [width, drop]: [f32; 2], color: Color32) {
        let shadow =
            Shadow { offset: [0, drop.round() as i8], blur: width as u8, spread: 0, color };
        self.add(shadow.as_shape(rect, radius));
    }
}
