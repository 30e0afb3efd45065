//! One sample file to its recording, by way of the cache where that knows it.

use std::io::{self, Read};
use std::sync::{Mutex, OnceLock};

use serde::{Deserialize, Serialize};

use super::chunk_origin;
use super::chunk_origin::{FileOrigin, Way};
use super::contents::FileContents;
use crate::organ::files::{Digesting, File, Identity};
use crate::organ::load::budget::Residency;
use crate::organ::load::cache::CacheKey;
use crate::organ::load::{Load, Progress, threads};
use crate::sample::decode::{self, DecodeError, Decoded, Depth, Header};
use crate::sample::stream::{ChunkPool, Shape, Streamed};
use crate::sample::{Decay, Markers, Pcm, Recording};

/// All of a file but its audio.
#[derive(Serialize, Deserialize)]
struct Facts {
    header: Header,
    shape: Shape,
    rate: u32,
    markers: Markers,
    decay: Decay,
    bandwidth: f32,
    flaws: Vec<String>,
    /// One for each chunk.
    checksums: Vec<[u8; 4]>,
}

pub(in crate::organ::load) struct SampleFile<'a> {
    file: File,
    /// Tells it from the other files of the load.
    pub key: CacheKey,
    contents: FileContents<'a>,
    identity_by_path: OnceLock<Identity>,
    load: &'a Load<'a>,
}

/// A reader that fails once the load is called off, so that a long file does not hold it up.
struct Watched<'a>(&'a mut dyn Read, &'a Progress);

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.check().map_err(io::Error::other)?;
        self.0.read(buffer)
    }
}

impl<'a> SampleFile<'a> {
    pub(in crate::organ::load) fn new(name: &str, file: File, load: &'a Load<'a>) -> Self {
        let contents = FileContents::new(name, &file, load);
        Self { file, key: contents.stamp_key, contents, identity_by_path: OnceLock::new(), load }
    }

    /// What other loads know its recording by. One that is streamed is of use only at its own path.
    pub(in crate::organ::load) fn shared_as(&self, is_streamed: bool) -> Identity {
        match is_streamed {
            true => self.identity_by_path.get_or_init(|| self.file.identity_by_path()).clone(),
            false => self.file.identity.clone(),
        }
    }

    /// What the cache knows its contents by. If its stamp does not tell, the file is read.
    pub(in crate::organ::load) fn content_key(&self) -> CacheKey {
        if !self.load.cache.is_on() {
            return self.key;
        }
        self.contents.key().unwrap_or_else(|| {
            let digest = self.read(|input, bytes, _| Ok(Digesting::new(input).finish(bytes)?));
            self.contents.learn(&self.file, digest.ok())
        })
    }

    pub(in crate::organ::load) fn identity(&self) -> &Identity {
        &self.file.identity
    }

    pub(in crate::organ::load) fn bytes(&self) -> u64 {
        self.file.bytes
    }

    fn read<T>(
        &self,
        read: impl FnOnce(&mut dyn Read, u64, Depth) -> Result<T, DecodeError>,
    ) -> Result<T, DecodeError> {
        let (file, Load { options, progress, .. }) = (&self.file, self.load);
        let read =
            || file.read(|input| read(&mut Watched(input, progress), file.bytes, options.depth()));
        threads::contain(read).map_err(DecodeError::Malformed)??
    }

    /// The header comes first in its facts, and is all that is read of them.
    fn known_header(&self) -> Option<Header> {
        self.load.cache.get(self.contents.key()?)
    }

    pub(in crate::organ::load) fn is_known(&self) -> bool {
        self.known_header().is_some()
    }

    pub(in crate::organ::load) fn header(&self) -> Result<Header, DecodeError> {
        self.known_header().map_or_else(|| self.read(Header::read), Ok)
    }

    /// It goes by the file alone, so that nothing old is filed under new contents.
    fn decode(&self, keeping: Residency) -> Result<(Facts, Pcm), DecodeError> {
        let (header, cache) = (self.read(Header::read)?, self.load.cache);
        let (Decoded { recording, flaws }, digest) = self.read(|input, bytes, depth| {
            if !cache.is_on() {
                return Ok((decode::decode(input, bytes, depth)?, None));
            }
            let mut input = Digesting::new(input);
            Ok((decode::decode(&mut input, bytes, depth)?, input.finish(bytes).ok()))
        })?;
        let Recording { pcm, rate, markers, decay, bandwidth } = recording;
        let (header, shape) = (Header { bytes: pcm.bytes() as u64, ..header }, Shape::of(&pcm));
        let may_stream = cache.is_on() || keeping != Residency::Whole;
        let checksums = if may_stream { chunk_origin::checksums(&pcm) } else { Vec::new() };
        let facts = Facts { header, shape, rate, markers, decay, bandwidth, flaws, checksums };
        cache.put(self.contents.learn(&self.file, digest), &facts);
        Ok((facts, pcm))
    }

    /// With the flaws of the file.
    pub(in crate::organ::load) fn recording(
        &self,
        keeping: Residency,
    ) -> Result<(Recording, Vec<String>), DecodeError> {
        let (facts, pcm) = match keeping {
            Residency::Whole => self.decode(keeping)?,
            Residency::Leased => {
                self.decode(keeping).map(|(facts, pcm)| (facts, pcm.leased(ChunkPool::shared())))?
            }
            Residency::AllChunks | Residency::Heads => {
                self.stream(keeping == Residency::AllChunks)?
            }
        };
        let Facts { rate, markers, decay, bandwidth, flaws, .. } = facts;
        Ok((Recording { pcm, rate, markers, decay, bandwidth }, flaws))
    }

    fn stream(&self, keeps_all: bool) -> Result<(Facts, Pcm), DecodeError> {
        // A first load reads each file once, and digests it as it decodes.
        let cache = self.load.cache;
        let key =
            if cache.knows_the_set() { Some(self.content_key()) } else { self.contents.key() };
        let (mut facts, whole): (Facts, _) = match key.and_then(|key| cache.get(key)) {
            Some(facts) => (facts, None),
            None => self.decode(Residency::Heads).map(|(facts, pcm)| (facts, Some(pcm)))?,
        };
        let way = match facts.header.plain.filter(|_| !self.file.is_packed()) {
            Some(plain) => Way::Plain(plain),
            None => Way::Decoded(cache.audio(self.content_key())),
        };
        if let (Way::Decoded(Some(cached)), Some(whole)) = (&way, &whole) {
            cached.write(whole);
        }
        let (shape, depth) = (facts.shape, self.load.options.depth());
        let (file, checksums) = (self.file.clone(), std::mem::take(&mut facts.checksums));
        let origin = FileOrigin { file, way, depth, shape, checksums, failure: Mutex::default() };
        let streamed = Streamed::new(shape, Box::new(origin), ChunkPool::shared())?;
        if let Some(whole) = whole {
            streamed.offer(&whole);
        }
        if keeps_all {
            streamed.keep_all();
        }
        Ok((facts, Pcm::from_disk(shape, streamed)))
    }
}
