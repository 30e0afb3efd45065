//! The arithmetic of the spectral crossfade on the bins of one frame.
//!
//! A partial whose release is `Δ` ahead of its sustain should be halfway, at `Δ/2`, in the middle
//! of the fade. `Q = (S (e^{jΔ/2} − 1) + R (e^{−jΔ/2} − 1)) / 2` is what the plain mean lacks for
//! that. No trigonometry is needed, and the loops vectorise.

/// The weight `4 b (1 − b)` makes a parabola of what should be an arc, and cuts a half turn short by
/// a tenth at `b` = ¼ and ¾. This much more of the quadrature part makes that good.
const BULGE: f32 = 1.15;

/// Complex bins with their parts apart: an MDCT and an MDST, or what is made of them.
#[derive(Clone)]
pub(super) struct Bins(pub [Vec<f32>; 2]);

impl Bins {
    pub(super) fn new(size: usize) -> Self {
        Self([vec![0.0; size], vec![0.0; size]])
    }

    pub(super) fn parts(&self, size: usize) -> [&[f32]; 2] {
        [&self.0[0][..size], &self.0[1][..size]]
    }

    pub(super) fn parts_mut(&mut self, size: usize) -> [&mut [f32]; 2] {
        self.0.each_mut().map(|part| &mut part[..size])
    }
}

/// `R · conj(S)`, with a zero before and after.
pub(super) fn cross(size: usize, sustain: &Bins, release: &Bins, out: &mut Bins) {
    let ([s_re, s_im], [r_re, r_im]) = (sustain.parts(size), release.parts(size));
    let [re, im] = out.parts_mut(size + 2);
    (re[size + 1], im[size + 1]) = (0.0, 0.0);
    let (re, im) = (&mut re[1..=size], &mut im[1..=size]);
    for bin in 0..size {
        re[bin] = r_re[bin] * s_re[bin] + r_im[bin] * s_im[bin];
        im[bin] = r_im[bin] * s_re[bin] - r_re[bin] * s_im[bin];
    }
}

/// Replaces `turn` with `e^{jΔ/2}`, where `Δ` is the angle of each bin of `cross` summed with its
/// neighbours. Of the two roots it takes the one nearer to what `turn` held, so that `Δ` can be
/// followed past ±π from frame to frame.
pub(super) fn follow(size: usize, cross: &Bins, turn: &mut Bins) {
    let ([c_re, c_im], [re, im]) = (cross.parts(size + 2), turn.parts_mut(size));
    for bin in 0..size {
        // The small constant makes the angle of silence 0.
        let x = c_re[bin] + c_re[bin + 1] + c_re[bin + 2] + 1e-15;
        let y = c_im[bin] + c_im[bin + 1] + c_im[bin + 2];
        let half_cosine = 0.5 * x / (x * x + y * y + 1e-36).sqrt();
        let cosine = (0.5 + half_cosine).abs().sqrt();
        let sine = (0.5 - half_cosine).abs().sqrt().copysign(y);
        let sign = 1f32.copysign(cosine * re[bin] + sine * im[bin]);
        (re[bin], im[bin]) = (sign * cosine, sign * sine);
    }
}

/// Replaces `sustain` with `Q`.
pub(super) fn correct(size: usize, sustain: &mut Bins, release: &Bins, turn: &Bins) {
    let ([s_re, s_im], [r_re, r_im]) = (sustain.parts_mut(size), release.parts(size));
    let [cosine, sine] = turn.parts(size);
    for bin in 0..size {
        let (along, across) = (0.5 * (cosine[bin] - 1.0), 0.5 * BULGE * sine[bin]);
        (s_re[bin], s_im[bin]) = (
            along * (s_re[bin] + r_re[bin]) - across * (s_im[bin] - r_im[bin]),
            along * (s_im[bin] + r_im[bin]) + across * (s_re[bin] - r_re[bin]),
        );
    }
}
