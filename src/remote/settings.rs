//! The remote's settings. They belong to this computer, and all instances share their file.

use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::access::AccessKey;
use crate::control::user_files::{set_aside, write_secret_json};

/// In the user's folder of settings. It is a file of its own because it holds a secret.
const FILE: &str = "remote.json";
const MOST_BYTES: u64 = 64 << 10;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct RemoteSettings {
    pub on: bool,
    pub local_network: bool,
    /// The first that is tried. With 0 the system chooses.
    pub port: u16,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub key: Option<AccessKey>,
}

impl Default for RemoteSettings {
    fn default() -> Self {
        Self { on: false, local_network: false, port: 7440, key: None }
    }
}

impl RemoteSettings {
    /// No file gives the defaults.
    pub(super) fn read(folder: &Path) -> Result<Self, String> {
        let (file, mut bytes) = (folder.join(FILE), Vec::new());
        let refusal = |cause: String| format!("{} cannot be read: {cause}.", file.display());
        match File::open(&file).and_then(|it| it.take(MOST_BYTES).read_to_end(&mut bytes)) {
            Ok(_) => {}
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                return Ok(Self::default());
            }
            Err(error) => return Err(refusal(error.to_string())),
        }
        let json = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        serde_json::from_slice(json).map_err(|error| refusal(error.to_string()))
    }

    /// Changes the file, and returns what it then holds. One that cannot be read is set aside.
    pub(super) fn change(folder: &Path, change: impl Fn(&mut Self)) -> Result<Self, String> {
        let file = folder.join(FILE);
        _ = fs::create_dir_all(folder);
        // Instances that start together must agree on one key. Not every file system has locks.
        let _lock = File::create(file.with_extension("lock")).and_then(|it| it.lock().map(|()| it));
        let mut settings =
            Self::read(folder).or_else(|_| set_aside(&file).map(|_| Self::default()))?;
        change(&mut settings);
        write_secret_json(&file, &settings).map(|()| settings)
    }
}
