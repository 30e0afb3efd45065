//! One sample file to its recording, by way of the cache where that knows it.

use std::io::{self, Read};
use std::sync::Mutex;

use serde::{Deserialize, Serialize};

use super::memory::Keeping;
use super::origin::{FileOrigin, Way};
use super::{Load, Progress, pool};
use crate::organ::cache::Key;
use crate::organ::files::{File, Identity};
use crate::sample::decode::{self, DecodeError, Decoded, Depth, Header};
use crate::sample::stream::{Pool, Shape, Streamed};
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
}

pub(super) struct SampleFile<'a> {
    file: File,
    pub key: Key,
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
    pub(super) fn new(file: File, load: &'a Load<'a>) -> Self {
        let key = Key::of((file.lasting_identity(), load.options.depth()));
        load.cache.retain(key);
        Self { file, key, load }
    }

    pub(super) fn identity(&self) -> &Identity {
        &self.file.identity
    }

    pub(super) fn bytes(&self) -> u64 {
        self.file.bytes
    }

    fn read<T>(
        &self,
        read: impl FnOnce(&mut dyn Read, u64, Depth) -> Result<T, DecodeError>,
    ) -> Result<T, DecodeError> {
        let (file, Load { options, progress, .. }) = (&self.file, self.load);
        let read =
            || file.read(|input| read(&mut Watched(input, progress), file.bytes, options.depth()));
        pool::contain(read).map_err(DecodeError::Malformed)??
    }

    /// The header comes first in its facts, and is all that is read of them.
    fn known_header(&self) -> Option<Header> {
        self.load.cache.get(self.key)
    }

    pub(super) fn is_known(&self) -> bool {
        self.known_header().is_some()
    }

    pub(super) fn header(&self) -> Result<Header, DecodeError> {
        self.known_header().map_or_else(|| self.read(Header::read), Ok)
    }

    fn decode(&self) -> Result<(Facts, Pcm), DecodeError> {
        let (header, Decoded { recording, flaws }) = (self.header()?, self.read(decode::decode)?);
        let Recording { pcm, rate, markers, decay, bandwidth } = recording;
        let header = Header { bytes: pcm.bytes() as u64, ..header };
        let facts =
            Facts { header, shape: Shape::of(&pcm), rate, markers, decay, bandwidth, flaws };
        self.load.cache.put(self.key, &facts);
        Ok((facts, pcm))
    }

    /// With the flaws of the file.
    pub(super) fn recording(
        &self,
        keeping: Keeping,
    ) -> Result<(Recording, Vec<String>), DecodeError> {
        let (facts, pcm) = match keeping {
            Keeping::Whole => self.decode()?,
            Keeping::Leased => {
                self.decode().map(|(facts, pcm)| (facts, pcm.leased(Pool::shared())))?
            }
            Keeping::AllChunks | Keeping::Heads => self.stream(keeping == Keeping::AllChunks)?,
        };
        let Facts { rate, markers, decay, bandwidth, flaws, .. } = facts;
        Ok((Recording { pcm, rate, markers, decay, bandwidth }, flaws))
    }

    fn stream(&self, keeps_all: bool) -> Result<(Facts, Pcm), DecodeError> {
        let (facts, whole): (Facts, _) = match self.load.cache.get(self.key) {
            Some(facts) => (facts, None),
            None => self.decode().map(|(facts, pcm)| (facts, Some(pcm)))?,
        };
        let way = match facts.header.plain.filter(|_| !self.file.is_packed()) {
            Some(plain) => Way::Plain(plain),
            None => Way::Decoded(self.load.cache.audio(self.key)),
        };
        if let (Way::Decoded(Some(cached)), Some(whole)) = (&way, &whole) {
            cached.write(whole);
        }
        let (shape, depth) = (facts.shape, self.load.options.depth());
        let origin =
            FileOrigin { file: self.file.clone(), way, depth, shape, failure: Mutex::default() };
        let streamed = Streamed::new(shape, Box::new(origin), Pool::shared())?;
        whole.inspect(|whole| streamed.offer(whole));
        if keeps_all {
            streamed.keep_all();
        }
        Ok((facts, Pcm::from_disk(shape, streamed)))
    }
}
