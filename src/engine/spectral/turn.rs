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
/// Nothing masks what lies below the first partial. It is turned by this much, and this much more for each
/// unit of that product.
const FIRST_DEPTH: [f32; 2] = [0.6, 0.05];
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
pub(super) struct PartialGroup {
    /// `R · conj(S)`: its real and its imaginary part.
    pub cross: [Lanes; 2],
    /// The square of its size in the stronger channel.
    pub strength: Lanes,
}

impl PartialGroup {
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
pub(super) struct TurnStep {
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
    pub group: &'a PartialGroup,
    /// `|S|²` and `|R|²`, each at the gain that it is played with.
    pub powers: [Lanes; 2],
    /// Partials of less strength are not followed.
    pub floor: f32,
}

/// How a group of partials has drifted into a frame, and what each has still to turn.
#[derive(Default)]
struct Drift {
    /// `θ` so far, and the angle between the two.
    theta: Lanes,
    apart: Lanes,
    /// `|R| / |S|`, and the release's share of the sound.
    ratio: Lanes,
    share: Lanes,
    /// The share of the rest that the fade has come to, and the time that there is for it.
    due: Lanes,
    seconds: Lanes,
    rest: Lanes,
}

// Each loop is short and has no branch, so that the compiler makes one vector of its lanes.
impl TurnStep {
    /// Follows a group of partials into the frame.
    #[inline(always)]
    pub(super) fn follow(&self, measured: &Measured, angles: &mut Angles) -> Factors {
        let numbers: Lanes =
            from_fn(|lane| (GROUP * measured.index) as f32 + (lane / 2 + 1) as f32);
        let lateness: Lanes = from_fn(|lane| wrapped(self.lateness * numbers[lane]));
        let bandwidths: Lanes = from_fn(|lane| bandwidth_hz(self.hertz * numbers[lane]));
        let mut drift = self.drift(measured, &lateness, *angles);
        let turns = match measured.index {
            0 => self.lowest_turns(&mut drift, &measured.powers[0]),
            _ => from_fn(|lane| drift.rest[lane] * drift.due[lane]),
        };
        let [thetas, rhos] = self.limited(&drift, &turns, &bandwidths);
        let is_strong = |lane: usize| measured.group.strength[lane] >= measured.floor;
        let followed = from_fn(|lane| if is_strong(lane) { thetas[lane] } else { UNFOLLOWED });
        *angles = [followed, drift.apart, drift.ratio];

        let (early, late) = (1.0 / self.risen, 1.0 / (1.0 - self.risen));
        let fade_seconds = self.gone_seconds + self.left_seconds;
        let mut factors = Factors::default();
        for lane in 0..2 * GROUP {
            let apart = greater(thetas[lane].abs() * early, rhos[lane].abs() * late);
            let length = fade_seconds * bandwidths[lane];
            let heard = within((length - BRIEF[0]) * (1.0 / (BRIEF[1] - BRIEF[0])), 0.0, 1.0);
            let masked = FIRST_DEPTH[0] + FIRST_DEPTH[1] * length + (numbers[lane] - 1.0);
            let depth = within(apart * (1.0 / HARMLESS) - 1.0, 0.0, 1.0) * lesser(heard, masked);
            factors.depth[lane] = depth * f32::from(is_strong(lane));
        }
        let powers: Lanes = from_fn(|lane| drift.ratio[lane] * drift.ratio[lane]);
        for lane in 0..2 * GROUP {
            let timely = cos_sin(lateness[lane]);
            let turned = cos_sin(wrapped(thetas[lane] + lateness[lane]));
            let weight = factors.depth[lane] * lesser(1.0, early / (SLIGHT * powers[lane]));
            let scale = weight * (early * self.scale / self.gain);
            factors.on[0][lane] = (turned.0 - timely.0) * scale;
            factors.on[1][lane] = (turned.1 - timely.1) * scale;
        }
        for lane in 0..2 * GROUP {
            let turned = cos_sin(rhos[lane]);
            let weight = factors.depth[lane] * lesser(1.0, late / SLIGHT * powers[lane]);
            let scale = weight * (late * self.scale);
            factors.back[0][lane] = (turned.0 - 1.0) * scale;
            factors.back[1][lane] = -turned.1 * scale;
        }
        factors
    }

