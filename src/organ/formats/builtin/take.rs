//! Makes one recording of the built-in organ, with its loop and cue. The loader runs this.

use std::sync::Arc;

use fastrand::Rng;

use super::pipe::{BANDWIDTH, SynthesisedPipe};
use super::room::{LOOPS, SynthesisedRoom};
use super::shapes::ease;
use super::timbre::{Timbre, frequency_hz};
use crate::dsp::{RealFft, note_of};
use crate::organ::{AttackChoice, ReleaseChoice, Sound};
use crate::sample::{Attack, Loop, Markers, Pcm, Recording, Release, Samples};

/// A pipe takes the lower rate if that holds all its partials and its chiff. Both are so far below
/// a host's usual rates that a recording can be shifted up without a longer filter.
const RATES: [u32; 2] = [16_000, 32_000];
/// Each side of the chest has a recording every this many semitones.
const SPACING: i32 = 6;
/// The recorded notes of the C side and of the C♯ side, within [`SPACING`].
const RECORDED: [i32; 2] = [0, 3];
/// The steady levels on a pipe's own side and on the other, whatever the room does to its pitch.
const BALANCE: [f32; 2] = [1.0, 0.72];
/// The peak of every recording: just below full scale.
const PEAK: f32 = 30_000.0;

/// Names one recording.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct TakeName {
    timbre: Timbre,
    note: i32,
}

impl TakeName {
    /// The nearest recording of a note. Pipes stand to left and right by turns, from C on the
    /// left, or the other way round in a `mirrored` rank.
    pub(super) fn nearest(timbre: Timbre, note: i32, mirrored: bool) -> Self {
        let recorded = RECORDED[(note + i32::from(mirrored)).rem_euclid(2) as usize];
        Self { timbre, note: (note - recorded + SPACING / 2 - 1) / SPACING * SPACING + recorded }
    }

    fn is_on_the_left(self) -> bool {
        self.note % SPACING == RECORDED[0]
    }
}

/// A finished take.
pub(super) struct SynthesisedTake {
    pub(super) sound: Arc<Sound>,
    /// Its exact pitch, as a MIDI note.
    pub(super) note: f64,
    /// The RMS of its loop.
    pub(super) level: f32,
}

/// All that recording needs. Each thread has a clone.
#[derive(Clone)]
pub(super) struct Synthesiser([SynthesisPlan; 2]);

/// The room, transforms and buffers for one rate.
#[derive(Clone)]
struct SynthesisPlan {
    room: Arc<SynthesisedRoom>,
    loop_fft: RealFft,
    room_fft: RealFft,
    dry: Vec<f32>,
    heard: [Vec<f32>; 2],
}

impl Synthesiser {
    pub(super) fn new() -> Self {
        Self(RATES.map(|rate| {
            let plan = |loops| RealFft::new(loops * SynthesisedRoom::loop_frames(rate));
            let [loop_fft, mut room_fft] =
                [1, LOOPS].map(|loops| plan(loops).expect("a loop is a power of two long"));
            let dry = vec![0.0; room_fft.size()];
            let room = Arc::new(SynthesisedRoom::new(rate, &mut room_fft));
            SynthesisPlan { room, loop_fft, room_fft, heard: [dry.clone(), dry.clone()], dry }
        }))
    }

    /// Synthesises and analyses a take. The result depends on nothing else.
    pub(super) fn record(&mut self, take: TakeName) -> SynthesisedTake {
        let pitch_hz = frequency_hz(take.note as f32);
        let [narrow_hz, wide_hz] = RATES.map(|rate| BANDWIDTH * rate as f32);
        let voicing = take.timbre.voicing();
        let partials = voicing.partials(pitch_hz, wide_hz);
        let top_hz = pitch_hz * voicing.chiff_ratio.max(partials.len() as f32);
        self.0[usize::from(top_hz > narrow_hz)].record(take, &partials)
    }
}

