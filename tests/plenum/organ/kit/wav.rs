//! Writes WAV files chunk by chunk, as the format's specification lays them out.

use std::f64::consts::TAU;

pub const RATE: u32 = 48_000;

#[derive(Clone)]
pub struct Wav {
    /// Interleaved, with full scale 1.
    pub samples: Vec<f64>,
    pub channels: u32,
    pub rate: u32,
    pub bits: u32,
    pub float: bool,
    pub extensible: bool,
    pub loops: Vec<[u32; 2]>,
    pub cues: Vec<u32>,
    pub note: f64,
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// With a byte of padding after an odd size.
pub fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &words(&[body.len() as u32])[..], body, &[0][..body.len() % 2]].concat()
}

pub fn riff(chunks: &[Vec<u8>]) -> Vec<u8> {
    chunk(b"RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

impl Wav {
    /// Mono, at 16 bits, without markers.
    pub fn new(frames: u32, sample: impl FnMut(f64) -> f64) -> Self {
        let samples = (0..frames).map(f64::from).map(sample).collect();
        let (loops, cues) = Default::default();
        Self {
            samples,
            channels: 1,
            rate: RATE,
            bits: 16,
            float: false,
            extensible: false,
            loops,
            cues,
            note: 0.0,
        }
    }

    /// A sine of amplitude 0.5 that holds for `held` frames and then dies away in 12,000.
    pub fn tone(period: f64, held: u32) -> Self {
        let level = |frame: f64| (-(frame - f64::from(held)).max(0.0) / 1200.0).exp();
        Self::new(held + 12_000, |frame| 0.5 * level(frame) * (TAU * frame / period).sin())
    }

    /// The same with a loop and a cue. The period must divide 4,800.
    pub fn pipe(period: f64) -> Self {
        Self { loops: vec![[4800, 9599]], cues: vec![12_000], ..Self::tone(period, 12_000) }
    }

    pub fn format_chunk(&self) -> Vec<u8> {
        let (tag, frame) = (if self.float { 3 } else { 1 }, self.channels * self.bits / 8);
        let stated = if self.extensible { 0xFFFE } else { tag };
        let mut body = vec![
            stated | self.channels << 16,
            self.rate,
            self.rate * frame,
            frame | self.bits << 16,
        ];
        if self.extensible {
            body.extend([22 | self.bits << 16, 3, tag, 0x0010_0000, 0xAA00_0080, 0x719B_3800]);
        }
        chunk(b"fmt ", &words(&body))
    }

    pub fn data_chunk(&self) -> Vec<u8> {
        let integer = |sample: f64| (sample * 2f64.powi(self.bits as i32 - 1)).round() as i64;
        let encode = |&sample: &f64| match (self.float, self.bits) {
            (true, 32) => (sample as f32).to_bits().into(),
            (true, _) => sample.to_bits(),
            (false, 8) => (integer(sample) + 128) as u64,
            (false, _) => integer(sample) as u64,
        };
        let bytes = |bits: u64| bits.to_le_bytes().into_iter().take(self.bits as usize / 8);
        chunk(b"data", &Vec::from_iter(self.samples.iter().map(encode).flat_map(bytes)))
    }

    pub fn sampler_chunk(&self) -> Vec<u8> {
        let fraction = (self.note.fract() * 2f64.powi(32)) as u32;
        let mut body = vec![0, 0, 0, self.note as u32, fraction, 0, 0, self.loops.len() as u32, 0];
        body.extend(self.loops.iter().flat_map(|&[start, end]| [0, 0, start, end, 0, 0]));
        chunk(b"smpl", &words(&body))
    }

    pub fn cue_chunk(&self) -> Vec<u8> {
        let mut body = vec![self.cues.len() as u32];
        body.extend(
            self.cues.iter().flat_map(|&offset| [1, 7, u32::from_le_bytes(*b"data"), 0, 0, offset]),
        );
        chunk(b"cue ", &words(&body))
    }

    pub fn bytes(&self) -> Vec<u8> {
        riff(&[self.format_chunk(), self.data_chunk(), self.sampler_chunk(), self.cue_chunk()])
    }
}
