//! Lossless WavPack files, a block at a time.

use std::io::Read;

use wavicle::block::HEADER_LEN;
use wavicle::format::{MAGIC, meta};
use wavicle::metadata::SubBlocks;
use wavicle::{BlockHeader, Error, Scope};

use super::planes::Planes;
use super::riff::number;
use super::{DecodeError, Format, OpenAudioFile, take, wrapper_markers};
use crate::sample::Markers;

pub(super) const HYBRID: &str = "hybrid (lossy) WavPack";
const FLAGS_AT: usize = 24;
const RATE_FLAGS: u32 = 15 << 23;
const WIDTH_FLAGS: u32 = 3;

impl From<Error> for DecodeError {
    fn from(error: Error) -> Self {
        match error {
            Error::OutOfScope(Scope::Hybrid | Scope::CorrectionFile) => {
                Self::Unsupported(HYBRID.to_owned())
            }
            Error::OutOfScope(scope) => Self::Unsupported(format!("WavPack with {scope}")),
            Error::UnsupportedVersion(_) => Self::Unsupported("an old kind of WavPack".to_owned()),
            other => Self::Malformed(other.to_string()),
        }
    }
}

/// The blocks of a file, and what they have said besides their audio.
struct WavPackBlocks<R> {
    input: R,
    bytes: Vec<u8>,
    wrapper: Vec<u8>,
    odd_rate: u32,
    /// Stated only by files whose speakers are not the usual ones.
    channels: Option<usize>,
}

impl<R: Read> WavPackBlocks<R> {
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
                    (meta::RIFF_HEADER..=meta::ALT_TRAILER, data) => self.wrapper.extend(data),
                    (meta::SAMPLE_RATE, &[a, b, c, ..]) => {
                        self.odd_rate = u32::from_le_bytes([a, b, c, 0]);
                    }
                    (meta::CHANNEL_INFO, &[count, ..]) => self.channels = Some(count.into()),
                    _ => {}
                }
            }
            if header.block_samples > 0 {
                return Ok(Some(header));
            }
        }
    }

    /// The samples of the block that was read last.
    fn decode(&mut self, header: BlockHeader) -> Result<Vec<i32>, DecodeError> {
        // Neither field bears on the coding, but wavicle refuses 8 bits, and wants an unusual
        // rate repeated in every block.
        let accepted = header.flags.0 & !RATE_FLAGS | WIDTH_FLAGS;
        self.bytes[FLAGS_AT..FLAGS_AT + 4].copy_from_slice(&accepted.to_le_bytes());
        Ok(wavicle::decode_stream(&self.bytes)?.samples)
    }

    /// The frames that start with the block that was read last. Two channels that are not a left
    /// and a right speaker, as with a channel mask of 0, have a block each.
    fn frames(&mut self, first: BlockHeader, channels: usize) -> Result<Vec<i32>, DecodeError> {
        let samples = self.decode(first)?;
        match (first.flags.output_channels() as usize, first.flags.final_block()) {
            (own, true) if own == channels => Ok(samples),
            (1, false) if channels == 2 => {
                let second = self.next_audio()?.ok_or(DecodeError::Truncated)?;
                let right = self.decode(second)?;
                if !second.flags.final_block() || right.len() != samples.len() {
                    return Err(Error::FormatChanged.into());
                }
                Ok(samples.into_iter().zip(right).flat_map(<[i32; 2]>::from).collect())
            }
            _ => Err(Error::FormatChanged.into()),
        }
    }
}

pub(super) struct WavPack<R> {
    blocks: WavPackBlocks<R>,
    first: BlockHeader,
}

impl<R: Read> WavPack<R> {
    pub(super) fn open(input: R) -> Result<Self, DecodeError> {
        let mut blocks = WavPackBlocks {
            input,
            bytes: Vec::new(),
            wrapper: Vec::new(),
            odd_rate: 0,
            channels: None,
        };
        let first = blocks.next_audio()?.ok_or(DecodeError::Empty)?;
        Ok(Self { blocks, first })
    }
}

impl<R: Read> OpenAudioFile for WavPack<R> {
    fn format(&self) -> Format {
        let flags = self.first.flags;
        let in_blocks = flags.output_channels() as usize + usize::from(!flags.final_block());
        Format {
            rate: flags.sample_rate().unwrap_or(self.blocks.odd_rate),
            channels: self.blocks.channels.filter(|_| !flags.final_block()).unwrap_or(in_blocks),
            bits: 8 * flags.bytes_per_sample(),
            frames: self.first.total_samples,
        }
    }

    fn read(mut self: Box<Self>, planes: &mut Planes) -> Result<Markers, DecodeError> {
        let format = self.format();
        let mut next = Some(self.first);
        while let Some(header) = next.filter(|_| !planes.is_full()) {
            let samples = self.blocks.frames(header, format.channels)?;
            match header.flags.is_float() {
                true => planes.push_floats(&samples, |bits| f32::from_bits(bits as u32))?,
                false => planes.push(&samples, |sample| sample << (32 - format.bits))?,
            }
            next = self.blocks.next_audio()?;
        }
        Ok(wrapper_markers(&self.blocks.wrapper)?)
    }
}
