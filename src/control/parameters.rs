//! The parameters that make up the engine's [`Settings`]. The host sets them, and any thread
//! reads them.

use std::sync::Arc;

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{
    BoolParam, Enum, EnumParam, FloatParam, FloatRange, IntParam, IntRange, Params, formatters,
};

use super::automation::Moved;
use super::link::Changes;
use super::setting::Visitor;
use super::typed;
use crate::dsp::Window;
use crate::engine::monitor::Analysis;
use crate::engine::{MOST_PREDELAY_MS, MOST_THREADS, ReleaseMode, Reverb, Settings, Temperament};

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
    pub(crate) later: Arc<LaterParameters>,
    pub(crate) room: Arc<RoomParameters>,
}

/// Those that hosts list after the sequencer's and the mutes.
#[derive(Params)]
pub(crate) struct RoomParameters {
    /// How much later the sound enters the room, in ms.
    #[id = "predelay"]
    pub predelay: FloatParam,
}

/// Those that hosts list after the console's, so that the older ones keep their places.
#[derive(Params)]
pub(crate) struct LaterParameters {
    /// Whether `pitch` is the a′ that sounds, whatever the organ stands at.
    #[id = "true_pitch"]
    pub true_pitch: BoolParam,
    /// The time that spectral crossfades may take, in percent of the usual.
    #[id = "allowance"]
    pub allowance: FloatParam,
    /// The most voices.
    #[id = "polyphony"]
    pub polyphony: IntParam,
    /// The threads that play voices, the audio thread included. It is no part of the sound.
    #[id = "threads"]
    pub threads: IntParam,
    /// The room that is added. `Impulse` stands for the session's file.
    #[id = "reverb"]
    pub reverb: EnumParam<Reverb>,
    /// Its level in dB.
    #[id = "wet"]
    pub wet: FloatParam,
    /// Whether the output is kept below full scale.
    #[id = "limiter"]
    pub limiter: BoolParam,
    /// The crescendo pedal in percent. It moves the console's when it changes.
    #[id = "crescendo"]
    pub crescendo: FloatParam,
    pub(super) crescendo_moved: Moved,
}

