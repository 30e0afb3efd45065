//! AIFF and uncompressed AIFF-C files, whose chunks WavPack and FLAC files may also carry.

use std::io::{self, Read};

use super::planes::Planes;
use super::wav::{self, A_LAW, FLOAT, INTEGER, MU_LAW, PIECE_FRAMES};
use super::{DecodeError, Format, KEPT_BYTES, MAX_FRAMES, OpenAudioFile, skip, take};
use crate::sample::{Loop, Markers};

/// The big-endian number of `width` bytes at a place, or 0 beyond the end.
fn number(bytes: &[u8], at: usize, width: usize) -> u32 {
    let bytes = bytes.get(at..at + width).unwrap_or_default();
    bytes.iter().fold(0, |number, &byte| number << 8 | u32::from(byte))
}

/// Walks the chunks of a file, keeping the bodies of those that matter.
struct AiffChunks<R> {
    input: R,
    common: Vec<u8>,
    marks: Vec<u8>,
    instrument: Vec<u8>,
}

impl<R: Read> AiffChunks<R> {
    fn new(mut input: R) -> io::Result<Self> {
        skip(&mut input, 12)?;
        Ok(Self { input, common: Vec::new(), marks: Vec::new(), instrument: Vec::new() })
    }

    /// Reads on to the first frame and gives the size of the audio, or else to the end.
    fn next_audio(&mut self) -> io::Result<Option<u64>> {
        while let header @ [_, _, _, _, _, _, _, _] = &take(&mut self.input, 8)?[..] {
            let size = u64::from(number(header, 4, 4));
            if header.starts_with(b"SSND") {
                let offset = number(&take(&mut self.input, 8)?, 0, 4).into();
                skip(&mut self.input, offset)?;
                return Ok(Some(size.saturating_sub(8 + offset)));
            }
            let body = take(&mut self.input, size.min(KEPT_BYTES))?;
            skip(&mut self.input, size + size % 2 - body.len() as u64)?;
            match &header[..4] {
                b"COMM" => self.common = body,
                b"MARK" => self.marks = body,
                b"INST" => self.instrument = body,
                _ => {}
            }
        }
        Ok(None)
    }

    /// The instrument's sustain loop and pitch. The last mark that bounds no loop is the cue.
    fn markers(&self) -> Markers {
        let (mut marks, mut at) = (Vec::new(), 2);
        while marks.len() < number(&self.marks, 0, 2) as usize && at + 6 <= self.marks.len() {
            marks.push((number(&self.marks, at, 2), number(&self.marks, at + 2, 4)));
            at += 6 + (1 + number(&self.marks, at + 6, 1) as usize).next_multiple_of(2);
        }
        let field = |at, width| number(&self.instrument, at, width);
        let frame = |at| marks.iter().find(|mark| mark.0 == field(at, 2)).map(|mark| mark.1);
        // A mark lies between two frames.
        let round = || Some(Loop { start: frame(10)?, end: frame(12)?.checked_sub(1)? });
        let free =
            marks.iter().filter(|mark| [10, 12, 16, 18].iter().all(|&at| field(at, 2) != mark.0));
        // The detuning is what brings the recording to its note.
        let note = f64::from(field(0, 1)) - f64::from(field(1, 1) as i8) / 100.0;
        Markers {
            loops: Vec::from_iter(round().filter(|_| field(8, 2) != 0)),
            cue: free.map(|mark| mark.1).max(),
            note: (1..128).contains(&field(0, 1)).then_some(note),
        }
    }
}

/// The markers in an AIFF file from which the audio has been taken out.
pub(super) fn wrapper_markers(wrapper: &[u8]) -> io::Result<Markers> {
    let mut chunks = AiffChunks::new(wrapper)?;
    while let Some(size) = chunks.next_audio()? {
        if size % 2 == 1 {
            chunks.input = chunks.input.strip_prefix(&[0]).unwrap_or(chunks.input);
        }
    }
    Ok(chunks.markers())
}

pub(super) struct Aiff<R> {
    chunks: AiffChunks<R>,
    format: Format,
    /// The coding, as WAV numbers it.
    tag: u16,
    is_big_endian: bool,
    audio_bytes: u64,
    /// Audio that came before its format.
    early: Option<Vec<u8>>,
}

impl<R: Read> Aiff<R> {
    pub(super) fn open(input: R) -> Result<Self, DecodeError> {
        let mut chunks = AiffChunks::new(input)?;
        let (size, mut early) = (chunks.next_audio()?, None);
        if let Some(size) = size.filter(|_| chunks.common.is_empty()) {
            if size > 8 * MAX_FRAMES {
                return Err(DecodeError::TooLong);
            }
            early = Some(take(&mut chunks.input, size + size % 2)?);
            chunks.next_audio()?;
        }
        let common = &chunks.common;
        if common.len() < 18 {
            return Err(DecodeError::Malformed("it has no AIFF format chunk".to_owned()));
        }
        let stated_bits = number(common, 6, 2).next_multiple_of(8);
        let coding = common.get(18..22).unwrap_or(b"NONE").to_ascii_lowercase();
        let (tag, bits) = match (&coding[..], stated_bits) {
            (b"none" | b"twos" | b"sowt" | b"in24" | b"in32", 8..=32) => (INTEGER, stated_bits),
            (b"fl32", _) => (FLOAT, 32),
            (b"fl64", _) => (FLOAT, 64),
            (b"alaw", _) => (A_LAW, 8),
            (b"ulaw", _) => (MU_LAW, 8),
            _ => {
                let coding = coding.escape_ascii();
                let kind = format!("AIFF of format {coding} at {stated_bits} bits");
                return Err(DecodeError::Unsupported(kind));
            }
        };
        // The rate is a float of 80 bits.
        let exponent = number(common, 8, 2) as i32 - 16_383 - 31;
        let rate = (f64::from(number(common, 10, 4)) * 2f64.powi(exponent)).round() as u32;
        let (channels, frames) = (number(common, 0, 2) as usize, number(common, 2, 4).into());
        let format = Format { rate, channels, bits, frames: Some(frames) };
        let audio_bytes = size.ok_or(DecodeError::Empty)?;
        Ok(Self { chunks, format, tag, is_big_endian: coding != b"sowt", audio_bytes, early })
    }
}

impl<R: Read> OpenAudioFile for Aiff<R> {
    fn format(&self) -> Format {
        self.format
    }

    fn read(self: Box<Self>, planes: &mut Planes) -> Result<Markers, DecodeError> {
        let Self { mut chunks, format, tag, is_big_endian, audio_bytes, early } = *self;
        let width = format.bits as usize / 8;
        let mut push = |mut bytes: Vec<u8>| {
            match width {
                1 if tag == INTEGER => {
                    for signed in bytes.iter_mut() {
                        *signed ^= 128;
                    }
                }
                _ if is_big_endian => {
                    for sample in bytes.chunks_exact_mut(width) {
                        sample.reverse();
                    }
                }
                _ => {}
            }
            wav::push(planes, &bytes, format.bits, tag)
        };
        if let Some(audio) = early {
            push(audio)?;
            return Ok(chunks.markers());
        }
        let piece_bytes = (PIECE_FRAMES * format.channels * width) as u64;
        let mut audio = (&mut chunks.input).take(audio_bytes + audio_bytes % 2);
        while let piece = take(&mut audio, piece_bytes)?
            && !piece.is_empty()
        {
            push(piece)?;
        }
        chunks.next_audio()?;
        Ok(chunks.markers())
    }
}
