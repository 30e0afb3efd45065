//! WAV files: integers of 8 to 32 bits, floats, A-law and µ-law; plain, extensible or RF64.

use std::io::BufRead;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::planes::Planes;
use super::riff::{RiffChunks, UNKNOWN_SIZE, number};
use super::{DecodeError, Depth, Format, MAX_FRAMES, OpenAudioFile, Speakers, skip, take};
use crate::sample::Markers;
use crate::sample::Pcm;

pub(super) const INTEGER: u16 = 1;
pub(super) const FLOAT: u16 = 3;
pub(super) const A_LAW: u16 = 6;
pub(super) const MU_LAW: u16 = 7;
const EXTENSIBLE: u16 = 0xFFFE;
/// The second word of the subformat's GUID in an `.amb` file.
const B_FORMAT: u32 = 0x11D3_0721;
/// A file that lacks no more than one part in this many of its audio still plays.
const FORGIVEN_LOSS: u64 = 10;
pub(super) const PIECE_FRAMES: usize = 16_384;

pub(super) struct Wav<R> {
    chunks: RiffChunks<R>,
    format: Format,
    tag: u16,
    audio_bytes: u64,
    /// From the start of the audio to the end of the file.
    bytes_left: u64,
    /// How much more audio the header promises.
    missing_bytes: u64,
    /// Audio that came before its format.
    early: Option<Vec<u8>>,
}

impl<R: BufRead> Wav<R> {
    pub(super) fn open(input: R, length: u64) -> Result<Self, DecodeError> {
        let mut chunks = RiffChunks::new(input)?;
        let Some(size) = chunks.next_audio()? else {
            let cut = chunks.claimed_bytes > length;
            return Err(if cut { DecodeError::Truncated } else { DecodeError::Empty });
        };
        let rest = length.saturating_sub(chunks.position);
        let is_whole = chunks.claimed_bytes.abs_diff(length.saturating_sub(8)) <= 8;
        let (audio_bytes, missing_bytes) = match size {
            0 if chunks.claimed_bytes <= chunks.position || !chunks.is_at_chunk(rest)? => (rest, 0),
            _ if size >= UNKNOWN_SIZE.into() && size > rest => (rest, 0),
            _ if size <= rest + 1 => (size.min(rest), 0),
            _ if is_whole || size - rest <= size / FORGIVEN_LOSS => (rest, size - rest),
            _ => return Err(DecodeError::Truncated),
        };
        let mut early = None;
        if chunks.format.is_none() {
            if audio_bytes > 8 * MAX_FRAMES {
                return Err(DecodeError::TooLong);
            }
            early = Some(take(&mut chunks.input, audio_bytes)?);
            chunks.next_audio()?;
        }
        let missing = || DecodeError::Malformed("it has no format chunk".to_owned());
        let (format, tag) = read_format(chunks.format.as_ref().ok_or_else(missing)?, audio_bytes)?;
        Ok(Self { chunks, format, tag, audio_bytes, bytes_left: rest, missing_bytes, early })
    }
}

fn read_format(body: &[u8], audio_bytes: u64) -> Result<(Format, u16), DecodeError> {
    let half = |at: usize| (number(body, at & !3) >> (8 * (at & 3))) as u16;
    let tag = if half(0) == EXTENSIBLE { half(24) } else { half(0) };
    let (channels, stated_bits) = (u32::from(half(2)), u32::from(half(14)));
    if channels == 0 || stated_bits == 0 {
        return Err(DecodeError::Malformed("its format chunk is empty".to_owned()));
    }
    // 20 or 24 bits may be stored in four bytes, which only the size of a frame tells.
    let padded = (17..=24).contains(&stated_bits) && u32::from(half(12)) == 4 * channels;
    let bits = if padded { 32 } else { stated_bits.next_multiple_of(8) };
    if !matches!((tag, bits), (INTEGER, 8..=32) | (FLOAT, 32 | 64) | (A_LAW | MU_LAW, 8)) {
        return Err(DecodeError::Unsupported(format!("WAV of format {tag} at {stated_bits} bits")));
    }
    let frames = Some(audio_bytes / u64::from(channels * bits / 8));
    Ok((Format { rate: number(body, 4), channels: channels as usize, bits, frames }, tag))
}

