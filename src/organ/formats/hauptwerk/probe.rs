//! Looks into the samples whose pitch, cue or length the plan itself rests on.

use std::io::{self, Read, Seek, SeekFrom};

use crate::organ::files::{File, Store};
use crate::sample::Recording;
use crate::sample::decode::{self, Depth};

/// This much of the audio is kept, which is a whole number of frames in every format.
const KEPT_AUDIO_BYTES: u32 = 48;
/// The chunks of a file that are looked at, and the most that is kept of each.
const MOST_CHUNKS: usize = 64;
const KEPT_CHUNK_BYTES: u32 = 1 << 16;

fn decoded(input: &mut dyn Read, bytes: u64) -> Option<Recording> {
    decode::decode(input, bytes, Depth::Sixteen).ok().map(|decoded| decoded.recording)
}

/// A whole file. Its faults are reported when it is loaded.
pub(super) fn recording(store: &Store, name: &str) -> Option<Recording> {
    let file = store.find(name)?;
    file.read(|input| decoded(input, file.bytes)).ok()?
}

/// The pitch that a file states. The audio of a WAV file is skipped for it.
pub(super) fn note(store: &Store, name: &str) -> Option<f64> {
    let short = abridged(&store.find(name)?).ok().flatten();
    let short = short.and_then(|bytes| decoded(&mut &bytes[..], bytes.len() as u64));
    short.or_else(|| recording(store, name))?.markers.note
}

/// A WAV file with next to no audio, if its chunks can be followed.
fn abridged(file: &File) -> io::Result<Option<Vec<u8>>> {
    let (mut input, mut bytes) = (file.seekable()?, vec![0; 12]);
    input.read_exact(&mut bytes)?;
    if !bytes.starts_with(b"RIFF") {
        return Ok(None);
    }
    let mut next = 12;
    for _ in 0..MOST_CHUNKS {
        if next + 8 > file.bytes {
            let size = bytes.len() as u32 - 8;
            bytes[4..8].copy_from_slice(&size.to_le_bytes());
            return Ok((next <= file.bytes + 1).then_some(bytes));
        }
        let (mut id, mut size) = ([0; 4], [0; 4]);
        input.seek(SeekFrom::Start(next))?;
        input.read_exact(&mut id).and_then(|()| input.read_exact(&mut size))?;
        let size = u32::from_le_bytes(size);
        let kept = size.min(if &id == b"data" { KEPT_AUDIO_BYTES } else { KEPT_CHUNK_BYTES });
        bytes.extend(id.into_iter().chain(kept.to_le_bytes()));
        input.by_ref().take(u64::from(kept + kept % 2)).read_to_end(&mut bytes)?;
        next += 8 + u64::from(size) + u64::from(size % 2);
    }
    Ok(None)
}
