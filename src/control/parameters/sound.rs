//! The parameters that make up the engine's [`Settings`]. The host sets them, and any thread
//! reads them.

use std::sync::Arc;

use nice_plug::prelude::{
    BoolParam, Enum, EnumParam, FloatParam, FloatRange, IntParam, IntRange, Params, formatters,
};

use super::choices::FrameSize;
use super::moved::Moved;
use super::subjects::{
    CrescendoParameter, OutputParameters, PredelayParameter, RoomParameters, TuningParameters,
    VoiceParameters, WindParameters,
};
use super::typed;
use crate::control::changes::Changes;
use crate::dsp::Window;
use crate::engine::{MOST_PREDELAY_MS, MOST_THREADS, ReleaseMode, Settings, Temperament};

/// The sound and tuning of the organ. The same ids serve the host and `--set`.
#[derive(Params)]
pub struct Parameters {
    /// The output level in dB.
    #[id = "gain"]
    pub gain: FloatParam,
    /// The kind of crossfade at key-up.
    #[id = "release"]
    pub release: EnumParam<ReleaseMode>,
    /// The fade at key-up in ms; 0 leaves it to the set.
    #[id = "crossfade"]
    pub crossfade: FloatParam,
    /// The most random detuning of a note, in cents.
    #[id = "detune"]
    pub detune: FloatParam,
    /// Whether the output passes through MDCT and IMDCT.
    #[id = "resynthesis"]
    pub resynthesis: BoolParam,
    /// MDCT coefficients per frame.
    #[id = "frame"]
    pub frame: EnumParam<FrameSize>,
    /// The window of the MDCT.
    #[id = "window"]
    pub window: EnumParam<Window>,
    #[id = "band1"]
    band1: FloatParam,
    #[id = "band2"]
    band2: FloatParam,
    #[id = "band3"]
    band3: FloatParam,
    #[id = "band4"]
    band4: FloatParam,
    #[id = "band5"]
    band5: FloatParam,
    #[id = "band6"]
    band6: FloatParam,
    #[id = "band7"]
    band7: FloatParam,
    #[id = "band8"]
    band8: FloatParam,
    /// The tuning of the twelve notes. `Custom` stands for the session's Scala file.
    #[id = "temperament"]
    pub temperament: EnumParam<Temperament>,
    /// The frequency of a′ in Hz, on an organ that stands at 440.
    #[id = "pitch"]
    pub pitch: FloatParam,
    /// Semitones added to MIDI notes.
    #[id = "transpose"]
    pub transpose: IntParam,
    /// Whether blower, stop and key noises sound.
    #[id = "noises"]
    pub noises: BoolParam,
    // Hosts list these further on, in the order of `AllParameters`.
    pub(crate) tuning: Arc<TuningParameters>,
    pub(crate) voices: Arc<VoiceParameters>,
    pub(crate) room: Arc<RoomParameters>,
    pub(crate) output: Arc<OutputParameters>,
    pub(crate) wind: Arc<WindParameters>,
    pub(in crate::control) crescendo: Arc<CrescendoParameter>,
}

impl Parameters {
    pub(super) fn new(changes: &Changes) -> Self {
        let default = Settings::default();
        let number = |name: &str, default, min, max, unit| {
            FloatParam::new(name, default, FloatRange::Linear { min, max })
                .with_unit(unit)
                .with_value_to_string(formatters::v2s_f32_rounded(1))
                .with_string_to_value(Arc::new(move |text| typed::number(text, unit)))
                .with_callback(changes.listener())
        };
        let switch = |name, default| {
            BoolParam::new(name, default)
                .with_value_to_string(Arc::new(|on| if on { "on" } else { "off" }.to_owned()))
                .with_string_to_value(Arc::new(typed::switch))
                .with_callback(changes.listener())
        };
        let crescendo_moved = Moved::default();
        let count = |name, default, min, max, unit| {
            IntParam::new(name, default, IntRange::Linear { min, max })
                .with_string_to_value(Arc::new(move |text| typed::whole_number(text, unit)))
                .with_callback(changes.listener())
        };
        let [band1, band2, band3, band4, band5, band6, band7, band8] =
            std::array::from_fn(|band| {
                number(&format!("Band {}", band + 1), default.bands_db[band], -12.0, 12.0, " dB")
            });
        Self {
            gain: number("Gain", default.gain_db, -60.0, 20.0, " dB"),
            release: choice("Release", default.release, changes),
            crossfade: number("Crossfade", default.crossfade_ms, 0.0, 500.0, " ms"),
            detune: number("Detune", default.detune_cents, 0.0, 50.0, " cents"),
            // These two change the latency, for which hosts stop and restart the plugin.
            resynthesis: switch("Resynthesis", default.resynthesis).non_automatable(),
            frame: choice("Frame", FrameSize(default.frame), changes).non_automatable(),
            window: choice("Window", default.window, changes),
            band1,
            band2,
            band3,
            band4,
            band5,
            band6,
            band7,
            band8,
            temperament: choice("Temperament", default.temperament, changes),
            pitch: number("Pitch", default.pitch_hz, 370.0, 510.0, " Hz"),
            transpose: IntParam::new(
                "Transpose",
                default.transpose,
                IntRange::Linear { min: -24, max: 24 },
            )
            .with_unit(" semitones")
            .with_string_to_value(Arc::new(|text| typed::whole_number(text, "semitones")))
            .with_callback(changes.listener()),
            noises: switch("Noises", default.noises),
            tuning: Arc::new(TuningParameters {
                true_pitch: switch("True pitch", default.true_pitch),
            }),
            voices: Arc::new(VoiceParameters {
                allowance: number("Allowance", default.allowance_percent, 25.0, 400.0, " %"),
                polyphony: count("Polyphony", default.polyphony, 16, default.polyphony, "voices"),
                threads: count("Threads", 1, 1, MOST_THREADS as i32, "threads").non_automatable(),
            }),
            room: Arc::new(RoomParameters {
                // A room is built on another thread, so it cannot come on an exact frame.
                reverb: choice("Reverb", default.reverb, changes).non_automatable(),
                wet: number("Wet", default.wet_db, -60.0, 12.0, " dB"),
                predelay: Arc::new(PredelayParameter {
                    parameter: number(
                        "Pre-delay",
                        default.predelay_ms,
                        0.0,
                        MOST_PREDELAY_MS,
                        " ms",
                    ),
                }),
            }),
            output: Arc::new(OutputParameters { limiter: switch("Limiter", default.limiter) }),
            wind: Arc::new(WindParameters {
                mode: choice("Wind", default.wind, changes),
                depth: number("Wind depth", default.wind_depth_percent, 0.0, 200.0, " %"),
            }),
            crescendo: Arc::new(CrescendoParameter {
                parameter: number("Crescendo", default.crescendo_percent, 0.0, 100.0, " %")
                    .with_callback(crescendo_moved.listener(changes)),
                moved: crescendo_moved,
            }),
        }
    }

    /// The voicing curve in dB, lowest band first.
    pub fn bands(&self) -> [&FloatParam; 8] {
        let Self { band1, band2, band3, band4, band5, band6, band7, band8, .. } = self;
        [band1, band2, band3, band4, band5, band6, band7, band8]
    }
}

fn choice<T: Enum + PartialEq + 'static>(
    name: &str,
    default: T,
    changes: &Changes,
) -> EnumParam<T> {
    EnumParam::new(name, default).with_callback(changes.listener())
}
