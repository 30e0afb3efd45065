//! Text as people save it: in any usual encoding, with any line ends, perhaps gzipped.

use std::borrow::Cow;
use std::io::Read;
use std::str::Utf8Chunk;

use encoding_rs::{Encoding, IBM866, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use super::error::Cause;
use super::limits::TEXT_BYTES;
pub(in crate::organ) use crate::organ::model::spelling::{fold, tidy};
use crate::sample::headroom;

pub(in crate::organ) const GZIP_MAGIC: [u8; 2] = [0x1F, 0x8B];

/// The memory that each byte of a text may come to, once it is decoded and parsed.
const PARSING_BYTES: u64 = 16;

/// Reads a whole file of `length` bytes, and inflates it if it is gzipped.
pub(in crate::organ) fn read(input: impl Read, length: u64) -> Result<Vec<u8>, Cause> {
    TEXT_BYTES.check(length.try_into().unwrap_or(usize::MAX))?;
    let mut bytes = read_within_limit(input)?;
    if bytes.starts_with(&GZIP_MAGIC) {
        bytes = read_within_limit(MultiGzDecoder::new(&bytes[..]))?;
    }
    headroom::ensure(PARSING_BYTES * bytes.len() as u64)?;
    Ok(bytes)
}

fn read_within_limit(input: impl Read) -> Result<Vec<u8>, Cause> {
    let mut bytes = Vec::new();
    input.take(TEXT_BYTES.most as u64 + 1).read_to_end(&mut bytes)?;
    TEXT_BYTES.check(bytes.len())?;
    Ok(bytes)
}

/// The encoding that a byte-order mark gives, and the mark's length. Without one, UTF-16 shows by
/// its zeros.
fn marked(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    let pairs = &bytes.as_chunks::<2>().0[..(bytes.len() / 2).min(256)];
    let mostly_zero =
        |side: usize| 2 * pairs.iter().filter(|pair| pair[side] == 0).count() > pairs.len();
    let unmarked = [(UTF_16LE, 1), (UTF_16BE, 0)].into_iter().find(|&(_, side)| mostly_zero(side));
    Encoding::for_bom(bytes).or(unmarked.map(|(encoding, _)| (encoding, 0)))
}

/// What is not Unicode is taken for Windows-1252.
pub(in crate::organ) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match marked(bytes) {
        Some((encoding, mark)) if encoding == UTF_8 => decode_narrow(&bytes[mark..]),
        Some((encoding, mark)) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        None => decode_narrow(bytes),
    }
}

/// Whether a text may be in a code page. Such text is valid UTF-8 here and there by chance, and
/// often so where a letter takes two bytes.
pub(in crate::organ) fn is_legacy(bytes: &[u8]) -> bool {
    marked(bytes).is_none() && str::from_utf8(bytes).is_err() && {
        let (accents, faults) = accents_and_faults(bytes);
        accents + 1 < faults
    }
}

fn accents_and_faults(bytes: &[u8]) -> (usize, usize) {
    let accents = |part: Utf8Chunk| part.valid().chars().filter(|c| !c.is_ascii()).count();
    (bytes.utf8_chunks().map(accents).sum(), bytes.utf8_chunks().count())
}

/// A file that two editors have saved may hold both UTF-8 and Windows-1252.
fn decode_narrow(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let (accents, faults) = accents_and_faults(bytes);
    if 4 * accents < faults {
        return legacy(bytes);
    }
    let parts = bytes.utf8_chunks().flat_map(|part| [part.valid().into(), legacy(part.invalid())]);
    Cow::Owned(parts.collect())
}

/// The lines, numbered from 1, whether they end in LF, CRLF or CR.
pub(in crate::organ) fn lines(text: &str) -> impl Iterator<Item = (u32, &str)> {
    (1..).zip(text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r')))
}

/// Takes off spaces, and the invisible marks that editors leave.
pub(in crate::organ) fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| {
        c.is_whitespace() || c.is_control() || "\u{feff}\u{200b}".contains(c)
    })
}

/// The start of a value, for a message.
pub(in crate::organ) fn excerpt(value: &str) -> String {
    const LONGEST: usize = 200;
    let shown = value.chars().take(LONGEST).map(|c| if c.is_control() { '?' } else { c });
    shown.chain(value.chars().nth(LONGEST).map(|_| '…')).collect()
}

/// How a name in a code page looks on a disk or in an archive that did not know the code page.
pub(in crate::organ) fn misread(
    name: &str,
    encoding: &'static Encoding,
) -> impl Iterator<Item = String> {
    // Russian archives name their files in the code page of DOS.
    let encodings = [encoding].into_iter().chain((encoding == WINDOWS_1251).then_some(IBM866));
    encodings.map(|encoding| decode(&encoding.encode(name).0).into_owned())
}
