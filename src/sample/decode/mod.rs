//! Audio files to recordings. The loader runs this.
//!
//! The format is told by content. A file is read once from start to end, a piece at a time, so it
//! may come out of a compressed package and is never in memory beside its decoded self.

mod aiff;
mod channels;
mod flac;
mod header;
mod planes;
mod riff;
mod wav;
mod wavpack;

use std::io::{self, BufReader, Read};

pub(crate) use self::channels::{Channels, Speakers, channels};
pub(crate) use self::header::Header;
use self::planes::Planes;
pub(crate) use self::wav::Plain;
use super::{Markers, Recording};

/// The longest recording: 23 minutes at 48 kHz.
pub const MAX_FRAMES: u64 = 1 << 26;
/// The most loops that one recording has.
pub const MAX_LOOPS: usize = 100;
const RATES: std::ops::RangeInclusive<u32> = 1000..=768_000;
/// No more than this is kept of a chunk that is not audio.
const KEPT_BYTES: u64 = 1 << 16;
const ID3_HEADER: u64 = 10;
const ID3_HAS_FOOTER: u8 = 16;

/// Why a file gave no recording. Each message reads on from the file's name.
#[derive(Debug, thiserror::Error)]
pub enum DecodeError {
    /// It is none of the formats.
    #[error("is not WAV, WavPack or FLAC audio")]
    NotAudio,
    /// It is sound, but not of a kind that Plenum plays.
    #[error("is {0}, which Plenum does not play{remedy}", remedy = remedy(.0))]
    Unsupported(String),
    /// It contradicts itself.
    #[error("is damaged: {0}")]
    Malformed(String),
    /// It ends before its header says that it does.
    #[error("is cut short")]
    Truncated,
    /// It has no frames.
    #[error("holds no audio")]
    Empty,
    /// It has more than [`MAX_FRAMES`].
    #[error("is longer than the limit of {MAX_FRAMES} frames")]
    TooLong,
    /// The system could not read it.
    #[error("cannot be read: {0}")]
    Io(io::Error),
}

/// How to convert a kind of audio without losing its loops and cues.
fn remedy(kind: &str) -> &'static str {
    match kind {
        wavpack::HYBRID => {
            ": convert it with `wvunpack FILE -o NEW.wav`, which keeps its loops and uses a .wvc \
             file beside it, and put NEW.wav in its place"
        }
        _ => "",
    }
}

impl From<io::Error> for DecodeError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::Truncated,
            _ => Self::Io(error),
        }
    }
}

/// The depth at which audio is kept in memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Depth {
    /// That of the file, or the next that holds it.
    Original,
    /// Rounded to 16 bits.
    Sixteen,
}

/// A recording, and the markers of its file that had to be dropped.
#[derive(Debug)]
pub struct Decoded {
    /// The audio with its sound markers.
    pub recording: Recording,
    /// Each reads on from the file's name.
    pub flaws: Vec<String>,
}

/// What a header says about the audio after it.
#[derive(Debug, Clone, Copy, serde::Serialize, serde::Deserialize)]
struct Format {
    rate: u32,
    channels: usize,
    bits: u32,
    /// Files that were written as a stream do not say.
    frames: Option<u64>,
}

impl Format {
    fn check(self) -> Result<Self, DecodeError> {
        if !(1..=2).contains(&self.channels) {
            Err(DecodeError::Unsupported(format!("audio with {} channels", self.channels)))
        } else if !RATES.contains(&self.rate) {
            Err(DecodeError::Unsupported(format!("audio at {} Hz", self.rate)))
        } else if self.frames.is_some_and(|frames| frames > MAX_FRAMES) {
            Err(DecodeError::TooLong)
        } else {
            Ok(self)
        }
    }
}

/// A file whose header has been read.
trait OpenAudioFile {
    fn format(&self) -> Format;
    /// What is wrong with the header, though the file plays.
    fn flaw(&self) -> Option<String> {
        None
    }
    /// Its audio, if any part of that can be read by itself.
    fn plain(&self) -> Option<Plain> {
        None
    }
    fn speakers(&self) -> Speakers {
        Speakers::default()
    }
    /// Reads all the rest.
    fn read(self: Box<Self>, planes: &mut Planes) -> Result<Markers, DecodeError>;
}

