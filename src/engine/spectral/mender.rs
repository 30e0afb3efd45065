//! Works out one spectral crossfade, in steps small enough to spread over several spans.

use super::layout::{Layout, MAX_SPAN, SIZES};
use super::sampler::Sampler;
use super::turn::{self, Bins};
use crate::dsp::{Mdct, Window, raised_cosine};
use crate::engine::{SPAN, Splice};
use crate::organ::Sound;

type Stereo = [Vec<f32>; 2];

pub(super) struct Mender {
    /// In order of size.
    plans: Vec<Mdct>,
    sampler: Sampler,
    /// On the layout's grid, and all on the scale of the release's recording.
    sustain: Stereo,
    release: Stereo,
    correction: Stereo,
    spectra: [Bins; 2],
    cross: Bins,
    /// `e^{jΔ/2}` in the last frame, and in the middle one.
    turns: [Bins; 2],
    frame: Vec<f32>,
}

impl Mender {
    /// One that serves every layout.
    pub(super) fn new() -> Self {
        Self::with_room(&SIZES, MAX_SPAN)
    }

    /// One that is quicker to make.
    pub(super) fn only_for(layout: &Layout) -> Self {
        Self::with_room(&[layout.size()], layout.hops() * layout.size())
    }

    fn with_room(sizes: &[usize], span: usize) -> Self {
        let largest = sizes[sizes.len() - 1];
        let plan = |&size| Mdct::new(size, Window::Sine).expect("the sizes are even");
        // Not zeros, which the system would map only when the audio thread first wrote to them.
        let stereo = || [vec![1.0; span], vec![1.0; span]];
        Self {
            plans: sizes.iter().map(plan).collect(),
            sampler: Sampler::new(),
            sustain: stereo(),
            release: stereo(),
            correction: stereo(),
            spectra: [Bins::new(largest), Bins::new(largest)],
            cross: Bins::new(largest + 2),
            turns: [Bins::new(largest), Bins::new(largest)],
            frame: vec![0.0; 2 * largest],
        }
    }

    /// Takes one of the layout's steps, which must come in order.
    pub(super) fn step(&mut self, sound: &Sound, splice: &Splice, layout: &Layout, step: usize) {
        match step.checked_sub(layout.hops()) {
            None => self.gather(sound, splice, layout, step),
            Some(step) => self.turn(layout, step / layout.frames(), step % layout.frames()),
        }
    }

    fn gather(&mut self, sound: &Sound, splice: &Splice, layout: &Layout, hop: usize) {
        let (attack, release) = sound.pair(splice.attack, splice.release);
        let inside = hop * layout.size()..(hop + 1) * layout.size();
        let first = layout.origin + inside.start as f64 * layout.step;
        let [sustain, released] = [&mut self.sustain, &mut self.release]
            .map(|audio| audio.each_mut().map(|channel| &mut channel[inside.clone()]));
        let (after, gain) = (first - layout.entry, 1.0 / splice.fit.gain);
        self.sampler.sustain((attack, release), splice, [after, layout.step], gain, sustain);
        self.sampler.read(
            &release.recording,
            release.course(),
            [first, layout.step],
            1.0,
            released,
        );
        self.correction.iter_mut().for_each(|channel| channel[inside.clone()].fill(0.0));
        if hop + 1 == layout.hops() && layout.origin < 0.0 {
            self.invent_past(layout);
        }
    }

    /// A release in a file of its own has no past, and its sudden start would spread over all bins.
    /// What comes two hops later, a whole number of periods, stands in for that past.
    fn invent_past(&mut self, layout: &Layout) {
        let (size, missing) = (layout.size(), (-layout.origin / layout.step) as usize);
        let blend = size / 4;
        for audio in &mut self.release[..layout.channels] {
            for at in (0..(missing + blend).min((layout.hops() - 2) * size)).rev() {
                let real = raised_cosine((at as f32 - missing as f32) / blend as f32);
                audio[at] += (1.0 - real) * (audio[at + 2 * size] - audio[at]);
            }
        }
    }

