//! From parameters, or from words such as `gain=-9`, to the engine's [`Settings`].
//!
//! [`Parameters::settings`] is safe on the audio thread; the rest is not for it.

use std::collections::BTreeMap;
use std::path::Path;

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{BoolParam, Enum, EnumParam, FloatParam, IntParam, Param, ParamPtr};

use super::link::Changes;
use super::{Parameters, Scale, typed};
use crate::engine::{Settings, Temperament};

/// Why a setting was not taken.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum SettingError {
    /// No parameter has the id.
    #[error("there is no parameter `{id}`; there are {known}")]
    Unknown {
        /// As it was given.
        id: String,
        /// All the ids.
        known: String,
    },
    /// The parameter cannot have the value.
    #[error("`{id}` cannot be `{value}`; it takes {allowed}")]
    Value {
        /// The parameter.
        id: String,
        /// As it was given.
        value: String,
        /// What it can be, in words.
        allowed: String,
    },
    /// The Scala file could not be used.
    #[error("{0}")]
    Scala(String),
}

/// A parameter that refuses a value outside its range.
pub(super) trait Setting: Param {
    fn parse(&self, text: &str) -> Option<Self::Plain>;
    fn allowed(&self) -> String;
}

impl Setting for FloatParam {
    fn parse(&self, text: &str) -> Option<f32> {
        let range = self.preview_plain(0.0)..=self.preview_plain(1.0);
        typed::number(text, self.unit()).filter(|value| range.contains(value))
    }

    fn allowed(&self) -> String {
        format!("{} to {}{}", self.preview_plain(0.0), self.preview_plain(1.0), self.unit())
    }
}

impl Setting for IntParam {
    fn parse(&self, text: &str) -> Option<i32> {
        let range = self.preview_plain(0.0)..=self.preview_plain(1.0);
        typed::whole_number(text, self.unit()).filter(|value| range.contains(value))
    }

    fn allowed(&self) -> String {
        format!("a whole number from {} to {}", self.preview_plain(0.0), self.preview_plain(1.0))
    }
}

impl Setting for BoolParam {
    fn parse(&self, text: &str) -> Option<bool> {
        typed::switch(text)
    }

    fn allowed(&self) -> String {
        "on, off".to_owned()
    }
}

impl<T: Enum + PartialEq> Setting for EnumParam<T> {
    fn parse(&self, text: &str) -> Option<T> {
        let typed = typed::word(text);
        T::variants().iter().position(|&word| word == typed).map(T::from_index)
    }

    fn allowed(&self) -> String {
        T::variants().join(", ")
    }
}

/// Parses the value, or says what is allowed.
fn parse<P: Setting>(id: &str, parameter: &P, value: &str) -> Result<P::Plain, SettingError> {
    parameter.parse(value).ok_or_else(|| SettingError::Value {
        id: id.to_owned(),
        value: value.to_owned(),
        allowed: parameter.allowed(),
    })
}

/// Checks a value from a saved project.
pub(super) fn check<P: Setting>(
    id: &str,
    parameter: &P,
    saved: &BTreeMap<String, ParamValue>,
) -> Result<(), SettingError> {
    let text = match (parameter.as_ptr(), saved.get(id)) {
        (_, None) => return Ok(()),
        (ParamPtr::FloatParam(_), Some(ParamValue::F32(value))) => value.to_string(),
        (ParamPtr::IntParam(_), Some(ParamValue::I32(value))) => value.to_string(),
        (ParamPtr::BoolParam(_), Some(ParamValue::Bool(_))) => return Ok(()),
        // nice-plug would pass over a word that is spelled more freely than a saved one.
        (ParamPtr::EnumParam(_), Some(ParamValue::String(word)))
            if typed::word(word).eq_ignore_ascii_case(word) =>
        {
            word.clone()
        }
        (_, Some(of_another_type)) => format!("{of_another_type:?}"),
    };
    parse(id, parameter, &text).map(drop)
}

/// Something that is done with each parameter and its place in the settings.
pub(super) trait Visitor {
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
    /// Their values now. The channel map and the Scala file are not parameters, and are left out.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        self.visit(&mut settings, &mut Read);
        settings
    }

    pub(super) fn check(&self, saved: &BTreeMap<String, ParamValue>) -> Result<(), SettingError> {
        let mut check = SavedValuesCheck(saved, Vec::new());
        self.visit(&mut Settings::default(), &mut check);
        check.1.into_iter().chain([self::check("threads", &self.later.threads, saved)]).collect()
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

    fn refusal(id: &str, value: &str) -> String {
        let mut settings = Settings::default();
        let error = apply_setting(&mut settings, id, value).unwrap_err();
        assert_eq!(settings, Settings::default());
        error.to_string()
    }

    #[test]
    fn hosts_and_the_command_line_have_the_same_ids_and_the_engines_defaults() {
        let parameters = Parameters::new(&Changes::default());
        let ids: Vec<_> = parameters
            .param_map()
            .into_iter()
            .chain(parameters.later.param_map())
            .chain(parameters.room.param_map())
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
