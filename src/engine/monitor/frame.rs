//! One spectrum of the output. The audio thread fills it and the editor reads it.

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
    pub(super) const MAX_SIZE: usize = Self::SIZES[Self::SIZES.len() - 1];
    pub(super) const COUNT: usize = Self::SIZES.len() * Window::ALL.len();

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

    /// A number below [`Self::COUNT`] that stands for it.
    pub(super) fn index(self) -> usize {
        self.step * Window::ALL.len() + self.window as usize
    }

    pub(super) fn from_index(index: usize) -> Self {
        Self { step: index / Window::ALL.len(), window: Window::ALL[index % Window::ALL.len()] }
    }
}

impl Default for Analysis {
    fn default() -> Self {
        Self::new(1024, Window::Sine)
    }
}

/// The MDCT and MDST of both channels, scaled so that a full-scale sine at the centre of a bin has
/// magnitude 1.
#[derive(Debug, Clone)]
pub struct Frame {
    /// Its size and window.
    pub analysis: Analysis,
    /// Audio frames per second.
    pub rate: f32,
    /// How many audio frames the tap had been fed at the end of the window, which spans twice
    /// the size.
    pub end: u64,
    cosines: [Box<[f32]>; 2],
    sines: [Box<[f32]>; 2],
}

impl Frame {
    /// What silence reads.
    pub const FLOOR_DB: f32 = -200.0;

    pub(super) fn new() -> Self {
        let buffers = || [(); 2].map(|()| vec![0.0; Analysis::MAX_SIZE].into());
        let analysis = Analysis::default();
        Self { analysis, rate: 0.0, end: 0, cosines: buffers(), sines: buffers() }
    }

    /// Transforms one channel's window of audio.
    pub(super) fn fill(&mut self, channel: usize, audio: &[f32], mdct: &mut Mdct, scale: f32) {
        let cosines = &mut self.cosines[channel][..mdct.size()];
        let sines = &mut self.sines[channel][..mdct.size()];
        mdct.forward(audio, cosines);
        mdct.forward_sine(audio, sines);
        cosines.iter_mut().chain(sines).for_each(|value| *value *= scale);
    }

    /// The number of bins.
    pub fn size(&self) -> usize {
        self.analysis.size()
    }

    /// The distance between bins.
    pub fn bin_width_hz(&self) -> f32 {
        self.rate / (2 * self.size()) as f32
    }

    /// The centre of a bin.
    pub fn frequency_hz(&self, bin: usize) -> f32 {
        (bin as f32 + 0.5) * self.bin_width_hz()
    }

    /// The MDCT of the left (0) or right (1) channel.
    pub fn mdct(&self, channel: usize) -> &[f32] {
        &self.cosines[channel][..self.size()]
    }

    /// The MDST of the left (0) or right (1) channel.
    pub fn mdst(&self, channel: usize) -> &[f32] {
        &self.sines[channel][..self.size()]
    }

    /// The signed MDCT coefficient of the channel in which it is larger.
    pub fn coefficient(&self, bin: usize) -> f32 {
        let [left, right] = [0, 1].map(|channel| self.mdct(channel)[bin]);
        if right.abs() > left.abs() { right } else { left }
    }

    /// The squared magnitude, averaged over the channels so that opposite phases do not cancel.
    pub fn power(&self, bin: usize) -> f32 {
        let power = |channel| self.mdct(channel)[bin].powi(2) + self.mdst(channel)[bin].powi(2);
        0.5 * (power(0) + power(1))
    }

    /// The steady magnitude: 0 for a full-scale sine in both channels.
    pub fn magnitude_db(&self, bin: usize) -> f32 {
        (10.0 * self.power(bin).log10()).max(Self::FLOOR_DB)
    }
}
