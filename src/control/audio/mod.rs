//! The audio thread's end of a session, and the link between it and all other threads.

mod faults;
mod link;
mod outputs;
mod player;
mod room;

pub(crate) use self::faults::Fault;
pub(super) use self::link::{AudioLink, OrganHandover};
pub(crate) use self::outputs::OutputLayout;
pub use self::player::Player;
