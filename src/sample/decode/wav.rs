//! WAV files: integers of 8 to 32 bits and floats, plain or extensible.

use std::io::Read;

use super::planes::Planes;
use super::riff::{Chunks, number};
use super::{DecodeError, Format, MAX_FRAMES, Stream, skip, take};
use crate::sample::Markers;

const INTEGER: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xFFFE;
/// Programs that write to a pipe give the audio a size from here up.
const UNKNOWN_SIZE: u64 = 0x7FFF_0000;
const PIECE_FRAMES: usize = 16_384;

pub(super) struct Wav<R> {
    chunks: Chunks<R>,
    format: Format,
    float: bool,
    audio_bytes: u64,
    /// Audio that came before its format.
    early: Option<Vec<u8>>,
}

impl<R: Read> Wav<R> {
    pub(super) fn open(input: R, length: u64) -> Result<Self, DecodeError> {
        let mut chunks = Chunks::new(input)?;
        let Some(size) = chunks.next_audio()? else {
            let cut = u64::from(chunks.claimed_bytes) > length;
            return Err(if cut { DecodeError::Truncated } else { DecodeError::Empty });
        };
        let (size, rest) = (u64::from(size), length.saturating_sub(chunks.position));
        let unfinished = size == 0 && u64::from(chunks.claimed_bytes) <= chunks.position;
        let audio_bytes = match size {
            _ if unfinished || size >= UNKNOWN_SIZE => rest,
            _ if size > rest + 1 => return Err(DecodeError::Truncated),
            _ => size.min(rest),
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
        let (format, float) =
            read_format(chunks.format.as_ref().ok_or_else(missing)?, audio_bytes)?;
        Ok(Self { chunks, format, float, audio_bytes, early })
    }
}

fn read_format(body: &[u8], audio_bytes: u64) -> Result<(Format, bool), DecodeError> {
    let half = |at: usize| (number(body, at & !3) >> (8 * (at & 3))) as u16;
    let tag = if half(0) == EXTENSIBLE { half(24) } else { half(0) };
    let (channels, stated_bits) = (u32::from(half(2)), u32::from(half(14)));
    if channels == 0 || stated_bits == 0 {
        return Err(DecodeError::Malformed("its format chunk is empty".to_owned()));
    }
    // 24 bits may be stored in four bytes, which only the size of a frame tells.
    let padded = stated_bits == 24 && u32::from(half(12)) == 4 * channels;
    let bits = if padded { 32 } else { stated_bits.next_multiple_of(8) };
    if !matches!((tag, bits), (INTEGER, 8..=32) | (FLOAT, 32 | 64)) {
        return Err(DecodeError::Unsupported(format!("WAV of format {tag} at {stated_bits} bits")));
    }
    let frames = Some(audio_bytes / u64::from(channels * bits / 8));
    Ok((Format { rate: number(body, 4), channels: channels as usize, bits, frames }, tag == FLOAT))
}

fn push(planes: &mut Planes, bytes: &[u8], bits: u32, float: bool) -> Result<(), DecodeError> {
    match (bits, float) {
        (8, _) => planes.push(bytes, |byte| (i32::from(byte) - 128) << 24),
        (16, _) => planes.push(bytes.as_chunks().0, |two| i32::from(i16::from_le_bytes(two)) << 16),
        (24, _) => planes.push(bytes.as_chunks().0, |[a, b, c]| i32::from_le_bytes([0, a, b, c])),
        (32, false) => planes.push(bytes.as_chunks().0, i32::from_le_bytes),
        (32, true) => planes.push_floats(bytes.as_chunks().0, f32::from_le_bytes),
        _ => planes.push_floats(bytes.as_chunks().0, |eight| f64::from_le_bytes(eight) as f32),
    }
}

impl<R: Read> Stream for Wav<R> {
    fn format(&self) -> Format {
        self.format
    }

    fn read(self: Box<Self>, planes: &mut Planes) -> Result<Markers, DecodeError> {
        let Self { mut chunks, format, float, audio_bytes, early } = *self;
        if let Some(audio) = early {
            push(planes, &audio, format.bits, float)?;
            return Ok(chunks.markers);
        }
        let piece_bytes = PIECE_FRAMES * format.channels * format.bits as usize / 8;
        let mut buffer = vec![0; audio_bytes.min(piece_bytes as u64) as usize];
        for done in (0..audio_bytes).step_by(piece_bytes) {
            let piece = &mut buffer[..(audio_bytes - done).min(piece_bytes as u64) as usize];
            chunks.input.read_exact(piece)?;
            push(planes, piece, format.bits, float)?;
        }
        while let Some(size) = chunks.next_audio()? {
            skip(&mut chunks.input, size.into())?;
        }
        Ok(chunks.markers)
    }
}
