//! The messages of one track, by the most likely reading of its bytes.

mod reader;

use std::collections::BTreeMap;

use self::reader::ByteReader;
use super::damage::{Damage, Damages};
use crate::engine::Event;

pub(super) const TRACK: &[u8] = b"MTrk";
pub(super) const END_OF_TRACK: &[u8] = &[0xFF, 0x2F, 0];
/// Clock, active sensing and the like, which a cable carries between any two bytes.
pub(super) const REAL_TIME: std::ops::RangeInclusive<u8> = 0xF8..=0xFE;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Message<'a> {
    /// A status and two data bytes, of which the second may be padding.
    Channel([u8; 3]),
    /// Microseconds a beat, above 0.
    Tempo(u32),
    /// The bytes after `F0`.
    Exclusive(&'a [u8]),
    /// It only takes time.
    Other,
}

#[derive(Default)]
pub(super) struct Track<'a> {
    /// Each with its tick.
    pub messages: Vec<(u64, Message<'a>)>,
    /// The bytes that it took.
    pub length: usize,
    pub damages: Damages,
}

impl<'a> Track<'a> {
    /// Reads up to the end of the track, or of the bytes.
    pub(super) fn read(bytes: &'a [u8]) -> Self {
        let mut track = ByteReader::read(bytes, false);
        // Such a byte may be an event with a time of its own, or stand anywhere. The reading that
        // makes more sense is the right one.
        if track.damages.count() > 0 && bytes.iter().any(|byte| REAL_TIME.contains(byte)) {
            track = std::cmp::min_by_key(track, ByteReader::read(bytes, true), |track| {
                track.damages.count()
                    + track.balance().values().map(|n| n.unsigned_abs()).sum::<usize>()
            });
        }
        if !track.has_end() {
            // The key-ups that are lost must not leave keys down while other tracks play on.
            let tick = track.messages.last().map_or(0, |(tick, _)| *tick);
            for ((channel, note), held) in track.balance() {
                let key_up = (tick, Message::Channel([0x80 | channel, note, 0]));
                track.messages.extend((0..held).map(|_| key_up));
            }
        }
        track
    }

    pub(super) fn has_end(&self) -> bool {
        !self.damages.has(Damage::CutOff) && !self.damages.has(Damage::NoEnd)
    }

    /// The key-downs less the key-ups of each key of each channel.
    fn balance(&self) -> BTreeMap<(u8, u8), isize> {
        let mut keys = BTreeMap::new();
        for (_, message) in &self.messages {
            if let Message::Channel(bytes) = *message
                && let Some(Event::Note { channel, note, velocity }) = Event::from_midi(bytes)
            {
                *keys.entry((channel, note)).or_default() += if velocity > 0 { 1 } else { -1 };
            }
        }
        keys
    }
}
