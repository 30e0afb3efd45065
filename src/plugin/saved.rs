//! All that the host sees as parameters and saves with a project. It runs on the main thread.
//!
//! nice-plug sets the parameters of a state before it hands over the rest, and cannot refuse
//! either. So [`vet`], which sees the whole state first but not the instance, strips a bad one of
//! everything and leaves the reason in its place.

use std::sync::Arc;

use nice_plug::params::persist::PersistentField;
use nice_plug::prelude::{Params, PluginState};
use serde::{Deserialize, Serialize};

use super::notifier::HostNotifier;
use crate::control::{AllParameters, State, StateError};

/// The key of the field below.
const STATE: &str = "plenum";

#[derive(Params)]
pub(super) struct Saved {
    #[nested]
    parameters: Arc<AllParameters>,
    #[persist = "plenum"]
    state: StateField,
}

impl Saved {
    pub(super) fn new(notifier: &Arc<HostNotifier>) -> Self {
        Self {
            parameters: Arc::clone(notifier.session.all_parameters()),
            state: StateField(Arc::clone(notifier)),
        }
    }
}

#[derive(Serialize)]
#[serde(untagged)]
enum Vetted {
    Sound(Box<State>),
    Refused(String),
}

/// Serde's own untagged enums lose the numeric keys of maps.
impl<'de> Deserialize<'de> for Vetted {
    fn deserialize<D: serde::Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        match serde_json::Value::deserialize(json)? {
            serde_json::Value::String(reason) => Ok(Self::Refused(reason)),
            state => {
                serde_json::from_value(state).map(Self::Sound).map_err(serde::de::Error::custom)
            }
        }
    }
}

struct StateField(Arc<HostNotifier>);

impl PersistentField<'_, Vetted> for StateField {
    fn set(&self, vetted: Vetted) {
        match vetted {
            Vetted::Sound(state) => self.0.session.restore(&state),
            Vetted::Refused(reason) => self.0.session.set_error(Some(reason)),
        }
        self.0.log_error();
    }

    fn map<F: Fn(&Vetted) -> R, R>(&self, write: F) -> R {
        write(&Vetted::Sound(Box::new(self.0.session.save_for_host())))
    }
}

pub(super) fn read(state: &PluginState) -> Result<State, StateError> {
    let absent = || StateError::Damaged(format!("it has no field `{STATE}`"));
    State::read(state.fields.get(STATE).ok_or_else(absent)?, &state.params)
}

pub(super) fn vet(state: &mut PluginState) {
    // Or an older project would sound as whatever this instance had before it.
    for (id, default) in AllParameters::defaults() {
        state.params.entry(id).or_insert(default);
    }
    if let Err(error) = read(state) {
        state.params.clear();
        let reason = serde_json::Value::from(error.to_string());
        state.fields = [(STATE.to_owned(), reason.to_string())].into();
    }
}
