//! `plenum render`: a MIDI file through the engine into a WAV file.

use std::io::Write;
use std::path::PathBuf;
use std::time::Instant;

use super::midi::{Score, writer};
use super::pacing::LateBlocks;
use super::performer::Performer;
use super::recorder::{MAX_FRAMES, Recorder, Summary};
use super::silence::SilenceWatch;
use super::{Result, about, console, open, output, room};
use crate::control::midi::MidiRouter;
use crate::control::user_files::ConsoleFile;
use crate::control::{Console, ConsolePart, apply_setting};
use crate::engine::{Config, Engine, Reverb, Room, Settings};
use crate::organ::{Organ, SampleAccess};
use crate::sample::impulse::Impulse;
use crate::sample::stream::ChunkPool;

/// An organ that sounds further than this from the `pitch` asked for, 10 cents, gets a warning.
const PITCH_TOLERANCE: f32 = 0.006;

#[derive(clap::Args)]
pub(super) struct RenderArguments {
    #[command(flatten)]
    source: open::OrganFlags,
    /// The music [default: a short built-in piece]
    #[arg(long, value_name = "FILE")]
    midi: Option<PathBuf>,
    /// Where to write 32-bit float stereo
    #[arg(long, value_name = "FILE.wav")]
    out: PathBuf,
    /// Where to write what the console's lamps would be sent
    #[arg(long, value_name = "FILE.mid")]
    midi_out: Option<PathBuf>,
    /// Leaves out the keyboards, pedals and pistons that this computer has learned for every organ
    #[arg(long)]
    no_console: bool,
    #[command(flatten)]
    console: console::ConsoleFlags,
    #[command(flatten)]
    room: room::RoomFlags,
    /// Frames per second
    #[arg(long, default_value_t = 48_000, value_parser = clap::value_parser!(u32).range(8_000..=384_000))]
    rate: u32,
    /// Frames processed at a time; the result is the same
    #[arg(long, default_value_t = 128, value_parser = clap::value_parser!(u32).range(1..=1 << 20))]
    block: u32,
    /// Threads that play voices; the result is the same [default: all cores; 1 with --realtime]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..))]
    threads: Option<u16>,
    /// Keep time and never wait for the disk, as a live host does, and count the late voices
    #[arg(long)]
    realtime: bool,
    /// Starts the random choices of detuning, loops and recordings
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Sets a parameter, as in `--set gain=-12`; may be repeated
    #[arg(long = "set", value_name = "ID=VALUE")]
    parameters: Vec<String>,
}

