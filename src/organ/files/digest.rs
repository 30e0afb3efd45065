//! A file's contents in 128 bits: their XXH3, which is the same in every build.

use std::io::{self, Read};

use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_128;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::organ) struct Digest([u8; 16]);

/// A reader that digests what passes through it.
pub(in crate::organ) struct Digesting<'a> {
    input: &'a mut dyn Read,
    hasher: XxHash3_128,
}

impl<'a> Digesting<'a> {
    pub fn new(input: &'a mut dyn Read) -> Self {
        Self { input, hasher: XxHash3_128::new() }
    }

    /// Reads on to the end, or for so many more bytes.
    pub fn finish(mut self, most_bytes: u64) -> io::Result<Digest> {
        let rest = (&mut self).take(most_bytes);
        io::copy(&mut io::BufReader::with_capacity(1 << 16, rest), &mut io::sink())?;
        Ok(Digest(self.hasher.finish_128().to_le_bytes()))
    }
}

impl Read for Digesting<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.hasher.write(&buffer[..count]);
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_covers_the_whole_file_however_much_was_read_before() {
        let bytes: Vec<_> = (0..200_000_u32).map(|it| (it % 251) as u8).collect();
        for taken in [0, 1, 70_000, bytes.len()] {
            let mut input = &bytes[..];
            let mut digesting = Digesting::new(&mut input);
            digesting.read_exact(&mut vec![0; taken]).unwrap();
            let whole = Digest(XxHash3_128::oneshot(&bytes).to_le_bytes());
            assert_eq!(digesting.finish(u64::MAX).unwrap(), whole);
        }
    }
}
