//! What can be wrong with a MIDI file, and what is done about each.

use std::collections::BTreeMap;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
pub(super) enum Damage {
    #[error("bytes that belong to no track are skipped")]
    Junk,
    #[error("the header is missing or damaged; the tracks play together")]
    Header,
    #[error("it states no time division, so the speed is a guess")]
    Division,
    #[error("the header counts {stated} tracks and there are {found}; playing what is there")]
    TrackCount { stated: usize, found: usize },
    #[error("a second MIDI file follows the first, and is not played")]
    SecondFile,
    #[error("a track's name is not MTrk; it plays all the same")]
    TrackName,
    #[error("a track is not as long as it states; playing what is there")]
    TrackLength,
    #[error("a track breaks off; playing what is there")]
    CutOff,
    #[error("a track has no end-of-track event; playing what is there")]
    NoEnd,
    #[error("a track goes on after its end-of-track event; playing all of it")]
    EarlyEnd,
    #[error("a velocity or other value above 127 is taken as 127")]
    LargeValue,
    #[error("a message for a key or controller above 127 is skipped")]
    LargeNumber,
    #[error("a system message that has no place in a file is skipped")]
    SystemByte,
    #[error("data without a status byte is skipped")]
    NoStatus,
    #[error("a meta or system-exclusive event of the wrong length is skipped")]
    EventLength,
    #[error("a time of more than four bytes is taken as 0")]
    LongTime,
    #[error("a tempo that is 0 or cut short is ignored")]
    Tempo,
    #[error("a pause of more than an hour is left out")]
    Pause,
}

/// Each kind of damage that was found, with how often.
#[derive(Debug, Default)]
pub(super) struct Damages(BTreeMap<Damage, usize>);

impl Damages {
    pub(super) fn note(&mut self, damage: Damage) {
        *self.0.entry(damage).or_default() += 1;
    }

    pub(super) fn add(&mut self, other: &Self) {
        for (&damage, count) in &other.0 {
            *self.0.entry(damage).or_default() += count;
        }
    }

    pub(super) fn has(&self, damage: Damage) -> bool {
        self.0.contains_key(&damage)
    }

    pub(super) fn count(&self) -> usize {
        self.0.values().sum()
    }

    pub(super) fn describe(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|(damage, count)| match count {
            1 => damage.to_string(),
            _ => format!("{damage} ({count} times)"),
        })
    }
}
