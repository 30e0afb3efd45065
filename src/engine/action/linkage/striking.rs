//! Which pipes a key-down strikes although they have wind already. The audio thread runs this.
//!
//! The sustain pedal or another voice on the same key does not spare a pipe the new stroke. A finger
//! on another key does: a pipe that two keys reach sounds once.

use super::{Linkage, Valve};
use crate::engine::Settings;
use crate::engine::action::keyboard::{KeyPress, Keyboard};
use crate::organ::{Definition, PipeId, StopAction, StopId};

impl Linkage {
    /// Reports the pipes of `stops` that a key strikes, once `update` has seen it go down.
    pub(in crate::engine) fn strike(
        &mut self,
        organ: &Definition,
        keyboard: &Keyboard,
        settings: &Settings,
        press: KeyPress,
        stops: &[StopId],
        mut report: impl FnMut(PipeId, Valve),
    ) {
        self.trace(organ, [press].into_iter());
        self.coupling.strike(self.seconds);
        self.each_traced_pipe(organ, stops, |linkage, pipe, opener| {
            if linkage.pallets[pipe].opener.replace(opener).is_none() {
                linkage.touched.push(pipe);
            }
        });
        if self.touched.is_empty() {
            return;
        }
        let fingers = keyboard.fingered(&organ.manuals, settings);
        self.trace(
            organ,
            fingers.filter(|other| (other.manual, other.key) != (press.manual, press.key)),
        );
        self.each_traced_pipe(organ, stops, |linkage, pipe, _| linkage.pallets[pipe].opener = None);
        for pipe in self.touched.drain(..) {
            if let Some((velocity, stop)) = self.pallets[pipe].opener.take() {
                report(pipe, Valve::Strikes { velocity, stop });
            }
        }
    }

    /// Works out which keys some of those that are down pull with them.
    fn trace(&mut self, organ: &Definition, presses: impl Iterator<Item = KeyPress>) {
        self.coupling.begin(&mut self.traced);
        for press in presses {
            self.coupling.press(organ, &self.switches, press, &mut self.traced);
        }
        self.coupling.pass_extremes(organ, &mut self.traced);
    }

    fn each_traced_pipe(
        &mut self,
        organ: &Definition,
        stops: &[StopId],
        mut visit: impl FnMut(&mut Self, PipeId, (u8, StopId)),
    ) {
        for &id in stops {
            let stop = &organ.stops[id];
            let (StopAction::Keys(keys), true) = (&stop.action, self.drawn[id]) else { continue };
            for (pipes, velocity) in keys.iter().zip(self.traced[stop.manual]) {
                for &pipe in pipes.iter().filter(|_| velocity > 0) {
                    visit(self, pipe, (velocity, id));
                }
            }
        }
    }
}
