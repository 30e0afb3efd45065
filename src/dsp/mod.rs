//! Signal processing that knows nothing of organs.
//!
//! A transform is planned once, off the audio thread, and allocates nothing after that. The
//! factorisations follow Nick Appleton's articles on the MDCT, the DCT-4 and the real FFT.

mod correlation;
mod dct4;
mod mdct;
mod plan;
mod real_fft;
pub mod resample;
#[cfg(test)]
mod testing;
mod window;

pub use correlation::Correlator;
pub use dct4::Dct4;
pub use mdct::Mdct;
pub use plan::PlanError;
pub use real_fft::RealFft;
pub use rustfft::num_complex::Complex32;
pub use window::Window;
