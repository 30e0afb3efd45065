//! The program that plays without a host.
//!
//! The main thread runs the window. The supervisor's thread opens the devices and watches them, and
//! tells the editor through the session. The sound device's thread runs the playback, and reaches the
//! others only through queues and atomics.

mod audio;
mod choice_file;
mod flags;
mod jack_client;
mod midi;
mod playback;
mod queues;
mod supervisor;

use std::error::Error;
use std::process::ExitCode;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, mpsc};
use std::thread;

use clap::Parser;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::{Editor, EditorHandle};
use signal_hook::consts::{SIGINT, SIGTERM};

use self::flags::Flags;
use self::supervisor::Supervisor;
use crate::control::Session;
use crate::editor;
use crate::plugin::{Plenum, Unhosted};

/// Reads the command line, and plays until the window is closed or the program is interrupted.
pub fn run() -> ExitCode {
    let flags = Flags::parse();
    nice_plug::wrapper::setup_logger::<Plenum>();
    play(flags).map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn play(flags: Flags) -> Result<(), Box<dyn Error>> {
    let layout = flags.layout()?;
    // CoreMIDI reports new devices through the run loop of the thread that made its first client.
    let _first_client = cfg!(target_os = "macos").then(|| midir::MidiInput::new("Plenum"));
    let [is_closed, is_interrupted] = [(); 2].map(|()| Arc::new(AtomicBool::new(false)));
    for signal in [SIGINT, SIGTERM] {
        // A second one ends a program that is stuck in a driver.
        signal_hook::flag::register_conditional_shutdown(signal, 1, Arc::clone(&is_interrupted))?;
        signal_hook::flag::register(signal, Arc::clone(&is_interrupted))?;
    }
    let (instance, player) = Unhosted::resume();
    let (session, host, scale) =
        (Arc::clone(&instance.session), instance.host.clone(), flags.dpi_scale);

    let ((started, start), its_is_closed) = (mpsc::channel(), Arc::clone(&is_closed));
    let supervise = move || {
        let mut supervisor = Supervisor::start(&instance.session, player, flags, layout)?;
        _ = started.send(());
        while !its_is_closed.load(Relaxed) && !is_interrupted.load(Relaxed) {
            supervisor.look();
            instance.log_error();
            thread::park_timeout(supervisor::INTERVAL);
        }
        drop(instance);
        supervisor.finish();
        if is_interrupted.load(Relaxed) {
            // All is saved. The window may be drawing, so no library is shut down under it.
            signal_hook::low_level::exit(0);
        }
        Ok::<_, String>(())
    };
    let supervisor = thread::Builder::new().name("plenum-devices".to_owned()).spawn(supervise)?;
    if start.recv().is_ok() {
        match show_window(session, host, scale) {
            Ok(()) => is_closed.store(true, Relaxed),
            Err(error) => eprintln!("There is no window: {error}. The organ plays until Ctrl+C."),
        }
        supervisor.thread().unpark();
    }
    Ok(supervisor.join().map_err(|_| "A fault in Plenum stopped its devices.")??)
}

fn show_window(
    session: Arc<Session>,
    host: GuiContext,
    scale: Option<f64>,
) -> Result<(), Box<dyn Error>> {
    let spawned = editor::create(session).spawn(None, false, scale, host, None)?;
    Ok(<editor::Window as Editor>::Handle::run_until_closed(spawned.window)?)
}
