//! The command line. What it chooses holds for one run, over what was chosen in the window.

use clap::{Parser, ValueEnum};
use nice_plug::prelude::{AudioIOLayout, Plugin};

use crate::control::devices::DeviceChoice;
use crate::plugin::Plenum;

pub(super) const RATES: std::ops::RangeInclusive<u32> = 1000..=1_000_000;

/// Plays Plenum without a DAW. Devices can be chosen in the window too, and are then kept.
#[derive(Debug, Clone, Parser)]
#[command(name = "plenum-standalone", version)]
pub(super) struct Flags {
    /// The audio and MIDI back end
    #[arg(short, long, value_enum, default_value = "auto")]
    pub backend: Backend,
    /// The layout of outputs, from 1. An empty value lists them
    #[arg(short = 'l', long)]
    audio_layout: Option<String>,
    /// In hertz; 48000 unless chosen. JACK has its own
    #[arg(short = 'r', long, value_parser = rate)]
    sample_rate: Option<u32>,
    /// The frames in a block; 512 unless chosen. JACK has its own
    #[arg(short, long, value_parser = clap::value_parser!(u32).range(1..))]
    period_size: Option<u32>,
    /// How many MIDI messages one block can take
    #[arg(long, default_value = "2048", value_parser = clap::value_parser!(u32).range(..=1 << 20))]
    pub midi_capacity: u32,
    /// The sound device, outside JACK. An empty value lists them
    #[arg(long)]
    pub output_device: Option<String>,
    /// The only MIDI input to open, outside JACK. An empty value lists them
    #[arg(long)]
    pub midi_input: Option<String>,
    /// The MIDI output for lamps, outside JACK. An empty value lists them
    #[arg(long)]
    pub midi_output: Option<String>,
    /// The only JACK port to listen to. It is connected to `midi_input`
    #[arg(long)]
    pub connect_jack_midi_input: Option<String>,
    /// A JACK port to connect `midi_output` to
    #[arg(long)]
    pub connect_jack_midi_output: Option<String>,
    /// The window's scale, where the system gives none
    #[arg(long, value_parser = scale)]
    pub dpi_scale: Option<f64>,

    /// An empty value lists the devices that record
    #[arg(long, help_heading = UNUSED)]
    pub input_device: Option<String>,
    #[arg(long, help_heading = UNUSED)]
    input_latency: Option<f32>,
    #[arg(long, help_heading = UNUSED)]
    input_capacity: Option<f32>,
    #[arg(long, help_heading = UNUSED)]
    connect_jack_inputs: Option<String>,
    #[arg(long, help_heading = UNUSED)]
    tempo: Option<f32>,
    #[arg(long, help_heading = UNUSED)]
    timesig_num: Option<u32>,
    #[arg(long, help_heading = UNUSED)]
    timesig_denom: Option<u32>,
}

const UNUSED: &str = "Without effect, as an organ has no audio input and no tempo";

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Backend {
    /// What was chosen in the window, or else JACK if it runs, or else the system's
    Auto,
    /// JACK
    Jack,
    /// The system's own audio and MIDI
    #[cfg_attr(all(unix, not(target_os = "macos")), value(name = "alsa"))]
    #[cfg_attr(target_os = "macos", value(name = "core-audio"))]
    #[cfg_attr(windows, value(name = "wasapi"))]
    System,
    /// No sound and no MIDI
    Dummy,
}

fn rate(text: &str) -> Result<u32, String> {
    let rate = text.parse::<f32>().map(|it| it as u32).ok().filter(|it| RATES.contains(it));
    rate.ok_or_else(|| format!("it must be from {} to {}", RATES.start(), RATES.end()))
}

fn scale(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|it| (0.1..=10.0).contains(it)).ok_or("it must be from 0.1 to 10")
}

impl Flags {
    pub(super) fn layout(&self) -> Result<AudioIOLayout, String> {
        let all = Plenum::AUDIO_IO_LAYOUTS;
        let number = self.audio_layout.as_ref().map_or(Some(1), |it| it.parse::<usize>().ok());
        number.and_then(|it| all.get(it.checked_sub(1)?)).copied().ok_or_else(|| {
            let lines =
                all.iter().zip(1..).map(|(it, number)| format!("\n{number}: {}", it.name()));
            format!("The available audio layouts are:{}", lines.collect::<String>())
        })
    }

    /// Puts the flags on sound in place of what was kept.
    pub(super) fn overrule(&self, choice: &mut DeviceChoice) {
        choice.rate = self.sample_rate.or(choice.rate);
        choice.block = self.period_size.or(choice.block);
        choice.output.take_if(|it| match self.backend {
            Backend::Jack | Backend::Dummy => true,
            _ if self.output_device.is_some() => true,
            Backend::System => it.id == JACK,
            Backend::Auto => false,
        });
    }
}

/// The id and the name of JACK among the sound devices.
pub(super) const JACK: &str = "JACK";
