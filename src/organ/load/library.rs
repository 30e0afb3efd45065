//! The sample files of one load, each decoded once, by the first worker that needs it.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::cut::SoundPlan;
use super::memory::{self, Keeping};
use super::sample_file::SampleFile;
use super::shared::Shared;
use super::{Fault, Load, Reading, heads, pool};
use crate::organ::cache::Key;
use crate::organ::error::Cause;
use crate::organ::files::{Identity, Store};
use crate::organ::ini::Line;
use crate::organ::plan::{Recipe, Take};
use crate::organ::{Sound, text};
use crate::sample::Recording;
use crate::sample::decode::{DecodeError, Depth};

/// A file as it is kept in memory, and whether it is streamed.
pub(super) type RecordingKey = (Identity, Depth, bool);
/// A recording with the flaws of its file, or the kind and cause of its failure.
type Outcome = Result<(Arc<Recording>, Vec<String>), (&'static str, String)>;

static RECORDINGS: Shared<RecordingKey, Recording, Vec<String>> = Shared::new();
static SOUNDS: Shared<SoundPlan<RecordingKey>, Sound> = Shared::new();

struct Item<'a> {
    file: SampleFile<'a>,
    outcome: OnceLock<Outcome>,
}

pub(super) struct SampleFiles<'a> {
    by_name: HashMap<&'a str, Arc<Item<'a>>>,
    items: Vec<Arc<Item<'a>>>,
    load: &'a Load<'a>,
    keeping: Keeping,
    /// The audio that has to be decoded before the organ can play.
    pub bytes_to_decode: u64,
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
                .or_insert_with(|| Arc::new(Item { file, outcome: OnceLock::new() }));
            by_name.insert(name, item.clone());
        }
        let items = by_identity.into_values().collect();
        Self { by_name, items, load, keeping: Keeping::Whole, bytes_to_decode: 0 }
    }

    fn key(&self, item: &Item, is_streamed: bool) -> RecordingKey {
        (item.file.shared_as(is_streamed), self.load.options.depth(), is_streamed)
    }

    /// Takes hold of the recordings that are in memory already, and decides how the rest are kept.
    /// The files that are named may have a release after their attack.
    pub(super) fn reckon<'n>(
        &mut self,
        with_releases: impl Iterator<Item = &'n str>,
    ) -> Result<(), Cause> {
        let with_releases: HashSet<_> =
            with_releases.filter_map(|name| Some(self.by_name.get(name)?.file.key)).collect();
        let limit = self.load.options.memory_limit;
        let replaced = match self.load.reading {
            Reading::Streamed { replaced } if limit.is_none() => Some(replaced),
            _ => None,
        };
        let sizes = |item: &Arc<Item>| {
            let streamed = || replaced.and_then(|_| RECORDINGS.get(self.key(item, true)));
            let mut held = RECORDINGS.get(self.key(item, false)).or_else(streamed);
            if let Some(held) = held.take() {
                item.outcome.get_or_init(|| Ok(held));
                return [0; 3];
            }
            // A file whose header is bad takes no memory, and is reported when it is decoded.
            let Ok(header) = item.file.header() else { return [0; 3] };
            let heads = heads::expected_bytes(&header, with_releases.contains(&item.file.key));
            [header.bytes, heads, if item.file.is_known() { 0 } else { header.bytes }]
        };
        let add = |a: [u64; 3], b: [u64; 3]| std::array::from_fn(|it| a[it].saturating_add(b[it]));
        let [audio, heads, unknown] = self.items.par_iter().map(sizes).reduce(|| [0; 3], add);
        self.keeping = replaced
            .map_or_else(|| memory::check(audio, limit), |it| memory::plan(audio, heads, it))?;
        self.bytes_to_decode = unknown;
        Ok(())
    }

    pub(super) fn keeps_all_chunks(&self) -> bool {
        self.keeping == Keeping::AllChunks
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    /// What is wrong with a pipe's files as far as their headers tell, and whether it can sound.
    pub(super) fn inspect(&self, recipe: &Recipe) -> (bool, Vec<Fault>) {
        let fault = |take: &Take| {
            let (name, line) = (&take.file.value, take.file.line);
            let (kind, cause) = match self.by_name.get(name.as_str()) {
                None => ("missing file", "not found".to_owned()),
                Some(item) => describe(item.file.header().err()?),
            };
            Some(Fault { line, kind, cause: format!("{} {cause}", text::excerpt(name)) })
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
    pub(super) fn cache_key(&self, name: &str) -> Option<Key> {
        self.by_name.get(name).map(|item| item.file.content_key())
    }

    /// A file's recording. Its faults are blamed on `line`.
    pub(super) fn recording(
        &self,
        name: &str,
        line: Option<Line>,
        faults: &mut Vec<Fault>,
    ) -> Option<(RecordingKey, Arc<Recording>)> {
        let mut report = |kind, cause: &str| {
            faults.push(Fault { line, kind, cause: format!("{} {cause}", text::excerpt(name)) });
        };
        let Some(item) = self.by_name.get(name) else {
            report("missing file", "not found");
            return None;
        };
        let outcome = item.outcome.get_or_init(|| {
            let key = self.key(item, matches!(self.keeping, Keeping::AllChunks | Keeping::Heads));
            RECORDINGS.get_or_make(key, || item.file.recording(self.keeping)).map_err(describe)
        });
        let (recording, flaws) =
            outcome.as_ref().map_err(|(kind, cause)| report(kind, cause)).ok()?;
        flaws.iter().for_each(|flaw| report("bad marker", flaw));
        Some((self.key(item, recording.pcm.streamed().is_some()), recording.clone()))
    }

    /// A pipe's sound, which is that of every other pipe with the same cut of the same files.
    pub(super) fn sound(&self, recipe: &Recipe) -> (Option<Arc<Sound>>, Vec<Fault>) {
        let (mut faults, mut recordings, mut keys) = (Vec::new(), HashMap::new(), HashMap::new());
        let fetch = |take: &Take, faults: &mut Vec<Fault>| {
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
        let (cache, key) = (&self.load.cache, Key::of(cut.renamed(|key| keys[key])));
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
        let made = SOUNDS.get_or_make(cut.clone(), || pool::contain(make)).map_err(|panic| {
            let cause = format!("{} could not be analysed: {panic}", main.file.value);
            faults.push(Fault { line: main.file.line, kind: "failed analysis", cause });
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
