//! The format in which the user's settings for an organ are exported, and kept as its default.

use std::io::Read;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::control::console::{Console, Setup};
use crate::organ::Fingerprint;

/// Raise it whenever the format changes, and go on reading the old one. Version 1 has no `set`.
const VERSION: u64 = 2;
/// Far above any real settings.
const MOST_BYTES: u64 = 64 << 20;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SettingsFile {
    plenum_settings: u64,
    pub organ: String,
    pub set: Option<Fingerprint>,
    /// Among the defaults, `None` marks a set that has none of its own.
    pub console: Option<Setup>,
    /// Whether such a set also passes over the default of all organs of its name.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub forgotten: bool,
}

impl SettingsFile {
    /// One for the open set.
    pub(super) fn of(open: &Console, console: Option<Setup>) -> Self {
        Self {
            plenum_settings: VERSION,
            organ: open.definition().name.clone(),
            set: Some(open.load_report().fingerprint.clone()),
            console,
            forgotten: false,
        }
    }

    /// `None` if the file is not JSON. An error names the file.
    pub(super) fn read(path: &Path) -> Result<Option<Self>, String> {
        if !path.is_file() {
            return Err(about(path, "no such file"));
        }
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|it| it.take(MOST_BYTES).read_to_end(&mut bytes))
            .map_err(|it| about(path, it))?;
        let json = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes).trim_ascii_start();
        // YAML can be written in braces too.
        let is_yaml = path
            .extension()
            .is_some_and(|end| ["yaml", "yml"].iter().any(|it| end.eq_ignore_ascii_case(it)));
        if is_yaml || !json.starts_with(b"{") {
            return Ok(None);
        }
        let value: serde_json::Value =
            serde_json::from_slice(json).map_err(|it| damaged(path, it))?;
        if value["plenum_settings"].as_u64().is_some_and(|version| version > VERSION) {
            return Err(about(path, "it was written by a newer Plenum"));
        }
        let file: Self = serde_json::from_value(value).map_err(|it| damaged(path, it))?;
        match file.console.as_ref().map(Setup::fault) {
            Some(Some(part)) => Err(damaged(path, format!("`{part}` holds an impossible value"))),
            None if file.set.is_none() => Err(damaged(path, "it has no `console`")),
            _ => Ok(Some(file)),
        }
    }

    /// Whether its set is at the open one's place, with the same recordings.
    pub(super) fn is_of(&self, open: &Console) -> bool {
        let open = &open.load_report().fingerprint;
        self.set.as_ref().is_some_and(|set| set.was_at(open) && set.has_samples_of(open))
    }

    /// Whether the open set is its set or a copy, wherever that lies.
    pub(super) fn is_of_twin(&self, open: &Console) -> bool {
        let has_its_name = self.organ == open.definition().name;
        self.set
            .as_ref()
            .is_some_and(|set| set.is_like(&open.load_report().fingerprint, has_its_name))
    }

    /// Whether its set has moved to where the open one is.
    pub(super) fn is_of_moved(&self, open: &Console) -> bool {
        self.is_of_twin(open) && self.set.as_ref().is_some_and(Fingerprint::is_gone)
    }
}

pub(super) fn about(path: &Path, cause: impl std::fmt::Display) -> String {
    format!("{}: {cause}", path.display())
}

pub(super) fn damaged(path: &Path, cause: impl std::fmt::Display) -> String {
    about(path, format!("it is no settings file of Plenum, or damaged: {cause}"))
}
