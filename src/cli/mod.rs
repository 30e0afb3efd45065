//! The `plenum` command: render, info, check, align and bench.

mod align;
pub mod bench;
mod channels;
mod check;
mod console;
mod damping;
mod info;
mod midi;
mod open;
mod output;
mod pacing;
mod panels;
mod performer;
pub mod piece;
mod recorder;
mod render;
mod room;
mod silence;

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

type Error = Box<dyn std::error::Error + Send + Sync>;
type Result<T> = std::result::Result<T, Error>;

/// A sampled pipe organ that plays GrandOrgue sets.
#[derive(Parser)]
#[command(name = "plenum", version)]
enum Command {
    /// Play a MIDI file into a WAV file
    Render(Box<render::RenderArguments>),
    /// List an organ's manuals, controls and warnings
    Info(info::InfoArguments),
    /// Try every control on every key, and report what does not play
    Check(check::CheckArguments),
    /// Show how well the releases of a sample, a folder or an organ join their sustains
    Align(align::AlignArguments),
    /// Measure polyphony, the worst block and the resampler's quality
    Bench(bench::BenchArguments),
}

/// Runs the command that the process was started with. Errors go to standard error.
pub fn run() -> ExitCode {
    let result = match Command::parse() {
        Command::Render(arguments) => render::run(&arguments),
        Command::Info(arguments) => info::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Align(arguments) => align::run(&arguments),
        Command::Bench(arguments) => bench::run(&arguments),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

/// Puts the name of a file before a cause.
fn about<E: Display>(path: &Path) -> impl Fn(E) -> Error {
    move |cause| format!("{}: {cause}", path.display()).into()
}

/// Prints a result. A reader that has gone, such as `head`, is no error.
fn print(text: &str) -> Result<()> {
    match writeln!(std::io::stdout(), "{}", text.trim_end()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
