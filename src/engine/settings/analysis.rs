//! The size and window of the MDCT on the output, which resynthesis and the display share.

use crate::dsp::{Mdct, Window};

/// The size and window of the frames.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Analysis {
    /// The place of the size in [`Self::SIZES`].
    step: usize,
    window: Window,
}

impl Analysis {
    /// The numbers of coefficients that a frame can have.
    pub const SIZES: [usize; 7] = [64, 128, 256, 512, 1024, 2048, 4096];
    pub(in crate::engine) const MAX_SIZE: usize = Self::SIZES[Self::SIZES.len() - 1];
    const COUNT: usize = Self::SIZES.len() * Window::ALL.len();

    /// Takes the first of [`Self::SIZES`] that is at least `size`, or else the last.
    pub fn new(size: usize, window: Window) -> Self {
        Self { step: Self::SIZES.partition_point(|&each| each < size.min(Self::MAX_SIZE)), window }
    }

    /// Coefficients per frame, and audio frames from one to the next. Default 1024.
    pub fn size(self) -> usize {
        Self::SIZES[self.step]
    }

    /// The window. Default sine.
    pub fn window(self) -> Window {
        self.window
    }

    /// A transform for every size and window, in the order of [`Self::index`].
    pub(in crate::engine) fn plans() -> impl Iterator<Item = Mdct> {
        let plan = |each: Self| Mdct::new(each.size(), each.window).expect("the sizes are even");
        (0..Self::COUNT).map(Self::from_index).map(plan)
    }

    /// Its place among all sizes and windows.
    pub(in crate::engine) fn index(self) -> usize {
        self.step * Window::ALL.len() + self.window as usize
    }

    fn from_index(index: usize) -> Self {
        Self { step: index / Window::ALL.len(), window: Window::ALL[index % Window::ALL.len()] }
    }
}

impl Default for Analysis {
    fn default() -> Self {
        Self::new(1024, Window::Sine)
    }
}
