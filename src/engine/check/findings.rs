//! What a check reports.

use serde::Serialize;

use crate::organ::ControlId;

/// The kinds of finding, the worst first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum FindingKind {
    MissingFiles,
    SilentStop,
    SilentCoupler,
    /// Keys that do not sound in the registration that Plenum opens the organ with.
    SilentKeys,
    /// Keys without a pipe between a stop's lowest and its highest.
    Gap,
    IdleSwitch,
    /// Keys below a stop's lowest pipe or above its highest.
    ShortCompass,
    /// Keys that do not sound with the set's own defaults, which Plenum adds to.
    SilentDefault,
}

impl FindingKind {
    /// Whether part of the organ cannot be played at all.
    pub(crate) fn is_fault(self) -> bool {
        self <= Self::SilentCoupler
    }

    /// Whether sound sets often have it.
    pub(crate) fn is_usual(self) -> bool {
        self >= Self::ShortCompass
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Finding {
    pub kind: FindingKind,
    pub control: Option<ControlId>,
    /// A bit for each MIDI note that it is about.
    pub notes: u128,
    /// All of it in words.
    pub message: String,
}

/// Some MIDI notes, a bit for each, as "notes 36-47, 50".
pub(crate) fn note_ranges(notes: u128) -> String {
    let all: Vec<u32> = (0..128).filter(|note| notes >> note & 1 == 1).collect();
    let run = |run: &[u32]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    let runs: Vec<_> = all.chunk_by(|a, b| a + 1 == *b).map(run).collect();
    format!("note{} {}", if all.len() == 1 { "" } else { "s" }, runs.join(", "))
}
