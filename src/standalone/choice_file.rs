//! `devices.json` in the settings folder: what was chosen in the window, and which twin is which.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::control::devices::DeviceChoice;
use crate::control::user_files::{refuse, settings_folder, write_json};

const MOST_BYTES: u64 = 1 << 20;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct KeptDevices {
    #[serde(flatten)]
    pub choice: DeviceChoice,
    /// For inputs and for outputs: the socket of each device that has a number after its name.
    pub twins: [BTreeMap<String, String>; 2],
}

fn file() -> Option<PathBuf> {
    settings_folder().map(|it| it.join("devices.json"))
}

impl KeptDevices {
    /// A damaged file is set aside, so that it is not written over.
    pub(super) fn read() -> Result<Self, String> {
        let Some(file) = file().filter(|it| it.exists()) else { return Ok(Self::default()) };
        Self::parse(&file).map_err(|cause| refuse(&file, cause))
    }

    fn parse(file: &Path) -> Result<Self, Box<dyn std::error::Error>> {
        let metadata = fs::metadata(file)?;
        if !metadata.is_file() || metadata.len() > MOST_BYTES {
            return Err("it is not a file of settings".into());
        }
        Ok(serde_json::from_str(fs::read_to_string(file)?.trim_start_matches('\u{feff}'))?)
    }

    pub(super) fn write(&self) -> Result<(), String> {
        file().map_or(Ok(()), |file| write_json(&file, self))
    }

    /// Takes over what the user has just changed, and so nothing that only a flag chose.
    pub(super) fn follow(&mut self, before: &DeviceChoice, now: &DeviceChoice) {
        fn follow<T: Clone + PartialEq>(kept: &mut T, before: &T, now: &T) {
            if before != now {
                kept.clone_from(now);
            }
        }
        let kept = &mut self.choice;
        follow(&mut kept.output, &before.output, &now.output);
        follow(&mut kept.rate, &before.rate, &now.rate);
        follow(&mut kept.block, &before.block, &now.block);
        follow(&mut kept.ignored_inputs, &before.ignored_inputs, &now.ignored_inputs);
        for name in before.lamp_outputs.symmetric_difference(&now.lamp_outputs) {
            kept.set_lamp_output(name, now.lamp_outputs.contains(name));
        }
    }
}
