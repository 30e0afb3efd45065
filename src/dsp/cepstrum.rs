//! The cepstrum: the DCT-2 of a logarithmic spectrum. Once planned it allocates nothing.

use super::{Dct2, Dct2Method, InverseDct2, PlanError, raised_cosine};

/// For spectra whose N bins lie at `(k+½) / 2N` cycles per frame, as an MDCT's do. Coefficient `q`
/// then measures a ripple that stands for a period of `q` frames.
///
/// ```
/// let spectrum_db: Vec<f32> = (0..256).map(|bin| if bin % 8 == 0 { -10.0 } else { -90.0 }).collect();
/// let mut envelope = vec![0.0; 256];
/// plenum::dsp::Cepstrum::new(256)?.envelope(&spectrum_db, 16, &mut envelope);
/// assert!((envelope[128] + 80.0).abs() < 1.0);
/// # Ok::<(), plenum::dsp::PlanError>(())
/// ```
pub struct Cepstrum {
    forward: Dct2,
    inverse: InverseDct2,
}

impl Cepstrum {
    /// Plans for spectra of this many bins.
    pub fn new(size: usize) -> Result<Self, PlanError> {
        let forward = Dct2::new(size, Dct2Method::FASTEST)
            .or_else(|_| Dct2::new(size, Dct2Method::WholeFft))?;
        Ok(Self { forward, inverse: InverseDct2::new(size)? })
    }

    /// The number of bins.
    pub fn size(&self) -> usize {
        self.forward.size()
    }

    /// Overwrites `out` with the cepstrum. Both slices have the planned size.
    pub fn coefficients(&mut self, log_magnitudes: &[f32], out: &mut [f32]) {
        out.copy_from_slice(log_magnitudes);
        self.forward.process(out);
    }

    /// Overwrites `out` with the spectrum as its first `keep` coefficients have it. The upper half
    /// of those is tapered, so that the line does not ring.
    pub fn envelope(&mut self, log_magnitudes: &[f32], keep: usize, out: &mut [f32]) {
        self.coefficients(log_magnitudes, out);
        let (kept, dropped) = out.split_at_mut(keep.clamp(1, log_magnitudes.len()));
        for (index, value) in kept.iter_mut().enumerate().skip(keep / 2 + 1) {
            *value *= raised_cosine(2.0 - 2.0 * index as f32 / keep as f32);
        }
        dropped.fill(0.0);
        self.inverse.process(out);
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::dsp::testing::assert_close;

    fn ripple(quefrency: f64, bin: usize) -> f64 {
        (PI * (bin as f64 + 0.5) * quefrency / 512.0).cos()
    }

    #[test]
    fn harmonics_show_at_their_period_and_the_envelope_leaves_them_out() {
        let smooth = |bin| -40.0 + 20.0 * ripple(1.0, bin) + 5.0 * ripple(7.0, bin);
        let spectrum: Vec<f32> =
            (0..512).map(|bin| (smooth(bin) + 9.0 * ripple(100.0, bin)) as f32).collect();
        let (mut cepstrum, mut out) = (Cepstrum::new(512).unwrap(), vec![0.0; 512]);
        cepstrum.coefficients(&spectrum, &mut out);
        assert!((out[100] - 9.0 * 256.0).abs() < 0.01 && out[99].abs() < 0.01);
        cepstrum.envelope(&spectrum, 30, &mut out);
        assert_close(&out, (0..512).map(smooth));
    }
}
