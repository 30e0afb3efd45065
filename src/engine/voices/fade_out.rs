//! Fades out the voices of pipes, from the frame that time has reached.

use super::{Envelope, VoiceRole, Voices};
use crate::organ::PipeId;

impl Voices {
    /// Fades out a pipe's held voice.
    pub(in crate::engine) fn let_go(&mut self, pipe: PipeId, frames: u32) {
        self.let_go_braking(pipe, frames, None);
    }

    /// The same, while it also glides to a gain over some frames.
    pub(in crate::engine) fn let_go_braking(
        &mut self,
        pipe: PipeId,
        frames: u32,
        brake: Option<(f32, u32)>,
    ) {
        let Some(voice) = self.held[pipe].take().and_then(|id| self.touch(id)) else { return };
        voice.role = VoiceRole::Leaving;
        if !voice.envelope.is_rising() {
            voice.envelope.fade_out(0, frames);
            if let Some((gain, frames)) = brake {
                voice.envelope.glide(gain, frames);
            }
            return;
        }
        // It is still crossing over from another, and the two must go on adding up to one.
        self.change(pipe, |role| matches!(role, VoiceRole::Leaving), |it| it.hand_over(frames));
    }

    /// Fades out all that no key holds of some pipes.
    pub(in crate::engine) fn cut_tails(&mut self, is_chosen: impl Fn(PipeId) -> bool, frames: u32) {
        for pipe in self.held.ids().filter(|&pipe| is_chosen(pipe)) {
            self.cut_loose(pipe, frames);
        }
        self.tails.fade_out(is_chosen, self.passed.len(), frames, self.span.waits);
    }

    /// The same for one pipe, but for its summed tails. A percussive pipe has none.
    pub(in crate::engine) fn cut_loose(&mut self, pipe: PipeId, frames: u32) {
        self.change(
            pipe,
            |role| !matches!(role, VoiceRole::Held { .. }),
            |it| it.fade_out(0, frames),
        );
    }

    /// Fades out a pipe's percussive attacks, and leaves its releases alone.
    pub(in crate::engine) fn damp(&mut self, pipe: PipeId, frames: u32) {
        self.change(pipe, |role| matches!(role, VoiceRole::Struck), |it| it.fade_out(0, frames));
    }

    /// Changes those voices of a pipe that are chosen.
    fn change(
        &mut self,
        pipe: PipeId,
        is_chosen: impl Fn(&VoiceRole) -> bool,
        change: impl Fn(&mut Envelope),
    ) {
        let mut next = self.pool.newest(pipe);
        while let Some(id) = next {
            if self.pool.get(id).is_some_and(|voice| is_chosen(&voice.role))
                && let Some(voice) = self.touch(id)
            {
                change(&mut voice.envelope);
            }
            next = self.pool.older(id);
        }
    }
}
