//! Tells the host of the editor's moves, so that its lanes replay them. It runs on the editor's thread.
//!
//! A host keeps only changes of value, and often just the last of a block. So every control that
//! moves is sent, whatever moved it. If its lane reads that value already, because MIDI or another
//! lane has moved it since, the lane makes a detour through another value, in a block of its own.

mod parameters;

use std::sync::atomic::Ordering::{Acquire, Relaxed};
use std::sync::{MutexGuard, PoisonError};

use nice_plug::prelude::PluginApi;

use super::Session;
use crate::control::console::Console;
use crate::organ::{ControlId, EnclosureId};

/// After this many blocks have ended, one of them has begun since a value was sent.
const BLOCKS_APART: u64 = 2;
/// A pedal's detour, as a share of its travel: too little to hear, or to reach another step.
const NUDGE: f32 = 0.001;

/// A part of the console whose moves a host records.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Lane {
    Switch(ControlId),
    Mute(EnclosureId),
    Swell(EnclosureId),
    Crescendo,
    Step,
    Level,
}

impl Lane {
    /// All but the step, whose lane would draw its stops.
    pub(super) fn all(console: &Console) -> impl Iterator<Item = Self> {
        let organ = console.definition();
        let pedals = organ.enclosures.ids().flat_map(|id| [Self::Swell(id), Self::Mute(id)]);
        organ.controls.ids().map(Self::Switch).chain(pedals).chain([Self::Crescendo, Self::Level])
    }

    /// Where it stands: from 0 to 1, or the number of the step or the memory level.
    pub(super) fn position(self, console: &Console) -> f32 {
        match self {
            Self::Switch(id) => console.is_drawn(id).into(),
            Self::Mute(id) => console.is_muted(id).into(),
            Self::Swell(id) => console.swell(id),
            Self::Crescendo => console.crescendo(),
            Self::Step => console.step() as f32,
            Self::Level => console.level() as f32,
        }
    }

    /// Whether to send a position again would move nothing.
    fn is_still_at(self, console: &Console, position: f32) -> bool {
        let is_as_stored =
            || console.step_states(console.step()).all(|(id, on)| console.is_drawn(id) == on);
        (self.position(console) - position).abs() <= 2.0 * NUDGE
            && (self != Self::Step || is_as_stored())
    }
}

/// The two values of a move that a lane has already.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Leg {
    Detour,
    Arrival,
}

struct Repeat {
    lane: Lane,
    position: f32,
    next: Leg,
    /// The count of blocks from which that may be sent.
    due: u64,
    /// That of the console.
    load: u64,
}

/// What the host has yet to be told.
#[derive(Default)]
pub(super) struct LaneRecorder {
    repeats: Vec<Repeat>,
    /// The load whose user knows that it has more parts than there are parameters.
    warned: Option<u64>,
}

impl Session {
    /// The host may call back, so it is never told anything under this lock.
    fn lanes(&self) -> MutexGuard<'_, LaneRecorder> {
        self.lanes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Sends a move that the console has made.
    pub(super) fn record(&self, console: &Console, lane: Lane, position: f32) {
        // A stand-in's parts are not those of the organ that is on its way.
        if self.link.awaited.load(Acquire) {
            return;
        }
        self.lanes().repeats.retain(|it| it.lane != lane);
        self.ignore_echo(console, lane, false);
        match self.reads(console, lane, position) {
            None => self.warn_of_unrecorded(console),
            Some(false) => self.send(console, lane, position, Leg::Arrival),
            // Its detour is heard, so it is made only once.
            Some(true) if matches!(lane, Lane::Mute(_)) => self.detour(console, lane, position),
            Some(true) => {
                // A host that keeps both has the move on time; any other has it a little later.
                self.send(console, lane, position, Leg::Detour);
                self.send(console, lane, position, Leg::Arrival);
                self.repeat_later(console, lane, position, Leg::Detour);
            }
        }
    }

    fn detour(&self, console: &Console, lane: Lane, position: f32) {
        self.ignore_echo(console, lane, true);
        self.send(console, lane, position, Leg::Detour);
        self.repeat_later(console, lane, position, Leg::Arrival);
    }

    fn repeat_later(&self, console: &Console, lane: Lane, position: f32, next: Leg) {
        let due = self.link.blocks.load(Relaxed) + BLOCKS_APART;
        self.lanes().repeats.push(Repeat { lane, position, next, due, load: console.load });
    }

    fn is_due(&self, repeat: &Repeat) -> bool {
        let is_held = self.pedal(repeat.lane).is_some_and(|(_, moved)| moved.is_held());
        repeat.due <= self.link.blocks.load(Relaxed) && !is_held
    }

    /// Whether [`send_repeats`](Self::send_repeats) has anything to do.
    pub(crate) fn is_repeat_due(&self) -> bool {
        self.lanes().repeats.iter().any(|it| self.is_due(it))
    }

    /// Takes the detours that are under way one value further.
    pub(crate) fn send_repeats(&self) {
        let due = self.lanes().repeats.extract_if(.., |it| self.is_due(it)).collect();
        self.go_on_with(due);
    }

    /// Leaves no lane on its detour.
    pub(super) fn end_detours(&self) {
        let mut repeats = std::mem::take(&mut self.lanes().repeats);
        repeats.retain(|it| it.next == Leg::Arrival);
        self.go_on_with(repeats);
    }

    fn go_on_with(&self, repeats: Vec<Repeat>) {
        for Repeat { lane, position, next, load, .. } in repeats {
            let Some(console) = self.console() else { return };
            if console.load != load {
                self.link.parameters.heed_mutes_and_step();
                continue;
            }
            self.ignore_echo(&console, lane, false);
            match next {
                _ if !lane.is_still_at(&console, position) => {}
                Leg::Detour => self.detour(&console, lane, position),
                Leg::Arrival => self.send(&console, lane, position, Leg::Arrival),
            }
        }
    }

    fn warn_of_unrecorded(&self, console: &Console) {
        let can_record = self.host().is_some_and(|it| it.plugin_api() != PluginApi::Standalone);
        if can_record && self.lanes().warned.replace(console.load) != Some(console.load) {
            let text = "The host cannot record all of that move: this organ has more controls than \
                Plenum has parameters. Automate a combination or a step for it.";
            self.set_error(Some(text.to_owned()));
        }
    }
}
