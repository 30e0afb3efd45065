//! Reads the bytes of a track as messages, and finds its way back to them after damage.

use super::{END_OF_TRACK, Message, REAL_TIME, Track};
use crate::cli::midi::damage::{Damage, Damages};

#[derive(Default)]
pub(super) struct ByteReader<'a> {
    rest: &'a [u8],
    skips_real_time: bool,
    /// The standard ends running status at a meta event, but many files carry it on.
    status: Option<u8>,
    /// Whether the last event was an end of track.
    has_ended: bool,
    damages: Damages,
}

impl<'a> ByteReader<'a> {
    /// With `skips_real_time`, such bytes have no time of their own and may stand inside a message.
    pub(super) fn read(bytes: &'a [u8], skips_real_time: bool) -> Track<'a> {
        let mut reader = Self { rest: bytes, skips_real_time, ..Self::default() };
        let (mut messages, mut tick) = (Vec::new(), 0);
        loop {
            let at_next_track = reader.rest.starts_with(b"MTrk\0");
            if reader.rest.is_empty() || at_next_track {
                if !reader.has_ended {
                    reader.damages.note(Damage::NoEnd);
                }
                break;
            }
            if reader.has_ended {
                if !reader.rest.ends_with(END_OF_TRACK) || !reader.event_follows() {
                    break;
                }
                reader.damages.note(Damage::EarlyEnd);
                reader.has_ended = false;
            }
            let Some((ticks, message)) = reader.number().zip(reader.message()) else {
                reader.damages.note(Damage::CutOff);
                break;
            };
            tick += u64::from(ticks);
            messages.push((tick, message));
        }
        Track { messages, length: bytes.len() - reader.rest.len(), damages: reader.damages }
    }

    /// Whether a time and a status byte come next, and not padding or another chunk.
    fn event_follows(&self) -> bool {
        let time = self.rest.iter().take(4).position(|&byte| byte < 0x80);
        time.and_then(|last| self.rest.get(last + 1)).is_some_and(|&status| status >= 0x80)
    }

    fn byte(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied()
    }

    /// The next byte of a message, without taking it.
    fn peek(&mut self) -> Option<u8> {
        while self.skips_real_time && REAL_TIME.contains(self.rest.first()?) {
            self.damages.note(Damage::SystemByte);
            self.byte();
        }
        self.rest.first().copied()
    }

    fn data(&mut self) -> Option<u8> {
        self.peek()?;
        self.byte()
    }

    /// A variable-length quantity.
    fn number(&mut self) -> Option<u32> {
        let (mut number, mut count) = (0u32, 0);
        loop {
            let byte = self.byte()?;
            (number, count) = (number << 7 | u32::from(byte & 127), count + 1);
            match (byte, count) {
                (0x80.., _) => {}
                (_, ..=4) => return Some(number),
                _ => {
                    self.damages.note(Damage::LongTime);
                    return Some(0);
                }
            }
        }
    }

    /// `None` if the bytes run out.
    fn message(&mut self) -> Option<Message<'a>> {
        loop {
            let status = match (self.peek()?, self.status) {
                (0x80.., _) => self.byte()?,
                (_, Some(running)) => running,
                (_, None) => {
                    self.skip_to_status(Damage::NoStatus)?;
                    continue;
                }
            };
            let message = match status {
                ..0xF0 => Some(self.channel_message(status)?),
                0xF0 => self.body().map(Message::Exclusive),
                0xF7 => self.body().map(|_| Message::Other),
                0xFF => self.byte().map(|kind| self.meta_event(kind))?,
                _ => {
                    self.damages.note(Damage::SystemByte);
                    let data = match status {
                        0xF1 | 0xF3 => 1,
                        0xF2 => 2,
                        _ => 0,
                    };
                    for _ in 0..data {
                        self.byte()?;
                    }
                    Some(Message::Other)
                }
            };
            if message.is_some() {
                return message;
            }
            self.skip_to_status(Damage::EventLength)?;
        }
    }

    fn skip_to_status(&mut self, cause: Damage) -> Option<()> {
        while matches!(self.rest.first()?, ..0x80 | 0xF7) {
            self.byte();
        }
        self.damages.note(cause);
        Some(())
    }

    fn channel_message(&mut self, status: u8) -> Option<Message<'a>> {
        self.status = Some(status);
        let first = self.data()?;
        let second = if matches!(status >> 4, 0xC | 0xD) { 0 } else { self.data()? };
        if first > 127 && status < 0xC0 {
            self.damages.note(Damage::LargeNumber);
            return Some(Message::Other);
        }
        if first.max(second) > 127 {
            self.damages.note(Damage::LargeValue);
        }
        Some(Message::Channel([status, first.min(127), second.min(127)]))
    }

    /// `None` if its length cannot be right.
    fn meta_event(&mut self, kind: u8) -> Option<Message<'a>> {
        if kind == END_OF_TRACK[1] {
            self.has_ended = true;
            if self.byte() != Some(0) {
                self.damages.note(Damage::EventLength);
            }
            return Some(Message::Other);
        }
        Some(match (kind, self.body()?) {
            (0x51, &[high, middle, low, ..]) if high | middle | low > 0 => {
                Message::Tempo(u32::from_be_bytes([0, high, middle, low]))
            }
            (0x51, _) => {
                self.damages.note(Damage::Tempo);
                Message::Other
            }
            _ => Message::Other,
        })
    }

    /// Bytes that follow their count.
    fn body(&mut self) -> Option<&'a [u8]> {
        let length = self.number()? as usize;
        self.rest.split_off(..length)
    }
}