    /// Shares out what the two have drifted apart since the last frame.
    #[inline(always)]
    fn drift(
        &self,
        measured: &Measured,
        lateness: &Lanes,
        [thetas, aparts, ratios]: Angles,
    ) -> Drift {
        let (Measured { group, powers: [sustain, release], .. }, mut drift) =
            (measured, Drift::default());
        let mean = 0.5 * (self.before + self.risen);
        let due = (self.risen - self.before) / (1.0 - self.before);
        for lane in 0..2 * GROUP {
            let angle = angle_of(group.cross[0][lane], group.cross[1][lane]);
            let apart = wrapped(angle - lateness[lane]);
            let power = release[lane] / (sustain[lane] + f32::MIN_POSITIVE);
            let ratio = within(power, 1e-8, 1e8).sqrt();
            let added = mean * (ratio * ratios[lane]).sqrt();
            let share = added / (added + 1.0 - mean);
            let drifted = thetas[lane] + share * wrapped(apart - aparts[lane]);
            let is_new = thetas[lane] == UNFOLLOWED;
            drift.theta[lane] = if is_new { 0.0 } else { drifted };
            drift.due[lane] = if is_new { self.risen } else { due };
            drift.seconds[lane] = if is_new { self.gone_seconds } else { self.hop_seconds };
            (drift.apart[lane], drift.ratio[lane], drift.share[lane]) = (apart, ratio, share);
            // What is left goes the shorter way round.
            drift.rest[lane] = wrapped(apart - drift.theta[lane]);
        }
        drift
    }

    /// The ear hears each of the lowest partials by itself, and places the pipe by their phases. So they
    /// turn when the release takes over from the sustain, and both channels turn together.
    #[inline(always)]
    fn lowest_turns(&self, drift: &mut Drift, sustain_powers: &Lanes) -> Lanes {
        let mean = 0.5 * (self.before + self.risen);
        let other = |lanes: &Lanes| -> Lanes { from_fn(|lane| lanes[lane ^ 1]) };
        let is_binaural = |lane: usize| self.hertz * ((lane / 2 + 1) as f32) < BINAURAL_HZ;
        let levels: Lanes = from_fn(|lane| {
            sustain_powers[lane].sqrt() / (1.0 - drift.share[lane] + f32::EPSILON) + 1e-20
        });
        // What it would cost each channel to go the long way round.
        let detours: Lanes = from_fn(|lane| {
            let (rest, share) = (drift.rest[lane], drift.share[lane]);
            levels[lane] * (share * (1.0 - share)).sqrt() * (PI - rest.abs())
        });
        let (other_rests, other_detours) = (other(&drift.rest), other(&detours));
        drift.rest = from_fn(|lane| {
            let rest = drift.rest[lane];
            let yields = is_binaural(lane)
                & ((rest - other_rests[lane]).abs() > PI)
                & (rest.abs() > FAR)
                & (detours[lane] < other_detours[lane]);
            if yields { rest - TAU.copysign(rest) } else { rest }
        });
        let mut turns: Lanes = from_fn(|lane| {
            drift.rest[lane] * lesser(1.0, drift.due[lane] * drift.share[lane] / mean)
        });
        let turned: Lanes = from_fn(|lane| drift.theta[lane] + turns[lane]);
        let [other_turned, other_aparts, other_levels] =
            [other(&turned), other(&drift.apart), other(&levels)];
        let pull = lesser(1.0, self.hop_seconds / (0.5 * self.hop_seconds + IMAGE_SECONDS));
        for lane in 0..2 * GROUP {
            // The image may go from the sustain's to the release's, and no further.
            let half_way = 0.5 * wrapped(drift.apart[lane] - other_aparts[lane]);
            let off = wrapped(turned[lane] - other_turned[lane] - half_way);
            let outside = off - within(off, -half_way.abs(), half_way.abs());
            let share = other_levels[lane] / (levels[lane] + other_levels[lane]);
            turns[lane] -= f32::from(is_binaural(lane)) * pull * share * outside;
        }
        turns
    }

    /// `θ` and `ρ` after as much of some turns as the ear allows.
    #[inline(always)]
    fn limited(&self, drift: &Drift, turns: &Lanes, bandwidths: &Lanes) -> [Lanes; 2] {
        let (most_theta, [mut thetas, mut rhos]) = (STEEPEST * self.risen, [Lanes::default(); 2]);
        for lane in 0..2 * GROUP {
            let speed = TAU * MOST_SHIFT * bandwidths[lane];
            let most_rho = lesser(speed * self.left_seconds, STEEPEST * (1.0 - self.risen));
            // The sustain takes its share of what the release could not undo in time.
            let rest = drift.rest[lane] - turns[lane];
            let turn = turns[lane] + drift.share[lane] * (rest - within(rest, -most_rho, most_rho));
            let most = speed * drift.seconds[lane];
            let theta = wrapped(drift.theta[lane] + within(turn, -most, most));
            thetas[lane] = within(theta, -most_theta, most_theta);
            rhos[lane] = reachable(wrapped(drift.apart[lane] - thetas[lane]), most_rho);
        }
        [thetas, rhos]
    }
}

/// As much of `ρ` as can be undone before the fade ends. A part of half a cycle would jump from one side
/// to the other there, so towards that it gives way to nothing.
#[inline(always)]
fn reachable(rho: f32, most: f32) -> f32 {
    let yielding = 2.0 * (PI - rho.abs()) + greater(0.0, most - 2.0 * (PI - most));
    lesser(lesser(rho.abs(), most), yielding).copysign(rho)
}
