//! From a host's note events to the player's inputs, on the audio thread.
//!
//! CLAP may leave out the channel or key of a key-up or choke, which then means every note that
//! matches the rest, its id included.

mod held;

use nice_plug::midi::{Key, VoiceID};
use nice_plug::prelude::{NoteEvent, PluginApi};

use self::held::{HeldNotes, Lifted, fits};
use crate::control::{ConsoleInput, Input, MidiPort, SysEx};
use crate::engine::each_note;

const ALL_SOUND_OFF: u8 = 120;

/// The notes that have been struck since the last reset.
#[derive(Default)]
pub(super) struct Notes {
    held: HeldNotes,
}

impl Notes {
    pub(super) fn clear(&mut self) {
        for channel in 0..16 {
            self.held.clear_channel(channel);
        }
    }

    /// The inputs that an event stands for, each with its frame.
    pub(super) fn translate(
        &mut self,
        event: NoteEvent<SysEx>,
        api: PluginApi,
    ) -> impl Iterator<Item = (usize, ConsoleInput)> + use<> {
        let mut lifted = Lifted::default();
        let (mut message, mut exclusive) = (None, None);
        let mut each: fn(u8, u8) -> Input = |channel, key| Input::Midi([0x80 | channel, key, 0]);
        match event {
            // As in MIDI. In CLAP a velocity of 0 is a note like any other.
            NoteEvent::NoteOn { voice_id, channel, key, velocity: 0.0, .. }
                if api == PluginApi::Vst3 =>
            {
                lifted = self.held.lift(channel, key, voice_id, false);
            }
            NoteEvent::NoteOn {
                voice_id,
                channel,
                key: Key::Number(key @ ..128),
                velocity,
                ..
            } => {
                let channel = channel.number().unwrap_or(0) & 15;
                self.held.strike(channel.into(), key.into(), voice_id);
                message = Some([0x90 | channel, key, seven_bits(velocity).max(1)]);
            }
            NoteEvent::NoteOff { voice_id, channel, key, .. } => {
                lifted = self.held.lift(channel, key, voice_id, false);
            }
            // A whole channel is choked with its sustained notes and its releases.
            NoteEvent::Choke {
                voice_id: VoiceID::Wildcard, channel, key: Key::Wildcard, ..
            } => {
                lifted = self.held.lift(channel, Key::Wildcard, VoiceID::Wildcard, true);
                lifted.keys = std::array::from_fn(|each| fits(channel.number(), each).into());
                each = |channel, _| Input::Midi([0xB0 | channel, ALL_SOUND_OFF, 0]);
            }
            NoteEvent::Choke { voice_id, channel, key, .. } => {
                (lifted, each) = (self.held.lift(channel, key, voice_id, true), Input::Choke);
            }
            // VST3 controllers are parameters, which nice-plug always reads out as a half. Ardour sends
            // them all back when it opens a project. No seven-bit value is exactly a half.
            NoteEvent::MidiCC { value: 0.5, .. } if api == PluginApi::Vst3 => {}
            NoteEvent::MidiCC { channel, cc, value, .. } => {
                if matches!(cc, ALL_SOUND_OFF | 123..=127) {
                    self.held.clear_channel(usize::from(channel & 15));
                }
                message = Some([0xB0 | channel, cc, seven_bits(value)]);
            }
            NoteEvent::MidiProgramChange { channel, program, .. } => {
                message = Some([0xC0 | channel, program, 0]);
            }
            NoteEvent::MidiSysEx { message, .. } => {
                exclusive = Some(ConsoleInput::Exclusive(MidiPort::HOST, message));
            }
            _ => {}
        }
        let frame = event.timing() as usize;
        let Lifted { keys, times } = lifted;
        let many = (0..)
            .zip(keys)
            .flat_map(move |(channel, keys)| {
                each_note(keys).map(move |key| each(channel, key as u8))
            })
            .flat_map(move |input| std::iter::repeat_n(input, times.into()));
        let inputs = message.map(Input::Midi).into_iter().chain(many).map(ConsoleInput::from);
        inputs.chain(exclusive).map(move |input| (frame, input))
    }
}

fn seven_bits(value: f32) -> u8 {
    (value.clamp(0.0, 1.0) * 127.0).round() as u8
}

#[cfg(test)]
mod tests {
    use nice_plug::midi::Channel;

    use super::*;

    fn in_vst3(event: NoteEvent<SysEx>) -> Vec<(usize, ConsoleInput)> {
        Notes::default().translate(event, PluginApi::Vst3).collect()
    }

    #[test]
    fn every_controller_value_passes_but_a_hosts_echo_does_not() {
        let swell = |value| in_vst3(NoteEvent::MidiCC { timing: 9, channel: 1, cc: 11, value });
        for value in 0..128 {
            assert_eq!(
                swell(f32::from(value) / 127.0),
                [(9, Input::Midi([0xB1, 11, value]).into())]
            );
        }
        assert_eq!(swell(0.5), []);
    }

    #[test]
    fn vst3_notes_that_share_a_key_send_their_key_ups_with_the_last() {
        let (mut notes, channel, key) = (Notes::default(), Channel::Number(0), Key::Number(60));
        let sent = [(1, 1.0), (2, 1.0), (2, 0.0), (1, 0.0)].map(|(id, velocity)| {
            let voice_id = VoiceID::ID(id);
            let note = NoteEvent::NoteOn { timing: 0, voice_id, channel, key, velocity };
            notes.translate(note, PluginApi::Vst3).map(|(_, input)| input).collect::<Vec<_>>()
        });
        let [down, up] =
            [[0x90, 60, 127], [0x80, 60, 0]].map(|it| ConsoleInput::Midi(MidiPort::HOST, it));
        assert_eq!(sent, [vec![down], vec![down], vec![], vec![up, up]]);
    }

    #[test]
    fn a_vst3_note_without_velocity_is_a_key_up() {
        let (voice_id, channel, key) = (VoiceID::Wildcard, Channel::Number(2), Key::Number(60));
        let note = NoteEvent::NoteOn { timing: 0, voice_id, channel, key, velocity: 0.0 };
        assert_eq!(in_vst3(note), [(0, Input::Midi([0x82, 60, 0]).into())]);
    }
}
