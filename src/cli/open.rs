//! Opens an organ for a command, with progress and warnings on standard error.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::Result;
use crate::organ::{self, LoadOptions, Progress, SampleAccess, SampleSet};
use crate::sample::headroom;

#[derive(clap::Args)]
pub(super) struct OrganFlags {
    /// A .organ, a .orgue, a folder or one sample file [default: the built-in organ]
    pub organ: Option<PathBuf>,
    /// Which organ of a package with several, by number or name
    #[arg(long, value_name = "ORGAN")]
    member: Option<String>,
    /// Load 24-bit and float samples at 16 bits, to save memory
    #[arg(long)]
    sixteen_bit: bool,
    /// The memory that samples may take; a larger set is streamed [default: 3/4 of what is free]
    #[arg(long, value_name = "MB", value_parser = clap::value_parser!(u64).range(1..=1 << 40))]
    memory: Option<u64>,
}

impl OrganFlags {
    /// The organ, with so much of its samples, or with `None` as its definition alone.
    pub(super) fn open(&self, samples: Option<SampleAccess>) -> Result<SampleSet> {
        let Some(path) = &self.organ else { return Ok(organ::open_builtin()?) };
        let (member, sixteen_bit) = (self.member.clone(), self.sixteen_bit);
        let options = LoadOptions {
            samples: samples.is_some(),
            member,
            sixteen_bit,
            ..LoadOptions::default()
        };
        organ::set_budget(self.memory.map(|megabytes| megabytes * 1_000_000));
        load(path, &options, samples.unwrap_or(SampleAccess::Whole))
    }
}

pub(super) fn load(path: &Path, options: &LoadOptions, reading: SampleAccess) -> Result<SampleSet> {
    headroom::prepare_for_threads();
    let progress = Progress::default();
    // The bar hides itself unless standard error is a terminal.
    let bar = ProgressBar::new(1000)
        .with_style(ProgressStyle::with_template("loading {wide_bar} {percent}%, {eta} left")?);
    let (loading, loaded) = mpsc::channel::<()>();
    let result = std::thread::scope(|scope| {
        let (bar, progress) = (&bar, &progress);
        scope.spawn(move || {
            while loaded.recv_timeout(Duration::from_millis(100)) == Err(RecvTimeoutError::Timeout)
            {
                bar.set_position((1000.0 * progress.fraction()) as u64);
            }
        });
        let result = organ::open(path, options, reading, progress);
        drop(loading);
        result
    });
    bar.finish_and_clear();
    let set = result?;
    for warning in &set.organ.warnings {
        eprintln!("warning: {warning}");
    }
    Ok(set)
}
