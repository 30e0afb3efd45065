//! The pictures by octaves, from the tap onwards.

mod pitch;
mod rig;
mod time;
