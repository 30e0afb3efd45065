//! Audio that voices play in place of their recordings for a while, and the room for it.

use std::ops::Range;

use crate::engine::resident;

/// Room is lent in pages of this many frames.
const PAGE: usize = 256;

/// Stands in for some frames of a voice's course.
#[derive(Debug, Clone, Copy)]
pub(in crate::engine) struct Overlay {
    /// The position on the course at which it starts.
    pub first_frame: i64,
    /// How many of its frames are ready to be played.
    pub ready: u32,
    start: u32,
    frames: u32,
}

impl Overlay {
    /// The positions that it has room for.
    pub fn room(self) -> Range<i64> {
        self.first_frame..self.first_frame + i64::from(self.frames)
    }

    fn place(self) -> Range<usize> {
        self.start as usize..(self.start + self.frames) as usize
    }
}

pub(in crate::engine) struct Overlays {
    /// Both channels, and as much again as one for the notes of whoever writes them.
    planes: [Vec<f32>; 3],
    is_lent: Vec<bool>,
    /// The page after the last that was lent. Overlays come back in about the order that they went.
    next: usize,
}

impl Overlays {
    pub fn new(frames: usize) -> Self {
        let planes = [(); 3].map(|()| resident::filled(0.0, frames));
        Self { planes, is_lent: resident::filled(false, frames / PAGE), next: 0 }
    }

    pub fn clear(&mut self) {
        self.is_lent.fill(false);
        self.next = 0;
    }

    /// Finds room for at least some frames, and fills it with silence.
    pub fn lend(&mut self, first_frame: i64, frames: usize) -> Option<Overlay> {
        let pages = frames.div_ceil(PAGE);
        let find = |from: usize| {
            let mut run = 0;
            let ends_run = |&is_lent: &bool| {
                run = if is_lent { 0 } else { run + 1 };
                run == pages
            };
            Some(from + self.is_lent[from..].iter().position(ends_run)? + 1)
        };
        self.next = find(self.next).or_else(|| find(0))?;
        self.is_lent[self.next - pages..self.next].fill(true);
        let (start, frames) = (((self.next - pages) * PAGE) as u32, (pages * PAGE) as u32);
        let overlay = Overlay { first_frame, ready: 0, start, frames };
        for channel in self.planes_mut(overlay)[..2].iter_mut() {
            channel.fill(0.0);
        }
        Some(overlay)
    }

    pub fn give_back(&mut self, overlay: Overlay) {
        self.is_lent[overlay.place().start / PAGE..overlay.place().end / PAGE].fill(false);
    }

    /// Drops what lies before a position, to make room at the end.
    pub fn slide(&mut self, overlay: &mut Overlay, first_frame: i64) {
        let dropped = (first_frame - overlay.first_frame).clamp(0, overlay.ready.into()) as usize;
        for channel in &mut self.planes_mut(*overlay)[..2] {
            channel.copy_within(dropped.., 0);
            channel[overlay.frames as usize - dropped..].fill(0.0);
        }
        overlay.first_frame += dropped as i64;
        overlay.ready -= dropped as u32;
    }

    /// What is ready.
    pub fn audio(&self, overlay: Overlay) -> [&[f32]; 2] {
        [0, 1].map(|channel| {
            &self.planes[channel][overlay.start as usize..][..overlay.ready as usize]
        })
    }

    pub fn planes_mut(&mut self, overlay: Overlay) -> [&mut [f32]; 3] {
        self.planes.each_mut().map(|plane| &mut plane[overlay.place()])
    }
}
