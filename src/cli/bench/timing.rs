//! Plays a scene block by block, and times each block with its events.

use std::sync::Arc;
use std::time::Instant;

use serde::Serialize;

use super::choir::NOTE;
use crate::dsp::resample::Kernel;
use crate::engine::{Config, Engine, Event, Instrument, Settings};
use crate::organ::{ControlKind, Organ};

/// Eight fingers on the first manual, and both feet.
const FINGERS: [u8; 8] = [48, 55, 60, 64, 67, 72, 76, 79];
const FEET: [u8; 2] = [36, 43];
const CHORDS_PER_SECOND: u64 = 8;
/// The share of the time for which the chord is down.
const HELD_PERCENT: u64 = 80;
const WARM_UP_SECONDS: f64 = 1.0;

/// What is played, with every stop and coupler drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scene {
    /// Middle C is held.
    Held,
    /// Ten keys are lifted at once and struck again, eight times a second.
    FullOrgan,
}

/// The whole engine with its default settings, in the middle of a scene.
pub struct Rig {
    engine: Engine,
    keys: Vec<(u8, u8)>,
    scene: Scene,
    rate: u32,
    block: [Vec<f32>; 2],
    frame: u64,
    is_down: bool,
}

impl Rig {
    /// Starts a scene.
    pub fn new(organ: Arc<Organ>, scene: Scene, kernel: Kernel, rate: u32, block: usize) -> Self {
        let definition = &organ.definition;
        let drawn = definition.controls.map(|control| {
            control.engaged || matches!(control.kind, ControlKind::Stop | ControlKind::Coupler)
        });
        let pedal = definition.manuals.iter().position(|manual| manual.is_pedal).unwrap_or(0) as u8;
        let keys = match scene {
            Scene::Held => vec![(0, NOTE)],
            Scene::FullOrgan => FINGERS
                .map(|note| (0, note))
                .into_iter()
                .chain(FEET.map(|note| (pedal, note)))
                .collect(),
        };
        let mut engine =
            Engine::new(Config { rate: rate as f32, outputs: 1, seed: 0 }, &Settings::default());
        drop(engine.install(Instrument::with_kernel(organ, &drawn, kernel)));
        Self {
            engine,
            keys,
            scene,
            rate,
            block: [vec![0.0; block], vec![0.0; block]],
            frame: 0,
            is_down: false,
        }
    }

    /// Plays the next block, and returns its left channel.
    pub fn play(&mut self) -> &[f32] {
        let percent = 100 * CHORDS_PER_SECOND * self.frame / u64::from(self.rate) % 100;
        let down = self.scene == Scene::Held || percent < HELD_PERCENT;
        if std::mem::replace(&mut self.is_down, down) != down {
            for &(channel, note) in &self.keys {
                self.engine.handle(Event::Note { channel, note, velocity: 127 * u8::from(down) });
            }
        }
        let [left, right] = &mut self.block;
        self.engine.process(&mut [[left, right]]);
        self.frame += left.len() as u64;
        left
    }
}

/// A load is the time that a block took, as a share of the time that it lasts.
#[derive(Serialize)]
pub(super) struct Timing {
    pub mean_voices: f64,
    pub most_voices: usize,
    pub mean_load: f64,
    pub p999_load: f64,
    pub max_load: f64,
}

impl Timing {
    pub(super) fn of(mut rig: Rig, seconds: f64) -> Self {
        let block_seconds = rig.block[0].len() as f64 / f64::from(rig.rate);
        let blocks = |seconds: f64| (seconds / block_seconds).ceil() as usize;
        (0..blocks(WARM_UP_SECONDS.min(seconds))).for_each(|_| _ = rig.play());
        let time_block = |_| {
            let started = Instant::now();
            std::hint::black_box(rig.play());
            (started.elapsed().as_secs_f64() / block_seconds, rig.engine.voices())
        };
        let (mut loads, voices): (Vec<_>, Vec<_>) = (0..blocks(seconds)).map(time_block).unzip();
        loads.sort_by(f64::total_cmp);
        let count = loads.len() as f64;
        Self {
            mean_voices: voices.iter().sum::<usize>() as f64 / count,
            most_voices: voices.into_iter().max().unwrap_or(0),
            mean_load: loads.iter().sum::<f64>() / count,
            p999_load: loads[(0.999 * count).ceil() as usize - 1],
            max_load: loads[loads.len() - 1],
        }
    }
}
