//! The beat of one synthetic tremulant, as its set has it or as the user has voiced it.

use std::f32::consts::TAU;

use serde::{Deserialize, Serialize};

use crate::dsp::raised_cosine;
use crate::organ::TremulantKind;

/// The user's adjustment of a synthetic tremulant. What is not given is as the set has it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct TremulantVoicing {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rate_hz: Option<f32>,
    /// The swing of the gain.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub depth_percent: Option<f32>,
    /// The most by which rate and depth stray, from one beat to the next.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wander_percent: Option<f32>,
}

impl TremulantVoicing {
    /// The least and the most of each of its [`values`](Self::values).
    pub(crate) const RANGES: [[f32; 2]; 3] = [[1.0, 10.0], [0.0, 50.0], [0.0, 30.0]];

    pub(crate) fn values(self) -> [Option<f32>; 3] {
        [self.rate_hz, self.depth_percent, self.wander_percent]
    }

    pub(crate) fn of([rate_hz, depth_percent, wander_percent]: [Option<f32>; 3]) -> Self {
        Self { rate_hz, depth_percent, wander_percent }
    }

    pub(crate) fn is_valid(self) -> bool {
        let mut each = self.values().into_iter().zip(Self::RANGES);
        each.all(|(value, [least, most])| value.is_none_or(|it| (least..=most).contains(&it)))
    }
}

#[derive(Clone)]
pub(super) struct Oscillator {
    pub voicing: TremulantVoicing,
    /// What it adds to the gain.
    pub swing: f32,
    /// From 0 at rest to 1 at full depth and speed.
    strength: f32,
    turns: f32,
    /// How far rate and depth stray at the start and the end of this beat, from -1 to 1.
    strays: [[f32; 2]; 2],
    random: fastrand::Rng,
}

impl Oscillator {
    /// At rest.
    pub(super) fn new(voicing: TremulantVoicing, seed: u64) -> Self {
        let (strays, random) = ([[0.0; 2]; 2], fastrand::Rng::with_seed(seed));
        Self { voicing, swing: 0.0, strength: 0.0, turns: 0.0, strays, random }
    }

    pub(super) fn advance(&mut self, kind: TremulantKind, is_on: bool, seconds: f32) {
        let TremulantKind::Synthetic { period_ms, depth, start_ms, stop_ms } = kind else { return };
        let period_ms = self.voicing.rate_hz.map_or(period_ms.max(1.0), |hz| 1000.0 / hz);
        let depth = self.voicing.depth_percent.map_or(depth, |percent| percent / 100.0);
        let (wander, way) =
            (self.voicing.wander_percent.unwrap_or(0.0) / 100.0, raised_cosine(self.turns));
        let [faster, deeper] =
            self.strays.map(|[from, to]| 1.0 + wander * (from + way * (to - from)));
        let ramp_ms = if is_on { start_ms.max(1.0) } else { -stop_ms.max(1.0) };
        self.strength = (self.strength + 1000.0 * seconds / ramp_ms).clamp(0.0, 1.0);
        let turns = self.turns + self.strength * 1000.0 * seconds / period_ms * faster;
        if turns >= 1.0 {
            self.strays = self.strays.map(|[_, last]| [last, 2.0 * self.random.f32() - 1.0]);
        }
        self.turns = turns.fract();
        self.swing =
            (depth * deeper).min(depth.max(1.0)) * self.strength * (TAU * self.turns).sin();
    }
}
