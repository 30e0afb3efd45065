//! The safe face of the resampling kernels. It runs on the audio thread.

use wide::f32x4;

use super::filter::UNITY;
use super::stream::{Checked, PartialSums};
use super::{Source, Stream, portable};

/// The level of a stream.
#[derive(Debug, Clone, Copy)]
pub enum Gain<'a> {
    /// One factor for all frames.
    Steady(f32),
    /// A factor for each frame.
    Varying(&'a [f32]),
}

/// Which instructions do the work.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Kernel(Instructions);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Instructions {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "aarch64")]
    Neon,
}

impl Kernel {
    /// 128-bit vectors: NEON, SSE2 or whatever the target has.
    pub const PORTABLE: Self = Self(Instructions::Portable);

    /// The fastest that this processor runs.
    pub fn fastest() -> Self {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            return Self(Instructions::Avx2);
        }
        #[cfg(target_arch = "aarch64")]
        if std::arch::is_aarch64_feature_detected!("neon") {
            return Self(Instructions::Neon);
        }
        Self::PORTABLE
    }

    /// `avx2`, `neon` or `portable`.
    pub fn name(self) -> &'static str {
        match self.0 {
            Instructions::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => "avx2",
            #[cfg(target_arch = "aarch64")]
            Instructions::Neon => "neon",
        }
    }
}

/// Sums resampled streams, up to [`Mixer::MAX_FRAMES`] frames at a time.
#[derive(Debug, Clone)]
pub struct Mixer {
    sums: [PartialSums; Self::MAX_FRAMES],
    kernel: Kernel,
    /// The frame that adding and draining start at.
    start: usize,
}

impl Mixer {
    /// The sums of this many frames stay in the first-level cache.
    pub const MAX_FRAMES: usize = 128;

    /// A silent mixer.
    pub fn new(kernel: Kernel) -> Self {
        Self { sums: [PartialSums::default(); Self::MAX_FRAMES], kernel, start: 0 }
    }

    pub(crate) fn set_kernel(&mut self, kernel: Kernel) {
        self.kernel = kernel;
    }

    /// Adds and drains from this frame on.
    #[inline]
    pub(crate) fn seek(&mut self, frame: usize) {
        self.start = frame;
    }

    /// Adds the next `frames` frames of a stream.
    ///
    /// # Panics
    /// If what the filter [reads](super::Filter::reads) is not all inside the source, or `frames` is 0,
    /// above the maximum or more than there are gains.
    pub fn add(&mut self, stream: Stream, gain: Gain, frames: usize) {
        let sums = &mut self.sums[self.start..][..frames];
        let checked = Checked::new(stream, frames);
        let scale = match stream.source {
            Source::Int16(_) | Source::Int24(..) => 1.0 / (UNITY * 32_768.0),
            Source::Float(_) => 1.0 / UNITY,
        };
        match gain {
            Gain::Steady(gain) => run(self.kernel, &checked, sums, std::iter::repeat(gain * scale)),
            Gain::Varying(gains) => {
                run(self.kernel, &checked, sums, gains[..frames].iter().map(|gain| gain * scale))
            }
        }
    }

    /// Writes the sum of all that was added, and starts again from silence.
    pub fn drain(&mut self, left: &mut [f32], right: &mut [f32]) {
        let frames = left.len().min(right.len()).min(Self::MAX_FRAMES - self.start);
        let (fours, rest) = self.sums[self.start..][..frames].as_chunks_mut::<4>();
        for (channel, out) in [left, right].into_iter().enumerate() {
            let (out_fours, out_rest) = out[..frames].as_chunks_mut::<4>();
            for ([a, b, c, d], out) in fours.iter().zip(out_fours) {
                let of = |sums: &PartialSums| f32x4::from_array(sums.0[channel]);
                let [a, b, c, d] = f32x4::transpose([of(a), of(b), of(c), of(d)]);
                *out = ((a + c) + (b + d)).to_array();
            }
            for (sums, out) in rest.iter().zip(out_rest) {
                let [a, b, c, d] = sums.0[channel];
                *out = (a + c) + (b + d);
            }
        }
        self.sums[self.start..][..frames].fill(PartialSums::default());
    }
}

#[cfg_attr(any(target_arch = "x86_64", target_arch = "aarch64"), expect(unsafe_code))]
fn run(
    kernel: Kernel,
    stream: &Checked,
    sums: &mut [PartialSums],
    gains: impl Iterator<Item = f32>,
) {
    match kernel.0 {
        Instructions::Portable => portable::add(stream, sums, gains),
        // SAFETY: only `Kernel::fastest` chooses this, once it has detected AVX2 and FMA, and
        // `Mixer::add` has checked the stream for as many frames as there are sums.
        #[cfg(target_arch = "x86_64")]
        Instructions::Avx2 => unsafe { super::avx2::add(stream, sums, gains) },
        // SAFETY: `Mixer::add` has checked the stream for as many frames as there are sums.
        #[cfg(target_arch = "aarch64")]
        Instructions::Neon => unsafe { super::neon::add(stream, sums, gains) },
    }
}
