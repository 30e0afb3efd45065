//! The audio thread's end of the display: it cuts the output into frames and transforms them.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::link::{MonitorLink, Sending};
use super::{Analysis, KeyUp, Pressures, Status};
use crate::dsp::Mdct;
use crate::engine::Corrections;
use crate::engine::resident::{self, Exclusive};
use crate::organ::PipeId;

const STATUSES_PER_SECOND: f32 = 60.0;

/// Takes the engine's output. No method allocates, frees or locks.
pub struct Tap {
    link: Arc<MonitorLink>,
    queues: Exclusive<Sending>,
    /// By [`Analysis::index`]: the transform, and the factor that brings a full-scale sine to 1.
    plans: Vec<(Mdct, f32)>,
    analysis: Analysis,
    /// What the gathered audio is for.
    gathering: (Analysis, f32),
    audio: [Box<[f32]>; 2],
    gathered: usize,
    fed: u64,
    /// Since the last status: the highest sample of each channel, and the frames.
    peak: [f32; 2],
    unreported: usize,
}

impl Tap {
    pub(super) fn new(link: Arc<MonitorLink>, queues: Sending) -> Self {
        let scaled = |mdct: Mdct| {
            let scale = 2.0 / mdct.window().iter().sum::<f32>();
            (mdct, scale)
        };
        Self {
            gathering: (Analysis::default(), 0.0),
            analysis: Analysis::default(),
            link,
            queues: Exclusive::new(queues),
            plans: Analysis::plans().map(scaled).collect(),
            audio: [(); 2].map(|()| resident::filled(0.0, 2 * Analysis::MAX_SIZE).into()),
            gathered: 0,
            fed: 0,
            peak: [0.0; 2],
            unreported: 0,
        }
    }

    /// Whether the view is watching.
    pub fn is_watched(&self) -> bool {
        self.link.watching.load(Relaxed)
    }

    /// Chooses the size and window of the frames to come.
    pub fn set_analysis(&mut self, analysis: Analysis) {
        self.analysis = analysis;
    }

    /// Takes the next block, of any length. Unwatched, it only counts the frames.
    pub fn feed(&mut self, left: &[f32], right: &[f32], rate: f32) {
        let (start, length) = (self.fed, left.len().min(right.len()));
        self.fed += length as u64;
        if !self.is_watched() {
            self.gathered = 0;
            return;
        }
        if self.link.wants_audio.load(Relaxed) {
            let audio = [&left[..length], &right[..length]];
            self.queues.get().audio.feed(audio, start, self.analysis, rate);
        }
        self.unreported += length;
        for (peak, block) in self.peak.iter_mut().zip([left, right]) {
            *peak = block.iter().fold(*peak, |peak, sample| peak.max(sample.abs()));
        }
        let wanted = (self.analysis, rate);
        if self.gathering != wanted {
            (self.gathering, self.gathered) = (wanted, 0);
        }
        let size = wanted.0.size();
        let mut done = 0;
        while done < length {
            let count = (2 * size - self.gathered).min(length - done);
            for (audio, block) in self.audio.iter_mut().zip([left, right]) {
                audio[self.gathered..][..count].copy_from_slice(&block[done..][..count]);
            }
            done += count;
            self.gathered += count;
            if self.gathered == 2 * size {
                self.send(start + done as u64);
                for audio in &mut self.audio {
                    audio.copy_within(size..2 * size, 0);
                }
                self.gathered = size;
            }
        }
    }

    /// When a status is due, lets `fill` complete it and the pressures, given the pipe that the view follows.
    pub(in crate::engine) fn report(
        &mut self,
        fill: impl FnOnce(&mut Status, &mut Pressures, Option<PipeId>),
    ) {
        if self.unreported as f32 * STATUSES_PER_SECOND > self.gathering.1 {
            let peak = std::mem::take(&mut self.peak);
            let mut status = Status { at: self.fed, peak, ..Status::default() };
            let mut pressures = Pressures::default();
            fill(&mut status, &mut pressures, self.link.followed());
            _ = self.queues.get().statuses.push(status);
            _ = self.queues.get().pressures.push(pressures);
            // What is over counts towards the next, or their pace would depend on rate and block.
            self.unreported %= ((self.gathering.1 / STATUSES_PER_SECOND) as usize).max(1);
        }
    }

    pub(in crate::engine) fn count(&mut self, corrections: Corrections, losses: [u64; 2]) {
        for (shared, it) in self.link.losses.iter().zip(losses) {
            shared.store(it, Relaxed);
        }
        let counts = [corrections.key_ups(), corrections.missed];
        for (shared, it) in self.link.corrections.iter().zip(counts) {
            shared.store(it, Relaxed);
        }
    }

    /// Reports a key-up that is heard `delay` frames after what has been fed.
    pub(in crate::engine) fn key_up(&mut self, key_up: KeyUp, delay: i64) {
        _ = self
            .queues
            .get()
            .key_ups
            .push(KeyUp { at: self.fed.saturating_add_signed(delay), ..key_up });
    }

    /// Transforms the gathered window, unless the view has left no frame to put it in.
    fn send(&mut self, end: u64) {
        let Ok(mut frame) = self.queues.get().spare.pop() else { return };
        (frame.analysis, frame.rate) = self.gathering;
        frame.end = end;
        let (mdct, scale) = &mut self.plans[frame.analysis.index()];
        for (channel, audio) in self.audio.iter().enumerate() {
            frame.fill(channel, &audio[..self.gathered], mdct, *scale);
        }
        drop(self.queues.get().filled.push(frame));
    }
}