pub(super) fn run(arguments: &RenderArguments) -> Result<()> {
    let mut settings = Settings::default();
    let inputs = [&arguments.source.organ, &arguments.midi, &arguments.console.settings];
    let mut inputs = Vec::from_iter(inputs.into_iter().flatten().cloned());
    let mut chosen = Vec::new();
    for setting in &arguments.parameters {
        let (id, value) =
            setting.split_once('=').ok_or_else(|| format!("--set: `{setting}` is not ID=VALUE"))?;
        apply_setting(&mut settings, id.trim(), value.trim())?;
        chosen.push(id.trim());
        if value.trim().to_ascii_lowercase().ends_with(".scl") {
            inputs.push(value.trim().into());
        }
    }
    let impulse = arguments.room.read(&mut inputs)?;
    match (&impulse, settings.reverb) {
        (Some(_), _) => settings.reverb = Reverb::Impulse,
        (None, Reverb::Impulse) => return Err("name the impulse response: `--impulse FILE`".into()),
        (None, _) => {}
    }
    let mut score = arguments.midi.as_deref().map_or_else(|| Ok(Score::built_in()), Score::read)?;
    let outputs = || [&arguments.out].into_iter().chain(&arguments.midi_out);
    outputs().try_for_each(|out| output::spare_inputs(out, &inputs))?;
    if arguments.midi_out.as_ref() == Some(&arguments.out) {
        return Err(about(&arguments.out)("--out and --midi-out name the same file"));
    }
    check_length(arguments, &score)?;
    let set = arguments.source.open(Some(SampleAccess::Streamed))?;
    outputs().try_for_each(|out| output::spare_inputs(out, &set.report.files))?;
    let console = arguments.console.console(&set, &mut score, &mut settings, &chosen)?;
    if arguments.midi.is_none() {
        // The built-in piece has its own channels.
        console.change_bindings(|table| {
            table.remove(|part, _| matches!(part, ConsolePart::Keyboard(_)))
        });
    }
    let engine = prepare(arguments, &console, impulse.as_ref(), &settings);
    let (router, hub) = MidiRouter::alone();
    // The built-in piece was played on no console.
    if !arguments.no_console
        && arguments.midi.is_some()
        && let Err(error) = ConsoleFile::of_user().synchronise(&hub)
    {
        eprintln!("warning: {error}");
    }
    hub.change_map(|map| map.has_lamps = arguments.midi_out.is_some());
    let listener = SilenceWatch::new(console.played(), &settings);
    let mut performer = Performer::new(&console, router, &hub, listener, arguments.rate);

    let started = Instant::now();
    let Summary {
        frames,
        peak,
        corrections,
        silenced_samples,
        most_voices,
        tails_taken,
        late_voices,
        late_blocks,
        busiest_second,
    } = output::replace(&arguments.out, |file| {
        let mut recorder = Recorder::new(engine, file, arguments.rate, arguments.block as usize)?;
        if arguments.realtime {
            recorder.keep_time();
        }
        Ok(recorder.record(&score, &mut performer)?)
    })?;
    if let Some(path) = &arguments.midi_out {
        // However long the lamps take after the last sound.
        performer.advance(u32::MAX.into());
        output::replace(path, |mut file| Ok(file.write_all(&writer::file(&performer.lamps))?))?;
    }
    let corrected = corrections.share().map_or(String::new(), |share| {
        format!(
            ", {:.1}% of {} key-ups corrected",
            (1000.0 * share).floor() / 10.0,
            corrections.key_ups()
        )
    });
    eprintln!(
        "{}: {:.1} s rendered in {:.2} s, peak {:.1} dBFS, at most {most_voices} voices{corrected}",
        arguments.out.display(),
        frames as f64 / f64::from(arguments.rate),
        started.elapsed().as_secs_f64(),
        20.0 * peak.log10(),
    );
    if arguments.realtime {
        let megabytes = busiest_second as f64 / 1e6;
        eprintln!("{late_voices} late voices, and at most {megabytes:.0} MB a second from disk");
        let LateBlocks { count, blocks, lost } = late_blocks;
        let lost_ms = 1000.0 * lost.as_secs_f64();
        eprintln!("{count} of {blocks} blocks missed their time, by {lost_ms:.1} ms in all");
    }
    let mut warnings = performer.listener.warnings(peak);
    if arguments.midi_out.is_some() && performer.lamps.is_empty() {
        warnings.push(
            "no lamp was sent anything: no stop has a MIDI binding; see --settings".to_owned(),
        );
    }
    if late_blocks.count > 0 {
        warnings.push(
            "live, each block that missed its time would be a dropout; the file does not have them, and the disk had that much longer".to_owned(),
        );
    }
    warnings.extend(ChunkPool::shared().troubles_since(0).0);
    warnings.extend(pitch_warning(&set.organ, &settings));
    if tails_taken > 0 {
        warnings.push(format!(
            "{tails_taken} tails were faded early, to keep within the limit of voices (`polyphony`)"
        ));
    }
    if silenced_samples > 0 {
        warnings.push(format!(
            "{silenced_samples} samples were out of all range, and are silent; see the set's levels"
        ));
    }
    if peak > 1.0 {
        warnings.push("the peak is above full scale; the file keeps it, but lower `gain` or set `limiter=on` before playing or converting it".to_owned());
    }
    for warning in &warnings {
        eprintln!("warning: {warning}");
    }
    Ok(())
}

/// Says so if a `pitch` was asked for and another sounds.
fn pitch_warning(organ: &Organ, settings: &Settings) -> Option<String> {
    let asked = Some(settings.pitch_hz).filter(|&hertz| hertz != Settings::default().pitch_hz)?;
    let sounding = settings.sounding_hz(organ.pitch()?);
    ((sounding / asked - 1.0).abs() > PITCH_TOLERANCE).then(|| {
        format!(
            "this organ stands at a′ = {:.1} Hz, so pitch={asked} sounds at {sounding:.1} Hz; add \
             --set true_pitch=on to get {asked} Hz",
            sounding * 440.0 / asked
        )
    })
}

fn prepare(
    arguments: &RenderArguments,
    console: &Console,
    impulse: Option<&Impulse>,
    settings: &Settings,
) -> Engine {
    let mut engine = Engine::new(
        Config { rate: arguments.rate as f32, outputs: 1, seed: arguments.seed },
        settings,
    );
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    // Workers that wait for the next block would take the cores that read the disk.
    let usual = if arguments.realtime { 1 } else { cores() };
    engine.set_threads(arguments.threads.map_or(usual, usize::from));
    drop(engine.install(console.instrument()));
    drop(engine.change_rooms(|| impulse.map(|it| Room::new(Some(it), arguments.rate as f32))));
    engine
}

/// Refuses, before any work, an output that would outgrow its format.
fn check_length(arguments: &RenderArguments, score: &Score) -> Result<()> {
    let out = &arguments.out;
    if score.seconds * f64::from(arguments.rate) > MAX_FRAMES as f64 {
        return Err(about(out)(format!(
            "the music lasts {:.0} s, more than a WAV file holds at this rate",
            score.seconds
        )));
    }
    Ok(())
}
