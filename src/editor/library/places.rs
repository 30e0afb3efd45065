//! The folders that the library works in, and paths as people paste them.

use std::path::PathBuf;

use crate::control::user_files::{organ_folders, settings_folder};

/// Where the editor looks and writes. The default is nowhere.
#[derive(Debug, Clone, Default)]
pub struct Places {
    /// Where browsing starts, and what `~` stands for.
    pub home: Option<PathBuf>,
    /// The list of recent organs. This computer's settings are kept beside it.
    pub recent_file: Option<PathBuf>,
    /// The folders that are searched for organs.
    pub organ_folders: Vec<PathBuf>,
}

impl Places {
    /// This user's home and configuration, and the folders that organs are kept in.
    pub fn of_user() -> Self {
        Self {
            home: dirs::home_dir(),
            recent_file: settings_folder().map(|folder| folder.join("recent.json")),
            organ_folders: organ_folders(),
        }
    }

    /// The path meant by pasted text, which may be quoted, a `file:` URL or start with `~`.
    pub fn resolve(&self, text: &str) -> PathBuf {
        let text = text.trim().trim_matches(['"', '\'']);
        if let Some(url) = text.strip_prefix("file://") {
            let path = unescape(url);
            let has_drive = path.as_bytes().get(2) == Some(&b':') && path.starts_with('/');
            return path[usize::from(has_drive)..].into();
        }
        let in_home =
            text.strip_prefix('~').filter(|rest| rest.is_empty() || rest.starts_with(['/', '\\']));
        match (in_home, &self.home) {
            (Some(rest), Some(home)) => home.join(rest.trim_start_matches(['/', '\\'])),
            _ => text.into(),
        }
    }
}

fn unescape(url: &str) -> String {
    let mut parts = url.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        let byte = part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(byte.unwrap_or(b'%'));
        bytes.extend(&part.as_bytes()[if byte.is_some() { 2 } else { 0 }..]);
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
