//! Works out what keeps the partials of a crossfade from cancelling, a frame at a time.
//!
//! A fade plays `(1−b) s + b r`. The frames add up to `q`, and the voice that fades in plays
//! `r + (1−b) q` in place of `r`. The correction thus has the weight `b (1−b)` frame by frame of the
//! audio, and the transforms need follow only what changes slowly.

use std::f32::consts::PI;
use std::sync::LazyLock;

use wide::f32x4;

use super::draft::Draft;
use super::layout::{self, Counts, FrameLayout};
use super::passage::{Recordings, Resampler};
use super::turn::{Angles, GROUP, Lanes, Measured, PartialGroup, TurnStep, UNFOLLOWED};
use crate::dsp::vector::{greater, widest};
use crate::dsp::{Complex32, Four, Mclt, StereoBins, raised_cosine};

/// Partials further below the strongest than this are not turned: 55 dB for those of the first groups,
/// which the ear hears singly, and 45 dB for the others.
const FAINT: [f32; 2] = [3e-6, 3e-5];
const HEARD_SINGLY: usize = 2;
/// Above the last group that comes within this share of that in the first frame, none is measured again.
const HOPELESS: f32 = 0.5;

/// Constant, and shared by the whole process.
static PLANS: LazyLock<Vec<Mclt>> = LazyLock::new(|| {
    let mut planner = rustfft::FftPlanner::new();
    layout::sizes().map(|size| Mclt::new(size, &mut planner)).collect()
});

/// How far the correction of one crossfade has come.
#[derive(Clone, Copy, Default)]
pub(super) struct FrameCursor {
    /// The frame to add next, and the one that was added last.
    pub next: usize,
    last: Option<usize>,
    /// The groups of partials that are worth measuring.
    groups: usize,
}

impl FrameCursor {
    /// Whether no frame has been added yet.
    pub(super) fn is_first(self) -> bool {
        self.last.is_none()
    }
}

/// The working memory, which all crossfades share.
pub(super) struct Corrector {
    resampler: Resampler,
    audio: [Vec<f32>; 2],
    /// Of the sustain, the release and the correction.
    spectra: [Vec<Complex32>; 3],
    scratch: Vec<Complex32>,
    groups: Vec<PartialGroup>,
}

impl Corrector {
    /// One that serves layouts up to a size.
    pub(super) fn new(size: usize) -> Self {
        let plans = PLANS.iter().filter(|plan| plan.size() <= size);
        let scratch = plans.map(Mclt::scratch_len).max().unwrap_or(0);
        // Not zeros, which the system would map only when the audio thread first wrote to them.
        Self {
            resampler: Resampler::new(),
            audio: [(); 2].map(|()| vec![1.0; 2 * size]),
            spectra: [(); 3].map(|()| vec![Complex32::ONE; 2 * size]),
            scratch: vec![Complex32::ONE; scratch],
            groups: vec![PartialGroup { cross: [[1.0; _]; 2], strength: [1.0; _] }; size / GROUP],
        }
    }

    /// Adds the next frame to a draft, which must have room for it, and returns the work that it took.
    pub(super) fn add_frame(
        &mut self,
        recordings: &Recordings,
        layout: &FrameLayout,
        progress: &mut FrameCursor,
        draft: &mut Draft,
    ) -> f32 {
        widest(
            #[inline(always)]
            || {
                let FrameCursor { next: frame, last, groups } = *progress;
                let (plan, centre) = (&PLANS[layout.plan], layout.centre(frame));
                self.analyse(recordings, plan, centre - layout.size as i64);
                let measured = if last.is_some() { groups } else { layout.groups() };
                let strongest = self.measure(layout, measured);
                let floors =
                    FAINT.map(|faint| greater(faint * faint * strongest, f32::MIN_POSITIVE));
                let mut groups = measured;
                if last.is_none() {
                    let has_hope =
                        |group: &PartialGroup| group.reaches(HOPELESS * HOPELESS * floors[1]);
                    let highest = self.groups[..measured].iter().rposition(has_hope).unwrap_or(0);
                    groups = measured.min(HEARD_SINGLY.max(highest + 1));
                    draft.angles[..groups].fill([[UNFOLLOWED; _], [0.0; _], [1.0; _]]);
                }
                *progress = FrameCursor { next: frame + 1, last: Some(frame), groups };
                let angles = &mut draft.angles[..groups];
                let step = step(recordings, layout, last.unwrap_or(frame), frame);
                let counts = Counts { measured, ..self.turn(layout, step, floors, angles) };
                if counts.turned > 0 {
                    self.resynthesise(layout, frame, draft);
                }
                layout.work(counts)
            },
        )
    }

