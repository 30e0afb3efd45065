//! Presses each key of a manual alone, and sees which pipes get wind.

use crate::engine::action::keyboard::Keyboard;
use crate::engine::action::linkage::{Linkage, Valve};
use crate::engine::{ChannelMap, Settings};
use crate::organ::{ControlId, Coupler, Definition, ManualId, PipeId, StopId, Table};

pub(super) struct Trial<'a> {
    organ: &'a Definition,
    lost: &'a Table<PipeId, bool>,
    linkage: Linkage,
}

/// What one key does.
pub(super) struct KeyResult<'a> {
    organ: &'a Definition,
    linkage: &'a Linkage,
    /// The manual that was played, and its logical key.
    pressed: (ManualId, usize),
    /// The pipes that opened and have a recording, each with one stop that opened it.
    opened: &'a [(PipeId, StopId)],
}

impl<'a> Trial<'a> {
    pub(super) fn new(organ: &'a Definition, lost: &'a Table<PipeId, bool>) -> Self {
        Self { organ, lost, linkage: Linkage::new(organ, &Table::default()) }
    }

    /// The MIDI notes, a bit for each, that pass a test when they are played on a manual.
    pub(super) fn notes(
        &mut self,
        drawn: &Table<ControlId, bool>,
        manual: ManualId,
        test: impl Fn(&KeyResult) -> bool,
    ) -> u128 {
        let Self { organ, lost, linkage } = self;
        let channels = ChannelMap([Some(manual); 16]);
        let settings = Settings { channels, noises: false, ..Settings::default() };
        linkage.controls.clone_from(drawn);
        linkage.settle_switches(organ);
        let (mut passed, mut opened, mut keyboard) = (0, Vec::new(), Keyboard::UP);
        for note in 0..128 {
            let Some(key) = organ.manuals[manual].key_for(note.into()) else { continue };
            for velocity in [0, 127] {
                opened.clear();
                keyboard.note(0, note, velocity);
                linkage.update(organ, &keyboard, &settings, |pipe, valve| match valve {
                    Valve::Opens { stop, .. } if !lost[pipe] => opened.push((pipe, stop)),
                    _ => {}
                });
            }
            let heard = KeyResult { organ, linkage, pressed: (manual, key), opened: &opened };
            passed |= u128::from(test(&heard)) << note;
            keyboard.note(0, note, 0);
        }
        passed
    }
}

impl KeyResult<'_> {
    pub(super) fn has_music(&self) -> bool {
        !self.opened.is_empty()
    }

    fn keys_down(&self, manual: ManualId) -> impl Iterator<Item = usize> {
        let keys = self.linkage.sounding()[manual].iter().enumerate();
        keys.filter(|&(_, &velocity)| velocity > 0).map(|(key, _)| key)
    }

    /// Whether a stop's pipe for a key opened, be it through another stop that borrows it.
    fn has_pipe(&self, stop: StopId, key: usize) -> bool {
        let pipes = self.organ.stops[stop].pipes_of(key);
        self.opened.iter().any(|(pipe, _)| pipes.contains(pipe))
    }

    /// Whether a stop that is drawn sounds.
    pub(super) fn has_stop(&self, id: StopId) -> bool {
        self.keys_down(self.organ.stops[id].manual).any(|key| self.has_pipe(id, key))
    }

    /// Whether a coupler that is engaged pulled a key down, and that key sounds.
    pub(super) fn came_through(&self, coupler: &Coupler) -> bool {
        let [source, destination] =
            [coupler.source, coupler.destination].map(|id| &self.organ.manuals[id]);
        let pressed = (self.pressed.0 == coupler.source).then_some(self.pressed.1);
        let notes =
            pressed.into_iter().chain(self.keys_down(coupler.source).filter(|_| pressed.is_none()));
        let notes = notes.map(|key| source.first_note + key as i32);
        let keys = notes.filter(|note| coupler.notes.contains(note));
        let mut keys = keys.filter_map(|note| destination.logical_key(note + coupler.shift));
        keys.any(|key| {
            let sounds = |&(_, stop): &(PipeId, StopId)| match self.organ.stops[stop].manual {
                manual if manual == coupler.destination => self.has_pipe(stop, key),
                // It went on through another coupler.
                manual => manual != coupler.source,
            };
            self.linkage.sounding()[coupler.destination][key] > 0 && self.opened.iter().any(sounds)
        })
    }
}
