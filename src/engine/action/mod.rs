//! From the keys and the registration to the valves of the pipes.

pub(super) mod keyboard;
pub(super) mod linkage;
pub(super) mod overlap;
pub(super) mod tracker;
