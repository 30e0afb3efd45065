//! Plays a scene block by block, and times each block with its events.

use std::collections::VecDeque;
use std::sync::Arc;

use serde::Serialize;

use super::choir::NOTE;
use super::clock::time;
use crate::dsp::resample::Kernel;
use crate::engine::{Config, Engine, Event, Instrument, InstrumentDetails, Settings};
use crate::organ::{ControlKind, Organ, PipeId, Table};

/// Eight fingers on the first manual, and both feet.
pub(super) const FINGERS: [u8; 8] = [48, 55, 60, 64, 67, 72, 76, 79];
pub(super) const FEET: [u8; 2] = [36, 43];
const CHORDS_PER_SECOND: u64 = 8;
/// The share of the time for which the chord is down.
const HELD_PERCENT: u64 = 80;
pub(super) const WARM_UP_SECONDS: f64 = 1.0;
const MOST_OUTPUTS: usize = 4;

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
    pub(super) engine: Engine,
    /// What is played beside the keys of the scene, by frame.
    pub(super) score: VecDeque<(u64, Event)>,
    keys: Vec<(u8, u8)>,
    scene: Scene,
    rate: u32,
    blocks: [[Vec<f32>; 2]; MOST_OUTPUTS],
    outputs: usize,
    frame: u64,
    is_down: bool,
}

impl Rig {
    /// Starts a scene.
    pub fn new(organ: Arc<Organ>, scene: Scene, kernel: Kernel, rate: u32, block: usize) -> Self {
        Self::with_outputs(organ, scene, kernel, rate, block, None)
    }

    /// The same, with the output of each pipe.
    pub(super) fn with_outputs(
        organ: Arc<Organ>,
        scene: Scene,
        kernel: Kernel,
        rate: u32,
        block: usize,
        of_pipe: Option<&Table<PipeId, usize>>,
    ) -> Self {
        let outputs = if of_pipe.is_some() { MOST_OUTPUTS } else { 1 };
        let definition = &organ.definition;
        let drawn = definition.controls.map(|control| {
            control.engaged || matches!(control.kind, ControlKind::Stop | ControlKind::Coupler)
        });
        let pedal = pedal_channel(&organ);
        let keys = match scene {
            Scene::Held => vec![(0, NOTE)],
            Scene::FullOrgan => FINGERS
                .map(|note| (0, note))
                .into_iter()
                .chain(FEET.map(|note| (pedal, note)))
                .collect(),
        };
        let mut engine =
            Engine::new(Config { rate: rate as f32, outputs, seed: 0 }, &Settings::default());
        let details = InstrumentDetails { outputs: of_pipe, ..InstrumentDetails::default() };
        drop(engine.install(Instrument::with_details(organ, &drawn, kernel, details)));
        Self {
            engine,
            score: VecDeque::new(),
            keys,
            scene,
            rate,
            blocks: std::array::from_fn(|_| [vec![0.0; block], vec![0.0; block]]),
            outputs,
            frame: 0,
            is_down: false,
        }
    }

    /// Starts to play events, each at its second, with every stop and coupler drawn.
    pub(super) fn playing(
        organ: Arc<Organ>,
        events: Vec<(f64, Event)>,
        rate: u32,
        block: usize,
    ) -> Self {
        let moves_keys =
            |(_, event): &(f64, Event)| matches!(event, Event::Note { .. } | Event::Key { .. });
        let events = events.into_iter().filter(moves_keys);
        let score =
            events.map(|(seconds, event)| ((seconds * f64::from(rate)) as u64, event)).collect();
        Self {
            score,
            keys: Vec::new(),
            ..Self::new(organ, Scene::Held, Kernel::fastest(), rate, block)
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
        let end = self.frame + self.blocks[0][0].len() as u64;
        let mut all = self.blocks.each_mut().map(|it| it.each_mut().map(Vec::as_mut_slice));
        let outputs = &mut all[..self.outputs];
        while let Some((frame, event)) = self.score.pop_front_if(|(frame, _)| *frame < end) {
            self.engine.advance(outputs, frame.saturating_sub(self.frame) as usize);
            self.engine.handle(event);
        }
        self.engine.process(outputs);
        self.frame = end;
        &self.blocks[0][0]
    }
}

pub(super) fn pedal_channel(organ: &Organ) -> u8 {
    organ.definition.manuals.iter().position(|manual| manual.is_pedal).unwrap_or(0) as u8
}

/// A load is the time that a block took, as a share of the time that it lasts.
#[derive(Serialize)]
pub(super) struct Timing {
    pub mean_voices: f64,
    pub most_voices: usize,
    pub mean_load: f64,
    pub p999_load: f64,
    pub max_load: f64,
    /// The mean, the 99.9th percentile and the maximum in the thread's processor time.
    pub cpu_loads: [f64; 3],
    /// The share of key-ups that the spectral crossfade corrected.
    pub corrected: Option<f64>,
}

impl Timing {
    pub(super) fn voices_per_core(&self) -> f64 {
        self.mean_voices / self.mean_load
    }

    pub(super) fn of(mut rig: Rig, seconds: f64) -> Self {
        let block_seconds = rig.blocks[0][0].len() as f64 / f64::from(rig.rate);
        let blocks = |seconds: f64| (seconds / block_seconds).ceil() as usize;
        for _ in 0..blocks(WARM_UP_SECONDS.min(seconds)) {
            _ = rig.play();
        }
        let time_block = |_| (time(|| _ = std::hint::black_box(rig.play())), rig.engine.voices());
        let (times, voices): (Vec<_>, Vec<_>) = (0..blocks(seconds)).map(time_block).unzip();
        let count = times.len() as f64;
        let [[mean_load, p999_load, max_load], cpu_loads] = [0, 1].map(|clock| {
            let mut loads: Vec<_> = times.iter().map(|it| it[clock] / block_seconds).collect();
            loads.sort_by(f64::total_cmp);
            let p999 = loads[(0.999 * count).ceil() as usize - 1];
            [loads.iter().sum::<f64>() / count, p999, loads[loads.len() - 1]]
        });
        Self {
            mean_voices: voices.iter().sum::<usize>() as f64 / count,
            most_voices: voices.into_iter().max().unwrap_or(0),
            mean_load,
            p999_load,
            max_load,
            cpu_loads,
            corrected: rig.engine.instrument().and_then(|it| it.corrections().share()),
        }
    }
}
