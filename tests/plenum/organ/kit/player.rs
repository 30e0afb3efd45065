//! Plays a loaded organ through the engine, at the level and pitch of its files.

use std::f64::consts::TAU;
use std::sync::Arc;

use plenum::engine::{Config, Engine, Event, Instrument, Settings, Temperament};
use plenum::organ::Organ;

use super::RATE;

pub struct Player {
    pub engine: Engine,
    organ: Arc<Organ>,
}

impl Player {
    pub fn new(organ: Organ) -> Self {
        Self::tuned(organ, Temperament::Original)
    }

    pub fn tuned(organ: Organ, temperament: Temperament) -> Self {
        let mut settings = Settings::default();
        (settings.gain_db, settings.detune_cents, settings.temperament) = (0.0, 0.0, temperament);
        let mut engine = Engine::new(Config { rate: RATE as f32, outputs: 1, seed: 0 }, &settings);
        let organ = Arc::new(organ);
        let instrument = Instrument::new(organ.clone(), &organ.definition.default_registration());
        assert!(engine.install(instrument).is_none());
        Self { engine, organ }
    }

    pub fn key(&mut self, note: u8, velocity: u8) -> &mut Self {
        self.engine.handle(Event::Note { channel: 0, note, velocity });
        self
    }

    pub fn draw(&mut self, name: &str, on: bool) -> &mut Self {
        self.engine.handle(Event::Control(self.organ.definition.find_control(name).unwrap(), on));
        self
    }

    /// The next frames of the left channel.
    pub fn hear(&mut self, frames: usize) -> Vec<f32> {
        let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
        self.engine.process(&mut [[&mut left, &mut right]]);
        crate::engine::player::assert_sound(&self.engine, &left);
        left
    }

    /// Half a second of a key that has been held for longer than any test's file is. The key is
    /// then let go, and the note must end.
    #[track_caller]
    pub fn sustain(&mut self, note: u8) -> Vec<f32> {
        self.key(note, 100).hear(2 * RATE as usize);
        let heard = self.hear(RATE as usize / 2);
        self.key(note, 0).assert_ends();
        heard
    }

    #[track_caller]
    pub fn assert_ends(&mut self) {
        self.hear(2 * RATE as usize);
        assert_eq!(self.engine.voices(), 0);
        assert!(self.hear(256).iter().all(|sample| sample.abs() < 1e-6));
    }
}

/// The amplitude of the sine of one period in a signal.
pub fn strength(signal: &[f32], period: f64) -> f64 {
    let part = |phase: f64| {
        let terms = signal.iter().zip(0..).map(|(&sample, frame)| {
            f64::from(sample) * (TAU * (f64::from(frame) / period + phase)).sin()
        });
        2.0 * terms.sum::<f64>() / signal.len() as f64
    };
    part(0.0).hypot(part(0.25))
}
