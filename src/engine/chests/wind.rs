//! The pressure of each division's wind, and what it does to the pipes that speak on it. It moves once a span.

use std::f32::consts::LN_2;

use super::bellows::{Bellows, BellowsState, FLEXIBLE, STEADY};
use super::demand::WindDemand;
use crate::dsp::gain_of;
use crate::engine::{SPAN, Settings, WindMode};
use crate::organ::{ManualId, PipeId, Table, WindSystem};

/// The time over which the depth changes by 100%, or one kind of wind gives way to another.
const CHANGE_SECONDS: f32 = 0.1;
/// The pressure stays within this share of its own, however a chord is repeated in time with the bellows.
const MOST_SWING: f32 = 0.5;

/// How a voice's pitch follows the wind.
#[derive(Debug, Clone, Copy)]
pub(in crate::engine) struct WindBend {
    pub supply: ManualId,
    /// The relative change of pitch for that of pressure.
    slope: f32,
}

impl WindBend {
    /// The factor on the pitch.
    #[inline]
    pub(in crate::engine) fn at(self, pressure: f32) -> f64 {
        1.0 + f64::from(self.slope * pressure)
    }
}

/// One division's wind in this span.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Pressure {
    states: [BellowsState; 2],
    /// How far it is above its own at the end of the span, as a share, and on average.
    pub end: f32,
    pub mean: f32,
    /// The gain of its pipes and their further gain on the treble, at the start and the end.
    pub gains: [[f32; 2]; 2],
}

impl Default for Pressure {
    fn default() -> Self {
        Self { states: Default::default(), end: 0.0, mean: 0.0, gains: [[1.0; 2]; 2] }
    }
}

pub(in crate::engine) struct Wind {
    pub system: WindSystem,
    pub pressures: Table<ManualId, Pressure>,
    /// The steady and the flexible, with the depth of each now and as it is set.
    kinds: [Bellows; 2],
    depths: [f32; 2],
    targets: [f32; 2],
    seconds: f32,
    /// Whether the pressures have been stepped since they last stood still.
    is_running: bool,
}

impl Wind {
    pub(in crate::engine) fn new(system: WindSystem) -> Self {
        Self {
            pressures: system.supplies.map(|_| Pressure::default()),
            system,
            kinds: [STEADY, FLEXIBLE].map(|kind| Bellows::new(kind, 0.0)),
            depths: [0.0; 2],
            targets: [0.0; 2],
            seconds: 0.0,
            is_running: false,
        }
    }

    /// Starts anew with no demand, at an output rate.
    pub(in crate::engine) fn reset(&mut self, rate: f32, settings: &Settings) {
        self.seconds = SPAN as f32 / rate;
        self.kinds = [STEADY, FLEXIBLE].map(|kind| Bellows::new(kind, self.seconds.into()));
        self.pressures.fill(Pressure::default());
        self.set(settings);
        (self.depths, self.is_running) = (self.targets, self.targets != [0.0; 2]);
    }

    pub(in crate::engine) fn set(&mut self, settings: &Settings) {
        let depth = settings.wind_depth_percent / 100.0;
        let depth = if depth.is_finite() { depth.clamp(0.0, 2.0) } else { 1.0 };
        self.targets = [WindMode::Steady, WindMode::Flexible]
            .map(|mode| if settings.wind == mode { depth } else { 0.0 });
    }

    /// Whether pipes must follow it.
    pub(in crate::engine) fn is_on(&self) -> bool {
        self.is_running || self.targets != [0.0; 2]
    }

    /// That of a pipe which speaks now, unless it has no wind to follow.
    pub(in crate::engine) fn bend(&self, pipe: PipeId) -> Option<WindBend> {
        let own = self.system.pipes[pipe].filter(|_| self.is_on())?;
        Some(WindBend { supply: own.supply, slope: 100.0 * own.cents * LN_2 / 1200.0 })
    }

    /// Its factor on the pitch in this span.
    pub(in crate::engine) fn pitch(&self, bend: WindBend) -> f64 {
        bend.at(self.pressures[bend.supply].mean)
    }

    /// Moves on by a span.
    pub(in crate::engine) fn advance(&mut self, demand: &WindDemand) {
        if !self.is_on() {
            return;
        }
        if [self.depths, self.targets] == [[0.0; 2]; 2] {
            self.pressures.fill(Pressure::default());
            return self.is_running = false;
        }
        let most = self.seconds / CHANGE_SECONDS;
        for (depth, target) in self.depths.iter_mut().zip(self.targets) {
            *depth = target.clamp(*depth - most, *depth + most);
        }
        let was_running = std::mem::replace(&mut self.is_running, true);
        for (id, supply) in self.system.supplies.entries() {
            let (pressure, demand) = (&mut self.pressures[id], demand.on(id, &self.system));
            if !was_running {
                pressure.states = [BellowsState::under(demand); 2];
            }
            let each = self.kinds.iter().zip(&mut pressure.states).zip(self.depths);
            let end = each.map(|((kind, state), depth)| depth * kind.advance(state, demand) as f32);
            let end = end.sum::<f32>().clamp(-MOST_SWING, MOST_SWING);
            (pressure.mean, pressure.end) = (pressure.end.midpoint(end), end);
            let gains = [supply.level_db, supply.treble_db].map(|db| gain_of(100.0 * end * db));
            pressure.gains = [pressure.gains[1], gains];
        }
    }
}
