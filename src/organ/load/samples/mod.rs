//! The sample files of one load, each decoded once, by the first worker that needs it.

pub(super) mod chunk_origin;
pub(super) mod contents;
pub(super) mod cut;
pub(super) mod heads;
pub(super) mod reuse;
pub(super) mod sample_file;
pub(super) mod sharing;

use std::collections::{HashMap, HashSet};
use std::io::ErrorKind;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use self::cut::SoundPlan;
use self::reuse::{FileSize, Held, InMemory, Replaced};
use self::sample_file::SampleFile;
use self::sharing::WeakRegistry;
use super::budget;
use super::budget::Residency;
use super::cache::CacheKey;
use super::{Load, SampleAccess, SampleFault, threads};
use crate::organ::Sound;
use crate::organ::files::error::Cause;
use crate::organ::files::text;
use crate::organ::files::warnings::Line;
use crate::organ::files::{Identity, Store};
use crate::organ::formats::plan::{Recipe, Take};
use crate::sample::decode::{DecodeError, Depth};
use crate::sample::stream::ChunkPool;
use crate::sample::{Recording, headroom};

/// A file as it is kept in memory, and whether it is streamed.
pub(super) type RecordingKey = (Identity, Depth, bool);
/// A recording with the flaws of its file, or the kind and cause of its failure.
type DecodedSample = Result<Held, (&'static str, String)>;

static RECORDINGS: WeakRegistry<RecordingKey, Recording, Vec<String>> = WeakRegistry::new();
static SOUNDS: WeakRegistry<SoundPlan<RecordingKey>, Sound> = WeakRegistry::new();

struct SampleEntry<'a> {
    file: SampleFile<'a>,
    outcome: OnceLock<DecodedSample>,
}

pub(super) struct SampleFiles<'a> {
    by_name: HashMap<&'a str, Arc<SampleEntry<'a>>>,
    items: Vec<Arc<SampleEntry<'a>>>,
    load: &'a Load<'a>,
    keeping: Residency,
    /// The audio that has to be decoded before the organ can play.
    pub bytes_to_decode: u64,
    /// Whether a file has found no memory, and how often a chunk had before the load.
    is_out_of_memory: AtomicBool,
    earlier_shortages: u64,
}

impl<'a> SampleFiles<'a> {
    pub(super) fn find(
        names: impl Iterator<Item = &'a str>,
        store: &Store,
        load: &'a Load<'a>,
    ) -> Self {
        let mut names: Vec<_> = names.collect();
        names.sort_unstable();
        names.dedup();
        let find = |name| load.progress.check().ok().and_then(|()| Some((name, store.find(name)?)));
        let found: Vec<_> = names.into_par_iter().filter_map(find).collect();
        load.cache.locate(&found);
        let (mut by_name, mut by_identity) = (HashMap::new(), HashMap::new());
        for (name, file) in found {
            let file = SampleFile::new(name, file, load);
            let item = (by_identity.entry(file.identity().clone()))
                .or_insert_with(|| Arc::new(SampleEntry { file, outcome: OnceLock::new() }));
            by_name.insert(name, item.clone());
        }
        let items = by_identity.into_values().collect();
        Self {
            by_name,
            items,
            load,
            keeping: Residency::Whole,
            bytes_to_decode: 0,
            is_out_of_memory: AtomicBool::new(false),
            earlier_shortages: ChunkPool::shared().shortages(),
        }
    }

    fn key(&self, item: &SampleEntry, is_streamed: bool) -> RecordingKey {
        (item.file.shared_as(is_streamed), self.load.options.depth(), is_streamed)
    }

