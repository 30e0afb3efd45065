//! How a set that was moved or copied finds its folder in the cache: by a few of its samples.
//!
//! Marks only choose the folder. What is in it is believed for a file's whole contents alone.

use super::CacheKey;
use crate::organ::files::{Digesting, File};

pub(super) const MOST_MARKS: usize = 8;
/// So much of a sample's start goes into its mark.
const MARKED_BYTES: u64 = 16_384;

/// Those of a set whose samples have these names. The samples are chosen by a hash of their names, so
/// most marks stay when some files are changed or left out.
pub(super) fn of(samples: &[(&str, File)], variant: CacheKey) -> Vec<CacheKey> {
    let mut chosen: Vec<_> =
        samples.iter().map(|(name, file)| (CacheKey::of(name), file)).collect();
    chosen.sort_unstable_by_key(|(name, _)| *name);
    let mark = |(name, file): &(CacheKey, &File)| {
        let start = file.read(|input| Digesting::new(input).finish(MARKED_BYTES)).ok()?.ok()?;
        Some(CacheKey::of((variant, name, file.bytes, start)))
    };
    chosen.iter().take(MOST_MARKS).filter_map(mark).collect()
}

/// How many marks two sets have in common, if that is at least half of the first one's.
pub(super) fn likeness(own: &[CacheKey], other: &[CacheKey]) -> Option<usize> {
    let common = own.iter().filter(|mark| other.contains(mark)).count();
    (common > 0 && 2 * common >= own.len()).then_some(common)
}
