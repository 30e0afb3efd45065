//! Walks a folder for its ranks.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::names::{self, SubfolderRole};
use crate::organ::Progress;
use crate::organ::files::error::Cause;
use crate::organ::files::limits::{FOLDERS, SAMPLES, TAKES};
use crate::organ::files::text;
use crate::organ::files::{entries, file_name};

/// Ranks are looked for this many folders down.
const DEPTH: usize = 4;
const EXTENSIONS: [&str; 7] = [".wav", ".wave", ".wv", ".flac", ".aif", ".aiff", ".ogg"];
/// Of several release folders that state no hold, the first serves notes up to this long, and each
/// further one twice as long as the one before.
const FIRST_HOLD_MS: u32 = 200;

/// The files of one rank, named from the folder that was opened.
#[derive(Clone)]
pub(in crate::organ) struct RankFiles {
    pub name: String,
    pub attacks: Vec<String>,
    pub releases: Vec<ReleaseFiles>,
}

#[derive(Clone)]
pub(in crate::organ) struct ReleaseFiles {
    pub files: Vec<String>,
    pub max_hold_ms: Option<u32>,
    mean_bytes: u64,
}

impl ReleaseFiles {
    /// A set for the same holds, with no files yet.
    pub(super) fn emptied(&self) -> Self {
        Self { files: Vec::new(), ..*self }
    }
}

#[derive(Default)]
struct Walk {
    ranks: Vec<RankFiles>,
    /// Links may lead to a folder twice, or round in a circle.
    visited: HashSet<PathBuf>,
    files: usize,
}

/// The ranks under a folder, which is called `name` if it is one itself.
pub(in crate::organ) fn scan(
    folder: &Path,
    name: &str,
    progress: &Progress,
) -> Result<Vec<RankFiles>, Cause> {
    let mut walk = Walk::default();
    walk.visit(folder, "", name, progress)?;
    Ok(walk.ranks)
}

impl Walk {
    /// The samples in a folder, each after `prefix`, and its folders.
    fn list(&mut self, folder: &Path, prefix: &str) -> Result<(Vec<String>, Vec<PathBuf>), Cause> {
        let (mut samples, mut folders) = (Vec::new(), Vec::new());
        let is_new = folder.canonicalize().is_ok_and(|real| self.visited.insert(real));
        FOLDERS.check(self.visited.len())?;
        for path in is_new.then(|| entries(folder).ok()).flatten().unwrap_or_default() {
            let name = file_name(&path);
            if name.starts_with('.') || name == "__MACOSX" {
                continue;
            } else if path.is_dir() {
                folders.push(path);
            } else if EXTENSIONS.iter().any(|extension| name.to_lowercase().ends_with(extension)) {
                samples.push(format!("{prefix}{name}"));
            }
        }
        self.files += samples.len();
        SAMPLES.check(self.files)?;
        Ok((samples, folders))
    }

    fn visit(
        &mut self,
        folder: &Path,
        prefix: &str,
        name: &str,
        progress: &Progress,
    ) -> Result<(), Cause> {
        progress.check()?;
        let (mut attacks, folders) = self.list(folder, prefix)?;
        let (mut releases, mut others) = (Vec::new(), Vec::new());
        for path in folders {
            let inner = format!("{prefix}{}/", file_name(&path));
            match names::part(&file_name(&path)) {
                Some(SubfolderRole::Attacks) => attacks.extend(self.list(&path, &inner)?.0),
                Some(SubfolderRole::Releases { max_hold_ms }) => {
                    let files = self.list(&path, &inner)?.0;
                    let sizes =
                        entries(&path).into_iter().flatten().flat_map(|file| file.metadata());
                    let bytes: u64 = sizes.map(|metadata| metadata.len()).sum();
                    let mean_bytes = bytes.checked_div(files.len() as u64);
                    releases.extend(mean_bytes.map(|mean_bytes| ReleaseFiles {
                        files,
                        max_hold_ms,
                        mean_bytes,
                    }));
                }
                None => others.push((path, inner)),
            }
        }
        if !attacks.is_empty() {
            releases.truncate(TAKES);
            share_out_holds(&mut releases);
            self.ranks.push(RankFiles { name: text::tidy(name), attacks, releases });
        }
        for (path, inner) in others.iter().filter(|(_, inner)| inner.matches('/').count() <= DEPTH)
        {
            self.visit(path, inner, &inner.replace('/', " "), progress)?;
        }
        Ok(())
    }
}

/// Folders such as `R0` and `R1` do not say which notes they are for, and sets disagree on their
/// order. A longer note leaves a longer tail, so the sizes of the files tell.
fn share_out_holds(releases: &mut [ReleaseFiles]) {
    let mut unstated: Vec<_> =
        releases.iter_mut().filter(|set| set.max_hold_ms.is_none()).collect();
    unstated.sort_by_key(|set| set.mean_bytes);
    unstated.pop();
    for (set, doublings) in unstated.into_iter().zip(0..) {
        set.max_hold_ms = Some(FIRST_HOLD_MS.saturating_mul(1 << doublings));
    }
}
