//! What the threads of one plugin instance share: parameters, the console, saved state and
//! background loading. Nothing here needs a running host.
//!
//! [`Session::new`] makes both ends. The [`Session`] serves the editor and the host's main thread,
//! and the [`Player`] serves the audio thread. There is one registration, in the atomics of the
//! [`Console`]: editor, automation and MIDI all write it, the last move wins, and the player brings
//! the engine into line with it.
//!
//! Each module uses only those above it:
//!
//! - `changes`: the count by which threads see that something has changed.
//! - `binding`: what a console's MIDI messages mean.
//! - `console`: stops, pedals and pistons, and the rules by which they move.
//! - `words`: how its parts, notes and quantities are written.
//! - `midi`: the way from a message to the console or the keys, and back to the lamps.
//! - `parameters`: what a host sets and automates.
//! - `user_files`: the user's defaults, exports and settings of this computer.
//! - `project`: what a host saves beside the parameters.
//! - `audio`: the audio thread's end, and the link to it.
//! - `loading`: which organ is open, and the threads that read files.
//! - `session`: all of it, as the editor and the host's main thread see it.
//! - `panel_action`: what an element of a set's panel shows and works.
//!
//! ```
//! use plenum::control::{Input, Session};
//! use plenum::engine::Config;
//!
//! let (session, mut player) = Session::new(None);
//! session.wait(None);
//! player.activate(Config { rate: 48_000.0, outputs: 1, seed: 0 });
//!
//! let (mut left, mut right) = ([0.0; 4800], [0.0; 4800]);
//! player.process(&mut [[&mut left, &mut right]], [(0, Input::Midi([0x90, 60, 100]))]);
//! assert!(left.iter().any(|&sample| sample != 0.0));
//! ```

mod audio;
pub(crate) mod binding;
mod changes;
mod console;
mod loading;
pub(crate) mod midi;
pub(crate) mod panel_action;
mod parameters;
mod project;
mod session;
pub(crate) mod user_files;
pub(crate) mod words;

pub use audio::Player;
pub(crate) use audio::{Fault, OutputLayout};
pub use binding::SysEx;
pub use console::{Button, Console, Learned, Source, Target, Trigger, USER_COMBINATIONS};
pub(crate) use console::{ConsolePart, MOST_STEPS, Piston, Scope, USER_DIVISIONALS, Voiced};
pub(crate) use console::{ControlReport, from_the_top};
pub use loading::Loading;
pub(crate) use loading::SettingsAction;
pub use midi::{ConsoleInput, Input, LampMessage, MidiPort};
pub(crate) use parameters::{AllParameters, typed};
pub use parameters::{Automation, FrameSize, Parameters, Scale, SettingError, apply_setting};
pub(crate) use project::ConsoleView;
pub use project::{State, StateError};
pub use session::Session;
pub(crate) use session::devices;
pub(crate) use session::remote_link::{RemoteRequest, RemoteStatus};
pub(crate) use session::{Learner, MidiTarget, UsedOutput};
pub(crate) use user_files::Machine;
