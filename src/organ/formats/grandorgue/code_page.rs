//! Finds the code page of a definition that is in neither UTF-8 nor UTF-16.
//!
//! The names of its files are proof. Where they are all ASCII, the text's own letters give a guess.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::*;

use crate::organ::files::Store;
use crate::organ::files::text;

#[rustfmt::skip]
const CODE_PAGES: [&Encoding; 17] = [
    WINDOWS_1252, WINDOWS_1250, WINDOWS_1251, SHIFT_JIS, GBK, BIG5, EUC_KR, WINDOWS_1253,
    WINDOWS_1254, WINDOWS_1257, WINDOWS_1255, WINDOWS_1256, WINDOWS_874, ISO_8859_2, KOI8_R, IBM866,
    EUC_JP,
];
/// This many file names are looked for in each code page.
const WITNESSES: usize = 16;
/// The detector sees this many lines.
const TELLING_LINES: usize = 2000;

/// A code page that reads a text otherwise than Windows-1252 does.
pub(in crate::organ) struct CodePage {
    pub encoding: &'static Encoding,
    pub is_guess: bool,
}

impl CodePage {
    /// `None` for Unicode and for Windows-1252.
    pub(in crate::organ) fn of(bytes: &[u8], store: &Store) -> Option<Self> {
        if !text::is_legacy(bytes) {
            return None;
        }
        let lines = bytes.split(|&byte| byte == b'\n' || byte == b'\r');
        let values = lines.filter(|line| !line.is_ascii()).map(|line| {
            let start = line.iter().position(|&byte| byte == b'=').map_or(0, |at| at + 1);
            (line.trim_ascii_start(), line[start..].trim_ascii())
        });
        let is_pipe =
            |line: &[u8]| line.get(..4).is_some_and(|it| it.eq_ignore_ascii_case(b"pipe"));
        let (files, words): (Vec<_>, Vec<_>) = values.partition(|(line, _)| is_pipe(line));

        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        for (_, value) in words.iter().take(TELLING_LINES).chain(files.iter().take(WITNESSES)) {
            detector.feed(value, false);
            detector.feed(b"\n", false);
        }
        detector.feed(b"", true);
        let guess = detector.guess(None, Utf8Detection::Deny);

        let witnesses = || files.iter().step_by(files.len().div_ceil(WITNESSES).max(1));
        let found = |encoding: &'static Encoding| {
            let is_there = |name: &[u8]| {
                let name = encoding.decode_without_bom_handling(name).0;
                let name = text::trim(name.split(';').next().unwrap_or_default());
                store.find(name.trim_matches('"')).is_some_and(|file| file.has_unicode_name())
            };
            witnesses().filter(|(_, name)| is_there(name)).count()
        };
        // Of those that find the most files, the guess comes first.
        let counts = [guess].into_iter().chain(CODE_PAGES).map(|it| (found(it), it));
        let (count, encoding) = counts.rev().max_by_key(|&(count, _)| count)?;
        let differs = |(_, value): &(&[u8], &[u8])| {
            let [own, western] =
                [encoding, WINDOWS_1252].map(|it| it.decode_without_bom_handling(value).0);
            own != western
        };
        words.iter().chain(&files).any(differs).then_some(Self { encoding, is_guess: count == 0 })
    }

    pub(in crate::organ) fn decode(&self, bytes: &[u8]) -> String {
        self.encoding.decode_without_bom_handling(bytes).0.into_owned()
    }
}
