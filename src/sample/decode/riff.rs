//! The chunks of a WAV file, which WavPack and FLAC files also carry for their loops and cues.

use std::io::{self, Read};

use super::{MAX_LOOPS, skip, take};
use crate::sample::{Loop, Markers};

/// No more than this is kept of a chunk that is not audio.
const KEPT_BYTES: u64 = 1 << 16;
const KNOWN_IDS: [&[u8]; 5] = [b"fmt ", b"data", b"smpl", b"cue ", b"LIST"];

/// Walks the chunks of a file, noting what they say.
pub(super) struct Chunks<R> {
    pub input: R,
    /// The body of the format chunk, once it has come.
    pub format: Option<Vec<u8>>,
    pub markers: Markers,
    /// How far into the file the walk has come, audio aside.
    pub position: u64,
    /// The size that the file claims.
    pub claimed_bytes: u32,
    after_odd_size: bool,
}

/// The little-endian number at a place, or 0 beyond the end.
pub(super) fn number(bytes: &[u8], at: usize) -> u32 {
    bytes.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |bytes| u32::from_le_bytes(*bytes))
}

impl<R: Read> Chunks<R> {
    pub(super) fn new(mut input: R) -> io::Result<Self> {
        let claimed_bytes = number(&take(&mut input, 12)?, 4);
        let markers = Markers::default();
        Ok(Self {
            input,
            format: None,
            markers,
            position: 12,
            claimed_bytes,
            after_odd_size: false,
        })
    }

    /// Reads on to the body of the next `data` chunk and gives its size, or else to the end.
    pub(super) fn next_audio(&mut self) -> io::Result<Option<u32>> {
        while let Some((id, size)) = self.header()? {
            if &id == b"data" {
                return Ok(Some(size));
            }
            let body = take(&mut self.input, KEPT_BYTES.min(size.into()))?;
            skip(&mut self.input, u64::from(size) - body.len() as u64)?;
            self.position += u64::from(size);
            match &id {
                b"fmt " => self.format = Some(body),
                b"smpl" => self.read_sampler(&body),
                b"cue " => self.read_cues(&body),
                _ => {}
            }
        }
        Ok(None)
    }

    /// A byte of padding should follow a chunk of odd size, but not every program writes it.
    fn header(&mut self) -> io::Result<Option<([u8; 4], u32)>> {
        let mut bytes = take(&mut self.input, 8)?;
        if self.after_odd_size
            && bytes.len() == 8
            && (!bytes[0].is_ascii_alphabetic() || KNOWN_IDS.contains(&&bytes[1..5]))
        {
            bytes.remove(0);
            bytes.extend(take(&mut self.input, 1)?);
            self.position += 1;
        }
        let size = number(&bytes, 4);
        self.position += 8;
        self.after_odd_size = size % 2 == 1;
        let id = bytes.first_chunk::<4>().filter(|id| bytes.len() == 8 && id[0] != 0);
        Ok(id.map(|id| (*id, size)))
    }

    fn read_sampler(&mut self, body: &[u8]) {
        let (note, fraction) = (number(body, 12), f64::from(number(body, 16)) / 2f64.powi(32));
        self.markers.note = (1..128).contains(&note).then(|| f64::from(note) + fraction);
        let loops = records(body, 36, number(body, 28)).take(MAX_LOOPS);
        self.markers.loops = loops
            .map(|record| Loop { start: number(record, 8), end: number(record, 12) })
            .collect();
    }

    fn read_cues(&mut self, body: &[u8]) {
        let offsets = records(body, 4, number(body, 0)).map(|record| number(record, 20));
        self.markers.cue = offsets.chain(self.markers.cue).max();
    }
}

fn records(body: &[u8], from: usize, count: u32) -> impl Iterator<Item = &[u8]> {
    body.get(from..).unwrap_or_default().chunks_exact(24).take(count as usize)
}

/// The markers in a WAV file from which the audio has been taken out.
pub(super) fn wrapper_markers(wrapper: &[u8]) -> io::Result<Markers> {
    let mut chunks = Chunks::new(wrapper)?;
    while chunks.next_audio()?.is_some() {}
    Ok(chunks.markers)
}
