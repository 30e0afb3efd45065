//! The chunks of a WAV file, which WavPack and FLAC files also carry for their loops and cues.

use std::io::{self, BufRead, Read};

use super::{KEPT_BYTES, MAX_LOOPS, skip, take};
use crate::sample::{Loop, Markers};

/// Programs that write to a pipe give a size from here up, and so does RF64.
pub(super) const UNKNOWN_SIZE: u32 = 0x7FFF_0000;
const KNOWN_IDS: [&[u8]; 5] = [b"fmt ", b"data", b"smpl", b"cue ", b"LIST"];

/// Walks the chunks of a file, noting what they say.
pub(super) struct RiffChunks<R> {
    pub input: R,
    /// The body of the format chunk, once it has come.
    pub format: Option<Vec<u8>>,
    pub markers: Markers,
    /// How far into the file the walk has come, audio aside.
    pub position: u64,
    /// The size that the file claims.
    pub claimed_bytes: u64,
    /// The sizes that an RF64 file gives in its `ds64` chunk, by the ids of their chunks.
    long_sizes: Vec<([u8; 4], u64)>,
    after_odd_size: bool,
}

/// The little-endian number at a place, or 0 beyond the end.
pub(super) fn number(bytes: &[u8], at: usize) -> u32 {
    bytes.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |bytes| u32::from_le_bytes(*bytes))
}

fn long_number(bytes: &[u8], at: usize) -> u64 {
    u64::from(number(bytes, at + 4)) << 32 | u64::from(number(bytes, at))
}

impl<R: Read> RiffChunks<R> {
    pub(super) fn new(mut input: R) -> io::Result<Self> {
        let claimed_bytes = number(&take(&mut input, 12)?, 4).into();
        let markers = Markers::default();
        Ok(Self {
            input,
            format: None,
            markers,
            position: 12,
            claimed_bytes,
            long_sizes: Vec::new(),
            after_odd_size: false,
        })
    }

    /// Reads on to the body of the next `data` chunk and gives its size, or else to the end.
    pub(super) fn next_audio(&mut self) -> io::Result<Option<u64>> {
        while let Some((id, size)) = self.header()? {
            if &id == b"data" {
                return Ok(Some(size));
            }
            let body = take(&mut self.input, KEPT_BYTES.min(size))?;
            let skipped = skip(&mut self.input, size - body.len() as u64)?;
            self.position += body.len() as u64 + skipped;
            match &id {
                b"fmt " => self.format = Some(body),
                b"ds64" => self.read_long_sizes(&body),
                b"smpl" => self.read_sampler(&body),
                b"cue " => self.read_cues(&body),
                _ => {}
            }
        }
        Ok(None)
    }

    /// A byte of padding should follow a chunk of odd size, but not every program writes it.
    fn header(&mut self) -> io::Result<Option<([u8; 4], u64)>> {
        let mut bytes = take(&mut self.input, 8)?;
        if self.after_odd_size
            && bytes.len() == 8
            && (!bytes[0].is_ascii_alphabetic() || KNOWN_IDS.contains(&&bytes[1..5]))
        {
            bytes.remove(0);
            bytes.extend(take(&mut self.input, 1)?);
            self.position += 1;
        }
        let long = self.long_sizes.iter().find(|(id, _)| bytes.starts_with(id));
        let size = match (number(&bytes, 4), long) {
            (0 | UNKNOWN_SIZE.., Some(&(_, size))) if size > 0 => size,
            (size, _) => size.into(),
        };
        self.position += 8;
        self.after_odd_size = size % 2 == 1;
        let id = bytes.first_chunk::<4>().filter(|id| bytes.len() == 8 && id[0] != 0);
        Ok(id.map(|id| (*id, size)))
    }

    fn read_long_sizes(&mut self, body: &[u8]) {
        self.claimed_bytes = long_number(body, 0);
        let table = body.get(28..).unwrap_or_default().as_chunks::<12>().0.iter();
        let others = table.map(|entry| (number(entry, 0).to_le_bytes(), long_number(entry, 4)));
        let others = others.take(number(body, 24) as usize);
        self.long_sizes = [(*b"data", long_number(body, 8))].into_iter().chain(others).collect();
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

impl<R: BufRead> RiffChunks<R> {
    /// Whether the next `rest` bytes look like a chunk rather than audio.
    pub(super) fn is_at_chunk(&mut self, rest: u64) -> io::Result<bool> {
        let next = self.input.fill_buf()?;
        let is_id = next.iter().take(4).all(|&byte| byte.is_ascii_alphanumeric() || byte == b' ');
        Ok(is_id && u64::from(number(next, 4)) < rest.max(1))
    }
}

fn records(body: &[u8], from: usize, count: u32) -> impl Iterator<Item = &[u8]> {
    body.get(from..).unwrap_or_default().chunks_exact(24).take(count as usize)
}

/// The markers in a WAV file from which the audio has been taken out.
pub(super) fn wrapper_markers(wrapper: &[u8]) -> io::Result<Markers> {
    let mut chunks = RiffChunks::new(wrapper)?;
    while chunks.next_audio()?.is_some() {}
    Ok(chunks.markers)
}
