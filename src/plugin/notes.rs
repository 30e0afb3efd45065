//! From a host's note events to the player's inputs, on the audio thread.
//!
//! CLAP may leave out the channel or key of a key-up or choke, which then means every note that
//! matches the rest, its id included.

use nice_plug::midi::{Channel, Key, VoiceID};
use nice_plug::prelude::{NoteEvent, PluginApi};

use crate::control::Input;

const ALL_SOUND_OFF: u8 = 120;

/// The keys that have been struck since the last reset.
pub(super) struct Notes {
    /// A bit for each key of each channel that is down.
    down: [u128; 16],
    /// The id of each key's last note.
    ids: [[VoiceID; 128]; 16],
    /// The id of the note that still held the key then, if it had another.
    displaced: [[VoiceID; 128]; 16],
}

impl Default for Notes {
    fn default() -> Self {
        let ids = [[VoiceID::Wildcard; 128]; 16];
        Self { down: [0; 16], ids, displaced: ids }
    }
}

impl Notes {
    pub(super) fn clear(&mut self) {
        self.down = [0; 16];
    }

    /// The inputs that an event stands for, each with its frame.
    pub(super) fn translate(
        &mut self,
        event: NoteEvent<()>,
        api: PluginApi,
    ) -> impl Iterator<Item = (usize, Input)> + use<> {
        let mut keys = [0; 16];
        let mut message = None;
        let mut each: fn(u8, u8) -> Input = |channel, key| Input::Midi([0x80 | channel, key, 0]);
        match event {
            // As in MIDI. In CLAP a velocity of 0 is a note like any other.
            NoteEvent::NoteOn { voice_id, channel, key, velocity: 0.0, .. }
                if api == PluginApi::Vst3 =>
            {
                keys = self.lift(channel, key, voice_id);
            }
            NoteEvent::NoteOn {
                voice_id,
                channel,
                key: Key::Number(key @ ..128),
                velocity,
                ..
            } => {
                let channel = channel.number().unwrap_or(0) & 15;
                self.strike(channel.into(), key.into(), voice_id);
                message = Some([0x90 | channel, key, seven_bits(velocity).max(1)]);
            }
            NoteEvent::NoteOff { voice_id, channel, key, .. } => {
                keys = self.lift(channel, key, voice_id);
            }
            // A whole channel is choked with its sustained notes and its releases.
            NoteEvent::Choke {
                voice_id: VoiceID::Wildcard, channel, key: Key::Wildcard, ..
            } => {
                self.lift(channel, Key::Wildcard, VoiceID::Wildcard);
                keys = std::array::from_fn(|each| fits(channel.number(), each).into());
                each = |channel, _| Input::Midi([0xB0 | channel, ALL_SOUND_OFF, 0]);
            }
            NoteEvent::Choke { voice_id, channel, key, .. } => {
                (keys, each) = (self.lift(channel, key, voice_id), Input::Choke);
            }
            // VST3 controllers are parameters, which nice-plug always reads out as a half. Ardour sends
            // them all back when it opens a project. No seven-bit value is exactly a half.
            NoteEvent::MidiCC { value: 0.5, .. } if api == PluginApi::Vst3 => {}
            NoteEvent::MidiCC { channel, cc, value, .. } => {
                message = Some([0xB0 | channel, cc, seven_bits(value)]);
            }
            NoteEvent::MidiProgramChange { channel, program, .. } => {
                message = Some([0xC0 | channel, program, 0]);
            }
            _ => {}
        }
        let frame = event.timing() as usize;
        let many = (0..)
            .zip(keys)
            .flat_map(move |(channel, keys)| bits(keys).map(move |key| each(channel, key)));
        message.map(Input::Midi).into_iter().chain(many).map(move |input| (frame, input))
    }

    fn strike(&mut self, channel: usize, key: usize, id: VoiceID) {
        let before = std::mem::replace(&mut self.ids[channel][key], id);
        let overlaps = self.down[channel] >> key & 1 == 1 && before != id;
        self.displaced[channel][key] = if overlaps { before } else { VoiceID::Wildcard };
        self.down[channel] |= 1 << key;
    }

    /// Lets go of the keys that match, and returns them. A key that is named in full matches any id
    /// but that of the note it was taken from, so that a host's slip with an id cannot hang it.
    fn lift(&mut self, channel: Channel, key: Key, id: VoiceID) -> [u128; 16] {
        let named = key.number().map(|key| 1u128.checked_shl(key.into()).unwrap_or(0));
        std::array::from_fn(|each| {
            let (down, ids) = (&mut self.down[each], &self.ids[each]);
            let displaced = key.number().and_then(|key| self.displaced[each].get(usize::from(key)));
            let lifted = match named {
                _ if !fits(channel.number(), each) => 0,
                _ if !id.is_wildcard() && displaced == Some(&id) => 0,
                Some(key) if !channel.is_wildcard() || id.is_wildcard() => key,
                _ => bits(*down & named.unwrap_or(u128::MAX))
                    .filter(|&key| id.is_wildcard() || ids[usize::from(key)] == id)
                    .fold(0, |keys, key| keys | 1 << key),
            };
            *down &= !lifted;
            lifted
        })
    }
}

fn fits(wanted: Option<u8>, channel: usize) -> bool {
    wanted.is_none_or(|wanted| usize::from(wanted) == channel)
}

fn bits(mut keys: u128) -> impl Iterator<Item = u8> {
    std::iter::from_fn(move || {
        let key = (keys != 0).then_some(keys.trailing_zeros() as u8);
        keys &= keys.wrapping_sub(1);
        key
    })
}

fn seven_bits(value: f32) -> u8 {
    (value.clamp(0.0, 1.0) * 127.0).round() as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_vst3(event: NoteEvent<()>) -> Vec<(usize, Input)> {
        Notes::default().translate(event, PluginApi::Vst3).collect()
    }

    #[test]
    fn every_controller_value_passes_but_a_hosts_echo_does_not() {
        let swell = |value| in_vst3(NoteEvent::MidiCC { timing: 9, channel: 1, cc: 11, value });
        for value in 0..128 {
            assert_eq!(swell(f32::from(value) / 127.0), [(9, Input::Midi([0xB1, 11, value]))]);
        }
        assert_eq!(swell(0.5), []);
    }

    #[test]
    fn a_vst3_note_without_velocity_is_a_key_up() {
        let (voice_id, channel, key) = (VoiceID::Wildcard, Channel::Number(2), Key::Number(60));
        let note = NoteEvent::NoteOn { timing: 0, voice_id, channel, key, velocity: 0.0 };
        assert_eq!(in_vst3(note), [(0, Input::Midi([0x82, 60, 0]))]);
    }
}
