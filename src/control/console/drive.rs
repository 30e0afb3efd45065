//! From a console to the engine that plays it.

use std::sync::Arc;

use super::Console;
use crate::dsp::resample::Kernel;
use crate::engine::{Engine, Event, Instrument, InstrumentDetails};

impl Console {
    /// It allocates.
    pub(crate) fn instrument(&self) -> Box<Instrument> {
        let (perspectives, wind) = (&self.layout().perspectives, Some(&*self.played.wind));
        let details = InstrumentDetails { outputs: None, perspectives, wind };
        Instrument::with_details(
            Arc::clone(&self.played.organ),
            &self.states(),
            Kernel::fastest(),
            details,
        )
    }

    /// Brings an engine into line with it. `trims` is the engine's own note of the voicing that it has had.
    pub(crate) fn drive(&self, engine: &mut Engine, trims: &mut Option<u64>) {
        let step = self.crescendo_step();
        for id in self.drawn.ids() {
            engine.handle(Event::Control(id, self.is_drawn(id)));
            engine.handle(Event::Add(id, self.is_in_crescendo(step, id)));
            engine.handle(Event::Damp(id, self.is_damped(id)));
            let voicing = self.voicing(id);
            if engine.instrument().is_some_and(|playing| playing.voicing()[id] != voicing) {
                engine.handle(Event::Voice(id, voicing));
            }
        }
        for id in self.swell.ids() {
            engine.handle(Event::Swell(id, self.swell(id)));
            engine.handle(Event::Mute(id, self.is_muted(id)));
        }
        for id in self.definition().tremulants.ids() {
            engine.voice_tremulant(id, self.tremulant_voicing(id));
        }
        self.each_trim(trims, |pipe, trim| engine.trim(pipe, trim));
    }
}
