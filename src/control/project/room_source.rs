//! The project's impulse response.

use std::path::PathBuf;

use crate::sample::impulse::ImpulseOptions;

/// A response's file, and how it is read.
#[derive(Clone, PartialEq)]
pub(in crate::control) struct RoomSource {
    pub path: PathBuf,
    pub options: ImpulseOptions,
}
