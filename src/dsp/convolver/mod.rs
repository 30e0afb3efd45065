//! Stereo convolution with no latency. Once built it is fit for the audio thread.
//!
//! The first taps are summed directly, and the rest by FFT in partitions of growing size. A stage
//! starts two of its partitions into the response, so it has the time of one to spread its work over.
//! Time is counted from the start, so the result does not depend on the size of the blocks.

mod stage;

use self::stage::PartitionStage;
use super::vector::widest;

/// The taps that are summed directly, and the frames between two rounds of work.
const TICK: usize = 64;
/// The partitions of each stage, and its first tap. The first stage does all its work at once.
const STAGES: [(usize, usize); 3] = [(TICK, TICK), (512, 1024), (8192, 16_384)];

/// The way from one channel of the input to one of the output.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Path {
    /// 0 is left and 1 right.
    pub from: usize,
    /// Likewise.
    pub to: usize,
    /// The impulse response.
    pub taps: Vec<f32>,
}

impl Path {
    /// Any channel above 0 is the right.
    pub fn new(from: usize, to: usize, taps: Vec<f32>) -> Self {
        Self { from: from.min(1), to: to.min(1), taps }
    }
}

/// Convolves two channels with up to one response for each way between them.
pub struct Convolver {
    direct: Vec<Path>,
    /// The input of the last tick, and of this one so far.
    recent: [[f32; 2 * TICK]; 2],
    stages: Vec<PartitionStage>,
    frame: usize,
    frames: usize,
}

impl Convolver {
    /// Transforms the responses.
    pub fn new(paths: &[Path]) -> Self {
        let frames = paths.iter().map(|path| path.taps.len()).max().unwrap_or(0);
        let head = |path: &Path| {
            Path::new(path.from, path.to, path.taps.iter().take(TICK).copied().collect())
        };
        let ends = STAGES.iter().skip(1).map(|&(_, first)| first).chain([frames]);
        let stages = STAGES.iter().zip(ends).filter(|&(&(_, first), _)| first < frames);
        Self {
            direct: paths.iter().map(head).collect(),
            recent: [[0.0; _]; 2],
            stages: stages
                .map(|(&(size, first), end)| {
                    PartitionStage::new(paths, size, first..end.min(frames))
                })
                .collect(),
            frame: 0,
            frames,
        }
    }

    /// The length of the longest response.
    pub fn frames(&self) -> usize {
        self.frames
    }

    /// Forgets all input, in a time that does not grow with the response.
    pub fn reset(&mut self) {
        (self.recent, self.frame) = ([[0.0; _]; 2], 0);
        for stage in &mut self.stages {
            stage.reset();
        }
    }

    /// Replaces audio of any one length with its convolution.
    pub fn process(&mut self, [mut left, mut right]: [&mut [f32]; 2]) {
        while let frames @ 1.. = left.len().min(right.len()).min(TICK - self.frame % TICK) {
            let (now, later) = (left.split_at_mut(frames), right.split_at_mut(frames));
            widest(
                #[inline(always)]
                || self.within_tick([now.0, later.0]),
            );
            (left, right) = (now.1, later.1);
        }
    }

    #[inline(always)]
    fn within_tick(&mut self, mut audio: [&mut [f32]; 2]) {
        let (frames, at) = (audio[0].len(), TICK + self.frame % TICK);
        for (channel, audio) in audio.iter_mut().enumerate() {
            self.recent[channel][at..][..frames].copy_from_slice(audio);
            audio.fill(0.0);
            for stage in &mut self.stages {
                stage.exchange(channel, self.frame, &self.recent[channel][at..][..frames], audio);
            }
        }
        for Path { from, to, taps } in &self.direct {
            for (delay, tap) in taps.iter().enumerate() {
                let input = &self.recent[*from][at - delay..][..frames];
                for (out, sample) in audio[*to].iter_mut().zip(input) {
                    *out += tap * sample;
                }
            }
        }
        self.frame += frames;
        if self.frame.is_multiple_of(TICK) {
            for recent in &mut self.recent {
                recent.copy_within(TICK.., 0);
            }
            for stage in &mut self.stages {
                stage.tick(self.frame);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::testing::noise;

    #[test]
    fn it_is_within_120_db_of_the_defining_sum_at_any_block_size_and_after_a_reset() {
        let input = [noise(60_000, 1), noise(60_000, 2)];
        for length in [1, 64, 65, 1025, 16_384, 35_001] {
            let paths = [(0, 0), (0, 1), (1, 1)]
                .map(|(from, to)| Path::new(from, to, noise(length, (3 + from + to) as u64)));
            let mut convolver = Convolver::new(&paths);
            let [first, others @ ..] = [128, 37, 5000].map(|block| {
                let [mut left, mut right] = input.clone();
                convolver.reset();
                for it in left.chunks_mut(block).zip(right.chunks_mut(block)) {
                    convolver.process(it.into());
                }
                [left, right]
            });
            assert!(others.iter().all(|other| *other == first));
            let (mut error, mut power) = (0.0, 0.0);
            for (to, frame) in (0..60_000).step_by(311).flat_map(|frame| [(0, frame), (1, frame)]) {
                let terms = paths
                    .iter()
                    .filter(|path| path.to == to)
                    .flat_map(|path| path.taps.iter().zip(input[path.from][..=frame].iter().rev()));
                let exact: f64 =
                    terms.map(|(&tap, &sample)| f64::from(tap) * f64::from(sample)).sum();
                (error, power) =
                    (error + (f64::from(first[to][frame]) - exact).powi(2), power + exact * exact);
            }
            assert!(error < 1e-12 * power, "{length} taps: {error} of {power}");
        }
    }
}
