//! The output at one setting of the resynthesis: analysis, gains, synthesis and overlap-add.

use super::curve::voicing_db;
use super::history::InputHistory;
use crate::dsp::Mdct;
use crate::dsp::gain_of;
use crate::engine::resident;
use crate::engine::settings::analysis::Analysis;

/// The transforms and working memory that the lanes share.
pub(super) struct Transforms {
    plans: Vec<Mdct>,
    input: Vec<f32>,
    coefficients: Vec<f32>,
    outputs: [Vec<f32>; 2],
}

impl Transforms {
    pub(super) fn new() -> Self {
        let frame = || resident::filled(0.0, 2 * Analysis::MAX_SIZE);
        let plans = Analysis::plans().collect();
        Self { plans, input: frame(), coefficients: frame(), outputs: [frame(), frame()] }
    }
}

pub(super) struct TransformPath {
    /// `None` passes the input by.
    pub(super) analysis: Option<Analysis>,
    /// For each channel: the hop that is being played, then the overlap for the next.
    channels: Vec<Vec<f32>>,
    gains: Vec<f32>,
    /// What `gains` were made for.
    tabulated: Option<(usize, [f32; 8])>,
    rate: f32,
}

impl TransformPath {
    pub(super) fn new(channels: usize, rate: f32) -> Self {
        Self {
            analysis: None,
            channels: vec![resident::filled(0.0, 2 * Analysis::MAX_SIZE); channels],
            gains: resident::filled(0.0, Analysis::MAX_SIZE),
            tabulated: None,
            rate,
        }
    }

    /// Takes up a setting as if it had always had it.
    pub(super) fn start(
        &mut self,
        analysis: Option<Analysis>,
        history: &InputHistory,
        bands_db: &[f32; 8],
        transforms: &mut Transforms,
    ) {
        self.analysis = analysis;
        if let Some(analysis) = analysis {
            let (size, now) = (analysis.size() as i64, history.frames());
            for end in [now - now % size - size, now - now % size] {
                self.hop(analysis, end, history, bands_db, transforms);
            }
        }
    }

    /// Transforms a frame if the input has just completed one.
    pub(super) fn advance(
        &mut self,
        history: &InputHistory,
        bands_db: &[f32; 8],
        transforms: &mut Transforms,
    ) {
        let now = history.frames();
        if let Some(analysis) = self.analysis.filter(|analysis| now % analysis.size() as i64 == 0) {
            self.hop(analysis, now, history, bands_db, transforms);
        }
    }

    /// Replaces the input from frame `now` on, within one hop, with the output.
    pub(super) fn play(&self, channel: usize, now: i64, audio: &mut [f32]) {
        if let Some(analysis) = self.analysis {
            let at = now as usize % analysis.size();
            audio.copy_from_slice(&self.channels[channel][at..at + audio.len()]);
        }
    }

    /// Gains that differ from bin to bin keep the MDCT's aliases from cancelling between frames.
    /// The MDST's aliases are the same but opposite, so the mean of the two has none.
    fn hop(
        &mut self,
        analysis: Analysis,
        end: i64,
        history: &InputHistory,
        bands_db: &[f32; 8],
        transforms: &mut Transforms,
    ) {
        let size = analysis.size();
        self.tabulate(size, bands_db);
        let Transforms { plans, input, coefficients, outputs: [cosine, sine] } = transforms;
        let (mdct, coefficients) = (&mut plans[analysis.index()], &mut coefficients[..size]);
        let [input, cosine, sine] = [input, cosine, sine].map(|frame| &mut frame[..2 * size]);
        let shape = |coefficients: &mut [f32]| {
            for (value, gain) in coefficients.iter_mut().zip(&self.gains) {
                *value *= gain;
            }
        };
        for (channel, output) in self.channels.iter_mut().enumerate() {
            history.read(channel, end, input);
            output.copy_within(size..2 * size, 0);
            output[size..2 * size].fill(0.0);
            // Seven of eight outputs are often silent.
            if input.iter().all(|&sample| sample == 0.0) {
                continue;
            }
            mdct.forward(input, coefficients);
            shape(coefficients);
            mdct.inverse(coefficients, cosine);
            mdct.forward_sine(input, coefficients);
            shape(coefficients);
            mdct.inverse_sine(coefficients, sine);
            for ((output, cosine), sine) in output.iter_mut().zip(&*cosine).zip(&*sine) {
                *output += 0.5 * (cosine + sine);
            }
        }
    }

    fn tabulate(&mut self, size: usize, bands_db: &[f32; 8]) {
        if self.tabulated.replace((size, *bands_db)) != Some((size, *bands_db)) {
            let width_hz = self.rate / (2 * size) as f32;
            for (bin, gain) in self.gains[..size].iter_mut().enumerate() {
                *gain = gain_of(voicing_db(bands_db, (bin as f32 + 0.5) * width_hz));
            }
        }
    }
}
