//! Which values a parameter takes, typed or saved. It is not for the audio thread.

use std::collections::BTreeMap;

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{BoolParam, Enum, EnumParam, FloatParam, IntParam, Param, ParamPtr};

use super::typed;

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
pub(super) fn parse<P: Setting>(
    id: &str,
    parameter: &P,
    value: &str,
) -> Result<P::Plain, SettingError> {
    parameter.parse(value).ok_or_else(|| SettingError::Value {
        id: id.to_owned(),
        value: value.to_owned(),
        allowed: parameter.allowed(),
    })
}

/// Checks a value from a saved project.
pub(in crate::control) fn check<P: Setting>(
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

/// The same for `NAME_1`, `NAME_2` and so on.
pub(super) fn check_numbered<'a, P: Setting + 'a>(
    name: &str,
    parameters: impl Iterator<Item = &'a P>,
    saved: &BTreeMap<String, ParamValue>,
) -> Result<(), SettingError> {
    for (number, parameter) in (1..).zip(parameters) {
        check(&format!("{name}_{number}"), parameter, saved)?;
    }
    Ok(())
}
