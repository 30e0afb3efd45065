//! FLAC files. Loops and cues come from the chunks that `flac --keep-foreign-metadata` stores.

use std::io::Read;

use claxon::frame::FrameReader;
use claxon::input::BufferedReader;

use super::planes::Planes;
use super::{DecodeError, Format, OpenAudioFile, skip, take, wrapper_markers};
use crate::sample::Markers;

const STREAM_INFO: u8 = 0;
const APPLICATION: u8 = 2;
const LAST_BLOCK: u8 = 128;

impl From<claxon::Error> for DecodeError {
    fn from(error: claxon::Error) -> Self {
        match error {
            claxon::Error::IoError(error) => error.into(),
            claxon::Error::FormatError(cause) => Self::Malformed(cause.to_owned()),
            claxon::Error::Unsupported(what) => Self::Unsupported(format!("unusual FLAC ({what})")),
        }
    }
}

pub(super) struct Flac<R> {
    input: R,
    format: Format,
    wrapper: Vec<u8>,
}

impl<R: Read> Flac<R> {
    pub(super) fn open(mut input: R) -> Result<Self, DecodeError> {
        skip(&mut input, 4)?;
        let (mut format, mut wrapper, mut header) = (None, Vec::new(), [0; 4]);
        while header[0] < LAST_BLOCK {
            input.read_exact(&mut header)?;
            let body = take(&mut input, (u32::from_be_bytes(header) & 0xFF_FFFF).into())?;
            match header[0] & !LAST_BLOCK {
                STREAM_INFO => format = read_format(&body),
                APPLICATION if matches!(body.get(..4), Some(b"riff" | b"aiff")) => {
                    wrapper.extend(&body[4..])
                }
                _ => {}
            }
        }
        let missing = || DecodeError::Malformed("it has no stream information".to_owned());
        Ok(Self { input, format: format.ok_or_else(missing)?, wrapper })
    }
}

fn read_format(body: &[u8]) -> Option<Format> {
    let packed = u64::from_be_bytes(*body.get(10..)?.first_chunk()?);
    Some(Format {
        rate: (packed >> 44) as u32,
        channels: (packed >> 41 & 7) as usize + 1,
        bits: (packed >> 36 & 31) as u32 + 1,
        frames: Some(packed & ((1 << 36) - 1)).filter(|&frames| frames > 0),
    })
}

impl<R: Read> OpenAudioFile for Flac<R> {
    fn format(&self) -> Format {
        self.format
    }

    fn read(self: Box<Self>, planes: &mut Planes) -> Result<Markers, DecodeError> {
        let Self { input, format, wrapper } = *self;
        let mut frames = FrameReader::new(BufferedReader::new(input));
        let (mut buffer, mut interleaved) = (Vec::new(), Vec::new());
        while !planes.is_full()
            && let Some(block) = frames.read_next_or_eof(buffer)?
        {
            interleaved.clear();
            match (format.channels, block.channels()) {
                (1, 1) => interleaved.extend(block.channel(0)),
                (2, 2) => interleaved.extend(block.stereo_samples().flat_map(<[i32; 2]>::from)),
                (stated, found) if stated == found as usize => interleaved.extend(
                    (0..block.duration())
                        .flat_map(|at| (0..found).map(move |it| (it, at)))
                        .map(|(it, at)| block.sample(it, at)),
                ),
                _ => return Err(DecodeError::Malformed("its channels change".to_owned())),
            }
            planes.push(&interleaved, |sample| sample << (32 - format.bits))?;
            buffer = block.into_buffer();
        }
        Ok(wrapper_markers(&wrapper)?)
    }
}
