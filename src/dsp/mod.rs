//! Signal processing that knows nothing of organs.
//!
//! A transform is planned once, off the audio thread, and allocates nothing after that. A size that
//! it does not have is a [`PlanError`]. The methods follow Nick Appleton's articles on the MDCT,
//! the DCT-4, the DCT-2, the real FFT and Householder QR.
//!
//! | Piece | Its job in Plenum |
//! |---|---|
//! | [`Mdct`], on [`Dct4`] | Resynthesis and the live spectrum |
//! | `FineSpectrum`, on `HalfRates` | The live spectrum's longer frames for lower octaves |
//! | `Mclt`, the MDCT and MDST of two channels at once | The spectral crossfade |
//! | [`RealFft`], under [`Correlator`] and [`Likeness`] | Finding where a release fits, at load |
//! | [`Qr`] | Fitting lines through the [`Peak`]s of that correlation |
//! | [`Dct2`], under [`Cepstrum`] | The editor's spectral envelope, and the pitch of a recording |
//! | [`resample`] | Playing every voice |
//!
//! ```
//! use plenum::dsp::{Mdct, Window};
//!
//! // Two overlapping frames give back the audio that they share.
//! let audio: Vec<f32> = (0..192).map(|at| (0.3 * at as f32).sin()).collect();
//! let mut mdct = Mdct::new(64, Window::Sine)?;
//! let (mut bins, mut frames) = ([0.0; 64], [[0.0; 128]; 2]);
//! for (index, frame) in frames.iter_mut().enumerate() {
//!     mdct.forward(&audio[64 * index..][..128], &mut bins);
//!     mdct.inverse(&bins, frame);
//! }
//! assert!((0..64).all(|at| (frames[0][64 + at] + frames[1][at] - audio[64 + at]).abs() < 1e-5));
//! # Ok::<(), plenum::dsp::PlanError>(())
//! ```

mod cepstrum;
mod convolver;
mod correlation;
mod dct2;
mod dct4;
pub(crate) mod ear;
mod fine_spectrum;
mod half_rates;
mod likeness;
mod math;
mod mclt;
mod mdct;
mod peak;
mod pitch;
mod plan;
pub(crate) mod prefetch;
mod qr;
mod real_fft;
pub mod resample;
#[cfg(test)]
mod testing;
pub(crate) mod vector;
mod whiten;
mod window;

pub(crate) use self::math::median;
pub use self::math::{energy, gain_of, raised_cosine};
pub use cepstrum::Cepstrum;
pub use convolver::{Convolver, Path};
pub use correlation::Correlator;
pub use dct2::{Dct2, Dct2Method, InverseDct2};
pub use dct4::Dct4;
pub(crate) use fine_spectrum::FineSpectrum;
pub(crate) use half_rates::HalfRates;
pub use likeness::Likeness;
pub(crate) use mclt::{Four, Mclt, StereoBins};
pub use mdct::Mdct;
pub use peak::Peak;
pub use pitch::{hertz_of, note_of};
pub use plan::PlanError;
pub use qr::{Qr, RankDeficient};
pub use real_fft::RealFft;
pub use rustfft::num_complex::Complex32;
pub use window::Window;
