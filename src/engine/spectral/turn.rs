//! How far the partials are turned in each frame of a fade.
//!
//! With `b` the fade, the sustain is turned on by `θ` and the release back by `ρ`, which add up to the
//! angle between them. Then they are in phase, and `(1−b) S e^{jθ} + b R e^{−jρ}` cannot cancel. `θ`
//! starts at 0 and `ρ` ends there.
//!
//! What the two drift apart from frame to frame is shared by what each adds to the sound, so one that
//! passes through a null flips alone. The rest is turned no faster than the ear allows, and what that
//! leaves stays as it was aligned.

use std::array::from_fn;
use std::f32::consts::{PI, TAU};

use crate::dsp::ear::bandwidth_hz;
use crate::dsp::vector::{angle_of, cos_sin, greater, lesser, within, wrapped};

/// The partials that are worked on together.
pub(super) const GROUP: usize = 4;
/// One value for each channel of each of them, the left first.
pub(super) type Lanes = [f32; 2 * GROUP];
/// What is kept from frame to frame: `θ`, the angle between the two, and `|R| / |S|`.
pub(super) type Angles = [Lanes; 3];

/// In place of `θ`, for a partial that was not followed in the last frame.
pub(super) const UNFOLLOWED: f32 = 100.0;
/// A partial that is out of phase by less than this, in radians, dips by a third of a dB and is left
/// alone. From twice as much it is turned in full.
const HARMLESS: f32 = 0.55;
/// Turning shifts a partial's frequency by at most this share of the ear's bandwidth there.
const MOST_SHIFT: f32 = 0.15;
/// The fade's length times that bandwidth, from which a partial is turned at all, and in full. A
/// briefer dip is not heard as one, and filling it would only spread the partial.
const BRIEF: [f32; 2] = [1.0, 2.2];
/// The bound on `θ / b` and `ρ / (1−b)`. The windows smooth these, and a spike would come out as a bump.
const STEEPEST: f32 = 5.0;
/// A recording with less than this share of the other's power can cancel little, and is turned less.
const SLIGHT: f32 = 0.15;
/// Above this the ear does not compare the phases of left and right.
const BINAURAL_HZ: f32 = 1600.0;
/// The time in which a phase between left and right that neither recording has is drawn back.
const IMAGE_SECONDS: f32 = 0.01;
/// A channel that is further out than this may go the long way round, to stay with the other.
const FAR: f32 = 2.0;

/// What one frame has of a group of partials.
#[derive(Clone, Copy)]
pub(super) struct Group {
    /// `R · conj(S)`: its real and its imaginary part.
    pub cross: [Lanes; 2],
    /// The square of its size in the stronger channel.
    pub strength: Lanes,
}

impl Group {
    /// Whether any of them has so much strength.
    #[inline(always)]
    pub(super) fn reaches(&self, strength: f32) -> bool {
        self.strength.iter().fold(false, |any, &it| any | (it >= strength))
    }
}

/// What the fade lacks, over `b (1−b)`, is `S` times `on` and `R` times `back`.
#[derive(Default)]
pub(super) struct Factors {
    /// `(e^{jθ} − 1) / b`.
    pub on: [Lanes; 2],
    /// `(e^{−jρ} − 1) / (1−b)`.
    pub back: [Lanes; 2],
    /// 0 where both are.
    pub depth: Lanes,
}

/// One frame of a fade.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// `b` in the last frame and in this one.
    pub before: f32,
    pub risen: f32,
    /// The time since the last frame, since the fade began, and until it ends.
    pub hop_seconds: f32,
    pub gone_seconds: f32,
    pub left_seconds: f32,
    /// The frequency of the first partial.
    pub hertz: f32,
    /// The angle by which the first partial of the sustain was read late.
    pub lateness: f32,
    /// That of the release, whose voice plays the correction, over the sustain's.
    pub gain: f32,
    /// What undoes the gain of the transforms and their overlap.
    pub scale: f32,
}

/// A group of partials as it stands in a frame.
pub(super) struct Measured<'a> {
    /// Its place among the groups.
    pub index: usize,
    pub group: &'a Group,
    /// `|S|²` and `|R|²`, each at the gain that it is played with.
    pub powers: [Lanes; 2],
    /// Partials of less strength are not followed.
    pub floor: f32,
}

