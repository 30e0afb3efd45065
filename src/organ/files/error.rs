//! Why an organ did not load.

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

/// A file that gave no organ, and the cause.
#[derive(Debug)]
pub struct LoadError {
    path: PathBuf,
    cause: Cause,
}

/// The causes. Each reads on from the file's name and a colon.
#[derive(Debug, thiserror::Error)]
pub(in crate::organ) enum Cause {
    #[error("loading was cancelled")]
    Cancelled,
    #[error("no such file or folder")]
    Missing,
    #[error("cannot be read: {0}")]
    Unreadable(io::Error),
    #[error("{0}")]
    Unusable(String),
    #[error("it has more than {limit} {what}, which is the limit")]
    TooMany { what: &'static str, limit: usize },
    #[error(
        "it needs {} MB of memory and {} MB are free; load it at 16 bits or leave stops unloaded",
        .needed.div_ceil(1_000_000),
        .free / 1_000_000
    )]
    NoMemory { needed: u64, free: u64 },
    #[error(
        "even streamed from disk it needs {} MB of memory, and the budget leaves {} MB; raise the \
         budget (`--memory`, or Memory on the Organs page), load it at 16 bits or leave stops unloaded",
        .needed.div_ceil(1_000_000),
        .room / 1_000_000
    )]
    OverBudget { needed: u64, room: u64 },
    #[error(
        "the computer ran out of memory while loading it; close other programs, lower the memory \
         budget, load it at 16 bits or leave stops unloaded"
    )]
    OutOfMemory,
    #[error("a fault in Plenum stopped the loading: {0}")]
    Panicked(String),
}

impl Cause {
    pub(in crate::organ) fn unusable(message: impl Into<String>) -> Self {
        Self::Unusable(message.into())
    }

    pub(in crate::organ) fn at(self, path: &Path) -> LoadError {
        LoadError { path: path.to_owned(), cause: self }
    }
}

impl From<io::Error> for Cause {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => Self::Missing,
            io::ErrorKind::OutOfMemory => Self::OutOfMemory,
            _ => Self::Unreadable(error),
        }
    }
}

impl LoadError {
    /// Whether the load was called off through its [`Progress`](crate::organ::Progress).
    pub fn is_cancelled(&self) -> bool {
        matches!(self.cause, Cause::Cancelled)
    }

    /// Whether nothing exists at the path.
    pub fn is_missing(&self) -> bool {
        matches!(self.cause, Cause::Missing)
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}: {}", self.path.display(), self.cause)
    }
}

impl std::error::Error for LoadError {}
