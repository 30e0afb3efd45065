//! Sound through ALSA, Core Audio or WASAPI, by way of cpal.

use std::sync::Arc;

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{
    BufferSize, Device, ErrorKind, FromSample, I24, SampleFormat, SizedSample, Stream,
    StreamConfig, SupportedBufferSize, SupportedStreamConfigRange,
};
use crossbeam::queue::ArrayQueue;

use crate::control::devices::{SoundDevice, SoundFormat};
use crate::standalone::playback::{LONGEST_BLOCK, PlaybackSeat};

/// The first error that has ended a stream.
type StreamFault = Arc<ArrayQueue<cpal::Error>>;
type StreamMaker =
    fn(&Device, StreamConfig, Arc<PlaybackSeat>, StreamFault) -> Result<Stream, cpal::Error>;

/// The best first.
const FORMATS: [(SampleFormat, StreamMaker); 9] = [
    (SampleFormat::F32, stream::<f32>),
    (SampleFormat::I32, stream::<i32>),
    (SampleFormat::I24, stream::<I24>),
    (SampleFormat::F64, stream::<f64>),
    (SampleFormat::U32, stream::<u32>),
    (SampleFormat::I16, stream::<i16>),
    (SampleFormat::U16, stream::<u16>),
    (SampleFormat::I8, stream::<i8>),
    (SampleFormat::U8, stream::<u8>),
];

/// Keeps ALSA from filling the terminal each time that a device is tried. Its errors are returned anyway.
fn hush() {
    #[cfg(target_os = "linux")]
    drop(alsa::Output::local_error_handler());
}

fn outputs() -> impl Iterator<Item = Device> {
    hush();
    cpal::default_host().output_devices().into_iter().flatten()
}

fn short_name(device: &Device) -> Option<String> {
    device.description().ok().map(|it| it.name().to_owned())
}

fn describe(device: &Device) -> Option<SoundDevice> {
    let (id, name) = (device.id().ok()?.id().to_owned(), short_name(device)?);
    // ALSA offers one card in many ways, under one name.
    let name =
        if cfg!(target_os = "linux") && name != id { format!("{name} ({id})") } else { name };
    Some(SoundDevice { id, name })
}

pub(in crate::standalone) fn list() -> Vec<SoundDevice> {
    outputs().filter_map(|it| describe(&it)).collect()
}

/// The names of the devices that record.
pub(in crate::standalone) fn input_names() -> Vec<String> {
    hush();
    cpal::default_host()
        .input_devices()
        .into_iter()
        .flatten()
        .filter_map(|it| short_name(&it))
        .collect()
}

/// The device that is chosen, or else the one that a flag names, or else the system's default.
pub(in crate::standalone) fn find(
    chosen: Option<&SoundDevice>,
    named: Option<&str>,
) -> Result<Device, String> {
    hush();
    let absent = |name: &str| format!("{name} is not there");
    match (chosen, named) {
        (Some(chosen), _) => outputs()
            .find(|it| it.id().is_ok_and(|it| it.id() == chosen.id))
            .ok_or_else(|| absent(&chosen.name)),
        (None, Some(name)) => outputs()
            .find(|it| {
                short_name(it).is_some_and(|it| it == name)
                    || describe(it).is_some_and(|it| it.id == name || it.name == name)
            })
            .ok_or_else(|| absent(name)),
        (None, None) => cpal::default_host()
            .default_output_device()
            .ok_or_else(|| "no sound device was found".to_owned()),
    }
}

pub(super) struct SystemStream {
    pub format: SoundFormat,
    fault: StreamFault,
    _stream: Stream,
}

impl SystemStream {
    /// Opens a device as near to the rate, the channels and the block as it can come.
    pub(super) fn open(
        device: &Device,
        seat: &Arc<PlaybackSeat>,
        channels: usize,
        rate: u32,
        block: u32,
    ) -> Result<Self, String> {
        let name = describe(device).map_or_else(|| "The sound device".to_owned(), |it| it.name);
        let refusal = |cause: cpal::Error| format!("{name} cannot be opened: {cause}");
        let nearest_rate = |it: &SupportedStreamConfigRange| {
            rate.max(it.min_sample_rate()).min(it.max_sample_rate())
        };
        let (range, rank) = (device.supported_output_configs().map_err(refusal)?)
            .filter_map(|it| {
                Some((it, FORMATS.iter().position(|each| each.0 == it.sample_format())?))
            })
            .min_by_key(|(it, rank)| {
                let own = usize::from(it.channels());
                (nearest_rate(it).abs_diff(rate), own < channels, own.abs_diff(channels), *rank)
            })
            .ok_or_else(|| format!("{name} takes no format of samples that Plenum has"))?;
        let block = match *range.buffer_size() {
            SupportedBufferSize::Range { min, max } => {
                block.min(LONGEST_BLOCK as u32).max(min).min(max)
            }
            SupportedBufferSize::Unknown => block,
        };
        let (rate, fault) = (nearest_rate(&range), Arc::new(ArrayQueue::new(1)));
        let make = |buffer_size| {
            let config =
                StreamConfig { channels: range.channels(), sample_rate: rate, buffer_size };
            FORMATS[rank].1(device, config, Arc::clone(seat), Arc::clone(&fault))
        };
        let stream = make(BufferSize::Fixed(block))
            .or_else(|_| make(BufferSize::Default))
            .map_err(refusal)?;
        stream.play().map_err(refusal)?;
        let block = stream.buffer_size().unwrap_or(block);
        Ok(Self {
            format: SoundFormat { device: name, rate, block, is_fixed: false },
            fault,
            _stream: stream,
        })
    }

    pub(super) fn fault(&self) -> Option<String> {
        self.fault.pop().map(|it| it.to_string())
    }
}

fn stream<T: SizedSample + FromSample<f32>>(
    device: &Device,
    config: StreamConfig,
    seat: Arc<PlaybackSeat>,
    fault: StreamFault,
) -> Result<Stream, cpal::Error> {
    let channels = usize::from(config.channels).max(1);
    // A sample of 1 would wrap round in 24 bits.
    let peak = if T::FORMAT.is_float() { f32::MAX } else { 1.0 - f32::EPSILON };
    let play = move |samples: &mut [T], _: &_| {
        samples.fill(T::EQUILIBRIUM);
        seat.visit(|playback| {
            for block in samples.chunks_mut(LONGEST_BLOCK * channels) {
                playback.play(block.len() / channels, |_| {}, |_, _, _| {});
                for (index, channel) in playback.channels().take(channels).enumerate() {
                    for (frame, sample) in block.chunks_exact_mut(channels).zip(channel) {
                        frame[index] = T::from_sample(sample.clamp(-peak, peak));
                    }
                }
            }
        });
    };
    let fail = move |error: cpal::Error| {
        if !matches!(
            error.kind(),
            ErrorKind::Xrun | ErrorKind::DeviceChanged | ErrorKind::RealtimeDenied
        ) {
            _ = fault.push(error);
        }
    };
    device.build_output_stream(config, play, fail, None)
}
