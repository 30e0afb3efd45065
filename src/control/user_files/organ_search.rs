//! Finds a project's organ by its name, when it is no longer where it was. The loader runs this.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use super::folder::settings_folder;
use crate::organ::fold;

/// A search goes this many folders down, and through this many in all.
const DEPTH: usize = 4;
const FOLDERS: usize = 4000;

/// The folders that are no one user's.
const SHARED: &[&str] = match (cfg!(windows), cfg!(target_os = "macos")) {
    (true, _) => &[r"C:\Program Files\GrandOrgue\share\GrandOrgue", r"C:\Hauptwerk"],
    (_, true) => &["/Applications/GrandOrgue.app/Contents/share/GrandOrgue", "/Hauptwerk"],
    _ => &["/usr/share/GrandOrgue", "/usr/local/share/GrandOrgue"],
};

/// The folders that GrandOrgue and Hauptwerk keep organs in, and those in `PLENUM_ORGANS`.
pub(crate) fn organ_folders() -> Vec<PathBuf> {
    let own = || [dirs::home_dir(), dirs::document_dir()].into_iter().flatten();
    let listed = std::env::var_os("PLENUM_ORGANS").unwrap_or_default();
    (std::env::split_paths(&listed).filter(|it| !it.as_os_str().is_empty()))
        .chain(own().flat_map(|parent| ["GrandOrgue", "Hauptwerk"].map(|name| parent.join(name))))
        .chain(SHARED.iter().map(PathBuf::from))
        .collect()
}

/// The names in a path of any system, the last first. A Mac may store an accent apart from its letter.
fn names(path: &Path) -> Vec<String> {
    let text = fold(&path.to_string_lossy());
    text.rsplit(['/', '\\']).filter(|it| !it.is_empty()).map(str::to_owned).collect()
}

/// Among the recent organs and in the organ folders. Of several with that name, it is the one whose
/// folders are named most like the old ones; if that does not tell, the user must be asked.
pub(in crate::control) fn find_moved_organ(lost: &Path) -> Option<PathBuf> {
    let wanted = names(lost);
    let likeness =
        |path: &Path| names(path).iter().zip(&wanted).take_while(|(a, b)| a == b).count();
    let recent = settings_folder().and_then(|it| std::fs::read(it.join("recent.json")).ok());
    let mut found: Vec<PathBuf> =
        recent.and_then(|it| serde_json::from_slice(&it).ok()).unwrap_or_default();
    let mut waiting: VecDeque<_> = organ_folders().into_iter().map(|folder| (folder, 0)).collect();
    for _ in 0..FOLDERS {
        let Some((folder, depth)) = waiting.pop_front() else { break };
        for path in folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()) {
            if likeness(&path) > 0 {
                found.push(path.clone());
            }
            if depth < DEPTH
                && path.extension().is_none_or(|it| !it.eq_ignore_ascii_case("wav"))
                && path.is_dir()
            {
                waiting.push_back((path, depth + 1));
            }
        }
    }
    let mut found: Vec<_> = found
        .into_iter()
        .filter_map(|it| Some((likeness(&it), it.canonicalize().ok()?, it)))
        .collect();
    found.sort();
    found.dedup_by(|a, b| a.1 == b.1);
    match &found[..] {
        [.., (second, ..), (best, ..)] if second == best => None,
        [.., (1.., _, path)] => Some(path.clone()),
        _ => None,
    }
}