impl LaterParameters {
    /// What they and the room's are in a project that was saved without them.
    pub(crate) fn defaults() -> [(&'static str, ParamValue); 9] {
        let default = Settings::default();
        [
            ("true_pitch", ParamValue::Bool(default.true_pitch)),
            ("allowance", ParamValue::F32(default.allowance_percent)),
            ("polyphony", ParamValue::I32(default.polyphony)),
            ("threads", ParamValue::I32(1)),
            ("reverb", ParamValue::String("off".to_owned())),
            ("wet", ParamValue::F32(default.wet_db)),
            ("limiter", ParamValue::Bool(default.limiter)),
            ("crescendo", ParamValue::F32(default.crescendo_percent)),
            ("predelay", ParamValue::F32(default.predelay_ms)),
        ]
    }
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
            later: Arc::new(LaterParameters {
                true_pitch: switch("True pitch", default.true_pitch),
                allowance: number("Allowance", default.allowance_percent, 25.0, 400.0, " %"),
                polyphony: count("Polyphony", default.polyphony, 16, default.polyphony, "voices"),
                threads: count("Threads", 1, 1, MOST_THREADS as i32, "threads").non_automatable(),
                // A room is built on another thread, so it cannot come on an exact frame.
                reverb: choice("Reverb", default.reverb, changes).non_automatable(),
                wet: number("Wet", default.wet_db, -60.0, 12.0, " dB"),
                limiter: switch("Limiter", default.limiter),
                crescendo: number("Crescendo", default.crescendo_percent, 0.0, 100.0, " %")
                    .with_callback(crescendo_moved.listener(changes)),
                crescendo_moved,
            }),
            room: Arc::new(RoomParameters {
                predelay: number("Pre-delay", default.predelay_ms, 0.0, MOST_PREDELAY_MS, " ms"),
            }),
        }
    }

    /// The voicing curve in dB, lowest band first.
    pub fn bands(&self) -> [&FloatParam; 8] {
        let Self { band1, band2, band3, band4, band5, band6, band7, band8, .. } = self;
        [band1, band2, band3, band4, band5, band6, band7, band8]
    }

    /// Shows the visitor each parameter, with its id and its place in the settings.
    pub(super) fn visit(&self, settings: &mut Settings, visitor: &mut impl Visitor) {
        const BANDS: [&str; 8] =
            ["band1", "band2", "band3", "band4", "band5", "band6", "band7", "band8"];
        visitor.visit("gain", &self.gain, &mut settings.gain_db);
        visitor.visit("release", &self.release, &mut settings.release);
        visitor.visit("crossfade", &self.crossfade, &mut settings.crossfade_ms);
        visitor.visit("detune", &self.detune, &mut settings.detune_cents);
        visitor.visit("resynthesis", &self.resynthesis, &mut settings.resynthesis);
        visitor.visit("frame", &self.frame, &mut settings.frame);
        visitor.visit("window", &self.window, &mut settings.window);
        for ((id, band), db) in BANDS.into_iter().zip(self.bands()).zip(&mut settings.bands_db) {
            visitor.visit(id, band, db);
        }
        visitor.visit("temperament", &self.temperament, &mut settings.temperament);
        visitor.visit("pitch", &self.pitch, &mut settings.pitch_hz);
        visitor.visit("transpose", &self.transpose, &mut settings.transpose);
        visitor.visit("noises", &self.noises, &mut settings.noises);
        visitor.visit("true_pitch", &self.later.true_pitch, &mut settings.true_pitch);
        visitor.visit("allowance", &self.later.allowance, &mut settings.allowance_percent);
        visitor.visit("polyphony", &self.later.polyphony, &mut settings.polyphony);
        visitor.visit("reverb", &self.later.reverb, &mut settings.reverb);
        visitor.visit("wet", &self.later.wet, &mut settings.wet_db);
        visitor.visit("limiter", &self.later.limiter, &mut settings.limiter);
        visitor.visit("crescendo", &self.later.crescendo, &mut settings.crescendo_percent);
        visitor.visit("predelay", &self.room.predelay, &mut settings.predelay_ms);
    }
}

fn choice<T: Enum + PartialEq + 'static>(
    name: &str,
    default: T,
    changes: &Changes,
) -> EnumParam<T> {
    EnumParam::new(name, default).with_callback(changes.listener())
}

/// A number of MDCT coefficients: one of [`Analysis::SIZES`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FrameSize(pub usize);

impl From<FrameSize> for usize {
    fn from(size: FrameSize) -> Self {
        size.0
    }
}

/// Gives each value the word that hosts show, projects save and `--set` takes. A value that is not
/// listed counts as the last.
macro_rules! choices {
    ($type:ty: $values:expr, $words:expr) => {
        impl Enum for $type {
            fn variants() -> &'static [&'static str] {
                &$words
            }

            fn ids() -> Option<&'static [&'static str]> {
                Some(Self::variants())
            }

            fn to_index(self) -> usize {
                $values.iter().position(|&value| value == self).unwrap_or($values.len() - 1)
            }

            fn from_index(index: usize) -> Self {
                $values[index.min($values.len() - 1)]
            }
        }
    };
}

choices!(ReleaseMode: [Self::Spectral, Self::Aligned, Self::Plain], ["spectral", "aligned", "plain"]);
choices!(
    Reverb: [Self::Off, Self::Chapel, Self::Church, Self::Cathedral, Self::Impulse],
    ["off", "chapel", "church", "cathedral", "impulse"]
);
choices!(Window: Self::ALL, ["sine", "kbd", "vorbis"]);
choices!(FrameSize: Analysis::SIZES.map(Self), ["64", "128", "256", "512", "1024", "2048", "4096"]);
choices!(
    Temperament: [
        Self::Original, Self::Equal, Self::Meantone, Self::Werckmeister3, Self::Kirnberger3,
        Self::Vallotti, Self::Young, Self::Pythagorean, Self::Custom([0.0; 12]),
    ],
    [
        "original", "equal", "meantone", "werckmeister3", "kirnberger3",
        "vallotti", "young", "pythagorean", "scala",
    ]
);
