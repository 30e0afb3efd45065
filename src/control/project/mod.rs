//! What a project holds beside the parameters, as it is saved, and the changes that can be undone.

mod console_view;
mod revisions;
mod room_source;
mod state;

pub(crate) use self::console_view::ConsoleView;
pub(super) use self::revisions::{Former, Revision, Revisions};
pub(super) use self::room_source::RoomSource;
pub(super) use self::state::Project;
pub use self::state::{State, StateError};
