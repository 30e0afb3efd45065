//! Where a streamed recording's chunks come from: its own file if that is plain WAV, and else the cache.
//!
//! A file is open only while it is read, since the process's handles belong to the host. Each chunk
//! is held against the checksum that it had when it was analysed. So whatever is at the file's path
//! plays if it has the same audio, and nothing else does.

use std::io;
use std::io::ErrorKind::{InvalidData, InvalidInput};
use std::ops::{DerefMut, Range};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use bytemuck::cast_slice;

use crate::organ::files::{File, Stamp};
use crate::organ::load::cache::{AudioFile, checksum};
use crate::sample::Pcm;
use crate::sample::decode::{self, DecodeError, Depth, Plain};
use crate::sample::stream::{BLOCK_BYTES, ChunkMemory, ChunkOrigin, ChunkPool, Shape, lock};

/// A file that has failed and still has the same stamp is left alone for this long, while a voice
/// wants it and while none does.
const REST: Duration = Duration::from_secs(1);
const IDLE_REST: Duration = Duration::from_secs(10);

pub(in crate::organ::load) enum Way {
    Plain(Plain),
    /// If the cache fails, the whole file is decoded again.
    Decoded(Option<AudioFile>),
}

pub(in crate::organ::load) struct FileOrigin {
    pub file: File,
    pub way: Way,
    pub depth: Depth,
    pub shape: Shape,
    /// One for each chunk.
    pub checksums: Vec<[u8; 4]>,
    pub failure: Mutex<Option<Failure>>,
}

/// The last read that failed. It stands until its chunks have been read.
pub(in crate::organ::load) struct Failure {
    chunks: Range<usize>,
    /// The file's, just before.
    stamp: Option<Stamp>,
    when: Instant,
    message: String,
}

enum ReadFailure {
    Unreadable(io::Error),
    Changed,
}

impl From<io::Error> for ReadFailure {
    fn from(error: io::Error) -> Self {
        DecodeError::from(error).into()
    }
}

impl From<DecodeError> for ReadFailure {
    fn from(error: DecodeError) -> Self {
        match error {
            // A package's own checks fail in this way.
            DecodeError::Io(error)
                if error.raw_os_error().is_none()
                    && matches!(error.kind(), InvalidData | InvalidInput) =>
            {
                Self::Changed
            }
            DecodeError::Io(error) => Self::Unreadable(error),
            _ => Self::Changed,
        }
    }
}

/// Of each chunk of some audio.
pub(in crate::organ::load) fn checksums(audio: &Pcm) -> Vec<[u8; 4]> {
    let (shape, mut block) = (Shape::of(audio), vec![0; BLOCK_BYTES / 4]);
    let of_chunk = |index| {
        shape.pack(audio, index, &mut block);
        checksum(cast_slice(&block))
    };
    (0..shape.chunks()).map(of_chunk).collect()
}

impl FileOrigin {
    fn try_to_read(
        &self,
        first: usize,
        blocks: &mut [impl DerefMut<Target = [u32]>],
    ) -> Result<Option<Pcm>, ReadFailure> {
        let Self { file, depth, shape, .. } = self;
        let cached = match &self.way {
            Way::Plain(plain) => {
                let frame = |chunk: usize| (chunk * shape.chunk_frames()) as u64;
                let place = plain.place(frame(first)..frame(first + blocks.len()), file.bytes);
                let audio = plain.decode(&file.read_part(place)?, *depth)?;
                for (index, block) in blocks.iter_mut().enumerate() {
                    shape.pack(&audio, index, block);
                    if self.checksums.get(first + index) != Some(&checksum(cast_slice(block))) {
                        return Err(ReadFailure::Changed);
                    }
                }
                return Ok(None);
            }
            Way::Decoded(Some(cached)) if cached.read(first, blocks) => return Ok(None),
            Way::Decoded(cached) => cached,
        };
        // Something that is no file might never open.
        file.stamp_now()?;
        let audio = file.read(|input| decode::decode(input, file.bytes, *depth))??.recording.pcm;
        if Shape::of(&audio) != *shape || checksums(&audio) != self.checksums {
            return Err(ReadFailure::Changed);
        }
        if let Some(cached) = cached {
            cached.write(&audio);
            for note in cached.take_notes() {
                ChunkPool::shared().note_trouble(note);
            }
        }
        Ok(Some(audio))
    }

