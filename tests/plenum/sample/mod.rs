//! Decoding recordings.

mod audio;
mod audio_variants;
