//! How each family of pipes is voiced, over the whole compass. The loader reads it.

use crate::dsp::{gain_of, hertz_of};

/// A family of pipes. Ranks of one family share recordings by pitch.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Timbre {
    Principal,
    StoppedFlute,
    OpenFlute,
    String,
    Trumpet,
    Oboe,
}

/// A timbre in numbers. A pair holds the values at 65 Hz and at 2 kHz.
pub(super) struct TimbreValues {
    /// How the partials fall with each doubling of their number.
    fall_db_per_octave: f32,
    /// How they fall further from each to the next. Small pipes are purer.
    fall_db_per_partial: [f32; 2],
    fundamental_db: f32,
    /// A stopped pipe has almost no even partials.
    even_db: f32,
    /// The centre in Hz and the height in dB of a resonance about an octave wide.
    formant: (f32, f32),
    /// How far the phases stray, in turns. A reed's stay closer, as the pulse of its tongue.
    pub(super) phase_scatter: f32,
    /// The time that middle C takes to speak.
    speech_ms: f32,
    /// How far the second and third partials overshoot while it does.
    pub(super) overshoot: f32,
    /// The pitch of the chiff over that of the note: an upper mode of the pipe, which lies sharp.
    pub(super) chiff_ratio: f32,
    /// The peak of the chiff against the steady tone.
    pub(super) chiff_db: [f32; 2],
    /// The wind noise against the steady tone.
    pub(super) wind_db: [f32; 2],
}

const PRINCIPAL: TimbreValues = TimbreValues {
    fall_db_per_octave: 4.5,
    fall_db_per_partial: [1.4, 4.0],
    fundamental_db: 0.0,
    even_db: 0.0,
    formant: (1500.0, 2.0),
    phase_scatter: 1.0,
    speech_ms: 55.0,
    overshoot: 0.5,
    chiff_ratio: 4.15,
    chiff_db: [-24.0, -17.0],
    wind_db: [-45.0, -41.0],
};

const STOPPED_FLUTE: TimbreValues = TimbreValues {
    fall_db_per_octave: 8.0,
    fall_db_per_partial: [1.8, 6.0],
    even_db: -21.0,
    formant: (1000.0, 0.0),
    speech_ms: 48.0,
    overshoot: 1.3,
    chiff_ratio: 5.25,
    chiff_db: [-22.0, -12.0],
    wind_db: [-47.0, -40.0],
    ..PRINCIPAL
};

const OPEN_FLUTE: TimbreValues = TimbreValues {
    fall_db_per_octave: 10.0,
    fall_db_per_partial: [2.5, 6.0],
    even_db: 0.0,
    overshoot: 1.0,
    chiff_ratio: 3.1,
    chiff_db: [-20.0, -14.0],
    ..STOPPED_FLUTE
};

const STRING: TimbreValues = TimbreValues {
    fall_db_per_octave: 3.5,
    fall_db_per_partial: [0.6, 2.2],
    fundamental_db: -3.0,
    formant: (2400.0, 3.0),
    speech_ms: 135.0,
    overshoot: 0.25,
    chiff_ratio: 6.2,
    chiff_db: [-32.0, -28.0],
    ..PRINCIPAL
};

const TRUMPET: TimbreValues = TimbreValues {
    fall_db_per_octave: 2.8,
    fall_db_per_partial: [0.3, 1.7],
    fundamental_db: -1.0,
    even_db: 0.0,
    formant: (1300.0, 5.0),
    phase_scatter: 0.55,
    speech_ms: 24.0,
    overshoot: 0.15,
    chiff_ratio: 7.5,
    chiff_db: [-28.0, -30.0],
    wind_db: [-54.0, -50.0],
};

const OBOE: TimbreValues = TimbreValues {
    fall_db_per_octave: 4.0,
    fall_db_per_partial: [0.6, 2.4],
    fundamental_db: -3.0,
    even_db: -3.0,
    formant: (1150.0, 10.0),
    speech_ms: 30.0,
    ..TRUMPET
};

/// Above this, the air and the case take the edge off every pipe.
const DULLING_HZ: f32 = 7000.0;
/// Partials this far below the strongest are left out.
const FAINTEST_DB: f32 = -62.0;

impl Timbre {
    pub(super) fn voicing(self) -> &'static TimbreValues {
        match self {
            Self::Principal => &PRINCIPAL,
            Self::StoppedFlute => &STOPPED_FLUTE,
            Self::OpenFlute => &OPEN_FLUTE,
            Self::String => &STRING,
            Self::Trumpet => &TRUMPET,
            Self::Oboe => &OBOE,
        }
    }
}

impl TimbreValues {
    /// The amplitudes of the partials below `limit_hz`, from the fundamental on; the strongest is 1.
    pub(super) fn partials(&self, pitch_hz: f32, limit_hz: f32) -> Vec<f32> {
        let count = ((limit_hz / pitch_hz) as usize).max(1);
        let mut levels: Vec<f32> = (1..=count).map(|n| self.partial_db(n, pitch_hz)).collect();
        let strongest = levels.iter().copied().fold(f32::MIN, f32::max);
        while levels.pop_if(|level| *level < strongest + FAINTEST_DB).is_some() {}
        levels.iter().map(|level| gain_of(level - strongest)).collect()
    }

    fn partial_db(&self, number: usize, pitch_hz: f32) -> f32 {
        let own = match number {
            1 => self.fundamental_db,
            _ if number.is_multiple_of(2) => self.even_db,
            _ => 0.0,
        };
        let number = number as f32;
        let hz = number * pitch_hz;
        let (formant_hz, formant_db) = self.formant;
        own - self.fall_db_per_octave * number.log2()
            - over_compass(self.fall_db_per_partial, pitch_hz) * (number - 1.0)
            + formant_db * (-2.0 * (hz / formant_hz).log2().powi(2)).exp()
            - 20.0 * (1.0 + (hz / DULLING_HZ).powi(2)).log10()
    }

    /// The time to speak, which halves with every two octaves.
    pub(super) fn speech_seconds(&self, pitch_hz: f32) -> f32 {
        0.001 * self.speech_ms * (frequency_hz(60.0) / pitch_hz).sqrt()
    }
}

/// The value at a pitch, between those for 65 Hz and for five octaves higher.
pub(super) fn over_compass([bass, treble]: [f32; 2], pitch_hz: f32) -> f32 {
    bass + (treble - bass) * ((pitch_hz / frequency_hz(36.0)).log2() / 5.0).clamp(-0.1, 1.2)
}

pub(super) fn frequency_hz(note: f32) -> f32 {
    hertz_of(note.into()) as f32
}
