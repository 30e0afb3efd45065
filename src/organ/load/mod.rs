//! From a path to an organ. It runs on the caller's thread and on a pool of its own.
//!
//! The source gives a plan. Its files are found and their memory is reckoned; only then is each
//! pipe's audio decoded, cut and aligned, or looked up in the cache.

mod budget;
pub(super) mod cache;
mod detect_format;
mod fingerprint;
mod folder_survey;
mod options;
mod sample_set;
mod samples;
mod sounds;
mod stages;
mod threads;

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

pub(crate) use self::budget::{lowered_budget, set_budget};
use self::cache::Cache;
pub(crate) use self::fingerprint::Fingerprint;
pub use self::options::LoadOptions;
pub(crate) use self::sample_set::{LoadReport, SampleSet};
pub(crate) use self::stages::StageListener;
use super::files::error::LoadError;
use super::files::warnings::{Line, WarningLog};
use super::formats::builtin;
use super::{Organ, Progress};
use crate::sample::headroom;
use crate::sample::stream::ChunkPool;

/// Something wrong with one pipe's files.
struct SampleFault {
    line: Option<Line>,
    /// Faults of one kind are grouped.
    kind: &'static str,
    cause: String,
}

/// Loads a definition, a package, a folder of samples or one sample, wholly into memory.
///
/// It uses every core and leaves no thread behind. Audio that another organ in this process holds
/// already is shared with it.
pub fn load(path: &Path, options: &LoadOptions, progress: &Progress) -> Result<Organ, LoadError> {
    open(path, options, SampleAccess::Whole, progress).map(|set| Arc::unwrap_or_clone(set.organ))
}

/// How much of each sample is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SampleAccess {
    /// All of it, into memory.
    Whole,
    /// What the budget has room for, with the help of the cache.
    Streamed,
    /// Enough to tell which files are missing or unreadable. The organ has no sounds.
    Headers,
}

/// What all parts of one load go by.
#[derive(Clone, Copy)]
struct Load<'a> {
    options: &'a LoadOptions,
    reading: SampleAccess,
    progress: &'a Progress,
    cache: &'a Cache,
    listener: Option<&'a dyn StageListener>,
}

/// [`load`], with all else that the source says.
pub(crate) fn open(
    path: &Path,
    options: &LoadOptions,
    reading: SampleAccess,
    progress: &Progress,
) -> Result<SampleSet, LoadError> {
    open_for(None, path, options, reading, progress)
}

/// The same. If it takes long, a listener gets the organ in stages first.
pub(crate) fn open_for(
    listener: Option<&dyn StageListener>,
    path: &Path,
    options: &LoadOptions,
    reading: SampleAccess,
    progress: &Progress,
) -> Result<SampleSet, LoadError> {
    let cache = match reading {
        SampleAccess::Streamed if options.samples => {
            Cache::open(path, (options.sixteen_bit, &options.member))
        }
        _ => Cache::default(),
    };
    let load = Load { options, reading, progress, cache: &cache, listener };
    let set = threads::run(|| {
        let plan = detect_format::plan(path, &load)?;
        let fingerprint = listener.map(|_| Fingerprint::of(&plan, path, options.member.as_deref()));
        sounds::load(plan, fingerprint.unwrap_or_default(), &load)
    });
    let mut set = progress.check().and(set).map_err(|cause| cause.at(path));
    let notes = cache.close(set.is_ok() && options.unloaded.is_empty());
    if let Ok(set) = &mut set {
        let organ = Arc::make_mut(&mut set.organ);
        organ.warnings.extend(notes);
        if reading == SampleAccess::Streamed {
            organ.warnings.extend(budget::budget_warning());
        }
        progress.finish();
    }
    ChunkPool::shared().note_gone();
    ChunkPool::shared().fit();
    set
}

/// The built-in organ, as [`open`] gives a set. An error is a sentence for the user.
pub(crate) fn open_builtin() -> Result<SampleSet, String> {
    /// The most that its recordings take.
    const MEMORY_BYTES: u64 = 60_000_000;
    headroom::prepare_for_threads();
    headroom::ensure(MEMORY_BYTES)
        .map_err(|_| "There is not enough memory for the built-in organ")?;
    Ok(SampleSet::of(builtin::organ()))
}

/// A file's fault is reported once, however many pipes it costs.
fn report(faults: impl IntoIterator<Item = SampleFault>, warnings: &mut dyn WarningLog) {
    let mut reported = HashSet::new();
    for SampleFault { line, kind, cause } in faults {
        if reported.insert(cause.clone()) {
            warnings.note(line, kind, cause);
        }
    }
}
