//! Where a release fits into a sustain.

use super::{Attack, Release};

/// The table that maps a position in an attack to an offset into one release.
#[derive(Debug, Clone)]
pub struct Alignment;

impl Alignment {
    /// Correlates the release with the attack.
    pub fn measure(_attack: &Attack, _release: &Release) -> Self {
        Self
    }

    /// The memory that the table takes.
    pub fn bytes(&self) -> usize {
        0
    }
}
