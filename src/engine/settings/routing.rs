//! What the outputs carry.

/// What each of several outputs carries. Divisions or perspectives beyond the last output share it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Routing {
    /// The first has everything, and the others are silent.
    First,
    Divisions,
    Perspectives,
}
