//! The level of a voice: a gain that may die away, with raised-cosine ramps in, out and to a new gain.

use std::ops::Range;

use crate::dsp::gain_of;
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
    /// The share of `gain` that it loses in each span, and in this one.
    damping: f32,
    loss: f32,
}

impl Envelope {
    pub fn steady(gain: f32) -> Self {
        Self { gain, rise: (1.0, Ramp::OVER), fall: None, damping: 0.0, loss: 0.0 }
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

    /// Once it has risen, makes it die away by this many decibels a frame.
    pub fn damp(&mut self, db_each_frame: f32) {
        self.damping = 1.0 - gain_of(-db_each_frame * SPAN as f32);
    }

    /// Between spans: takes the next step of its dying away.
    pub fn tend(&mut self) {
        self.gain *= 1.0 - self.loss;
        self.loss = if self.is_rising() { 0.0 } else { self.damping };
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

    /// Whether it will be silent after this many frames.
    pub fn ends_within(&self, frames: u32) -> bool {
        self.fall.is_some_and(|fall| fall.left() <= frames as i32)
    }

    /// The gain for the next frames, given by their places in the span.
    #[inline]
    pub fn advance<'a>(&mut self, places: Range<usize>, buffer: &'a mut [f32; SPAN]) -> Gain<'a> {
        let (frames, (from, rise)) = (places.len(), self.rise);
        let fall = self.fall.filter(|fall| fall.moves_within(frames));
        let gain = if fall.is_none() && !rise.moves_within(frames) && self.loss == 0.0 {
            Gain::Steady(self.ceiling())
        } else {
            let gains = &mut buffer[..frames];
            let start = if fall.is_some() { self.gain } else { self.ceiling() };
            let slope = start * self.loss / SPAN as f32;
            for (gain, place) in gains.iter_mut().zip(&COUNTS[places]) {
                *gain = start - slope * place;
            }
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
