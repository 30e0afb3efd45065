//! The level of a voice: a gain with raised-cosine ramps in, out and to a new gain.

use crate::dsp::raised_cosine;
use crate::dsp::resample::Gain;
use crate::dsp::vector::widest;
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
        widest(
            #[inline(always)]
            || {
                for (gain, count) in gains.iter_mut().zip(&COUNTS) {
                    *gain *=
                        from + (to - from) * raised_cosine((self.done as f32 + 0.5 + count) * each);
                }
            },
        );
    }

    fn advance(&mut self, frames: usize) {
        self.done = self.frames.min(self.done.saturating_add(frames as i32));
    }

    /// Counted in frames of which `step` make one of now, and from `behind` of those earlier.
    fn scaled(self, step: f64, behind: f64) -> Self {
        let most = f64::from(1 << 29);
        let done = ((f64::from(self.done) + 0.5) * step - behind).floor().clamp(-most, most);
        Self {
            done: done as i32,
            frames: (f64::from(self.frames) * step + 0.5).clamp(1.0, most) as i32,
        }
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

    /// The frames until it is silent, which may be never.
    pub fn frames_left(&self) -> u32 {
        self.fall.map_or(u32::MAX, |fall| fall.left().max(0) as u32)
    }

    /// The same course in frames of a recording that is played at a step, from `behind` of those ago.
    pub fn in_source_frames(self, step: f64, behind: f64) -> Self {
        let rise = if self.is_rising() {
            (self.rise.0, self.rise.1.scaled(step, behind))
        } else {
            (1.0, Ramp::OVER)
        };
        Self { rise, fall: self.fall.map(|fall| fall.scaled(step, behind)), ..self }
    }

    /// As it will be after some frames.
    #[inline]
    pub fn after(mut self, frames: u32) -> Self {
        self.rise.1.advance(frames as usize);
        if let Some(fall) = &mut self.fall {
            fall.advance(frames as usize);
        }
        self
    }

    /// The gain, if it stands still for so many frames.
    #[inline]
    pub fn steady_for(&self, frames: u32) -> Option<f32> {
        let moves = |ramp: Ramp| ramp.moves_within(frames as usize);
        (!moves(self.rise.1) && !self.fall.is_some_and(moves)).then(|| self.ceiling())
    }

    /// Writes out the gains of the next frames, up to a span.
    pub fn advance_into(&mut self, gains: &mut [f32]) {
        match self.advance(gains.len(), &mut [0.0; SPAN]) {
            Gain::Steady(gain) => gains.fill(gain),
            Gain::Varying(all) => gains.copy_from_slice(all),
        }
    }

    /// The gain for the next frames, up to a span.
    #[inline(always)]
    pub fn advance<'a>(&mut self, frames: usize, buffer: &'a mut [f32; SPAN]) -> Gain<'a> {
        let gain = match self.steady_for(frames as u32) {
            Some(gain) => Gain::Steady(gain),
            None => Gain::Varying(self.write(&mut buffer[..frames])),
        };
        *self = self.after(frames as u32);
        gain
    }

    /// Kept out of line, so that a held voice pays for no call.
    #[inline(never)]
    fn write<'a>(&self, gains: &'a mut [f32]) -> &'a [f32] {
        let (from, rise) = self.rise;
        let fall = self.fall.filter(|fall| fall.moves_within(gains.len()));
        gains.fill(if fall.is_some() { self.gain } else { self.ceiling() });
        if rise.moves_within(gains.len()) {
            rise.apply(from, 1.0, gains);
        }
        if let Some(fall) = fall {
            fall.apply(1.0, 0.0, gains);
        }
        gains
    }
}
