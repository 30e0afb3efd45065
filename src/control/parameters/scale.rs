//! A temperament from a Scala file.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::organ;

/// A temperament from a Scala file. Projects keep it whole, and need the file no more.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scale {
    /// The name of the file.
    pub name: String,
    /// Cents from equal temperament, C first.
    pub cents: [f32; 12],
}

impl Scale {
    pub(in crate::control) fn read(path: &Path) -> Result<Self, String> {
        let cents = organ::read_scala(path).map_err(|error| error.to_string())?;
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { name, cents })
    }
}
