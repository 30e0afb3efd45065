//! Which output each stem goes to, and the move from one [`Routing`] to another.
//!
//! A stem is the sum of one division's voices or, while the outputs carry those, of one microphone
//! perspective's. For a change, all stems glide onto the first output, the held pipes change stems
//! there unheard, and the new stems glide apart. So the sum of the outputs never changes. Releases keep
//! their stem, and end on the first output if it no longer has one of its own.

use std::ops::Range;

use crate::engine::settings::routing::Routing;
use crate::engine::{Block, SPAN};

const GLIDE_SECONDS: f32 = 0.03;

pub(super) struct Stems {
    /// The stems of the perspectives come after so many.
    divisions: usize,
    pub(super) wanted: Routing,
    is_by_perspective: bool,
    /// The share of a stem that its own output has, at the start and the end of this span. The first
    /// output has the rest.
    apart: [f32; 2],
}

impl Stems {
    pub(super) fn new(divisions: usize) -> Self {
        Self { divisions, wanted: Routing::Divisions, is_by_perspective: false, apart: [1.0; 2] }
    }

    pub(super) fn is_by_perspective(&self) -> bool {
        self.is_by_perspective
    }

    /// Takes the wanted routing with no glide.
    pub(super) fn arrive(&mut self) {
        self.is_by_perspective = self.wanted == Routing::Perspectives;
        self.apart = [if self.wanted == Routing::First { 0.0 } else { 1.0 }; 2];
    }

    pub(super) fn begin_span(&mut self, rate: f32) {
        let (start, wants_perspectives) = (self.apart[1], self.wanted == Routing::Perspectives);
        if start == 0.0 {
            self.is_by_perspective = wants_perspectives;
        }
        let parts = self.wanted != Routing::First && self.is_by_perspective == wants_perspectives;
        let step = SPAN as f32 / (GLIDE_SECONDS * rate);
        self.apart = [start, (start + if parts { step } else { -step }).clamp(0.0, 1.0)];
    }

    /// Brings some frames of the span to the outputs, where they start at `first`. `add` adds the
    /// stem's sound to a block at that place.
    pub(super) fn send(
        &self,
        stem: usize,
        frames: Range<usize>,
        outputs: &mut [Block],
        first: usize,
        add: impl FnOnce(&mut Block),
    ) {
        let own = match (self.is_by_perspective, stem.checked_sub(self.divisions)) {
            (true, Some(perspective)) => perspective,
            (false, None) => stem,
            _ => 0,
        };
        let (own, [start, end]) = (own.min(outputs.len() - 1), self.apart);
        if own == 0 || start == end {
            return add(&mut outputs[if end == 0.0 { 0 } else { own }]);
        }
        let mut sound = [[0.0; SPAN]; 2];
        add(&mut sound);
        for (side, sound) in sound.iter().enumerate() {
            for (place, frame) in (first..).zip(frames.clone()) {
                let apart = sound[place] * (start + (end - start) * frame as f32 / SPAN as f32);
                outputs[own][side][place] += apart;
                outputs[0][side][place] += sound[place] - apart;
            }
        }
    }
}
