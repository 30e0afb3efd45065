//! `plenum bench`: how many voices one core plays, how long the worst blocks take, and how cleanly.

mod choir;
mod clock;
mod disk;
mod quality;
mod scaling;
mod timing;
mod toccata;
mod wet_set;

use std::path::PathBuf;
use std::sync::Arc;

use serde::Serialize;

pub(super) use self::choir::add_stop_of_all;
pub use self::choir::{Depth, choir};
use self::quality::ResamplerQuality;
use self::scaling::Scaling;
pub use self::timing::{Rig, Scene};
use self::timing::{Timing, WARM_UP_SECONDS, pedal_channel};
use self::wet_set::Finish;
use super::midi::Score;
use super::{Result, open, print};
use crate::dsp::resample::Kernel;
use crate::organ::SampleAccess;
use crate::sample::stream::ChunkPool;

#[derive(clap::Args)]
pub(super) struct BenchArguments {
    #[command(flatten)]
    source: open::OrganFlags,
    /// Held voices, each with its own copy of one of the organ's recordings; with fewer than 300, the wet set is
    /// that much smaller too
    #[arg(long, default_value_t = 300, value_parser = clap::value_parser!(u32).range(1..=16_384))]
    voices: u32,
    /// Frames processed at a time
    #[arg(long, default_value_t = 128, value_parser = clap::value_parser!(u32).range(1..=1 << 16))]
    block: u32,
    /// Frames per second
    #[arg(long, default_value_t = 48_000, value_parser = clap::value_parser!(u32).range(8_000..=384_000))]
    rate: u32,
    /// The audio rendered for each measurement
    #[arg(long, default_value_t = 10.0, value_parser = parse_seconds)]
    seconds: f64,
    /// The bit depth of the held voices' copies
    #[arg(long, value_enum, default_value = "16")]
    bits: Depth,
    /// Use the resampler that every processor has, even if this one has a faster
    #[arg(long)]
    portable: bool,
    /// Music to time on full organ [default: a toccata of Plenum's own]
    #[arg(long, value_name = "FILE")]
    midi: Option<PathBuf>,
    /// Also measure what events, threads, 24 bits and a spectral release cost
    #[arg(long)]
    scaling: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn parse_seconds(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|seconds| (0.01..=3600.0).contains(seconds))
        .ok_or("it must be from 0.01 to 3600")
}

#[derive(Serialize)]
struct BenchReport<'a> {
    organ: &'a str,
    kernel: &'static str,
    rate: u32,
    block: u32,
    voices: u32,
    /// In full organ on the wet set, and held.
    wet_voices_per_core: f64,
    voices_per_core: f64,
    wet_set: Timing,
    voiced_wet_set: Timing,
    held: Timing,
    full_organ: Timing,
    toccata: Timing,
    scaling: Option<Scaling>,
    resampling: ResamplerQuality,
}

pub(super) fn run(arguments: &BenchArguments) -> Result<()> {
    let BenchArguments { voices, block, rate, seconds, bits, .. } = *arguments;
    let organ = arguments.source.open(Some(SampleAccess::Streamed))?.organ;
    wait_for_disk();
    let kernel = if arguments.portable { Kernel::PORTABLE } else { Kernel::fastest() };
    let time =
        |organ, scene| Timing::of(Rig::new(organ, scene, kernel, rate, block as usize), seconds);
    let held = time(Arc::new(choir(&organ, voices as usize, bits)?), Scene::Held);
    let ranks = (voices as usize / 10).clamp(1, wet_set::MOST_RANKS);
    let time_wet = |finish| {
        let rig =
            wet_set::rig(ranks, finish, kernel, rate, block as usize, seconds + WARM_UP_SECONDS);
        rig.map(|rig| Timing::of(rig, seconds))
    };
    let (wet_set, voiced_wet_set) = (time_wet(Finish::AsRecorded)?, time_wet(Finish::Voiced)?);
    let (music, length) = match arguments.midi.as_deref().map(Score::read).transpose()? {
        Some(score) => {
            let events = score.events.iter().filter_map(|(at, cue)| Some((*at, cue.event()?)));
            (events.collect(), score.seconds.clamp(0.01, 3600.0))
        }
        None => (toccata::toccata(seconds + 1.0, pedal_channel(&organ)), seconds),
    };
    let report = BenchReport {
        organ: &organ.definition.name,
        kernel: kernel.name(),
        rate,
        block,
        voices,
        wet_voices_per_core: wet_set.voices_per_core(),
        voices_per_core: held.voices_per_core(),
        wet_set,
        voiced_wet_set,
        held,
        full_organ: time(organ.clone(), Scene::FullOrgan),
        toccata: Timing::of(Rig::playing(organ.clone(), music, rate, block as usize), length),
        scaling: arguments
            .scaling
            .then(|| Scaling::measure(&organ, rate, block as usize))
            .transpose()?,
        resampling: ResamplerQuality::measure(kernel),
    };
    print(&if arguments.json { serde_json::to_string_pretty(&report)? } else { report.text() })
}

/// A set that fits the budget goes on being read after it has opened, which would be timed too.
fn wait_for_disk() {
    let (pool, mut before) = (ChunkPool::shared(), None);
    while before.replace(pool.usage().read) != before {
        std::thread::sleep(std::time::Duration::from_millis(500));
    }
}

impl BenchReport<'_> {
    fn text(&self) -> String {
        let Self { organ, kernel, rate, block, voices, voices_per_core, resampling, .. } = self;
        let row = |name: &str, timing: &Timing| {
            let walls = [timing.mean_load, timing.p999_load, timing.max_load];
            let loads =
                walls.iter().chain(&timing.cpu_loads).map(|it| format!("{:>7.1}%", 100.0 * it));
            let corrected =
                timing.corrected.map_or(String::new(), |it| format!("{:>10.1}%", 100.0 * it));
            format!("{name:<26}{:>11}{}{corrected}", timing.most_voices, loads.collect::<String>())
        };
        [
            format!(
                "{organ}, at {rate} Hz in blocks of {block} frames, with the {kernel} resampler"
            ),
            format!("{:.0} voices per core in full organ on a wet set, and {voices_per_core:.0} held\n", self.wet_voices_per_core),
            format!("{:41}{:24}{}", "", "Wall time", "The thread's CPU time"),
            "Share of a block's time   Most voices    Mean  99.9th     Max    Mean  99.9th     Max  Corrected".to_owned(),
            row("Wet set, 8 chords/s", &self.wet_set),
            row("The same, voiced", &self.voiced_wet_set),
            row(&format!("{voices} held voices"), &self.held),
            row("Full organ, 8 chords/s", &self.full_organ),
            row("Full organ, toccata", &self.toccata),
            self.scaling.as_ref().map_or(String::new(), |scaling| format!("\n{scaling}\n")),
            resampling.to_string(),
        ]
        .join("\n")
    }
}
