//! The flags that give `render` an impulse response, and say how to read it.

use std::path::PathBuf;

use super::Result;
use crate::sample::impulse::{
    ChannelLayout, Impulse, ImpulseFile, ImpulseOptions, LayoutChoice, Trimming,
};

#[derive(clap::Args)]
#[group(id = "room")]
pub(super) struct RoomFlags {
    /// An impulse response for the room, as WAV or FLAC; it sets `reverb=impulse`. Give it twice
    /// for a left and a right file whose names do not tell
    #[arg(long, value_name = "FILE")]
    impulse: Vec<PathBuf>,
    /// What its channels are [default: a guess, which is printed]
    #[arg(long, value_name = "LAYOUT", requires = "impulse")]
    impulse_layout: Option<ChannelLayout>,
    /// What to cut from it [default: what was plainly never trimmed]
    #[arg(long, value_name = "ENDS", requires = "impulse")]
    impulse_trim: Option<Trimming>,
    /// Do not look for the other files of a pair
    #[arg(long, requires = "impulse")]
    impulse_alone: bool,
}

impl RoomFlags {
    /// Reads the response, if there is one, says how it was taken, and adds its files to `inputs`.
    pub(super) fn read(&self, inputs: &mut Vec<PathBuf>) -> Result<Option<Impulse>> {
        let Some(path) = self.impulse.first() else { return Ok(None) };
        let options = ImpulseOptions {
            files: match self.impulse.len() {
                1 => self.impulse_alone.then(Vec::new),
                _ => Some(self.impulse.clone()),
            },
            layout: self.impulse_layout.map_or(LayoutChoice::Guess, LayoutChoice::Given),
            trim: self.impulse_trim,
        };
        let mut file = ImpulseFile::read(path, &options)?;
        file.is_guess &= self.impulse_layout.is_none();
        let remedy = if file.is_guess { ". `--impulse-layout` sets another layout" } else { "" };
        eprintln!("{}: {}{remedy}", file.names(path), file.summary());
        if let Some(warning) = &file.warning {
            eprintln!("warning: {}: {warning}", path.display());
        }
        inputs.extend(file.files().iter().chain([path]).cloned());
        Ok(Some(file.impulse))
    }
}