/// A byte of either law of G.711, at 16 bits.
fn expand(byte: u8, tag: u16) -> i32 {
    let code = i32::from(byte ^ if tag == A_LAW { 0x55 } else { 0x7F });
    let (exponent, mantissa) = (code >> 4 & 7, code & 15);
    let magnitude = match (tag, exponent) {
        (A_LAW, 0) => 16 * mantissa + 8,
        (A_LAW, _) => (16 * mantissa + 264) << (exponent - 1),
        _ => ((8 * mantissa + 132) << exponent) - 132,
    };
    if code < 128 { -magnitude } else { magnitude }
}

pub(super) fn push(
    planes: &mut Planes,
    bytes: &[u8],
    bits: u32,
    tag: u16,
) -> Result<(), DecodeError> {
    match (bits, tag == FLOAT) {
        (8, _) if tag != INTEGER => planes.push(bytes, |byte| expand(byte, tag) << 16),
        (8, _) => planes.push(bytes, |byte| (i32::from(byte) - 128) << 24),
        (16, _) => planes.push(bytes.as_chunks().0, |two| i32::from(i16::from_le_bytes(two)) << 16),
        (24, _) => planes.push(bytes.as_chunks().0, |[a, b, c]| i32::from_le_bytes([0, a, b, c])),
        (32, false) => planes.push(bytes.as_chunks().0, i32::from_le_bytes),
        (32, true) => planes.push_floats(bytes.as_chunks().0, f32::from_le_bytes),
        _ => planes.push_floats(bytes.as_chunks().0, |eight| f64::from_le_bytes(eight) as f32),
    }
}

impl<R: BufRead> OpenAudioFile for Wav<R> {
    fn format(&self) -> Format {
        self.format
    }

    fn plain(&self) -> Option<Plain> {
        Some(Plain { bytes_left: self.bytes_left, format: self.format, tag: self.tag })
    }

    fn speakers(&self) -> Speakers {
        let body = self.chunks.format.as_deref().filter(|it| number(it, 0) as u16 == EXTENSIBLE);
        let body = body.unwrap_or_default();
        Speakers { mask: number(body, 20), is_b_format: number(body, 28) == B_FORMAT }
    }

    fn flaw(&self) -> Option<String> {
        let bytes = self.missing_bytes;
        (bytes > 0).then(|| format!("is cut short by {bytes} bytes; the rest of it plays"))
    }

    fn read(self: Box<Self>, planes: &mut Planes) -> Result<Markers, DecodeError> {
        let Self { mut chunks, format, tag, audio_bytes, early, .. } = *self;
        if let Some(audio) = early {
            push(planes, &audio, format.bits, tag)?;
            return Ok(chunks.markers);
        }
        let piece_bytes = PIECE_FRAMES * format.channels * format.bits as usize / 8;
        let mut buffer = vec![0; audio_bytes.min(piece_bytes as u64) as usize];
        for done in (0..audio_bytes).step_by(piece_bytes) {
            let piece = &mut buffer[..(audio_bytes - done).min(piece_bytes as u64) as usize];
            chunks.input.read_exact(piece)?;
            push(planes, piece, format.bits, tag)?;
        }
        while let Some(size) = chunks.next_audio()? {
            skip(&mut chunks.input, size)?;
        }
        Ok(chunks.markers)
    }
}

/// The audio of a WAV file, any part of which can be read by itself.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Plain {
    /// From its first frame to the end of the file.
    bytes_left: u64,
    format: Format,
    tag: u16,
}

impl Plain {
    fn frame_bytes(&self) -> u64 {
        self.format.channels as u64 * u64::from(self.format.bits / 8)
    }

    /// Where those of some frames that exist lie in a file of this length.
    pub(crate) fn place(&self, frames: Range<u64>, length: u64) -> Range<u64> {
        let at = |frame: u64| {
            length - self.bytes_left
                + frame.min(self.format.frames.unwrap_or(0)) * self.frame_bytes()
        };
        at(frames.start)..at(frames.end)
    }

    pub(crate) fn decode(&self, bytes: &[u8], depth: Depth) -> Result<Pcm, DecodeError> {
        let format =
            Format { frames: Some(bytes.len() as u64 / self.frame_bytes()), ..self.format };
        let mut planes = Planes::new(format, bytes.len() as u64, depth);
        push(&mut planes, bytes, format.bits, self.tag)?;
        planes.finish()
    }
}
