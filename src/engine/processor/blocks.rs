//! Cuts the host's blocks at spans and at whatever else is due, and fills them.

use super::Engine;
use crate::engine::SPAN;
use crate::engine::action::keyboard::Keyboard;
use crate::engine::denormals::flushed;
use crate::engine::monitor::Tap;

impl Engine {
    /// Overwrites the left and right channel of each output, which all have one length.
    pub fn process(&mut self, outputs: &mut [[&mut [f32]; 2]]) {
        self.advance(outputs, usize::MAX);
        flushed(|| self.write(outputs));
        self.written = 0;
    }

    /// Runs up to a frame of a block that [`process`](Self::process) is to complete, with the same
    /// outputs. An event at that frame then costs only the voices that it touches, whereas a block
    /// that is processed in two parts costs all voices twice. A new gain or resynthesis may apply up
    /// to a span early.
    pub fn advance(&mut self, outputs: &mut [[&mut [f32]; 2]], frame: usize) {
        let end =
            outputs.iter().flatten().map(|channel| channel.len()).min().unwrap_or(0).min(frame);
        flushed(|| {
            while let wanted @ 1.. = end.saturating_sub(self.written + self.passed) {
                if self.pass(wanted) {
                    self.write(outputs);
                }
            }
        });
    }

    /// Lets as many of `wanted` frames pass as can before something is due. Returns whether they
    /// must be written before any more pass.
    fn pass(&mut self, wanted: usize) -> bool {
        let watched = self.tap.as_ref().is_some_and(Tap::is_watched);
        if let Some(instrument) = &mut self.current {
            instrument.watch(watched);
        }
        let mut frames = wanted.min(SPAN - self.passed).min(self.lift_overdue_keys());
        for (slot, keyboard) in
            [(&mut self.current, &self.keyboard), (&mut self.leaving, &Keyboard::UP)]
        {
            frames =
                slot.as_mut().map_or(frames, |instrument| instrument.prepare(keyboard).min(frames));
        }
        self.overlaps.advance(frames);
        self.passed += frames;
        let instruments = self.current.iter_mut().chain(&mut self.leaving);
        instruments.fold(self.passed == SPAN, |is_due, instrument| instrument.pass(frames) | is_due)
    }

    /// Puts the sound of the frames that have passed into the outputs.
    fn write(&mut self, outputs: &mut [[&mut [f32]; 2]]) {
        let frames @ 1.. = std::mem::take(&mut self.passed) else { return };
        self.render(frames);
        for (index, output) in outputs.iter_mut().enumerate() {
            for (side, channel) in output.iter_mut().enumerate() {
                let mixed = self.mix.get(index).map_or(&[0.0; SPAN], |block| &block[side]);
                channel[self.written..][..frames].copy_from_slice(&mixed[..frames]);
            }
        }
        self.written += frames;
    }

    fn render(&mut self, frames: usize) {
        for channel in self.mix.iter_mut().flatten() {
            channel[..frames].fill(0.0);
        }
        for instrument in self.current.iter_mut().chain(&mut self.leaving) {
            instrument.render(&self.workers, &mut self.mix, frames);
        }
        self.output.process(&mut self.mix, frames);
        self.show(frames);
    }

    /// Feeds the display the sum of the outputs.
    fn show(&mut self, frames: usize) {
        let Some(tap) = &mut self.tap else { return };
        let mut sum = [[0.0; SPAN]; 2];
        for block in self.mix.iter().filter(|_| tap.is_watched()) {
            for (sum, sample) in sum.as_flattened_mut().iter_mut().zip(block.as_flattened()) {
                *sum += sample;
            }
        }
        tap.feed(&sum[0][..frames], &sum[1][..frames], self.config.rate);
        if let Some(instrument) = self.current.as_mut().filter(|_| tap.is_watched()) {
            instrument.report(tap, self.settings.latency());
        }
    }
}
