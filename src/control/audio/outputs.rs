//! Which outputs the host has given an instance, and which of them it listens to. Any thread may ask.

use std::sync::atomic::AtomicU8;

use crossbeam::atomic::AtomicCell;

use crate::engine::Routing;

/// What decides which output a pipe sounds from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum OutputLayout {
    /// One output. A user of the library may ask for more, and they then carry the divisions.
    Stereo,
    /// Eight, named after what they carry.
    Fixed(Routing),
    /// Eight, which carry what the parameter `outputs` says.
    Chosen,
}

const _: () = assert!(AtomicCell::<OutputLayout>::is_lock_free());

impl OutputLayout {
    pub(crate) fn routing(self, chosen: Routing) -> Routing {
        match self {
            Self::Stereo => Routing::Divisions,
            Self::Fixed(routing) => routing,
            Self::Chosen => chosen,
        }
    }
}

pub(in crate::control) struct HostOutputs {
    pub layout: AtomicCell<OutputLayout>,
    /// A bit for each output. Only VST3 hosts ever clear one.
    pub connected: AtomicU8,
}

impl Default for HostOutputs {
    fn default() -> Self {
        Self { layout: AtomicCell::new(OutputLayout::Stereo), connected: AtomicU8::new(u8::MAX) }
    }
}