impl Step {
    /// Follows a group of partials into the frame.
    #[inline(always)]
    pub(super) fn follow(
        &self,
        measured: &Measured,
        [thetas, aparts, ratios]: &mut Angles,
    ) -> Factors {
        let (Measured { group, powers: [sustain, release], .. }, left) =
            (measured, 1.0 - self.risen);
        let first = (GROUP * measured.index) as f32;
        let numbers: Lanes = from_fn(|lane| first + (lane / 2 + 1) as f32);
        let mean = 0.5 * (self.before + self.risen);
        let mut turning = Turning::default();
        let mut lateness = Lanes::default();
        for lane in 0..2 * GROUP {
            lateness[lane] = wrapped(self.lateness * numbers[lane]);
            let angle = angle_of(group.cross[0][lane], group.cross[1][lane]);
            let apart = wrapped(angle - lateness[lane]);
            let ratio =
                within(release[lane] / (sustain[lane] + f32::MIN_POSITIVE), 1e-8, 1e8).sqrt();
            let is_new = thetas[lane] == UNFOLLOWED;
            let added = mean * (ratio * if is_new { ratio } else { ratios[lane] }).sqrt();
            let share = added / (added + 1.0 - mean);
            let drifted = thetas[lane] + share * wrapped(apart - aparts[lane]);
            let (before, seconds) =
                if is_new { (0.0, self.gone_seconds) } else { (self.before, self.hop_seconds) };
            thetas[lane] = if is_new { 0.0 } else { drifted };
            (aparts[lane], ratios[lane]) = (apart, ratio);
            turning.share[lane] = share;
            // What is left goes the shorter way round.
            turning.rest[lane] = wrapped(apart - thetas[lane]);
            turning.due[lane] = (self.risen - before) / (1.0 - before);
            turning.seconds[lane] = seconds;
        }
        let turns = match measured.index {
            0 => self.lowest_turns(&turning, measured, [thetas, aparts]),
            _ => from_fn(|lane| turning.rest[lane] * turning.due[lane]),
        };

        let (early, late, mut factors) = (1.0 / self.risen, 1.0 / left, Factors::default());
        let (most_theta, fade_seconds) =
            (STEEPEST * self.risen, self.gone_seconds + self.left_seconds);
        for lane in 0..2 * GROUP {
            let bandwidth = bandwidth_hz(self.hertz * numbers[lane]);
            let speed = TAU * MOST_SHIFT * bandwidth;
            let most = speed * turning.seconds[lane];
            let theta = wrapped(thetas[lane] + within(turns[lane], -most, most));
            let theta = within(theta, -most_theta, most_theta);
            let is_strong = group.strength[lane] >= measured.floor;
            thetas[lane] = if is_strong { theta } else { UNFOLLOWED };
            let most_rho = lesser(speed * self.left_seconds, STEEPEST * left);
            let rho = reachable(wrapped(aparts[lane] - theta), most_rho);

            let needed = greater(theta.abs() * early, rho.abs() * late) * (1.0 / HARMLESS) - 1.0;
            let heard = (fade_seconds * bandwidth - BRIEF[0]) * (1.0 / (BRIEF[1] - BRIEF[0]));
            let depth = within(needed, 0.0, 1.0) * within(heard, 0.0, 1.0);
            let depth = if is_strong { depth } else { 0.0 };
            let power = ratios[lane] * ratios[lane];
            let (timely, turned) =
                (cos_sin(lateness[lane]), cos_sin(wrapped(theta + lateness[lane])));
            let scale =
                depth * early * lesser(1.0, early / (SLIGHT * power)) * (self.scale / self.gain);
            factors.on[0][lane] = (turned.0 - timely.0) * scale;
            factors.on[1][lane] = (turned.1 - timely.1) * scale;
            let turned = cos_sin(rho);
            let scale = depth * late * lesser(1.0, late * power * (1.0 / SLIGHT)) * self.scale;
            factors.back[0][lane] = (turned.0 - 1.0) * scale;
            factors.back[1][lane] = -turned.1 * scale;
            factors.depth[lane] = depth;
        }
        factors
    }

    /// The ear hears each of the lowest partials by itself, and places the pipe by their phases. So they
    /// turn when the release takes over from the sustain, and both channels turn together.
    #[inline(always)]
    fn lowest_turns(
        &self,
        turning: &Turning,
        measured: &Measured,
        [thetas, aparts]: [&Lanes; 2],
    ) -> Lanes {
        let mean = 0.5 * (self.before + self.risen);
        let other = |lanes: &Lanes| -> Lanes { from_fn(|lane| lanes[lane ^ 1]) };
        let is_binaural = |lane: usize| self.hertz * ((lane / 2 + 1) as f32) < BINAURAL_HZ;
        let levels: Lanes = from_fn(|lane| {
            measured.powers[0][lane].sqrt() / (1.0 - turning.share[lane] + f32::EPSILON) + 1e-20
        });
        // What it would cost each channel to go the long way round.
        let detours: Lanes = from_fn(|lane| {
            let (rest, share) = (turning.rest[lane], turning.share[lane]);
            levels[lane] * (share * (1.0 - share)).sqrt() * (PI - rest.abs())
        });
        let (other_rests, other_detours) = (other(&turning.rest), other(&detours));
        let turns: Lanes = from_fn(|lane| {
            let rest = turning.rest[lane];
            let yields = is_binaural(lane)
                & ((rest - other_rests[lane]).abs() > PI)
                & (rest.abs() > FAR)
                & (detours[lane] < other_detours[lane]);
            let rest = if yields { rest - TAU.copysign(rest) } else { rest };
            rest * lesser(1.0, turning.due[lane] * turning.share[lane] / mean)
        });
        let turned: Lanes = from_fn(|lane| thetas[lane] + turns[lane]);
        let (other_turned, other_aparts, other_levels) =
            (other(&turned), other(aparts), other(&levels));
        let pull = self.hop_seconds / (0.5 * self.hop_seconds + IMAGE_SECONDS);
        from_fn(|lane| {
            // The image may go from the sustain's to the release's, and no further.
            let half_way = 0.5 * wrapped(aparts[lane] - other_aparts[lane]);
            let off = wrapped(turned[lane] - other_turned[lane] - half_way);
            let outside = off - within(off, -half_way.abs(), half_way.abs());
            let share = other_levels[lane] / (levels[lane] + other_levels[lane]);
            turns[lane] - if is_binaural(lane) { lesser(pull, 1.0) * share * outside } else { 0.0 }
        })
    }
}

/// What each partial of a group has still to turn.
#[derive(Default)]
struct Turning {
    rest: Lanes,
    /// The share of that which the fade has come to, and the time that there is for it.
    due: Lanes,
    seconds: Lanes,
    /// The release's share of the sound.
    share: Lanes,
}

/// As much of `ρ` as can be undone before the fade ends. A part of half a cycle would jump from one side
/// to the other there, so towards that it gives way to nothing.
#[inline(always)]
fn reachable(rho: f32, most: f32) -> f32 {
    let yielding = 2.0 * (PI - rho.abs()) + greater(0.0, most - 2.0 * (PI - most));
    lesser(lesser(rho.abs(), most), yielding).copysign(rho)
}
