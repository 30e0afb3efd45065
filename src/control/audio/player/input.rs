//! What a host sends, on its way to MIDI learn, the console and the engine.

use super::Player;
use crate::engine::Event;

const SWELL_CONTROLLER: u8 = 11;
const SUSTAIN_CONTROLLER: u8 = 64;

/// What a host sends.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Input {
    /// A MIDI channel message, which MIDI learn hears first.
    Midi([u8; 3]),
    /// A key that stops without its release: the channel from 0, and the note.
    Choke(u8, u8),
}

impl Player {
    pub(super) fn take(&mut self, input: Input) {
        let event = match input {
            Input::Choke(channel, note) => Some(Event::Choke { channel, note }),
            Input::Midi(message) if self.console.as_ref().is_some_and(|it| it.hear(message)) => {
                // The pedal may have been down when it was learned, and would never come up.
                if let [0xB0..=0xBF, SUSTAIN_CONTROLLER, 0..64] = message
                    && let Some(lift) = Event::from_midi(message)
                {
                    self.engine.handle(lift);
                }
                None
            }
            Input::Midi(message) => Event::from_midi(message),
        };
        match (event, &self.console) {
            (
                Some(Event::Controller { channel, number: SWELL_CONTROLLER, value }),
                Some(console),
            ) => {
                let manuals = &console.organ().definition.manuals;
                let manual = manuals.get(console.channels().manual(channel.into(), manuals.len()));
                for &id in manual.iter().flat_map(|manual| &manual.enclosures) {
                    let before = self.link.changes.count();
                    console.set_swell(id, f32::from(value) / 127.0);
                    self.engine.handle(Event::Swell(id, console.swell(id)));
                    // If that was the only change, there is no need to look at every control.
                    if self.followed == Some(before) {
                        self.followed = Some(before + 1);
                    }
                }
            }
            (Some(event), _) => return self.engine.handle(event),
            (None, _) => {}
        }
        self.follow();
    }
}
