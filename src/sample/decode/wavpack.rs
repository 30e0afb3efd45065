//! Lossless WavPack files, a block at a time.

use std::io::Read;

use wavicle::block::HEADER_LEN;
use wavicle::format::{MAGIC, meta};
use wavicle::metadata::SubBlocks;
use wavicle::{BlockHeader, Error, Scope};

use super::planes::Planes;
use super::riff::{number, wrapper_markers};
use super::{DecodeError, Format, Stream, take};
use crate::sample::Markers;

const FLAGS_AT: usize = 24;
const RATE_FLAGS: u32 = 15 << 23;
const WIDTH_FLAGS: u32 = 3;

impl From<Error> for DecodeError {
    fn from(error: Error) -> Self {
        match error {
            Error::OutOfScope(scope) => Self::Unsupported(format!("WavPack with {scope}")),
            Error::UnsupportedVersion(_) => Self::Unsupported("an old kind of WavPack".to_owned()),
            other => Self::Malformed(other.to_string()),
        }
    }
}

/// The blocks of a file, and what they have said besides their audio.
struct Blocks<R> {
    input: R,
    bytes: Vec<u8>,
    wrapper: Vec<u8>,
    odd_rate: u32,
}

impl<R: Read> Blocks<R> {
    /// Reads the next block of audio into `bytes`. Tags may follow the last.
    fn next_audio(&mut self) -> Result<Option<BlockHeader>, DecodeError> {
        loop {
            self.bytes = take(&mut self.input, HEADER_LEN as u64)?;
            if self.bytes.len() < HEADER_LEN || !self.bytes.starts_with(&MAGIC) {
                return Ok(None);
            }
            if number(&self.bytes, 4) > wavicle::format::MAX_BLOCK_SIZE {
                return Err(Error::BadBlockSize(number(&self.bytes, 4)).into());
            }
            let header = BlockHeader::parse(&self.bytes)?;
            self.bytes.resize(header.block_len(), 0);
            self.input.read_exact(&mut self.bytes[HEADER_LEN..])?;
            for part in SubBlocks::new(&self.bytes[HEADER_LEN..]) {
                match part.map(|part| (part.id, part.data))? {
                    (meta::RIFF_HEADER | meta::RIFF_TRAILER, data) => self.wrapper.extend(data),
                    (meta::SAMPLE_RATE, &[a, b, c, ..]) => {
                        self.odd_rate = u32::from_le_bytes([a, b, c, 0]);
                    }
                    _ => {}
                }
            }
            if header.block_samples > 0 {
                return match header.flags.initial_block() && header.flags.final_block() {
                    true => Ok(Some(header)),
                    false => Err(Error::OutOfScope(Scope::MoreThanTwoChannels).into()),
                };
            }
        }
    }
}

pub(super) struct WavPack<R> {
    blocks: Blocks<R>,
    first: BlockHeader,
}

impl<R: Read> WavPack<R> {
    pub(super) fn open(input: R) -> Result<Self, DecodeError> {
        let mut blocks = Blocks { input, bytes: Vec::new(), wrapper: Vec::new(), odd_rate: 0 };
        let first = blocks.next_audio()?.ok_or(DecodeError::Empty)?;
        Ok(Self { blocks, first })
    }
}

impl<R: Read> Stream for WavPack<R> {
    fn format(&self) -> Format {
        Format {
            rate: self.first.flags.sample_rate().unwrap_or(self.blocks.odd_rate),
            channels: self.first.flags.output_channels() as usize,
            bits: 8 * self.first.flags.bytes_per_sample(),
            frames: self.first.total_samples,
        }
    }

    fn read(mut self: Box<Self>, planes: &mut Planes) -> Result<Markers, DecodeError> {
        let format = self.format();
        let mut next = Some(self.first);
        while let Some(BlockHeader { flags, .. }) = next.filter(|_| !planes.is_full()) {
            if flags.output_channels() as usize != format.channels {
                return Err(Error::FormatChanged.into());
            }
            // Neither field bears on the coding, but wavicle refuses 8 bits, and wants an unusual
            // rate repeated in every block.
            let accepted = flags.0 & !RATE_FLAGS | WIDTH_FLAGS;
            self.blocks.bytes[FLAGS_AT..FLAGS_AT + 4].copy_from_slice(&accepted.to_le_bytes());
            let samples = wavicle::decode_stream(&self.blocks.bytes)?.samples;
            match flags.is_float() {
                true => planes.push_floats(&samples, |bits| f32::from_bits(bits as u32))?,
                false => planes.push(&samples, |sample| sample << (32 - format.bits))?,
            }
            next = self.blocks.next_audio()?;
        }
        Ok(wrapper_markers(&self.blocks.wrapper)?)
    }
}
