//! Reads a response from its files, and keeps how it was taken.

use std::fmt::Display;
use std::fs::File;
use std::path::{Path, PathBuf};

use super::trimming::{Cuts, MOST_SECONDS};
use super::{ChannelLayout, Impulse, ImpulseOptions, LayoutChoice, guess, resampled, siblings};
use crate::sample::decode::{self, Channels, DecodeError, Speakers};

/// No more of a file is read. A deconvolved sweep has its response after the length of the sweep.
const READ_SECONDS: u64 = 120;

/// A response as it was read.
pub(crate) struct ImpulseFile {
    pub impulse: Impulse,
    /// With every guess filled in, so that it is read in the same way again.
    pub options: ImpulseOptions,
    pub channels: usize,
    pub layout: ChannelLayout,
    /// Whether the layout is the one that was guessed, where there is more than one likely.
    pub is_guess: bool,
    /// The files that its name points to, whether or not they were read.
    pub siblings: Vec<PathBuf>,
    /// Why those could not be read with it.
    pub warning: Option<String>,
    cuts: Cuts,
}

fn about(path: &Path, cause: impl Display) -> String {
    format!("{} {cause}", path.display())
}

impl ImpulseFile {
    /// An error names the file and the cause.
    pub(crate) fn read(path: &Path, options: &ImpulseOptions) -> Result<Self, String> {
        let siblings = siblings::find(path);
        let mut files = options.files.clone().unwrap_or_else(|| siblings.clone());
        let mut warning = None;
        let audio = match join(&files) {
            Ok(Some(audio)) => audio,
            Err(error) if options.files.is_some() => return Err(error),
            other => {
                files.clear();
                warning = other.err().map(|error| format!("It is read alone, because {error}"));
                channels(path)?
            }
        };
        let channels = audio.channels.len();
        let guessed = match options.layout {
            LayoutChoice::Basic => guess::basic_layout(path, &audio),
            // Each has what both microphones heard of one source.
            _ if files.len() == 2 && channels == 4 => Some(ChannelLayout::TrueStereo),
            _ => guess::layout(path, &audio),
        };
        let layout = match (options.layout, guessed) {
            (LayoutChoice::Given(layout), _) | (_, Some(layout)) => layout,
            (_, None) => {
                let remedy = "put `FuMa` in its name if it is B-format, or give it a channel mask";
                let cause = format!("has {channels} channels of no known layout: {remedy}");
                return Err(about(path, cause));
            }
        };
        if !layout.channels().contains(&channels) {
            let count =
                if channels == 1 { "1 channel".into() } else { format!("{channels} channels") };
            return Err(about(path, format!("has {count}, and cannot be {}", layout.name())));
        }
        let mut impulse = Impulse { paths: layout.paths(&audio), rate: audio.rate };
        let cuts = impulse.trim(options.trim);
        if impulse.paths.iter().all(|path| path.taps.iter().all(|&tap| tap == 0.0)) {
            let how = match cuts.was_too_long {
                true => format!(" for all of the {MOST_SECONDS} s that a room may have"),
                false if channels > 2 => format!(" as {}", layout.name()),
                false => String::new(),
            };
            return Err(about(path, format!("is silent{how}")));
        }
        let is_basic = options.layout == LayoutChoice::Basic;
        let options = ImpulseOptions {
            files: Some(files),
            layout: if is_basic { LayoutChoice::Basic } else { LayoutChoice::Given(layout) },
            trim: Some(cuts.trimming),
        };
        let is_guess = channels > 2 && guessed == Some(layout);
        Ok(Self { impulse, options, channels, layout, is_guess, siblings, warning, cuts })
    }

    /// Those that were read together; none if it is one file.
    pub(crate) fn files(&self) -> &[PathBuf] {
        self.options.files.as_deref().unwrap_or_default()
    }

    /// The names of its files, given the one that was chosen.
    pub(crate) fn names(&self, chosen: &Path) -> String {
        let alone = [chosen.to_owned()];
        let files = if self.files().is_empty() { &alone[..] } else { self.files() };
        let names = files.iter().map(|it| it.file_name().unwrap_or_default().to_string_lossy());
        Vec::from_iter(names).join(" + ")
    }

    /// Its layout, its length and what was cut, in words.
    pub(crate) fn summary(&self) -> String {
        let Cuts { start_seconds, end_seconds, was_too_long, .. } = self.cuts;
        let mut text = match self.channels {
            1 => "1 channel".to_owned(),
            count => format!("{count} channels"),
        };
        let guess = if self.is_guess { " (a guess)" } else { "" };
        text += &format!(" as {}{guess}, {:.1} s", self.layout.name(), self.impulse.seconds());
        if start_seconds > 0.0 {
            text += &format!("; {start_seconds:.2} s cut before");
        }
        if was_too_long {
            text += "; faded out at that limit";
        } else if end_seconds > 0.0 {
            text += &format!("; {end_seconds:.1} s cut after");
        }
        text
    }
}

fn channels(path: &Path) -> Result<Channels, String> {
    let metadata = path.metadata().map_err(|error| about(path, DecodeError::Io(error)))?;
    if !metadata.is_file() {
        return Err(about(path, "is not a file"));
    }
    let read = || decode::channels(&mut File::open(path)?, metadata.len(), READ_SECONDS);
    let audio = read().map_err(|error: DecodeError| about(path, error))?;
    if audio.channels.first().is_none_or(Vec::is_empty) {
        return Err(about(path, DecodeError::Empty));
    }
    Ok(audio)
}

/// The channels of all the files in turn, at the rate of the first and the length of the longest.
fn join(files: &[PathBuf]) -> Result<Option<Channels>, String> {
    let Some((first, others)) = files.split_first() else { return Ok(None) };
    let mut all = Channels { speakers: Speakers::default(), ..channels(first)? };
    let each = all.channels.len();
    for path in others {
        let more = channels(path)?;
        if more.channels.len() != each || each > 2 {
            let cause = format!("and {} are not both mono or both stereo", first.display());
            return Err(about(path, cause));
        }
        let step = f64::from(more.rate) / f64::from(all.rate);
        all.channels.extend(more.channels.into_iter().map(|taps| resampled(taps, step)));
    }
    let frames = all.channels.iter().map(Vec::len).max().unwrap_or(0);
    for channel in &mut all.channels {
        channel.resize(frames, 0.0);
    }
    Ok(Some(all))
}