    #[inline(always)]
    fn analyse(&mut self, recordings: &Recordings, plan: &Mclt, first: i64) {
        let (length, [left, right]) = (2 * plan.size(), &mut self.audio);
        let (left, right) = (&mut left[..length], &mut right[..length]);
        let [sustain, release, _] = &mut self.spectra;
        recordings.leaving(first, [left, right], &mut self.resampler);
        plan.forward([left, right], &mut StereoBins(&mut sustain[..length]), &mut self.scratch);
        recordings.arriving(0, first, left);
        recordings.arriving(1, first, right);
        plan.forward([left, right], &mut StereoBins(&mut release[..length]), &mut self.scratch);
    }

    /// Sums `R · conj(S)` round each partial. Returns the greatest strength.
    #[inline(always)]
    fn measure(&mut self, layout: &FrameLayout, count: usize) -> f32 {
        let ([sustain, release, _], length) = (&mut self.spectra, 2 * layout.size);
        let (sustain, release) =
            (StereoBins(&mut sustain[..length]), StereoBins(&mut release[..length]));
        let mut strongest = 0.0;
        for (index, group) in self.groups[..count].iter_mut().enumerate() {
            for partial in 0..GROUP {
                let first = layout.lobe(GROUP * index + partial);
                let (sustain, release) = (sustain.bins(first), release.bins(first));
                let left = release[0].times(sustain[0].conj());
                let right = release[1].times(sustain[1].conj());
                let [a, b, c, d] = f32x4::transpose([left.re, right.re, left.im, right.im]);
                let sums = (a + b) + (c + d);
                let (squares, sums, lanes) =
                    ((sums * sums).to_array(), sums.to_array(), 2 * partial..2 * partial + 2);
                let (left, right) = (squares[0] + squares[2], squares[1] + squares[3]);
                let strength = greater(left, right);
                group.cross[0][lanes.clone()].copy_from_slice(&sums[..2]);
                group.cross[1][lanes.clone()].copy_from_slice(&sums[2..]);
                group.strength[lanes].fill(strength);
                strongest = greater(strength, strongest);
            }
        }
        strongest
    }

    /// Fills the third spectrum, and counts what it follows and turns.
    #[inline(always)]
    fn turn(
        &mut self,
        layout: &FrameLayout,
        step: TurnStep,
        floors: [f32; 2],
        angles: &mut [Angles],
    ) -> Counts {
        let ([sustain, release, correction], length) = (&mut self.spectra, 2 * layout.size);
        let (sustain, release) =
            (StereoBins(&mut sustain[..length]), StereoBins(&mut release[..length]));
        let (mut correction, mut counts) =
            (StereoBins(&mut correction[..length]), Counts::default());
        for (index, (group, angles)) in self.groups.iter().zip(angles).enumerate() {
            let floor = floors[usize::from(index >= HEARD_SINGLY)];
            if !group.reaches(floor) {
                angles[0] = [UNFOLLOWED; _];
                continue;
            }
            counts.followed += 1;
            let powers = powers(layout, index, [&sustain, &release], step.gain);
            let factors = step.follow(&Measured { index, group, powers, floor }, angles);
            for partial in 0..GROUP {
                let (left, right) = (2 * partial, 2 * partial + 1);
                if factors.depth[left] + factors.depth[right] == 0.0 {
                    continue;
                }
                if counts.turned == 0 {
                    correction.0.fill(Complex32::ZERO);
                }
                counts.turned += 1;
                let band = layout.band(GROUP * index + partial);
                for first in band.clone().step_by(4) {
                    let (sustain, release) = (sustain.bins(first), release.bins(first));
                    let inside = f32x4::from_array([0.0, 1.0, 2.0, 3.0])
                        .simd_lt(f32x4::splat((band.end - first) as i32 as f32));
                    let of = |[re, im]: &[Lanes; 2], lane: usize| Four {
                        re: f32x4::splat(re[lane]) & inside,
                        im: f32x4::splat(im[lane]) & inside,
                    };
                    let on = [
                        sustain[0].times(of(&factors.on, left)),
                        sustain[1].times(of(&factors.on, right)),
                    ];
                    let back = [
                        release[0].times(of(&factors.back, left)),
                        release[1].times(of(&factors.back, right)),
                    ];
                    correction.set_bins(first, [on[0].plus(back[0]), on[1].plus(back[1])]);
                }
            }
        }
        counts
    }