    /// Frames are taken from the middle of the fade back to its start, then on to its end.
    fn turn(&mut self, layout: &Layout, channel: usize, count: usize) {
        let (size, middle) = (layout.size(), layout.side_frames);
        let start = size * if count <= middle { middle - count } else { count };
        let plan = self.plans.partition_point(|plan| plan.size() < size);
        let (mdct, inside) = (&mut self.plans[plan], start..start + 2 * size);
        for (audio, bins) in [&self.sustain, &self.release].into_iter().zip(&mut self.spectra) {
            let [cosines, sines] = bins.parts_mut(size);
            mdct.forward(&audio[channel][inside.clone()], cosines);
            mdct.forward_sine(&audio[channel][inside.clone()], sines);
        }
        let ([sustain, release], [last, kept]) = (&mut self.spectra, &mut self.turns);
        turn::cross(size, sustain, release, &mut self.cross);
        if count == 0 {
            last.parts_mut(size)
                .into_iter()
                .zip([1.0, 0.0])
                .for_each(|(part, value)| part.fill(value));
        } else if count == middle + 1 {
            std::mem::swap(last, kept);
        }
        turn::follow(size, &self.cross, last);
        if count == 0 {
            kept.parts_mut(size)
                .into_iter()
                .zip(last.parts(size))
                .for_each(|(to, from)| to.copy_from_slice(from));
        }
        turn::correct(size, sustain, release, last);

        let (frame, correction) =
            (&mut self.frame[..2 * size], &mut self.correction[channel][inside]);
        for (inverse, coefficients) in
            [Mdct::inverse, Mdct::inverse_sine].into_iter().zip(sustain.parts(size))
        {
            inverse(mdct, coefficients, frame);
            correction.iter_mut().zip(&*frame).for_each(|(sum, sample)| *sum += 0.5 * sample);
        }
    }

    /// After the last step: adds `4 (1 − b) q` to audio of the release that starts at `first_frame`.
    /// Faded in by `b`, that gives the correction its weight `4 b (1 − b)`. If the fade has already
    /// been played up to frame `heard`, the correction sets in smoothly after that.
    pub(super) fn apply(
        &mut self,
        layout: &Layout,
        heard: Option<f64>,
        first_frame: i64,
        audio: [&mut [f32]; 2],
    ) {
        let start = heard.unwrap_or(layout.entry).ceil() as i64;
        let end = (layout.entry + layout.fade) as i64;
        let (into_fade, each) = ((start as f64 - layout.entry) as f32, 1.0 / layout.fade as f32);
        let onset_frames = (0.5 * layout.fade as f32 - into_fade).min(0.25 * layout.fade as f32);
        let (onset, onset_each) =
            if heard.is_some() { (0.0, 1.0 / onset_frames.max(1.0)) } else { (1.0, 0.0) };
        let within = (start - first_frame) as usize..(end.max(start) - first_frame) as usize;
        let [left, right] = audio.map(|channel| channel[within.clone()].chunks_mut(SPAN));
        let correction = [&self.correction[0][..], &self.correction[layout.channels - 1]];
        for ((left, right), done) in left.zip(right).zip((0..).step_by(SPAN)) {
            let place = ((start + i64::from(done)) as f64 - layout.origin) / layout.step;
            let pieces = self.sampler.span(correction, [place, 1.0 / layout.step], left.len());
            let weights: [f32; SPAN] = std::array::from_fn(|index| {
                let at = (done + index as i32) as f32;
                4.0 * raised_cosine(1.0 - (into_fade + at) * each)
                    * raised_cosine(onset + at * onset_each)
            });
            for (audio, piece) in [left, right].into_iter().zip(pieces) {
                for ((sample, correction), weight) in audio.iter_mut().zip(piece).zip(weights) {
                    *sample += weight * correction;
                }
            }
        }
    }
}
