//! Moves the valves to match the keys and the registration.

use super::{Instrument, ValveMotion};
use crate::engine::action::keyboard::{Keyboard, NoteOrigin};
use crate::engine::action::linkage::Valve;
use crate::engine::pipes::pipe_note::{PlayContext, Touch};
use crate::engine::pipes::pipework::PREFETCHED_VALVES;
use crate::organ::{Function, ManualId, PipeId, StopAction, TremulantKind};

impl Instrument {
    /// Lets the pipes know of any change of registration, which also ends the silence of a panic.
    pub(in crate::engine) fn catch_up(&mut self, keyboard: &Keyboard) {
        if self.registration_changed {
            self.wake(keyboard);
            self.update(keyboard, ValveMotion::Played);
        }
    }

    /// Cuts off all that no key holds in one division.
    pub(in crate::engine) fn cut_tails(&mut self, division: ManualId) {
        let is_chosen = |id| self.organ.definition.pipes[id].division == division;
        self.pipework.voices.cut_tails(is_chosen, context!(self).cut_frames());
    }

    /// Cuts off everything, as if no key were down. Effect stops return when the organ is played.
    pub(in crate::engine) fn silence(&mut self) {
        self.linkage.effects = false;
        self.update(&Keyboard::UP, ValveMotion::Silently);
        while let Some((pipe, _)) = self.tracker.take_due(u64::MAX) {
            self.pipework.cut(pipe, context!(self));
        }
        self.pipework.voices.cut_tails(|_| true, context!(self).cut_frames());
    }

    /// Ends the silence of the effect stops after a panic.
    pub(in crate::engine) fn wake(&mut self, keyboard: &Keyboard) {
        if !std::mem::replace(&mut self.linkage.effects, true) {
            self.update(keyboard, ValveMotion::Silently);
        }
    }

    /// Moves the valves to match the keys and the registration.
    pub(in crate::engine) fn update(&mut self, keyboard: &Keyboard, motion: ValveMotion) {
        if std::mem::take(&mut self.registration_changed) {
            self.linkage.settle_switches(&self.organ.definition);
            self.follow_sampled_tremulants();
        }
        self.linkage.seconds = self.frame as f64 / f64::from(self.rate);
        self.linkage.update(&self.organ.definition, keyboard, &self.settings, |pipe, valve| {
            self.valves.push((pipe, valve))
        });
        self.move_valves(motion);
    }

    /// Strikes the percussive pipes of a key that has just gone down, if they had wind already.
    pub(in crate::engine) fn strike(
        &mut self,
        keyboard: &Keyboard,
        origin: NoteOrigin,
        note: u8,
        velocity: u8,
    ) {
        let (organ, settings) = (&self.organ.definition, &self.settings);
        let Some(press) = origin.press(note, velocity, &organ.manuals, settings) else { return };
        let report = |pipe, valve| self.valves.push((pipe, valve));
        self.linkage.strike(organ, keyboard, settings, press, &self.percussive_stops, report);
        self.move_valves(ValveMotion::Played);
    }

    pub(super) fn move_valves(&mut self, motion: ValveMotion) {
        for index in 0..self.valves.len() {
            if index.is_multiple_of(PREFETCHED_VALVES) {
                let end = self.valves.len().min(index + PREFETCHED_VALVES);
                self.pipework.prefetch(&self.valves[index..end], context!(self));
            }
            let (pipe, valve) = self.valves[index];
            let delay =
                (self.organ.definition.pipes[pipe].delay_ms * self.rate / 1000.0).round() as u64;
            if delay == 0 {
                self.move_valve(pipe, valve, motion);
            } else if motion == ValveMotion::Silently {
                self.tracker.cancel(pipe);
                self.pipework.choke(pipe, context!(self));
                self.move_valve(pipe, valve, motion);
            } else if let Some((pipe, valve)) = self.tracker.delay(self.frame + delay, pipe, valve)
            {
                self.move_valve(pipe, valve, motion);
            }
        }
        self.valves.clear();
    }

    pub(super) fn move_valve(&mut self, pipe: PipeId, valve: Valve, motion: ValveMotion) {
        let organ = &self.organ.definition;
        if valve == Valve::Closes && self.voiced_by[pipe].is_some_and(|id| self.is_damped(id)) {
            self.pipework.damp(pipe, context!(self));
        }
        match (valve, motion) {
            (Valve::Strikes { .. }, _) if !self.pipework.takes_stroke(pipe, context!(self)) => {}
            (Valve::Opens { velocity, stop: id } | Valve::Strikes { velocity, stop: id }, _) => {
                let stop = &organ.stops[id];
                // Knobs that are out when the organ opens were not pulled just now.
                let is_knob_noise = matches!(stop.action, StopAction::Effect(_))
                    && !matches!(organ.switches[stop.switch].function, Function::Input(_));
                let already_open = stop.is_noise
                    && (motion == ValveMotion::Silently || self.frame == 0 && is_knob_noise);
                self.voiced_by[pipe] = self.control_of_stop[id];
                let tremulant = self.sampled_tremulants[organ.pipes[pipe].windchest];
                let (voicing, trim) = self.voicing_of(pipe);
                let touch = Touch { velocity, voicing, trim, tremulant };
                self.pipework.start(pipe, touch, already_open, context!(self));
            }
            (Valve::Closes, ValveMotion::Played) if self.frame > 0 => {
                self.pipework.stop(pipe, context!(self))
            }
            (Valve::Closes, ValveMotion::Played) => self.pipework.cut(pipe, context!(self)),
            (Valve::Closes, ValveMotion::Silently) => self.pipework.choke(pipe, context!(self)),
        }
    }

    pub(super) fn follow_sampled_tremulants(&mut self) {
        let organ = &self.organ.definition;
        for (id, chest) in organ.windchests.entries() {
            let mut tremulants =
                chest.tremulants.iter().map(|&tremulant| &organ.tremulants[tremulant]);
            let on = tremulants.any(|tremulant| {
                tremulant.kind == TremulantKind::Sampled
                    && self.linkage.switches()[tremulant.switch]
            });
            if std::mem::replace(&mut self.sampled_tremulants[id], on) != on {
                for &pipe in &self.pipes_on[id] {
                    self.pipework.change_tremulant(pipe, on, context!(self));
                }
            }
        }
    }
}
