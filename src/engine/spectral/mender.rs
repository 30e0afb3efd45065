//! Works out one spectral crossfade, in steps small enough to spread over several spans.

use super::layout::{Layout, MAX_SPAN, SIZES, recordings};
use super::turn::{self, Bins};
use crate::dsp::resample::{Kernel, Mixer};
use crate::dsp::{Mdct, Window, raised_cosine};
use crate::engine::Splice;
use crate::organ::Sound;
use crate::sample::{Attack, Reader, Release, Scratch};

type Stereo = [Vec<f32>; 2];

pub(super) struct Mender {
    /// In order of size.
    plans: Vec<Mdct>,
    mixer: Mixer,
    scratch: Scratch,
    /// From the layout's origin on, all on the scale of the release's recording.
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
            mixer: Mixer::new(Kernel::fastest()),
            scratch: Scratch::default(),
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
        let (attack, release) = recordings(sound, splice);
        let inside = hop * layout.size()..(hop + 1) * layout.size();
        let first = layout.origin + inside.start as i64;
        read_sustain(
            (attack, release),
            splice,
            first as f64 - layout.entry,
            1.0 / splice.fit.gain,
            self.sustain.each_mut().map(|channel| &mut channel[inside.clone()]),
            (&mut self.mixer, &mut self.scratch),
        );
        // A release in a file of its own has no past, and its sudden start would spread over all
        // bins. The sustain stands in for that past, and gives way while it still dominates the fade.
        let blend = if layout.origin < 0 {
            (0.5 * layout.size() as f64).min(0.25 * layout.fade)
        } else {
            0.0
        };
        for channel in 0..layout.channels {
            self.correction[channel][inside.clone()].fill(0.0);
            let audio = &mut self.release[channel][inside.clone()];
            release.course().read(&release.recording.pcm, channel, first, audio);
            let pairs = audio.iter_mut().zip(&self.sustain[channel][inside.clone()]);
            for ((sample, sustain), frame) in pairs.zip(first..blend as i64) {
                *sample =
                    sustain + (*sample - sustain) * raised_cosine(frame as f32 / blend as f32);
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
        &self,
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
        let within = |origin: i64| (start - origin) as usize..(end.max(start) - origin) as usize;
        for (channel, audio) in audio.into_iter().enumerate() {
            let correction =
                &self.correction[channel.min(layout.channels - 1)][within(layout.origin)];
            for ((sample, correction), at) in
                audio[within(first_frame)].iter_mut().zip(correction).zip(0i32..)
            {
                let weight = raised_cosine(1.0 - (into_fade + at as f32) * each)
                    * raised_cosine(onset + at as f32 * onset_each);
                *sample += 4.0 * weight * correction;
            }
        }
    }
}

/// Reads the sustain at the rate of the release, from `after` of the release's frames past key-up.
pub(super) fn read_sustain(
    (attack, release): (&Attack, &Release),
    splice: &Splice,
    after: f64,
    gain: f32,
    out: [&mut [f32]; 2],
    (mixer, scratch): (&mut Mixer, &mut Scratch),
) {
    let step = f64::from(attack.recording.rate) / f64::from(release.recording.rate);
    let position = splice.from.position + after * step;
    let silent = ((-position / step).ceil().max(0.0) as usize).min(out[0].len());
    let out = out.map(|channel| {
        channel[..silent].fill(0.0);
        &mut channel[silent..]
    });
    let position = (position + silent as f64 * step).max(0.0);
    let mut reader = Reader::new(
        attack.course(splice.from.loop_index),
        position,
        step,
        1.0,
        attack.recording.bandwidth,
    );
    reader.read(&attack.recording.pcm, gain, out, mixer, scratch);
}
