//! What a page asks the file browser for.

/// What a file is chosen for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FilePurpose {
    /// To be played.
    Open,
    /// As the new place of the project's organ.
    Relocate,
    /// As a temperament.
    Scale,
    /// As the room.
    Impulse,
    /// As the right half of the room that is open.
    RightImpulse,
    /// For the user's settings: to take them from, or a folder to write them to.
    Import,
    Export,
}

impl FilePurpose {
    pub(super) fn is_organ(self) -> bool {
        matches!(self, Self::Open | Self::Relocate)
    }
}
