//! The level of a voice: a gain with raised-cosine ramps in, out and to a new gain.

use crate::dsp::raised_cosine;
use crate::dsp::resample::Gain;
use crate::engine::SPAN;

/// 0, 1, 2 and so on: loops over these vectorise, where a conversion of their index does not.
const COUNTS: [f32; SPAN] = {
    let (mut counts, mut index) = ([0.0; SPAN], 0);
    while index < SPAN {
        counts[index] = index as f32;
        index += 1;
    }
    counts
};

/// A raised cosine from 0 to 1, counted in output frames.
#[derive(Debug, Clone, Copy)]
struct Ramp {
    /// Negative while it waits to start.
    done: i32,
    frames: i32,
}

impl Ramp {
    const OVER: Self = Self { done: 1, frames: 1 };

    fn new(wait: u32, frames: u32) -> Self {
        Self { done: -(wait.min(1 << 29) as i32), frames: frames.clamp(1, 1 << 29) as i32 }
    }

    fn left(self) -> i32 {
        self.frames - self.done
    }

    fn moves_within(self, frames: usize) -> bool {
        self.left() > 0 && self.done + frames as i32 > 0
    }

    fn value(self) -> f32 {
        match self.left() {
            ..=0 => 1.0,
            _ if self.done < 0 => 0.0,
            _ => raised_cosine((self.done as f32 + 0.5) / self.frames as f32),
        }
    }

    /// Multiplies gains by the ramp as it runs from `from` to `to`.
    fn apply(self, from: f32, to: f32, gains: &mut [f32]) {
        let each = 1.0 / self.frames as f32;
        for (gain, count) in gains.iter_mut().zip(&COUNTS) {
            *gain *= from + (to - from) * raised_cosine((self.done as f32 + 0.5 + count) * each);
        }
    }

    fn advance(&mut self, frames: usize) {
        self.done = self.frames.min(self.done + frames as i32);
    }
}

#[derive(Debug, Clone, Copy)]
pub(in crate::engine) struct Envelope {
    gain: f32,
    /// The ramp in, or to a new gain, and the factor on `gain` that it starts from.
    rise: (f32, Ramp),
    fall: Option<Ramp>,
    /// The factor and the frames of a glide that waits for the ramp in to end.
    next_glide: Option<(f32, u32)>,
}

impl Envelope {
    pub fn steady(gain: f32) -> Self {
        Self { gain, rise: (1.0, Ramp::OVER), fall: None, next_glide: None }
    }

    pub fn rising(gain: f32, frames: u32) -> Self {
        Self { rise: (0.0, Ramp::new(0, frames)), ..Self::steady(gain) }
    }

    /// Moves smoothly by a factor above 0.
    pub fn glide(&mut self, factor: f32, frames: u32) {
        let (from, ramp) = self.rise;
        self.gain *= factor;
        self.rise = ((from + (1.0 - from) * ramp.value()) / factor, Ramp::new(0, frames));
    }

    /// Fades out over `frames`, after waiting `wait`, unless it will have ended by then anyway.
    pub fn fade_out(&mut self, wait: u32, frames: u32) {
        let ramp = Ramp::new(wait, frames);
        if self.fall.is_none_or(|fall| fall.left() > ramp.left()) {
            self.gain = self.ceiling();
            self.fall = Some(ramp);
        }
    }

    /// The same, once it has risen.
    pub fn glide_later(&mut self, factor: f32, frames: u32) {
        self.next_glide = Some((factor, frames));
    }

    /// Between spans: starts a glide that has waited.
    pub fn begin_span(&mut self) {
        let has_risen = !self.is_rising();
        if let Some((factor, frames)) = self.next_glide.take_if(|_| has_risen) {
            self.glide(factor, frames);
        }
    }

    /// Fades out from the present level, in place of whatever it was doing.
    pub fn hand_over(&mut self, frames: u32) {
        let (from, ramp) = self.rise;
        *self = Self::steady(self.ceiling() * (from + (1.0 - from) * ramp.value()));
        self.fade_out(0, frames);
    }

    /// The gain, apart from the ramp in.
    pub fn ceiling(&self) -> f32 {
        self.gain * (1.0 - self.fall.map_or(0.0, Ramp::value))
    }

    pub fn is_rising(&self) -> bool {
        self.rise.1.left() > 0
    }

    pub fn is_falling(&self) -> bool {
        self.fall.is_some_and(|fall| fall.done > 0)
    }

    /// Whether it is still rising from silence.
    pub fn is_entering(&self) -> bool {
        self.is_rising() && self.rise.0 == 0.0
    }

    /// Whether it will be silent after this many frames.
    pub fn ends_within(&self, frames: u32) -> bool {
        self.fall.is_some_and(|fall| fall.left() <= frames as i32)
    }

    /// The gain for the next frames, up to a span.
    #[inline]
    pub fn advance<'a>(&mut self, frames: usize, buffer: &'a mut [f32; SPAN]) -> Gain<'a> {
        let (from, rise) = self.rise;
        let fall = self.fall.filter(|fall| fall.moves_within(frames));
        let gain = if fall.is_none() && !rise.moves_within(frames) {
            Gain::Steady(self.ceiling())
        } else {
            let gains = &mut buffer[..frames];
            gains.fill(if fall.is_some() { self.gain } else { self.ceiling() });
            if rise.moves_within(frames) {
                rise.apply(from, 1.0, gains);
            }
            if let Some(fall) = fall {
                fall.apply(1.0, 0.0, gains);
            }
            Gain::Varying(gains)
        };
        self.rise.1.advance(frames);
        if let Some(fall) = &mut self.fall {
            fall.advance(frames);
        }
        gain
    }
}
