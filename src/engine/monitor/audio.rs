//! The output itself, in blocks, for analysis that is too long to do on the audio thread.

use rtrb::Producer;

use super::Analysis;

/// A stretch of the output. The audio thread copies it and the editor reads it.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct AudioBlock {
    /// The size and window that [`Frame`](super::Frame)s had at its end.
    pub analysis: Analysis,
    /// Audio frames per second.
    pub rate: f32,
    /// Its end, on the clock of [`Frame::end`](super::Frame::end). Lost blocks show as a jump.
    pub end: u64,
    /// The left and the right channel.
    pub channels: [[f32; Self::FRAMES]; 2],
}

impl AudioBlock {
    /// Its length.
    pub const FRAMES: usize = 256;
}

/// Cuts the output into blocks, on the audio thread.
pub(super) struct AudioSender {
    queue: Producer<AudioBlock>,
    /// What is being gathered. Its end is that of the frames so far.
    block: AudioBlock,
    gathered: usize,
}

impl AudioSender {
    pub(super) fn new(queue: Producer<AudioBlock>) -> Self {
        let channels = [[0.0; AudioBlock::FRAMES]; 2];
        let block = AudioBlock { analysis: Analysis::default(), rate: 0.0, end: 0, channels };
        Self { queue, block, gathered: 0 }
    }

    /// Takes channels of one length that begin at `start`. A block that finds the queue full is lost.
    pub(super) fn feed(&mut self, audio: [&[f32]; 2], start: u64, analysis: Analysis, rate: f32) {
        let block = &mut self.block;
        if block.end != start || block.rate != rate {
            self.gathered = 0;
        }
        (block.analysis, block.rate) = (analysis, rate);
        let mut done = 0;
        while done < audio[0].len() {
            let count = (AudioBlock::FRAMES - self.gathered).min(audio[0].len() - done);
            for (channel, audio) in block.channels.iter_mut().zip(audio) {
                channel[self.gathered..][..count].copy_from_slice(&audio[done..][..count]);
            }
            done += count;
            block.end = start + done as u64;
            self.gathered = (self.gathered + count) % AudioBlock::FRAMES;
            if self.gathered == 0 {
                _ = self.queue.push(*block);
            }
        }
    }
}