/// Whether a file that starts with these bytes is audio, playable or not.
pub fn is_audio(mut start: &[u8]) -> bool {
    let length = start.len() as u64;
    !matches!(open(&mut start, length), Err(DecodeError::NotAudio))
}

fn open<'a>(
    input: &'a mut dyn Read,
    mut length: u64,
) -> Result<Box<dyn OpenAudioFile + 'a>, DecodeError> {
    let mut input = BufReader::new(input);
    let mut start = take(&mut input, 12)?;
    let is_tagged = start.starts_with(b"ID3");
    // Tagging programs put ID3 tags, even several, before audio of any format.
    while let [b'I', b'D', b'3', _, _, flags, a, b, c, d, ..] = start[..] {
        let body = [a, b, c, d].iter().fold(0, |size, &byte| size << 7 | u64::from(byte & 127));
        let tag = ID3_HEADER + body + if flags & ID3_HAS_FOOTER == 0 { 0 } else { ID3_HEADER };
        skip(&mut input, tag.saturating_sub(start.len() as u64))?;
        start.drain(..start.len().min(tag as usize));
        start.extend(take(&mut input, 12 - start.len() as u64)?);
        length = length.saturating_sub(tag);
    }
    let unsupported = |name: &str| Err(DecodeError::Unsupported(format!("{name} audio")));
    let whole = io::Cursor::new(start.clone()).chain(input);
    match (start.get(..4), start.get(8..)) {
        (Some(b"RIFF" | b"RF64" | b"BW64"), Some(b"WAVE")) => {
            Ok(Box::new(wav::Wav::open(whole, length)?))
        }
        (Some(b"wvpk"), _) => Ok(Box::new(wavpack::WavPack::open(whole)?)),
        (Some(b"fLaC"), _) => Ok(Box::new(flac::Flac::open(whole)?)),
        (Some(b"RIFX"), _) => unsupported("big-endian WAV"),
        (Some(b"FORM"), Some(b"AIFF" | b"AIFC")) => Ok(Box::new(aiff::Aiff::open(whole)?)),
        (Some(b"OggS"), _) => unsupported("Ogg"),
        _ if is_tagged => unsupported("MP3"),
        _ => Err(DecodeError::NotAudio),
    }
}

/// The memory that the samples of a file of `length` bytes will take, from its header alone.
pub fn decoded_bytes(input: &mut dyn Read, length: u64, depth: Depth) -> Result<u64, DecodeError> {
    Header::read(input, length, depth).map(|header| header.bytes)
}

/// Decodes a file of `length` bytes.
pub fn decode(input: &mut dyn Read, length: u64, depth: Depth) -> Result<Decoded, DecodeError> {
    let stream = open(input, length)?;
    let format = stream.format().check()?;
    let mut planes = Planes::new(format, length, depth);
    let mut flaws = Vec::from_iter(stream.flaw());
    let mut markers = stream.read(&mut planes)?;
    let pcm = planes.finish()?;
    flaws.extend(keep_inside(&mut markers, pcm.frames()));
    Ok(Decoded { recording: Recording::new(pcm, format.rate, markers), flaws })
}

fn keep_inside(markers: &mut Markers, frames: usize) -> Vec<String> {
    let mut flaws = Vec::new();
    markers.loops.retain_mut(|found| {
        // Some editors count the end as one past the loop, which shows when it ends the file.
        if found.end as usize == frames {
            found.end -= 1;
        }
        if !found.fits(frames) {
            let (start, end) = (found.start, found.end);
            flaws
                .push(format!("has a loop, {start}..{end}, that does not fit its {frames} frames"));
        }
        found.fits(frames)
    });
    if let Some(cue) = markers.cue.take_if(|cue| *cue as usize > frames) {
        flaws.push(format!("has a cue, {cue}, past the end of its {frames} frames"));
    }
    flaws
}

/// The markers in the chunks that a packed file keeps of the file that it was made from.
fn wrapper_markers(wrapper: &[u8]) -> io::Result<Markers> {
    match wrapper.get(..4) {
        Some(b"FORM") => aiff::wrapper_markers(wrapper),
        _ => riff::wrapper_markers(wrapper),
    }
}

/// Up to `count` bytes. The room for them grows as they arrive.
fn take(input: &mut impl Read, count: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(count).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn skip(input: &mut impl Read, count: u64) -> io::Result<u64> {
    io::copy(&mut input.take(count), &mut io::sink())
}
