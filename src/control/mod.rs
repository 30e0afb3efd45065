//! What the threads of one plugin instance share: parameters, the console, saved state and
//! background loading. Nothing here needs a running host.
//!
//! [`Session::new`] makes both ends. The [`Session`] serves the editor and the host's main thread,
//! and the [`Player`] serves the audio thread. There is one registration, in the atomics of the
//! [`Console`]: editor, automation and MIDI all write it, the last move wins, and the player brings
//! the engine into line with it.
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

mod automation;
mod chores;
mod console;
mod errand;
mod faults;
pub(crate) mod files;
mod gestures;
mod lanes;
mod later_automation;
mod library;
mod link;
mod loader;
mod machine;
mod parameters;
mod player;
mod revisions;
mod room;
mod session;
mod setting;
mod state;
mod switches;
pub(crate) mod typed;
mod unsaved;
pub(crate) mod whereabouts;

pub use automation::Automation;
pub use console::{Button, Console, Learned, Target, Trigger, USER_COMBINATIONS};
pub(crate) use console::{ConsolePart, MOST_STEPS, Piston, USER_DIVISIONALS, Voiced};
pub(crate) use errand::SettingsAction;
pub(crate) use faults::Fault;
pub(crate) use later_automation::LaterAutomation;
pub use library::{Loading, Source};
pub(crate) use machine::Machine;
pub use parameters::{FrameSize, Parameters};
pub(crate) use parameters::{LaterParameters, RoomParameters};
pub use player::{Input, Player};
pub use session::Session;
pub use setting::{SettingError, apply_setting};
pub use state::{Scale, State, StateError};
