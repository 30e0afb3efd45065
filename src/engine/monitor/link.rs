//! What the two ends of the display share between the audio thread and the editor.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use crossbeam::queue::ArrayQueue;

use super::{Analysis, Frame};

/// The stock of frames: at 48 kHz, 64 ms of the smallest size and a second of the default.
pub(super) const FRAMES: usize = 48;

/// Either queue has room for the whole stock, so a push never fails and never frees a frame.
pub(super) struct Link {
    pub(super) filled: ArrayQueue<Frame>,
    pub(super) spare: ArrayQueue<Frame>,
    pub(super) watching: AtomicBool,
    analysis: AtomicUsize,
}

impl Link {
    pub(super) fn new() -> Self {
        let spare = ArrayQueue::new(FRAMES);
        for _ in 0..FRAMES {
            spare.force_push(Frame::new());
        }
        Self {
            filled: ArrayQueue::new(FRAMES),
            spare,
            watching: AtomicBool::new(false),
            analysis: AtomicUsize::new(Analysis::default().index()),
        }
    }

    pub(super) fn analysis(&self) -> Analysis {
        Analysis::from_index(self.analysis.load(Relaxed))
    }

    pub(super) fn set_analysis(&self, analysis: Analysis) {
        self.analysis.store(analysis.index(), Relaxed);
    }
}
