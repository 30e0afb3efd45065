//! A keyboard, from its lowest and its highest key.

use super::LessonState;
use crate::control::binding::{ChannelMessage, KeyRange, MessageKind, MidiMessage, Rule};
use crate::control::midi::hub::HeardMessage;

const BOTTOM_C: u8 = 36;
const PIANO_ENDS: [u8; 2] = [21, 108];
/// The numbers of keys that organs' manuals and pedalboards have. They all start on that C.
const COMPASSES: [u8; 6] = [27, 30, 54, 56, 58, 61];
/// From the E of a short octave to the C four octaves above its own.
const SHORT_OCTAVE_KEYS: u8 = 45;

pub(super) fn keyboard(heard: &[HeardMessage]) -> LessonState {
    let mut keys = heard.iter().filter_map(|it| match it.message {
        MidiMessage::Channel(ChannelMessage {
            kind: MessageKind::Note,
            channel,
            number,
            value: 1..,
        }) => Some((it.port, channel, number as u8)),
        _ => None,
    });
    let Some((port, channel, first)) = keys.next() else {
        return LessonState::Asks("Play its lowest key.");
    };
    let Some((.., second)) = keys.find(|it| (it.0, it.1) == (port, channel) && it.2 != first)
    else {
        return LessonState::Asks("Now play its highest key.");
    };
    let (mut lowest, highest) = (first.min(second), first.max(second));
    let count = highest - lowest + 1;
    let is_short_octave = count == SHORT_OCTAVE_KEYS && lowest % 12 == 4;
    lowest -= 4 * u8::from(is_short_octave);
    // A piano, or a part of one, plays at its own pitch.
    let is_of_piano = [lowest, highest].iter().any(|it| PIANO_ENDS.contains(it));
    let starts_on_c = count <= 61 && lowest % 12 == 0 || COMPASSES.contains(&count) && !is_of_piano;
    let transpose = if starts_on_c { BOTTOM_C as i8 - lowest as i8 } else { 0 };
    let range = KeyRange::new(Some(channel), [lowest, highest], transpose);
    LessonState::Learned(port, Rule::Keys(KeyRange { is_short_octave, ..range }))
}
