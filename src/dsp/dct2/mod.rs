//! The DCT-2 by three methods, and its inverse. Once planned they allocate nothing.

mod by_fft;
#[cfg(test)]
mod tests;

use self::by_fft::ByFft;
pub use self::by_fft::InverseDct2;
use super::plan::MAX_SIZE;
use super::{Dct4, PlanError};

/// A way to compute the DCT-2. With `xᵣ` for `x` reversed, the first two take the odd outputs as
/// the DCT-4 of the first half of `x − xᵣ`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dct2Method {
    /// The even outputs are the DCT-2 of the first half of `x + xᵣ`, and so on down. For powers of
    /// two.
    Recursive,
    /// The even outputs come from one real FFT of half the size. For multiples of 4.
    HalfFft,
    /// All outputs come from one real FFT of the even samples, then the odd ones reversed. For any
    /// size.
    WholeFft,
}

impl Dct2Method {
    /// Every method.
    pub const ALL: [Self; 3] = [Self::Recursive, Self::HalfFft, Self::WholeFft];
    /// The winner of the `dct2` benchmark at the sizes of a spectrum.
    pub const FASTEST: Self = Self::Recursive;
}

/// `X[k] = Σ x[n] cos(π (n+½) k / N)`.
pub struct Dct2 {
    size: usize,
    plan: Dct2Plan,
}

enum Dct2Plan {
    /// Of 1 or 2 values.
    Direct,
    Fft(ByFft),
    Split {
        even: Box<Dct2>,
        odd: Dct4,
        halves: Box<[f32]>,
    },
}

impl Dct2 {
    /// Plans a transform of a size that the method has.
    pub fn new(size: usize, method: Dct2Method) -> Result<Self, PlanError> {
        let (fits, rule) = match method {
            Dct2Method::Recursive => (size.is_power_of_two(), "a power of two, up to 2^24"),
            Dct2Method::HalfFft => (size.is_multiple_of(4), "a multiple of 4, from 4 to 2^24"),
            Dct2Method::WholeFft => (true, "from 1 to 2^24"),
        };
        if !fits || !(1..=MAX_SIZE).contains(&size) {
            return Err(PlanError { transform: "DCT-2", size, rule });
        }
        let split = |even_method| {
            let even = Box::new(Self::new(size / 2, even_method)?);
            Ok(Dct2Plan::Split { even, odd: Dct4::new(size / 2)?, halves: vec![0.0; size].into() })
        };
        let plan = match method {
            _ if size <= 2 => Dct2Plan::Direct,
            Dct2Method::Recursive => split(method)?,
            // The third method on the first half of `x + xᵣ` transforms `x[2n] + x[N−1−2n]`.
            Dct2Method::HalfFft => split(Dct2Method::WholeFft)?,
            Dct2Method::WholeFft => Dct2Plan::Fft(ByFft::new(size)),
        };
        Ok(Self { size, plan })
    }

    /// N.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Transforms N values in place.
    ///
    /// # Panics
    /// If `values` has another length.
    pub fn process(&mut self, values: &mut [f32]) {
        assert_eq!(values.len(), self.size);
        match &mut self.plan {
            Dct2Plan::Direct => {
                if let [a, b] = values {
                    (*a, *b) = (*a + *b, (*a - *b) * std::f32::consts::FRAC_1_SQRT_2);
                }
            }
            Dct2Plan::Fft(plan) => plan.process(values),
            Dct2Plan::Split { even, odd, halves } => {
                let (sums, differences) = halves.split_at_mut(values.len() / 2);
                let mirrored = values.iter().zip(values.iter().rev());
                for ((sum, difference), (a, b)) in
                    sums.iter_mut().zip(&mut *differences).zip(mirrored)
                {
                    (*sum, *difference) = (a + b, a - b);
                }
                even.process(sums);
                odd.process(differences);
                for (pair, (&even, &odd)) in
                    values.as_chunks_mut().0.iter_mut().zip(sums.iter().zip(&*differences))
                {
                    *pair = [even, odd];
                }
            }
        }
    }
}
