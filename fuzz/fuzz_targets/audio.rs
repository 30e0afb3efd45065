//! WAV, WavPack and FLAC files, through decoding, the search for loops, and alignment.
#![no_main]

use plenum_fuzz::sample::decode::{self, Depth};
use plenum_fuzz::{goes_deep, load, write};

/// Longer audio only slows the search down.
const MOST_BYTES: u64 = 400_000;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let length = bytes.len() as u64;
    if decode::decoded_bytes(&mut &bytes[..], length, Depth::Sixteen)
        .is_ok_and(|size| size < MOST_BYTES)
        && decode::decode(&mut &bytes[..], length, Depth::Sixteen).is_ok()
        && goes_deep(bytes)
    {
        // The end of the input doubles as the file's name, which may hold its key.
        let end = String::from_utf8_lossy(&bytes[bytes.len().saturating_sub(8)..]);
        let path = write(&format!("{}.wav", end.replace(['/', '\0'], "")), bytes);
        load(&path, true);
        std::fs::remove_file(path).unwrap();
    }
});
