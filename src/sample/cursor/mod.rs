//! One voice's place in a streamed recording. It runs on the audio thread.
//!
//! It looks a few spans ahead, so that a voice whose chunk is late can fade out before it gets there.

mod late_fade;

use std::ops::Range;

use self::late_fade::{FADE_OUT, FADE_RATE, LateFade};
use crate::dsp::resample::{Gain, Mixer, Source};
use crate::sample::stream::{ChunkRequester, Pin, Streamed};
use crate::sample::{Pcm, PcmAccess, Reader, Scratch};

/// The output frames that must be there, beyond those of a fade.
const MARGIN: usize = Mixer::MAX_FRAMES + 32;
/// How far ahead chunks are asked for, and how often. Further ahead, a chord's first reads queue
/// behind what its pipes will never play.
const AHEAD_SECONDS: f64 = 0.35;
const EVERY_SECONDS: f64 = 0.1;

#[derive(Default)]
pub(crate) struct Cursor {
    pin: Option<Pin>,
    /// The positions that were found to be there, and the one at which to ask for more.
    found_until: u32,
    ask_at: u32,
    /// `None` before the first frame.
    fade: Option<LateFade>,
    /// How much longer its fades are than at [`FADE_RATE`], as a share. It learns that when it asks.
    stretch: f32,
    is_late: bool,
    /// Whether it has been late since that was last counted.
    was_late: bool,
}

impl Cursor {
    /// For when its reader has been moved, or has another course.
    pub(crate) fn forget(&mut self) {
        (self.found_until, self.ask_at) = (0, 0);
    }

    pub(crate) fn must_ask(&self, reader: &Reader) -> bool {
        self.is_late || self.was_late || reader.frame() >= self.ask_at
    }

    /// Asks for what comes next at an output rate. Returns whether the voice has been late since.
    pub(crate) fn ask(
        &mut self,
        reader: &Reader,
        streamed: &Streamed,
        rate: f32,
        requester: &mut ChunkRequester,
    ) -> bool {
        let (speed, from) = (reader.step() * f64::from(rate), i64::from(reader.frame()));
        let share = streamed.share_of_lookahead();
        let ahead = from - reader.reach() as i64..from + (share * AHEAD_SECONDS * speed) as i64;
        reader.course.each_run(ahead, |frames, position| {
            let seconds = (position - from).max(0) as f64 / speed;
            for index in streamed.chunks_of(frames.clone()) {
                let first = (index * streamed.chunk_frames()) as i64;
                let later = (first - frames.start).max(0) as f64 / speed;
                requester.ask(streamed, index, (seconds + later) as f32);
            }
        });
        self.ask_at = reader.frame().saturating_add((share * EVERY_SECONDS * speed) as u32);
        self.stretch = rate / FADE_RATE - 1.0;
        std::mem::take(&mut self.was_late)
    }

    /// The gain for the next frames, which is `gain` while the chunks come in time.
    #[inline]
    pub(crate) fn admit<'a>(
        &mut self,
        reader: &Reader,
        access: PcmAccess,
        gain: Gain<'a>,
        frames: usize,
        buffer: &'a mut [f32],
    ) -> Gain<'a> {
        let needed = self.needed(reader, 0);
        if needed.end > self.found_until.into() {
            let is_late = !self.look(reader, access, needed);
            self.was_late |= is_late && !self.is_late;
            self.is_late = is_late;
        }
        let fade = self.fade.get_or_insert(LateFade::new(self.is_late));
        if fade.is_whole() && !self.is_late {
            return gain;
        }
        let faded = &mut buffer[..frames];
        match gain {
            Gain::Steady(gain) => faded.fill(gain),
            Gain::Varying(gains) => faded.copy_from_slice(&gains[..frames]),
        }
        fade.apply(self.is_late, (1.0 + self.stretch).recip(), faded);
        Gain::Varying(faded)
    }

    /// Whether so many frames can be played at once, with no need to [admit](Self::admit) them.
    #[inline]
    pub(crate) fn is_clear(&mut self, reader: &Reader, access: PcmAccess, frames: u32) -> bool {
        let needed = self.needed(reader, frames as usize);
        !self.is_late
            && self.fade.is_some_and(LateFade::is_whole)
            && (needed.end <= self.found_until.into() || self.look(reader, access, needed))
    }

    /// The positions that must be there to play some frames, and then to fade out.
    #[inline]
    fn needed(&self, reader: &Reader, frames: usize) -> Range<i64> {
        reader.reads(frames + ((1.0 + self.stretch) * FADE_OUT as f32) as usize + MARGIN)
    }

    fn look(&mut self, reader: &Reader, access: PcmAccess, needed: Range<i64>) -> bool {
        let is_there = reader.course.is_there(access, needed.clone());
        let chunk_end = access
            .pcm
            .streamed()
            .map_or(0, |it| (needed.end as usize).next_multiple_of(it.chunk_frames()));
        self.found_until =
            if is_there { reader.course.plain_until().min(chunk_end as u32) } else { 0 };
        is_there
    }

    /// Starts to bring some frames into the processor's cache: by way of its chunk if that has them, which
    /// is quicker.
    #[inline(never)]
    pub(crate) fn prefetch(&self, pcm: &Pcm, frames: Range<i64>) {
        match self.pin.as_ref().filter(|pin| pin.holds(&frames)) {
            Some(pin) => {
                let first = pin.first_frame();
                pin.source().prefetch(frames.start as usize - first..frames.end as usize - first);
            }
            None => pcm.prefetch(frames),
        }
    }

    /// Lends each chunk of some frames of the recording that is there: its audio, the part of that, and the
    /// frames before it. It holds on to the last.
    #[inline]
    pub(crate) fn each_piece(
        &mut self,
        access: PcmAccess,
        frames: Range<usize>,
        mut take: impl FnMut(Source, Range<usize>, usize),
    ) {
        let mut at = frames.start;
        while at < frames.end {
            let holds = |pin: &Pin| at.wrapping_sub(pin.first_frame()) < pin.frames();
            if !self.pin.as_ref().is_some_and(holds) {
                let Some(streamed) = access.pcm.streamed() else { return };
                self.pin = streamed.pin(at / streamed.chunk_frames(), access.waits);
                if self.pin.is_none() {
                    at = (at + 1).next_multiple_of(streamed.chunk_frames());
                }
            }
            if let Some(pin) = &self.pin {
                let (first, end) =
                    (pin.first_frame(), frames.end.min(pin.first_frame() + pin.frames()));
                take(pin.source(), at - first..end - first, at - frames.start);
                at = end;
            }
        }
    }

    /// Like [`Reader::mix`], and with the same result, but it holds on to its chunk.
    #[inline]
    pub(crate) fn mix(
        &mut self,
        reader: &mut Reader,
        access: PcmAccess,
        gain: Gain,
        frames: usize,
        mixer: &mut Mixer,
        scratch: &mut Scratch,
    ) {
        let reads = reader.reads(frames);
        if let Some(streamed) =
            access.pcm.streamed().filter(|_| reader.is_plain(&reads, access.pcm))
        {
            let holds = |pin: &Pin| pin.holds(&reads);
            if !self.pin.as_ref().is_some_and(holds) {
                self.pin = streamed.pin(streamed.chunks_of(reads.clone()).end - 1, access.waits);
            }
            if let Some(pin) = self.pin.as_ref().filter(|pin| holds(pin)) {
                return reader.mix_source(
                    pin.source(),
                    pin.first_frame() as i64,
                    gain,
                    frames,
                    mixer,
                );
            }
        }
        reader.mix_access(access, gain, frames, mixer, scratch);
    }
}
