//! Room for the corrected first frames of releases, for as long as voices play them.

use std::ops::Range;

/// Frames of room: some hundred fades of the usual length.
const FRAMES: usize = 1 << 18;
const MOST_HEADS: usize = 512;

/// Stands in for some frames of a release's recording.
#[derive(Debug, Clone, Copy)]
pub(in crate::engine) struct Head {
    /// The frame of the recording at which it starts.
    pub first_frame: i64,
    start: u32,
    frames: u32,
}

impl Head {
    fn place(self) -> Range<usize> {
        self.start as usize..(self.start + self.frames) as usize
    }
}

pub(in crate::engine) struct Heads {
    audio: [Vec<f32>; 2],
    /// In order of place, each with the engine's frame from which its room is free.
    lent: Vec<(Range<usize>, u64)>,
}

impl Heads {
    pub(super) fn new() -> Self {
        // Not zeros, which the system would map only when the audio thread first wrote to them.
        Self { audio: [vec![1.0; FRAMES], vec![1.0; FRAMES]], lent: Vec::with_capacity(MOST_HEADS) }
    }

    pub(super) fn clear(&mut self) {
        self.lent.clear();
    }

    /// Finds room for some frames of a recording, during some frames of the engine.
    pub(super) fn lend(&mut self, frames: Range<i64>, during: Range<u64>) -> Option<Head> {
        self.lent.retain(|(_, until)| *until > during.start);
        if self.lent.len() == MOST_HEADS {
            return None;
        }
        let length = (frames.end - frames.start) as usize;
        let starts = std::iter::once(0).chain(self.lent.iter().map(|(place, _)| place.end));
        let ends = self.lent.iter().map(|(place, _)| place.start).chain([FRAMES]);
        let mut gaps = starts.zip(ends).enumerate();
        let (index, (start, _)) = gaps.find(|(_, (start, end))| end - start >= length)?;
        self.lent.insert(index, (start..start + length, during.end));
        Some(Head { first_frame: frames.start, start: start as u32, frames: length as u32 })
    }

    pub(in crate::engine) fn audio(&self, head: Head) -> [&[f32]; 2] {
        self.audio.each_ref().map(|channel| &channel[head.place()])
    }

    pub(super) fn audio_mut(&mut self, head: Head) -> [&mut [f32]; 2] {
        self.audio.each_mut().map(|channel| &mut channel[head.place()])
    }
}
