//! The engine's parameters as plain values.

pub(super) mod analysis;
pub(super) mod config;
pub(super) mod routing;
pub(super) mod temperament;

use self::analysis::Analysis;
use self::temperament::Temperament;
use crate::dsp::Window;
use crate::organ::{Id, ManualId, Pitch};

/// The most voices that sound, beyond which the quietest tails fade out. The `polyphony` setting
/// lowers it, and an organ of under 1,024 pipes has room for 16 a pipe, or 4,096 if that is more.
pub const POLYPHONY: usize = 16_384;

/// How a voice passes from its sustain into its release.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ReleaseMode {
    /// In phase, with each partial turned so that none cancels.
    Spectral,
    /// In phase, on a raised cosine.
    Aligned,
    /// At the first frame of the release, whatever the phase.
    Plain,
}

/// Which room the organ stands in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reverb {
    /// None but that of its recordings.
    Off,
    /// 1.4 s.
    Chapel,
    /// 2.8 s.
    Church,
    /// 6 s.
    Cathedral,
    /// The user's impulse response.
    Impulse,
}

/// How the wind gives way when pipes draw on it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum WindMode {
    /// Not at all.
    Off,
    /// A full chord dips it by 3.4%.
    Steady,
    /// A full chord dips it by 10%, and it shakes for 0.4 s.
    Flexible,
}

/// Which manual each MIDI channel plays.
///
/// A channel without an entry plays the manual of its own number, or else the first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct ChannelMap(pub [Option<ManualId>; 16]);

/// MIDI's channels, and after them one for each manual, which the MIDI router plays learned keyboards on.
pub(crate) const CHANNELS: usize = 16 + crate::organ::Definition::MAX_MANUALS;

pub(crate) fn manual_channel(manual: ManualId) -> u8 {
    16 + manual.0 as u8
}

impl ChannelMap {
    /// The same as [`manual`](Self::manual), for any of the [`CHANNELS`].
    pub(crate) fn routed(&self, channel: usize, manuals: usize) -> ManualId {
        channel.checked_sub(16).map_or_else(|| self.manual(channel, manuals), ManualId::new)
    }

    /// The manual that a channel, counted from 0, plays on an organ with this many.
    pub fn manual(&self, channel: usize, manuals: usize) -> ManualId {
        let choices = [self.0[channel], Some(ManualId::new(channel))];
        choices.into_iter().flatten().find(|manual| manual.index() < manuals).unwrap_or(ManualId(0))
    }
}

/// Everything that can be set, apart from the registration.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The output level. Default -15.
    pub gain_db: f32,
    /// The kind of crossfade at key-up.
    pub release: ReleaseMode,
    /// The fade at key-up, up to 500. The default, 0, takes the set's, or else one chosen per pipe.
    pub crossfade_ms: f32,
    /// The time that spectral crossfades may take, against the usual. Default 100.
    pub allowance_percent: f32,
    /// The most voices, beyond which the quietest tails fade out. Default [`POLYPHONY`].
    pub polyphony: i32,
    /// The most that a note is detuned at random. Default 1.
    pub detune_cents: f32,
    /// Whether the output passes through MDCT and IMDCT. Default off, for zero latency.
    pub resynthesis: bool,
    /// MDCT coefficients per frame: a power of two from 64 to 4096. Default 1024.
    pub frame: usize,
    /// The window of the MDCT. Default sine.
    pub window: Window,
    /// The voicing curve at each of [`BAND_HZ`](super::BAND_HZ), within ±12, which resynthesis
    /// applies. Default 0.
    pub bands_db: [f32; 8],
    /// The tuning of the twelve notes. Default original.
    pub temperament: Temperament,
    /// The frequency of a′ on an organ that stands at 440 Hz; any other moves by the same ratio.
    /// Default 440.
    pub pitch_hz: f32,
    /// Whether `pitch_hz` is the a′ that sounds, whatever the organ stands at. Default off.
    pub true_pitch: bool,
    /// Semitones added to MIDI notes. Default 0.
    pub transpose: i32,
    /// Whether blower, stop and key noises sound. Default on.
    pub noises: bool,
    /// The room that is added. An engine computes a built-in one when it is made; after that this only
    /// turns its room off and on. Default off.
    pub reverb: Reverb,
    /// The level of the room. Default -6.
    pub wet_db: f32,
    /// How much later the sound enters the room, up to 500. Default 0.
    pub predelay_ms: f32,
    /// Whether the output is kept below full scale. Default off.
    pub limiter: bool,
    /// The kind of wind. Default off.
    pub wind: WindMode,
    /// How far it moves, against the usual, up to 200. Default 100.
    pub wind_depth_percent: f32,
    /// The parameter, for a driver that has a console.
    pub(crate) crescendo_percent: f32,
    /// Which manual each channel plays.
    pub channels: ChannelMap,
}

impl Settings {
    /// The size and window of the MDCT on the output.
    pub fn analysis(&self) -> Analysis {
        Analysis::new(self.frame, self.window)
    }

    /// The a′ that sounds on an organ that stands at some pitch.
    pub(crate) fn sounding_hz(&self, own: Pitch) -> f32 {
        let own_hz = own.hertz(self.temperament != Temperament::Original);
        if self.true_pitch { self.pitch_hz } else { self.pitch_hz * own_hz / 440.0 }
    }

    /// The same sound on that organ, with `true_pitch` off.
    pub(super) fn as_ratio(&self, own: Pitch) -> Self {
        let own_hz = own.hertz(self.temperament != Temperament::Original);
        let pitch_hz = if self.true_pitch { self.pitch_hz * 440.0 / own_hz } else { self.pitch_hz };
        Self { pitch_hz, true_pitch: false, ..*self }
    }

    /// Frames from an event to its sound.
    pub fn latency(&self) -> usize {
        if self.resynthesis { 2 * self.analysis().size() } else { 0 }
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            gain_db: -15.0,
            release: ReleaseMode::Spectral,
            crossfade_ms: 0.0,
            allowance_percent: 100.0,
            polyphony: POLYPHONY as i32,
            detune_cents: 1.0,
            resynthesis: false,
            frame: 1024,
            window: Window::Sine,
            bands_db: [0.0; 8],
            temperament: Temperament::Original,
            pitch_hz: 440.0,
            true_pitch: false,
            transpose: 0,
            noises: true,
            reverb: Reverb::Off,
            wet_db: -6.0,
            predelay_ms: 0.0,
            limiter: false,
            wind: WindMode::Off,
            wind_depth_percent: 100.0,
            crescendo_percent: 0.0,
            channels: ChannelMap::default(),
        }
    }
}
