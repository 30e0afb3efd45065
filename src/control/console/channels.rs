//! Which manual each MIDI channel plays.

use std::sync::atomic::Ordering::Relaxed;

use super::Console;
use crate::engine::ChannelMap;
use crate::organ::ManualId;

/// Stands for a channel without an entry in the map.
pub(super) const UNMAPPED: u32 = u32::MAX;

impl Console {
    /// Which manual each MIDI channel plays.
    pub fn channels(&self) -> ChannelMap {
        ChannelMap(self.channels.each_ref().map(|manual| {
            Some(ManualId(manual.load(Relaxed))).filter(|manual| manual.0 != UNMAPPED)
        }))
    }

    /// Gives a channel, counted from 0, to a manual; `None` gives it back to its usual one.
    pub fn set_channel(&self, channel: usize, manual: Option<ManualId>) {
        if let Some(entry) = self.channels.get(channel) {
            entry.store(manual.map_or(UNMAPPED, |manual| manual.0), Relaxed);
            self.changes.note();
        }
    }
}
