//! What a project saves beside the parameters, as versioned JSON. It is not for the audio thread.

use std::collections::BTreeMap;
use std::path::PathBuf;

use nice_plug::plugin::ParamValue;
use serde::{Deserialize, Serialize};

use super::room_source::RoomSource;
use crate::control::changes::Changes;
use crate::control::console::{Setup, Source};
use crate::control::parameters::{AllParameters, Scale};
use crate::organ::{ControlId, LoadOptions};
use crate::sample::impulse::ImpulseOptions;

/// Raise it whenever the format changes, go on reading the old one, and add a test fixture.
/// Version 1 lacks every field that has a default, and version 2 lacks `impulse_options`.
const VERSION: u64 = 3;

/// An organ with the user's settings for it.
#[derive(Clone, Default)]
pub(in crate::control) struct Project {
    pub(in crate::control) source: Source,
    pub(in crate::control) setup: Setup,
}

/// Why saved state was refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum StateError {
    /// It has a version from the future.
    #[error(
        "The project was saved by a newer Plenum (state version {0}; this one reads up to \
         {VERSION}), so nothing was changed"
    )]
    Newer(u64),
    /// It is not what Plenum writes.
    #[error("The project's saved state is damaged, so nothing was changed: {0}")]
    Damaged(String),
}

fn damaged(cause: impl ToString) -> StateError {
    StateError::Damaged(cause.to_string())
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedOrgan {
    /// `None` is the built-in organ.
    path: Option<String>,
    member: Option<String>,
    sixteen_bit: bool,
    /// The numbers of the controls, from 1, whose pipes are left on the disk.
    unloaded: Vec<std::num::NonZeroU32>,
}

/// Everything about a session that is not a parameter.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct State {
    version: u64,
    organ: SavedOrgan,
    console: Setup,
    pub(in crate::control) scale: Option<Scale>,
    /// The file of the room.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(in crate::control) impulse: Option<String>,
    /// How it is read.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(in crate::control) impulse_options: Option<ImpulseOptions>,
    /// The set's panel that the Console page shows.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(in crate::control) panel: Option<String>,
    pub(in crate::control) window_size: Option<[u32; 2]>,
}

impl State {
    pub(in crate::control) fn new(
        project: Project,
        scale: Option<Scale>,
        window: Option<[u32; 2]>,
    ) -> Self {
        let Source { path, options } = project.source;
        let number = |id: &ControlId| std::num::NonZeroU32::MIN.saturating_add(id.0);
        let organ = SavedOrgan {
            path: path.map(|path| path.to_string_lossy().into_owned()),
            unloaded: options.unloaded.iter().map(number).collect(),
            sixteen_bit: options.sixteen_bit,
            member: options.member,
        };
        Self {
            version: VERSION,
            organ,
            console: project.setup,
            scale,
            impulse: None,
            impulse_options: None,
            panel: None,
            window_size: window,
        }
    }

    pub(in crate::control) fn room(&self) -> Option<RoomSource> {
        let unsaid = if self.version < 3 { ImpulseOptions::BASIC } else { Default::default() };
        let options = self.impulse_options.clone().unwrap_or(unsaid);
        Some(RoomSource { path: self.impulse.as_ref()?.into(), options })
    }

    pub(in crate::control) fn project(&self) -> Project {
        let options = LoadOptions {
            member: self.organ.member.clone(),
            sixteen_bit: self.organ.sixteen_bit,
            unloaded: self.organ.unloaded.iter().map(|n| ControlId(n.get() - 1)).collect(),
            ..LoadOptions::default()
        };
        let path = self.organ.path.as_ref().map(PathBuf::from);
        Project { source: Source { path, options }, setup: self.console.clone() }
    }

    /// Reads the JSON that a state serializes to, and checks the parameters saved with it.
    pub fn read(json: &str, parameters: &BTreeMap<String, ParamValue>) -> Result<Self, StateError> {
        #[derive(Deserialize)]
        struct Heading {
            version: u64,
        }
        match serde_json::from_str::<Heading>(json).map_err(damaged)?.version {
            0 => return Err(damaged("there is no version 0")),
            1..=VERSION => {}
            newer => return Err(StateError::Newer(newer)),
        }
        let state: Self = serde_json::from_str(json).map_err(damaged)?;
        let mut cents = state.scale.iter().flat_map(|scale| scale.cents);
        let fault = cents.any(|cents| !cents.is_finite()).then_some("scale");
        if let Some(part) = fault.or(state.console.fault()) {
            return Err(damaged(format!("`{part}` holds an impossible value")));
        }
        AllParameters::new(&Changes::default()).check(parameters).map_err(damaged)?;
        Ok(state)
    }
}
