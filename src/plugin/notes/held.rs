//! Which of a host's notes hold each key, on the audio thread.
//!
//! Notes with ids are told apart here: their key-ups are kept back until the last note on the key
//! ends, and then sent together. Those without pass one by one, for the engine to judge.

use nice_plug::midi::{Channel, Key, VoiceID};

use crate::engine::each_note;

/// Notes beyond this many count as having no id.
const MOST_NAMED: usize = 2048;

#[derive(Clone, Copy, PartialEq)]
struct NamedNote {
    channel: usize,
    key: usize,
    id: VoiceID,
}

/// The key-ups that an event comes to.
#[derive(Default)]
pub(super) struct Lifted {
    /// A bit for each key of each channel.
    pub keys: [u128; 16],
    /// How many each of them gets.
    pub times: u8,
}

pub(super) struct HeldNotes {
    named: Vec<NamedNote>,
    /// The key-downs of each key that no key-up has been sent for.
    unanswered: [[u8; 128]; 16],
    /// The key-ups among those that have come, and are kept back.
    kept: [[u8; 128]; 16],
}

impl Default for HeldNotes {
    fn default() -> Self {
        let none = [[0; 128]; 16];
        Self { named: Vec::with_capacity(MOST_NAMED), unanswered: none, kept: none }
    }
}

impl HeldNotes {
    pub(super) fn clear_channel(&mut self, channel: usize) {
        self.named.retain(|note| note.channel != channel);
        (self.unanswered[channel], self.kept[channel]) = ([0; 128], [0; 128]);
    }

    pub(super) fn strike(&mut self, channel: usize, key: usize, id: VoiceID) {
        self.unanswered[channel][key] = self.unanswered[channel][key].saturating_add(1);
        let note = NamedNote { channel, key, id };
        if !id.is_wildcard() && self.named.len() < MOST_NAMED && !self.named.contains(&note) {
            self.named.push(note);
        }
    }

    /// Ends the notes that match. With `is_choke`, a key does not wait for notes that have no id.
    pub(super) fn lift(
        &mut self,
        channel: Channel,
        key: Key,
        id: VoiceID,
        is_choke: bool,
    ) -> Lifted {
        let wanted = key.number().map(|key| 1u128.checked_shl(key.into()).unwrap_or(0));
        let in_full = wanted.is_some() && !channel.is_wildcard();
        let mut lifted = Lifted::default();
        for channel in (0..16).filter(|&each| fits(channel.number(), each)) {
            let keys = match wanted {
                Some(key) if in_full || id.is_wildcard() => key,
                _ => self.matching(channel, id) & wanted.unwrap_or(u128::MAX),
            };
            for key in each_note(keys) {
                let times = self.end(NamedNote { channel, key, id }, in_full && !is_choke);
                lifted.keys[channel] |= u128::from(times > 0) << key;
                lifted.times = lifted.times.max(times);
            }
        }
        lifted.times = if is_choke { 1 } else { lifted.times };
        lifted
    }

    /// The keys of a channel that a note with this id holds, or any note if it is the wildcard.
    fn matching(&self, channel: usize, id: VoiceID) -> u128 {
        let add = |keys: u128, key: usize| keys | 1 << key;
        if id.is_wildcard() {
            return (0..128).filter(|&key| self.unanswered[channel][key] > 0).fold(0, add);
        }
        let notes = self.named.iter().filter(|note| note.channel == channel && note.id == id);
        notes.map(|note| note.key).fold(0, add)
    }

    /// How many key-ups to send for the end of a note. An id that the key does not know ends all of
    /// its notes, so that a host's slip cannot hang it.
    fn end(&mut self, note: NamedNote, one_at_a_time: bool) -> u8 {
        let is_on_key = |other: &NamedNote| (other.channel, other.key) == (note.channel, note.key);
        let (is_known, named) =
            (self.named.contains(&note), self.named.iter().filter(|it| is_on_key(it)).count());
        self.named.retain(|other| if is_known { *other != note } else { !is_on_key(other) });
        let kept = &mut self.kept[note.channel][note.key];
        if is_known && named > 1 {
            *kept = kept.saturating_add(1);
            return 0;
        }
        let unanswered = &mut self.unanswered[note.channel][note.key];
        let ends_one = one_at_a_time && (is_known || named == 0 && note.id.is_wildcard());
        let times = if ends_one { kept.saturating_add(1) } else { (*unanswered).max(1) };
        (*unanswered, *kept) = (unanswered.saturating_sub(times), 0);
        times
    }
}

pub(super) fn fits(wanted: Option<u8>, channel: usize) -> bool {
    wanted.is_none_or(|wanted| usize::from(wanted) == channel)
}
