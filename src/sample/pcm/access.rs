//! Reads frames of audio, whether it is in memory or streamed.

use std::ops::Range;

use crate::dsp::resample::Source;
use crate::dsp::vector::widest;
use crate::sample::Pcm;

/// Audio, and what a read does about a chunk that is not in memory.
#[derive(Clone, Copy)]
pub(crate) struct PcmAccess<'a> {
    pub pcm: &'a Pcm,
    /// Whether it waits for the disk. If not, it is fit for live play and finds silence.
    pub waits: bool,
}

impl PcmAccess<'_> {
    /// Lends each stored piece of some frames: its audio, the part of that, and the frames before it.
    #[inline(always)]
    pub(in crate::sample) fn pieces(
        self,
        frames: Range<usize>,
        mut take: impl FnMut(Option<Source>, Range<usize>, usize),
    ) {
        let Some(streamed) = self.pcm.streamed() else {
            return take(Some(self.pcm.source()), frames, 0);
        };
        let each = streamed.chunk_frames();
        for index in streamed.chunks_of(frames.start as i64..frames.end as i64) {
            let (first, pin) = (index * each, streamed.pin(index, self.waits));
            let part = frames.start.max(first) - first..frames.end.min(first + each) - first;
            take(
                pin.as_ref().map(|pin| pin.source()),
                part.clone(),
                first + part.start - frames.start,
            );
        }
    }

    /// As [`Pcm::read`].
    pub(crate) fn read(self, channel: usize, start: i64, out: &mut [f32]) {
        let first = start.clamp(0, self.pcm.frames() as i64) as usize;
        let (before, rest) = out.split_at_mut((-start).clamp(0, out.len() as i64) as usize);
        let (inside, after) = rest.split_at_mut(rest.len().min(self.pcm.frames() - first));
        before.fill(0.0);
        after.fill(0.0);
        self.pieces(first..first + inside.len(), |source, part, done| {
            let out = &mut inside[done..][..part.len()];
            match source {
                Some(source) => widest(
                    #[inline(always)]
                    || convert(source, channel.min(1), part.start, out),
                ),
                None => out.fill(0.0),
            }
        });
    }
}

#[inline(always)]
fn convert(source: Source, channel: usize, from: usize, out: &mut [f32]) {
    match source {
        Source::Int16(all) => {
            for (out, &sample) in out.iter_mut().zip(&all[channel][from..]) {
                *out = f32::from(sample) / 32_768.0;
            }
        }
        Source::Int24(high, low) => {
            for ((out, &high), &low) in
                out.iter_mut().zip(&high[channel][from..]).zip(&low[channel][from..])
            {
                *out = (i32::from(high) << 8 | i32::from(low)) as f32 / 8_388_608.0;
            }
        }
        Source::Float(all) => out.copy_from_slice(&all[channel][from..from + out.len()]),
    }
}
