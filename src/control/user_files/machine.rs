//! The settings of this computer, which no project saves.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::folder::{settings_folder, write_json};
use crate::organ;

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Machine {
    /// The megabytes that the samples of all instances in one process may take; `None` for a safe
    /// share of what is free.
    pub memory_mb: Option<u64>,
}

impl Machine {
    /// In the user's folder of settings.
    pub(crate) const FILE: &str = "machine.json";

    /// A file that is missing or damaged gives the defaults.
    pub(crate) fn read(file: &Path) -> Self {
        std::fs::read(file).ok().and_then(|it| serde_json::from_slice(&it).ok()).unwrap_or_default()
    }

    pub(crate) fn write(self, file: &Path) -> Result<(), String> {
        write_json(file, &self)
    }

    pub(crate) fn apply(self) {
        organ::set_budget(self.memory_mb.map(|megabytes| megabytes.saturating_mul(1_000_000)));
    }

    pub(in crate::control) fn apply_saved() {
        settings_folder()
            .map(|it| it.join(Self::FILE))
            .map_or_else(Self::default, |file| Self::read(&file))
            .apply();
    }
}
