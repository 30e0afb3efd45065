//! What a project holds beside the parameters, as it is saved, and the changes that can be undone.

mod revisions;
mod room_source;
mod state;

pub(super) use self::revisions::{Former, Revision, Revisions};
pub(super) use self::room_source::RoomSource;
pub(super) use self::state::Project;
pub use self::state::{State, StateError};