    #[inline(always)]
    fn resynthesise(&mut self, layout: &FrameLayout, frame: usize, draft: &mut Draft) {
        let (under, window_start) =
            (layout.under(frame), layout.centre(frame) - layout.size as i64);
        let open = under.start.max(draft.finished).min(under.end)..under.end;
        let (plan, skipped) = (&PLANS[layout.plan], (open.start - window_start) as usize);
        let mut correction = StereoBins(&mut self.spectra[2][..2 * layout.size]);
        let sums = draft.part(open.clone());
        if open.start == under.start {
            return plan.add_inverse(&mut correction, skipped, sums, &mut self.scratch);
        }
        // The faint start of its window has been played, so the rest sets in smoothly.
        let [left, right] = self.audio.each_mut().map(|channel| &mut channel[..sums[0].len()]);
        left.fill(0.0);
        right.fill(0.0);
        plan.add_inverse(&mut correction, skipped, [left, right], &mut self.scratch);
        let each = 2.0 / layout.hop as f32;
        for (sums, added) in sums.into_iter().zip([left, right]) {
            for ((sum, added), at) in sums.iter_mut().zip(&*added).zip(0i32..) {
                *sum += added * raised_cosine(at as f32 * each);
            }
        }
    }
}

/// From one frame to another, which is the same if it is the first.
#[inline(always)]
fn step(recordings: &Recordings, layout: &FrameLayout, last: usize, frame: usize) -> TurnStep {
    let risen = |frame| layout.risen(layout.centre(frame)).clamp(1e-3, 1.0 - 1e-3);
    let gone = (layout.centre(frame) as f64 - layout.entry).clamp(0.0, layout.fade);
    let scale = 1.0 / (PLANS[layout.plan].gain() * layout.overlap());
    TurnStep {
        before: risen(last),
        risen: risen(frame),
        hop_seconds: (frame - last).max(1) as f32 * layout.hop as f32 / layout.rate,
        gone_seconds: gone as f32 / layout.rate,
        left_seconds: (layout.fade - gone) as f32 / layout.rate,
        hertz: layout.hertz,
        lateness: PI * recordings.lateness() as f32 * layout.bins_each / layout.size as f32,
        gain: recordings.gain / recordings.leaving_gain((gone / layout.fade) as f32),
        scale,
    }
}

/// `|S|²` and `|R|²` round each partial of a group, the second at a gain.
#[inline(always)]
fn powers(layout: &FrameLayout, group: usize, spectra: [&StereoBins; 2], gain: f32) -> [Lanes; 2] {
    let [mut sustain, mut release] = [Lanes::default(); 2];
    for partial in 0..GROUP {
        let first = layout.lobe(GROUP * group + partial);
        let ([a, b], [c, d]) = (spectra[0].bins(first), spectra[1].bins(first));
        let [a, b, c, d] = f32x4::transpose([a.power(), b.power(), c.power(), d.power()]);
        let sums = ((a + b) + (c + d)).to_array();
        sustain[2 * partial..][..2].copy_from_slice(&sums[..2]);
        release[2 * partial..][..2].copy_from_slice(&sums[2..]);
    }
    [sustain, release.map(|power| power * gain * gain)]
}
