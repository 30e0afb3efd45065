//! Passes the cues of a score to the console and the engine, by the same router as the plugin.

use super::midi::Cue;
use super::silence::SilenceWatch;
use crate::control::midi::{MidiHub, MidiRouter, MidiWiring};
use crate::control::{Console, LampMessage};
use crate::engine::{Engine, Event};

pub(super) struct Performer<'a> {
    console: &'a Console,
    router: MidiRouter,
    hub: &'a MidiHub,
    pub listener: SilenceWatch<'a>,
    /// The counts of changes to the console and to its voicing that the engine has followed.
    followed: Option<u64>,
    trims: Option<u64>,
    rate: f64,
    /// What the lamps have been sent, by the second.
    pub lamps: Vec<(f64, Vec<u8>)>,
}

impl<'a> Performer<'a> {
    pub(super) fn new(
        console: &'a Console,
        mut router: MidiRouter,
        hub: &'a MidiHub,
        listener: SilenceWatch<'a>,
        rate: u32,
    ) -> Self {
        router.set_rate(rate as f32);
        Self {
            console,
            router,
            hub,
            listener,
            followed: None,
            trims: None,
            rate: rate.into(),
            lamps: Vec::new(),
        }
    }

    /// Brings the engine into line with the console.
    pub(super) fn follow(&mut self, engine: &mut Engine) {
        let count = self.console.change_count();
        if self.followed.replace(count) != Some(count) {
            self.console.drive(engine, &mut self.trims);
        }
    }

    /// Comes to a frame. To the router, the whole piece is one block.
    pub(super) fn advance(&mut self, frame: u64) {
        let mut send =
            |it: LampMessage| self.lamps.push((it.frame as f64 / self.rate, it.bytes.to_vec()));
        self.router.advance(
            frame as usize,
            &MidiWiring::new(self.hub, Some(self.console)),
            &mut send,
        );
    }

    /// The events of a recording by GrandOrgue go straight to the engine.
    pub(super) fn perform(&mut self, cue: &Cue, is_recording: bool, engine: &mut Engine) {
        let mut play = |event: Event| {
            engine.handle_routed(event);
            if let Some(instrument) = engine.instrument() {
                self.listener.hear(event, instrument);
            }
        };
        match (cue, cue.input()) {
            (&Cue::Move(part, motion), _) => self.console.work(part, motion),
            (&Cue::Event(event), _) if is_recording => play(event),
            (_, Some(input)) => {
                self.router.take(input, &MidiWiring::new(self.hub, Some(self.console)), &mut play)
            }
            (_, None) => {}
        }
        self.follow(engine);
    }
}
