//! Text as people save it: in any usual encoding, with any line ends, perhaps gzipped.

use std::borrow::Cow;
use std::io::Read;
use std::str::Utf8Chunk;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;
use unicode_normalization::UnicodeNormalization;

use super::error::Cause;
use super::limits::TEXT_BYTES;

pub(super) const GZIP_MAGIC: [u8; 2] = [0x1F, 0x8B];

/// Reads a whole file of `length` bytes.
pub(super) fn read(input: impl Read, length: u64) -> Result<String, Cause> {
    TEXT_BYTES.check(length.try_into().unwrap_or(usize::MAX))?;
    let mut bytes = read_within_limit(input)?;
    if bytes.starts_with(&GZIP_MAGIC) {
        bytes = read_within_limit(MultiGzDecoder::new(&bytes[..]))?;
    }
    Ok(decode(&bytes).into_owned())
}

fn read_within_limit(input: impl Read) -> Result<Vec<u8>, Cause> {
    let mut bytes = Vec::new();
    input.take(TEXT_BYTES.most as u64 + 1).read_to_end(&mut bytes)?;
    TEXT_BYTES.check(bytes.len())?;
    Ok(bytes)
}

/// Follows a byte-order mark. Without one, UTF-16 shows by its zeros.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let pairs = &bytes.as_chunks::<2>().0[..(bytes.len() / 2).min(256)];
    let mostly_zero =
        |side: usize| 2 * pairs.iter().filter(|pair| pair[side] == 0).count() > pairs.len();
    match Encoding::for_bom(bytes) {
        Some((encoding, mark)) if encoding == UTF_8 => decode_narrow(&bytes[mark..]),
        Some((encoding, mark)) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        None if mostly_zero(1) => UTF_16LE.decode_without_bom_handling(bytes).0,
        None if mostly_zero(0) => UTF_16BE.decode_without_bom_handling(bytes).0,
        None => decode_narrow(bytes),
    }
}

/// What is not UTF-8 is Windows-1252. A file that two editors have saved may hold both.
fn decode_narrow(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let accents = |part: Utf8Chunk| part.valid().chars().filter(|c| !c.is_ascii()).count();
    // Legacy text is valid UTF-8 here and there by chance, but seldom.
    if 4 * bytes.utf8_chunks().map(accents).sum::<usize>() < bytes.utf8_chunks().count() {
        return legacy(bytes);
    }
    let parts = bytes.utf8_chunks().flat_map(|part| [part.valid().into(), legacy(part.invalid())]);
    Cow::Owned(parts.collect())
}

/// The lines, numbered from 1, whether they end in LF, CRLF or CR.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (u32, &str)> {
    (1..).zip(text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r')))
}

/// Takes off spaces, and the invisible marks that editors leave.
pub(super) fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| {
        c.is_whitespace() || c.is_control() || "\u{feff}\u{200b}".contains(c)
    })
}

/// A name as it is shown: its accents composed, and single spaces between its words.
pub(super) fn tidy(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").nfc().collect()
}

/// A form that is the same for names that differ only in case or in how accents are composed.
pub(super) fn fold(name: &str) -> String {
    match name.is_ascii() {
        true => name.to_ascii_lowercase(),
        false => name.to_uppercase().to_lowercase().nfc().collect(),
    }
}

/// The start of a value, for a message.
pub(super) fn excerpt(value: &str) -> String {
    const LONGEST: usize = 200;
    let shown = value.chars().take(LONGEST).map(|c| if c.is_control() { '?' } else { c });
    shown.chain(value.chars().nth(LONGEST).map(|_| '…')).collect()
}