    /// Reads, unless the file is as it was when it failed less than `rest` ago.
    fn attempt(
        &self,
        first: usize,
        blocks: &mut [impl DerefMut<Target = [u32]>],
        rest: Duration,
    ) -> Result<Option<Pcm>, String> {
        // One reader at a time, so that a file is not decoded by several at once.
        let mut failure = lock(&self.failure);
        // A first failure has no stamp, so that sound reads need not ask for one.
        let stamp = failure.as_ref().and_then(|_| self.file.stamp_now().ok());
        if let Some(last) = &*failure
            && last.stamp == stamp
            && last.when.elapsed() < rest
        {
            return Err(last.message.clone());
        }
        let chunks = first..first + blocks.len();
        match self.try_to_read(first, blocks) {
            Ok(whole) => {
                let covers = |failed: &Range<usize>| {
                    whole.is_some() || chunks.start <= failed.start && failed.end <= chunks.end
                };
                failure.take_if(|last| covers(&last.chunks));
                Ok(whole)
            }
            Err(cause) => {
                let (when, message) = (Instant::now(), self.describe(cause));
                *failure = Some(Failure { chunks, stamp, when, message: message.clone() });
                Err(message)
            }
        }
    }

    fn describe(&self, cause: ReadFailure) -> String {
        const USUAL_REMEDY: &str = "put the file back, or load the organ again";
        let (cause, remedy) = match cause {
            ReadFailure::Unreadable(error) => (error.to_string(), USUAL_REMEDY),
            // A new load would take it for the file that the cache knows.
            ReadFailure::Changed if self.file.is_untouched() => (
                "it has changed, though its size and times have not".to_owned(),
                "put the file back, or clear the cache and open the project again",
            ),
            ReadFailure::Changed => {
                ("it has changed since the organ was loaded".to_owned(), USUAL_REMEDY)
            }
        };
        let path = self.file.path().display();
        format!("{path} cannot be read: {cause}. Its pipe fades out; {remedy}")
    }
}

impl ChunkOrigin for FileOrigin {
    fn read(&self, first: usize, blocks: &mut [ChunkMemory]) -> Result<Option<Pcm>, String> {
        self.attempt(first, blocks, REST)
    }

    fn check_again(&self) -> Result<(), String> {
        let Some(failed) = lock(&self.failure).as_ref().map(|it| it.chunks.clone()) else {
            return Ok(());
        };
        let mut blocks = vec![vec![0; BLOCK_BYTES / 4]; failed.len()];
        self.attempt(failed.start, &mut blocks, IDLE_REST).map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::decode::Header;

    #[test]
    fn audio_that_differs_under_the_same_stamp_is_refused_with_a_remedy_that_works() {
        let (folder, depth) = (tempfile::tempdir().unwrap(), Depth::Original);
        let (path, sample_format) = (folder.path().join("a.wav"), hound::SampleFormat::Int);
        let spec =
            hound::WavSpec { channels: 1, sample_rate: 48_000, bits_per_sample: 16, sample_format };
        let mut writer = hound::WavWriter::create(&path, spec).unwrap();
        (0..30_000_i16).try_for_each(|it| writer.write_sample(it)).unwrap();
        writer.finalize().unwrap();
        let (file, bytes) = (File::on_disk(&path).unwrap(), std::fs::read(&path).unwrap());
        let plain = Header::read(&mut &bytes[..], file.bytes, depth).unwrap().plain.unwrap();
        let mut analysed = bytes;
        *analysed.last_mut().unwrap() ^= 1;
        let audio = decode::decode(&mut &analysed[..], file.bytes, depth).unwrap().recording.pcm;
        let (way, shape, checksums) = (Way::Plain(plain), Shape::of(&audio), checksums(&audio));
        let origin = FileOrigin { file, way, depth, shape, checksums, failure: Mutex::default() };
        let read = |chunk| origin.attempt(chunk, &mut [vec![0; BLOCK_BYTES / 4]], Duration::ZERO);
        let message = read(2).map(drop).unwrap_err();
        assert!(message.contains("a.wav") && message.contains("clear the cache"), "{message}");
        // The chunks that are as they were do not end the outage.
        assert!(read(0).is_ok() && origin.check_again() == Err(message));
    }
}
