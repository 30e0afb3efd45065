//! From parameters, or from words such as `gain=-9`, to the engine's [`Settings`].
//!
//! [`Parameters::settings`] is safe on the audio thread; the rest is not for it.

use std::collections::BTreeMap;
use std::path::Path;

use nice_plug::plugin::ParamValue;

use super::scale::Scale;
use super::sound::Parameters;
use super::typed;
use super::validation::{Setting, SettingError, check, parse};
use crate::control::changes::Changes;
use crate::engine::{Settings, Temperament};

/// Something that is done with each parameter and its place in the settings.
trait Visitor {
    fn visit<P: Setting>(&mut self, id: &'static str, parameter: &P, to: &mut impl From<P::Plain>);
}

struct Read;

impl Visitor for Read {
    fn visit<P: Setting>(&mut self, _: &'static str, parameter: &P, to: &mut impl From<P::Plain>) {
        *to = parameter.modulated_plain_value().into();
    }
}

struct SavedValuesCheck<'a>(&'a BTreeMap<String, ParamValue>, Vec<Result<(), SettingError>>);

impl Visitor for SavedValuesCheck<'_> {
    fn visit<P: Setting>(&mut self, id: &'static str, parameter: &P, _: &mut impl From<P::Plain>) {
        self.1.push(check(id, parameter, self.0));
    }
}

struct Assign<'a> {
    id: &'a str,
    value: &'a str,
    known: Vec<&'static str>,
    outcome: Option<Result<(), SettingError>>,
}

impl Visitor for Assign<'_> {
    fn visit<P: Setting>(&mut self, id: &'static str, parameter: &P, to: &mut impl From<P::Plain>) {
        self.known.push(id);
        if id == self.id {
            self.outcome = Some(parse(id, parameter, self.value).map(|value| *to = value.into()));
        }
    }
}

impl Parameters {
    /// Shows the visitor each parameter, with its id and its place in the settings.
    fn visit(&self, settings: &mut Settings, visitor: &mut impl Visitor) {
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
        visitor.visit("true_pitch", &self.tuning.true_pitch, &mut settings.true_pitch);
        visitor.visit("allowance", &self.voices.allowance, &mut settings.allowance_percent);
        visitor.visit("polyphony", &self.voices.polyphony, &mut settings.polyphony);
        visitor.visit("reverb", &self.room.reverb, &mut settings.reverb);
        visitor.visit("wet", &self.room.wet, &mut settings.wet_db);
        visitor.visit("limiter", &self.output.limiter, &mut settings.limiter);
        visitor.visit("crescendo", &self.crescendo.parameter, &mut settings.crescendo_percent);
        visitor.visit("predelay", &self.room.predelay.parameter, &mut settings.predelay_ms);
        visitor.visit("wind", &self.wind.mode, &mut settings.wind);
        visitor.visit("wind_depth", &self.wind.depth, &mut settings.wind_depth_percent);
    }

    /// Their values now. The channel map and the Scala file are not parameters, and are left out.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        self.visit(&mut settings, &mut Read);
        settings
    }

    pub(super) fn check(&self, saved: &BTreeMap<String, ParamValue>) -> Result<(), SettingError> {
        let mut check = SavedValuesCheck(saved, Vec::new());
        self.visit(&mut Settings::default(), &mut check);
        check.1.into_iter().chain([self::check("threads", &self.voices.threads, saved)]).collect()
    }
}

/// Sets one parameter by its id, as `--set ID=VALUE` does. For `temperament`, a value that ends in
/// `.scl` names a Scala file, which is read. After an error the settings are as they were.
///
/// ```
/// let mut settings = plenum::engine::Settings::default();
/// plenum::control::apply_setting(&mut settings, "pitch", "415").unwrap();
/// assert_eq!(settings.pitch_hz, 415.0);
/// ```
pub fn apply_setting(settings: &mut Settings, id: &str, value: &str) -> Result<(), SettingError> {
    let (id, value) = (id.trim(), value.trim());
    if id == "temperament" && value.to_ascii_lowercase().ends_with(".scl") {
        let scale = Scale::read(Path::new(value)).map_err(SettingError::Scala)?;
        settings.temperament = Temperament::Custom(scale.cents);
        return Ok(());
    }
    if id == "temperament" && typed::word(value) == "scala" {
        return Err(SettingError::Scala("name the Scala file: `temperament=FILE.scl`".to_owned()));
    }
    let mut assign = Assign { id, value, known: Vec::new(), outcome: None };
    Parameters::new(&Changes::default()).visit(settings, &mut assign);
    let unknown = || SettingError::Unknown { id: id.to_owned(), known: assign.known.join(", ") };
    assign.outcome.unwrap_or_else(|| Err(unknown()))
}

#[cfg(test)]
mod tests {
    use nice_plug::prelude::Params;

    use super::*;
    use crate::control::parameters::AllParameters;

    fn refusal(id: &str, value: &str) -> String {
        let mut settings = Settings::default();
        let error = apply_setting(&mut settings, id, value).unwrap_err();
        assert_eq!(settings, Settings::default());
        error.to_string()
    }

    #[test]
    fn hosts_and_the_command_line_have_the_same_ids_and_the_engines_defaults() {
        let all = AllParameters::new(&Changes::default());
        let parameters = &all.sound;
        let ids: Vec<_> = parameters
            .param_map()
            .into_iter()
            .chain(all.after_switches.param_map())
            .chain(parameters.room.predelay.param_map())
            .chain(parameters.wind.param_map())
            .map(|(id, ..)| id)
            // It is no part of the sound, and has a flag of its own.
            .filter(|id| id != "threads")
            .collect();
        assert!(refusal("volume", "1").ends_with(&format!("there are {}", ids.join(", "))));
        assert_eq!(parameters.settings(), Settings::default());
    }

    #[test]
    fn each_word_and_number_reaches_its_own_setting() {
        let (mut settings, mut expected) = (Settings::default(), Settings::default());
        let words = "gain=-9.25 release=plain crossfade=500 detune=0 resynthesis=on frame=64 \
            window=vorbis band3=+12 temperament=Young pitch=415 transpose=-2 noises=off";
        for (id, value) in words.split(' ').filter_map(|word| word.split_once('=')) {
            apply_setting(&mut settings, id, value).unwrap();
        }
        (expected.gain_db, expected.crossfade_ms, expected.detune_cents) = (-9.25, 500.0, 0.0);
        (expected.resynthesis, expected.frame, expected.noises) = (true, 64, false);
        (expected.bands_db[2], expected.pitch_hz, expected.transpose) = (12.0, 415.0, -2);
        expected.release = crate::engine::ReleaseMode::Plain;
        (expected.window, expected.temperament) = (crate::dsp::Window::Vorbis, Temperament::Young);
        assert_eq!(settings, expected);
    }

    #[test]
    fn a_refused_value_comes_with_what_is_allowed() {
        assert!(refusal("release", "fast").ends_with("spectral, aligned, plain"));
        assert!(refusal("crossfade", "501").ends_with("0 to 500 ms"));
        assert!(refusal("gain", "NaN").ends_with("-60 to 20 dB"));
        assert!(refusal("transpose", "0.5").ends_with("from -24 to 24"));
        assert!(refusal("noises", "yes").ends_with("on, off"));
        assert!(refusal("temperament", "scala").contains("FILE.scl"));
        assert!(refusal("temperament", "nowhere.scl").contains("nowhere.scl"));
    }
}
