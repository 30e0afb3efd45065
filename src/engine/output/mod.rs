//! What the sound of the pipes passes through, in order: gain, resynthesis, room and limiter.

mod glide;
mod limiter;
mod predelay;
mod resynthesis;
mod room;

use self::glide::Glide;
use self::limiter::Limiter;
pub(crate) use self::predelay::MOST_PREDELAY_MS;
use self::resynthesis::Resynthesis;
pub use self::resynthesis::{BAND_HZ, voicing_db};
pub(crate) use self::room::Room;
use self::room::Rooms;
use super::{Block, Config, SPAN, Settings};
use crate::dsp::gain_of;

/// The time over which the output takes a new gain.
const GAIN_GLIDE_SECONDS: f32 = 0.02;

pub(super) struct Output {
    gain: Glide,
    resynthesis: Resynthesis,
    pub(super) rooms: Rooms,
    limiter: Limiter,
    pub(super) silenced_samples: u64,
}

impl Output {
    pub(super) fn new(config: Config, settings: &Settings) -> Self {
        let mut output = Self {
            gain: Glide::new(GAIN_GLIDE_SECONDS * config.rate),
            resynthesis: Resynthesis::new(config, settings),
            rooms: Rooms::new(config.rate),
            limiter: Limiter::new(config.rate),
            silenced_samples: 0,
        };
        output.set(settings);
        drop(output.rooms.install(Room::built_in(settings.reverb, config.rate)));
        output.reset();
        output
    }

    pub(super) fn set(&mut self, settings: &Settings) {
        self.gain.aim_at(gain_of(settings.gain_db));
        self.resynthesis.set(settings);
        self.rooms.set(settings);
        self.limiter.is_on = settings.limiter;
    }

    /// Starts from silence, where settings apply without a glide.
    pub(super) fn reset(&mut self) {
        self.gain.arrive();
        self.resynthesis.reset();
        self.rooms.reset();
        self.limiter.reset();
    }

    /// Replaces the first frames of each block with what comes out.
    pub(super) fn process(&mut self, mix: &mut [Block], frames: usize) {
        let gains = &mut [0.0; SPAN][..frames];
        self.gain.fill(gains);
        let mut silenced = 0u32;
        for channel in mix.iter_mut().flatten() {
            for (sample, gain) in channel.iter_mut().zip(&*gains) {
                // A set can multiply its levels past any meaning; the host still gets numbers.
                let is_sound = sample.abs() < 1e9;
                *sample = if is_sound { *sample * gain } else { 0.0 };
                silenced += u32::from(!is_sound);
            }
        }
        self.silenced_samples += u64::from(silenced);
        self.resynthesis.process(mix, frames);
        self.rooms.process(mix, frames);
        self.limiter.process(mix, frames);
    }
}
