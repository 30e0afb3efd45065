//! What a file's header tells a loader that may leave its audio on disk.

use std::io::Read;

use serde::{Deserialize, Serialize};

use super::planes::Planes;
use super::{DecodeError, Depth, Format, Plain, open};

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Header {
    /// The memory that its samples take, in all and for each second.
    pub bytes: u64,
    pub bytes_a_second: u64,
    pub plain: Option<Plain>,
}

impl Header {
    pub(crate) fn read(
        input: &mut dyn Read,
        length: u64,
        depth: Depth,
    ) -> Result<Self, DecodeError> {
        let stream = open(input, length)?;
        let format = stream.format().check()?;
        let second = Format { frames: Some(format.rate.into()), ..format };
        let [bytes, bytes_a_second] =
            [format, second].map(|it| Planes::expected_bytes(it, length, depth));
        Ok(Self { bytes, bytes_a_second, plain: stream.plain() })
    }
}