impl SynthesisPlan {
    fn record(&mut self, take: TakeName, partials: &[f32]) -> SynthesisedTake {
        let Self { room, loop_fft, room_fft, dry, heard } = self;
        let layout = TakeMarkers::new(loop_fft.size());
        let periods = room.best_bin(frequency_hz(take.note as f32));
        let random = Rng::with_seed(((take.timbre as u64) << 8) + take.note as u64);
        let source =
            SynthesisedPipe { voicing: take.timbre.voicing(), room, periods, partials, random };
        source.play(loop_fft, layout.held(), dry);
        room.play(room_fft, dry, heard);
        let mut channels = heard.each_mut().map(|heard| layout.splice(heard));
        let mut balance = BALANCE;
        if !take.is_on_the_left() {
            channels.reverse();
            balance.reverse();
        }
        let (samples, level) = layout.quantise(channels, balance);

        let pitch_hz = periods as f64 * f64::from(room.rate) / layout.length as f64;
        let note = note_of(pitch_hz);
        let cue = (layout.start + layout.length) as u32;
        let loops = vec![Loop { start: layout.start as u32, end: cue - 1 }];
        let markers = Markers { loops: loops.clone(), cue: Some(cue), note: Some(note) };
        let pcm = Pcm::new(Samples::Int16(samples), true);
        let end = pcm.frames() as u32;
        let recording = Arc::new(Recording::new(pcm, room.rate, markers));
        let attack = AttackChoice::always(Attack::new(Arc::clone(&recording), 0, loops, 0));
        let release = ReleaseChoice::always(Release { recording, start: cue, end });
        let name = format!("{:?}/{:03}", take.timbre, take.note);
        SynthesisedTake {
            sound: Arc::new(Sound::new(name, vec![attack], vec![release])),
            note,
            level,
        }
    }
}

/// Where things are in a recording, in frames.
///
/// The note is played for one loop more than is kept, so that the room has filled and the sound
/// repeats by the time of the loop that is.
#[derive(Clone, Copy)]
struct TakeMarkers {
    /// The first frame of the loop.
    start: usize,
    /// The length of the loop. The cue follows it.
    length: usize,
    /// How long the pipe goes on after the cue, as its pallet closes.
    overhang: usize,
}

impl TakeMarkers {
    fn new(length: usize) -> Self {
        Self { start: length / 2, length, overhang: length / 64 }
    }

    /// The frame of the played note at which the pipe starts to fall silent.
    fn held(self) -> usize {
        self.start + 2 * self.length + self.overhang
    }

    /// Cuts the first loop out of a played note. The attack blends into what precedes the end of
    /// the second, and that loop begins with what follows its end, so its seam is exact.
    fn splice(self, played: &mut [f32]) -> &[f32] {
        let Self { start, length, overhang } = self;
        for frame in 0..start + overhang {
            let (own, share) = match frame.checked_sub(start) {
                None => (played[frame], ease(1.5 * frame as f32 / start as f32 - 0.5)),
                Some(inside) => {
                    (played[frame + length], ease(1.0 - inside as f32 / overhang as f32))
                }
            };
            played[frame + length] = own + share * (played[frame + 2 * length] - own);
        }
        &played[length..]
    }

    /// Planar 16-bit samples at full level without their silent end, and the RMS of the loop.
    fn quantise(self, channels: [&[f32]; 2], balance: [f32; 2]) -> (Vec<i16>, f32) {
        let trims = [0, 1].map(|side| {
            let looped = &channels[side][self.start..][..self.length];
            balance[side] / (looped.iter().map(|x| x * x).sum::<f32>() / self.length as f32).sqrt()
        });
        // Magnitudes are ordered as their bits are, and a maximum of integers vectorises.
        let peak = |side: usize| {
            let bits = channels[side].iter().fold(0, |peak, x| x.abs().to_bits().max(peak));
            trims[side] * f32::from_bits(bits)
        };
        let scale = PEAK / peak(0).max(peak(1));
        let gains = trims.map(|trim| trim * scale);
        let audible =
            |side: usize| channels[side].iter().rposition(|x| x.abs() * gains[side] > 1.5);
        let frames = audible(0).max(audible(1)).map_or(0, |last| last + 1);
        let mut samples = Vec::with_capacity(2 * frames);
        for (channel, gain) in channels.into_iter().zip(gains) {
            samples
                .extend(channel[..frames].iter().map(|&x| (x * gain + 0.5_f32.copysign(x)) as i16));
        }
        (samples, scale * balance[0].hypot(balance[1]) / 2_f32.sqrt() / 32_768.0)
    }
}
