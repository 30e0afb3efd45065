//! Decides, on the audio thread, which key-up ends a key that went down more than once.
//!
//! Two voices that share a key send a key-up each. A keyboard that repeats a key-down sends only
//! one, and until the second is due the two look alike. So the key waits for it, but not for ever,
//! and a channel that has once failed to send it is taken for a keyboard. Time is counted in frames.
//!
//! A sender that knows its voices apart never waits: it keeps their key-ups back until the last.

use crate::engine::CHANNELS;

/// A key-down this soon after the last is a contact's bounce. Only a sequencer hits the same frame.
pub(in crate::engine) const BOUNCE_SECONDS: f64 = 0.03;
/// How long a key waits for its next key-up: a whole note at 60 beats a minute.
const PATIENCE_SECONDS: f64 = 4.0;

#[derive(Clone, Copy, Default)]
struct OverlappedKey {
    /// The key-ups that it is owed.
    voices: u8,
    /// The frame of its last key-down or key-up.
    moved: u64,
}

#[derive(Clone)]
struct Channel {
    keys: [OverlappedKey; 128],
    /// A bit for each key that only the hope of another key-up holds.
    waiting: u128,
    /// A bit for each key that was let go while it was still owed a key-up.
    given_up: u128,
    /// Whether it is known to send fewer key-ups than key-downs.
    is_keyboard: bool,
    /// The frame of its last key-up for a key that was not down. A host that stops sends one for
    /// every key, and means them all to rise.
    swept: Option<u64>,
}

impl Channel {
    fn new() -> Self {
        let keys = [OverlappedKey::default(); 128];
        Self { keys, waiting: 0, given_up: 0, is_keyboard: false, swept: None }
    }

    fn forget(&mut self, notes: u128) -> u128 {
        for note in each_note(notes) {
            self.keys[note].voices = 0;
        }
        self.waiting &= !notes;
        notes
    }
}

pub(in crate::engine) struct Overlaps {
    channels: Vec<Channel>,
    bounce_frames: u64,
    patience_frames: u64,
    frame: u64,
}

impl Overlaps {
    pub(in crate::engine) fn new(rate: f32) -> Self {
        let [bounce_frames, patience_frames] =
            [BOUNCE_SECONDS, PATIENCE_SECONDS].map(|seconds| (seconds * f64::from(rate)) as u64);
        Self { channels: vec![Channel::new(); CHANNELS], bounce_frames, patience_frames, frame: 0 }
    }

    pub(in crate::engine) fn clear(&mut self) {
        self.channels.fill(Channel::new());
    }

    pub(in crate::engine) fn key_down(&mut self, channel: usize, note: u8) {
        let (channel, bit) = (&mut self.channels[channel], 1 << note);
        let key = &mut channel.keys[usize::from(note)];
        let is_held = key.voices > 0 && channel.waiting & bit == 0;
        if is_held && (1..self.bounce_frames).contains(&(self.frame - key.moved)) {
            return;
        }
        *key = OverlappedKey { voices: key.voices.saturating_add(1), moved: self.frame };
        channel.waiting &= !bit;
        channel.given_up &= !bit;
    }

    /// The keys that rise at a key-up, a bit each.
    pub(in crate::engine) fn key_up(&mut self, channel: usize, note: u8) -> u128 {
        let (channel, bit) = (&mut self.channels[channel], 1 << note);
        let key = &mut channel.keys[usize::from(note)];
        match key.voices {
            // It was only late, so there were two voices after all.
            0 if channel.given_up & bit != 0 => {
                channel.is_keyboard = false;
                0
            }
            0 => {
                channel.swept = Some(self.frame);
                channel.forget(channel.waiting)
            }
            1 => channel.forget(bit),
            _ if channel.is_keyboard || channel.swept == Some(self.frame) => {
                channel.given_up |= bit;
                channel.forget(bit)
            }
            voices => {
                *key = OverlappedKey { voices: voices - 1, moved: self.frame };
                channel.waiting |= bit;
                0
            }
        }
    }

    /// Forgets keys that have risen by other means, a bit each.
    pub(in crate::engine) fn forget(&mut self, channel: usize, notes: u128) {
        self.channels[channel].forget(notes);
    }

    /// A channel with keys that have waited long enough, and those keys, which now rise.
    pub(in crate::engine) fn take_overdue(&mut self) -> Option<(usize, u128)> {
        self.channels.iter_mut().enumerate().find_map(|(number, channel)| {
            let overdue = each_note(channel.waiting)
                .filter(|&note| self.frame - channel.keys[note].moved >= self.patience_frames)
                .map(|note| 1 << note)
                .reduce(|notes: u128, note| notes | note)?;
            channel.is_keyboard = true;
            channel.given_up |= overdue;
            Some((number, channel.forget(overdue)))
        })
    }

    /// How many frames can pass until a key is overdue, if any waits.
    pub(in crate::engine) fn frames_until_due(&self) -> Option<usize> {
        let waiting = (self.channels.iter())
            .flat_map(|channel| each_note(channel.waiting).map(|note| channel.keys[note].moved));
        Some((waiting.min()? + self.patience_frames).saturating_sub(self.frame) as usize)
    }

    pub(in crate::engine) fn advance(&mut self, frames: usize) {
        self.frame += frames as u64;
    }
}

/// The notes whose bits are set, from the lowest.
pub(crate) fn each_note(mut notes: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let note = (notes != 0).then_some(notes.trailing_zeros() as usize);
        notes &= notes.wrapping_sub(1);
        note
    })
}
