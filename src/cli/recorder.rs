//! Plays a score through an engine into a WAV file.

use std::fs::File;
use std::io::BufWriter;
use std::time::Instant;

use hound::{SampleFormat, WavSpec, WavWriter};

use super::midi::Score;
use super::pacing::{LateBlocks, Pacer};
use super::performer::Performer;
use crate::engine::{CHANNELS, Corrections, Engine, Event, SPAN};
use crate::sample::stream::ChunkPool;

/// Stereo float frames that fit the 32-bit size of a WAV file.
pub(super) const MAX_FRAMES: u64 = (u32::MAX as u64 - 100) / 8;

#[derive(Default)]
pub(super) struct Summary {
    pub frames: u64,
    pub peak: f32,
    pub corrections: Corrections,
    pub silenced_samples: u64,
    pub most_voices: usize,
    pub tails_taken: u64,
    pub late_voices: u64,
    pub late_blocks: LateBlocks,
    /// The most bytes that were streamed in any second.
    pub busiest_second: u64,
}

pub(super) struct Recorder {
    engine: Engine,
    writer: WavWriter<BufWriter<File>>,
    block: [Vec<f32>; 2],
    /// Frames processed, of which the first `latency` are not written.
    now: u64,
    summary: Summary,
    /// If blocks keep time.
    pacer: Option<Pacer>,
    /// What had been streamed when this second began.
    streamed: u64,
}

impl Recorder {
    pub(super) fn new(engine: Engine, file: File, rate: u32, block: usize) -> hound::Result<Self> {
        let spec = WavSpec {
            channels: 2,
            sample_rate: rate,
            bits_per_sample: 32,
            sample_format: SampleFormat::Float,
        };
        let block = [(); 2].map(|()| vec![0.0; block]);
        Ok(Self {
            engine,
            writer: WavWriter::new(BufWriter::with_capacity(1 << 18, file), spec)?,
            block,
            now: 0,
            summary: Summary::default(),
            pacer: None,
            streamed: ChunkPool::shared().usage().read,
        })
    }

    /// Paces the blocks by the clock from now on, as a live host does.
    pub(super) fn keep_time(&mut self) {
        self.engine.set_live(true);
        self.pacer = Some(Pacer::new(Instant::now(), self.writer.spec().sample_rate));
    }

    pub(super) fn record(
        mut self,
        score: &Score,
        performer: &mut Performer,
    ) -> hound::Result<Summary> {
        let rate = f64::from(self.writer.spec().sample_rate);
        performer.follow(&mut self.engine);
        for (seconds, cue) in &score.events {
            self.run_until((seconds * rate).round() as u64)?;
            performer.advance(self.now);
            performer.perform(cue, score.is_recording, &mut self.engine);
        }
        self.run_until((score.seconds * rate).round() as u64)?;
        for channel in 0..CHANNELS as u8 {
            for number in [121, 123] {
                self.engine.handle_routed(Event::Controller { channel, number, value: 0 });
            }
        }
        self.ring_out()?;
        if self.engine.voices() > 0 {
            self.run_until(self.now + self.engine.room_frames() as u64)?;
        }
        // What is left, such as a blower, would never end.
        self.engine.handle(Event::Panic);
        self.ring_out()?;
        self.run_until(self.now + self.engine.latency() as u64)?;
        self.write((self.now % self.block[0].len() as u64) as usize)?;
        self.summary.late_voices = self.engine.instrument().map_or(0, |it| it.late_voices());
        self.summary.tails_taken = self.engine.instrument().map_or(0, |it| it.tails_taken());
        self.summary.silenced_samples = self.engine.silenced_samples();
        self.summary.corrections =
            self.engine.instrument().map(|it| it.corrections()).unwrap_or_default();
        self.summary.late_blocks = self.pacer.map(|it| it.late).unwrap_or_default();
        self.writer.finalize()?;
        Ok(self.summary)
    }

    fn ring_out(&mut self) -> hound::Result<()> {
        loop {
            self.run_until((self.now + 1).next_multiple_of(SPAN as u64))?;
            if !self.engine.is_ringing() {
                return Ok(());
            }
        }
    }

    /// Processes up to a frame, in blocks that fall where a host's would.
    fn run_until(&mut self, end: u64) -> hound::Result<()> {
        let length = self.block[0].len() as u64;
        while self.now < end {
            let (start, [left, right]) = (self.now - self.now % length, &mut self.block);
            self.now = end.min(start + length).min((self.now + 1).next_multiple_of(SPAN as u64));
            self.engine.advance(&mut [[left, right]], (self.now - start) as usize);
            self.summary.most_voices = self.summary.most_voices.max(self.engine.voices());
            if self.now == start + length {
                self.write(length as usize)?;
            }
        }
        Ok(())
    }

    /// Completes the block, which has come to so many frames.
    fn write(&mut self, frames: usize) -> hound::Result<()> {
        let is_whole = frames == self.block[0].len();
        let [left, right] = self.block.each_mut().map(|channel| &mut channel[..frames]);
        self.engine.process(&mut [[left, right]]);
        let rate = u64::from(self.writer.spec().sample_rate);
        // A last block that is not whole has had less time than a host would give it.
        let pacer = self.pacer.as_mut().filter(|_| is_whole);
        let next = pacer.map(|pacer| pacer.finish(self.now, Instant::now()));
        let streamed = ChunkPool::shared().usage().read;
        self.summary.busiest_second = self.summary.busiest_second.max(streamed - self.streamed);
        if self.now % rate < frames as u64 {
            self.streamed = streamed;
        }
        let early =
            (self.engine.latency() as u64).saturating_sub(self.now - frames as u64) as usize;
        for (&left, &right) in left.iter().zip(right.iter()).skip(early) {
            self.writer.write_sample(left)?;
            self.writer.write_sample(right)?;
            self.summary.peak = self.summary.peak.max(left.abs()).max(right.abs());
            self.summary.frames += 1;
            if self.summary.frames >= MAX_FRAMES {
                let cause = "the sound outgrew the 4 GB that a WAV file holds";
                return Err(std::io::Error::other(cause).into());
            }
        }
        if let Some(next) = next {
            std::thread::sleep(next.saturating_duration_since(Instant::now()));
        }
        Ok(())
    }
}
