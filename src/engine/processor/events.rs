//! Applies events to the keyboard and the instrument.

use super::Engine;
use crate::engine::action::keyboard::{Keyboard, NoteOrigin};
use crate::engine::denormals::flushed;
use crate::engine::instrument::ValveMotion;
use crate::engine::{CHANNELS, Event};

impl Engine {
    /// Applies an event before the next frame. To place it inside a block,
    /// [`advance`](Self::advance) to its frame first.
    pub fn handle(&mut self, event: Event) {
        if !matches!(
            event,
            Event::Note { channel: 16.., .. }
                | Event::Controller { channel: 16.., .. }
                | Event::Choke { channel: 16.., .. }
        ) {
            self.handle_routed(event);
        }
    }

    /// The same, on the channels of the manuals too.
    pub(crate) fn handle_routed(&mut self, event: Event) {
        // An event has the voices that it touches play up to its frame.
        flushed(|| self.apply(event));
    }

    fn apply(&mut self, event: Event) {
        const END: u8 = CHANNELS as u8;
        match event {
            Event::Note { channel: channel @ 0..END, note: note @ 0..128, velocity: 0 } => {
                let notes = self.overlaps.key_up(channel.into(), note);
                self.move_keys(ValveMotion::Played, |keyboard| {
                    keyboard.lift(channel.into(), notes)
                });
            }
            Event::Note { channel: channel @ 0..END, note: note @ 0..128, velocity } => {
                self.overlaps.key_down(channel.into(), note);
                self.move_keys(ValveMotion::Played, |keyboard| {
                    keyboard.note(channel.into(), note, velocity)
                });
                self.strike(NoteOrigin::Channel(channel.into()), note, velocity);
            }
            Event::Key { manual, note: note @ 0..128, velocity } => {
                self.move_keys(ValveMotion::Played, |keyboard| {
                    keyboard.key(manual, note, velocity)
                });
                self.strike(NoteOrigin::Console(manual), note, velocity);
            }
            Event::Choke { channel: channel @ 0..END, note: note @ 0..128 } => {
                self.overlaps.forget(channel.into(), 1 << note);
                self.move_keys(ValveMotion::Silently, |keyboard| {
                    keyboard.drop_notes(channel.into(), 1 << note)
                });
            }
            Event::Controller { channel: channel @ 0..END, number, value } => {
                self.controller(channel.into(), number, value)
            }
            Event::Panic => {
                self.keyboard = Keyboard::UP;
                self.overlaps.clear();
                self.output.rooms.hush();
                if let Some(instrument) = &mut self.current {
                    instrument.silence();
                }
            }
            _ => {
                if let Some(instrument) = &mut self.current {
                    instrument.register(event);
                }
            }
        }
    }

    fn move_keys(&mut self, motion: ValveMotion, movement: impl FnOnce(&mut Keyboard)) {
        let Some(instrument) = &mut self.current else { return movement(&mut self.keyboard) };
        // Only the keys move in this way, not the stops that were drawn before them.
        if motion == ValveMotion::Silently {
            instrument.catch_up(&self.keyboard);
        }
        movement(&mut self.keyboard);
        instrument.update(&self.keyboard, motion);
        if !self.keyboard.is_idle() {
            instrument.wake(&self.keyboard);
        }
    }

    fn strike(&mut self, origin: NoteOrigin, note: u8, velocity: u8) {
        if let Some(instrument) = self.current.as_mut().filter(|_| velocity > 0) {
            instrument.strike(&self.keyboard, origin, note, velocity);
        }
    }

    /// Lifts the keys that have waited in vain for a key-up, and returns how many frames can pass
    /// until the next has.
    pub(super) fn lift_overdue_keys(&mut self) -> usize {
        while let Some((channel, notes)) = self.overlaps.take_overdue() {
            self.move_keys(ValveMotion::Played, |keyboard| keyboard.lift(channel, notes));
        }
        self.overlaps.frames_until_due().unwrap_or(usize::MAX)
    }

    fn controller(&mut self, channel: usize, number: u8, value: u8) {
        if matches!(number, 120 | 123..=127) {
            self.overlaps.forget(channel, u128::MAX);
        }
        match number {
            64 => self
                .move_keys(ValveMotion::Played, |keyboard| keyboard.sustain(channel, value >= 64)),
            // Hosts reset controllers whenever they stop, so the swell boxes stay where they are.
            121 => self.move_keys(ValveMotion::Played, |keyboard| keyboard.sustain(channel, false)),
            123..=127 => {
                self.move_keys(ValveMotion::Played, |keyboard| keyboard.lift(channel, u128::MAX))
            }
            120 => self.move_keys(ValveMotion::Silently, |keyboard| {
                keyboard.drop_notes(channel, u128::MAX)
            }),
            _ => {}
        }
        let Some(instrument) = &mut self.current else { return };
        let manual =
            self.settings.channels.routed(channel, instrument.organ().definition.manuals.len());
        match number {
            11 => instrument.set_swell_of(manual, f32::from(value) / 127.0),
            120 if self.keyboard.is_idle() => {
                instrument.silence();
                self.output.rooms.hush();
            }
            120 => instrument.cut_tails(manual),
            _ => {}
        }
    }
}
