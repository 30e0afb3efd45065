//! Audio with any number of channels, as impulse responses have.

use std::io::Read;

use super::planes::Planes;
use super::{DecodeError, Depth, Format, MAX_FRAMES, open};

/// The frames that are sorted into their channels at a time.
const PIECE_FRAMES: usize = 1024;

/// What a header says that the channels are for.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Speakers {
    /// A bit for each speaker, as in WAV; 0 if it says nothing.
    pub mask: u32,
    pub is_b_format: bool,
}

pub(crate) struct Channels {
    pub rate: u32,
    /// All of one length.
    pub channels: Vec<Vec<f32>>,
    pub speakers: Speakers,
}

/// Up to so many seconds from the start of a file of `length` bytes.
pub(crate) fn channels(
    input: &mut dyn Read,
    length: u64,
    most_seconds: u64,
) -> Result<Channels, DecodeError> {
    let stream = open(input, length)?;
    let (format, speakers) = (stream.format(), stream.speakers());
    let (rate, count) = (format.rate, format.channels.max(1));
    let most = (most_seconds * u64::from(rate)).min(MAX_FRAMES / count as u64);
    // As one channel, the samples stay in the order of the file.
    let samples = format.frames.map(|frames| frames.min(most) * count as u64);
    let flat = Format { channels: 1, frames: samples, ..format }.check()?;
    let mut planes = Planes::new(flat, length, Depth::Original);
    stream.read(&mut planes)?;
    let pcm = planes.finish()?;
    let frames = (pcm.frames() / count).min(most as usize);
    let mut channels = Vec::from_iter((0..count).map(|_| Vec::with_capacity(frames)));
    let mut buffer = vec![0.0; PIECE_FRAMES.min(frames) * count];
    for done in (0..frames).step_by(PIECE_FRAMES) {
        let piece = &mut buffer[..PIECE_FRAMES.min(frames - done) * count];
        pcm.read(0, (done * count) as i64, piece);
        for (index, channel) in channels.iter_mut().enumerate() {
            channel.extend(piece[index..].iter().step_by(count));
        }
    }
    Ok(Channels { rate, channels, speakers })
}