    /// Decides how the recordings are kept, and takes over those that are in memory already.
    /// The files that are named may have a release after their attack.
    pub(super) fn reckon<'n>(
        &mut self,
        with_releases: impl Iterator<Item = &'n str>,
    ) -> Result<(), Cause> {
        let with_releases: HashSet<_> =
            with_releases.filter_map(|name| Some(self.by_name.get(name)?.file.key)).collect();
        let limit = self.load.options.memory_limit;
        let is_budgeted = self.load.reading == SampleAccess::Streamed && limit.is_none();
        let playing = self.load.listener.filter(|_| is_budgeted).and_then(|it| it.playing());
        let replaced = playing.as_deref().map(Replaced::new).unwrap_or_default();
        let look_up = |item: &Arc<SampleEntry>| {
            let whole = RECORDINGS.get(self.key(item, false));
            let streamed = is_budgeted.then(|| RECORDINGS.get(self.key(item, true))).flatten();
            let is_replaced = whole.iter().chain(&streamed).any(|it| replaced.plays(it));
            let found = InMemory { whole, streamed, is_replaced };
            // A file whose header is bad takes no memory, and is reported when it is decoded.
            let header = (!found.is_free_to_share()).then(|| item.file.header().ok()).flatten();
            let size = header.map_or_else(FileSize::default, |header| FileSize {
                audio: header.bytes,
                heads: heads::expected_bytes(&header, with_releases.contains(&item.file.key)),
            });
            (found, size)
        };
        let files: Vec<_> = self.items.par_iter().map(look_up).collect();
        let demand = replaced.demand(files.iter().map(|(found, size)| (found, *size)));
        let keeping =
            if is_budgeted { budget::plan(demand)? } else { budget::check(demand.audio, limit)? };
        self.keeping = keeping;
        for (item, (found, size)) in self.items.iter().zip(files) {
            if let Some(held) = found.fit(keeping) {
                if keeping == Residency::Leased && held.0.pcm.streamed().is_some() {
                    self.keeping = Residency::AllChunks;
                }
                item.outcome.get_or_init(|| Ok(held));
            } else if !item.file.is_known() {
                self.bytes_to_decode = self.bytes_to_decode.saturating_add(size.audio);
            }
        }
        Ok(())
    }

    /// Ends the load once memory has run out. Going on would only lose pipes, and endanger the host.
    pub(super) fn check_memory(&self) -> Result<(), Cause> {
        let is_short = ChunkPool::shared().shortages() > self.earlier_shortages;
        if is_short || self.is_out_of_memory.load(Relaxed) {
            return Err(Cause::OutOfMemory);
        }
        Ok(headroom::ensure(0)?)
    }

    pub(super) fn keeps_all_chunks(&self) -> bool {
        self.keeping == Residency::AllChunks
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    /// What is wrong with a pipe's files as far as their headers tell, and whether it can sound.
    pub(super) fn inspect(&self, recipe: &Recipe) -> (bool, Vec<SampleFault>) {
        let fault = |take: &Take| {
            let (name, line) = (&take.file.value, take.file.line);
            let (kind, cause) = match self.by_name.get(name.as_str()) {
                None => ("missing file", "not found".to_owned()),
                Some(item) => describe(item.file.header().err()?),
            };
            Some(SampleFault { line, kind, cause: format!("{} {cause}", text::excerpt(name)) })
        };
        let faults: Vec<_> = recipe.takes().map(fault).collect();
        (matches!(faults.first(), Some(None)), faults.into_iter().flatten().collect())
    }

    /// A measure of the time that some files take.
    pub(super) fn work<'n>(&self, names: impl Iterator<Item = &'n str>) -> u64 {
        let items = names.filter_map(|name| self.by_name.get(name));
        items.map(|item| item.file.bytes().min(u32::MAX.into())).sum()
    }

    /// What the cache knows a file's contents by.
    pub(super) fn cache_key(&self, name: &str) -> Option<CacheKey> {
        self.by_name.get(name).map(|item| item.file.content_key())
    }

    /// A file's recording. Its faults are blamed on `line`.
    pub(super) fn recording(
        &self,
        name: &str,
        line: Option<Line>,
        faults: &mut Vec<SampleFault>,
    ) -> Option<(RecordingKey, Arc<Recording>)> {
        let mut report = |kind, cause: &str| {
            faults.push(SampleFault {
                line,
                kind,
                cause: format!("{} {cause}", text::excerpt(name)),
            });
        };
        let Some(item) = self.by_name.get(name) else {
            report("missing file", "not found");
            return None;
        };
        let outcome = item.outcome.get_or_init(|| {
            let key =
                self.key(item, matches!(self.keeping, Residency::AllChunks | Residency::Heads));
            let made = RECORDINGS.get_or_make(key, || item.file.recording(self.keeping));
            if matches!(&made, Err(DecodeError::Io(it)) if it.kind() == ErrorKind::OutOfMemory) {
                self.is_out_of_memory.store(true, Relaxed);
            }
            made.map_err(describe)
        });
        let (recording, flaws) =
            outcome.as_ref().map_err(|(kind, cause)| report(kind, cause)).ok()?;
        for flaw in flaws {
            report("bad marker", flaw);
        }
        Some((self.key(item, recording.pcm.streamed().is_some()), recording.clone()))
    }

    /// A pipe's sound, which is that of every other pipe with the same cut of the same files.
    pub(super) fn sound(&self, recipe: &Recipe) -> (Option<Arc<Sound>>, Vec<SampleFault>) {
        let (mut faults, mut recordings, mut keys) = (Vec::new(), HashMap::new(), HashMap::new());
        let fetch = |take: &Take, faults: &mut Vec<SampleFault>| {
            let (key, recording) = self.recording(&take.file.value, take.file.line, faults)?;
            recordings.insert(key.clone(), recording.clone());
            keys.insert(key.clone(), self.cache_key(&take.file.value));
            Some((key, recording))
        };
        let Some((cut, main)) =
            SoundPlan::new(recipe, fetch, &mut faults).zip(recipe.takes().next())
        else {
            return (None, faults);
        };
        let (cache, key) = (&self.load.cache, CacheKey::of(cut.renamed(|key| keys[key])));
        cache.retain(key);
        let make = || {
            let known = cache.get(key);
            let is_new = known.is_none();
            let pins = recordings.values().filter(|_| is_new).map(|it| it.pcm.hold());
            let pins: Option<Vec<_>> = pins.collect();
            let sound = cut.sound(&main.file.value, |key| recordings[key].clone(), known);
            // What was measured on audio that had a gap must not be believed next time.
            if is_new && pins.is_some() {
                cache.put(key, &sound.measures());
            }
            heads::keep(&sound);
            (sound, ())
        };
        let made = SOUNDS.get_or_make(cut.clone(), || threads::contain(make)).map_err(|panic| {
            let cause = format!("{} could not be analysed: {panic}", main.file.value);
            faults.push(SampleFault { line: main.file.line, kind: "failed analysis", cause });
        });
        (made.ok().map(|(sound, ())| sound), faults)
    }
}

/// The kind and the cause of a file's failure.
fn describe(error: DecodeError) -> (&'static str, String) {
    let kind = match error {
        DecodeError::NotAudio | DecodeError::Unsupported(_) => "unsupported audio",
        DecodeError::Truncated | DecodeError::Empty => "short audio",
        DecodeError::Malformed(_) => "damaged audio",
        DecodeError::TooLong => "long audio",
        DecodeError::Io(_) => "unreadable audio",
    };
    (kind, error.to_string())
}
